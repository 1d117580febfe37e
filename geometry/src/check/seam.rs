//! Texture coordinates that wrap from nearly 1 back to 0 inside a triangle.

use glam::Vec2;

use super::finding::{Finding, FindingKind, amount, rounded};
use super::surface::{Face, Surface};
use crate::mesh::Bounds;

/// A triangle that spans more than this would be shorter the other way round the texture.
const HALF: f32 = 0.5 + ROUNDING;
const ROUNDING: f32 = 1e-3;
/// A pole's vertex may lie up to half a slice past the texture's edge.
const MAX_RANGE: f32 = 1.2;
/// Unwrapped, a seam's triangle is at most this many times as wide as its neighbour.
const MAX_WIDTH_RATIO: f32 = 2.5;

fn uvs(surface: &Surface, face: &Face) -> [Vec2; 3] {
    surface.corners(face).map(|corner| corner.uv)
}

/// The least and the greatest coordinate along `axis`.
fn range([a, b, c]: [Vec2; 3], axis: usize) -> (f32, f32) {
    (a.min(b).min(c)[axis], a.max(b).max(c)[axis])
}

fn width(uvs: [Vec2; 3], axis: usize) -> f32 {
    let (low, high) = range(uvs, axis);
    high - low
}

/// The width with 1 added to the low coordinates, if that makes a wide triangle narrow.
fn unwrapped_width(mut uvs: [Vec2; 3], axis: usize) -> Option<f32> {
    let (low, high) = range(uvs, axis);
    if high - low <= HALF {
        return None;
    }
    for uv in uvs.iter_mut().filter(|uv| uv[axis] < low.midpoint(high)) {
        uv[axis] += 1.0;
    }
    Some(width(uvs, axis)).filter(|&width| width > ROUNDING && width < HALF)
}

/// Whether the texture folds back at a narrow neighbour: it runs on from there, the other way.
fn folds_back(surface: &Surface, reversed: &[bool], index: usize, axis: usize) -> bool {
    let is_mirrored = |index: usize| {
        let [a, b, c] = uvs(surface, &surface.faces[index]);
        ((b - a).perp_dot(c - a) < 0.0) ^ reversed[index]
    };
    let own = uvs(surface, &surface.faces[index]);
    let Some(unwrapped) = unwrapped_width(own, axis) else {
        return false;
    };
    surface.neighbours(index).any(|neighbour| {
        let other = uvs(surface, &surface.faces[neighbour]);
        let is_continuous = own
            .iter()
            .any(|uv| other.iter().any(|theirs| uv.abs_diff_eq(*theirs, ROUNDING)));
        let is_alike = (unwrapped / MAX_WIDTH_RATIO..HALF).contains(&width(other, axis));
        is_continuous && is_alike && is_mirrored(index) != is_mirrored(neighbour)
    })
}

pub(super) fn check(surface: &Surface, reversed: &[bool]) -> Option<Finding> {
    let wraps = |face: &Face, axis: usize| unwrapped_width(uvs(surface, face), axis).is_some();
    // Coordinates that have been wrapped lie within one copy of the texture.
    let all = Bounds::around(surface.vertices.iter().map(|vertex| vertex.uv.extend(0.0)));
    let may_wrap = |axis: usize| all.size()[axis] < MAX_RANGE;
    let mut faulty = surface.select(|_, face| wraps(face, 0) || wraps(face, 1));
    let has_seam = [0, 1].map(|axis| {
        may_wrap(axis)
            && faulty
                .iter()
                .any(|&face| folds_back(surface, reversed, face, axis))
    });
    let axis_of =
        |face: usize| (0..2).find(|&axis| has_seam[axis] && wraps(&surface.faces[face], axis));
    faulty.retain(|&face| axis_of(face).is_some());

    let first = *faulty.first()?;
    let axis = axis_of(first)?;
    let first_uvs = uvs(surface, &surface.faces[first]);
    let (low, high) = range(first_uvs, axis);
    let message = format!(
        "{} jumps from {} back to {} in {}, which squeezes the whole texture backwards into them",
        ["s", "t"][axis],
        rounded(high),
        rounded(low),
        amount(faulty.len(), surface.faces.len())
    );
    let hint = "where the surface closes, write the vertices again with a texture coordinate of 1: \
                do not wrap it with %, or take it from atan2";
    let corner = first_uvs.iter().position(|uv| uv[axis] == low);
    Some(
        Finding::new(FindingKind::UvSeam, surface.numbers(faulty), message, hint).at_corner(corner),
    )
}
