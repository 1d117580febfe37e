//! Guides, trails, markers, labels and captions.

use glium::index::{NoIndices, PrimitiveType};
use glium::uniforms::UniformValue;
use glium::vertex::Vertex;
use glium::{DrawParameters, Surface};

use super::atlas::AtlasTexture;
use super::lines::{LineEnd, Lines};
use super::pass::{self, Pass};
use super::programs::{Feature, Features, Shader};
use super::stream::StreamBuffer;
use super::uploads::Uploads;
use super::{GlRenderer, Outcome, failed};
use crate::render::effects::{GuideVertex, has_crowded_trails, has_feathered_trails};

/// In points.
const MARKER_SIZE: f32 = 7.0;
const LOOSE_POINT_SIZE: f32 = 2.0;
const LINES: NoIndices = NoIndices(PrimitiveType::LinesList);
const POINTS: NoIndices = NoIndices(PrimitiveType::Points);

impl GlRenderer {
    pub(super) fn draw_guides(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_lines(
            surface,
            pass,
            |uploads| &uploads.lines,
            pass.features,
            &pass.opaque(),
        )
    }

    pub(super) fn draw_loose_points(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_points(
            surface,
            pass,
            |uploads| &uploads.points,
            LOOSE_POINT_SIZE,
            &pass.opaque(),
        )
    }

    pub(super) fn draw_trails(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let frame = pass.frame;
        let features = pass
            .features
            .with(Feature::Feathered, has_feathered_trails(frame));
        let parameters = if frame.is_modern() || has_crowded_trails(frame) {
            pass.blended(pass::over())
        } else {
            pass.opaque()
        };
        self.draw_lines(
            surface,
            pass,
            |uploads| &uploads.trails,
            features,
            &parameters,
        )
    }

    /// With the lines that show through everything, as markers do.
    pub(super) fn draw_markers(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let on_top = pass.on_top();
        self.draw_lines(
            surface,
            pass,
            |uploads| &uploads.overlaid_lines,
            pass.features,
            &on_top,
        )?;
        self.draw_points(
            surface,
            pass,
            |uploads| &uploads.markers,
            MARKER_SIZE,
            &on_top,
        )
    }

    fn draw_lines<T: LineEnd>(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        select: fn(&Uploads) -> &Lines<T>,
        features: Features,
        parameters: &DrawParameters,
    ) -> Outcome {
        let lines = select(&self.uploads);
        if let Some(ends) = lines.thin.contents() {
            let features = features.with(Feature::Faded, T::IS_FADED);
            let program = self.programs.get(Shader::Guide, features)?;
            self.stats.draw_calls += 1;
            let drawn = surface.draw(ends, LINES, &program, &pass.with(&[]), parameters);
            drawn.map_err(failed)?;
        }
        if let Some(segments) = lines.wide.contents() {
            let features = features.with(Feature::WideLines, true);
            let program = self.programs.get(Shader::Guide, features)?;
            self.stats.draw_calls += 1;
            pass.draw_quads(surface, &segments, &program, &[], parameters)?;
        }
        Ok(())
    }

    fn draw_points(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        select: fn(&Uploads) -> &StreamBuffer<GuideVertex>,
        size: f32,
        parameters: &DrawParameters,
    ) -> Outcome {
        let Some(points) = select(&self.uploads).contents() else {
            return Ok(());
        };
        let features = pass.features.with(Feature::Points, true);
        let program = self.programs.get(Shader::Guide, features)?;
        let uniforms = [(
            "point_size",
            UniformValue::Float(size * pass.frame.style.scale),
        )];
        self.stats.draw_calls += 1;
        surface
            .draw(points, POINTS, &program, &pass.with(&uniforms), parameters)
            .map_err(failed)
    }

    pub(super) fn draw_labels(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_text(surface, pass, Shader::Label, |uploads| {
            (&uploads.labels, &uploads.label_atlas)
        })
    }

    pub(super) fn draw_captions(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_text(surface, pass, Shader::Caption, |uploads| {
            (&uploads.glyphs, &uploads.glyph_atlas)
        })
    }

    /// Draws quads from an atlas over the image.
    fn draw_text<T: Vertex>(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        shader: Shader,
        select: fn(&Uploads) -> (&StreamBuffer<T>, &AtlasTexture),
    ) -> Outcome {
        let (quads, atlas) = select(&self.uploads);
        let (Some(quads), Some(atlas)) = (quads.contents(), atlas.sampler()) else {
            return Ok(());
        };

        let program = self.programs.get(shader, Features::default())?;
        let image_size = UniformValue::Vec2(pass.frame.pixels().as_vec2().into());
        let uniforms = [("atlas", atlas), ("image_size", image_size)];
        self.stats.draw_calls += 1;
        let state = pass::flat(pass::over());
        pass.draw_quads(surface, &quads, &program, &uniforms, &state)
    }
}
