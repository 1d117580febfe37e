//! Points to `generator check` for model files that have a fault as loaded.
//! Loading repairs some mistakes, such as NaN or zero normals, so the command may find more.
//!
//! This takes about as long as reading the models, so only `engine check` asks for it.

use std::sync::Arc;

use foldhash::HashSet;
use orrery_geometry::check::{Finding, FindingKind, ModelCheck};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::{Faces, Mesh};
use rayon::prelude::*;

use crate::assets::MeshAsset;
use crate::assets::files::Files;
use crate::format::source_map::SourceMap;
use crate::render::prepare::PreparedScene;
use crate::scene::{MeshRequest, MeshSource};

/// A larger model is a scan or a download, which would make the check of its scene slow.
const MAX_TRIANGLES: usize = 200_000;

pub fn faulty_models(
    scene: &PreparedScene,
    source_map: &SourceMap,
    files: &Files,
) -> Vec<Diagnostic> {
    let mut seen = HashSet::default();
    let requests = scene.graph.meshes.iter().zip(&scene.assets.meshes);
    let models = requests
        .enumerate()
        .filter_map(|(index, (request, asset))| {
            let asset = asset.as_ref()?;
            let is_file = matches!(request.source, MeshSource::File(..));
            // glTF comes from modelling programs, and its winding and normals follow its nodes.
            let is_wanted = is_file && !asset.is_gltf && asset.triangles() <= MAX_TRIANGLES;
            (is_wanted && seen.insert(Arc::as_ptr(asset))).then_some((index, request, asset))
        });

    let models: Vec<_> = models.collect();
    let notes = models.into_par_iter().filter_map(|(index, request, asset)| {
        let name = &request.text;
        let findings = findings(asset);
        let first = findings.first()?;
        let more = match findings.len() - 1 {
            0 => String::new(),
            count => format!(" (and {count} more)"),
        };
        let note = Diagnostic::note(format!("`{name}` has a fault: {}{more}", first.message));
        let command = command(request, files)?;
        let hint = format!("`{command}` gives the line and the likely mistake, and --faults colours the triangles");
        Some(source_map.assets.at_mesh(index, note.hint(hint)))
    });
    notes.collect()
}

/// The command that checks a model's file from the working folder; `None` if it was rebuilt and has no file.
fn command(request: &MeshRequest, files: &Files) -> Option<String> {
    let MeshSource::File(name, layout) = &request.source else {
        return None;
    };
    let found = files.find(name, &request.folder).ok()?;
    let path = found.path.to_string_lossy();
    let is_plain = path
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c));
    let quote = if is_plain { "" } else { "\"" };
    let option = layout.map_or(String::new(), |layout| {
        format!(" --layout {}", layout.name())
    });
    Some(format!("generator check {quote}{path}{quote}{option}"))
}

fn findings(asset: &MeshAsset) -> Vec<Finding> {
    let mut whole = Mesh::default();
    for part in &asset.parts {
        let shape = &part.shape;
        let fronts = shape.indices[..3 * shape.triangle_count()].to_vec();
        whole.append(Mesh::new(shape.vertices.clone(), fronts, Faces::TRIANGLES));
    }
    let mut findings = ModelCheck::of_mesh(&whole, None).findings;

    // Loading has already noted a solid that is inside out, and no side of a two-sided model is hidden.
    let is_two_sided = asset.parts.iter().any(|part| part.shape.is_two_sided);
    findings.retain(|finding| {
        finding.kind != FindingKind::Winding || !(is_two_sided || whole.is_inside_out())
    });
    findings
}
