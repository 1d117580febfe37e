//! The meshes and textures that a graph asks for, in memory.
//!
//! `files` finds and reads; `plan` decides where each mesh comes from; `mesh` and `image` make each
//! distinct asset once, in parallel, through the `cache`. Levels of detail (`lods`) come later, so
//! that a first frame need not wait for them.

mod bumps;
mod cache;
pub mod cage;
mod deformable;
pub mod files;
pub mod font;
mod form;
mod image;
mod lods;
mod mesh;
mod mesh_asset;
mod mipmaps;
mod plan;
mod provenance;
pub mod rays;
mod rigs;
mod shape;
mod sides;
mod silhouette;
mod sketch;
mod triangles;
mod upright;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use cache::Store;
pub use deformable::{Deformable, ROW_TEXELS};
use files::Files;
use image::Conversion;
pub use image::Image;
pub use lods::{LodChain, MOST_LODS};
use mesh::MeshLoader;
pub use mesh_asset::{Drawing, MeshAsset, Part};
use orrery_geometry::formats::TextureSource;
use orrery_geometry::input::{Diagnostic, Severity};
pub use provenance::{Command, Provenance, Site};
use rayon::prelude::*;
pub use rigs::attach_rigs;
pub use shape::Shape;
pub use sketch::Sketch;
pub use triangles::Extra;

use crate::report::Report;
use crate::scene::{Graph, Map, MeshRequest, TextureId, TextureRequest, limits};

/// In the order of [`Map::ALL`].
pub type PartMaps = [Option<Arc<Image>>; Map::COUNT];

/// In the order of the graph's requests; `None` where one failed.
#[derive(Clone, Default)]
pub struct Assets {
    pub meshes: Vec<Option<Arc<MeshAsset>>>,
    pub textures: Vec<Option<Arc<Image>>>,
    /// For each mesh, the textures that its file gives each of its parts.
    pub part_textures: Vec<Vec<PartMaps>>,
    /// For each mesh, whether the scene's textures are flipped vertically on it by default.
    pub flips_textures: Vec<bool>,
    /// The highest level that the scene gives an asteroid or a subdivided model, if it has any.
    pub highest_level: Option<u32>,
}

impl Assets {
    /// Appends the assets of requests that were made later.
    pub fn append(&mut self, later: Self) {
        self.meshes.extend(later.meshes);
        self.textures.extend(later.textures);
        self.part_textures.extend(later.part_textures);
        self.flips_textures.extend(later.flips_textures);
        self.highest_level = self.highest_level.max(later.highest_level);
    }

    /// A note for each mesh on which a texture is flipped though the scene did not ask for that.
    pub fn flip_notes(&self, graph: &Graph, provenance: &Provenance) -> Vec<Diagnostic> {
        if !self.flips_textures.contains(&true) {
            return Vec::new();
        }
        let has_default_flip = |map: &TextureId| {
            graph.textures[map.index()].flip.is_none() && self.textures[map.index()].is_some()
        };
        let mut flipped = BTreeSet::new();
        for model in &graph.models {
            let mut maps = graph.materials[model.material.index()]
                .maps
                .iter()
                .flatten();
            if self.flips_textures[model.mesh.index()] && maps.any(has_default_flip) {
                flipped.insert(model.mesh.index());
            }
        }
        let note = |mesh: usize| provenance.at_mesh(mesh, upright::note(&graph.meshes[mesh]));
        flipped.into_iter().map(note).collect()
    }

