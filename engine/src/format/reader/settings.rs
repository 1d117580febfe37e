//! The window, the render settings and particle emitters.

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::scene::{Colour, Emitter, GroupId, Settings, Sky};

impl Reader<'_> {
    pub(super) fn window(&mut self, element: &Element) {
        let mut settings = self.scene.graph().settings;
        self.properties(element, Settings::SIZE, &mut settings);
        let outcome = self.scene.set_settings(settings);
        self.accept(element, outcome);
    }

    pub(super) fn render(&mut self, element: &Element) {
        let mut settings = self.scene.graph().settings;
        settings.shading = self
            .choice(element, Key::Shading)
            .unwrap_or(settings.shading);
        settings.shadows = self.flag(element, Key::Shadows).unwrap_or(settings.shadows);
        self.properties(element, Settings::NUMBERS, &mut settings);
        settings.labels = self.flag(element, Key::Labels).unwrap_or(settings.labels);
        settings.axes = self.flag(element, Key::Axes).unwrap_or(settings.axes);
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Sky => settings.sky = reader.sky(child),
                Tag::Background => {
                    settings.background = Colour::BLACK;
                    reader.properties(child, Colour::CHANNELS, &mut settings.background);
                }
                _ => return false,
            }
            true
        });
        let outcome = self.scene.set_settings(settings);
        self.accept(element, outcome);
    }

    fn sky(&mut self, element: &Element) -> Option<Sky> {
        let mut sky = Sky::default();
        self.properties(element, Sky::NUMBERS, &mut sky);
        self.accept(element, sky.check())?;
        if element.has(Key::File) {
            sky.texture = self.texture(element);
        }
        Some(sky)
    }

    pub(super) fn particles(&mut self, element: &Element, group: GroupId) {
        let wind_source = self.name(element, Key::From);
        let mut emitter = Emitter::new(group, self.scene.graph().emitters.len() as u64);
        self.properties(element, Emitter::NUMBERS, &mut emitter);
        emitter.colour = self.colour(element, emitter.colour);
        emitter.seed = self.whole(element, Key::Seed).unwrap_or(emitter.seed);
        emitter.streaks = self.flag(element, Key::Streaks).unwrap_or(emitter.streaks);

        let added = self.scene.add_emitter(emitter, wind_source);
        self.accept(element, added);
    }
}
