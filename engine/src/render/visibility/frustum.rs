//! The view, in the form that is quickest to test spheres against.

use glam::{Mat3A, Vec3A};

use super::placed::Placed;
use crate::assets::{LodChain, Shape};
use crate::render::Frame;

/// The tolerance doubles towards this radius in pixels, where it is a tiny share of what is seen.
const LARGE: f32 = 800.0;

/// The frustum is symmetric, so one plane serves for both sides, and one for the top and bottom.
/// They are the x and the y of `across`, `along` and `offset`.
pub struct Frustum {
    to_view: Mat3A,
    /// The outward normal's part across the line of sight.
    across: Vec3A,
    /// Its part back along the line of sight.
    along: Vec3A,
    offset: Vec3A,
    near: f32,
    far: f32,
    /// Pixels to a unit of length: at depth 1, or at any depth without perspective.
    focal: f32,
    pub perspective: bool,
    pub tolerance: f32,
    pub backwards: Vec3A,
}

pub struct Location {
    /// How far outside the frustum; negative inside.
    pub outside: f32,
    pub depth: f32,
}

impl Frustum {
    pub fn new(frame: &Frame) -> Self {
        let view = &frame.view;
        let half_size = Vec3A::new(
            (view.half_height() * frame.aspect()) as f32,
            view.half_height() as f32,
            0.0,
        );
        let mut frustum = Self {
            to_view: Mat3A::from_quat(view.rotation.inverse().as_quat()),
            across: Vec3A::new(1.0, 1.0, 0.0),
            along: Vec3A::ZERO,
            offset: half_size,
            near: view.lens.near as f32,
            far: view.lens.far as f32,
            focal: view.pixel_size(1.0, frame.pixels().y).recip() as f32,
            perspective: view.has_perspective(),
            tolerance: frame.style.tolerance,
            backwards: -view.forward().as_vec3a(),
        };

        if frustum.perspective {
            frustum.across = (half_size * half_size + 1.0)
                .map(f32::sqrt)
                .recip()
                .with_z(0.0);
            frustum.along = half_size * frustum.across;
            frustum.offset = Vec3A::ZERO;
        }
        // There is no third plane, so nothing may be outside it.
        frustum.offset.z = f32::MAX;
        frustum
    }

    #[inline]
    pub fn locate(&self, point: Vec3A) -> Location {
        let local = self.in_view(point);
        let depth = -local.z;
        let past_sides =
            (local.abs() * self.across - self.along * depth - self.offset).max_element();
        Location {
            outside: past_sides.max(self.near - depth).max(depth - self.far),
            depth,
        }
    }

    /// Along the camera's axes.
    #[inline]
    pub fn in_view(&self, point: Vec3A) -> Vec3A {
        self.to_view * point
    }

    /// Pixels to a unit of length at `depth`.
    #[inline]
    pub fn magnification(&self, depth: f32) -> f32 {
        if self.perspective {
            self.focal / depth.max(self.near)
        } else {
            self.focal
        }
    }

    /// The coarsest level of `shape` whose error is within the tolerance at its nearest point.
    #[inline]
    pub fn level(&self, shape: &Shape, lods: &LodChain, placed: &Placed, depth: f32) -> u8 {
        let magnification = self.magnification(depth - placed.reach_along(shape, self.backwards));
        let largeness = (placed.radius * magnification / LARGE).min(1.0);
        lods.level_within(self.tolerance * (1.0 + largeness) / (placed.stretch * magnification))
    }
}
