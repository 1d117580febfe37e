//! Splices that reshape a curve in an SWP file.

use glam::DVec3;
use orrery_generator::swp::Swp;
use orrery_geometry::input::Source;

use super::points::{Plan, Polygon, removal, separator};
use super::{Refusal, Splice, written};

pub(super) fn splices(
    source: &Source,
    polygon: &Polygon,
    plan: &Plan,
) -> Result<Vec<Splice>, Refusal> {
    let swp = Swp::read(source).map_err(|error| error.message)?;
    let text = source.text();
    let track = swp
        .curves()
        .nth(polygon.curve)
        .filter(|track| track.controls().len() == polygon.points.len());
    let (controls, (_, count)) = track
        .and_then(|track| Some((track.controls(), track.declaration()?)))
        .ok_or("the curve is still loading")?;
    let mut splices: Vec<Splice> = controls[plan.deleted.clone()]
        .iter()
        .map(|control| removal(text, control.entry.clone()))
        .collect();
    for &(index, to) in &plan.moved {
        let axes = controls[index]
            .spans
            .iter()
            .enumerate()
            .filter(|&(axis, _)| controls[index].position[axis] as f32 != to[axis] as f32);
        splices.extend(axes.map(|(axis, span)| (span.clone(), written(to[axis]))));
    }
    let mut total = controls.len() - plan.deleted.len();
    if let Some((after, points)) = &plan.added {
        let sibling = &controls[*after].entry;
        let width = controls[*after].spans.len();
        let entry =
            |vector: DVec3| format!("[{}]", vector.to_array().map(written)[..width].join(" "));
        let tangent = plan
            .tangent
            .map_or(String::new(), |tangent| format!(" {}", entry(tangent)));
        let entries = points.iter().map(|&point| {
            format!(
                "{}{}{tangent}",
                separator(text, sibling.start),
                entry(point)
            )
        });
        splices.push((sibling.end..sibling.end, entries.collect()));
        total += points.len();
    }
    if total != controls.len() {
        splices.push((count, total.to_string()));
    }
    Ok(splices)
}
