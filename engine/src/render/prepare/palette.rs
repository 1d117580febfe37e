//! The colours of point impostors. Each impostor holds only an index, so constant colours go to the GPU once.

use foldhash::HashMap;
use glam::{Vec3A, Vec4};

use super::batches::{Batch, Item};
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

/// The entries are the distinct constant colours. An item whose colours change has none.
#[derive(Clone)]
pub struct Palette {
    index_of_item: Vec<PaletteIndex>,
    /// Each is a batch, and the number of a material among [`PreparedScene::materials`].
    entries: Vec<(u32, u32)>,
    revision: Revision,
}

/// Where an impostor's colours come from. `impostor.glsl` decodes it too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PaletteIndex(pub i32);

impl PaletteIndex {
    pub fn of_entry(entry: usize) -> Self {
        Self(entry as i32)
    }

    /// In a draw list, `number` is the item's index. On the GPU, it indexes the colours sent for this frame.
    #[inline]
    pub fn changing(number: usize) -> Self {
        Self(-1 - number as i32)
    }

    #[inline]
    pub fn is_changing(self) -> bool {
        self.0 < 0
    }
}

/// The entries have the same colours for as long as this stays the same.
#[derive(PartialEq)]
pub struct PaletteState {
    revision: u64,
    /// An impostor's brightness is measured along with its levels of detail.
    batches_with_lods: usize,
}

impl Palette {
    pub(super) fn new(scene: &PreparedScene) -> Self {
        let mut entries = Vec::new();
        let mut indices = HashMap::default();
        let index_of = |(index, item): (usize, &Item)| {
            let placed = scene.graph.models[item.model as usize];
            if !scene.graph.materials[placed.material.index()].is_constant() {
                return PaletteIndex::changing(index);
            }
            let entry = (item.batch, scene.materials.number(index));
            *indices.entry(entry).or_insert_with(|| {
                entries.push(entry);
                PaletteIndex::of_entry(entries.len() - 1)
            })
        };
        Self {
            index_of_item: scene.items.iter().enumerate().map(index_of).collect(),
            entries,
            revision: Revision::default(),
        }
    }

    /// A program that has set an item's colours may set them again in any frame.
    pub(super) fn mark_changing(&mut self, item: usize) {
        self.index_of_item[item] = PaletteIndex::changing(item);
    }

    #[inline]
    pub fn index_of(&self, item: usize, pose: &Pose) -> PaletteIndex {
        match pose.ambient_light() {
            Some(_) => PaletteIndex::changing(item),
            None => self.index_of_item[item],
        }
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn state(&self, scene: &PreparedScene) -> PaletteState {
        let has_lods = |batch: &&Batch| batch.shape.lods().is_some();
        PaletteState {
            revision: self.revision.0,
            batches_with_lods: scene.batches.iter().filter(has_lods).count(),
        }
    }

    #[inline]
    pub fn colours(
        &self,
        index: PaletteIndex,
        scene: &PreparedScene,
        pose: &Pose,
    ) -> ImpostorColours {
        let (batch, material) = if index.is_changing() {
            let item = (-1 - index.0) as usize;
            (scene.items[item].batch, scene.material_at(item, pose))
        } else {
            let (batch, number) = self.entries[index.0 as usize];
            (batch, *scene.materials.value(number))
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
