//! Converts an item's material to the nearest metallic-roughness material of glTF.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec3, Vec4};
use gltf::json::{self, Index};
use orrery_geometry::formats::{Alpha, Finish, GlbBuilder, Material, TextureSource};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::srgb;
use serde_json::json;

use super::animation::Animation;
use crate::assets::Image;
use crate::export::baking::{COLOUR_TOLERANCE, SampleTimes};
use crate::export::job::{Job, MaterialSource, encoded};
use crate::render::prepare::{ItemMaterial, PreparedScene};
use crate::report::Error;
use crate::scene::{Map, Shading};

/// Colours that are equal when quantised to this many steps share a material, so a belt of random greys needs few.
const COLOUR_STEPS: f32 = 255.0;
const STRENGTH_EXTENSION: &str = "KHR_materials_emissive_strength";

/// An item's material, with sRGB colours.
#[derive(Clone, Copy)]
struct Terms {
    /// With the opacity last.
    colour: Vec4,
    emissive: Vec3,
    metallic: f32,
    roughness: f32,
}

#[derive(PartialEq, Eq, Hash)]
enum MaterialKey {
    Constant {
        /// With the bits of the factors that differ within a batch; `None` for a line or for points.
        batch: Option<(u32, [u32; 6])>,
        steps: [[u32; 4]; 2],
    },
    Animated(MaterialSource),
}

#[derive(Default)]
pub(super) struct Materials {
    known: HashMap<MaterialKey, Index<json::Material>>,
    embedded: HashMap<*const Image, TextureSource>,
}

impl Terms {
    fn of(job: &Job, item: usize, is_unlit: bool, time: f64) -> Self {
        let scene = job.scene;
        let state = &scene.batches[scene.items[item].batch as usize].state;
        let own = job.scene.own_material_at(item, time);
        let shown = |working: Vec4| match scene.shading() {
            Shading::Classic => working.truncate(),
            Shading::Modern => srgb::from_linear(working.truncate()),
        };
        // A Blinn-Phong exponent n matches alpha = sqrt(2 / (n + 2)) (Walter et al., 2007), and roughness is
        // sqrt(alpha).
        let (metallic, roughness) = if state.is_metallic_roughness {
            (own.metallic, own.roughness)
        } else if own.has_highlights() {
            (0.0, (2.0 / (own.specular.w + 2.0)).powf(0.25))
        } else {
            (0.0, 1.0)
        };

        let mut terms = Self {
            colour: shown(own.diffuse).extend(own.diffuse.w / own.transmission_opacity),
            emissive: shown(own.emissive),
            metallic,
            roughness,
        };
        if is_unlit {
            terms.colour = std::mem::take(&mut terms.emissive).extend(terms.colour.w);
        }
        terms
    }

    fn base_colour_factor(&self) -> [f32; 4] {
        linear(self.colour.truncate()).extend(self.colour.w).into()
    }

    fn emissive_strength(&self) -> f32 {
        self.emissive.max_element().max(1.0)
    }

    fn emissive_factor(&self) -> [f32; 3] {
        linear(self.emissive / self.emissive_strength()).into()
    }

    fn key(&self, batch: Option<(u32, [u32; 6])>) -> MaterialKey {
        let terms = [self.colour, self.emissive.extend(self.roughness)];
        MaterialKey::Constant {
            batch,
            steps: terms.map(|terms| (terms * COLOUR_STEPS).round().as_uvec4().to_array()),
        }
    }
}

fn linear(colour: Vec3) -> Vec3 {
    srgb::to_linear(colour.min(Vec3::ONE))
}

fn is_unlit(own: &ItemMaterial) -> bool {
    !own.reflects_light() && !own.has_highlights() && !own.glows() && own.ambient == Vec4::ZERO
}

