//! The public scene.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::OnceLock;

use orrery_generator::choices_hint;
use orrery_geometry::input::{Diagnostic, quote};

use super::node_table::NodeTable;
use super::request::Request;
use crate::format::source_map::SourceMap;
use crate::render::prepare::PreparedScene;
use crate::report::{Error, ErrorKind};
use crate::scene::{Animated, Camera, Graph, MeshSource, Shading};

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
    pub(crate) prepared: PreparedScene,
    pub(crate) source_map: SourceMap,
    /// How to load it again.
    pub(crate) request: Request,
    /// Why its image may disappoint. These are among the load's notes too.
    pub(crate) advice: Vec<Diagnostic>,
    /// Whether its text had no errors, even if some of its files are lost.
    pub(crate) is_well_formed: bool,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Made when a program first asks for a node.
    pub(super) nodes: OnceLock<NodeTable>,
    /// Whether a program has built or changed it, so that `request` does not give it again.
    pub(super) is_from_code: bool,
    /// The camera that a program set last, to which the window then goes.
    pub(crate) last_set_camera: Option<Animated<Camera>>,
}

impl Scene {
    /// The warnings and notes that came up while it loaded. The library prints none of them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The width and height of its window and its images, in pixels: 800 by 800 unless it says.
    pub fn size(&self) -> [u32; 2] {
        self.graph().settings.size
    }

    /// How it is lit.
    pub fn shading(&self) -> Shading {
        self.graph().settings.shading
    }

    /// The time at which it ends, in seconds: as it says, or else when its last change is over.
    ///
    /// `None` if something goes on for ever, or nothing changes.
    pub fn length(&self) -> Option<f64> {
        self.graph().length()
    }

    /// The names of its named groups, parents before children. A name may come more than once.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.graph().names.iter().map(|(_, name)| name.as_str())
    }

    /// The names of its named cameras, in their written order.
    pub fn camera_names(&self) -> impl Iterator<Item = &str> {
        self.graph()
            .cameras
            .iter()
            .filter_map(|camera| camera.name.as_deref())
    }

    /// Makes the levels of detail now. Otherwise the first image that needs them does.
    pub fn build_lods(&self) {
        self.prepared.build_lods();
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.prepared.graph
    }

    /// The missing model files that were built in memory from a comment or a name.
    pub(crate) fn rebuilt_models(&self) -> Vec<String> {
        let files = self.request.files();
        let mut names = BTreeSet::new();
        for (request, asset) in self.graph().meshes.iter().zip(&self.prepared.assets.meshes) {
            if let MeshSource::File(name, _) = &request.source
                && asset.is_some()
                && files.find(name, &request.folder).is_err()
            {
                names.insert(request.text.clone());
            }
        }
        names.into_iter().collect()
    }

    /// The index of the camera called `name`, or of the first.
    pub(crate) fn camera_named(&self, name: Option<&str>) -> Result<usize, Error> {
        let Some(name) = name else { return Ok(0) };
        let mut cameras = self.graph().cameras.iter();
        if let Some(index) = cameras.position(|camera| camera.name.as_deref() == Some(name)) {
            return Ok(index);
        }

        let names: Vec<&str> = self.camera_names().collect();
        let hint = if names.is_empty() {
            "the scene's cameras have no names".into()
        } else {
            choices_hint(name, "cameras", &names)
        };
        let error = Diagnostic::error(format!("no camera is named {}", quote(name)));
        Err(Error::new(ErrorKind::NotFound, error.hint(hint)))
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Scene")
            .field("path", &self.request.path)
            .field("groups", &self.graph().groups.len())
            .field("models", &self.graph().models.len())
            .finish_non_exhaustive()
    }
}
