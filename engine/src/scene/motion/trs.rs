//! A transform split into translation, rotation and scale, as glTF stores it.

use glam::{DAffine3, DQuat, DVec3};

/// The matrix T R S: a point is scaled first, then rotated, then translated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub const IDENTITY: Self = Self {
        translation: DVec3::ZERO,
        rotation: DQuat::IDENTITY,
        scale: DVec3::ONE,
    };

    /// Splits a matrix that has no shear. A singular one gets no rotation.
    pub fn of(matrix: &DAffine3) -> Self {
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        let rotation = if rotation.is_finite() {
            rotation.normalize()
        } else {
            DQuat::IDENTITY
        };
        Self {
            translation,
            rotation,
            scale,
        }
    }

    /// The product of the two, in which `inner` acts first. It is exact unless `inner` rotates and this scale is not uniform.
    pub fn then(self, inner: Self) -> Self {
        Self {
            translation: self.translation + self.rotation * (self.scale * inner.translation),
            rotation: self.rotation * inner.rotation,
            scale: self.scale * inner.scale,
        }
    }

    pub fn lerp(&self, other: &Self, t: f64) -> Self {
        Self {
            translation: self.translation.lerp(other.translation, t),
            rotation: self.rotation.slerp(other.rotation, t),
            scale: self.scale.lerp(other.scale, t),
        }
    }
}
