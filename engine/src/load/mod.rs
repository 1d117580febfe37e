//! A graph joined to its assets: the [`Scene`], which has all that drawing needs, still without OpenGL.
//!
//! `open` is the way in. It fills in a `request`, which reads the graph (or has `preview` make one
//! round a lone model), loads the assets, sorts the models into `batches`, and leaves cameras that
//! have no position to `framing`. Last comes `advice`, if the picture would be empty or dark.

mod advice;
mod batches;
mod changes;
mod framing;
mod items;
mod lettering;
mod nodes;
mod open;
mod posed;
mod preview;
mod request;
mod save;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use batches::{Batch, Item, ItemMaterial};
pub(crate) use framing::Ball;
pub use nodes::NodeId;
pub use open::{Check, Counts, LoadOptions};
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, quote};
pub use posed::PosedScene;
pub(crate) use preview::Sketch;
use rayon::prelude::*;
pub(crate) use request::{Loaded, Request};

use crate::assets::{Assets, Image, MeshAsset, Shape};
use crate::format::source_map::SourceMap;
use crate::report::{Error, ErrorKind};
use crate::scene::circle::Circle;
use crate::scene::pose::Pose;
use crate::scene::{Graph, GroupId, InternedList, Shading};

/// A scene with its models and textures in memory, ready to be posed, drawn or shown.
///
/// A program can walk its groups and change them: start at [`Scene::find`] or [`Scene::root`]. It can
/// be shared between threads, and a clone shares its meshes and textures.
///
/// ```
/// # use orrery_engine as orrery;
/// let text = r#"<group name="moon"><transform><translate x="3"/></transform></group>"#;
/// let scene = orrery::Scene::from_xml(text, &Default::default())?;
///
/// assert_eq!(scene.group_names().collect::<Vec<_>>(), ["moon"]);
/// assert_eq!(scene.pose(0.0).matrix("moon").unwrap().w_axis.x, 3.0);
/// # Ok::<(), orrery::Error>(())
/// ```
#[derive(Clone)]
pub struct Scene {
    /// Has at least one camera, and every camera has a position.
    pub(crate) graph: Graph,
    pub(crate) source_map: SourceMap,
    pub(crate) assets: Assets,
    pub(crate) batches: Vec<Batch>,
    /// One for each part of each placed model.
    pub(crate) items: Vec<Item>,
    /// One for each item.
    pub(crate) materials: InternedList<ItemMaterial>,
    /// One for each item, once a frame has needed them.
    circles: OnceLock<Vec<Circle>>,
    /// Whether any material has a specular colour.
    pub(crate) has_highlights: bool,
    /// The items that cast shadows, in a scene that has them.
    pub(crate) casters: Vec<u32>,
    /// The items that have a corona.
    pub(crate) coronas: Vec<u32>,
    /// The size that its text asks for, whatever the options say.
    pub(crate) written_size: [u32; 2],
    /// The curves of an SWP file opened by itself.
    pub(crate) sketch: Option<Sketch>,
    /// How to load it again.
    pub(crate) request: Request,
    /// Why its picture may disappoint. These are among the load's notes too.
    pub(crate) advice: Vec<Diagnostic>,
    /// Whether its text had no errors, even if some of its files are lost.
    pub(crate) is_well_formed: bool,
    diagnostics: Vec<Diagnostic>,
    batcher: batches::Batcher,
    /// Made when a program first asks for a node.
    nodes: OnceLock<nodes::Nodes>,
    /// Whether a program has built or changed it, so that `request` does not give it again.
    is_from_code: bool,
}

impl Scene {
    /// The warnings and notes that came up while it loaded. The library prints none of them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The width and height of its window and its pictures, in pixels: 800 by 800 unless it says.
    pub fn size(&self) -> [u32; 2] {
        self.graph.settings.size
    }

    /// How it is lit.
    pub fn shading(&self) -> Shading {
        self.graph.settings.shading
    }

