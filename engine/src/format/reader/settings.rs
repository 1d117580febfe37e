//! The window, the render settings and particle emitters.

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::scene::{Animated, Colour, Emitter, GroupId, Naming, Settings, Sky};

impl Reader<'_> {
    fn change_settings(
        &mut self,
        element: &Element,
        change: impl FnOnce(&mut Self, &mut Animated<Settings>),
    ) {
        let mut settings = self.scene.graph().settings.clone();
        change(self, &mut settings);
        let outcome = self.scene.set_settings(settings);
        self.accept(element, outcome);
    }

    pub(super) fn length(&mut self, world: &Element) {
        self.change_settings(world, |reader, settings| {
            settings.length = reader.checked(world, Settings::LENGTH)
        });
    }

    pub(super) fn window(&mut self, element: &Element) {
        self.change_settings(element, |reader, settings| {
            reader.properties(element, Settings::SIZE, settings)
        });
    }

    pub(super) fn render(&mut self, element: &Element) {
        self.source_map.render = Some(element.origin());
        self.change_settings(element, |reader, settings| {
            let read = |reader: &mut Self, settings: &mut Settings| {
                reader.render_attributes(element, settings)
            };
            reader.animated_with_children(element, Naming::Plain, settings, read, Self::backdrop);
        });
    }

    fn render_attributes(&mut self, element: &Element, settings: &mut Settings) {
        settings.shading = self
            .choice(element, Key::Shading)
            .unwrap_or(settings.shading);
        settings.shadows = self.flag(element, Key::Shadows).unwrap_or(settings.shadows);
        self.properties(element, Settings::NUMBERS, settings);
        settings.labels = self.flag(element, Key::Labels).unwrap_or(settings.labels);
        settings.axes = self.flag(element, Key::Axes).unwrap_or(settings.axes);
    }

    /// Reads a `sky` or a `background`, and returns false for anything else.
    fn backdrop(&mut self, element: &Element, settings: &mut Animated<Settings>) -> bool {
        match element.tag() {
            Tag::Sky => self.animated(element, Naming::ByElement, settings, |reader, settings| {
                settings.sky = reader.sky(element);
            }),
            Tag::Background => {
                self.animated(element, Naming::ByElement, settings, |reader, settings| {
                    settings.background = Colour::BLACK;
                    reader.properties(element, Colour::CHANNELS, &mut settings.background);
                })
            }
            _ => return false,
        }
        true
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
        let mut emitter = Animated::from(Emitter::new(
            group,
            self.scene.graph().emitters.len() as u64,
        ));
        self.animated(element, Naming::Plain, &mut emitter, |reader, emitter| {
            reader.properties(element, Emitter::POPULATION, emitter);
            reader.properties(element, Emitter::FLOW, emitter);
            emitter.colour = reader.colour(element, emitter.colour);
            emitter.seed = reader.whole(element, Key::Seed).unwrap_or(emitter.seed);
            emitter.streaks = reader
                .flag(element, Key::Streaks)
                .unwrap_or(emitter.streaks);
        });

        let index = self.scene.graph().emitters.len();
        let added = self.scene.add_emitter(emitter, wind_source);
        if self.accept(element, added).is_some() {
            self.source_map.emitters.record(index, element.origin());
        }
    }
}
