//! How a model looks.

use glam::Vec3;

use super::ids::TextureId;

/// The terms that the author gave. A colour is as shown on screen (0 to 1), times its intensity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Colours {
    pub diffuse: Option<Vec3>,
    pub ambient: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub emissive: Option<Vec3>,
    pub shininess: Option<f32>,
    pub opacity: Option<f32>,
    pub metal: Option<f32>,
    pub roughness: Option<f32>,
}

/// What a picture on a model stands for. Classic shading shows only [`Map::Colour`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Map {
    /// Multiplies the model's colour; its alpha makes the model translucent.
    Colour,
    /// Bumps, as tangent-space normals with green pointing up the picture.
    Normal,
    /// Multiplies the highlights.
    Specular,
    /// Light given off.
    Emissive,
    /// Light given off only where no light falls, as by cities.
    Night,
    /// Its green multiplies the roughness, and its blue the metal, as in glTF.
    Finish,
    /// Its red is the share of the surrounding light that reaches each place.
    Occlusion,
}

impl Map {
    pub(crate) const COUNT: usize = 7;
    /// In the order of the grammar's choices.
    pub(crate) const ALL: [Self; Self::COUNT] = [
        Self::Colour,
        Self::Normal,
        Self::Specular,
        Self::Emissive,
        Self::Night,
        Self::Finish,
        Self::Occlusion,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Atmosphere {
    pub colour: Vec3,
    /// As a share of the model's radius.
    pub height: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corona {
    /// As shown on screen, at the limb.
    pub colour: Vec3,
    /// How far it reaches from the middle, in radii of the model.
    pub size: f32,
    /// From 0, an even haze, to 1, streamers.
    pub rays: f32,
    /// The strength of the glare, which shows over whatever is nearer.
    pub glare: f32,
}

impl Default for Corona {
    fn default() -> Self {
        Self {
            colour: Vec3::new(1.0, 0.84, 0.62),
            size: 3.0,
            rays: 0.6,
            glare: 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Material {
    pub colours: Colours,
    /// In the order of [`Map::ALL`].
    pub maps: [Option<TextureId>; Map::COUNT],
    pub atmosphere: Option<Atmosphere>,
    pub corona: Option<Corona>,
    pub casts_no_shadow: bool,
}
