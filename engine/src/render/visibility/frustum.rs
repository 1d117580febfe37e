//! The view frustum, in a form that makes tests against spheres fast.

use glam::{Mat3A, Vec3A};

use super::placed::Placed;
use crate::assets::{LodChain, Shape};
use crate::render::Frame;
use crate::scene::conic::{Lanes, transform};

/// The tolerance grows to twice its value as a model's radius grows to this many pixels, because an
/// error is harder to see on a large model.
const LARGE: f32 = 800.0;

/// The frustum is symmetric, so one plane serves for left and right, and one for top and bottom. The
/// two are stored in the x and y lanes of `across`, `along` and `offset`, and a point's signed distance
/// from each is |p| * across - depth * along - offset.
pub struct Frustum {
    to_view: Mat3A,
    /// The component of the outward normal that is perpendicular to the view direction.
    across: Vec3A,
    /// Its component opposite to the view direction.
    along: Vec3A,
    offset: Vec3A,
    near: f32,
    far: f32,
    /// The focal length in pixels. In an orthographic view, the pixels per unit of length.
    focal: f32,
    pub perspective: bool,
    pub tolerance: f32,
    pub backwards: Vec3A,
}

pub struct Location {
    /// The signed distance from the frustum's planes, which is negative inside.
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

    /// Like [`Self::locate`], for eight points. Returns how far outside they are, and their depths.
    #[inline]
    pub fn locate_lanes(&self, points: [Lanes; 3]) -> (Lanes, Lanes) {
        let local = transform(&self.to_view, points);
        let depth = -local[2];
        let [past_sides, past_top_or_bottom] = [0, 1].map(|axis| {
            local[axis].abs() * self.across[axis] - depth * self.along[axis] - self.offset[axis]
        });
        let past_ends = (self.near - depth).fast_max(depth - self.far);
        let outside = past_sides.fast_max(past_top_or_bottom).fast_max(past_ends);
        (outside, depth)
    }

    #[inline]
    pub fn magnification_lanes(&self, depth: Lanes) -> Lanes {
        if self.perspective {
            self.focal / depth.fast_max(Lanes::splat(self.near))
        } else {
            Lanes::splat(self.focal)
        }
    }

    /// Transforms a camera-relative point to view space.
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

    /// The coarsest level of detail whose screen-space error, at its nearest point, is within the
    /// tolerance.
    #[inline]
    pub fn level(&self, shape: &Shape, lods: &LodChain, placed: &Placed, depth: f32) -> u8 {
        let magnification = self.magnification(depth - placed.reach_along(shape, self.backwards));
        let largeness = (placed.radius * magnification / LARGE).min(1.0);
        lods.level_within(self.tolerance * (1.0 + largeness) / (placed.stretch * magnification))
    }
}
