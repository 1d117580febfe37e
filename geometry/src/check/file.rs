//! Reading a model without the repairs that would hide its mistakes.

use std::path::Path;

use super::normals::is_radial;
use crate::formats::{self, Keep, Layout, Model};
use crate::input::Diagnostic;
use crate::limits;

/// Reads a model to check, or to check against. Nothing is repaired, so normals that it lacks stay zero.
///
/// Fails if the file cannot be read or holds no triangles.
pub fn open_as_written(
    path: &Path,
    layout: Option<Layout>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let mut doubts = Vec::new();
    let model = read(path, layout, &mut doubts);
    warnings.extend(doubts.into_iter().map(|doubt| doubt.in_file(path)));
    model.map_err(|error| error.in_file(path))
}

fn read(
    path: &Path,
    layout: Option<Layout>,
    doubts: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let mut model = formats::open_unrepaired(path, layout, Keep::default(), doubts)?;
    limits::check_triangles(model.mesh.triangle_count() as f64)?;
    if model.mesh.corners.is_empty() {
        return Err(Diagnostic::error("the model holds no triangles to check"));
    }

    // A unit sphere with long normals has the numbers of a large sphere with its normals first.
    if model.guesses_normals_first && model.mesh.vertices.iter().all(is_radial) {
        model.guesses_normals_first = false;
        for vertex in &mut model.mesh.vertices {
            std::mem::swap(&mut vertex.position, &mut vertex.normal);
        }
        let doubt = "either vector of a vertex could be its position; the check takes the first, and the engine the second";
        doubts.push(Diagnostic::warning(doubt));
    }
    Ok(model)
}
