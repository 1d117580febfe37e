//! What a scene says about its image as a whole.

use glam::{DQuat, Vec3};

use super::choice::Choice;
use super::ids::TextureId;

/// How surfaces are lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// The course's lighting: OpenGL's fixed-function formula, at each vertex.
    Classic,
    /// Light at each pixel, in linear colour, with maps, shadows and glow.
    Modern,
}

impl Choice for Shading {
    const ALL: &[(Self, &'static str)] = &[(Self::Classic, "classic"), (Self::Modern, "modern")];
}

impl Shading {
    /// A scene's colour as this shading computes with it. Intensity above white stays proportional.
    pub(crate) fn working_colour(self, shown: Vec3) -> Vec3 {
        if self == Self::Classic {
            return shown;
        }
        let excess = shown.max_element().max(1.0);
        (shown / excess).map(srgb_to_linear) * excess
    }
}

/// The transfer function of IEC 61966-2-1.
fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sky {
    pub texture: Option<TextureId>,
    pub stars: usize,
    pub intensity: f32,
    pub rotation: DQuat,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub size: [u32; 2],
    pub shading: Shading,
    pub shadows: bool,
    /// How far behind its caster a shadow still falls.
    pub shadow_reach: f32,
    pub exposure: f32,
    pub bloom: f32,
    /// The light that reaches everything, with modern shading.
    pub ambient: f32,
    /// Whether every named group gets a label.
    pub labels: bool,
    pub axes: bool,
    pub sky: Option<Sky>,
    /// As shown on screen.
    pub background: Vec3,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: [800, 800],
            shading: Shading::Classic,
            shadows: false,
            shadow_reach: f32::MAX,
            exposure: 1.0,
            bloom: 1.0,
            ambient: 1.0,
            labels: false,
            axes: true,
            sky: None,
            background: Vec3::ZERO,
        }
    }
}
