//! A model's matrix and bounding sphere, relative to the eye.

use glam::{DAffine3, DVec3, Mat3A, Vec3A};

use crate::assets::Shape;
use crate::render::prepare::BoundingSphere;

#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub axes: Mat3A,
    pub origin: Vec3A,
    pub centre: Vec3A,
    /// An upper bound on the matrix's scale factor in any direction.
    pub stretch: f32,
    pub radius: f32,
}

impl Placed {
    #[inline]
    pub fn new(frame: &DAffine3, shape: &Shape, eye: DVec3) -> Self {
        let axes = Mat3A::from_cols(
            frame.x_axis.as_vec3a(),
            frame.y_axis.as_vec3a(),
            frame.z_axis.as_vec3a(),
        );
        let origin = (frame.translation - eye).as_vec3a();
        // The greatest scale is the root of the largest eigenvalue of transpose(M) * M. The greatest
        // absolute row sum bounds that (Gershgorin), even under shear.
        let products = axes.transpose() * axes;
        let stretch = (products.x_axis.abs() + products.y_axis.abs() + products.z_axis.abs())
            .max_element()
            .sqrt();
        Self {
            axes,
            origin,
            centre: origin + axes * Vec3A::from(shape.centre()),
            stretch,
            radius: shape.radius * stretch,
        }
    }

    pub fn sphere(&self) -> BoundingSphere {
        BoundingSphere {
            centre: self.centre.as_dvec3(),
            radius: self.radius.into(),
        }
    }

    /// -1 if it is mirrored, else 1.
    pub fn handedness(&self) -> f32 {
        if self.is_mirrored() { -1.0 } else { 1.0 }
    }

    #[inline]
    pub fn is_mirrored(&self) -> bool {
        self.axes.determinant() < 0.0
    }

    /// The cofactor matrix, det(M) * transpose(inverse(M)). It transforms normals, though not their
    /// length, and exists even if a scale is zero.
    #[inline]
    pub fn cofactors(&self) -> Mat3A {
        let Mat3A {
            x_axis: x,
            y_axis: y,
            z_axis: z,
        } = self.axes;
        Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y))
    }

    /// How far the shape extends from its centre along the unit `direction`, by its box or its sphere.
    #[inline]
    pub fn reach_along(&self, shape: &Shape, direction: Vec3A) -> f32 {
        if shape.deformable.is_some() {
            return self.radius;
        }
        let local = self.axes.transpose() * direction;
        let by_box = local.abs().dot(shape.bounds.size().into()) / 2.0;
        by_box.min(self.radius)
    }

    pub fn point(&self, local: glam::Vec3) -> Vec3A {
        self.origin + self.axes * Vec3A::from(local)
    }
}
