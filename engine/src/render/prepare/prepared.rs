//! A graph joined to its assets, with all that drawing needs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::batches::{Batch, Batcher, Item};
use super::conics::Conics;
use super::material::ItemMaterial;
use super::palette::Palette;
use crate::assets::{Assets, Drawing, Image, Shape, Sketch};

use crate::scene::pose::Pose;
use crate::scene::{Graph, GroupId, InternedList, Shading};

/// Whoever changes the graph's models, materials or lights then brings the items up to date.
#[derive(Clone)]
pub struct PreparedScene {
    /// Once framed, it has at least one camera, and every camera has a position.
    pub graph: Graph,
    pub assets: Assets,
    pub batches: Vec<Batch>,
    /// One for each part of each placed model.
    pub items: Vec<Item>,
    /// One for each item, at time 0. [`Self::material_at`] has them at any time.
    pub materials: InternedList<ItemMaterial>,
    /// These two are made when a frame first needs them.
    conics: OnceLock<Conics>,
    palette: OnceLock<Palette>,
    /// The items that cast shadows, in a scene that has them.
    pub casters: Vec<u32>,
    /// The items that have a corona.
    pub coronas: Vec<u32>,
    /// The size that its text asks for, whatever the options say.
    pub written_size: [u32; 2],
    /// The curves of an SWP file opened by itself.
    pub sketch: Option<Sketch>,
    /// Whether it was made round a model file that was opened by itself.
    pub is_preview: bool,
    batcher: Batcher,
}

impl PreparedScene {
    pub fn new(graph: Graph, assets: Assets) -> Self {
        let mut scene = Self {
            batcher: Batcher::new(&graph),
            written_size: graph.settings.size,
            graph,
            assets,
            batches: Vec::new(),
            items: Vec::new(),
            materials: InternedList::default(),
            conics: OnceLock::new(),
            palette: OnceLock::new(),
            casters: Vec::new(),
            coronas: Vec::new(),
            sketch: None,
            is_preview: false,
        };
        scene.add_items(0);
        scene
    }

    pub fn size(&self) -> [u32; 2] {
        self.graph.settings.size
    }

    pub fn shading(&self) -> Shading {
        self.graph.settings.shading
    }

    pub fn build_lods(&self) {
        self.unfinished_shapes()
            .par_iter()
            .for_each(|shape| shape.build_lods());
    }

    /// Differs between any two scenes of one process, and changes when groups come or go.
    pub fn id(&self) -> u64 {
        self.graph.revision.0
    }

    #[inline]
    pub fn material_at(&self, item: usize, pose: &Pose) -> ItemMaterial {
        let mut material = self.own_material_at(item, pose.time());
        if let Some(light) = pose.ambient_light() {
            material.ambient *= light.extend(1.0);
        }
        material
    }

    /// An item's material at `time`. It lacks the ambient light if that is animated.
    #[inline]
    pub(crate) fn own_material_at(&self, item: usize, time: f64) -> ItemMaterial {
        let animated = self.animated_material_at(item, time);
        animated.unwrap_or(self.materials[item])
    }

    /// `None` if the item's material is constant.
    #[inline]
    pub fn animated_material_at(&self, item: usize, time: f64) -> Option<ItemMaterial> {
        if self.graph.animates_materials {
            self.resolve_material(item, time)
        } else {
            None
        }
    }

    fn resolve_material(&self, item: usize, time: f64) -> Option<ItemMaterial> {
        let Item { model, batch, .. } = self.items[item];
        let placed = self.graph.models[model as usize];
        let material = &self.graph.materials[placed.material.index()];
        if material.is_constant() {
            return None;
        }

        let parts = &self.assets.meshes[placed.mesh.index()].as_ref()?.parts;
        // Most models have one part, which spares them the search.
        let part = if parts.len() == 1 {
            0
        } else {
            item - self.first_item_of(model)
        };
        let maps = self.batches[batch as usize]
            .maps
            .each_ref()
            .map(Option::as_ref);
        Some(ItemMaterial::resolve(
            &material.at(time),
            &parts[part],
            maps,
            &self.batcher.lighting,
        ))
    }

    pub fn conics(&self) -> &Conics {
        if let Some(conics) = self.conics.get() {
            return conics;
        }
        // Not inside the lock, where a thread that waits for its helpers could take up a task that asks again.
        let conics = Conics::new(&self.graph, &self.items, &self.batches);
        self.conics.get_or_init(|| conics)
    }

    #[inline]
    pub fn palette(&self) -> &Palette {
        self.palette.get_or_init(|| Palette::new(self))
    }

