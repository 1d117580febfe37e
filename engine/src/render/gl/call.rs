//! One instanced draw call: its shader, textures and vertex buffers.

use std::rc::Rc;

use glium::index::{NoIndices, PrimitiveType};
use glium::uniforms::MinifySamplerFilter;
use glium::{BackfaceCullingMode, DrawParameters, Surface};
use orrery_geometry::formats::Wrap;

use super::instances::Run;
use super::pass::{Pass, Uniform};
use super::programs::{Feature, Features, Shader};
use super::resources::{GpuTexture, Texels};
use super::stream::no_instancing;
use super::{GlRenderer, Outcome, deformation, failed};
use crate::render::prepare::Batch;
use crate::render::visibility::Visible;
use crate::render::{Mode, Quality, Technique};
use crate::scene::Map;

/// How to draw one run of instances.
pub(super) struct Call<'a> {
    pub shader: Shader,
    pub features: Features,
    /// Which of the batch's maps to bind, where it has them.
    pub maps: &'a [Map],
    pub uniforms: Vec<Uniform<'a>>,
    pub parameters: DrawParameters<'a>,
}

impl<'a> Call<'a> {
    pub fn new(shader: Shader, features: Features, parameters: DrawParameters<'a>) -> Self {
        Self {
            shader,
            features,
            maps: &[],
            uniforms: Vec::new(),
            parameters,
        }
    }
}

/// Culls the faces that are the back of the model as written, however it is mirrored.
pub(super) fn culling(visible: &Visible) -> BackfaceCullingMode {
    if visible.mirrored {
        BackfaceCullingMode::CullCounterClockwise
    } else {
        BackfaceCullingMode::CullClockwise
    }
}

/// The sampler that a map is bound to, and the feature that makes a shader read it.
pub(super) fn binding(map: Map) -> (&'static str, Feature) {
    match map {
        Map::Colour => ("colour_map", Feature::ColourMap),
        Map::Normal => ("normal_map", Feature::NormalMap),
        Map::Specular => ("specular_map", Feature::SpecularMap),
        Map::Emissive => ("emissive_map", Feature::EmissiveMap),
        Map::Night => ("night_map", Feature::NightMap),
        Map::Finish => ("metallic_roughness_map", Feature::MetallicRoughnessMap),
        Map::Occlusion => ("occlusion_map", Feature::OcclusionMap),
    }
}

impl GlRenderer {
    /// Calls `visit` on each run of the frame's meshes, with its members.
    pub(super) fn each_mesh_run(
        &mut self,
        pass: &Pass,
        mut visit: impl FnMut(&mut Self, &Run, &[Visible]) -> Outcome,
    ) -> Outcome {
        for index in 0..self.uploads.instances.mesh_runs.len() {
            let run = self.uploads.instances.mesh_runs[index].clone();
            visit(self, &run, &pass.list.meshes[run.members.clone()])?;
        }
        Ok(())
    }

