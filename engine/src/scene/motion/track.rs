//! A path's visible track, as short cylinders. Being ordinary instances, they follow a morphing path
//! with no mesh to rebuild.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use orrery_geometry::curve::Curve;

use super::interface::{Channels, Motion};
use super::path::Path;
use super::timing::Period;

/// About one to a degree on a loop.
const STEPS_IN_ALL: usize = 360;
const FEWEST_STEPS_IN_A_PIECE: usize = 24;
const STEPS_BETWEEN_SLEEPERS: usize = 3;
/// In radii of a rail.
const SLEEPER_RADIUS: f64 = 0.7;
/// In radii. It closes the wedge that opens on the outside of a bend.
const OVERLAP: f64 = 0.08;

#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub radius: f64,
    /// The distance between two rails; `None` for one tube.
    pub gauge: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
struct End {
    /// The curve's parameter.
    along: f64,
    /// The distance to the right of the curve.
    aside: f64,
}

/// Lays a unit cylinder along a short stretch of a rail, or across the rails as a sleeper.
#[derive(Debug)]
pub struct TrackPiece {
    path: Arc<Path>,
    start: End,
    end: End,
    radius: f64,
}

impl Track {
    pub fn pieces(self, path: &Arc<Path>) -> impl Iterator<Item = TrackPiece> {
        let spans = path.with_table(0.0, |table| table.spline.pieces());
        let steps = (STEPS_IN_ALL / spans).max(FEWEST_STEPS_IN_A_PIECE);
        (0..spans * steps).flat_map(move |step| self.pieces_of_step(path, step, steps))
    }

    fn pieces_of_step(self, path: &Arc<Path>, step: usize, steps: usize) -> Vec<TrackPiece> {
        let end = |step: usize, aside: f64| End {
            along: step as f64 / steps as f64,
            aside,
        };
        let piece = |start, end, radius| TrackPiece {
            path: path.clone(),
            start,
            end,
            radius,
        };
        let rail = |aside: f64| piece(end(step, aside), end(step + 1, aside), self.radius);
        let Some(gauge) = self.gauge else {
            return vec![rail(0.0)];
        };

        let half = gauge / 2.0;
        let mut pieces = vec![rail(-half), rail(half)];
        if step.is_multiple_of(STEPS_BETWEEN_SLEEPERS) {
            pieces.push(piece(
                end(step, -half),
                end(step, half),
                SLEEPER_RADIUS * self.radius,
            ));
        }
        pieces
    }
}

impl Motion for TrackPiece {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        *matrix *= self.matrix(time);
    }

    fn channels(&self) -> Channels {
        Channels::ALL
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        self.path.points.period().into_iter().for_each(found);
    }

    fn reach(&self, time: f64) -> f64 {
        self.matrix(time).translation.length()
    }

    fn sample_spacing(&self) -> Option<f64> {
        self.path.morph_sample_spacing()
    }

    fn moves(&self) -> bool {
        self.path.morphs()
    }

    fn shares_table(&self) -> bool {
        self.path.morphs()
    }
}

impl TrackPiece {
    /// Takes the cylinder of radius 1 from y = 0 to y = 1 to this piece.
    fn matrix(&self, time: f64) -> DAffine3 {
        self.path.with_table(time, |table| {
            let locate = |End { along, aside }: End| {
                let frame = self.path.frame(table, along, 0.0);
                (table.spline.point(along) + frame * DVec3::Z * aside, frame)
            };
            let (start, frame) = locate(self.start);
            let (end, _) = locate(self.end);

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
        })
    }
}