    /// The meshes and textures with these indices.
    pub fn select(&self, meshes: &[usize], textures: &[usize]) -> Self {
        fn pick<T: Clone>(all: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| all[index].clone()).collect()
        }
        Self {
            meshes: pick(&self.meshes, meshes),
            part_textures: pick(&self.part_textures, meshes),
            textures: pick(&self.textures, textures),
            flips_textures: pick(&self.flips_textures, meshes),
            highest_level: self.highest_level,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether a model that fails to load gives a warning rather than an error.
    pub keep_going: bool,
    /// Levels added to asteroids and subdivided models.
    pub refinement: i32,
}

#[derive(Default)]
pub struct Cache {
    meshes: Store<mesh::MeshKey, MeshAsset>,
    images: Store<image::ImageKey, Image>,
}

impl Cache {
    /// Forgets the assets that no scene holds any more.
    pub fn sweep(&self) {
        self.meshes.sweep();
        self.images.sweep();
    }
}

pub fn load(
    mesh_requests: &[MeshRequest],
    texture_requests: &[TextureRequest],
    provenance: &Provenance,
    files: &Files,
    cache: &Cache,
    options: Options,
    report: &mut Report,
) -> Assets {
    let loader = MeshLoader {
        files,
        provenance,
        store: &cache.meshes,
        refinement: options.refinement,
        triangle_limit: limits::DISTINCT_TRIANGLES,
    };
    let load_texture = |request: &TextureRequest| {
        let file = TextureSource::File(request.name.clone());
        let folder = &request.folder;
        image::load(&file, Conversion::Upright, folder, files, &cache.images)
    };
    let (meshes, textures): (_, Vec<_>) = rayon::join(
        || loader.load(mesh_requests, options.keep_going),
        || texture_requests.par_iter().map(load_texture).collect(),
    );

    let mut assets = Assets::default();
    for (index, (image, diagnostics)) in textures.into_iter().enumerate() {
        assets.textures.push(image);
        report.extend(
            diagnostics
                .into_iter()
                .map(|entry| provenance.at_texture(index, entry)),
        );
    }

    for (index, (request, mut outcome)) in mesh_requests.iter().zip(meshes).enumerate() {
        let maps = match &outcome.asset {
            Some(asset) => part_maps(
                asset,
                &request.folder,
                files,
                cache,
                &mut outcome.diagnostics,
            ),
            None => Vec::new(),
        };
        assets.part_textures.push(maps);
        let asset = outcome.asset.as_ref();
        assets
            .flips_textures
            .push(asset.is_some_and(|asset| upright::flips_textures(request, asset)));
        assets.meshes.push(outcome.asset);
        assets.highest_level = assets.highest_level.max(outcome.level);

        for mut entry in outcome.diagnostics {
            if options.keep_going {
                entry.severity = entry.severity.min(Severity::Warning);
            }
            report.add(provenance.at_mesh(index, entry));
        }
    }
    assets
}

/// Each distinct image is decoded once, in parallel with the others.
fn part_maps(
    asset: &MeshAsset,
    folder: &Path,
    files: &Files,
    cache: &Cache,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<PartMaps> {
    let mut wanted: Vec<(&TextureSource, Conversion)> = Vec::new();
    let mut numbers = Vec::new();
    for Part { material, .. } in &asset.parts {
        numbers.push(mesh_asset::textures(material).map(|source| {
            let source = source?;
            let bump_map = material.bump_map.as_ref();
            let conversion = if asset.is_gltf {
                Conversion::AsStored
            } else if bump_map.is_some_and(|heights| std::ptr::eq(heights, source)) {
                Conversion::Bumps
            } else {
                Conversion::Upright
            };
            if !wanted.contains(&(source, conversion)) {
                wanted.push((source, conversion));
            }
            wanted
                .iter()
                .position(|known| *known == (source, conversion))
        }));
    }

    let load = |&(source, conversion): &(&TextureSource, Conversion)| {
        image::load(source, conversion, folder, files, &cache.images)
    };
    let (images, messages): (Vec<_>, Vec<_>) = wanted.par_iter().map(load).unzip();
    diagnostics.extend(messages.into_iter().flatten());
    numbers
        .into_iter()
        .map(|part| part.map(|number| images[number?].clone()))
        .collect()
}

#[cfg(test)]
mod tests;
