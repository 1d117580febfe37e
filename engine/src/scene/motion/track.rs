//! A path's visible track, as short cylinders. Being ordinary instances, they follow a morphing path
//! with no mesh to rebuild.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};

use super::control_points::ControlPoints;
use super::interface::{Channels, Motion};
use super::path_settings::{Track, TrackKind};
use crate::scene::record::Record;
use crate::scene::timing::Period;

/// About one to a degree on a loop.
const STEPS_IN_ALL: usize = 360;
const FEWEST_STEPS_IN_A_PIECE: usize = 24;
const STEPS_BETWEEN_SLEEPERS: usize = 3;
/// In radii of a rail.
const SLEEPER_RADIUS: f64 = 0.7;
/// In radii. It closes the wedge that opens on the outside of a bend.
const OVERLAP: f64 = 0.08;

/// The curve along which a track is laid.
pub trait Centreline: Debug + Send + Sync + RefUnwindSafe {
    /// The point and the rider's rotation at two values of the spline's parameter.
    fn frames_at(&self, parameters: [f64; 2], time: f64) -> [(DVec3, DQuat); 2];

    fn control_points(&self) -> &ControlPoints;
}

#[derive(Clone, Copy, Debug)]
struct End {
    /// The spline's parameter.
    along: f64,
    /// The distance to the right of the centreline.
    aside: f64,
}

/// Lays a unit cylinder along a short stretch of a rail, or across the rails as a sleeper.
#[derive(Debug)]
struct TrackPiece {
    centreline: Arc<dyn Centreline>,
    ends: [End; 2],
    radius: f64,
}

/// The cylinders of a track along a spline of `spans` pieces.
pub fn track_pieces(
    track: Track,
    centreline: Arc<dyn Centreline>,
    spans: usize,
) -> impl Iterator<Item = Arc<dyn Motion>> {
    let steps = (STEPS_IN_ALL / spans).max(FEWEST_STEPS_IN_A_PIECE);
    let cylinders = (0..spans * steps).flat_map(move |step| cylinders_of_step(track, step, steps));
    cylinders.map(move |(ends, radius)| -> Arc<dyn Motion> {
        Arc::new(TrackPiece {
            centreline: centreline.clone(),
            ends,
            radius,
        })
    })
}

/// The ends and the radius of each. A piece of the spline has `steps` steps.
fn cylinders_of_step(track: Track, step: usize, steps: usize) -> Vec<([End; 2], f64)> {
    let end = |step: usize, aside: f64| End {
        along: step as f64 / steps as f64,
        aside,
    };
    let rail = |aside: f64| ([end(step, aside), end(step + 1, aside)], track.radius);
    if track.kind == TrackKind::Tube {
        return vec![rail(0.0)];
    }

    let half = track.gauge / 2.0;
    let mut cylinders = vec![rail(-half), rail(half)];
    if step.is_multiple_of(STEPS_BETWEEN_SLEEPERS) {
        cylinders.push((
            [end(step, -half), end(step, half)],
            SLEEPER_RADIUS * track.radius,
        ));
    }
    cylinders
}

impl Motion for TrackPiece {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        *matrix *= self.matrix(time);
    }

    fn record(&self) -> Option<Record> {
        None
    }

    fn channels(&self) -> Channels {
        Channels::ALL
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        self.centreline
            .control_points()
            .period()
            .into_iter()
            .for_each(found);
    }

    fn reach(&self, time: f64) -> f64 {
        self.matrix(time).translation.length()
    }

    fn sample_spacing(&self) -> Option<f64> {
        self.centreline.control_points().sample_spacing()
    }

    fn moves(&self) -> bool {
        self.sample_spacing().is_some()
    }

    fn shares_table(&self) -> bool {
        self.moves()
    }
}

impl TrackPiece {
    /// Takes the cylinder of radius 1 from y = 0 to y = 1 to this piece.
    fn matrix(&self, time: f64) -> DAffine3 {
        let parameters = self.ends.map(|end| end.along);
        let [(first, frame), (last, last_frame)] = self.centreline.frames_at(parameters, time);
        let start = first + frame * DVec3::Z * self.ends[0].aside;
        let end = last + last_frame * DVec3::Z * self.ends[1].aside;

        let along = (end - start).normalize_or(frame * DVec3::X);
        let across = along
            .cross(frame * DVec3::Y)
            .normalize_or(along.any_orthonormal_vector());
        let overlap = along * (OVERLAP * self.radius);
        DAffine3::from_cols(
            across * self.radius,
            end - start + 2.0 * overlap,
            across.cross(along) * self.radius,
            start - overlap,
        )
    }
}
