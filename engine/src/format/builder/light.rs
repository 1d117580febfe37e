//! Lights.

use glam::DVec3;

use super::Colour;
use super::element::{Element, Fragment};
use crate::format::grammar::{Key, Tag};

/// A light, white unless set. A direction may have any length; one of zero gets a warning.
#[derive(Clone, Debug)]
#[must_use]
pub struct Light(Element);

impl Light {
    fn of_type(name: &str) -> Element {
        Element::new(Tag::Light).with(Key::Type, name)
    }

    /// Shines all round from `position`.
    pub fn point(position: impl Into<DVec3>) -> Self {
        Self(Self::of_type("point").with_vector(Key::POSITION, position.into()))
    }

    /// Shines from infinitely far away in the direction `towards_light`.
    pub fn directional(towards_light: impl Into<DVec3>) -> Self {
        Self(Self::of_type("directional").with_vector(Key::DIRECTION, towards_light.into()))
    }

    /// Shines from `position` along `direction`, and up to `cutoff` degrees (0 to 180) away from it.
    pub fn spot(position: impl Into<DVec3>, direction: impl Into<DVec3>, cutoff: f64) -> Self {
        let placed = Self::of_type("spot").with_vector(Key::POSITION, position.into());
        Self(
            placed
                .with_vector(Key::DIRECTION, direction.into())
                .with(Key::Cutoff, cutoff),
        )
    }

    /// The colour of its light and of its highlights.
    pub fn colour(self, colour: impl Into<Colour>) -> Self {
        let terms = Element::new(Tag::Color).holding(colour.into().element(Tag::Diffuse));
        Self(self.0.holding(terms))
    }

    /// Multiplies its light by 0 or more.
    pub fn intensity(self, intensity: f64) -> Self {
        Self(self.0.with(Key::Intensity, intensity))
    }

    /// The distance at which it has fallen to half, with modern shading; 0, as unless set, is never.
    pub fn falloff(self, distance: f64) -> Self {
        Self(self.0.with(Key::Falloff, distance))
    }

    /// Gives the shadows of balls a penumbra. For a directional light it is an angle in degrees.
    pub fn radius(self, radius: f64) -> Self {
        Self(self.0.with(Key::Radius, radius))
    }

    pub(super) fn finish(self) -> Fragment {
        self.0.finish()
    }
}
