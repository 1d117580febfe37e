//! The parts of a frame that can be left out when a driver refuses them.

macro_rules! techniques {
    ($($variant:ident $name:literal $fallback:literal,)*) => {
        /// Something that a frame can be drawn without.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Technique {
            $($variant,)*
        }

        impl Technique {
            /// In the order in which they are given up.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What happens without it.
            pub fn fallback(self) -> &'static str {
                match self {
                    $(Self::$variant => $fallback,)*
                }
            }
        }
    };
}

techniques! {
    Multisampling "multisampling" "edges in the window are not smoothed",
    DeepColour "16-bit colour" "8 bits are used",
    CpuRasteriser "the CPU rasteriser's image" "OpenGL draws everything",
    CopyShader "the shader that copies a frame to the window" "a blit is used",
    Bloom "bloom" "emitters have no glow",
    Coronas "coronas" "they are left out",
    Particles "particles and stars" "they are left out",
    Atmospheres "atmospheres" "they are left out",
    Labels "labels" "they are left out",
    Captions "captions" "they are left out",
    WideLines "wide lines" "lines are one pixel wide",
    Guides "axes, paths and markers" "they are left out",
    Peeling "depth peeling" "translucent models are sorted instead",
    Impostors "point impostors" "distant models are drawn as meshes",
    Sky "the sky's texture" "the background colour shows",
    Eclipses "soft eclipses" "spheres use shadow maps",
    ShadowMaps "shadow maps" "their shadows are left out",
    DetailMaps "normal, specular, roughness and occlusion maps" "they are left out",
    MetallicRoughness "metallic-roughness materials" "Blinn-Phong highlights are used",
    Tints "tints" "surfaces are lit as usual",
    PreciseDepth "high-precision depth" "distant surfaces may flicker",
    Deformation "skins and morph targets" "models keep the shape in which they were made",
    Textures "textures" "models have plain colours",
    ModernShading "modern shading" "models are lit at each vertex, as in classic shading",
    Translucency "translucent models" "they are left out",
}

/// A set of techniques.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Techniques(u32);

impl Techniques {
    pub fn with(self, technique: Technique) -> Self {
        Self(self.0 | (1 << technique as u32))
    }

    pub fn without(self, technique: Technique) -> Self {
        Self(self.0 & !(1 << technique as u32))
    }

    #[inline]
    pub fn has(self, technique: Technique) -> bool {
        self.0 & (1 << technique as u32) != 0
    }
}
