//! Parabolas and hyperbolas, on which a body passes its centre once.
//!
//! One formula serves both, and loses no digits near e = 1: Kepler's equation in the universal anomaly χ (Curtis,
//! "Orbital Mechanics for Engineering Students", chapter 3). In units in which the periapsis distance and GM are 1,
//! the time since the periapsis is τ = χ + e χ³ S(z), where z = (1 - e) χ².

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3};

use super::interface::{Channels, Motion, SAMPLES_PER_LAP, Trajectory};
use crate::scene::record::Record;
use crate::scene::timing::{Continuation, Period};

/// The line is drawn out to this many periapsis distances, and further while the body is.
const DRAWN_DISTANCE: f64 = 20.0;
/// The arcs into which the line is cut before it is drawn.
const PIECES: usize = 8;
/// Newton's method takes fewer than ten.
const MOST_ITERATIONS: usize = 50;
/// As a fraction of χ. The error left after a step is about the square of the step.
const LAST_STEP: f64 = 1e-9;
/// Enough for double precision while |z| < 1.
const SERIES_TERMS: u32 = 9;

/// Stumpff's functions C(z) and S(z), for z ≤ 0.
fn stumpff(z: f64) -> [f64; 2] {
    if z < -1.0 {
        let root = (-z).sqrt();
        return [(root.cosh() - 1.0) / -z, (root.sinh() - root) / (-z * root)];
    }
    // The closed forms cancel near 0. C is the sum of (-z)^k / (2k + 2)!, and S that of (-z)^k / (2k + 3)!.
    let series = |first: u32| {
        let orders = (1..SERIES_TERMS).map(|k| f64::from(2 * k + first));
        orders.rfold(1.0, |rest, order| 1.0 - z * rest / (order * (order - 1.0)))
    };
    [series(2) / 2.0, series(3) / 6.0]
}

#[derive(Debug)]
pub(super) struct OpenOrbit {
    pub periapsis_distance: f64,
    /// 1 or more.
    pub eccentricity: f64,
    /// Takes +X to the periapsis, and +Y to the orbit's pole.
    pub plane: DQuat,
    /// The time at which it passes the periapsis.
    pub passage: f64,
    /// The period of a circular orbit at the periapsis distance. Negative runs backwards.
    pub circular_period: f64,
    pub record: Record,
}

impl OpenOrbit {
    /// τ and its derivative by χ, which is the distance from the centre.
    fn time_and_distance(&self, chi: f64) -> (f64, f64) {
        let e = self.eccentricity;
        let [c, s] = stumpff((1.0 - e) * chi * chi);
        (chi + e * chi.powi(3) * s, 1.0 + e * chi * chi * c)
    }

    /// τ is convex in χ above 0, so Newton's method converges from any upper bound.
    fn universal_anomaly(&self, time: f64) -> f64 {
        let signed = TAU * (time - self.passage) / self.circular_period;
        let tau = signed.abs();
        let e = self.eccentricity;
        let mut chi = tau.min((6.0 * tau / e).cbrt());
        if e > 1.0 {
            // The hyperbolic anomaly H = χ √(e - 1) has sinh H = (M + H) / e, which tightens the bound.
            let root = (e - 1.0).sqrt();
            chi = ((tau * root.powi(3) + chi * root) / e).asinh() / root;
        }
        for _ in 0..MOST_ITERATIONS {
            let (reached, distance) = self.time_and_distance(chi);
            let step = (reached - tau) / distance;
            chi -= step;
            if step.abs() <= LAST_STEP * chi {
                break;
            }
        }
        chi.copysign(signed)
    }

    fn point(&self, chi: f64) -> DVec3 {
        let z = (1.0 - self.eccentricity) * chi * chi;
        let [c, s] = stumpff(z);
        let along = 1.0 - chi * chi * c;
        let across = (1.0 + self.eccentricity).sqrt() * chi * (1.0 - z * s);
        self.plane * DVec3::new(along, 0.0, -across) * self.periapsis_distance
    }

    /// χ at the [`DRAWN_DISTANCE`].
    fn drawn_anomaly(&self) -> f64 {
        let e = self.eccentricity;
        let parabolic = (2.0 * (DRAWN_DISTANCE - 1.0) / e).sqrt();
        let half_root = (e - 1.0).sqrt() / 2.0;
        if e > 1.0 {
            (parabolic * half_root).asinh() / half_root
        } else {
            parabolic
        }
    }

    /// The seconds from the periapsis to the [`DRAWN_DISTANCE`].
    fn departure(&self) -> f64 {
        let (tau, _) = self.time_and_distance(self.drawn_anomaly());
        tau * self.circular_period.abs() / TAU
    }
}

impl Motion for OpenOrbit {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let position = self.point(self.universal_anomaly(time));
        matrix.translation += matrix.matrix3 * position;
    }

    fn record(&self) -> Option<Record> {
        Some(self.record.clone())
    }

    fn channels(&self) -> Channels {
        Channels::TRANSLATION
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        let seconds = self.passage.max(0.0) + self.departure();
        found(Period::new(seconds, Continuation::Endless));
    }

    /// The distance of the line's ends.
    fn reach(&self, time: f64) -> f64 {
        let (_, distance) = self.time_and_distance(self.universal_anomaly(time));
        distance.max(DRAWN_DISTANCE) * self.periapsis_distance
    }

    fn sample_spacing(&self) -> Option<f64> {
        Some(self.departure() / SAMPLES_PER_LAP)
    }

    fn trajectory(&self, time: f64, read: &mut dyn FnMut(&Trajectory)) {
        let rider = self.universal_anomaly(time);
        let end = self.drawn_anomaly().max(rider.abs());
        read(&Trajectory {
            pieces: PIECES,
            point: &|fraction| self.point(end * (2.0 * fraction - 1.0)),
            frame: None,
            rider: (rider / end).midpoint(1.0),
            runs_backwards: self.circular_period < 0.0,
            periapsis_distance: Some(self.periapsis_distance),
        });
    }
}
