//! The steps of a transform. Each is a pure function of the time, in seconds.

mod control_points;
mod orbit;
mod path;
mod timing;
mod track;

use std::f64::consts::TAU;
use std::sync::Arc;

pub use control_points::ControlPoints;
use glam::{DAffine3, DMat3, DQuat, DVec3};
pub use orbit::{Orbit, OrbitalElements};
use orrery_geometry::curve::Orientations;
pub use path::{EARTH_GRAVITY, Pace, Path, Upright};
pub use timing::{Repeat, Timing};
pub use track::{Track, TrackPiece};

pub struct Turn {
    pub keys: Orientations,
    pub timing: Timing,
    /// SWP's keys turn the world rather than the camera.
    pub inverse: bool,
}

#[derive(Clone)]
pub enum Step {
    Translate(DVec3),
    Scale(DVec3),
    Rotate(DQuat),
    /// About a unit axis; `start` is in turns.
    Spin {
        axis: DVec3,
        start: f64,
        period: f64,
    },
    Path(Arc<Path>),
    Orbit(Arc<Orbit>),
    Turn(Arc<Turn>),
    /// Lays a unit cylinder along a stretch of a path's track.
    Track(Arc<TrackPiece>),
}

impl Step {
    pub fn moves(&self) -> bool {
        match self {
            Self::Translate(_) | Self::Scale(_) | Self::Rotate(_) => false,
            Self::Track(piece) => piece.moves(),
            _ => true,
        }
    }

    /// Multiplies `matrix` by this step on the right.
    #[inline]
    pub fn apply(&self, matrix: &mut DAffine3, time: f64) {
        match self {
            Self::Translate(offset) => matrix.translation += matrix.matrix3 * *offset,
            Self::Scale(by) => {
                let axes = matrix.matrix3;
                matrix.matrix3 =
                    DMat3::from_cols(axes.x_axis * by.x, axes.y_axis * by.y, axes.z_axis * by.z);
            }
            Self::Rotate(rotation) => matrix.matrix3 *= DMat3::from_quat(*rotation),
            Self::Spin {
                axis,
                start,
                period,
            } => {
                matrix.matrix3 *=
                    DMat3::from_axis_angle(*axis, TAU * within_half_turn(time / period + start));
            }
            Self::Path(path) => {
                let (position, rotation) = path.pose(time);
                matrix.translation += matrix.matrix3 * position;
                if let Some(rotation) = rotation {
                    matrix.matrix3 *= DMat3::from_quat(rotation);
                }
            }
            Self::Orbit(orbit) => {
                matrix.translation += matrix.matrix3 * orbit.point(orbit.eccentric_anomaly(time))
            }
            Self::Turn(turn) => {
                let rotation = turn.keys.at(turn.timing.at(time).1);
                matrix.matrix3 *= DMat3::from_quat(if turn.inverse {
                    rotation.inverse()
                } else {
                    rotation
                });
            }
            Self::Track(piece) => *matrix *= piece.matrix(time),
        }
    }
}

/// `turns` without its whole turns, so that a month-old angle is as exact as a new one.
#[inline]
pub(super) fn within_half_turn(turns: f64) -> f64 {
    let rest = turns - (turns + 0.5f64.copysign(turns)) as i64 as f64;
    if rest.abs() <= 0.5 { rest } else { 0.0 }
}

/// From 0 to 1 as `t` does, starting and ending gently.
pub(super) fn smoothstep(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}
