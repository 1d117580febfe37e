//! An orbit in the terms of any catalogue, and the motion that they come to.

use std::f64::consts::{SQRT_2, TAU};

use orrery_geometry::input::Diagnostic;

use super::open_orbit::OpenOrbit;
use super::orbit::{Orbit, OrbitalElements, orbital_plane};
use super::step::Step;
use crate::report::Error;
use crate::scene::property::{Domain, Property};
use crate::scene::record::Record;

/// An ellipse whose eccentricity is this near 1 is taken as a parabola. That differs from it by less than the rounding
/// errors of its own formula would.
const NEARLY_PARABOLIC: f64 = 1e-9;

/// It needs one of the two sizes, and one of the two times. Angles are in degrees.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrbitDescription {
    pub semi_major_axis: Option<f64>,
    pub periapsis_distance: Option<f64>,
    pub eccentricity: f64,
    pub inclination: f64,
    pub node: f64,
    pub periapsis: f64,
    /// The mean anomaly at the epoch.
    pub anomaly: f64,
    /// In seconds.
    pub epoch: f64,
    /// For an open orbit, that of a circle at its periapsis distance.
    pub period: Option<f64>,
    /// The period of an orbit whose semi-major axis is 1.
    pub year: Option<f64>,
}

impl OrbitDescription {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("a", Domain::POSITIVE, |orbit| &mut orbit.semi_major_axis),
        Property::new("q", Domain::POSITIVE, |orbit| &mut orbit.periapsis_distance),
        Property::new("e", Domain::NON_NEGATIVE, |orbit| &mut orbit.eccentricity),
        Property::new("inclination", Domain::ANY, |orbit| &mut orbit.inclination),
        Property::new("node", Domain::ANY, |orbit| &mut orbit.node),
        Property::new("periapsis", Domain::ANY, |orbit| &mut orbit.periapsis),
        Property::new("anomaly", Domain::ANY, |orbit| &mut orbit.anomaly),
        Property::new("epoch", Domain::ANY, |orbit| &mut orbit.epoch),
        Property::new("time", Domain::PERIOD, |orbit| &mut orbit.period),
        Property::new("year", Domain::PERIOD, |orbit| &mut orbit.year),
    ];

    pub fn step(self) -> Result<Step, Error> {
        Property::check_all(Self::NUMBERS, self)?;
        let e = self.eccentricity;
        // `time` and `anomaly` mean other things on a parabola.
        let suits_parabola = self.period.is_none() && self.anomaly == 0.0;
        let is_ellipse = e < 1.0 - NEARLY_PARABOLIC || e < 1.0 && !suits_parabola;
        match (self.semi_major_axis, self.periapsis_distance) {
            (Some(a), _) if e < 1.0 => self.closed(a),
            (None, Some(q)) if is_ellipse => self.closed(q / (1.0 - e)),
            (None, Some(q)) => Ok(Step::of(self.open(q))),
            _ => {
                let message = format!("`e` must be below 1 in an orbit that has `a`, found {e}");
                let hint = "for an open orbit, give the periapsis distance `q` in place of `a`";
                Err(Error::invalid(Diagnostic::error(message).hint(hint)))
            }
        }
    }

    /// The period that is given, or else that of Kepler's third law.
    fn period_of(&self, semi_major_axis: f64) -> f64 {
        let by_law = || self.year.unwrap_or(1.0) * semi_major_axis * semi_major_axis.sqrt();
        self.period.unwrap_or_else(by_law)
    }

    fn closed(self, semi_major_axis: f64) -> Result<Step, Error> {
        let period = self.period_of(semi_major_axis);
        let elements = OrbitalElements {
            eccentricity: self.eccentricity,
            inclination: self.inclination,
            node: self.node,
            periapsis: self.periapsis,
            anomaly: self.anomaly - 360.0 * self.epoch / period,
            ..OrbitalElements::circle(semi_major_axis, period)
        };
        Ok(Step::of(Orbit::new(elements)?))
    }

    fn open(self, periapsis_distance: f64) -> OpenOrbit {
        let eccentricity = self.eccentricity.max(1.0);
        let circular_period = self.period_of(periapsis_distance);
        // A hyperbola has M = e sinh H - H. A parabola has Barker's M = D + D³ / 3, where D = tan(ν / 2).
        let relative_motion = if eccentricity > 1.0 {
            (eccentricity - 1.0).powf(1.5)
        } else {
            SQRT_2.recip()
        };
        let mean_motion = relative_motion * TAU / circular_period;
        OpenOrbit {
            periapsis_distance,
            eccentricity,
            plane: orbital_plane(self.node, self.inclination, self.periapsis),
            passage: self.epoch - self.anomaly.to_radians() / mean_motion,
            circular_period,
            record: Record::new("orbit").with_properties(Self::NUMBERS, self, Self::default()),
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, DVec3};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// With this year, GM is 1.
    fn orbit(q: f64, e: f64) -> OrbitDescription {
        OrbitDescription {
            periapsis_distance: Some(q),
            eccentricity: e,
            year: Some(TAU),
            ..OrbitDescription::default()
        }
    }

    fn position(orbit: OrbitDescription, time: f64) -> DVec3 {
        let mut matrix = DAffine3::IDENTITY;
        orbit.step().unwrap().apply(&mut matrix, time);
        matrix.translation
    }

    fn eccentricity() -> impl Strategy<Value = f64> {
        let near_one = (-16.0..0.0, any::<bool>()).prop_map(|(power, is_open)| {
            1.0 + 10f64.powf(power) * if is_open { 1.0 } else { -1.0 }
        });
        prop_oneof![Just(1.0), near_one, 0.0..8.0]
    }

    /// Newton's law of gravity, by the classical Runge-Kutta method.
    fn integrate(mut state: [DVec3; 2], seconds: f64) -> DVec3 {
        const STEPS: u32 = 4000;
        let step = seconds / f64::from(STEPS);
        let slope = |[r, v]: [DVec3; 2]| [v, -r / r.length().powi(3)];
        let moved = |[r, v]: [DVec3; 2], [dr, dv]: [DVec3; 2], by: f64| [r + dr * by, v + dv * by];
        for _ in 0..STEPS {
            let k1 = slope(state);
            let k2 = slope(moved(state, k1, step / 2.0));
            let k3 = slope(moved(state, k2, step / 2.0));
            let k4 = slope(moved(state, k3, step));
            for (k, weight) in [(k1, 1.0), (k2, 2.0), (k3, 2.0), (k4, 1.0)] {
                state = moved(state, k, weight * step / 6.0);
            }
        }
        state[0]
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_conic_agrees_with_numerical_integration(
            q in 0.5..3.0f64,
            e in eccentricity(),
            [inclination, node, periapsis] in prop::array::uniform3(-180.0..180.0f64),
            [epoch, seconds] in prop::array::uniform2(-15.0..15.0f64),
        ) {
            // The direction at an angle from the ascending node, in ecliptic coordinates.
            let direction = |degrees: f64| {
                let [(sin_u, cos_u), (sin_i, cos_i), (sin_node, cos_node)] =
                    [degrees, inclination, node].map(|angle| angle.to_radians().sin_cos());
                let x = cos_node * cos_u - sin_node * sin_u * cos_i;
                let y = sin_node * cos_u + cos_node * sin_u * cos_i;
                DVec3::new(x, sin_u * sin_i, -y)
            };
            let speed = ((1.0 + e) / q).sqrt();
            let expected = integrate([q * direction(periapsis), speed * direction(periapsis + 90.0)], seconds);
            let described = OrbitDescription { inclination, node, periapsis, epoch, ..orbit(q, e) };
            let error = position(described, epoch + seconds).distance(expected);
            prop_assert!(error < 1e-5, "{error}");
        }

        #[test]
        fn an_open_orbit_keeps_its_energy_and_angular_momentum_far_out(e in eccentricity(), power in -2.0..6.0f64) {
            let (e, time) = (e.max(1.0), 10f64.powf(power));
            let step = 1e-4 * time;
            let [before, r, after] = [time - step, time, time + step].map(|time| position(orbit(1.0, e), time));
            let v = (after - before) / (2.0 * step);
            let vis_viva = 2.0 / r.length() + (e - 1.0);
            prop_assert!((v.length_squared() / vis_viva - 1.0).abs() < 1e-6);
            prop_assert!((r.cross(v).y / (1.0 + e).sqrt() - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn an_open_orbit_has_the_mean_anomaly_of_the_textbooks() {
        let at_anomaly = |e: f64, radians: f64| {
            let anomaly = radians.to_degrees();
            position(
                OrbitDescription {
                    anomaly,
                    ..orbit(1.0, e)
                },
                0.0,
            )
        };
        // A quarter turn from the periapsis, D is 1 and cosh H is e.
        assert!(at_anomaly(1.0, 4.0 / 3.0).abs_diff_eq(-2.0 * DVec3::Z, 1e-12));
        let h = 3f64.acosh();
        assert!(at_anomaly(3.0, 3.0 * h.sinh() - h).abs_diff_eq(-4.0 * DVec3::Z, 1e-12));
    }

    #[test]
    fn the_line_of_an_open_orbit_passes_through_its_body_at_any_time() {
        for (e, time) in [
            (1.0, 0.0),
            (1.0, -1e15),
            (1.5, 3.0),
            (1e30, 1e-9),
            (40.0, 1e15),
        ] {
            let step = orbit(2.0, e).step().unwrap();
            let (motion, body) = (step.motion().unwrap(), position(orbit(2.0, e), time));
            let mut on_line = DVec3::NAN;
            motion.trajectory(time, &mut |line| on_line = (line.point)(line.rider));
            assert!(on_line.distance(body) < 1e-9 * body.length(), "{e} {time}");
            assert!(motion.ellipse().is_none());
            assert!(body.length() < 1.001 * motion.reach(time));
        }
    }
}
