//! The culler's fast path, for eight items at a time. It needs only their positions and sizes, and
//! settles those that are out of view or so small that their rotation does not show.

use glam::{DVec3, Mat3A, Vec3A};

use super::frustum::Frustum;
use super::impostor::{FLATTENING_WEIGHT, LARGEST, Roundness};
use crate::render::Frame;
use crate::scene::GroupId;
use crate::scene::conic::{LANES, Lanes, Solution, Stretch, transform};

/// The farthest that rounding may move an impostor, in pixels.
const MAX_DRIFT: f32 = 0.1;
/// Rounding moves a sum by less than this fraction of its terms.
const ROUNDING: f32 = 4.0 * f32::EPSILON;
/// A nearly round ellipsoid lacks about this much of its bounding sphere's volume for each unit of its spread.
const FLATTENING_PER_SPREAD: f32 = 6.0;

/// The space of the group in which a packet lies, relative to the eye.
pub(super) struct Space {
    pub ancestor: GroupId,
    axes: Mat3A,
    origin: Vec3A,
    stretch: Stretch,
    /// How far rounding may move the origin.
    error: f32,
}

impl Space {
    pub fn new(frame: &Frame, ancestor: GroupId) -> Self {
        let matrix = frame.matrix(ancestor);
        let origin: DVec3 = matrix.translation - frame.view.eye;
        Self {
            ancestor,
            axes: matrix.matrix3.as_mat3().into(),
            origin: origin.as_vec3a(),
            stretch: Stretch::of_matrix(matrix.matrix3),
            error: ROUNDING * origin.length() as f32,
        }
    }
}

/// What becomes of a packet's items. Those in neither mask need their matrices.
pub(super) struct Verdict {
    /// A bit for each lane.
    pub outside: u32,
    pub discs: u32,
    /// Relative to the eye.
    pub centre: [[f32; LANES]; 3],
    /// Of the disc, in pixels.
    pub radius: [f32; LANES],
    /// The greatest depth of any disc.
    pub farthest: f32,
}

/// `margin` is how far outside the image an item is still drawn, in pixels.
///
/// Every comparison with NaN is false, so a lane without a solution is in neither mask.
#[inline]
pub(super) fn classify(
    solution: &Solution,
    space: &Space,
    roundness: [&Roundness; LANES],
    frustum: &Frustum,
    margin: f32,
) -> Verdict {
    let gather = |field: fn(&Roundness) -> f32| Lanes::from_array(roundness.map(field));
    let turned = transform(&space.axes, solution.position);
    let centre = [0, 1, 2].map(|axis| turned[axis] + space.origin[axis]);
    let (outside, depth) = frustum.locate_lanes(centre);

    let space_scale = space.stretch.greatest as f32;
    let scale = solution.scale * space_scale;
    let radius = gather(|shape| shape.bounding_radius) * scale;
    let drift = solution.error * space_scale + space.error;
    let magnification = frustum.magnification_lanes(depth - radius);
    let is_outside = ((outside - radius - drift) * magnification).simd_gt(margin);

    let stretch_error = solution.disc_error + space.stretch.disc_error(false);
    let rotation_error = gather(|shape| shape.rotation_error) + stretch_error;
    let flattening_error = FLATTENING_WEIGHT * FLATTENING_PER_SPREAD * stretch_error;
    let shading_error = gather(|shape| shape.shading_error) + flattening_error;
    let worst_error = gather(|shape| shape.worst_error);
    let error_squared = shading_error * shading_error + rotation_error * rotation_error;
    let error_squared = error_squared.fast_min(worst_error * worst_error);

    let pixels = gather(|shape| shape.radius) * scale * magnification;
    // OpenGL clips a point whose centre leaves the image, so models at the edge stay meshes.
    let is_disc = outside.simd_lt(0.0)
        & pixels.simd_lt(LARGEST)
        & (error_squared * pixels * pixels).simd_lt(frustum.tolerance * frustum.tolerance)
        & rotation_error.simd_lt(gather(|shape| shape.max_rotation_error))
        & (drift * magnification).simd_lt(MAX_DRIFT);

    let mean_scale = solution.mean_scale * space.stretch.mean as f32;
    let disc_radius = gather(|shape| shape.disc_radius) * mean_scale;
    let far_sides = is_disc.select(depth + radius, Lanes::ZERO);
    Verdict {
        outside: is_outside.to_bitmask(),
        discs: is_disc.to_bitmask(),
        centre: centre.map(Lanes::to_array),
        radius: (disc_radius * frustum.magnification_lanes(depth)).to_array(),
        farthest: far_sides.fast_reduce_max(),
    }
}
