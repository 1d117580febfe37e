//! Curves in space: splines and analytic curves, their arc lengths, samples and frames.

mod analytic;
mod arc_length;
mod frames;
mod orientation;
mod sampling;
mod spline;

pub use analytic::AnalyticCurve;
pub use arc_length::ArcLength;
pub use frames::{RotationMinimisingFrames, frame_from_up};
use glam::DVec3;
pub use orientation::{QuaternionSpline, spherical_bezier};
pub use sampling::sample_to_tolerance;
pub use spline::{Basis, CubicBezier, Spline};

// The names under which these were first released.
pub use analytic::AnalyticCurve as Coil;
pub use frames::RotationMinimisingFrames as Frames;
pub use frames::frame_from_up as level_frame;
pub use orientation::QuaternionSpline as Orientations;
pub use spline::CubicBezier as Cubic;

/// A curve made of smooth pieces (segments). Its parameter runs from 0 to [`Curve::pieces`], one unit a piece.
pub trait Curve {
    /// How many pieces there are; at least one.
    fn pieces(&self) -> usize;

    /// P(t), P'(t) and P''(t): the position, velocity and acceleration at `t` (0 to 1) along `piece`.
    #[doc(alias = "derivatives")]
    fn jet(&self, piece: usize, t: f64) -> [DVec3; 3];

    /// The piece that holds parameter `u`, and how far along it that is. A joint starts the later piece.
    fn locate(&self, u: f64) -> (usize, f64) {
        let piece = (u as usize).min(self.pieces() - 1);
        (piece, (u - piece as f64).clamp(0.0, 1.0))
    }

    /// The position and its first two derivatives at parameter `u`.
    fn jet_at(&self, u: f64) -> [DVec3; 3] {
        let (piece, t) = self.locate(u);
        self.jet(piece, t)
    }

    /// The position at parameter `u`.
    fn point(&self, u: f64) -> DVec3 {
        self.jet_at(u)[0]
    }

    /// The unit tangent T = P' / |P'|. Where the velocity is zero, as at a cusp, this is the tangent
    /// just inside the piece; `None` only where the whole piece stands still.
    #[doc(alias = "tangent")]
    #[inline]
    fn heading(&self, piece: usize, t: f64) -> Option<DVec3> {
        let [position, velocity, acceleration] = self.jet(piece, t);
        let noise = 1e-13 * position.abs().max_element() + 1e-9 * acceleration.length();
        if velocity.length() > noise {
            return velocity.try_normalize();
        }
        let inside = self.jet(piece, if t < 0.5 { t + 1e-4 } else { t - 1e-4 })[1];
        inside.try_normalize()
    }

    /// κ = |P' × P''| / |P'|³ at parameter `u`, or 0 where the velocity is zero.
    fn curvature(&self, u: f64) -> f64 {
        let [_, velocity, acceleration] = self.jet_at(u);
        let curvature = velocity.cross(acceleration).length() / velocity.length().powi(3);
        if curvature.is_finite() {
            curvature
        } else {
            0.0
        }
    }

    /// Whether the tangent jumps by over two degrees where `piece` starts. Piece 0 follows the last.
    fn has_corner(&self, piece: usize) -> bool {
        let before = self.heading((piece + self.pieces() - 1) % self.pieces(), 1.0);
        before
            .zip(self.heading(piece, 0.0))
            .is_some_and(|(a, b)| a.dot(b) < 2f64.to_radians().cos())
    }

    /// Whether the curve ends where it starts.
    fn is_closed(&self) -> bool {
        let start = self.point(0.0);
        let distances = (1..8).map(|k| {
            self.point(self.pieces() as f64 * f64::from(k) / 8.0)
                .distance(start)
        });
        self.point(self.pieces() as f64).distance(start) <= 1e-6 * distances.fold(0.0, f64::max)
    }
}
