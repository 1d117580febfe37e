//! Guides, trails, markers and labels.

use glium::index::{NoIndices, PrimitiveType};
use glium::texture::buffer_texture::{BufferTexture, BufferTextureType};
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{MinifySamplerFilter, SamplerBehavior, UniformValue};
use glium::{Depth, DrawParameters, IndexBuffer, Surface, VertexBuffer, implement_vertex};

use super::effects::QUAD;
use super::pass::{self, Pass};
use super::programs::{Features, Shader};
use super::stream::StreamBuffer;
use super::{GlRenderer, Outcome, failed};
use crate::render::plan::{
    GuideVertex, Label, LabelAtlas, TrailVertex, trail_frames, trail_vertices,
};

implement_vertex!(GuideVertex, position, colour);
implement_vertex!(TrailVertex, point, trail);
implement_vertex!(Label, corner, extent, source);

type Texel = (f32, f32, f32, f32);

struct Trails {
    vertices: VertexBuffer<TrailVertex>,
    pairs: IndexBuffer<u32>,
    frames: BufferTexture<Texel>,
}

#[derive(Default)]
pub(super) struct Overlays {
    guides: StreamBuffer<GuideVertex>,
    labels: StreamBuffer<Label>,
    /// With the version of the lettering that it holds.
    atlas: Option<(u64, Texture2d)>,
    /// The inner `None` is a world with nothing to draw.
    trails: Option<Option<Trails>>,
    texels: Vec<Texel>,
}

impl Overlays {
    pub fn forget_trails(&mut self) {
        self.trails = None;
    }
}

impl GlRenderer {
    pub(super) fn draw_guides(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_unlit(
            surface,
            pass,
            &pass.list.guides.lines,
            PrimitiveType::LinesList,
            &pass.parameters(true),
        )
    }

    fn draw_unlit(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        vertices: &[GuideVertex],
        kind: PrimitiveType,
        parameters: &DrawParameters,
    ) -> Outcome {
        if vertices.is_empty() {
            return Ok(());
        }
        let program = self.programs.get(Shader::Guide, pass.features)?;
        let vertices = self
            .overlays
            .guides
            .fill(&self.context, [vertices], &mut self.stats)?;
        surface
            .draw(
                vertices,
                NoIndices(kind),
                &program,
                &pass.with(&[]),
                parameters,
            )
            .map_err(failed)
    }

    fn upload_trails(&self, pass: &Pass) -> Outcome<Option<Trails>> {
        let graph = &pass.frame.scene.graph;
        let (vertices, pairs) = trail_vertices(graph);
        if pairs.is_empty() {
            return Ok(None);
        }
        Ok(Some(Trails {
            vertices: VertexBuffer::new(&self.context, &vertices).map_err(failed)?,
            pairs: IndexBuffer::new(&self.context, PrimitiveType::LinesList, &pairs)
                .map_err(failed)?,
            frames: BufferTexture::empty_dynamic(
                &self.context,
                4 * graph.trails.len(),
                BufferTextureType::Float,
            )
            .map_err(failed)?,
        }))
    }

    pub(super) fn draw_trails(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        if !pass.frame.style.guides.paths {
            return Ok(());
        }
        if self.overlays.trails.is_none() {
            self.overlays.trails = Some(self.upload_trails(pass)?);
        }
        let Some(Some(trails)) = &self.overlays.trails else {
            return Ok(());
        };
        trail_frames(pass.frame, &mut self.overlays.texels);
        trails.frames.write(&self.overlays.texels);
        let program = self.programs.get(Shader::Trail, pass.features)?;
        let fading = pass.frame.is_modern();
        let parameters = DrawParameters {
            blend: if fading {
                pass::over()
            } else {
                Default::default()
            },
            ..pass.parameters(!fading)
        };
        let values = [(
            "frames",
            UniformValue::BufferTexture(trails.frames.as_buffer_texture_ref()),
        )];
        self.stats.draw_calls += 1;
        surface
            .draw(
                &trails.vertices,
                &trails.pairs,
                &program,
                &pass.with(&values),
                &parameters,
            )
            .map_err(failed)
    }

    pub(super) fn draw_markers_and_labels(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
    ) -> Outcome {
        let list = pass.list;
        let on_top = DrawParameters {
            depth: Depth::default(),
            point_size: Some(7.0 * pass.frame.style.scale),
            ..pass.parameters(false)
        };
        self.draw_unlit(
            surface,
            pass,
            &list.guides.overlaid,
            PrimitiveType::LinesList,
            &on_top,
        )?;
        self.draw_unlit(
            surface,
            pass,
            &list.guides.markers,
            PrimitiveType::Points,
            &on_top,
        )?;
        if list.labels.shown.is_empty() {
            return Ok(());
        }
        let atlas = match self
            .overlays
            .atlas
            .take()
            .filter(|atlas| atlas.0 == list.labels.lettering.version)
        {
            Some(atlas) => atlas,
            None => {
                let data = &list.labels.lettering.atlas[..];
                let width = LabelAtlas::WIDTH as u32;
                let raw = RawImage2d {
                    data: data.into(),
                    width,
                    height: data.len() as u32 / width,
                    format: ClientFormat::U8,
                };
                (
                    list.labels.lettering.version,
                    Texture2d::with_format(
                        &self.context,
                        raw,
                        UncompressedFloatFormat::U8,
                        MipmapsOption::NoMipmap,
                    )
                    .map_err(failed)?,
                )
            }
        };
        let atlas = &self.overlays.atlas.insert(atlas).1;
        let program = self.programs.get(Shader::Label, Features::default())?;
        let sampler = SamplerBehavior {
            minify_filter: MinifySamplerFilter::Linear,
            ..SamplerBehavior::default()
        };
        let values = [
            ("atlas", UniformValue::Texture2d(atlas, Some(sampler))),
            (
                "size",
                UniformValue::Vec2(pass.frame.pixels().as_vec2().into()),
            ),
        ];
        let labels =
            self.overlays
                .labels
                .fill(&self.context, [&list.labels.shown[..]], &mut self.stats)?;
        let labels = labels
            .per_instance()
            .map_err(|_| failed("instancing is not supported"))?;
        surface
            .draw(
                (QUAD.0, labels),
                QUAD.1,
                &program,
                &pass.with(&values),
                &DrawParameters {
                    blend: pass::over(),
                    ..on_top
                },
            )
            .map_err(failed)
    }
}
