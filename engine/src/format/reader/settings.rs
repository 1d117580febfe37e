//! The window, the render settings and particle emitters.

use glam::Vec3;

use super::cameras::Role;
use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::limits;
use crate::scene::{Emitter, Graph, GroupId, Settings, Shading, Sky};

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
            (child.tag() == Tag::Sky)
                .then(|| settings.sky = Some(reader.sky(child)))
                .is_some()
        });
        self.graph.settings = settings;
    }

    fn sky(&mut self, element: &Element) -> Sky {
        let intensity = self.amount(element, Key::Intensity).unwrap_or(1.0) as f32;
        let rotation = self.yaw_pitch_roll(element);
        let stars = self.whole(element, Key::Stars, 0).unwrap_or(0) as usize;
        self.within(element, stars, limits::PARTICLES, "stars");
        Sky {
            texture: element
                .has(Key::File)
                .then(|| self.texture(element))
                .flatten(),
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
        let emitter = Emitter {
            group,
            source: Graph::ROOT,
            count: self
                .whole(element, Key::Count, 1)
                .unwrap_or(500)
                .min(u32::MAX.into()) as usize,
            life: self.positive(element, Key::Life).unwrap_or(3.0),
            size: self.positive(element, Key::Size).unwrap_or(0.2),
            spread: self.amount(element, Key::Spread).unwrap_or(0.3),
            wind: self.number(element, Key::Wind).unwrap_or(0.0),
            reach: self.amount(element, Key::Reach).unwrap_or(0.0),
            inherit: self.share(element, Key::Inherit).unwrap_or(0.0),
            colour: self.colour(element, Vec3::ONE),
            seed: self
                .whole(element, Key::Seed, 0)
                .unwrap_or(self.graph.emitters.len() as u64),
        };
        self.graph.emitters.push(emitter);
        self.within(
            element,
            self.graph.emitters.len(),
            limits::CAMERAS,
            "emitters",
        );
        self.within(
            element,
            self.graph
                .emitters
                .iter()
                .map(|emitter| emitter.count)
                .sum(),
            limits::PARTICLES,
            "particles",
        );
    }
}
