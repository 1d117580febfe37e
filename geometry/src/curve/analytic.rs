//! Circles, helices and torus knots, with their exact derivatives.

use std::f64::consts::TAU;

use glam::DVec3;

use super::Curve;

/// A curve given by a formula, as a single piece.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AnalyticCurve {
    /// In the XY plane, counter-clockwise from +X.
    Circle {
        /// Distance from the origin. At 0 the tangent still turns.
        radius: f64,
    },
    /// Right-handed about +Y, rising from (radius, 0, 0).
    Helix {
        /// Distance from the axis.
        radius: f64,
        /// Rise in one turn.
        pitch: f64,
        /// The number of turns.
        turns: f64,
    },
    /// On a torus about +Y; (2, 3) is the trefoil.
    Knot {
        /// Times round the axis.
        p: f64,
        /// Times round the tube.
        q: f64,
        /// From the axis to the middle of the tube.
        major: f64,
        /// The tube's radius.
        minor: f64,
    },
}

/// The position, velocity and acceleration of a point circling at `rate` radians per unit in the
/// plane of `first` and `second`.
fn circling(t: f64, rate: f64, first: DVec3, second: DVec3) -> [DVec3; 3] {
    let (sin, cos) = (rate * t).sin_cos();
    let out = first * cos + second * sin;
    [out, (second * cos - first * sin) * rate, -out * rate * rate]
}

impl Curve for AnalyticCurve {
    fn pieces(&self) -> usize {
        1
    }

    fn jet(&self, _: usize, t: f64) -> [DVec3; 3] {
        match *self {
            Self::Circle { radius } => {
                circling(t, TAU, DVec3::X, DVec3::Y).map(|part| part * radius)
            }
            Self::Helix {
                radius,
                pitch,
                turns,
            } => {
                let [at, velocity, acceleration] =
                    circling(t, TAU * turns, DVec3::X * radius, -DVec3::Z * radius);
                let rise = DVec3::Y * pitch * turns;
                [at + rise * t, velocity + rise, acceleration]
            }
            Self::Knot { p, q, major, minor } => {
                let out = circling(t, TAU * p, DVec3::X, -DVec3::Z);
                let tube = circling(t, TAU * q, DVec3::X * minor, DVec3::Y * minor);
                let radius = major + tube[0].x;
                [
                    out[0] * radius + DVec3::Y * tube[0].y,
                    out[1] * radius + out[0] * tube[1].x + DVec3::Y * tube[1].y,
                    out[2] * radius
                        + 2.0 * out[1] * tube[1].x
                        + out[0] * tube[2].x
                        + DVec3::Y * tube[2].y,
                ]
            }
        }
    }

    fn heading(&self, _: usize, t: f64) -> Option<DVec3> {
        let moving = if matches!(self, Self::Circle { .. }) {
            &Self::Circle { radius: 1.0 }
        } else {
            self
        };
        moving.jet(0, t)[1].try_normalize()
    }
}
