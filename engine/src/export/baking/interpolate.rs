//! The error of linear interpolation, for each type of value that has keyframes.

use glam::{DQuat, DVec3, FloatExt};

/// cos(120° / 2): keyframes are at most 120° apart, since near 180° the direction of a slerp is ambiguous.
const MIN_QUATERNION_DOT: f64 = 0.5;
/// The relative error of a number that is nearer to 0 than this is measured against this.
const MIN_MAGNITUDE: f64 = 0.05;

pub trait Interpolate: Copy + PartialEq {
    /// The error of interpolating from `from` to `to` at `t`, if `self` is the true value.
    fn error(self, from: Self, to: Self, t: f64) -> f64;

    fn distance_to(self, other: Self) -> f64 {
        self.error(other, other, 0.0)
    }

    /// The equivalent value that is nearest to the previous keyframe. Quaternions q and -q are the same rotation.
    fn nearest_to(self, _previous: Self) -> Self {
        self
    }
}

impl Interpolate for f64 {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        (self - from.lerp(to, t)).abs()
    }
}

/// The numbers may be of different kinds, so the error is the greatest relative one.
impl<const N: usize> Interpolate for [f32; N] {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        let relative_error = |index: usize| {
            let [exact, from, to] = [self[index], from[index], to[index]].map(f64::from);
            exact.error(from, to, t) / exact.abs().max(MIN_MAGNITUDE)
        };
        (0..N).map(relative_error).fold(0.0, f64::max)
    }
}

impl Interpolate for DVec3 {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        self.distance(from.lerp(to, t))
    }
}

impl Interpolate for DQuat {
    /// glTF specifies slerp, but Blender interpolates the components (nlerp), so both must fit.
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        if from.dot(to).abs() < MIN_QUATERNION_DOT {
            return f64::INFINITY;
        }
        // For small angles, twice the chord is the angle.
        let angle_to = |other: Self| 2.0 * (other.nearest_to(self) - self).length();
        angle_to(from.slerp(to, t)).max(angle_to(from.lerp(to, t)))
    }

    fn nearest_to(self, previous: Self) -> Self {
        if self.dot(previous) < 0.0 {
            -self
        } else {
            self
        }
    }
}
