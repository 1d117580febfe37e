//! The public ways to a scene: from a file, from text, or from a builder.

use std::path::Path;

use orrery_geometry::input::{Diagnostic, Severity};

use super::request::{LoadOptions, Request};
use super::scene::Scene;
use crate::assets::files::IN_MEMORY;
use crate::lint;
use crate::report::Error;
use crate::scene::Role;
use crate::scene::builder::SceneBuilder;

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
        let request = Request::new(path.as_ref(), options);
        let files = request.files();
        let mut loaded = request.load();
        if let Some(scene) = &loaded.scene {
            loaded.report.extend(lint::faulty_models(
                &scene.prepared,
                &scene.source_map,
                &files,
            ));
        }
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
                .graph()
                .groups
                .iter()
                .filter(|group| group.role == Role::Authored)
                .count(),
            ..Counts::default()
        };

        for model in &self.graph().models {
            if let Some(mesh) = &self.prepared.assets.meshes[model.mesh.index()]
                && self.graph().groups[model.group.index()].role != Role::Track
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
