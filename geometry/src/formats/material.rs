//! Materials as model files describe them: Phong terms, the metallic-roughness model, and textures.

use std::path::PathBuf;
use std::sync::Arc;

use glam::Vec3;

use super::{Samplers, WrapMode};
use crate::srgb;

/// The exponent that approximates [`crate::srgb`]. Multiplying an sRGB colour by `k.powf(1.0 / GAMMA)`
/// multiplies its linear light by about `k`.
#[doc(hidden)]
pub const GAMMA: f32 = 2.2;

/// Clear glass stays a little opaque, or its outline and highlights would vanish with it.
const CLEAREST_GLASS: f32 = 0.8;

/// The terms that a file gives for a surface. Colours are sRGB, from 0 to 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The diffuse colour, or the base colour.
    pub diffuse: Option<Vec3>,
    /// The ambient colour.
    pub ambient: Option<Vec3>,
    /// The specular colour.
    pub specular: Option<Vec3>,
    /// The emitted colour. Above 1, it is a colour times an intensity in linear light.
    pub emissive: Option<Vec3>,
    /// The specular exponent.
    pub shininess: Option<f32>,
    /// The base colour texture, which multiplies `diffuse`.
    pub texture: Option<TextureSource>,
    /// Tangent-space normals, with green pointing up the image.
    pub normal_map: Option<TextureSource>,
    /// A height map, though many files put a normal map here.
    pub bump_map: Option<TextureSource>,
    /// The texture that multiplies `emissive`.
    pub emissive_map: Option<TextureSource>,
    /// The metallic-roughness texture. Green multiplies the roughness, and blue the metalness.
    pub finish_map: Option<TextureSource>,
    /// The ambient occlusion texture. Red is the fraction of ambient light that reaches the surface.
    pub occlusion_map: Option<TextureSource>,
    /// The specular-glossiness texture. Its colour multiplies `specular`, and its alpha the glossiness.
    pub gloss_map: Option<TextureSource>,
    /// Which textures use the mesh's second texture coordinates.
    pub on_second_uvs: OnSecondUvs,
    /// Multiplies the slopes of the bumps; 1 unless given.
    pub bump_strength: Option<f32>,
    /// How much of the occlusion map applies, from 0 to 1; 1 unless given.
    pub occlusion_strength: Option<f32>,
    /// The wrap mode of the textures, in s and in t.
    pub wrap: [WrapMode; 2],
    /// The samplers of the textures that differ from `wrap` or from trilinear filtering.
    pub samplers: Samplers,
    /// From 0, transparent, to 1, opaque.
    pub opacity: Option<f32>,
    /// The alpha mode. With `None`, whatever is not opaque is blended.
    pub alpha: Option<AlphaMode>,
    /// The fraction of the light that enters the surface and passes through it, as in glass.
    pub transmission: f32,
    /// The metallic-roughness factors. They take the place of `specular` and `shininess`.
    pub finish: Option<MetallicRoughness>,
    /// Whether it shows its colour as it is, whatever the light.
    pub is_unlit: bool,
    /// Whether back faces are drawn too.
    pub is_two_sided: bool,
}

impl Material {
    /// The factor on the opacity with which alpha blending comes nearest to the `transmission`.
    ///
    /// As in `KHR_materials_transmission`, metal transmits nothing and the base colour absorbs.
    pub fn transmission_opacity(&self) -> f32 {
        if self.transmission <= 0.0 || self.is_unlit {
            return 1.0;
        }
        // Beside a map, the factor is usually 1 and says nothing of the glass.
        let factors = self.finish.filter(|_| self.finish_map.is_none());
        let dielectric = 1.0 - factors.map_or(0.0, |factors| factors.metal);
        let tint = srgb::to_linear(self.diffuse.unwrap_or(Vec3::ONE).min(Vec3::ONE));
        let unabsorbed = tint.element_sum() / 3.0;
        1.0 - CLEAREST_GLASS * self.transmission * dielectric * unabsorbed
    }
}

/// For each texture but the base colour, whether it uses the second texture coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OnSecondUvs {
    /// The emissive map.
    pub emissive: bool,
    /// The normal map.
    pub normal: bool,
    /// The metallic-roughness or specular-glossiness map.
    pub finish: bool,
    /// The occlusion map.
    pub occlusion: bool,
}

/// Where a texture's image is stored.
#[derive(Clone, Debug, PartialEq)]
pub enum TextureSource {
    /// In a file of its own.
    File(PathBuf),
    /// Inside the model, still encoded.
    Embedded(Arc<[u8]>),
}

/// How alpha is used, as in glTF's `alphaMode`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaMode {
    /// Alpha is ignored.
    Opaque,
    /// Fragments with an alpha below this cutoff are discarded, and the others are opaque.
    Mask(f32),
    /// The surface is blended with what is behind it.
    Blend,
}

/// The factors of glTF's metallic-roughness model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MetallicRoughness {
    /// The metalness, from 0, a dielectric, to 1, a metal.
    pub metal: f32,
    /// The perceptual roughness, from 0, a mirror, to 1, matt.
    pub roughness: f32,
}

impl MetallicRoughness {
    /// Both run from 0 to 1.
    pub fn new(metal: f32, roughness: f32) -> Self {
        Self { metal, roughness }
    }
}