    /// The shapes whose levels of detail are still to be built, smallest first.
    pub fn unfinished_shapes(&self) -> Vec<Arc<Shape>> {
        let shapes = self.batches.iter().map(|batch| &batch.shape);
        let mut shapes: Vec<Arc<Shape>> = shapes
            .filter(|shape| shape.awaits_lods())
            .cloned()
            .collect();
        shapes.sort_by_key(|shape| (shape.indices.len(), Arc::as_ptr(shape)));
        shapes.dedup_by(|a, b| Arc::ptr_eq(a, b));
        shapes
    }

    /// Whether any material may have a specular colour.
    pub fn has_highlights(&self) -> bool {
        self.batches.iter().any(|batch| batch.has_highlights)
    }

    pub fn sky_texture(&self) -> Option<&Arc<Image>> {
        self.assets.textures[self.graph.settings.sky?.texture?.index()].as_ref()
    }

    /// Whether the course would show it filled rather than as wireframe.
    pub fn is_shaded(&self) -> bool {
        let is_textured =
            |batch: &Batch| batch.maps.iter().any(Option::is_some) || batch.shape.has_colours;
        !self.graph.lights.is_empty() || self.batches.iter().any(is_textured)
    }

    /// The lines and points of the placed models, with their groups.
    pub fn drawings(&self) -> impl Iterator<Item = (GroupId, &Drawing)> {
        // Few scenes have any, and this spares the others a walk over all their models.
        let mut assets = self.assets.meshes.iter().flatten();
        let has_any = assets.any(|asset| !asset.drawings.is_empty());
        let models = if has_any { &self.graph.models[..] } else { &[] };

        models.iter().flat_map(|model| {
            let asset = self.assets.meshes[model.mesh.index()].as_deref();
            let drawings = asset.into_iter().flat_map(|asset| &asset.drawings);
            drawings.map(|(node, drawing)| (self.graph.group_of_node(model, *node), &**drawing))
        })
    }

    /// The group that holds the item's model. The item's own group may be a node of that model.
    #[inline]
    pub fn owner_of(&self, item: &Item) -> GroupId {
        self.graph.models[item.model as usize].group
    }

    /// Follows the addition of the models from `first_new` on, and any change of the lights.
    pub fn catch_up(&mut self, first_new: usize) {
        if !self.batcher.suits(&self.graph) {
            self.rebuild_items();
        } else if first_new < self.graph.models.len() {
            self.add_items(first_new);
        }
    }

    /// Adds the items of the models from `first` on.
    fn add_items(&mut self, first: usize) {
        let first_item = self.items.len();
        self.items.reserve(self.graph.models.len() - first);
        for (model, &placed) in self.graph.models.iter().enumerate().skip(first) {
            let asset = self.assets.meshes[placed.mesh.index()].as_deref();
            let parts = asset.into_iter().flat_map(|asset| &asset.parts);
            let batched = self
                .batcher
                .parts(&self.graph, &self.assets, placed, &mut self.batches);
            for (part, (batch, material)) in parts.zip(batched) {
                self.materials.push(material, placed.material.0);
                self.items.push(Item {
                    group: self.graph.group_of_node(&placed, part.node),
                    batch,
                    model: model as u32,
                });
            }
        }

        for (index, item) in self.items.iter().enumerate().skip(first_item) {
            let batch = &self.batches[item.batch as usize];
            if self.graph.settings.shadows && batch.state.casts_shadow {
                self.casters.push(index as u32);
            }
            if batch.state.has_corona {
                self.coronas.push(index as u32);
            }
        }
        self.conics = OnceLock::new();
        self.palette = OnceLock::new();
    }

    pub fn rebuild_items(&mut self) {
        self.batcher = Batcher::new(&self.graph);
        self.batches.clear();
        self.items.clear();
        self.materials = InternedList::default();
        self.casters.clear();
        self.coronas.clear();
        self.add_items(0);
    }

    /// Follows a change of the colours or numbers in a model's material.
    pub fn update_items(&mut self, model: u32) {
        let items = self.items_of(model);
        let placed = self.graph.models[model as usize];
        let parts = self
            .batcher
            .parts(&self.graph, &self.assets, placed, &mut self.batches);
        for (index, (batch, material)) in items.zip(parts) {
            self.materials.set(index, material);
            self.items[index].batch = batch;
            if let Some(palette) = self.palette.get_mut() {
                palette.mark_changing(index);
            }
        }
    }

    /// From now on, the culler places the model by its matrix instead of its conic.
    pub fn forget_conics(&mut self, model: u32) {
        let items = self.items_of(model);
        if let Some(conics) = self.conics.get_mut() {
            conics.forget(items);
        }
    }

    pub(crate) fn first_item_of(&self, model: u32) -> usize {
        self.items.partition_point(|item| item.model < model)
    }

    fn items_of(&self, model: u32) -> Range<usize> {
        let start = self.first_item_of(model);
        let count = self.items[start..]
            .iter()
            .take_while(|item| item.model == model)
            .count();
        start..start + count
    }
}
