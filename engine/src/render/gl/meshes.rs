//! Drawing models: one instanced call for each run of like meshes, and one for all the dots.

use std::rc::Rc;

use glam::{Mat4, Vec4};
use glium::index::{NoIndices, PrimitiveType};
use glium::uniforms::{MinifySamplerFilter, UniformValue};
use glium::{BackfaceCullingMode, DrawParameters, PolygonMode, Surface, implement_vertex};

use super::pass::{self, Pass, Value, matrix};
use super::programs::{Feature, Features, Shader};
use super::resources::GpuTexture;
use super::{GlRenderer, Outcome, failed};
use crate::render::plan::{Impostor, Mode, Quality, Tint, Visible};
use crate::scene::Map;

#[derive(Clone, Copy)]
pub struct Instance {
    row0: [f32; 4],
    row1: [f32; 4],
    row2: [f32; 4],
    diffuse: [f32; 4],
    ambient: [f32; 4],
    specular: [f32; 4],
    emissive: [f32; 4],
}
implement_vertex!(
    Instance, row0, row1, row2, diffuse, ambient, specular, emissive
);
implement_vertex!(Impostor, centre, diffuse, base, facing, specular);

const MAP_UNIFORMS: [(&str, Feature); 5] = [
    ("colour_map", Feature::ColourMap),
    ("normal_map", Feature::NormalMap),
    ("specular_map", Feature::SpecularMap),
    ("emissive_map", Feature::EmissiveMap),
    ("night_map", Feature::NightMap),
];
/// Fills the slots of uniforms that a draw does not use.
const UNUSED: Value = ("", UniformValue::Bool(false));

/// How to draw one run of instances.
pub(super) struct Call<'a> {
    pub shader: Shader,
    pub features: Features,
    /// Which of the batch's maps to bind.
    pub maps: &'a [Map],
    pub values: &'a [Value<'a>],
    pub parameters: DrawParameters<'a>,
}

/// Culls the faces that are the back of the model as written, however it is mirrored.
pub(super) fn culling(visible: &Visible) -> BackfaceCullingMode {
    if visible.mirrored {
        BackfaceCullingMode::CullCounterClockwise
    } else {
        BackfaceCullingMode::CullClockwise
    }
}

impl GlRenderer {
    pub(super) fn draw_meshes(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        meshes: &[Visible],
    ) -> Outcome {
        let scene = pass.frame.scene;
        let style = pass.frame.style;
        let shadows = self.effects.shadow_maps();
        for run in meshes.chunk_by(Visible::matches) {
            let first = &run[0];
            let batch = &scene.batches[run[0].batch as usize];
            let materials = || {
                run.iter()
                    .map(|visible| &scene.materials[visible.item as usize])
            };
            let features = pass
                .features
                .with(Feature::Translucent, batch.translucent)
                .with(
                    Feature::Shiny,
                    !style.draft
                        && materials().any(|paint| paint.specular.truncate() != glam::Vec3::ZERO),
                );
            let parameters = DrawParameters {
                backface_culling: culling(first),
                polygon_mode: [PolygonMode::Line, PolygonMode::Fill, PolygonMode::Point]
                    [style.mode as usize],
                blend: if batch.translucent {
                    pass::over()
                } else {
                    Default::default()
                },
                ..pass.parameters(true)
            };
            let level = batch
                .shape
                .lods()
                .and_then(|lods| lods.levels.get(usize::from(first.level).checked_sub(1)?));
            let mut values = [UNUSED; 7];
            values[0] = (
                "gain",
                UniformValue::Float(level.map_or(1.0, |level| level.gain)),
            );
            let mut call = Call {
                shader: Shader::Classic,
                features,
                maps: &[Map::Colour],
                values: &[],
                parameters,
            };
            if style.tint != Tint::Lit {
                values[0] = ("tint", UniformValue::SignedInt(style.tint as i32));
                call.shader = Shader::Tint;
                call.maps = &[];
                if style.tint == Tint::BackFaces {
                    call.parameters.backface_culling = BackfaceCullingMode::CullingDisabled;
                }
            } else if pass.frame.is_modern() {
                let pull = if batch.translucent && style.simplify {
                    1.5 * pass.frame.view.pixel_size(1.0, pass.frame.pixels().y)
                } else {
                    0.0
                };
                values[0] = ("pull", UniformValue::Float(pull as f32));
                values[6] = (
                    "blur",
                    UniformValue::Float(style.quality.pick([0.0, 0.0, -0.7])),
                );
                let tiny = style.quality == Quality::Low
                    && run.iter().all(|visible| visible.pixels < 25.0);
                call.shader = Shader::Modern;
                call.maps = match (style.draft, tiny) {
                    (true, _) => &[Map::Colour],
                    (_, true) => &[Map::Colour, Map::Specular, Map::Emissive, Map::Night],
                    _ => &Map::ALL,
                };
                call.features = features.with(
                    Feature::Sheet,
                    batch.translucent
                        && batch.shape.bounds.size().min_element() < 1e-3 * batch.shape.radius,
                );
                let set = pass
                    .list
                    .shadows
                    .sets
                    .get(usize::from(first.shadow_set))
                    .filter(|set| set[0] != Mat4::ZERO);
                if let (Some(set), Some(maps), true) = (
                    set,
                    &shadows,
                    materials().any(|paint| paint.diffuse.truncate() != glam::Vec3::ZERO),
                ) {
                    call.features = call
                        .features
                        .with(Feature::Shadows, true)
                        .with(Feature::Soft, style.quality == Quality::High);
                    values[1] = ("shadow_maps", UniformValue::Texture2dArray(maps, None));
                    for light in 0..4 {
                        values[2 + light] = (
                            ["shadow0", "shadow1", "shadow2", "shadow3"][light],
                            matrix(set[light]),
                        );
                    }
                }
            }
            self.draw_run(
                surface,
                pass,
                run,
                Call {
                    values: &values,
                    ..call
                },
            )?;
        }
        Ok(())
    }

