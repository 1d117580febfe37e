//! The public ways to a scene: from a file, from text, or from a builder.

use std::path::{Path, PathBuf};

use orrery_geometry::input::{Diagnostic, Severity};

use super::{Request, Scene};
use crate::assets::files::{Bundle, IN_MEMORY};
use crate::report::Error;
use crate::scene::builder::SceneBuilder;
use crate::scene::{Role, Shading, limits};

/// How to load a scene. Start from `LoadOptions::default()`, which takes the scene as it is written.
#[derive(Clone, Default)]
#[must_use]
pub struct LoadOptions {
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) asset_folders: Vec<PathBuf>,
    pub(crate) keep_going: bool,
    pub(crate) shading: Option<Shading>,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) bundle: Bundle,
}

impl LoadOptions {
    /// Sets one of the scene's parameters, as `-D` does. One that it does not declare gets a warning.
    pub fn parameter(mut self, name: &str, value: impl ToString) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }

    /// Adds a folder in which to look for models and textures, after the scene's own.
    pub fn asset_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.asset_folders.push(folder.into());
        self
    }

    /// Whether a model that cannot be loaded is left out with a warning, rather than being an error.
    pub fn keep_going(mut self, keep_going: bool) -> Self {
        self.keep_going = keep_going;
        self
    }

    /// Overrides the scene's shading.
    pub fn shading(mut self, shading: Shading) -> Self {
        self.shading = Some(shading);
        self
    }

    /// Overrides the size of the scene's window, in pixels. Each side is kept within 1 to 32,768.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = Some([width, height].map(|side| side.clamp(1, limits::PICTURE_SIDE)));
        self
    }
}

/// How much a scene holds, once its repeats and includes are carried out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The groups that its author wrote.
    pub groups: usize,
    /// Placed models; one mesh in two places counts twice.
    pub models: usize,
    /// The triangles of those models, at full detail.
    pub triangles: usize,
}

/// What [`Scene::check`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// Of as much of the scene as could be loaded.
    pub counts: Counts,
    /// In the order of their files and lines, and at most 100 of each severity.
    pub diagnostics: Vec<Diagnostic>,
    /// How many errors there are, shown or not. With none, the scene opens.
    pub errors: usize,
    /// How many warnings there are, shown or not.
    pub warnings: usize,
}

impl Scene {
    /// Loads a scene file, or makes a scene round a model, patch or SWP file.
    ///
    /// Fails with all of the scene's messages if any of them is an error.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, &LoadOptions::default())
    }

    /// Like [`Scene::open`], with options.
    pub fn open_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        Request::new(path.as_ref(), options).load().into_result()
    }

    /// Loads a scene from its text. The files that it names are looked for from the working folder.
    pub fn from_xml(text: &str, options: &LoadOptions) -> Result<Self, Error> {
        Request::of_text(text.as_bytes(), options)
            .load()
            .into_result()
    }

    /// Loads a file only to report on it, as `engine check` does.
    pub fn check(path: impl AsRef<Path>, options: &LoadOptions) -> Check {
        let loaded = Request::new(path.as_ref(), options).load();
        Check {
            counts: loaded.scene.map(|scene| scene.counts()).unwrap_or_default(),
            diagnostics: loaded.report.to_vec(),
            errors: loaded.report.count(Severity::Error),
            warnings: loaded.report.count(Severity::Warning),
        }
    }

    /// How much it holds. The pieces of a path's track are not counted.
    pub fn counts(&self) -> Counts {
        let mut counts = Counts {
            groups: self
                .graph
                .groups
                .iter()
                .filter(|group| group.role == Role::Authored)
                .count(),
            ..Counts::default()
        };

        for model in &self.graph.models {
            if let Some(mesh) = &self.assets.meshes[model.mesh.index()]
                && self.graph.groups[model.group.index()].role != Role::Track
            {
                counts.models += 1;
                counts.triangles += mesh.triangles();
            }
        }
        counts
    }
}

impl SceneBuilder {
    /// Checks everything as a scene file is checked, and loads the models and textures.
    ///
    /// An error names the faulty value as a scene file does, and the named group that holds it.
    pub fn build(&self) -> Result<Scene, Error> {
        self.build_with(&LoadOptions::default())
    }

    /// Like [`SceneBuilder::build`], with options.
    pub fn build_with(&self, options: &LoadOptions) -> Result<Scene, Error> {
        Request::new(Path::new(IN_MEMORY), options)
            .build(self)
            .into_result()
    }
}
