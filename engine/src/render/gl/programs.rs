//! Shader programs, compiled on first use for the scene's lights and the features asked for.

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
    Impostor,
    Atmosphere,
    Sky,
    Guide,
    Trail,
    Particle,
    Label,
    Screen,
}

/// Each is a `#define` in the shaders. The maps come first, in the order of `Map::ALL`.
#[derive(Clone, Copy)]
pub enum Feature {
    ColourMap,
    NormalMap,
    SpecularMap,
    EmissiveMap,
    NightMap,
    Modern,
    LogDepth,
    Shiny,
    Translucent,
    Sheet,
    Shadows,
    Soft,
    Glow,
    Final,
}
const DEFINES: &str = "COLOUR_MAP NORMAL_MAP SPECULAR_MAP EMISSIVE_MAP NIGHT_MAP MODERN LOG_DEPTH SHINY TRANSLUCENT SHEET SHADOWS SOFT GLOW FINAL";

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

impl Features {
    pub fn with(self, feature: Feature, wanted: bool) -> Self {
        Self(self.0 | u32::from(wanted) << feature as u32)
    }
}

macro_rules! glsl {
    ($($name:literal)*) => { concat!(include_str!("shaders/common.glsl"), $(include_str!(concat!("shaders/", $name, ".glsl")),)*) };
}

impl Shader {
    /// Both stages in one text, which `VERTEX` tells apart.
    fn source(self) -> &'static str {
        match self {
            Self::Classic => glsl!("light" "instance" "classic"),
            Self::Modern => glsl!("light" "instance" "shadow" "modern"),
            Self::Tint => glsl!("instance" "tint"),
            Self::Caster => glsl!("instance" "shadow" "caster"),
            Self::Impostor => glsl!("light" "impostor"),
            Self::Atmosphere => glsl!("light" "instance" "atmosphere"),
            Self::Sky => glsl!("instance" "sky"),
            Self::Guide => glsl!("guide"),
            Self::Trail => glsl!("trail"),
            Self::Particle => glsl!("particle"),
            Self::Label => glsl!("label"),
            Self::Screen => glsl!("screen"),
        }
    }
}

pub struct Programs {
    context: Rc<Context>,
    lights: Vec<LightKind>,
    compiled: HashMap<(Shader, Features), Rc<Program>>,
}

impl Programs {
    pub fn new(context: &Rc<Context>) -> Self {
        Self {
            context: context.clone(),
            lights: Vec::new(),
            compiled: HashMap::default(),
        }
    }

    /// The lights' kinds are compiled in, which spares a software renderer every branch.
    pub fn set_lights(&mut self, lights: &[Light]) {
        if !self
            .lights
            .iter()
            .eq(lights.iter().map(|light| &light.kind))
        {
            self.lights = lights.iter().map(|light| light.kind).collect();
            self.compiled.clear();
        }
    }

    pub fn get(&mut self, shader: Shader, features: Features) -> Outcome<Rc<Program>> {
        if let Some(program) = self.compiled.get(&(shader, features)) {
            return Ok(program.clone());
        }
        log::debug!(
            "compiling the {shader:?} shader with features {:b}",
            features.0
        );
        let defines = DEFINES
            .split(' ')
            .enumerate()
            .filter(|(bit, _)| features.0 >> bit & 1 == 1);
        let mut head: String = defines
            .map(|(_, name)| format!("#define {name}\n"))
            .collect();
        head.extend((0..self.lights.len()).map(|index| format!("uniform mat4 light{index};\n")));
        head += "#define EACH_LIGHT";
        head.extend(
            self.lights
                .iter()
                .enumerate()
                .map(|(index, &kind)| format!(" LIGHT(light{index}, {}, {index})", kind as u8)),
        );
        let stage = |stage: &str| {
            format!(
                "#version 330 core\n#define {stage}\n{head}\n{}",
                shader.source()
            )
        };
        let input = ProgramCreationInput::SourceCode {
            vertex_shader: &stage("VERTEX"),
            fragment_shader: &stage("FRAGMENT"),
            tessellation_control_shader: None,
            tessellation_evaluation_shader: None,
            geometry_shader: None,
            transform_feedback_varyings: None,
            outputs_srgb: true,
            uses_point_size: shader == Shader::Impostor,
        };
        let program = Rc::new(
            Program::new(&self.context, input)
                .map_err(|cause| failed(format!("the {shader:?} shader: {cause}")))?,
        );
        self.compiled.insert((shader, features), program.clone());
        Ok(program)
    }
}
