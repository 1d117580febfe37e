//! Meshes and pictures in memory. Each distinct one is loaded once, and all in parallel.

mod cache;
pub mod files;
mod image;
mod lods;
mod mesh;
mod shape;
mod silhouette;

use std::sync::Arc;

pub use cache::Cache;
pub use image::Image;
pub use lods::{LodChain, MOST_LODS};
pub use mesh::{MeshAsset, Part};
use orrery_geometry::formats::Picture;
use orrery_geometry::input::{Diagnostic, Severity};
use rayon::prelude::*;
pub use shape::Shape;

use crate::assets::files::Files;
use crate::report::Report;
use crate::scene::{Graph, Map};

/// In the order of the scene's requests; `None` where one failed.
pub struct Assets {
    pub meshes: Vec<Option<Arc<MeshAsset>>>,
    pub textures: Vec<Option<Arc<Image>>>,
    /// For each mesh, the picture that its file gives each of its parts.
    pub part_textures: Vec<Vec<Option<Arc<Image>>>>,
    /// The highest level that the scene gives an asteroid or a subdivided model, if it has any.
    pub highest_level: Option<u32>,
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Whether a model that fails costs only a warning.
    pub keep_going: bool,
    /// Levels added to asteroids and subdivided models.
    pub refinement: i32,
}

pub fn load(
    graph: &Graph,
    files: &Files,
    cache: &Cache,
    options: Options,
    report: &mut Report,
) -> Assets {
    let mut textured = vec![false; graph.meshes.len()];
    for model in &graph.models {
        textured[model.mesh.index()] |= Map::ALL
            .iter()
            .any(|&map| graph.materials[model.material.index()].maps[map as usize].is_some());
    }
    let textures = || {
        let load = |request: &crate::scene::TextureRequest| {
            let mut diagnostics = Vec::new();
            let image = image::load(
                &Picture::File(request.name.clone()),
                &request.site.folder(),
                files,
                cache,
                &mut diagnostics,
            );
            (
                image,
                diagnostics
                    .into_iter()
                    .map(|entry| request.site.locate(entry))
                    .collect::<Vec<_>>(),
            )
        };
        graph
            .textures
            .par_iter()
            .map(load)
            .collect::<(Vec<_>, Vec<_>)>()
    };
    let (loaded, (textures, diagnostics)) = rayon::join(
        || mesh::load_all(graph, &textured, files, cache, options.refinement),
        textures,
    );
    report.extend(diagnostics.into_iter().flatten());
    let mut assets = Assets {
        meshes: Vec::new(),
        textures,
        part_textures: Vec::new(),
        highest_level: loaded.iter().filter_map(|outcome| outcome.level).max(),
    };
    for (request, outcome) in graph.meshes.iter().zip(loaded) {
        let mut diagnostics = outcome.diagnostics;
        let parts = outcome.asset.iter().flat_map(|asset| &asset.parts);
        let picture = |part: &Part| {
            let picture = part.material.texture.as_ref()?;
            image::load(
                picture,
                &request.site.folder(),
                files,
                cache,
                &mut diagnostics,
            )
        };
        assets.part_textures.push(parts.map(picture).collect());
        assets.meshes.push(outcome.asset);
        report.extend(diagnostics.into_iter().map(|entry| {
            request.site.locate(if options.keep_going {
                softened(entry)
            } else {
                entry
            })
        }));
    }
    assets
}

fn softened(mut entry: Diagnostic) -> Diagnostic {
    entry.severity = entry.severity.min(Severity::Warning);
    entry
}
