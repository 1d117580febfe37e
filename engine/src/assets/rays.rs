//! Rays against a shape's triangles, and whether a shape surrounds a point.

use glam::{Vec3, Vec3A};

use super::Shape;

/// One up and three to the sides, so that a dome needs no floor. They are skewed to miss edges.
const DIRECTIONS: [Vec3A; 4] = [
    Vec3A::new(0.13, 0.97, 0.17),
    Vec3A::new(0.93, 0.07, 0.31),
    Vec3A::new(-0.73, 0.11, 0.67),
    Vec3A::new(-0.19, 0.05, -0.97),
];
/// A mirrored shape with more triangles is too slow to test in every frame.
const MOST_SKY_TRIANGLES: usize = 100_000;

/// A side of a triangle. From the front, its corners run counter-clockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Front,
    Back,
}

/// How far along a ray from the origin it meets the triangle (Möller and Trumbore).
///
/// Only the front is hit if `facing` is positive, and only the back if it is negative.
pub fn intersect([a, b, c]: [Vec3A; 3], direction: Vec3A, facing: f32) -> Option<f32> {
    let first = b - a;
    let second = c - a;
    let across = direction.cross(second);
    let back = (-a).cross(first);
    let area = first.dot(across);
    let u = -a.dot(across) / area;
    let v = direction.dot(back) / area;
    (area * facing > 0.0 && u >= 0.0 && v >= 0.0 && u + v <= 1.0).then(|| second.dot(back) / area)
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
        self.triangles().len() <= MOST_SKY_TRIANGLES && self.side_around(eye) == Some(Side::Back)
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
        if !self.is_doubled && nearest(-1.0) < front {
            return Some(Side::Back);
        }
        front.is_finite().then_some(Side::Front)
    }
}
