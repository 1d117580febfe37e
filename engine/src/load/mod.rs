//! A scene joined to its assets: everything that drawing needs, still without OpenGL.

mod batches;
mod framing;
mod preview;
mod request;

use std::sync::Arc;

pub use batches::{Batch, Item, ItemMaterial};
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, quote};
pub use preview::Sketch;
use rayon::prelude::*;
pub use request::{Loaded, Request};

use crate::assets::{Assets, Shape};
use crate::scene::Graph;

pub struct Scene {
    /// Has at least one camera, and every camera has a position.
    pub graph: Graph,
    pub assets: Assets,
    pub batches: Vec<Batch>,
    /// One for each part of each placed model.
    pub items: Vec<Item>,
    /// One for each item.
    pub materials: Vec<ItemMaterial>,
    /// Whether any paint has a specular colour.
    pub has_highlights: bool,
    /// The curves of an SWP file opened by itself.
    pub sketch: Option<Sketch>,
}

impl Scene {
    /// The shapes whose levels of detail are still to be built, smallest first.
    pub fn unfinished_shapes(&self) -> Vec<Arc<Shape>> {
        let mut shapes: Vec<Arc<Shape>> = self
            .batches
            .iter()
            .map(|batch| batch.shape.clone())
            .filter(|shape| shape.lods().is_none())
            .collect();
        shapes.sort_by_key(|shape| (shape.indices.len(), Arc::as_ptr(shape)));
        shapes.dedup_by(|a, b| Arc::ptr_eq(a, b));
        shapes
    }

    pub fn build_lods(&self) {
        self.unfinished_shapes()
            .par_iter()
            .for_each(|shape| shape.build_lods());
    }

    /// Whether the course would show it filled rather than as wireframe.
    pub fn is_shaded(&self) -> bool {
        !self.graph.lights.is_empty()
            || self
                .batches
                .iter()
                .any(|batch| batch.maps.iter().any(Option::is_some))
    }

    /// The index of the camera called `name`, or of the first.
    pub fn camera_named(&self, name: Option<&str>) -> Result<usize, Diagnostic> {
        let Some(name) = name else { return Ok(0) };
        let cameras = &self.graph.cameras;
        cameras
            .iter()
            .position(|camera| camera.name.as_deref() == Some(name))
            .ok_or_else(|| {
                let names: Vec<&str> = cameras
                    .iter()
                    .filter_map(|camera| camera.name.as_deref())
                    .collect();
                let hint = match nearest_name(name, names.iter().copied()) {
                    Some(nearest) => format!(
                        "did you mean `{nearest}`? The cameras are {}",
                        names.join(", ")
                    ),
                    None => "the scene's cameras have no names".into(),
                };
                Diagnostic::error(format!("no camera is named {}", quote(name))).hint(hint)
            })
    }
}
