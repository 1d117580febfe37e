//! From a file's name to a world.

use std::path::PathBuf;
use std::sync::Arc;

use foldhash::HashMap;
use orrery_geometry::input::FileStamp;

use super::{Scene, batches, preview};
use crate::assets::files::{Bundle, Files};
use crate::assets::{self, Cache};
use crate::format::reader;
use crate::report::Report;
use crate::scene::Shading;

/// Everything that decides what a load gives.
#[derive(Clone, Default)]
pub struct Request {
    pub path: PathBuf,
    pub bundle: Bundle,
    pub defines: Vec<(String, String)>,
    pub asset_folders: Vec<PathBuf>,
    pub options: assets::Options,
    pub shading: Option<Shading>,
    pub size: Option<[u32; 2]>,
    /// Contents that stand in for files on disk.
    pub edited: HashMap<PathBuf, Arc<[u8]>>,
}

pub struct Loaded {
    /// `None` if the scene could not be read at all. With errors in the report it is incomplete.
    pub scene: Option<Scene>,
    pub report: Report,
    /// The files whose change would change the result.
    pub consulted: Vec<(PathBuf, FileStamp)>,
}

impl Request {
    pub fn load(&self, cache: &Cache) -> Loaded {
        let files = Files::new(self.bundle, self.asset_folders.clone(), self.edited.clone());
        let mut report = Report::default();
        let mut options = self.options;
        let read = if preview::suits(&self.path) {
            preview::scene(&self.path, &files, &mut options)
                .map_err(|error| report.add(error))
                .ok()
        } else {
            reader::read(&self.path, &files, &self.defines, &mut report).map(|graph| (graph, None))
        };
        let scene = read.map(|(mut graph, sketch)| {
            graph.settings.shading = self.shading.unwrap_or(graph.settings.shading);
            graph.settings.size = self.size.unwrap_or(graph.settings.size);
            let assets = assets::load(&graph, &files, cache, options, &mut report);
            let (batches, items, materials) = batches::sort(&graph, &assets);
            let has_highlights = materials
                .iter()
                .any(|paint| paint.specular.truncate() != glam::Vec3::ZERO);
            let mut scene = Scene {
                graph,
                assets,
                batches,
                items,
                materials,
                has_highlights,
                sketch,
            };
            scene.frame_cameras(scene.graph.settings.size);
            scene
        });
        Loaded {
            scene,
            report,
            consulted: files.into_consulted(),
        }
    }
}
