//! Shadow maps, the sky, atmospheres and particles.

use std::rc::Rc;

use glium::framebuffer::SimpleFrameBuffer;
use glium::index::{NoIndices, PrimitiveType};
use glium::texture::{MipmapsOption, Texture2dArray, UncompressedFloatFormat};
use glium::uniforms::{MinifySamplerFilter, UniformValue};
use glium::vertex::EmptyVertexAttributes;
use glium::{Blend, BlendingFunction, DrawParameters, Surface, implement_vertex};
use orrery_generator::{Disk, Recipe};

use super::meshes::{Call, culling};
use super::pass::{self, Pass, matrix};
use super::programs::{Feature, Features, Shader};
use super::resources::GpuMesh;
use super::stream::StreamBuffer;
use super::{GlRenderer, Outcome, failed};
use crate::render::plan::{Particle, Quality, Visible};
use crate::scene::view::View;
use crate::scene::{Lens, Map};

implement_vertex!(Particle, centre, glow);

/// Four vertices with no buffer; see `quad_corner` in the shaders.
pub(super) const QUAD: (EmptyVertexAttributes, NoIndices) = (
    EmptyVertexAttributes { len: 4 },
    NoIndices(PrimitiveType::TriangleStrip),
);

#[derive(Default)]
pub(super) struct Effects {
    shadow_maps: Option<Rc<Texture2dArray>>,
    dome: Option<GpuMesh>,
    particles: StreamBuffer<Particle>,
}

impl Effects {
    pub fn shadow_maps(&self) -> Option<Rc<Texture2dArray>> {
        self.shadow_maps.clone()
    }
}

impl GlRenderer {
    pub(super) fn draw_shadow_maps(&mut self, pass: &Pass) -> Outcome {
        let shadows = &pass.list.shadows;
        let side = pass.list.shadows.resolution;
        let count = pass.list.shadows.maps.len() as u32;
        if count == 0 {
            return Ok(());
        }
        let maps = match self
            .effects
            .shadow_maps
            .take()
            .filter(|maps| maps.width() == side && maps.array_size() >= count)
        {
            Some(maps) => maps,
            None => {
                let format = UncompressedFloatFormat::U16U16U16U16;
                Rc::new(
                    Texture2dArray::empty_with_format(
                        &self.context,
                        format,
                        MipmapsOption::NoMipmap,
                        side,
                        side,
                        count,
                    )
                    .map_err(failed)?,
                )
            }
        };
        let least = Blend {
            color: BlendingFunction::Min,
            alpha: BlendingFunction::Min,
            ..Blend::default()
        };
        for (layer, map) in shadows.maps.iter().enumerate() {
            let image = maps
                .main_level()
                .layer(layer as u32)
                .ok_or_else(|| failed("a shadow map is missing"))?;
            let mut surface = SimpleFrameBuffer::new(&self.context, image).map_err(failed)?;
            surface.clear_color_srgb(1.0, 1.0, 1.0, 1.0);
            for run in shadows.casters[map.casters.clone()].chunk_by(Visible::matches) {
                let translucent = pass.frame.scene.batches[run[0].batch as usize].translucent;
                let call = Call {
                    shader: Shader::Caster,
                    features: Features::default().with(Feature::Translucent, translucent),
                    maps: if translucent { &[Map::Colour] } else { &[] },
                    values: &[("map", matrix(map.layout))],
                    parameters: DrawParameters {
                        blend: least,
                        dithering: false,
                        ..Default::default()
                    },
                };
                self.draw_run(&mut surface, pass, run, call)?;
            }
        }
        self.effects.shadow_maps = Some(maps);
        Ok(())
    }

