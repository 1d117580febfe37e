//! Kepler orbits. The ecliptic is the XZ plane with north on +Y, so ecliptic (x, y, z) is (x, z, -y).

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3};

use super::interface::{Channels, ClosedForm, Ellipse, Motion, SAMPLES_PER_LAP, Trajectory};
use crate::report::Error;
use crate::scene::property::{Domain, Property};
use crate::scene::record::Record;
use crate::scene::timing::{Period, within_half_turn};

/// Danby's first guess lies this many eccentricities past the mean anomaly.
const DANBY_OFFSET: f64 = 0.85;
/// Far more than even a near-parabolic orbit takes.
const MOST_ITERATIONS: usize = 60;
/// The error left after a step is about the cube of the step, so this is near double precision.
const LAST_STEP: f64 = 1e-4;
/// The arcs into which the ellipse is cut before it is drawn.
const PIECES: usize = 8;

/// Angles are in degrees.
#[derive(Clone, Copy, Debug)]
pub struct OrbitalElements {
    pub semi_major_axis: f64,
    /// From 0 to below 1.
    pub eccentricity: f64,
    pub inclination: f64,
    /// The longitude of the ascending node.
    pub node: f64,
    /// The argument of periapsis.
    pub periapsis: f64,
    /// The mean anomaly at time 0.
    pub anomaly: f64,
    /// In seconds; negative runs backwards.
    pub period: f64,
}

const ECCENTRICITY: Domain = Domain::between(0.0, 1f64.next_down(), "a number from 0 to below 1");

impl OrbitalElements {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("a", Domain::POSITIVE, |orbit| &mut orbit.semi_major_axis),
        Property::new("e", ECCENTRICITY, |orbit| &mut orbit.eccentricity),
        Property::new("inclination", Domain::ANY, |orbit| &mut orbit.inclination),
        Property::new("node", Domain::ANY, |orbit| &mut orbit.node),
        Property::new("periapsis", Domain::ANY, |orbit| &mut orbit.periapsis),
        Property::new("anomaly", Domain::ANY, |orbit| &mut orbit.anomaly),
        Property::new("time", Domain::PERIOD, |orbit| &mut orbit.period),
    ];

    /// A circle in the ecliptic that starts on +X.
    pub fn circle(radius: f64, period: f64) -> Self {
        Self {
            semi_major_axis: radius,
            eccentricity: 0.0,
            inclination: 0.0,
            node: 0.0,
            periapsis: 0.0,
            anomaly: 0.0,
            period,
        }
    }
}

/// The rotation that takes +X to the periapsis, and +Y to the orbit's pole.
pub(super) fn orbital_plane(node: f64, inclination: f64, periapsis: f64) -> DQuat {
    DQuat::from_rotation_y(node.to_radians())
        * DQuat::from_rotation_x(inclination.to_radians())
        * DQuat::from_rotation_y(periapsis.to_radians())
}

/// A scene may have a million, so it stores nothing that follows from its elements.
#[derive(Debug)]
pub struct Orbit {
    elements: OrbitalElements,
}

impl Orbit {
    pub fn new(elements: OrbitalElements) -> Result<Self, Error> {
        Property::check_all(OrbitalElements::NUMBERS, elements)?;
        Ok(Self { elements })
    }

    /// From the ellipse's centre to the periapsis, and to where the body is a quarter of the way round.
    fn semi_axes(&self) -> [DVec3; 2] {
        let elements = &self.elements;
        let plane = orbital_plane(elements.node, elements.inclination, elements.periapsis);
        let major = elements.semi_major_axis;
        let minor = major * (1.0 - elements.eccentricity * elements.eccentricity).sqrt();
        [plane * DVec3::X * major, plane * -DVec3::Z * minor]
    }

    /// The mean anomaly at time 0, in turns.
    fn phase(&self) -> f64 {
        self.elements.anomaly.to_radians() / TAU
    }

    /// Solves Kepler's equation, M = E - e sin E, for E. Halley's method from Danby's first guess
    /// converges for any e < 1.
    fn eccentric_anomaly(&self, time: f64) -> f64 {
        let mean = TAU * within_half_turn(time / self.elements.period + self.phase());
        let e = self.elements.eccentricity;
        let mut anomaly = mean + (DANBY_OFFSET * e).copysign(mean);
        for _ in 0..MOST_ITERATIONS {
            let (sin, cos) = anomaly.sin_cos();
            let residual = anomaly - e * sin - mean;
            let slope = 1.0 - e * cos;
            let step = residual / (slope - (0.5 * residual * e * sin / slope).min(0.5 * slope));
            anomaly -= step;
            if step.abs() < LAST_STEP * slope {
                break;
            }
        }
        anomaly
    }

    fn point(&self, [major, minor]: [DVec3; 2], eccentric_anomaly: f64) -> DVec3 {
        let (sin, cos) = eccentric_anomaly.sin_cos();
        major * (cos - self.elements.eccentricity) + minor * sin
    }
}

impl Motion for Orbit {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let position = self.point(self.semi_axes(), self.eccentric_anomaly(time));
        matrix.translation += matrix.matrix3 * position;
    }

    fn record(&self) -> Option<Record> {
        // `a` and `time` have no defaults.
        let defaults = OrbitalElements::circle(f64::NAN, f64::NAN);
        Some(Record::new("orbit").with_properties(
            OrbitalElements::NUMBERS,
            self.elements,
            defaults,
        ))
    }

    fn channels(&self) -> Channels {
        Channels::TRANSLATION
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        found(Period::repeating(self.elements.period));
    }

    /// The distance of the apoapsis.
    fn reach(&self, _: f64) -> f64 {
        self.elements.semi_major_axis * (1.0 + self.elements.eccentricity)
    }

    fn sample_spacing(&self) -> Option<f64> {
        Some(self.elements.period.abs() / SAMPLES_PER_LAP)
    }

    fn trajectory(&self, time: f64, read: &mut dyn FnMut(&Trajectory)) {
        let semi_axes = self.semi_axes();
        read(&Trajectory {
            pieces: PIECES,
            point: &|fraction| self.point(semi_axes, TAU * fraction),
            frame: None,
            rider: (self.eccentric_anomaly(time) / TAU).rem_euclid(1.0),
            runs_backwards: self.elements.period < 0.0,
            periapsis_distance: Some(
                self.elements.semi_major_axis * (1.0 - self.elements.eccentricity),
            ),
        });
    }

    fn ellipse(&self) -> Option<Ellipse> {
        let semi_axes = self.semi_axes();
        Some(Ellipse {
            centre: -self.elements.eccentricity * semi_axes[0],
            semi_axes,
            eccentricity: self.elements.eccentricity,
            phase: self.phase(),
            frequency: self.elements.period.recip(),
        })
    }

    fn closed_form(&self) -> Option<ClosedForm> {
        let scalars = [
            self.elements.eccentricity,
            self.phase(),
            self.elements.period,
        ];
        let [major, minor] = self.semi_axes();
        let coefficients = [major.to_array(), minor.to_array(), scalars].concat();
        Some(ClosedForm {
            name: "orbit",
            coefficients,
        })
    }
}
