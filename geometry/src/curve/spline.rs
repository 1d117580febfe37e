//! One cubic spline type for every basis.

use glam::DVec3;

use super::Curve;
use crate::input::Diagnostic;

/// A cubic Bézier curve, as its four control points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CubicBezier(pub [DVec3; 4]);

impl CubicBezier {
    /// The Hermite curve from `start` to `end`, with the tangents `leaving` and `arriving`.
    pub fn hermite(start: DVec3, leaving: DVec3, end: DVec3, arriving: DVec3) -> Self {
        Self([start, start + leaving / 3.0, end - arriving / 3.0, end])
    }

    /// P(t), P'(t) and P''(t), in the Bernstein form P(t) = s³ P0 + 3 s² t P1 + 3 s t² P2 + t³ P3, where
    /// s = 1 - t. The ends are met exactly.
    #[inline]
    pub fn jet(&self, t: f64) -> [DVec3; 3] {
        let [a, b, c, d] = self.0;
        let s = 1.0 - t;
        let ab = b - a;
        let bc = c - b;
        let cd = d - c;
        // This grouping gives the same bits from either end, so patches that share an edge meet exactly.
        let position = (a * (s * s * s) + d * (t * t * t)) + (b * s + c * t) * (3.0 * (s * t));
        [
            position,
            3.0 * (ab * (s * s) + bc * (2.0 * s * t) + cd * (t * t)),
            6.0 * ((bc - ab) * s + (cd - bc) * t),
        ]
    }

    /// The parts before and after `t`, by de Casteljau's algorithm.
    pub fn split(&self, t: f64) -> (Self, Self) {
        let [a, b, c, d] = self.0;
        let ab = a.lerp(b, t);
        let bc = b.lerp(c, t);
        let cd = c.lerp(d, t);
        let abc = ab.lerp(bc, t);
        let bcd = bc.lerp(cd, t);
        let middle = abc.lerp(bcd, t);
        (Self([a, ab, abc, middle]), Self([middle, bcd, cd, d]))
    }
}

/// What a spline's control points mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// Through every point, and C¹ (tension 1/2).
    CatmullRom,
    /// Catmull-Rom with knots spaced by the square root of the distance: no loops or cusps within a piece.
    Centripetal,
    /// Through every third point. An open curve has 4, 7, 10... points. A closed one may leave out the last.
    Bezier,
    /// A uniform B-spline: near the points, and C². In a closed one, piece k uses points k - 1 to k + 2.
    BSpline,
    /// Points alternating with their tangents.
    Hermite,
    /// Straight from point to point.
    Linear,
}

/// A chain of cubic pieces.
///
/// ```
/// use glam::DVec3;
/// use orrery_geometry::curve::{Basis, Curve, Spline};
///
/// let square = [DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y];
/// let spline = Spline::new(Basis::CatmullRom, &square, true).unwrap();
/// assert_eq!(spline.point(1.0), DVec3::Y);
/// assert_eq!(spline.heading(1, 0.0), Some(-DVec3::X));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spline(Vec<CubicBezier>);

impl Spline {
    /// Converts `points` to Bézier form. Open Catmull-Rom curves run from the first point to the last.
    pub fn new(basis: Basis, points: &[DVec3], closed: bool) -> Result<Self, Diagnostic> {
        check_count(basis, points, closed)?;
        let count = points.len() as isize;
        let at = |index: isize| match index {
            _ if closed => points[index.rem_euclid(count) as usize],
            -1 => 2.0 * points[0] - points[1],
            _ if index == count => 2.0 * points[points.len() - 1] - points[points.len() - 2],
            _ => points[index as usize],
        };
        let window = |first: isize| [0, 1, 2, 3].map(|offset| at(first + offset));
        let spans = |count: isize| 0..count - isize::from(!closed);
        Ok(Self(match basis {
            Basis::Bezier => (0..count / 3).map(|k| CubicBezier(window(3 * k))).collect(),
            Basis::BSpline if closed => (0..count).map(|k| b_spline(window(k - 1))).collect(),
            Basis::BSpline => (0..count - 3).map(|k| b_spline(window(k))).collect(),
            Basis::CatmullRom => spans(count).map(|k| catmull_rom(window(k - 1))).collect(),
            Basis::Centripetal => spans(count).map(|k| centripetal(window(k - 1))).collect(),
            Basis::Hermite => spans(count / 2)
                .map(|k| window(2 * k))
                .map(|[a, u, b, v]| CubicBezier::hermite(a, u, b, v))
                .collect(),
            Basis::Linear => spans(count)
                .map(|k| (at(k), at(k + 1)))
                .map(|(a, b)| CubicBezier::hermite(a, b - a, b, b - a))
                .collect(),
        }))
    }

