//! How a material's textures are wrapped and filtered.

/// How a texture is sampled outside the range 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum WrapMode {
    /// It tiles.
    #[default]
    Repeat,
    /// It is clamped to its edge.
    Clamp,
    /// It tiles, with every other tile mirrored.
    Mirror,
}

/// How a value between two texels, or two mipmaps, is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    /// The nearer one is taken, as for pixel art.
    Nearest,
    /// They are interpolated.
    Linear,
}

/// The wrap modes and filters of one texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// In s and in t.
    pub wrap: [WrapMode; 2],
    /// The filter where a texel is larger than a pixel.
    pub magnification: Filter,
    /// The filter where a texel is smaller than a pixel.
    pub minification: Filter,
    /// The filter between mipmaps; `None` if only the full image is used.
    pub mipmaps: Option<Filter>,
}

impl Sampler {
    /// Trilinear filtering, with these wrap modes.
    pub const fn trilinear(wrap: [WrapMode; 2]) -> Self {
        Self {
            wrap,
            magnification: Filter::Linear,
            minification: Filter::Linear,
            mipmaps: Some(Filter::Linear),
        }
    }

    /// Whether it asks for smooth results, near and far. Any such filter may then stand in for its own.
    pub fn is_smooth(&self) -> bool {
        self.magnification == Filter::Linear && self.mipmaps.is_some()
    }
}

/// Each texture's own sampler. One that has none is trilinear, with its material's `wrap`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Samplers {
    /// The base colour texture's.
    pub colour: Option<Sampler>,
    /// The emissive map's.
    pub emissive: Option<Sampler>,
    /// The normal map's.
    pub normal: Option<Sampler>,
    /// The metallic-roughness or specular-glossiness map's.
    pub finish: Option<Sampler>,
    /// The occlusion map's.
    pub occlusion: Option<Sampler>,
}
