//! Splices that reshape a curve in an SWP file.

use glam::DVec3;
use orrery_generator::swp::Swp;
use orrery_geometry::input::Source;

use super::polygon::{Insertion, Plan, Polygon};
use super::splices::{Refusal, Splice, number_text, removal, separator};

const STALE: &str = "the curve is still loading";

pub(super) fn splices(
    source: &Source,
    polygon: &Polygon,
    plan: &Plan,
) -> Result<Vec<Splice>, Refusal> {
    let text = source.text();
    let swp = Swp::read(source).map_err(|error| error.message)?;
    let track = swp.curves().nth(polygon.curve).ok_or(STALE)?;
    let (_, count_span) = track.declaration().ok_or(STALE)?;
    let controls = track.controls();
    if controls.len() != polygon.points.len() {
        return Err(STALE.into());
    }

    let mut splices = Vec::new();
    for control in &controls[plan.deleted.clone()] {
        splices.push(removal(text, control.entry.clone()));
    }

    for &(index, to) in &plan.moved {
        let control = &controls[index];
        for (axis, span) in control.spans.iter().enumerate() {
            if control.position[axis] as f32 != to[axis] as f32 {
                splices.push((span.clone(), number_text(to[axis])));
            }
        }
    }

    let mut count = controls.len() - plan.deleted.len();
    if let Some(Insertion {
        after,
        points,
        tangent,
    }) = &plan.added
    {
        let sibling = &controls[*after];
        let dimensions = sibling.spans.len();
        let entry = |vector: DVec3| {
            format!(
                "[{}]",
                vector.to_array().map(number_text)[..dimensions].join(" ")
            )
        };
        let gap = separator(text, sibling.entry.start);
        let tangent = tangent.map_or(String::new(), |tangent| format!(" {}", entry(tangent)));
        let entries = points
            .iter()
            .map(|&point| format!("{gap}{}{tangent}", entry(point)));
        splices.push((sibling.entry.end..sibling.entry.end, entries.collect()));
        count += points.len();
    }

    if count != controls.len() {
        splices.push((count_span, count.to_string()));
    }
    Ok(splices)
}