    /// The pieces, in order.
    pub fn cubics(&self) -> &[CubicBezier] {
        &self.0
    }
}

impl Curve for Spline {
    #[inline]
    fn pieces(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn jet(&self, piece: usize, t: f64) -> [DVec3; 3] {
        self.0[piece].jet(t)
    }
}

fn check_count(basis: Basis, points: &[DVec3], closed: bool) -> Result<(), Diagnostic> {
    let count = points.len();
    let (fits, need) = match basis {
        Basis::Bezier if closed => (
            count >= 3
                && (count.is_multiple_of(3) || count % 3 == 1 && points[0] == points[count - 1]),
            "a closed Bézier chain needs 3n points, or 3n + 1 that end on the first",
        ),
        Basis::Bezier => (
            count >= 4 && count % 3 == 1,
            "a Bézier chain needs 3n + 1 points (4, 7, 10, …)",
        ),
        Basis::BSpline if closed => (count >= 3, "a closed B-spline needs at least 3 points"),
        Basis::BSpline => (count >= 4, "an open B-spline needs at least 4 points"),
        Basis::CatmullRom if closed => (
            count >= 4,
            "a closed Catmull-Rom curve needs at least 4 points",
        ),
        Basis::Centripetal if closed => (
            count >= 3,
            "a closed centripetal curve needs at least 3 points",
        ),
        Basis::Hermite => (
            count >= 4 && count.is_multiple_of(2),
            "a Hermite curve needs at least 2 points, each with a tangent",
        ),
        _ => (count >= 2, "this curve needs at least 2 points"),
    };
    let found = if basis == Basis::Hermite {
        count / 2
    } else {
        count
    };
    if fits {
        Ok(())
    } else {
        Err(Diagnostic::error(format!("{need}, found {found}")).hint("add the missing points"))
    }
}

/// The Bézier points are (a + 4b + c) / 6, (2b + c) / 3, (b + 2c) / 3 and (b + 4c + d) / 6.
fn b_spline([a, b, c, d]: [DVec3; 4]) -> CubicBezier {
    let joint = |before: DVec3, at: DVec3, after: DVec3| at + ((before - at) + (after - at)) / 6.0;
    CubicBezier([
        joint(a, b, c),
        b + (c - b) / 3.0,
        c + (b - c) / 3.0,
        joint(b, c, d),
    ])
}

/// The piece from b to c. The tangent at P(i) is (P(i + 1) - P(i - 1)) / 2 (Catmull and Rom, 1974).
fn catmull_rom([a, b, c, d]: [DVec3; 4]) -> CubicBezier {
    CubicBezier::hermite(b, (c - a) / 2.0, c, (d - b) / 2.0)
}

/// The piece from b to c, with knot intervals √|P(i + 1) - P(i)| (Yuksel, Schaefer and Keyser,
/// "Parameterization and Applications of Catmull-Rom Curves", 2011).
fn centripetal([a, b, c, d]: [DVec3; 4]) -> CubicBezier {
    let knot = |from: DVec3, to: DVec3| from.distance(to).sqrt();
    let velocity = |before: DVec3, at: DVec3, after: DVec3| {
        let early = knot(before, at);
        let late = knot(at, after);
        let velocity =
            (at - before) / early - (after - before) / (early + late) + (after - at) / late;
        if velocity.is_finite() {
            velocity * knot(b, c)
        } else {
            c - b
        }
    };
    CubicBezier::hermite(b, velocity(a, b, c), c, velocity(b, c, d))
}
