//! How a model looks.

use glam::Vec3;

use super::TextureId;

/// The terms that the author gave. A colour is as shown on screen (0 to 1), times its intensity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Colours {
    pub diffuse: Option<Vec3>,
    pub ambient: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub emissive: Option<Vec3>,
    pub shininess: Option<f32>,
    pub opacity: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Map {
    Colour,
    Normal,
    Specular,
    Emissive,
    Night,
}

impl Map {
    pub const ALL: [Self; 5] = [
        Self::Colour,
        Self::Normal,
        Self::Specular,
        Self::Emissive,
        Self::Night,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Atmosphere {
    pub colour: Vec3,
    /// As a share of the model's radius.
    pub height: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Material {
    pub colours: Colours,
    /// In the order of [`Map::ALL`].
    pub maps: [Option<TextureId>; 5],
    pub atmosphere: Option<Atmosphere>,
    pub casts_no_shadow: bool,
}