    /// Draws `run`, whose members all match `first`.
    pub(super) fn draw_run(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        run: &Run,
        first: &Visible,
        call: Call,
    ) -> Outcome {
        let batch = pass.frame.batch(first);
        let textures = self.textures(pass, batch, call.maps)?;
        let sky = match pass.frame.scene.sky_texture() {
            Some(image)
                if call.features.has(Feature::MetallicRoughness)
                    && pass.frame.allows(Technique::Sky) =>
            {
                Some(self.resources.texture(image, Texels::Raw)?)
            }
            _ => None,
        };
        let Call {
            shader,
            mut features,
            mut uniforms,
            parameters,
            ..
        } = call;
        let (filter, anisotropy) = self.texture_filter(pass);
        for (map, texture) in &textures {
            let (sampler, feature) = binding(*map);
            features = features.with(feature, true);
            uniforms.push((
                sampler,
                texture.sampled(batch.sampler(*map), filter, anisotropy),
            ));
        }

        let shows_extras =
            !batch.shape.extras.is_empty() && matches!(shader, Shader::Classic | Shader::Modern);
        features = features.with(Feature::Extras, shows_extras);
        features = features.with(Feature::EncodedMaps, self.decodes_in_shader(pass));
        features = features.with(Feature::AlphaTest, batch.state.is_alpha_tested);
        features = features.with(Feature::Blended, batch.state.is_blended);
        if let Some(sky) = &sky {
            features = features.with(Feature::SkyMap, true);
            uniforms.push((
                "sky_map",
                sky.wrapped(
                    MinifySamplerFilter::LinearMipmapLinear,
                    1,
                    [Wrap::Repeat, Wrap::Clamp],
                ),
            ));
        }

        // An atmosphere is an ellipsoid around the shape, however that is deformed.
        let is_deformed = shader != Shader::Atmosphere && pass.frame.allows(Technique::Deformation);
        let vertex_deformations;
        if let Some(deformable) = batch.shape.deformable.as_deref().filter(|_| is_deformed) {
            vertex_deformations = self.resources.deformations(&batch.shape, deformable)?;
            features = features.with_deformation(deformable);
            let poses = &self.uploads.instances.poses;
            uniforms.extend(deformation::uniforms(
                deformable,
                &vertex_deformations,
                poses,
                run.first_pose,
            ));
        }

        let program = self.programs.get(shader, features)?;
        let instances = self.uploads.instances.of(run)?;
        let instances = instances.per_instance().map_err(no_instancing)?;
        self.stats.draw_calls += 1;
        self.stats.triangles += run.members.len() * pass.frame.triangle_count(first);

        if features.has(Feature::WideLines) {
            let edges = self.resources.edges(&batch.shape, pass.frame.style.tint)?;
            let uniforms = [&uniforms[..], &edges.uniforms()].concat();
            let vertices = (edges.quad_vertices(), instances);
            let triangles = NoIndices(PrimitiveType::TrianglesList);
            let drawn = surface.draw(
                vertices,
                triangles,
                &program,
                &pass.with(&uniforms),
                &parameters,
            );
            return drawn.map_err(failed);
        }

        let mesh = self.resources.mesh(&batch.shape, first.level)?;
        let uniforms = pass.with(&uniforms);
        let drawn = if shader == Shader::Tint {
            let scalars = mesh.scalars(&self.gl.context, &batch.shape, pass.frame.style.tint)?;
            let vertices = (&mesh.vertices, scalars, instances);
            surface.draw(vertices, &mesh.indices, &program, &uniforms, &parameters)
        } else if shows_extras {
            let lod = batch.shape.lod(first.level);
            let extras = lod.map_or(&batch.shape.extras, |lod| &lod.extras);
            let extras = mesh.extras(&self.gl.context, extras)?;
            let vertices = (&mesh.vertices, extras, instances);
            surface.draw(vertices, &mesh.indices, &program, &uniforms, &parameters)
        } else {
            let vertices = (&mesh.vertices, instances);
            surface.draw(vertices, &mesh.indices, &program, &uniforms, &parameters)
        };
        drawn.map_err(failed)
    }

    fn textures(
        &mut self,
        pass: &Pass,
        batch: &Batch,
        maps: &[Map],
    ) -> Outcome<Vec<(Map, Rc<GpuTexture>)>> {
        let mut textures = Vec::new();
        for &map in maps {
            let is_colour = map.is_colour();
            let technique = if is_colour {
                Technique::Textures
            } else {
                Technique::DetailMaps
            };
            let Some(image) = batch.map(map).filter(|_| pass.frame.allows(technique)) else {
                continue;
            };
            let texels = if is_colour && pass.frame.is_modern() && !self.decodes_in_shader(pass) {
                Texels::Srgb
            } else {
                Texels::Raw
            };
            textures.push((map, self.resources.texture(image, texels)?));
        }
        Ok(textures)
    }

    /// Whether colour maps are decoded after they are filtered. That darkens fine detail a little,
    /// but a software driver then decodes one filtered value instead of every texel.
    fn decodes_in_shader(&self, pass: &Pass) -> bool {
        self.driver.is_software
            && pass.frame.is_modern()
            && pass.frame.style.quality == Quality::Low
    }

    /// With the anisotropy.
    fn texture_filter(&self, pass: &Pass) -> (MinifySamplerFilter, u16) {
        let style = pass.frame.style;
        match style.quality {
            Quality::Low => (MinifySamplerFilter::LinearMipmapNearest, 1),
            Quality::High if pass.frame.is_modern() && style.mode == Mode::Fill => (
                MinifySamplerFilter::LinearMipmapLinear,
                self.driver.anisotropy,
            ),
            _ => (MinifySamplerFilter::LinearMipmapLinear, 1),
        }
    }
}
