//! What to load, and how.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use crate::assets::files::{Bundle, Files, IN_MEMORY};
use crate::assets::{self, Cache};
use crate::scene::{MeshSource, Shading, limits};

/// How to load a scene. Start from `LoadOptions::default()`, which takes the scene as it is written.
#[derive(Clone, Default)]
#[must_use]
pub struct LoadOptions {
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) asset_folders: Vec<PathBuf>,
    pub(crate) keep_going: bool,
    /// Whether a missing model is an error even where its recipe can be guessed.
    pub(crate) forbids_stand_ins: bool,
    pub(crate) shading: Option<Shading>,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) bundle: Bundle,
    pub(crate) animation: Option<String>,
    /// Whether a lone model plays its first clip while no `animation` is given.
    pub(crate) plays_first_clip: bool,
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

    /// Has a model file that is opened by itself play this clip, by name or number, as `--animation` does.
    ///
    /// An empty name leaves it at rest, even in a window. A scene file gets a warning.
    pub fn animation(mut self, clip: impl ToString) -> Self {
        self.animation = Some(clip.to_string());
        self
    }

    /// Overrides the scene's shading.
    pub fn shading(mut self, shading: Shading) -> Self {
        self.shading = Some(shading);
        self
    }

    /// Overrides the size of the scene's window, in pixels. Each side is kept within 1 to 32,768.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = Some([width, height].map(|side| side.clamp(1, limits::IMAGE_SIDE)));
        self
    }
}

/// Everything that decides what a load gives.
#[derive(Clone, Default)]
pub struct Request {
    pub path: PathBuf,
    pub options: LoadOptions,
    /// The text of a scene that is in no file; `path` is then [`IN_MEMORY`].
    pub text: Option<Arc<[u8]>>,
    /// Meshes that a program made, by the names that stand for them in the text.
    pub meshes: HashMap<String, MeshSource>,
    /// Contents that stand in for files on disk.
    pub edited: HashMap<PathBuf, Arc<[u8]>>,
    /// Levels added to asteroids and subdivided models.
    pub refinement: i32,
    /// Shared with every later load of the same scene.
    pub cache: Arc<Cache>,
}

impl Request {
    pub fn new(path: &Path, options: &LoadOptions) -> Self {
        Self {
            path: path.into(),
            options: options.clone(),
            ..Self::default()
        }
    }

    pub fn of_text(text: &[u8], options: &LoadOptions) -> Self {
        Self {
            text: Some(text.into()),
            ..Self::new(Path::new(IN_MEMORY), options)
        }
    }

    pub(super) fn asset_options(&self) -> assets::Options {
        assets::Options {
            keep_going: self.options.keep_going,
            refinement: self.refinement,
        }
    }

    pub(super) fn files(&self) -> Files {
        let mut edited = self.edited.clone();
        if let Some(text) = &self.text {
            edited
                .entry(IN_MEMORY.into())
                .or_insert_with(|| text.clone());
        }
        let mut files = Files::new(
            self.options.bundle,
            self.options.asset_folders.clone(),
            edited,
        );
        files.forbids_stand_ins = self.options.forbids_stand_ins;
        files
    }
}
