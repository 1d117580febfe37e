//! The glow round bright emitters.
//!
//! Emitters are drawn again, small, and blurred down and up a chain of textures. That chain has a fixed
//! height, so the glow looks the same at every size of picture and across the seams of tiles.

use glam::Mat4;
use glium::framebuffer::{DepthRenderBuffer, SimpleFrameBuffer};
use glium::texture::{DepthFormat, MipmapsOption, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{MinifySamplerFilter, SamplerBehavior, SamplerWrapFunction, UniformValue};
use glium::{Blend, DrawParameters, Surface};

use super::effects::QUAD;
use super::meshes::{Call, culling};
use super::pass::{self, Pass};
use super::programs::{Feature, Features, Shader};
use super::{GlRenderer, Outcome, failed};
use crate::render::plan::Visible;
use crate::scene::Map;

/// The smallest texture of the chain is this many texels high.
const COARSEST: u32 = 6;
/// How much of each level's glow is passed to the next finer one.
const SPREAD: f32 = 0.85;
const STRENGTH: f32 = 0.16;

pub(super) struct Bloom {
    chain: Vec<Texture2d>,
    depth: DepthRenderBuffer,
    /// The glow in screen colour.
    shown: Texture2d,
    in_use: bool,
}

impl Bloom {
    fn new(renderer: &GlRenderer, (width, height): (u32, u32)) -> Outcome<Self> {
        let texture = |format, level: u32| {
            Texture2d::empty_with_format(
                &renderer.context,
                format,
                MipmapsOption::NoMipmap,
                width >> level,
                height >> level,
            )
            .map_err(failed)
        };
        Ok(Self {
            chain: (0..=(height / COARSEST).ilog2())
                .map(|level| texture(UncompressedFloatFormat::F16F16F16F16, level))
                .collect::<Outcome<_>>()?,
            depth: DepthRenderBuffer::new(&renderer.context, DepthFormat::I24, width, height)
                .map_err(failed)?,
            shown: texture(
                if height > 200 {
                    UncompressedFloatFormat::F16F16F16F16
                } else {
                    UncompressedFloatFormat::U8U8U8U8
                },
                0,
            )?,
            in_use: false,
        })
    }
}

impl GlRenderer {
    pub(super) fn gather_glow(&mut self, pass: &Pass) -> Outcome {
        let frame = pass.frame;
        let meshes = &pass.list.meshes;
        let glows = |visible: &Visible| {
            frame.scene.materials[visible.item as usize]
                .emissive
                .max_element()
                > 1.0
                && frame.scene.batches[visible.batch as usize].maps[Map::Night as usize].is_none()
        };
        let wanted = frame.has_effects() && frame.scene.graph.settings.bloom > 0.0;
        if !(wanted && meshes.iter().any(glows)) {
            for bloom in self.bloom.iter_mut() {
                bloom.in_use = false;
            }
            return Ok(());
        }
        let scale = frame.style.quality.pick([32, 64, 64]);
        let size = (
            ((f64::from(COARSEST) * frame.aspect()).round() as u32).clamp(1, 32) * scale,
            COARSEST * scale,
        );
        let bloom = self
            .bloom
            .take()
            .filter(|bloom| bloom.shown.dimensions() == size)
            .map_or_else(|| Bloom::new(self, size), Ok)?;
        let context = self.context.clone();
        let mut surface =
            SimpleFrameBuffer::with_depth_buffer(&context, &bloom.chain[0], &bloom.depth)
                .map_err(failed)?;
        surface.clear_color_srgb_and_depth((0.0, 0.0, 0.0, 0.0), 1.0);
        for (index, run) in meshes.chunk_by(Visible::matches).scan(0, |end, run| {
            Some((std::mem::replace(end, *end + run.len()), run))
        }) {
            // Other models only need to hide the emitters, and small or translucent ones hardly do.
            let emits = run.iter().any(glows);
            if emits
                || index < pass.list.opaque
                    && run
                        .iter()
                        .any(|visible| visible.pixels > frame.size[1] as f32 / 100.0)
            {
                let parameters = DrawParameters {
                    backface_culling: culling(&run[0]),
                    ..pass.parameters(true)
                };
                let night =
                    frame.scene.batches[run[0].batch as usize].maps[Map::Night as usize].is_some();
                let maps: &[Map] = if emits {
                    &[Map::Colour, Map::Emissive]
                } else if night {
                    &[Map::Night]
                } else {
                    &[]
                };
                self.draw_run(
                    &mut surface,
                    pass,
                    run,
                    Call {
                        shader: Shader::Modern,
                        features: pass.features.with(Feature::Glow, true),
                        maps,
                        values: &[],
                        parameters,
                    },
                )?;
            }
        }
        for pair in bloom.chain.windows(2) {
            self.filter(
                &mut pair[1].as_surface(),
                pass,
                &pair[0],
                Some(0),
                1.0,
                Blend::default(),
            )?;
        }
        // The finest level is the emitter itself, which is drawn already.
        for pair in bloom.chain[1..].windows(2).rev() {
            self.filter(
                &mut pair[0].as_surface(),
                pass,
                &pair[1],
                Some(0),
                SPREAD,
                pass::sum(),
            )?;
        }
        let settings = &frame.scene.graph.settings;
        let from = if scale > 32 { 2 } else { 1 };
        self.filter(
            &mut bloom.shown.as_surface(),
            pass,
            &bloom.chain[from],
            Some(1),
            STRENGTH * settings.bloom * settings.exposure,
            Blend::default(),
        )?;
        self.bloom = Some(Bloom {
            in_use: true,
            ..bloom
        });
        Ok(())
    }

    pub(super) fn add_glow(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let Some(bloom) = self.bloom.take_if(|bloom| bloom.in_use) else {
            return Ok(());
        };
        let outcome = self.filter(surface, pass, &bloom.shown, None, 1.0, pass::screen());
        self.bloom = Some(bloom);
        outcome
    }

    /// Covers `surface` with `picture`, through a `stage` of `screen.glsl` or else as it is.
    pub(super) fn filter(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        picture: &Texture2d,
        stage: Option<i32>,
        weight: f32,
        blend: Blend,
    ) -> Outcome {
        debug_assert!(stage.is_none() || pass.crop == Mat4::IDENTITY);
        let clamp = SamplerWrapFunction::Clamp;
        let sampler = SamplerBehavior {
            wrap_function: (clamp, clamp, clamp),
            minify_filter: MinifySamplerFilter::Linear,
            ..SamplerBehavior::default()
        };
        let values = [
            ("picture", UniformValue::Texture2d(picture, Some(sampler))),
            ("weight", UniformValue::Float(weight)),
            ("stage", UniformValue::SignedInt(stage.unwrap_or(0))),
        ];
        let program = self.programs.get(
            Shader::Screen,
            Features::default().with(Feature::Final, stage.is_none()),
        )?;
        self.stats.draw_calls += 1;
        surface
            .draw(
                QUAD.0,
                QUAD.1,
                &program,
                &pass.with(&values),
                &DrawParameters {
                    blend,
                    dithering: false,
                    ..Default::default()
                },
            )
            .map_err(failed)
    }
}
