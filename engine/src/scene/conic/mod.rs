//! Groups that go round an ellipse, as most bodies do, and so can be placed without a matrix.
//!
//! `chain` reduces a group's steps to one [`Conic`], and `packet` solves eight of those at a time.
//! A circle is the ellipse of a rotation, and a group at rest has one of no size.

mod chain;
mod packet;
#[cfg(test)]
mod tests;

use glam::{DMat3, DVec3, Vec3};

pub use packet::{LANES, Lanes, Packet, Solution, transform};

use super::animation_curve::AnimationCurve;
use super::motion::{Ellipse, Svd};

/// A group's motion and size, in the space of one of its ancestors.
pub struct Conic<'a> {
    pub ellipse: Ellipse,
    pub stretch: Stretch,
    /// Whether it spins about a slanted axis, so that its silhouette keeps changing.
    pub tumbles: bool,
    /// The curves that move, turn or scale it. They are applied to a copy in each frame.
    pub modulations: Vec<(&'a AnimationCurve, Modulation)>,
}

impl Ellipse {
    /// About how far it gets from the origin.
    fn reach(&self) -> f64 {
        let [major, minor] = self.semi_axes;
        self.centre.length() + major.length().max(minor.length())
    }
}

/// What one curve's value does to a conic.
#[derive(Clone, Copy)]
pub enum Modulation {
    /// It is the mean anomaly, in degrees.
    Angle,
    /// It multiplies the stretch.
    Scale,
    /// It is one coordinate of a translation. The centre and the semi-axes are linear in that.
    Offset {
        centre: Vec3,
        semi_axes: [Vec3; 2],
        /// How far a value of 1 moves the body at most.
        reach: f32,
    },
}

/// What a transform does to the size of a unit sphere, however either is turned.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// The longest semi-axis of the ellipsoid that the sphere becomes.
    pub greatest: f64,
    /// The radius of a disc with the area of its silhouette, averaged over all directions.
    pub mean: f64,
    /// How far that radius strays from the mean, as a fraction of the mean.
    spread: f64,
}

impl Stretch {
    const NONE: Self = Self::uniform(1.0);

    const fn uniform(factor: f64) -> Self {
        Self {
            greatest: factor,
            mean: factor,
            spread: 0.0,
        }
    }

    fn of_scale(factors: DVec3) -> Self {
        let DVec3 { x, y, z } = factors.abs();
        if x == y && y == z {
            return Self::uniform(x);
        }
        // Seen along an axis, the silhouette's area is π times the product of the other two.
        let areas = DVec3::new(y * z, z * x, x * y);
        let mean = (areas.element_sum() / 3.0).sqrt();
        let above = areas.max_element().sqrt() - mean;
        let below = mean - areas.min_element().sqrt();
        Self {
            greatest: x.max(y).max(z),
            mean,
            spread: above.max(below) / mean.max(f64::MIN_POSITIVE),
        }
    }

    pub fn of_matrix(axes: DMat3) -> Self {
        const ROUNDING: f64 = 1e-9;
        let products = axes.transpose() * axes;
        let square = products.x_axis.x;
        if products.abs_diff_eq(DMat3::IDENTITY * square, ROUNDING * square) {
            Self::uniform(square.sqrt())
        } else {
            Self::of_scale(Svd::of(axes).sigma)
        }
    }

    /// The relative error of a disc of the mean radius.
    ///
    /// It averages out as a body tumbles. Otherwise it adds up over a crowd, and so weighs more.
    pub fn disc_error(self, tumbles: bool) -> f32 {
        const STEADY_WEIGHT: f64 = 3.0;
        let weight = if tumbles { 1.0 } else { STEADY_WEIGHT };
        (weight * self.spread) as f32
    }

    /// Of both in turn. It is exact if either is uniform, and otherwise errs towards a greater spread.
    fn then(self, other: Self) -> Self {
        Self {
            greatest: self.greatest * other.greatest,
            mean: self.mean * other.mean,
            spread: self.spread + other.spread,
        }
    }
}
