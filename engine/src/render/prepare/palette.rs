//! The colours of point impostors. Each impostor holds only an index, so constant colours go to the GPU once.

use foldhash::HashMap;
use glam::{Vec3, Vec3A, Vec4};

use super::batches::Batch;
use super::material::ItemMaterial;
use super::prepared::PreparedScene;
use crate::scene::pose::Pose;
use crate::scene::{Map, Revision, Shading};

#[derive(Clone, Copy)]
pub struct ImpostorColours {
    /// With the opacity last.
    pub diffuse: Vec4,
    /// Ambient and emissive together.
    pub base: Vec4,
    /// With the shininess last.
    pub specular: Vec4,
}

/// An index i from 0 up is of a constant entry, and -1 - i of a changing one.
#[derive(Clone)]
pub struct Palette {
    index_of_item: Vec<i32>,
    /// Each is a batch, and the number of a material among [`PreparedScene::materials`].
    constant: Vec<(u32, u32)>,
    /// The items whose material is animated, or has been set by a program.
    changing: Vec<u32>,
    revision: Revision,
}

/// The constant entries have the same colours for as long as this stays the same.
#[derive(PartialEq)]
pub struct PaletteState {
    revision: u64,
    /// An impostor's brightness is measured along with its levels of detail.
    batches_with_lods: usize,
    ambient_light: Option<Vec3>,
}

impl Palette {
    pub(super) fn new(scene: &PreparedScene) -> Self {
        let mut palette = Self {
            index_of_item: vec![0; scene.items.len()],
            constant: Vec::new(),
            changing: Vec::new(),
            revision: Revision::default(),
        };
        let mut indices = HashMap::default();
        for (index, item) in scene.items.iter().enumerate() {
            let placed = scene.graph.models[item.model as usize];
            if !scene.graph.materials[placed.material.index()].is_constant() {
                palette.mark_changing(index);
                continue;
            }
            let entry = (item.batch, scene.materials.number(index));
            palette.index_of_item[index] = *indices.entry(entry).or_insert_with(|| {
                palette.constant.push(entry);
                palette.constant.len() as i32 - 1
            });
        }
        palette
    }

    pub(super) fn mark_changing(&mut self, item: usize) {
        if self.index_of_item[item] >= 0 {
            self.index_of_item[item] = -1 - self.changing.len() as i32;
            self.changing.push(item as u32);
        }
    }

    #[inline]
    pub fn index_of(&self, item: usize) -> i32 {
        self.index_of_item[item]
    }

    pub fn constant_count(&self) -> usize {
        self.constant.len()
    }

    pub fn changing_count(&self) -> usize {
        self.changing.len()
    }

    pub fn state(&self, scene: &PreparedScene, pose: &Pose) -> PaletteState {
        let has_lods = |batch: &&Batch| batch.shape.lods().is_some();
        PaletteState {
            revision: self.revision.0,
            batches_with_lods: scene.batches.iter().filter(has_lods).count(),
            ambient_light: pose.ambient_light(),
        }
    }

    #[inline]
    pub fn colours(&self, index: i32, scene: &PreparedScene, pose: &Pose) -> ImpostorColours {
        let (batch, material) = match usize::try_from(index) {
            Ok(index) => {
                let (batch, number) = self.constant[index];
                (batch, scene.materials.value(number).in_light_of(pose))
            }
            Err(_) => {
                let item = self.changing[(-1 - index) as usize] as usize;
                (scene.items[item].batch, scene.material_at(item, pose))
            }
        };
        ImpostorColours::of(&scene.batches[batch as usize], &material, scene.shading())
    }
}

impl ImpostorColours {
    #[inline]
    fn of(batch: &Batch, material: &ItemMaterial, shading: Shading) -> Self {
        // Classic shading interpolates light between vertices, which dims a coarse mesh.
        let lods = batch.shape.lods().filter(|_| shading != Shading::Modern);
        let gain = Vec3A::splat(lods.map_or(1.0, |lods| lods.brightness)).extend(1.0);
        let emissive = if batch.map(Map::Night).is_some() {
            Vec4::ZERO
        } else {
            material.emissive
        };
        Self {
            diffuse: material.diffuse * batch.tint * gain,
            base: (material.ambient + emissive) * batch.tint,
            specular: material.specular * batch.tint.with_w(1.0),
        }
    }
}
