//! The sky, atmospheres, coronas, stars and particles.

use glam::{DMat4, Vec3};
use glium::index::{NoIndices, PrimitiveType};
use glium::uniforms::{MinifySamplerFilter, UniformValue};
use glium::{Blend, DrawParameters, Surface};
use orrery_generator::{Disk, Recipe};
use orrery_geometry::formats::Wrap;

use super::call::{Call, culling};
use super::pass::{self, Pass, matrix};
use super::programs::{Feature, Features, Shader};
use super::resources::{GpuMesh, Texels};
use super::{GlRenderer, Outcome, failed};
use crate::render::Quality;
use crate::render::visibility::Visible;
use crate::scene::Lens;
use crate::scene::view::View;

// The sky is a unit sphere round the eye, so any planes on both sides of 1 will do.
const DOME_NEAR: f64 = 0.01;
const DOME_FAR: f64 = 2.0;

/// Up to this many texels to a pixel, the sky does without mipmaps, which are slow in software.
const MOST_TEXELS_PER_PIXEL: f64 = 1.5;
/// The seconds after which streamers repeat; `corona.glsl` has the same.
const CORONA_CYCLE: f64 = 60.0;
/// Air that is thinner on screen, in pixels, is left out.
const THINNEST_AIR: f32 = 0.3;
/// Keeps a flat model's atmosphere from dividing by zero.
const LEAST_HALF_SIZE: f32 = 1e-20;

impl GlRenderer {
    pub(super) fn draw_sky(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let frame = pass.frame;
        let Some((sky, (image, brightness))) = frame.settings().sky.zip(frame.sky()) else {
            return Ok(());
        };

        let lens = Lens {
            near: DOME_NEAR,
            far: DOME_FAR,
            orthographic: None,
            ..frame.view.lens
        };
        let to_clip =
            View { lens, ..frame.view }.to_clip(frame.aspect()) * DMat4::from_quat(sky.rotation());
        let texels_per_degree = f64::from(image.levels[0].height()) / 180.0;
        let is_shrunk = texels_per_degree > MOST_TEXELS_PER_PIXEL * frame.pixels().y / lens.fov;
        let filter = if is_shrunk {
            MinifySamplerFilter::LinearMipmapLinear
        } else {
            MinifySamplerFilter::Linear
        };

        let texture = self.resources.texture(image, Texels::Raw)?;
        let uniforms = [
            ("sky_clip", matrix(pass.canvas.crop * to_clip.as_mat4())),
            (
                "colour_map",
                texture.wrapped(filter, 1, [Wrap::Repeat, Wrap::Clamp]),
            ),
            ("brightness", UniformValue::Float(brightness)),
        ];
        let program = self.programs.get(Shader::Sky, Features::default())?;
        self.stats.draw_calls += 1;
        let parameters = if pass.defers_sky() {
            pass::flat(pass::under())
        } else {
            DrawParameters {
                depth: pass.depth.background_test(),
                ..pass::flat(Blend::default())
            }
        };
        let dome = self.sky_dome()?;
        surface
            .draw(
                &dome.vertices,
                &dome.indices,
                &program,
                &pass.with(&uniforms),
                &parameters,
            )
            .map_err(failed)
    }

    fn sky_dome(&mut self) -> Outcome<&GpuMesh> {
        let dome = match self.sky_dome.take() {
            Some(dome) => dome,
            None => {
                let sphere = Recipe::sphere(1.0, 64, 32)?
                    .build(&Disk, &mut Vec::new())?
                    .mesh;
                GpuMesh::new(&self.gl.context, &sphere.vertices, &sphere.corners)?
            }
        };
        Ok(self.sky_dome.insert(dome))
    }

    pub(super) fn draw_atmospheres(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        if !pass.frame.has_effects() {
            return Ok(());
        }
        let features = pass.features.with(
            Feature::HighQuality,
            pass.frame.style.quality != Quality::Low,
        );

        self.each_mesh_run(pass, |renderer, run, members| {
            let batch = pass.frame.batch(&members[0]);
            let is_thick_enough = |visible: &Visible| {
                visible.pixels * pass.frame.material(visible.item).atmosphere.w > THINNEST_AIR
            };
            if !batch.state.has_atmosphere || !members.iter().any(is_thick_enough) {
                return Ok(());
            }

            let half_size = (batch.shape.bounds.size() / 2.0).max(Vec3::splat(LEAST_HALF_SIZE));
            let parameters = DrawParameters {
                backface_culling: culling(&members[0]),
                ..pass.blended(pass::screen())
            };
            let mut call = Call::new(Shader::Atmosphere, features, parameters);
            call.uniforms = vec![
                (
                    "shape_centre",
                    UniformValue::Vec3(batch.shape.centre().into()),
                ),
                ("half_size", UniformValue::Vec3(half_size.into())),
            ];
            renderer.draw_run(surface, pass, run, &members[0], call)
        })
    }

    pub(super) fn draw_stars(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let Some(stars) = self.uploads.stars.contents() else {
            return Ok(());
        };
        // A depth written by the shader would override the far plane's.
        let features = particle_features(pass).without(Feature::LogDepth);
        let program = self.programs.get(Shader::Particle, features)?;
        let parameters = DrawParameters {
            depth: pass.depth.background_test(),
            ..pass.blended(particle_blend(pass))
        };
        self.stats.draw_calls += 1;
        pass.draw_quads(surface, &stars, &program, &[], &parameters)
    }

    pub(super) fn draw_particles(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let features = particle_features(pass);
        let state = pass.blended(particle_blend(pass));
        if let Some(particles) = self.uploads.particles.contents() {
            self.stats.draw_calls += 1;
            let program = self.programs.get(Shader::Particle, features)?;
            pass.draw_quads(surface, &particles, &program, &[], &state)?;
        }
        if let Some(streaks) = self.uploads.streaks.contents() {
            self.stats.draw_calls += 1;
            let features = features.with(Feature::Streaks, true);
            let program = self.programs.get(Shader::Particle, features)?;
            let triangles = NoIndices(PrimitiveType::TrianglesList);
            let drawn = surface.draw(streaks, triangles, &program, &pass.with(&[]), &state);
            drawn.map_err(failed)?;
        }
        Ok(())
    }

    pub(super) fn draw_coronas(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_corona_sprites(surface, pass, pass.features, &pass.blended(pass::screen()))
    }

    /// Glare arises in the eye, so it is drawn over everything.
    pub(super) fn draw_glare(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let over_everything = DrawParameters {
            blend: pass::screen(),
            ..pass.on_top()
        };
        let features = pass.features.with(Feature::Glare, true);
        self.draw_corona_sprites(surface, pass, features, &over_everything)
    }

    fn draw_corona_sprites(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        features: Features,
        parameters: &DrawParameters,
    ) -> Outcome {
        let Some(sprites) = self.uploads.coronas.contents() else {
            return Ok(());
        };
        let seconds = pass.frame.pose.time().rem_euclid(CORONA_CYCLE);
        let uniforms = [("seconds", UniformValue::Float(seconds as f32))];
        let program = self.programs.get(Shader::Corona, features)?;
        self.stats.draw_calls += 1;
        pass.draw_quads(surface, &sprites, &program, &uniforms, parameters)
    }
}

fn particle_features(pass: &Pass) -> Features {
    pass.features
        .with(Feature::DeepColour, pass.canvas.has_deep_colour)
}

/// In eight bits, screening would round a faint particle's light away.
fn particle_blend(pass: &Pass) -> Blend {
    if pass.canvas.has_deep_colour {
        pass::screen()
    } else {
        pass::additive()
    }
}
