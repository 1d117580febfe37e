//! Bounding spheres.

use glam::Vec3A;

#[derive(Clone, Copy, Debug, Default)]
pub struct Sphere {
    pub centre: Vec3A,
    pub radius: f32,
}

impl Sphere {
    pub fn contains(&self, point: Vec3A) -> bool {
        self.centre.distance(point) < self.radius
    }

    /// The smallest sphere round both.
    pub fn enclosing(self, other: Self) -> Self {
        let apart = self.centre.distance(other.centre);
        let radius = (apart + self.radius + other.radius) / 2.0;
        if radius <= self.radius {
            return self;
        }
        if radius <= other.radius {
            return other;
        }
        Self {
            centre: self
                .centre
                .lerp(other.centre, (radius - self.radius) / apart),
            radius,
        }
    }
}