    /// The names of its named groups, parents before children. A name may come more than once.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.graph.names.iter().map(|(_, name)| name.as_str())
    }

    /// The names of its named cameras, in their written order.
    pub fn camera_names(&self) -> impl Iterator<Item = &str> {
        self.graph
            .cameras
            .iter()
            .filter_map(|camera| camera.name.as_deref())
    }

    /// Differs between any two scenes of one process, and changes when groups come or go.
    pub(crate) fn id(&self) -> u64 {
        self.graph.revision.0
    }

    /// The circle on which each item goes round. Any pose of this scene will do.
    pub(crate) fn circles(&self, pose: &Pose) -> &[Circle] {
        // Not inside the lock, where a thread that waits for its helpers could take up a task that asks again.
        if self.circles.get().is_none() {
            let circle = |item: &Item| {
                let size = self.batches[item.batch as usize].shape.radius;
                Circle::of(&self.graph, pose, item.group, size).unwrap_or_default()
            };
            let _ = self
                .circles
                .set(self.items.par_iter().map(circle).collect());
        }
        self.circles.get().map_or(&[], Vec::as_slice)
    }

    /// Makes the levels of detail now. Otherwise the first picture that needs them does.
    pub fn build_lods(&self) {
        self.unfinished_shapes()
            .par_iter()
            .for_each(|shape| shape.build_lods());
    }

    /// The shapes whose levels of detail are still to be built, smallest first.
    pub(crate) fn unfinished_shapes(&self) -> Vec<Arc<Shape>> {
        let shapes = self.batches.iter().map(|batch| &batch.shape);
        let mut shapes: Vec<Arc<Shape>> = shapes
            .filter(|shape| shape.lods().is_none())
            .cloned()
            .collect();
        shapes.sort_by_key(|shape| (shape.indices.len(), Arc::as_ptr(shape)));
        shapes.dedup_by(|a, b| Arc::ptr_eq(a, b));
        shapes
    }

    /// Whether it was made round a model file that was opened by itself.
    pub(crate) fn is_preview(&self) -> bool {
        preview::suits(&self.request.path)
    }

    pub(crate) fn sky_picture(&self) -> Option<&Arc<Image>> {
        self.assets.textures[self.graph.settings.sky?.texture?.index()].as_ref()
    }

    /// Whether the course would show it filled rather than as wireframe.
    pub(crate) fn is_shaded(&self) -> bool {
        let is_textured =
            |batch: &Batch| batch.maps.iter().any(Option::is_some) || batch.shape.has_colours;
        !self.graph.lights.is_empty() || self.batches.iter().any(is_textured)
    }

    /// The index of the camera called `name`, or of the first.
    pub(crate) fn camera_named(&self, name: Option<&str>) -> Result<usize, Error> {
        let Some(name) = name else { return Ok(0) };
        let mut cameras = self.graph.cameras.iter();
        if let Some(index) = cameras.position(|camera| camera.name.as_deref() == Some(name)) {
            return Ok(index);
        }

        let names: Vec<&str> = self.camera_names().collect();
        let hint = match nearest_name(name, names.iter().copied()) {
            Some(nearest) => format!(
                "did you mean `{nearest}`? The cameras are {}",
                names.join(", ")
            ),
            None => "the scene's cameras have no names".into(),
        };
        let error = Diagnostic::error(format!("no camera is named {}", quote(name)));
        Err(Error::new(ErrorKind::NotFound, error.hint(hint)))
    }

    /// The placed models that have lines or points, with their groups.
    pub(crate) fn drawings(&self) -> impl Iterator<Item = (GroupId, &MeshAsset)> {
        let is_drawing = |asset: &MeshAsset| !asset.lines.is_empty() || !asset.points.is_empty();
        // Few scenes have any, and this spares the others a walk over all their models.
        let has_any = self
            .assets
            .meshes
            .iter()
            .flatten()
            .any(|asset| is_drawing(asset));
        let models = if has_any { &self.graph.models[..] } else { &[] };

        models.iter().filter_map(move |model| {
            let asset = self.assets.meshes[model.mesh.index()].as_deref()?;
            is_drawing(asset).then_some((model.group, asset))
        })
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Scene")
            .field("path", &self.request.path)
            .field("counts", &self.counts())
            .finish_non_exhaustive()
    }
}