    /// Draws `run`, whose members all match.
    pub(super) fn draw_run(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
        run: &[Visible],
        call: Call,
    ) -> Outcome {
        let scene = pass.frame.scene;
        let style = pass.frame.style;
        let modern = pass.frame.is_modern();
        let batch = &scene.batches[run[0].batch as usize];
        let mut textures = [const { None::<Rc<GpuTexture>> }; 5];
        let mut features = call.features;
        for (map, image) in call
            .maps
            .iter()
            .filter_map(|&map| Some((map, batch.maps[map as usize].as_ref()?)))
        {
            textures[map as usize] = Some(
                self.resources
                    .texture(image, modern && !matches!(map, Map::Normal | Map::Specular))?,
            );
            features = features.with(MAP_UNIFORMS[map as usize].1, true);
        }
        let (filter, anisotropy) = match (style.quality, modern && style.mode == Mode::Fill) {
            (Quality::Low, _) => (MinifySamplerFilter::LinearMipmapNearest, 1),
            (Quality::High, true) if !self.is_software => (
                MinifySamplerFilter::LinearMipmapLinear,
                self.context
                    .get_max_anisotropy_support()
                    .unwrap_or(1)
                    .min(8),
            ),
            _ => (MinifySamplerFilter::LinearMipmapLinear, 1),
        };
        let mut values = [UNUSED; 12];
        values[5..5 + call.values.len()].copy_from_slice(call.values);
        for (map, texture) in textures.iter().enumerate() {
            values[map] = texture.as_ref().map_or(UNUSED, |texture| {
                (MAP_UNIFORMS[map].0, texture.sampled(filter, anisotropy))
            });
        }
        self.instances.clear();
        self.instances
            .extend(run.iter().map(|Visible { placed, item, .. }| {
                let paint = &scene.materials[*item as usize];
                let rows = placed.axes.transpose();
                let [row0, row1, row2] =
                    [0, 1, 2].map(|row| rows.col(row).extend(placed.origin[row]).to_array());
                let ambient = Vec4::with_w(
                    paint.ambient,
                    if placed.is_mirrored() { -1.0 } else { 1.0 } / placed.stretch.max(1e-30),
                )
                .to_array();
                Instance {
                    row0,
                    row1,
                    row2,
                    diffuse: paint.diffuse.into(),
                    ambient,
                    specular: paint.specular.into(),
                    emissive: paint.emissive.into(),
                }
            }));
        let mesh = self.resources.mesh(&batch.shape, run[0].level)?;
        let program = self.programs.get(call.shader, features)?;
        let mut stream = mesh.instances.borrow_mut();
        let instances = stream.fill(&self.context, [&self.instances[..]], &mut self.stats)?;
        let instances = instances
            .per_instance()
            .map_err(|_| failed("instancing is not supported"))?;
        self.stats.triangles += run.len() * mesh.indices.len() / 3;
        if call.shader == Shader::Tint {
            let scalars = mesh.scalars(&self.context, &batch.shape, style.tint)?;
            return surface
                .draw(
                    (&mesh.corners, scalars, instances),
                    &mesh.indices,
                    &program,
                    &pass.with(&values),
                    &call.parameters,
                )
                .map_err(failed);
        }
        surface
            .draw(
                (&mesh.corners, instances),
                &mesh.indices,
                &program,
                &pass.with(&values),
                &call.parameters,
            )
            .map_err(failed)
    }

    pub(super) fn draw_impostors(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        if pass.list.impostor_count() == 0 {
            return Ok(());
        }
        let scene = pass.frame.scene;
        let blended = pass.frame.is_modern() || scene.batches.iter().any(|batch| batch.translucent);
        let parameters = DrawParameters {
            blend: if blended {
                pass::over()
            } else {
                Default::default()
            },
            ..pass.parameters(!pass.frame.is_modern())
        };
        let program = self.programs.get(
            Shader::Impostor,
            pass.features.with(Feature::Shiny, scene.has_highlights),
        )?;
        let impostors =
            self.impostors
                .fill(&self.context, pass.list.impostors(), &mut self.stats)?;
        surface
            .draw(
                impostors,
                NoIndices(PrimitiveType::Points),
                &program,
                &pass.with(&[]),
                &parameters,
            )
            .map_err(failed)
    }
}
