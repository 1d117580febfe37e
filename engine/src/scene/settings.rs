//! What a scene says about its picture as a whole, and its effects.

use glam::{DQuat, Vec3};

use super::{Graph, GroupId, TextureId};

/// How surfaces are lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// The course's lighting: OpenGL's fixed-function formula, at each vertex.
    Classic,
    /// Light at each pixel, in linear colour, with maps, shadows and glow.
    Modern,
}

/// A setting with a few values, each with the name by which users choose it.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &[(Self, &'static str)];

    fn name(self) -> &'static str {
        let entry = Self::ALL.iter().find(|(value, _)| *value == self);
        entry.map_or("", |(_, name)| name)
    }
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

/// A `default`, with the value in force.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub value: String,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emitter {
    pub group: GroupId,
    /// The group that the wind blows from.
    pub source: GroupId,
    pub count: usize,
    pub life: f64,
    pub size: f64,
    /// Speed in a random direction.
    pub spread: f64,
    /// Speed away from the source.
    pub wind: f64,
    /// The distance from the source at which wind and brightness are as given; 0 for everywhere.
    pub reach: f64,
    /// The share of the emitter's own motion that particles keep.
    pub inherit: f64,
    pub colour: Vec3,
    pub seed: u64,
    /// Whether each particle is a whole line, from birth to death.
    pub streaks: bool,
}

impl Emitter {
    /// The straight pieces of one streak.
    pub const STREAK_PIECES: usize = 20;

    /// How many things it draws.
    pub fn pieces(&self) -> usize {
        if self.streaks {
            self.count * Self::STREAK_PIECES
        } else {
            self.count
        }
    }

    /// With the defaults of the scene format.
    pub fn new(group: GroupId, seed: u64) -> Self {
        Self {
            group,
            source: Graph::ROOT,
            count: 500,
            life: 3.0,
            size: 0.2,
            spread: 0.3,
            wind: 0.0,
            reach: 0.0,
            inherit: 0.0,
            colour: Vec3::ONE,
            seed,
            streaks: false,
        }
    }
}