    pub(super) fn draw_sky(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let frame = pass.frame;
        let settings = &pass.frame.scene.graph.settings;
        let Some(sky) = settings
            .sky
            .filter(|_| frame.is_modern() && !frame.style.transparent)
        else {
            return Ok(());
        };
        let Some(image) = sky
            .texture
            .and_then(|texture| frame.scene.assets.textures[texture.index()].as_ref())
        else {
            return Ok(());
        };
        let dome = match self.effects.dome.take() {
            Some(dome) => dome,
            None => {
                let ball = "sphere 1 64 32"
                    .parse::<Recipe>()?
                    .build(&Disk, &mut Vec::new())?
                    .mesh;
                GpuMesh::new(&self.context, &ball.vertices, &ball.corners)?
            }
        };
        let lens = Lens {
            near: 0.01,
            far: 2.0,
            orthographic: None,
            ..frame.view.lens
        };
        let clip = pass.crop
            * (View { lens, ..frame.view }.to_clip(frame.aspect())
                * glam::DMat4::from_quat(sky.rotation))
            .as_mat4();
        // The sky is shown as its picture is, not lit, so it is scaled in screen colour.
        let texture = self.resources.texture(image, false)?;
        let brightness = (sky.intensity * settings.exposure).powf(1.0 / 2.2);
        let shrunk =
            f64::from(image.levels[0].height()) / 180.0 > 1.5 * frame.pixels().y / lens.fov;
        let filter = if shrunk {
            MinifySamplerFilter::LinearMipmapLinear
        } else {
            MinifySamplerFilter::Linear
        };
        let values = [
            ("sky_clip", matrix(clip)),
            ("colour_map", texture.sampled(filter, 1)),
            ("brightness", UniformValue::Float(brightness)),
        ];
        let dome = self.effects.dome.insert(dome);
        let program = self.programs.get(Shader::Sky, Features::default())?;
        self.stats.draw_calls += 1;
        surface
            .draw(
                &dome.corners,
                &dome.indices,
                &program,
                &pass.with(&values),
                &DrawParameters {
                    dithering: false,
                    ..Default::default()
                },
            )
            .map_err(failed)
    }

    pub(super) fn draw_atmospheres(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let scene = pass.frame.scene;
        let style = pass.frame.style;
        if !pass.frame.has_effects() {
            return Ok(());
        }
        for run in pass.list.meshes.chunk_by(Visible::matches) {
            let batch = &scene.batches[run[0].batch as usize];
            let Some(air) = batch
                .atmosphere
                .filter(|air| run.iter().any(|visible| visible.pixels * air.height > 0.3))
            else {
                continue;
            };
            let call = Call {
                shader: Shader::Atmosphere,
                features: pass
                    .features
                    .with(Feature::Soft, style.quality != Quality::Low),
                maps: &[],
                values: &[
                    ("middle", UniformValue::Vec3(batch.shape.centre().into())),
                    (
                        "half_size",
                        UniformValue::Vec3(
                            (batch.shape.bounds.size() / 2.0)
                                .max(glam::Vec3::splat(1e-20))
                                .into(),
                        ),
                    ),
                    (
                        "air",
                        UniformValue::Vec4(
                            scene
                                .graph
                                .settings
                                .shading
                                .working_colour(air.colour)
                                .extend(air.height)
                                .into(),
                        ),
                    ),
                ],
                parameters: DrawParameters {
                    blend: pass::screen(),
                    backface_culling: culling(&run[0]),
                    ..pass.parameters(false)
                },
            };
            self.draw_run(surface, pass, run, call)?;
        }
        Ok(())
    }

    pub(super) fn draw_particles(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        particles: &[Particle],
    ) -> Outcome {
        if particles.is_empty() || pass.frame.style.draft {
            return Ok(());
        }
        let program = self.programs.get(
            Shader::Particle,
            pass.features.with(Feature::Soft, self.has_deep_colour),
        )?;
        let particles = self
            .effects
            .particles
            .fill(&self.context, [particles], &mut self.stats)?;
        let particles = particles
            .per_instance()
            .map_err(|_| failed("instancing is not supported"))?;
        let values = [(
            "pixel_size",
            UniformValue::Float(pass.frame.view.pixel_size(1.0, pass.frame.pixels().y) as f32),
        )];
        let parameters = DrawParameters {
            blend: if self.has_deep_colour {
                pass::screen()
            } else {
                pass::sum()
            },
            ..pass.parameters(false)
        };
        surface
            .draw(
                (QUAD.0, particles),
                QUAD.1,
                &program,
                &pass.with(&values),
                &parameters,
            )
            .map_err(failed)
    }
}
