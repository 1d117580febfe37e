//! Ray-triangle intersection, and a test of whether a mesh surrounds a point.

use glam::{Vec3, Vec3A};

use super::Shape;

/// The test rays: one up and three sideways, so that a dome needs no floor. They are skewed to miss edges.
const DIRECTIONS: [Vec3A; 4] = [
    Vec3A::new(0.13, 0.97, 0.17),
    Vec3A::new(0.93, 0.07, 0.31),
    Vec3A::new(-0.73, 0.11, 0.67),
    Vec3A::new(-0.19, 0.05, -0.97),
];
/// A mirrored shape with more triangles is too slow to test in every frame.
const MAX_SKY_TRIANGLES: usize = 100_000;

/// A side of a triangle. From the front, its corners run counter-clockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Front,
    Back,
}

/// The distance t at which a ray from the origin hits the triangle (Möller and Trumbore, 1997).
///
/// Solves t D = a + u E1 + v E2 by Cramer's rule, where u and v are barycentric coordinates.
///
/// Only the front is hit if `facing` is positive, and only the back if it is negative.
pub fn intersect([a, b, c]: [Vec3A; 3], direction: Vec3A, facing: f32) -> Option<f32> {
    let edge1 = b - a;
    let edge2 = c - a;
    let p = direction.cross(edge2);
    let q = (-a).cross(edge1);
    let determinant = edge1.dot(p);
    let u = -a.dot(p) / determinant;
    let v = direction.dot(q) / determinant;
    (determinant * facing > 0.0 && u >= 0.0 && v >= 0.0 && u + v <= 1.0)
        .then(|| edge2.dot(q) / determinant)
}

impl Shape {
    /// The side of its faces that is seen all around `point`, in the shape's own coordinates.
    ///
    /// That is the back inside an ordinary solid, and the front inside a room. It is `None` if the
    /// shape does not surround the point.
    pub fn side_around(&self, point: Vec3) -> Option<Side> {
        let is_in_bounds = point.cmpgt(self.bounds.min).all() && point.cmplt(self.bounds.max).all();
        if !is_in_bounds {
            return None;
        }

        let mut sides = DIRECTIONS
            .into_iter()
            .map(|direction| self.first_side_hit(point, direction));
        let first = sides.next()??;
        sides.all(|side| side == Some(first)).then_some(first)
    }

    /// Authors mirror a solid around the camera to make a sky, which must then show its inside.
    pub fn is_sky_when_mirrored(&self, eye: Vec3) -> bool {
        self.triangles().len() <= MAX_SKY_TRIANGLES && self.side_around(eye) == Some(Side::Back)
    }

    fn first_side_hit(&self, origin: Vec3, direction: Vec3A) -> Option<Side> {
        let nearest = |facing: f32| {
            self.triangles()
                .map(|corners| corners.map(|corner| Vec3A::from(corner.position - origin)))
                .filter_map(|corners| intersect(corners, direction, facing))
                .filter(|&distance| distance > 0.0)
                .fold(f32::INFINITY, f32::min)
        };
        let front = nearest(1.0);
        if !self.is_two_sided && nearest(-1.0) < front {
            return Some(Side::Back);
        }
        front.is_finite().then_some(Side::Front)
    }
}
