//! Shader programs, compiled on first use for the scene's lights and the features asked for.
//!
//! A shader's stages share one text, in which `VERTEX` or `FRAGMENT` is defined. Every
//! choice is compiled in, which spares a software renderer its branches.

use std::fmt::Write;
use std::rc::Rc;

use foldhash::HashMap;
use glium::Program;
use glium::backend::Context;
use glium::program::ProgramCreationInput;

use super::{Outcome, failed};
use crate::scene::{Light, LightKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shader {
    Classic,
    Modern,
    Tint,
    Caster,
    Peel,
    Corona,
    Impostor,
    Atmosphere,
    Sky,
    Guide,
    Particle,
    Label,
    Caption,
    Screen,
}

macro_rules! features {
    ($($(#[$doc:meta])* $variant:ident $define:literal,)*) => {
        /// Each is a `#define` in the shaders.
        #[derive(Clone, Copy)]
        pub enum Feature {
            $($(#[$doc])* $variant,)*
        }

        const DEFINES: &[(Feature, &str)] = &[$((Feature::$variant, $define),)*];
    };
}

features! {
    ColourMap "COLOUR_MAP",
    NormalMap "NORMAL_MAP",
    SpecularMap "SPECULAR_MAP",
    EmissiveMap "EMISSIVE_MAP",
    NightMap "NIGHT_MAP",
    MetallicRoughnessMap "METALLIC_ROUGHNESS_MAP",
    OcclusionMap "OCCLUSION_MAP",
    /// The samplers of colour maps return sRGB, which the shader decodes.
    EncodedMaps "ENCODED_MAPS",
    /// Vertices have colours and second texture coordinates.
    Extras "EXTRAS",
    /// Joints place the vertices, instead of the instance's matrix.
    Skinned "SKINNED",
    /// More than four joints may move a vertex.
    ManyInfluences "MANY_INFLUENCES",
    /// The mesh has morph targets.
    Morphed "MORPHED",
    /// The specular map is glTF's specular-glossiness map.
    GlossMap "GLOSS_MAP",
    /// Fragments below the material's alpha cutoff are discarded.
    AlphaTest "ALPHA_TEST",
    /// Metal and roughness, as in glTF.
    MetallicRoughness "METALLIC_ROUGHNESS",
    /// The sky's texture is the environment map.
    SkyMap "SKY_MAP",
    Modern "MODERN",
    ReversedDepth "REVERSED_DEPTH",
    LogDepth "LOG_DEPTH",
    Highlights "HIGHLIGHTS",
    Translucent "TRANSLUCENT",
    Blended "BLENDED",
    /// Thin enough for light to come through from behind.
    Sheet "SHEET",
    Shadows "SHADOWS",
    /// Spheres cast analytic shadows with a penumbra.
    Eclipses "ECLIPSES",
    /// Only one layer of the translucent surfaces is drawn.
    Peeled "PEELED",
    /// The surface is a star's, which darkens and reddens towards its limb.
    Star "STAR",
    /// A corona's glare, in place of the corona.
    Glare "GLARE",
    /// Some impostors' colours are sent in each frame.
    ChangingColours "CHANGING_COLOURS",
    /// Ribbons, in place of discs.
    Streaks "STREAKS",
    /// Colours are bytes, with an opacity.
    Faded "FADED",
    /// Wide lines have soft edges.
    Feathered "FEATHERED",
    /// More samples of shadows and of air.
    HighQuality "HIGH_QUALITY",
    /// The surface has 16 bits to a channel.
    DeepColour "DEEP_COLOUR",
    /// Only the light that a surface gives off.
    EmissionOnly "EMISSION_ONLY",
    /// What is drawn ends up as points, whose size must then be written.
    Points "POINTS",
    /// Lines, or the edges of triangles, become quads.
    WideLines "WIDE_LINES",
    Blur "BLUR",
    ToneMap "TONE_MAP",
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u64);

impl Features {
    /// Adds `feature` if it is `wanted`.
    pub fn with(self, feature: Feature, wanted: bool) -> Self {
        if wanted {
            Self(self.0 | (1 << feature as u32))
        } else {
            self
        }
    }

    pub fn without(self, feature: Feature) -> Self {
        Self(self.0 & !(1 << feature as u32))
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & (1 << feature as u32) != 0
    }
}

macro_rules! glsl {
    ($($name:literal),*) => {
        concat!(include_str!("../shaders/common.glsl"), $(include_str!(concat!("../shaders/", $name, ".glsl")),)*)
    };
}

impl Shader {
    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Classic => glsl!(
                "light", "deform", "instance", "wide", "edges", "layer", "classic"
            ),
            Self::Modern => glsl!(
                "light", "deform", "instance", "wide", "edges", "layer", "shadow", "eclipse",
                "pbr", "modern"
            ),
            Self::Tint => glsl!("deform", "instance", "wide", "edges", "tint"),
            Self::Caster => glsl!("deform", "instance", "shadow", "caster"),
            Self::Impostor => glsl!("light", "impostor"),
            Self::Atmosphere => glsl!("light", "deform", "instance", "atmosphere"),
            Self::Sky => glsl!("deform", "instance", "sky"),
            Self::Guide => glsl!("wide", "guide"),
            Self::Peel => glsl!("deform", "instance", "layer", "peel"),
            Self::Corona => glsl!("corona"),
            Self::Particle => glsl!("particle"),
            Self::Label => glsl!("label"),
            Self::Caption => glsl!("caption"),
            Self::Screen => glsl!("screen"),
        }
    }
}

struct Stages {
    vertex: String,
    fragment: String,
}

impl Stages {
    fn new(shader: Shader, features: Features, lights: &[LightKind]) -> Self {
        let header = header(features, lights);
        let stage = |stage: &str| {
            format!(
                "#version 330 core\n#define {stage}\n{header}\n{}",
                shader.text()
            )
        };
        Self {
            vertex: stage("VERTEX"),
            fragment: stage("FRAGMENT"),
        }
    }
}

/// The features' defines, the lights' uniforms, and `EACH_LIGHT`, which calls `LIGHT` on each.
pub(super) fn header(features: Features, lights: &[LightKind]) -> String {
    let mut header = String::new();
    for &(feature, name) in DEFINES {
        if features.has(feature) {
            header.extend(["#define ", name, "\n"]);
        }
    }

    let mut calls = String::new();
    for (index, kind) in lights.iter().enumerate() {
        let kind = match kind {
            LightKind::Point => "POINT",
            LightKind::Directional => "DIRECTIONAL",
            LightKind::Spot => "SPOT",
        };
        // Writing to a string cannot fail.
        let _ = writeln!(header, "uniform mat4 light{index};");
        let _ = write!(calls, " LIGHT(unpack_light(light{index}, {kind}), {index})");
    }
    header + "#define EACH_LIGHT" + &calls
}

pub struct Programs {
    context: Rc<Context>,
    lights: Vec<LightKind>,
    /// Failures are kept too, so that no program is compiled twice.
    compiled: HashMap<(Shader, Features), Outcome<Rc<Program>>>,
    /// Set whenever a program is compiled.
    pub has_new: bool,
}

impl Programs {
    pub fn new(context: &Rc<Context>) -> Self {
        Self {
            context: context.clone(),
            lights: Vec::new(),
            compiled: HashMap::default(),
            has_new: false,
        }
    }

    pub fn set_lights(&mut self, lights: impl Iterator<Item = Light> + Clone) {
        let kinds = || lights.clone().map(|light| light.kind);
        if !kinds().eq(self.lights.iter().copied()) {
            self.lights = kinds().collect();
            self.compiled.clear();
        }
    }

    pub fn get(&mut self, shader: Shader, features: Features) -> Outcome<Rc<Program>> {
        if let Some(program) = self.compiled.get(&(shader, features)) {
            return program.clone();
        }

        log::debug!("compiling the {shader:?} shader with {features:?}");
        let stages = Stages::new(shader, features, &self.lights);
        let input = ProgramCreationInput::SourceCode {
            vertex_shader: &stages.vertex,
            geometry_shader: None,
            fragment_shader: &stages.fragment,
            tessellation_control_shader: None,
            tessellation_evaluation_shader: None,
            transform_feedback_varyings: None,
            outputs_srgb: true,
            // glium never turns this off again, so every shader that draws points sets their size.
            uses_point_size: true,
        };
        let program = Program::new(&self.context, input)
            .map(Rc::new)
            .map_err(|cause| failed(format!("the {shader:?} shader: {cause}")));

        self.has_new = true;
        self.compiled.insert((shader, features), program.clone());
        program
    }
}

#[cfg(test)]
mod tests;
