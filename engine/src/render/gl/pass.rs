//! The uniforms and drawing state that all draws of one pass share.

use std::sync::{Arc, LazyLock};

use glam::{Mat3, Mat4, Vec3};
use glium::index::{NoIndices, PrimitiveType};
use glium::uniforms::{UniformValue, Uniforms};
use glium::vertex::{EmptyVertexAttributes, Vertex, VertexBufferSlice};
use glium::{Blend, BlendingFunction, DrawParameters, LinearBlendingFactor, Program, Surface};

use super::depth::DepthMode;
use super::driver::Driver;
use super::programs::{Feature, Features};
use super::stream::no_instancing;
use super::{Outcome, failed};
use crate::assets::Image;
use crate::render::{DrawList, Frame};
use crate::scene::{Light, LightKind, Shading, limits};

// A quad has no buffer; see `quad_corner` in the shaders.
pub const QUAD_VERTICES: EmptyVertexAttributes = EmptyVertexAttributes { len: 4 };
pub const QUAD_INDICES: NoIndices = NoIndices(PrimitiveType::TriangleStrip);

/// GLSL's `smoothstep` is undefined unless its edges differ.
const LEAST_SOFTNESS: f32 = 1e-6;

/// A sky is dark if no part of it is brighter on screen than this.
const DARK_SKY: f32 = 0.3;
/// Those parts are the texels of its first mipmap that is no higher than this.
const SKY_PARTS_HEIGHT: u32 = 16;

static LIGHT_NAMES: LazyLock<[String; limits::LIGHTS]> =
    LazyLock::new(|| std::array::from_fn(|index| format!("light{index}")));

pub type Uniform<'a> = (&'static str, UniformValue<'a>);

pub fn matrix(value: Mat4) -> UniformValue<'static> {
    UniformValue::Mat4(value.to_cols_array_2d())
}

/// Describes the framebuffer that a pass draws into.
#[derive(Clone, Copy)]
pub struct Canvas {
    /// In pixels.
    pub size: [u32; 2],
    /// From the whole image's clip space to this part's.
    pub crop: Mat4,
    pub has_float_depth: bool,
    /// Whether it has 16 bits to a channel.
    pub has_deep_colour: bool,
    pub is_multisampled: bool,
}

impl Canvas {
    /// The whole image, with the depth and the colour that a window has.
    pub fn plain(size: [u32; 2]) -> Self {
        Self {
            size,
            crop: Mat4::IDENTITY,
            has_float_depth: false,
            has_deep_colour: false,
            is_multisampled: false,
        }
    }
}

pub struct Pass<'a> {
    pub frame: &'a Frame<'a>,
    pub list: &'a DrawList,
    pub canvas: Canvas,
    pub(super) depth: DepthMode,
    pub features: Features,
    shared: [Uniform<'static>; 10],
    lights: [Mat4; limits::LIGHTS],
}

/// A pass's uniforms, with those of one draw.
pub struct PassUniforms<'a> {
    pass: &'a Pass<'a>,
    own: &'a [Uniform<'a>],
}

impl Uniforms for PassUniforms<'_> {
    fn visit_values<'a, F: FnMut(&str, UniformValue<'a>)>(&'a self, mut visit: F) {
        for &(name, value) in self.pass.shared.iter().chain(self.own) {
            visit(name, value);
        }
        let lights = &self.pass.lights[..self.pass.frame.lights().len()];
        for (name, &light) in LIGHT_NAMES.iter().zip(lights) {
            visit(name, matrix(light));
        }
    }
}

/// A light as one uniform, which `unpack_light` in `light.glsl` takes apart again.
pub(super) fn pack_light(light: &Light, shading: Shading, position: Vec3, direction: Vec3) -> Mat4 {
    let cosine = |degrees: f64| degrees.to_radians().cos() as f32;
    let cos_outer = cosine(light.cutoff);
    let cos_inner = cosine(light.cutoff * (1.0 - light.softness)).max(cos_outer + LEAST_SOFTNESS);
    let colour = |shown| shading.working_colour(shown) * light.intensity;
    let radius = if light.kind == LightKind::Directional {
        light.radius.to_radians()
    } else {
        light.radius
    };
    let is_attenuated = light.falloff > 0.0 && light.kind != LightKind::Directional;
    let attenuation = if is_attenuated {
        light.falloff.powi(-2)
    } else {
        0.0
    };

    Mat4::from_cols(
        position.extend(attenuation),
        direction.extend(cos_outer),
        colour(light.diffuse.rgb()).extend(cos_inner),
        colour(light.specular().rgb()).extend(radius),
    )
}

