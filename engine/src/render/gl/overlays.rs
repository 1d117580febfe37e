//! Guides, trails, markers and labels.

use glium::Surface;
use glium::index::{NoIndices, PrimitiveType};
use glium::uniforms::{MinifySamplerFilter, SamplerBehavior, UniformValue};

use super::pass::{self, Pass, QUAD_INDICES, QUAD_VERTICES};
use super::programs::{Feature, Features, Shader};
use super::stream::no_instancing;
use super::{GlRenderer, Outcome, failed};
use crate::render::plan::{Effect, trail_opacity};

/// In points.
const MARKER_SIZE: f32 = 7.0;
const LOOSE_POINT_SIZE: f32 = 2.0;
const LINES: NoIndices = NoIndices(PrimitiveType::LinesList);
const POINTS: NoIndices = NoIndices(PrimitiveType::Points);

impl GlRenderer {
    pub(super) fn draw_guides(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let Some(lines) = self.uploads.lines.contents() else {
            return Ok(());
        };
        let program = self.programs.get(Shader::Guide, pass.line_features())?;
        self.stats.draw_calls += 1;
        surface
            .draw(lines, LINES, &program, &pass.with(&[]), &pass.solid())
            .map_err(failed)
    }

    pub(super) fn draw_loose_points(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let Some(points) = self.uploads.points.contents() else {
            return Ok(());
        };
        let program = self
            .programs
            .get(Shader::Guide, pass.features.with(Feature::Points, true))?;
        let uniforms = [(
            "point_size",
            UniformValue::Float(LOOSE_POINT_SIZE * pass.frame.style.scale),
        )];

        self.stats.draw_calls += 1;
        surface
            .draw(
                points,
                POINTS,
                &program,
                &pass.with(&uniforms),
                &pass.solid(),
            )
            .map_err(failed)
    }

    pub(super) fn draw_trails(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let Some(trails) = self.uploads.trails.contents() else {
            return Ok(());
        };
        let is_crowded = trail_opacity(&pass.frame.scene.graph) < 1.0;
        let is_feathered =
            pass.frame.is_modern() && !is_crowded && pass.frame.allows(Effect::WideLines);
        let features = pass
            .line_features()
            .with(Feature::Faded, true)
            .with(Feature::WideLines, is_feathered)
            .with(Feature::Feathered, is_feathered);
        let program = self.programs.get(Shader::Guide, features)?;
        let parameters = if pass.frame.is_modern() || is_crowded {
            pass.blended(pass::over())
        } else {
            pass.solid()
        };

        self.stats.draw_calls += 1;
        surface
            .draw(trails, LINES, &program, &pass.with(&[]), &parameters)
            .map_err(failed)
    }

    /// With the lines that show through everything, as markers do.
    pub(super) fn draw_markers(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        if let Some(lines) = self.uploads.overlaid_lines.contents() {
            let program = self.programs.get(Shader::Guide, pass.line_features())?;
            self.stats.draw_calls += 1;
            surface
                .draw(lines, LINES, &program, &pass.with(&[]), &pass.on_top())
                .map_err(failed)?;
        }

        if let Some(markers) = self.uploads.markers.contents() {
            let program = self
                .programs
                .get(Shader::Guide, pass.features.with(Feature::Points, true))?;
            let uniforms = [(
                "point_size",
                UniformValue::Float(MARKER_SIZE * pass.frame.style.scale),
            )];
            self.stats.draw_calls += 1;
            surface
                .draw(
                    markers,
                    POINTS,
                    &program,
                    &pass.with(&uniforms),
                    &pass.on_top(),
                )
                .map_err(failed)?;
        }
        Ok(())
    }

    pub(super) fn draw_labels(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let (Some(labels), Some(atlas)) = (self.uploads.labels.contents(), &self.uploads.atlas)
        else {
            return Ok(());
        };

        let program = self.programs.get(Shader::Label, Features::default())?;
        let sampler = SamplerBehavior {
            minify_filter: MinifySamplerFilter::Linear,
            ..SamplerBehavior::default()
        };
        let uniforms = [
            (
                "atlas",
                UniformValue::Texture2d(&atlas.texture, Some(sampler)),
            ),
            (
                "picture_size",
                UniformValue::Vec2(pass.frame.pixels().as_vec2().into()),
            ),
        ];
        let vertices = (QUAD_VERTICES, labels.per_instance().map_err(no_instancing)?);
        self.stats.draw_calls += 1;
        surface
            .draw(
                vertices,
                QUAD_INDICES,
                &program,
                &pass.with(&uniforms),
                &pass::flat(pass::over()),
            )
            .map_err(failed)
    }
}