/// Whether the item's material passes the `test` at all its sample times.
fn is_always(job: &Job, item: usize, test: impl Fn(&ItemMaterial) -> bool) -> Result<bool, Error> {
    let times = SampleTimes::of_curves(job.material_of(item));
    let fails = |time: f64| f64::from(!test(&job.scene.own_material_at(item, time)));
    let failures = job.baker.track(&times, COLOUR_TOLERANCE, fails)?;
    Ok(failures.rest == 0.0 && failures.keys.is_empty())
}

/// Has the factors of the material with this `index` follow `terms_at`.
fn animate(
    file: &mut GlbBuilder,
    animation: &mut Animation,
    job: &Job,
    times: &SampleTimes,
    index: Index<json::Material>,
    terms_at: impl Fn(f64) -> Terms,
) -> Result<(), Error> {
    let baker = &job.baker;
    let colour = baker.track(times, COLOUR_TOLERANCE, |time| {
        terms_at(time).base_colour_factor()
    })?;
    let emissive = baker.track(times, COLOUR_TOLERANCE, |time| {
        terms_at(time).emissive_factor()
    })?;
    let number =
        |of: fn(&Terms) -> f32| baker.track(times, COLOUR_TOLERANCE, |time| [of(&terms_at(time))]);
    let metallic = number(|terms| terms.metallic)?;
    let roughness = number(|terms| terms.roughness)?;
    let strength = number(Terms::emissive_strength)?;

    if !strength.keys.is_empty() {
        // A pointer needs an object to point into, even if the strength starts at its default.
        file.uses(STRENGTH_EXTENSION);
        let extensions = file.root.materials[index.value()]
            .extensions
            .get_or_insert_default();
        let at_start = json!({ "emissiveStrength": strength.rest[0] });
        extensions
            .others
            .insert(STRENGTH_EXTENSION.into(), at_start);
    }
    let material = format!("/materials/{index}");
    let pbr = format!("{material}/pbrMetallicRoughness");
    animation.add_pointer(file, format!("{pbr}/baseColorFactor"), &colour);
    animation.add_pointer(file, format!("{pbr}/metallicFactor"), &metallic);
    animation.add_pointer(file, format!("{pbr}/roughnessFactor"), &roughness);
    animation.add_pointer(file, format!("{material}/emissiveFactor"), &emissive);
    let of_strength = format!("{material}/extensions/{STRENGTH_EXTENSION}/emissiveStrength");
    animation.add_pointer(file, of_strength, &strength);
    Ok(())
}

/// The maps of a batch that its shading shows, and that glTF has.
pub(super) fn shown_map(scene: &PreparedScene, batch: u32, map: Map) -> Option<&Arc<Image>> {
    let is_shown = map == Map::Colour
        || (scene.shading() == Shading::Modern && !matches!(map, Map::Night | Map::Specular));
    if is_shown {
        scene.batches[batch as usize].map(map)
    } else {
        None
    }
}

impl Materials {
    pub fn of_item(
        &mut self,
        file: &mut GlbBuilder,
        animation: &mut Animation,
        job: &Job,
        item: usize,
    ) -> Result<Index<json::Material>, Error> {
        let times = SampleTimes::of_curves(job.material_of(item));
        let key = if times.is_empty() {
            let own = &job.scene.materials[item];
            let factors = [
                own.metallic,
                own.roughness,
                own.alpha_cutoff,
                own.bump_strength,
                own.occlusion_strength,
                own.transmission,
            ];
            let factors = factors.map(f32::to_bits);
            let terms = Terms::of(job, item, is_unlit(own), job.baker.span.start);
            terms.key(Some((job.scene.items[item].batch, factors)))
        } else {
            MaterialKey::Animated(job.source_of(item))
        };
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }

