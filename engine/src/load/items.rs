//! Keeps a scene's items, batches and the lists that follow from them in step with its models.

use std::ops::Range;
use std::sync::OnceLock;

use super::batches::Batcher;
use super::{Item, Scene};
use crate::scene::InternedList;
use crate::scene::circle::Circle;

impl Scene {
    /// Adds the items of the models from `first` on.
    pub(super) fn add_items(&mut self, first: usize) {
        let first_item = self.items.len();
        self.items.reserve(self.graph.models.len() - first);
        for (model, &placed) in self.graph.models.iter().enumerate().skip(first) {
            for (batch, material) in
                self.batcher
                    .parts(&self.graph, &self.assets, placed, &mut self.batches)
            {
                self.has_highlights |= material.has_highlights();
                self.materials.push(material, placed.material.0);
                self.items.push(Item {
                    group: placed.group,
                    batch,
                    model: model as u32,
                });
            }
        }

        for (index, item) in self.items.iter().enumerate().skip(first_item) {
            let batch = &self.batches[item.batch as usize];
            if self.graph.settings.shadows && batch.casts_shadow {
                self.casters.push(index as u32);
            }
            if batch.corona.is_some() {
                self.coronas.push(index as u32);
            }
        }
        self.circles = OnceLock::new();
    }

    pub(super) fn rebuild_items(&mut self) {
        self.batcher = Batcher::new(&self.graph);
        self.batches.clear();
        self.items.clear();
        self.materials = InternedList::default();
        self.has_highlights = false;
        self.casters.clear();
        self.coronas.clear();
        self.add_items(0);
    }

    /// Follows a change of the colours or numbers in a model's material.
    pub(super) fn update_items(&mut self, model: u32) {
        let items = self.items_of(model);
        let placed = self.graph.models[model as usize];
        let parts = self
            .batcher
            .parts(&self.graph, &self.assets, placed, &mut self.batches);
        for (index, (batch, material)) in items.zip(parts) {
            self.has_highlights |= material.has_highlights();
            self.materials.set(index, material);
            self.items[index].batch = batch;
        }
    }

    /// Has the model placed by its matrix from now on.
    pub(super) fn forget_circles(&mut self, model: u32) {
        let items = self.items_of(model);
        if let Some(circles) = self.circles.get_mut() {
            circles[items].fill(Circle::default());
        }
    }

    fn items_of(&self, model: u32) -> Range<usize> {
        let start = self.items.partition_point(|item| item.model < model);
        let count = self.items[start..]
            .iter()
            .take_while(|item| item.model == model)
            .count();
        start..start + count
    }
}
