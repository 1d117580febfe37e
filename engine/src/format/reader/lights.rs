//! Lights.

use glam::{DVec3, Vec3};
use orrery_geometry::input::Diagnostic;

use super::{Element, Reader};
use crate::format::grammar::Key;
use crate::scene::{GroupId, Light, LightKind, limits};

impl Reader<'_> {
    pub(super) fn light(&mut self, element: &Element, group: GroupId) {
        let kind = self.choice(
            element,
            Key::Type,
            &[LightKind::Point, LightKind::Directional, LightKind::Spot],
        );
        let mut light = Light::white(kind.unwrap_or(LightKind::Point), group);
        self.source_map
            .lights
            .record(self.graph.lights.len(), element.origin());
        light.position = self.vector(element, Key::POSITION, 0.0);
        light.direction = self
            .vector(element, Key::DIRECTION, 0.0)
            .normalize_or_zero();
        if light.kind != LightKind::Point && light.direction == DVec3::ZERO {
            // OpenGL's own defaults.
            light.direction = if light.kind == LightKind::Spot {
                -DVec3::Z
            } else {
                DVec3::Z
            };
            let warning = Diagnostic::warning("this light has no direction, so it shines along -Z");
            self.complain(element, None, warning.hint("give dirx, diry or dirz"));
        }
        light.cutoff = self
            .checked(element, Key::Cutoff, "an angle from 0 to 180", |angle| {
                (0.0..=180.0).contains(&angle)
            })
            .unwrap_or(light.cutoff);
        light.softness = self.share(element, Key::Softness).unwrap_or(light.softness);
        light.intensity = self.amount(element, Key::Intensity).unwrap_or(1.0) as f32;
        light.falloff = self.amount(element, Key::Falloff).unwrap_or(0.0) as f32;

        light.radius = self.amount(element, Key::Radius).unwrap_or(0.0) as f32;
        let colours = self.own_colours(element);
        light.diffuse = colours.diffuse.unwrap_or(Vec3::ONE);
        light.specular = colours.specular.unwrap_or(light.diffuse);
        light.ambient = colours.ambient.unwrap_or(Vec3::ZERO);
        self.graph.lights.push(light);
        self.within(element, self.graph.lights.len(), limits::LIGHTS, "lights");
    }
}