        let is_unlit = is_always(job, item, is_unlit)?;
        let material = self.at_start(job, item, is_unlit)?;
        let index = self.add(file, key, &material)?;
        let terms_at = |time: f64| {
            let mut terms = Terms::of(job, item, is_unlit, time);
            if material.emissive.is_none() {
                terms.emissive = Vec3::ZERO;
            }
            terms
        };
        animate(file, animation, job, &times, index, terms_at)?;
        Ok(index)
    }

    fn at_start(&mut self, job: &Job, item: usize, is_unlit: bool) -> Result<Material, Error> {
        let scene = job.scene;
        let number = scene.items[item].batch;
        let terms = Terms::of(job, item, is_unlit, job.baker.span.start);
        let own = &scene.materials[item];
        let batch = &scene.batches[number as usize];
        let mut texture = |map: Map| {
            shown_map(scene, number, map)
                .map(|image| self.embed(image))
                .transpose()
        };
        let mut material = Material::default();
        material.texture = texture(Map::Colour)?;
        material.normal_map = texture(Map::Normal)?;
        material.emissive_map = texture(Map::Emissive)?;
        material.finish_map = texture(Map::Finish)?;
        material.occlusion_map = texture(Map::Occlusion)?;

        material.diffuse = Some(terms.colour.truncate());
        material.opacity = Some(terms.colour.w);
        material.finish = Some(Finish::new(terms.metallic, terms.roughness));
        material.wrap = batch.state.wrap;
        material.samplers = batch.state.samplers;
        material.occlusion_strength = Some(own.occlusion_strength);
        material.transmission = own.transmission;
        material.on_second_uvs = batch.state.on_second_uvs;
        material.bump_strength = Some(own.bump_strength);
        material.is_two_sided = batch.shape.is_two_sided;
        // A scene with no lights is a wireframe here, but is more useful as a lit solid in other programs.
        material.is_unlit = is_unlit && scene.is_shaded();
        // The transmission is written as such, so the opacity that stands for it does not count.
        let has_full_opacity =
            is_always(job, item, |own| own.diffuse.w >= own.transmission_opacity)?;
        material.alpha = Some(if batch.state.is_alpha_tested {
            Alpha::Mask(own.alpha_cutoff)
        } else if batch.state.is_blended || !has_full_opacity {
            Alpha::Blend
        } else {
            Alpha::Opaque
        });

        let glows_only_at_night =
            batch.map(Map::Night).is_some() && material.emissive_map.is_none();
        let never_emits = is_unlit || is_always(job, item, |own| own.emissive == Vec4::ZERO)?;
        if !never_emits && !glows_only_at_night {
            material.emissive = Some(terms.emissive);
            if material.emissive_map.is_none() && !batch.state.is_metallic_roughness {
                material.emissive_map = material.texture.clone();
                material.samplers.emissive = material.samplers.colour;
            }
        }
        Ok(material)
    }

    /// An unlit material, for a line or for points.
    pub fn unlit(
        &mut self,
        file: &mut GlbBuilder,
        colour: Vec3,
    ) -> Result<Index<json::Material>, Diagnostic> {
        let key = Terms {
            colour: colour.extend(1.0),
            emissive: Vec3::ZERO,
            metallic: 0.0,
            roughness: 1.0,
        }
        .key(None);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let mut material = Material::default();
        material.diffuse = Some(colour);
        material.is_unlit = true;
        self.add(file, key, &material)
    }

    fn add(
        &mut self,
        file: &mut GlbBuilder,
        key: MaterialKey,
        material: &Material,
    ) -> Result<Index<json::Material>, Diagnostic> {
        let index = file
            .material(material)
            .map_err(|cause| Diagnostic::error(format!("cannot write a material: {cause}")))?;
        self.known.insert(key, index);
        Ok(index)
    }

    fn embed(&mut self, image: &Arc<Image>) -> Result<TextureSource, Diagnostic> {
        if let Some(known) = self.embedded.get(&Arc::as_ptr(image)) {
            return Ok(known.clone());
        }
        let texture = TextureSource::Embedded(encoded(image)?);
        self.embedded.insert(Arc::as_ptr(image), texture.clone());
        Ok(texture)
    }
}
