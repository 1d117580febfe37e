//! Splices that move the vertices of a cage in an OBJ file.

use orrery_geometry::input::Source;

use super::polygon::{Plan, Polygon};
use super::splices::{Refusal, Splice, number_text};
use crate::assets::cage::coordinates;

pub(super) fn splices(
    source: &Source,
    polygon: &Polygon,
    plan: &Plan,
) -> Result<Vec<Splice>, Refusal> {
    if plan.added.is_some() || !plan.deleted.is_empty() {
        return Err("a cage's vertices can only be moved".into());
    }
    let vertices = coordinates(source).filter(|vertices| vertices.len() == polygon.points.len());
    let vertices = vertices.ok_or("the cage is still loading")?;

    let mut splices = Vec::new();
    for &(index, to) in &plan.moved {
        let changed = (0..3).filter(|&axis| to[axis] != polygon.points[index][axis]);
        splices.extend(
            changed.map(|axis| (source.span_of(vertices[index][axis]), number_text(to[axis]))),
        );
    }
    Ok(splices)
}
