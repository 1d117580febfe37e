//! Eight conics side by side (a structure of arrays), which vector instructions solve together.
//!
//! The arithmetic is in single precision, except for the angle: a month's turns need all of a double.

use std::f32::consts::TAU;

use glam::Mat3A;
use wide::{f32x8, f64x8};

use super::{Conic, Modulation};
use crate::scene::timing::within_half_turn;

pub const LANES: usize = 8;

/// One number for each conic of a packet.
pub type Lanes = f32x8;

/// Nearer to a parabola, single precision loses the periapsis.
const MAX_ECCENTRICITY: f64 = 0.99;
/// Enough for Halley's method up to that eccentricity.
const MAX_ITERATIONS: usize = 8;
/// The error left after a step is about the cube of the step, so this is within single precision.
const LAST_STEP: f32 = 5e-3;
/// Rounding moves a position by less than this fraction of the ellipse's reach from the origin.
const ROUNDING: f32 = 1.5e-6;

/// A lane that holds no conic, or cannot follow its curves, has a scale of NaN.
#[derive(Clone, Copy)]
pub struct Packet {
    centre: [[f32; LANES]; 3],
    semi_axes: [[[f32; LANES]; 3]; 2],
    eccentricity: [f32; LANES],
    phase: [f32; LANES],
    frequency: [f64; LANES],
    /// These three are of the [`Stretch`](super::Stretch). The mean is a fraction of the greatest.
    scale: [f32; LANES],
    mean_fraction: [f32; LANES],
    disc_error: [f32; LANES],
    /// The farthest that rounding moves any of the positions.
    error: f32,
}

/// A packet at one time.
pub struct Solution {
    pub position: [Lanes; 3],
    /// How far rounding may have moved any of the positions.
    pub error: f32,
    /// The greatest stretch. It is NaN in a lane that has no solution.
    pub scale: Lanes,
    pub mean_scale: Lanes,
    pub disc_error: Lanes,
}

impl Packet {
    pub const EMPTY: Self = Self {
        centre: [[0.0; LANES]; 3],
        semi_axes: [[[0.0; LANES]; 3]; 2],
        eccentricity: [0.0; LANES],
        phase: [0.0; LANES],
        frequency: [0.0; LANES],
        scale: [f32::NAN; LANES],
        mean_fraction: [0.0; LANES],
        disc_error: [0.0; LANES],
        error: 0.0,
    };

    /// The lane stays empty if the orbit is too eccentric.
    pub fn set(&mut self, lane: usize, conic: &Conic) {
        let Conic {
            ellipse, stretch, ..
        } = conic;
        if ellipse.eccentricity > MAX_ECCENTRICITY {
            return;
        }
        for axis in 0..3 {
            self.centre[axis][lane] = ellipse.centre[axis] as f32;
            for (own, given) in self.semi_axes.iter_mut().zip(ellipse.semi_axes) {
                own[axis][lane] = given[axis] as f32;
            }
        }
        self.eccentricity[lane] = ellipse.eccentricity as f32;
        self.phase[lane] = within_half_turn(ellipse.phase) as f32;
        self.frequency[lane] = ellipse.frequency;
        self.scale[lane] = stretch.greatest as f32;
        self.mean_fraction[lane] = (stretch.mean / stretch.greatest.max(f64::MIN_POSITIVE)) as f32;
        self.disc_error[lane] = stretch.disc_error(conic.tumbles);

        // At the periapsis a body is 1 / sqrt(1 - e) times as fast, and so as sensitive to its phase.
        let error = ROUNDING * (ellipse.reach() / (1.0 - ellipse.eccentricity).sqrt()) as f32;
        self.error = self.error.max(error);
    }

    pub fn clear(&mut self, lane: usize) {
        self.scale[lane] = f32::NAN;
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        Lanes::from_array(self.scale).is_nan().all()
    }

    #[inline]
    pub fn modulate(&mut self, lane: usize, modulation: &Modulation, value: f64) {
        let single = value as f32;
        match *modulation {
            _ if !single.is_finite() => self.clear(lane),
            Modulation::Angle => self.phase[lane] = within_half_turn(value / 360.0) as f32,
            Modulation::Scale => self.scale[lane] *= single.abs(),
            Modulation::Offset {
                centre,
                semi_axes,
                reach,
            } => {
                self.error += ROUNDING * reach * single.abs();
                for axis in 0..3 {
                    self.centre[axis][lane] += centre[axis] * single;
                    self.semi_axes[0][axis][lane] += semi_axes[0][axis] * single;
                    self.semi_axes[1][axis][lane] += semi_axes[1][axis] * single;
                }
            }
        }
    }

