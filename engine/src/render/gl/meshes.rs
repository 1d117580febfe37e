//! Drawing models: one instanced call for each run of like meshes.

use std::ops::Range;

use glam::Mat3;
use glium::uniforms::UniformValue;
use glium::{BackfaceCullingMode, DrawParameters, PolygonMode, Surface};
use orrery_geometry::formats::OnSecondUvs;

use super::call::{Call, culling};
use super::pass::{self, Pass, Uniform};
use super::programs::{Feature, Shader};
use super::shadows::bind_shadows;
use super::{GlRenderer, Outcome};
use crate::render::visibility::Visible;
use crate::render::{Mode, Quality, Technique, Tint};
use crate::scene::Map;

/// A translucent shell's depth is offset by the length of this many pixels, so that it stays in front
/// of a coarse level of detail of what it encloses.
const SHELL_OFFSET: f64 = 1.5;
/// A negative LOD bias sharpens textures. High quality has enough samples for it, and a ring's bands
/// need it.
const SHARP_LOD_BIAS: f32 = -0.7;
/// At low quality, a body of a smaller radius in pixels gets no bumps.
const SMALLEST_WITH_BUMPS: f32 = 25.0;

const WITHOUT_BUMPS: &[Map] = &[
    Map::Colour,
    Map::Specular,
    Map::Emissive,
    Map::Night,
    Map::Finish,
    Map::Occlusion,
];

/// The part of a call that all surface shaders have in common.
fn surface_call<'a>(shader: Shader, pass: &Pass, members: &[Visible]) -> Call<'a> {
    let style = pass.frame.style;
    let batch = pass.frame.batch(&members[0]);
    let is_translucent = batch.state.is_translucent;
    let has_highlights = batch.has_highlights
        && members
            .iter()
            .any(|visible| pass.frame.material(visible.item).has_highlights());
    let has_wide_edges = style.mode == Mode::Line && pass.frame.has_wide_lines();

    let features = pass
        .features
        .with(Feature::Translucent, is_translucent)
        .with(Feature::Highlights, has_highlights && !style.draft)
        .with(Feature::Points, style.mode == Mode::Point)
        .with(Feature::WideLines, has_wide_edges);
    let parameters = DrawParameters {
        backface_culling: culling(&members[0]),
        polygon_mode: match style.mode {
            Mode::Point => PolygonMode::Point,
            Mode::Line if !has_wide_edges => PolygonMode::Line,
            _ => PolygonMode::Fill,
        },
        ..if is_translucent {
            pass.blended(pass::over())
        } else {
            pass.opaque()
        }
    };

    let mut call = Call::new(shader, features, parameters);
    call.uniforms
        .push(("point_size", UniformValue::Float(style.line_width)));
    call
}

fn classic_call<'a>(pass: &Pass, members: &[Visible]) -> Call<'a> {
    let lod = pass.frame.batch(&members[0]).shape.lod(members[0].level);
    let mut call = surface_call(Shader::Classic, pass, members);
    call.maps = if pass.frame.is_modern() {
        &[Map::Colour, Map::Emissive, Map::Night]
    } else {
        &[Map::Colour]
    };
    call.uniforms
        .push(("gain", UniformValue::Float(lod.map_or(1.0, |lod| lod.gain))));
    call
}

fn tinted_call<'a>(pass: &Pass, members: &[Visible]) -> Call<'a> {
    let tint = pass.frame.style.tint;
    let mut call = surface_call(Shader::Tint, pass, members);
    call.uniforms
        .push(("tint", UniformValue::SignedInt(tint as i32)));
    if tint == Tint::BackFaces {
        call.parameters.backface_culling = BackfaceCullingMode::CullingDisabled;
    }
    call
}

fn modern_call<'a>(pass: &Pass, members: &[Visible]) -> Call<'a> {
    let style = pass.frame.style;
    let batch = pass.frame.batch(&members[0]);
    let is_small = members
        .iter()
        .all(|visible| visible.pixels < SMALLEST_WITH_BUMPS);

    let mut call = surface_call(Shader::Modern, pass, members);
    call.features = call
        .features
        .with(Feature::Sheet, batch.is_sheet())
        .with(Feature::Star, batch.state.has_corona);
    call.maps = if style.draft {
        &[Map::Colour]
    } else if is_small && style.quality == Quality::Low {
        WITHOUT_BUMPS
    } else {
        &Map::ALL
    };

    if batch.state.is_metallic_roughness
        && !style.draft
        && pass.frame.allows(Technique::MetallicRoughness)
    {
        let settings = pass.frame.settings();
        let world_to_sky = settings.sky.map_or(Mat3::IDENTITY, |sky| {
            Mat3::from_quat(sky.rotation().inverse().as_quat())
        });
        call.features = call
            .features
            .with(Feature::MetallicRoughness, true)
            .with(Feature::GlossMap, batch.state.has_gloss_map);
        call.uniforms.extend([
            (
                "environment_strength",
                UniformValue::Float(settings.ambient),
            ),
            (
                "sky_strength",
                UniformValue::Float(settings.sky.map_or(0.0, |sky| sky.intensity)),
            ),
            (
                "world_to_sky",
                UniformValue::Mat3(world_to_sky.to_cols_array_2d()),
            ),
        ]);
    }

    let OnSecondUvs {
        emissive,
        normal,
        finish,
        occlusion,
        ..
    } = batch.state.on_second_uvs;
    call.uniforms.push((
        "on_second_uvs",
        UniformValue::BoolVec4([emissive, normal, finish, occlusion]),
    ));

    let is_shell =
        batch.state.is_translucent && style.simplify && pass.frame.view.has_perspective();
    let depth_offset = if is_shell {
        SHELL_OFFSET * pass.frame.pixel_size(1.0)
    } else {
        0.0
    };
    let lod_bias = if style.quality == Quality::High || batch.is_sheet() {
        SHARP_LOD_BIAS
    } else {
        0.0
    };
    call.uniforms
        .push(("depth_offset", UniformValue::Float(depth_offset as f32)));
    call.uniforms
        .push(("lod_bias", UniformValue::Float(lod_bias)));
    call
}

impl GlRenderer {
    pub(super) fn draw_opaque_meshes(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
    ) -> Outcome {
        self.draw_meshes(surface, pass, 0..pass.list.opaque, &[])
    }

    /// Draws the runs among these of the list's meshes. With a `layer`, it draws only what lies in that.
    pub(super) fn draw_meshes(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        wanted: Range<usize>,
        layer: &[Uniform],
    ) -> Outcome {
        let shadow_maps = self.shadow_maps.clone();
        self.each_mesh_run(pass, |renderer, run, members| {
            if !wanted.contains(&run.members.start) {
                return Ok(());
            }
            let mut call =
                if pass.frame.style.tint != Tint::Lit && pass.frame.allows(Technique::Tints) {
                    tinted_call(pass, members)
                } else if pass.frame.is_modern() && pass.frame.allows(Technique::ModernShading) {
                    let mut call = modern_call(pass, members);
                    bind_shadows(&mut call, shadow_maps.as_deref(), pass, members);
                    call
                } else {
                    classic_call(pass, members)
                };

            call.features = call.features.with(Feature::Peeled, !layer.is_empty());
            call.uniforms.extend(layer);
            renderer.draw_run(surface, pass, run, &members[0], call)
        })
    }
}
