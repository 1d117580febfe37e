//! Converts an item's material to the nearest metallic-roughness material of glTF.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec3, Vec4};
use gltf::json::{self, Index};
use orrery_geometry::formats::{Alpha, Finish, GAMMA, GlbBuilder, Material, TextureSource};
use orrery_geometry::input::Diagnostic;

use crate::assets::Image;
use crate::export::job::encoded;
use crate::render::prepare::PreparedScene;
use crate::scene::{Map, Shading};

/// Colours that are equal when quantised to this many steps share a material, so a belt of random greys needs few.
const COLOUR_STEPS: f32 = 255.0;

/// An item's material, with gamma-encoded colours.
#[derive(Clone, Copy)]
struct Terms {
    /// With the opacity last.
    colour: Vec4,
    emissive: Vec3,
    roughness: f32,
}

#[derive(PartialEq, Eq, Hash)]
struct MaterialKey {
    /// `None` for a line or for points.
    /// With the bits of the factors that differ within a batch.
    batch: Option<(u32, [u32; 4])>,
    steps: [[u32; 4]; 2],
}

#[derive(Default)]
pub(super) struct Materials {
    known: HashMap<MaterialKey, Index<json::Material>>,
    embedded: HashMap<*const Image, TextureSource>,
}

impl Terms {
    fn of(scene: &PreparedScene, item: usize) -> Self {
        let own = &scene.materials[item];
        let shown = |working: Vec4| {
            let colour = working.truncate();
            if scene.shading() == Shading::Classic {
                return colour;
            }
            let excess = colour.max_element().max(1.0);
            (colour / excess).powf(1.0 / GAMMA) * excess
        };
        // A Blinn-Phong exponent n matches alpha = sqrt(2 / (n + 2)) (Walter et al., 2007), and roughness is
        // sqrt(alpha).
        let roughness = if own.has_highlights() {
            (2.0 / (own.specular.w + 2.0)).powf(0.25)
        } else {
            1.0
        };

        let mut terms = Self {
            colour: shown(own.diffuse).extend(own.diffuse.w),
            emissive: shown(own.emissive),
            roughness,
        };
        if is_unlit(scene, item) {
            terms.colour = std::mem::take(&mut terms.emissive).extend(own.diffuse.w);
        }
        terms
    }

    fn key(&self, batch: Option<(u32, [u32; 4])>) -> MaterialKey {
        let terms = [self.colour, self.emissive.extend(self.roughness)];
        MaterialKey {
            batch,
            steps: terms.map(|terms| (terms * COLOUR_STEPS).round().as_uvec4().to_array()),
        }
    }
}

fn is_unlit(scene: &PreparedScene, item: usize) -> bool {
    let own = &scene.materials[item];
    !own.reflects_light() && !own.has_highlights() && !own.glows() && own.ambient == Vec4::ZERO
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
        scene: &PreparedScene,
        item: usize,
    ) -> Result<Index<json::Material>, Diagnostic> {
        let number = scene.items[item].batch;
        let terms = Terms::of(scene, item);
        let own = &scene.materials[item];
        let key = terms.key(Some((number, own.factors().to_array().map(f32::to_bits))));
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }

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
        material.finish = Some(if batch.state.is_metallic_roughness {
            Finish::new(own.metallic, own.roughness)
        } else {
            Finish::new(0.0, terms.roughness)
        });
        material.wrap = batch.state.wrap;
        material.on_second_uvs = batch.state.on_second_uvs;
        material.bump_strength = Some(own.bump_strength);
        material.is_two_sided = batch.shape.is_two_sided;
        // A scene with no lights is a wireframe here, but is more useful as a lit solid in other programs.
        material.is_unlit = is_unlit(scene, item) && scene.is_shaded();
        material.alpha = Some(if batch.state.is_alpha_tested {
            Alpha::Mask(own.alpha_cutoff)
        } else if batch.state.is_translucent {
            Alpha::Blend
        } else {
            Alpha::Opaque
        });

        let glows_only_at_night =
            batch.map(Map::Night).is_some() && material.emissive_map.is_none();
        if terms.emissive != Vec3::ZERO && !glows_only_at_night {
            material.emissive = Some(terms.emissive);
            if material.emissive_map.is_none() && !batch.state.is_metallic_roughness {
                material.emissive_map = material.texture.clone();
            }
        }
        self.add(file, key, &material)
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