    #[inline]
    pub fn solve(&self, time: f64) -> Solution {
        let eccentricity = Lanes::from_array(self.eccentricity);
        let (sin, cos) = solve_kepler(self.mean_anomaly(time), eccentricity);

        let centre = self.centre.map(Lanes::from_array);
        let [major, minor] = self.semi_axes.map(|axis| axis.map(Lanes::from_array));
        let position = [0, 1, 2].map(|axis| centre[axis] + major[axis] * cos + minor[axis] * sin);

        let scale = Lanes::from_array(self.scale);
        Solution {
            position,
            error: self.error,
            scale,
            mean_scale: scale * Lanes::from_array(self.mean_fraction),
            disc_error: Lanes::from_array(self.disc_error),
        }
    }

    /// In radians, from -π to π.
    #[inline]
    fn mean_anomaly(&self, time: f64) -> Lanes {
        let turns =
            f64x8::from_array(self.frequency) * time + f64x8::from_array(self.phase.map(f64::from));
        let fraction = turns - turns.round_ties_even();
        TAU * Lanes::from_array(fraction.to_array().map(|turns| turns as f32))
    }
}

/// The product of `matrix` and each of eight vectors.
#[inline]
pub fn transform(matrix: &Mat3A, [x, y, z]: [Lanes; 3]) -> [Lanes; 3] {
    let row = |row: usize| x * matrix.x_axis[row] + y * matrix.y_axis[row] + z * matrix.z_axis[row];
    [row(0), row(1), row(2)]
}

/// Of angles from about -π to π, by Taylor's series at half of each. Unlike `wide`'s own, it
/// needs no range reduction.
#[inline]
fn sin_cos(angle: Lanes) -> (Lanes, Lanes) {
    const SINE: [f32; 6] = [
        1.0,
        -1.0 / 6.0,
        1.0 / 120.0,
        -1.0 / 5040.0,
        1.0 / 362_880.0,
        -1.0 / 39_916_800.0,
    ];
    const COSINE: [f32; 7] = [
        1.0,
        -0.5,
        1.0 / 24.0,
        -1.0 / 720.0,
        1.0 / 40_320.0,
        -1.0 / 3_628_800.0,
        1.0 / 479_001_600.0,
    ];
    let half = 0.5 * angle;
    let square = half * half;
    let sin = half * polynomial(SINE, square);
    let cos = polynomial(COSINE, square);
    (2.0 * sin * cos, (cos - sin) * (cos + sin))
}

/// By Horner's rule. The constant term comes first.
#[inline]
fn polynomial<const N: usize>(coefficients: [f32; N], x: Lanes) -> Lanes {
    let highest = Lanes::splat(coefficients[N - 1]);
    let lower = coefficients[..N - 1].iter();
    lower.rfold(highest, |sum, &coefficient| sum * x + coefficient)
}

/// The sine and cosine of the eccentric anomaly E, where `mean` = E - e sin E.
#[inline]
fn solve_kepler(mean: Lanes, e: Lanes) -> (Lanes, Lanes) {
    let (mut sin, mut cos) = sin_cos(mean);
    if e.simd_eq(Lanes::ZERO).all() {
        return (sin, cos);
    }

    // This first guess is off by about e³ / 6, so most asteroids need a single step of Halley's method.
    let mut anomaly = mean + e * sin / (1.0 + e * (e - 2.0 * cos)).sqrt();
    let mut step = Lanes::ZERO;
    for _ in 0..MAX_ITERATIONS {
        anomaly += step;
        (sin, cos) = sin_cos(anomaly);
        let shortfall = mean - (anomaly - e * sin);
        let slope = 1.0 - e * cos;
        let correction = (0.5 * shortfall * e * sin / slope).fast_max(-0.5 * slope);
        step = shortfall / (slope + correction);
        if !step.abs().simd_gt(LAST_STEP * slope).any() {
            break;
        }
    }

    // The last step is so small that the angle sum formulas need only the first terms of its series.
    let cos_step = 1.0 - 0.5 * step * step;
    (sin * cos_step + cos * step, cos * cos_step - sin * step)
}
