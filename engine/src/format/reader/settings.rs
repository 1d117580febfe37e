//! The window, the render settings and particle emitters.

use super::cameras::Role;
use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::limits;
use crate::scene::{Emitter, GroupId, Settings, Shading, Sky};

impl Reader<'_> {
    pub(super) fn window(&mut self, element: &Element) {
        let need = format!(
            "a number of pixels from 1 to the limit of {}",
            limits::PICTURE_SIDE
        );
        for (axis, key) in [Key::Width, Key::Height].into_iter().enumerate() {
            if let Some(side) = self.checked(element, key, &need, |side| {
                (1.0..=f64::from(limits::PICTURE_SIDE)).contains(&side)
            }) {
                self.graph.settings.size[axis] = side as u32;
            }
        }
    }

    pub(super) fn render(&mut self, element: &Element) {
        let old = self.graph.settings;
        let mut settings = Settings {
            shading: self
                .choice(element, Key::Shading, &[Shading::Classic, Shading::Modern])
                .unwrap_or(old.shading),
            shadows: self.flag(element, Key::Shadows).unwrap_or(old.shadows),
            shadow_reach: self
                .positive(element, Key::Reach)
                .map_or(old.shadow_reach, |value| value as f32),
            exposure: self
                .positive(element, Key::Exposure)
                .map_or(old.exposure, |value| value as f32),
            bloom: self
                .amount(element, Key::Bloom)
                .map_or(old.bloom, |value| value as f32),
            ambient: self
                .amount(element, Key::Ambient)
                .map_or(old.ambient, |value| value as f32),
            labels: self.flag(element, Key::Labels).unwrap_or(old.labels),
            axes: self.flag(element, Key::Axes).unwrap_or(old.axes),
            ..old
        };
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Sky => settings.sky = Some(reader.sky(child)),
                Tag::Background => settings.background = reader.rgb(child),
                _ => return false,
            }
            true
        });
        self.graph.settings = settings;
    }

    fn sky(&mut self, element: &Element) -> Sky {
        let intensity = self.amount(element, Key::Intensity).unwrap_or(1.0) as f32;
        let rotation = self.yaw_pitch_roll(element);
        let stars = self.whole(element, Key::Stars, 0).unwrap_or(0) as usize;
        self.within(element, stars, limits::STARS, "stars");
        let texture = if element.has(Key::File) {
            self.texture(element)
        } else {
            None
        };
        Sky {
            texture,
            stars,
            intensity,
            rotation,
        }
    }

    pub(super) fn particles(&mut self, element: &Element, group: GroupId) {
        self.refer(
            element,
            Key::From,
            Role::Wind {
                emitter: self.graph.emitters.len(),
            },
        );
        let plain = Emitter::new(group, self.graph.emitters.len() as u64);
        let emitter = Emitter {
            count: self
                .whole(element, Key::Count, 1)
                .map_or(plain.count, |count| count.min(u32::MAX.into()) as usize),
            life: self.positive(element, Key::Life).unwrap_or(plain.life),
            size: self.positive(element, Key::Size).unwrap_or(plain.size),
            spread: self.amount(element, Key::Spread).unwrap_or(plain.spread),
            wind: self.number(element, Key::Wind).unwrap_or(plain.wind),
            reach: self.amount(element, Key::Reach).unwrap_or(plain.reach),
            inherit: self.share(element, Key::Inherit).unwrap_or(plain.inherit),
            colour: self.colour(element, plain.colour),
            seed: self.whole(element, Key::Seed, 0).unwrap_or(plain.seed),
            streaks: self.flag(element, Key::Streaks).unwrap_or(false),
            ..plain
        };

        self.graph.emitters.push(emitter);
        self.within(
            element,
            self.graph.emitters.len(),
            limits::EMITTERS,
            "emitters",
        );
        let particles = self.graph.emitters.iter().map(Emitter::pieces).sum();
        self.within(element, particles, limits::PARTICLES, "particles");
    }
}
