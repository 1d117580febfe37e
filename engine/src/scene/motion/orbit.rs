//! Kepler orbits. The ecliptic is the XZ plane with north on +Y, so ecliptic (x, y, z) is (x, z, -y).

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::within_half_turn;

pub struct Orbit {
    /// From the ellipse's centre to the periapsis.
    major: DVec3,
    /// From the centre to where the body is a quarter of the way round.
    minor: DVec3,
    eccentricity: f64,
    /// The mean anomaly at time 0, in turns.
    start: f64,
    period: f64,
}

impl Orbit {
    /// `angles` are the inclination, node, periapsis and mean anomaly, in degrees. Needs 0 <= e < 1.
    pub fn new(a: f64, eccentricity: f64, angles: [f64; 4], period: f64) -> Self {
        let [inclination, node, periapsis, anomaly] = angles.map(f64::to_radians);
        let plane = DQuat::from_rotation_y(node)
            * DQuat::from_rotation_x(inclination)
            * DQuat::from_rotation_y(periapsis);
        let b = a * (1.0 - eccentricity * eccentricity).sqrt();
        Self {
            major: plane * DVec3::X * a,
            minor: plane * -DVec3::Z * b,
            eccentricity,
            start: anomaly / TAU,
            period,
        }
    }

    pub fn runs_backwards(&self) -> bool {
        self.period < 0.0
    }

    /// Solves Kepler's equation by Halley's method from Danby's first guess, which converges for any e < 1.
    pub fn eccentric_anomaly(&self, time: f64) -> f64 {
        let mean = TAU * within_half_turn(time / self.period + self.start);
        let e = self.eccentricity;
        let mut anomaly = mean + (0.85 * e).copysign(mean);
        for _ in 0..60 {
            let (sin, cos) = anomaly.sin_cos();
            let excess = anomaly - e * sin - mean;
            let slope = 1.0 - e * cos;
            let step = excess / (slope - (0.5 * excess * e * sin / slope).min(0.5 * slope));
            anomaly -= step;
            // The error left is about the cube of the step.
            if step.abs() < 1e-4 * slope {
                break;
            }
        }
        anomaly
    }

    pub fn point(&self, eccentric_anomaly: f64) -> DVec3 {
        let (sin, cos) = eccentric_anomaly.sin_cos();
        self.major * (cos - self.eccentricity) + self.minor * sin
    }
}
