//! Bounding spheres.

use glam::{DAffine3, DMat3, DVec3};
use orrery_geometry::rig::Sphere;

use crate::assets::Shape;

#[derive(Clone, Copy, Debug)]
pub struct BoundingSphere {
    pub centre: DVec3,
    pub radius: f64,
}

impl BoundingSphere {
    pub fn around(shape: &Shape, matrix: &DAffine3) -> Self {
        Self {
            centre: matrix.transform_point3(shape.centre().as_dvec3()),
            radius: f64::from(shape.radius) * stretch(matrix).max_element(),
        }
    }

    /// Around all that `sphere` becomes under `matrix`, even if that shears.
    pub fn transformed(sphere: Sphere, matrix: &DAffine3) -> Self {
        Self {
            centre: matrix.transform_point3(sphere.centre.as_dvec3()),
            radius: f64::from(sphere.radius) * greatest_scale(&matrix.matrix3),
        }
    }

    pub fn contains(&self, point: DVec3) -> bool {
        self.centre.distance(point) < self.radius
    }

    /// The smallest sphere that contains both.
    pub fn union(self, other: Self) -> Self {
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

    /// The distance from `point` to its farthest point.
    pub fn reach_from(&self, point: DVec3) -> f64 {
        self.centre.distance(point) + self.radius
    }

    /// It is centred on their bounding box.
    pub fn around_all(spheres: impl Iterator<Item = Self> + Clone) -> Self {
        let low = spheres.clone().fold(DVec3::MAX, |low, sphere| {
            low.min(sphere.centre - sphere.radius)
        });
        let high = spheres.clone().fold(DVec3::MIN, |high, sphere| {
            high.max(sphere.centre + sphere.radius)
        });
        let centre = low / 2.0 + high / 2.0;
        let radius = spheres
            .map(|sphere| sphere.reach_from(centre))
            .fold(0.0, f64::max);
        Self { centre, radius }
    }

    /// Like [`Self::around_all`], but the unit sphere if they have no size.
    pub fn enclosing(spheres: impl Iterator<Item = Self> + Clone) -> Self {
        let around = Self::around_all(spheres);
        if around.radius.is_normal() {
            around
        } else {
            Self {
                centre: DVec3::ZERO,
                radius: 1.0,
            }
        }
    }
}

/// How much the matrix scales each of a model's axes.
pub fn stretch(matrix: &DAffine3) -> DVec3 {
    DVec3::new(
        matrix.x_axis.length(),
        matrix.y_axis.length(),
        matrix.z_axis.length(),
    )
}

/// An upper bound on the factor by which `axes` lengthen any vector, even under shear (Gershgorin).
fn greatest_scale(axes: &DMat3) -> f64 {
    let products = axes.transpose() * *axes;
    let row_sums = products.x_axis.abs() + products.y_axis.abs() + products.z_axis.abs();
    row_sums.max_element().sqrt()
}
