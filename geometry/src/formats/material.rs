//! How a model file says that its surfaces look.

use std::path::PathBuf;
use std::sync::Arc;

use glam::Vec3;

/// The power that takes a colour as shown on screen to linear light, near enough.
#[doc(hidden)]
pub const GAMMA: f32 = 2.2;

/// The terms that a file gives for a surface. Colours run from 0 to 1, as shown on screen.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The colour under direct light.
    pub diffuse: Option<Vec3>,
    /// The colour in shade.
    pub ambient: Option<Vec3>,
    /// The colour of highlights.
    pub specular: Option<Vec3>,
    /// The colour given off.
    pub emissive: Option<Vec3>,
    /// How tight highlights are.
    pub shininess: Option<f32>,
    /// A picture that multiplies the colour.
    pub texture: Option<TextureSource>,
    /// Bumps, as tangent-space normals with green pointing up the picture.
    pub normal_map: Option<TextureSource>,
    /// Bumps, as heights in grey; though many files keep a normal map here.
    pub bump_map: Option<TextureSource>,
    /// Multiplies the colour given off.
    pub emissive_map: Option<TextureSource>,
    /// Its green multiplies the roughness, and its blue the metal.
    pub finish_map: Option<TextureSource>,
    /// Its red is the share of the surrounding light that reaches each place.
    pub occlusion_map: Option<TextureSource>,
    /// Its colour multiplies `specular`, and its alpha the finish's smoothness. The metal then follows from it.
    pub gloss_map: Option<TextureSource>,
    /// Which maps lie by the mesh's second texture coordinates.
    pub on_second_uvs: OnSecondUvs,
    /// Multiplies the slopes of the bumps; 1 unless given.
    pub bump_strength: Option<f32>,
    /// What the pictures do past their edges, across and up.
    pub wrap: [WrapMode; 2],
    /// From 0, invisible, to 1, solid.
    pub opacity: Option<f32>,
    /// What opacity and the texture's alpha mean; with `None`, whatever is not solid is blended.
    pub alpha: Option<AlphaMode>,
    /// With one, it takes the place of `specular` and `shininess`.
    pub finish: Option<MetallicRoughness>,
    /// Whether it shows its colour as it is, whatever the light.
    pub is_unlit: bool,
    /// Whether its faces show from behind too.
    pub is_two_sided: bool,
}

/// For each map but the colour's, whether it lies by the second texture coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OnSecondUvs {
    /// The emissive map.
    pub emissive: bool,
    /// The normal map.
    pub normal: bool,
    /// The finish map, or the gloss map.
    pub finish: bool,
    /// The occlusion map.
    pub occlusion: bool,
}

/// Where a texture is.
#[derive(Clone, Debug, PartialEq)]
pub enum TextureSource {
    /// In a file of its own.
    File(PathBuf),
    /// Inside the model, still encoded.
    Embedded(Arc<[u8]>),
}

/// What a picture does past its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum WrapMode {
    /// It starts again.
    #[default]
    Repeat,
    /// Its edge goes on.
    Clamp,
    /// It comes back mirrored.
    Mirror,
}

/// What a surface's opacity does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaMode {
    /// Nothing: the surface is solid.
    Opaque,
    /// The surface has a hole wherever it is below this, and is solid elsewhere.
    Mask(f32),
    /// What is behind shows through.
    Blend,
}

/// How a surface reflects, as in glTF.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MetallicRoughness {
    /// From 0, paint or stone, to 1, bare metal.
    pub metal: f32,
    /// From 0, a mirror, to 1, matt.
    pub roughness: f32,
}

impl MetallicRoughness {
    /// Both run from 0 to 1.
    pub fn new(metal: f32, roughness: f32) -> Self {
        Self { metal, roughness }
    }
}
