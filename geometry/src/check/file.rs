//! Reading a model without the repairs that would hide its mistakes.

use std::path::Path;

use glam::{Vec2, Vec3};

use super::finding::{Finding, FindingKind};
use super::normals::is_radial;
use crate::formats::{self, Keep, Layout, Model};
use crate::input::Diagnostic;
use crate::limits;
use crate::mesh::{Bounds, Mesh, Vertex};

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
    let model = formats::open_unrepaired(path, layout, Keep::default(), doubts)?;
    limits::check_triangles(model.mesh.triangle_count() as f64)?;
    if model.mesh.corners.is_empty() {
        return Err(Diagnostic::error("the model holds no triangles to check"));
    }

    Ok(model)
}

/// A unit sphere with long normals has the same numbers as a large sphere with its normals first.
/// This keeps the reading whose size is nearer to the reference's, or else the engine's reading.
///
/// Returns a warning unless the reference confirms the engine's reading.
pub(super) fn choose_positions(model: &mut Model, reference: Option<&Mesh>) -> Option<Diagnostic> {
    let vertices = &mut model.mesh.vertices;
    if !model.guesses_normals_first || !vertices.iter().all(is_radial) {
        return None;
    }
    let doubt = "either vector of a vertex could be its position";
    let Some(reference) = reference else {
        let warning =
            Diagnostic::warning(format!("{doubt}; the check and the engine take the second"));
        return Some(warning.hint("if you write the position first, normalise your normals; --against tells which is meant"));
    };

    let size = |vertices: &[Vertex], vector: fn(&Vertex) -> Vec3| {
        Bounds::around(vertices.iter().map(vector))
            .size()
            .max_element()
    };
    let wanted = size(&reference.vertices, |vertex| vertex.position);
    let misfit = |vector| (size(vertices, vector) / wanted).ln().abs();
    if misfit(|vertex| vertex.position) <= misfit(|vertex| vertex.normal) {
        return None;
    }
    model.guesses_normals_first = false;
    for vertex in vertices {
        std::mem::swap(&mut vertex.position, &mut vertex.normal);
    }
    Some(Diagnostic::warning(format!(
        "{doubt}; the check takes the first, and the engine the second"
    )))
}

/// A note if the file has a column of texture coordinates that are all zero, while the reference's vary.
pub(super) fn constant_uvs(
    path: &Path,
    model: &Model,
    layout: Option<Layout>,
    reference: &Mesh,
) -> Option<Finding> {
    let is_zero = |mesh: &Mesh| mesh.vertices.iter().all(|vertex| vertex.uv == Vec2::ZERO);
    // In these layouts `locate` finds a line whether or not it has texture coordinates.
    let has_columns = !matches!(
        model.layout.parse(),
        Ok(Layout::Obj | Layout::Xml | Layout::RowsMixed)
    );
    if !has_columns || !is_zero(&model.mesh) || is_zero(reference) {
        return None;
    }
    let triangles = (0..model.mesh.triangle_count() as u32).collect();
    let hint = "integer division rounds i / n down to 0: convert one of them to a float first";
    let mut note = Finding::new(
        FindingKind::UvMapping,
        triangles,
        "every texture coordinate is (0, 0)",
        hint,
    );
    let place = formats::locate(path, model, layout, &[note.spot])?.pop()??;
    note.place = Some(place);
    Some(note)
}
