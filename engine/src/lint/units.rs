//! Finds numbers that seem to be in the wrong unit. A note is given only if the scene's other numbers agree.

use std::f64::consts::PI;

use orrery_geometry::input::Diagnostic;

use super::seen::note_at;
use crate::format::source_map::SourceMap;
use crate::scene::Graph;
use crate::scene::motion::Channels;

/// The angles that people write in radians, as multiples of pi, and how precisely they write them.
const USUAL_ANGLES: [f64; 8] = [1.0 / 6.0, 0.25, 1.0 / 3.0, 0.5, 0.75, 1.0, 1.5, 2.0];
const WRITTEN_PRECISION: f64 = 0.005;
/// A little over a whole turn in radians.
const MAX_RADIANS: f64 = 6.3;
/// If even the shortest period is this long, the times were probably meant as milliseconds.
const MIN_MILLISECONDS: f64 = 1000.0;

pub(super) fn advise(graph: &Graph, source_map: &SourceMap) -> Vec<Diagnostic> {
    [radians(graph, source_map), milliseconds(graph, source_map)]
        .into_iter()
        .flatten()
        .collect()
}

fn radians(graph: &Graph, source_map: &SourceMap) -> Option<Diagnostic> {
    let mut suspects = Vec::new();
    let mut turns = 0;
    for (index, step) in graph.steps.iter().enumerate() {
        let Some(value) = step.constant(Channels::ROTATION) else {
            continue;
        };
        let written = value.rotation.to_axis_angle().1.to_degrees();
        if written > MAX_RADIANS {
            return None;
        }
        let half_turns = USUAL_ANGLES
            .into_iter()
            .find(|half_turns| (written - half_turns * PI).abs() < WRITTEN_PRECISION);
        suspects.extend(half_turns.zip(source_map.steps.get(index)));
        turns += usize::from(written > 0.0);
    }

    // Among many small angles, a few match the usual ones by chance.
    if 2 * suspects.len() < turns {
        return None;
    }
    let &(half_turns, origin) = suspects.first()?;
    let hint = format!(
        "write angle=\"{:.0}\", with the same sign",
        180.0 * half_turns
    );
    let message = "this angle looks like radians, but angles are in degrees";
    Some(note_at(source_map, Some(origin), message, hint))
}

fn milliseconds(graph: &Graph, source_map: &SourceMap) -> Option<Diagnostic> {
    let mut quickest = None;
    for (index, step) in graph.steps.iter().enumerate() {
        if !step.moves() {
            continue;
        }
        let period = step.motion()?.course_period()?;
        if period.abs() < MIN_MILLISECONDS {
            return None;
        }
        if quickest.is_none_or(|(known, _): (f64, _)| period.abs() < known.abs()) {
            quickest = Some((period, source_map.steps.get(index)));
        }
    }

    let (period, origin) = quickest?;
    let message =
        format!("nothing seems to move: times are in seconds, and the shortest is {period}");
    let hint = format!(
        "if they are milliseconds, divide each by 1000: time=\"{}\". In the window, ] speeds the clock up",
        period / 1000.0
    );
    Some(note_at(source_map, origin, message, hint))
}
