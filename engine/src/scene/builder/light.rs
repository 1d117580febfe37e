//! Lights.

use glam::DVec3;

use crate::scene::{self, Animated, AnimationCurve, Colour, GroupId, LightKind};

/// A light, white unless set. A direction may have any length; one of zero gets a warning.
#[derive(Clone, Debug)]
#[must_use]
pub struct Light(pub(crate) Animated<scene::Light>);

impl Light {
    fn new(kind: LightKind, position: DVec3, direction: DVec3) -> Self {
        Self(
            scene::Light {
                position,
                direction,
                ..scene::Light::white(kind, GroupId::ROOT)
            }
            .into(),
        )
    }

    /// Shines all round from `position`.
    pub fn point(position: impl Into<DVec3>) -> Self {
        Self::new(LightKind::Point, position.into(), DVec3::ZERO)
    }

    /// Shines from infinitely far away in the direction `towards_light`.
    pub fn directional(towards_light: impl Into<DVec3>) -> Self {
        Self::new(LightKind::Directional, DVec3::ZERO, towards_light.into())
    }

    /// Shines from `position` along `direction`, and up to `cutoff` degrees (0 to 180) away from it.
    pub fn spot(position: impl Into<DVec3>, direction: impl Into<DVec3>, cutoff: f64) -> Self {
        let mut spot = Self::new(LightKind::Spot, position.into(), direction.into());
        spot.0.cutoff = cutoff;
        spot
    }

    /// The colour of its light and of its highlights.
    pub fn colour(mut self, colour: impl Into<Colour>) -> Self {
        self.0.diffuse = colour.into();
        self
    }

    /// Multiplies its light by 0 or more.
    pub fn intensity(mut self, intensity: f64) -> Self {
        self.0.intensity = intensity as f32;
        self
    }

    /// The distance at which it has fallen to half, with modern shading; 0, as unless set, is never.
    pub fn falloff(mut self, distance: f64) -> Self {
        self.0.falloff = distance as f32;
        self
    }

    /// Gives the shadows of spheres a penumbra. For a directional light it is an angle in degrees.
    pub fn radius(mut self, radius: f64) -> Self {
        self.0.radius = radius as f32;
        self
    }

    /// The colour of its highlights, if that differs from the colour of its light.
    pub fn specular(mut self, colour: impl Into<Colour>) -> Self {
        self.0.specular = Some(colour.into());
        self
    }

    /// Light that it adds everywhere, even in shade; black unless set.
    pub fn ambient(mut self, colour: impl Into<Colour>) -> Self {
        self.0.ambient = colour.into();
        self
    }

    /// The fraction of a spot's cone over which it fades, with modern shading; 0.15 unless set.
    pub fn softness(mut self, fraction: f64) -> Self {
        self.0.softness = fraction;
        self
    }

    /// Has one number follow a curve: `posx`, `dirx` and so on, `intensity`, `cutoff`, `softness`,
    /// `falloff` or `radius`; or `diffuse.R` (0 to 255), `specular.G`, `ambient.B` and so on.
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        self.0.animate(property, curve);
        self
    }
}