impl<'a> Pass<'a> {
    pub(super) fn new(
        frame: &'a Frame<'a>,
        list: &'a DrawList,
        canvas: Canvas,
        driver: &Driver,
    ) -> Self {
        let view = &frame.view;
        let depth = DepthMode::suiting(
            frame,
            list.farthest,
            canvas.has_float_depth && driver.has_clip_control,
        );
        let camera = Mat3::from_quat(view.rotation.as_quat());

        let shared = [
            (
                "clip",
                matrix(canvas.crop * view.to_clip(frame.aspect()).as_mat4()),
            ),
            ("crop", matrix(canvas.crop)),
            ("camera", UniformValue::Mat3(camera.to_cols_array_2d())),
            ("perspective", UniformValue::Bool(view.has_perspective())),
            ("near_plane", UniformValue::Float(view.lens.near as f32)),
            ("far_plane", UniformValue::Float(view.lens.far as f32)),
            ("exposure", UniformValue::Float(frame.settings().exposure)),
            (
                "viewport",
                UniformValue::Vec2(canvas.size.map(|side| side as f32)),
            ),
            ("line_width", UniformValue::Float(frame.style.line_width)),
            (
                "pixel_size",
                UniformValue::Float(frame.pixel_size(1.0) as f32),
            ),
        ];
        let mut lights = [Mat4::ZERO; limits::LIGHTS];
        for (packed, light) in lights.iter_mut().zip(frame.lights()) {
            let (position, direction) = frame.place_light(&light);
            *packed = pack_light(&light, frame.scene.shading(), position, direction);
        }
        let features = Features::default()
            .with(Feature::Modern, frame.is_modern())
            .with(Feature::ReversedDepth, depth == DepthMode::Reversed)
            .with(Feature::LogDepth, depth == DepthMode::Logarithmic);
        Self {
            frame,
            list,
            canvas,
            depth,
            features,
            shared,
            lights,
        }
    }

    /// Whether the sky is composited under the resolved image, at one sample to a pixel.
    ///
    /// A glow has one alpha, so a red one then dims the green and blue of the sky behind it too.
    /// That shows only if the sky is bright.
    pub fn defers_sky(&self) -> bool {
        let is_dark = |(image, brightness): (&Arc<Image>, f32)| {
            let mut levels = image.levels.iter();
            let parts = levels.find(|level| level.height() <= SKY_PARTS_HEIGHT);
            let channels = parts
                .into_iter()
                .flat_map(|level| level.pixels())
                .flat_map(|part| &part.0[..3]);
            let brightest = channels.max().copied().unwrap_or(u8::MAX);
            f32::from(brightest) / 255.0 * brightness < DARK_SKY
        };
        self.canvas.is_multisampled && self.frame.sky().is_some_and(is_dark)
    }

    pub fn with<'b>(&'b self, own: &'b [Uniform<'b>]) -> PassUniforms<'b> {
        PassUniforms { pass: self, own }
    }

    /// Draws one instance of a quad for each of the `instances`.
    pub fn draw_quads<T: Vertex>(
        &self,
        surface: &mut impl Surface,
        instances: &VertexBufferSlice<T>,
        program: &Program,
        uniforms: &[Uniform],
        state: &DrawParameters,
    ) -> Outcome {
        let vertices = (
            QUAD_VERTICES,
            instances.per_instance().map_err(no_instancing)?,
        );
        let drawn = surface.draw(vertices, QUAD_INDICES, program, &self.with(uniforms), state);
        drawn.map_err(failed)
    }

    /// For opaque geometry: the depth is tested and written.
    pub fn opaque(&self) -> DrawParameters<'static> {
        DrawParameters {
            depth: self.depth.test(true),
            clip_control_depth: self.depth.clip_range(),
            ..flat(Blend::default())
        }
    }

    /// For blended geometry: the depth is tested but not written.
    pub fn blended(&self, blend: Blend) -> DrawParameters<'static> {
        DrawParameters {
            depth: self.depth.test(false),
            blend,
            ..self.opaque()
        }
    }

    /// For overlays in the scene: the depth is not tested.
    pub fn on_top(&self) -> DrawParameters<'static> {
        DrawParameters {
            depth: Default::default(),
            ..self.opaque()
        }
    }
}

/// For screen-space passes.
pub fn flat(blend: Blend) -> DrawParameters<'static> {
    DrawParameters {
        blend,
        dithering: false,
        ..Default::default()
    }
}

fn adding(source: LinearBlendingFactor, destination: LinearBlendingFactor) -> Blend {
    let function = BlendingFunction::Addition {
        source,
        destination,
    };
    Blend {
        color: function,
        alpha: function,
        ..Blend::default()
    }
}

/// Porter and Duff's "over", for premultiplied alpha: source + (1 - source alpha) * destination.
pub fn over() -> Blend {
    adding(
        LinearBlendingFactor::One,
        LinearBlendingFactor::OneMinusSourceAlpha,
    )
}

/// The same with the roles swapped: (1 - destination alpha) * source + destination.
pub fn under() -> Blend {
    adding(
        LinearBlendingFactor::OneMinusDestinationAlpha,
        LinearBlendingFactor::One,
    )
}

/// Screen blending: source + (1 - source) * destination.
pub fn screen() -> Blend {
    adding(
        LinearBlendingFactor::One,
        LinearBlendingFactor::OneMinusSourceColor,
    )
}

/// Additive blending.
pub fn additive() -> Blend {
    adding(LinearBlendingFactor::One, LinearBlendingFactor::One)
}
