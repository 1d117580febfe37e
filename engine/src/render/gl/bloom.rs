//! Bloom: the glow round bright emitters.
//!
//! Emitters are drawn again at a low resolution, and blurred by downsampling and upsampling through a
//! chain of textures. The chain has a fixed height, so bloom looks the same at every image size and
//! across tiles.

use glium::framebuffer::{DepthRenderBuffer, SimpleFrameBuffer};
use glium::texture::{DepthFormat, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{MinifySamplerFilter, SamplerBehavior, SamplerWrapFunction, UniformValue};
use glium::{Blend, DrawParameters, Surface};

use super::call::{Call, culling};
use super::pass::{self, Pass, QUAD_INDICES, QUAD_VERTICES};
use super::programs::{Feature, Features, Shader};
use super::resources::{Bloom, render_texture};
use super::{GlRenderer, Outcome, failed};
use crate::render::visibility::Visible;
use crate::render::{Frame, Quality, Technique};
use crate::scene::Map;

// The smallest texture of the chain, in texels.
const COARSEST_HEIGHT: u32 = 6;
const WIDEST_COARSEST: u32 = 32;
/// How often the chain halves, at each quality.
const HALVINGS: [u32; 3] = [5, 6, 6];
/// The glow is taken from this many halvings above the coarsest; finer levels would only outline it.
const SHOWN_ABOVE_COARSEST: usize = 4;
/// How much of each level's glow is passed to the next finer one.
const SPREAD: f32 = 0.85;
const STRENGTH: f32 = 0.16;
/// A model hardly occludes an emitter if its radius is below this fraction of the image's height.
const SMALLEST_OCCLUDER: f32 = 0.01;

/// A full-screen pass; see `screen.glsl`.
#[derive(Clone, Copy)]
pub(super) enum Filter {
    /// With this much dither.
    Copy(f32),
    /// Times this weight.
    Blur(f32),
    /// Blurs, multiplies by this weight, and turns light into screen colour.
    ToneMap(f32),
}

impl Bloom {
    fn new(renderer: &GlRenderer, (width, height): (u32, u32), quality: Quality) -> Outcome<Self> {
        use UncompressedFloatFormat::{F16F16F16F16, U8U8U8U8};
        let context = &renderer.gl.context;
        let texture = |format, level: u32| {
            render_texture(&renderer.gl, format, [width >> level, height >> level])
        };
        // Software samples eight bits far faster.
        let shown_format = if quality == Quality::Low {
            U8U8U8U8
        } else {
            F16F16F16F16
        };

        Ok(Self {
            chain: (0..=quality.pick(HALVINGS))
                .map(|level| texture(F16F16F16F16, level))
                .collect::<Outcome<_>>()?,
            depth: DepthRenderBuffer::new(context, DepthFormat::F32, width, height)
                .map_err(failed)?,
            shown: texture(shown_format, 0)?,
            is_in_use: false,
        })
    }
}

fn chain_size(frame: &Frame) -> (u32, u32) {
    let coarsest_width = (f64::from(COARSEST_HEIGHT) * frame.aspect()).round() as u32;
    let halvings = frame.style.quality.pick(HALVINGS);
    (
        coarsest_width.clamp(1, WIDEST_COARSEST) << halvings,
        COARSEST_HEIGHT << halvings,
    )
}

/// City lights are bright, but should have no halo; a sun with a corona has its own.
fn glows(frame: &Frame, visible: &Visible) -> bool {
    let batch = frame.batch(visible);
    batch.may_glow
        && frame.material(visible.item).glows()
        && batch.map(Map::Night).is_none()
        && !batch.state.has_corona
}

impl GlRenderer {
    pub(super) fn gather_glow(&mut self, pass: &Pass) -> Outcome {
        let frame = pass.frame;
        let settings = frame.settings();
        let is_wanted =
            frame.has_effects() && settings.bloom > 0.0 && frame.allows(Technique::Bloom);
        if !is_wanted || !pass.list.meshes.iter().any(|visible| glows(frame, visible)) {
            if let Some(bloom) = &mut self.bloom {
                bloom.is_in_use = false;
            }
            return Ok(());
        }

        let size = chain_size(frame);
        let bloom = match self.bloom.take() {
            Some(bloom) if bloom.shown.dimensions() == size => bloom,
            _ => Bloom::new(self, size, frame.style.quality)?,
        };
        self.draw_emitters(&bloom, pass)?;

        for [finer, coarser] in bloom.chain.array_windows() {
            self.filter(
                &mut coarser.as_surface(),
                pass,
                finer,
                Filter::Blur(1.0),
                Blend::default(),
            )?;
        }
        let finest_shown = bloom.chain.len() - 1 - SHOWN_ABOVE_COARSEST;
        for [finer, coarser] in bloom.chain[finest_shown..].array_windows().rev() {
            self.filter(
                &mut finer.as_surface(),
                pass,
                coarser,
                Filter::Blur(SPREAD),
                pass::additive(),
            )?;
        }
        let tone_map = Filter::ToneMap(STRENGTH * settings.bloom * settings.exposure);
        self.filter(
            &mut bloom.shown.as_surface(),
            pass,
            &bloom.chain[finest_shown],
            tone_map,
            Blend::default(),
        )?;

        self.bloom = Some(Bloom {
            is_in_use: true,
            ..bloom
        });
        Ok(())
    }

    /// Draws the emitters, and in black the models that may occlude them.
    fn draw_emitters(&mut self, bloom: &Bloom, pass: &Pass) -> Outcome {
        let frame = pass.frame;
        let mut surface =
            SimpleFrameBuffer::with_depth_buffer(&self.gl.context, &bloom.chain[0], &bloom.depth)
                .map_err(failed)?;
        surface.clear_color_srgb_and_depth((0.0, 0.0, 0.0, 0.0), pass.depth.farthest());

        self.each_mesh_run(pass, |renderer, run, members| {
            let batch = frame.batch(&members[0]);
            let emits = members.iter().any(|visible| glows(frame, visible));
            let is_large =
                |visible: &Visible| visible.pixels > SMALLEST_OCCLUDER * frame.size[1] as f32;
            let hides = !batch.state.is_translucent && members.iter().any(is_large);
            if !emits && !hides {
                return Ok(());
            }

            let parameters = DrawParameters {
                backface_culling: culling(&members[0]),
                ..pass.opaque()
            };
            let mut call = Call::new(
                Shader::Modern,
                pass.features.with(Feature::EmissionOnly, true),
                parameters,
            );
            call.maps = if emits {
                &[Map::Colour, Map::Emissive]
            } else {
                &[Map::Night]
            };
            call.uniforms
                .push(("depth_offset", UniformValue::Float(0.0)));
            renderer.draw_run(&mut surface, pass, run, &members[0], call)
        })
    }

    pub(super) fn add_glow(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let Some(bloom) = self.bloom.take_if(|bloom| bloom.is_in_use) else {
            return Ok(());
        };
        let outcome = self.filter(
            surface,
            pass,
            &bloom.shown,
            Filter::Copy(1.0),
            pass::screen(),
        );
        self.bloom = Some(bloom);
        outcome
    }

    /// Covers the pass's part of `surface` with `source`.
    pub(super) fn filter(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        source: &Texture2d,
        filter: Filter,
        blend: Blend,
    ) -> Outcome {
        let (Filter::Copy(weight) | Filter::Blur(weight) | Filter::ToneMap(weight)) = filter;
        let features = Features::default()
            .with(Feature::Blur, !matches!(filter, Filter::Copy(_)))
            .with(Feature::ToneMap, matches!(filter, Filter::ToneMap(_)));
        let program = self.programs.get(Shader::Screen, features)?;

        let clamp = SamplerWrapFunction::Clamp;
        let sampler = SamplerBehavior {
            wrap_function: (clamp, clamp, clamp),
            minify_filter: MinifySamplerFilter::Linear,
            ..SamplerBehavior::default()
        };
        let uniforms = [
            ("source", UniformValue::Texture2d(source, Some(sampler))),
            ("weight", UniformValue::Float(weight)),
        ];
        self.stats.draw_calls += 1;
        surface
            .draw(
                QUAD_VERTICES,
                QUAD_INDICES,
                &program,
                &pass.with(&uniforms),
                &pass::flat(blend),
            )
            .map_err(failed)
    }
}
