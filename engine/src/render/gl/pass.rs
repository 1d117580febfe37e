//! The uniforms and drawing state that all draws of one pass share.

use std::sync::LazyLock;

use glam::{Mat3, Mat4};
use glium::uniforms::{UniformValue, Uniforms};
use glium::{Blend, BlendingFunction, Depth, DepthTest, DrawParameters, LinearBlendingFactor};

use super::programs::{Feature, Features};
use crate::render::plan::{DrawList, Frame};
use crate::scene::limits;
use crate::scene::{Light, LightKind};

static LIGHT_NAMES: LazyLock<[String; limits::LIGHTS]> =
    LazyLock::new(|| std::array::from_fn(|index| format!("light{index}")));

pub type Value<'a> = (&'static str, UniformValue<'a>);

pub fn matrix(value: Mat4) -> UniformValue<'static> {
    UniformValue::Mat4(value.to_cols_array_2d())
}

pub struct Pass<'a> {
    pub frame: &'a Frame<'a>,
    pub list: &'a DrawList,
    pub crop: Mat4,
    pub features: Features,
    shared: [Value<'static>; 4],
    lights: [Mat4; limits::LIGHTS],
}

/// A pass's uniforms, with those of one draw.
pub struct Values<'a> {
    pass: &'a Pass<'a>,
    own: &'a [Value<'a>],
}

impl Uniforms for Values<'_> {
    fn visit_values<'a, F: FnMut(&str, UniformValue<'a>)>(&'a self, mut visit: F) {
        for &(name, value) in self.pass.shared.iter() {
            visit(name, value);
        }
        for &(name, value) in self.own.iter() {
            visit(name, value);
        }
        let lights = &self.pass.lights[..self.pass.frame.scene.graph.lights.len()];
        for (name, &light) in LIGHT_NAMES.iter().zip(lights) {
            visit(name, matrix(light));
        }
    }
}

/// As `light.glsl` reads it.
fn pack(frame: &Frame, light: &Light) -> Mat4 {
    let place = frame.pose.matrix(light.group);
    let shading = frame.scene.graph.settings.shading;
    let direction = (place.matrix3 * light.direction)
        .normalize_or(glam::DVec3::Y)
        .as_vec3();
    let position = if light.kind == LightKind::Directional {
        direction
    } else {
        (place.transform_point3(light.position) - frame.view.eye).as_vec3()
    };
    let [edge, core] = [light.cutoff, light.cutoff * (1.0 - light.softness)]
        .map(|angle| angle.to_radians().cos() as f32);
    let [diffuse, specular] = [light.diffuse, light.specular]
        .map(|colour| shading.working_colour(colour) * light.intensity);
    let fading = if light.falloff > 0.0 {
        light.falloff.powi(-2)
    } else {
        0.0
    };
    Mat4::from_cols(
        position.extend(fading),
        direction.extend(edge),
        diffuse.extend(core.max(edge + 1e-6)),
        specular.extend(0.0),
    )
}

impl<'a> Pass<'a> {
    pub fn new(frame: &'a Frame<'a>, list: &'a DrawList, crop: Mat4) -> Self {
        let view = &frame.view;
        let graph = &frame.scene.graph;
        let perspective = view.lens.orthographic.is_none();
        let lens = [
            view.lens.near as f32,
            (view.lens.far / view.lens.near).log2().recip() as f32,
            graph.settings.exposure,
            f32::from(u8::from(perspective)),
        ];
        let shared = [
            (
                "clip",
                matrix(crop * view.to_clip(frame.aspect()).as_mat4()),
            ),
            ("crop", matrix(crop)),
            (
                "camera",
                UniformValue::Mat3(Mat3::from_quat(view.rotation.as_quat()).to_cols_array_2d()),
            ),
            ("lens", UniformValue::Vec4(lens)),
        ];
        let lights = std::array::from_fn(|index| {
            graph
                .lights
                .get(index)
                .map_or(Mat4::ZERO, |light| pack(frame, light))
        });
        let features = Features::default()
            .with(Feature::Modern, frame.is_modern())
            .with(Feature::LogDepth, frame.is_modern() && perspective);
        Self {
            frame,
            list,
            crop,
            features,
            shared,
            lights,
        }
    }

    pub fn with<'b>(&'b self, own: &'b [Value<'b>]) -> Values<'b> {
        Values { pass: self, own }
    }

    /// Depth-tested, and written to the depth buffer if `solid`.
    pub fn parameters(&self, solid: bool) -> DrawParameters<'static> {
        let width = Some(self.frame.style.line_width);
        DrawParameters {
            depth: Depth {
                test: DepthTest::IfLess,
                write: solid,
                ..Depth::default()
            },
            line_width: width,
            point_size: width,
            dithering: false,
            ..Default::default()
        }
    }
}

fn adding(destination: LinearBlendingFactor) -> Blend {
    let function = BlendingFunction::Addition {
        source: LinearBlendingFactor::One,
        destination,
    };
    Blend {
        color: function,
        alpha: function,
        ..Blend::default()
    }
}

/// For colours already multiplied by their opacity.
pub fn over() -> Blend {
    adding(LinearBlendingFactor::OneMinusSourceAlpha)
}

/// Adds light, less and less as the picture nears white.
pub fn screen() -> Blend {
    adding(LinearBlendingFactor::OneMinusSourceColor)
}

pub fn sum() -> Blend {
    adding(LinearBlendingFactor::One)
}
