//! What kind of thing a shape is, as far as drawing it can gain by knowing.

use foldhash::HashMap;
use glam::{IVec3, Vec3};
use orrery_geometry::mesh::Vertex;

use super::triangles::TriangleMesh;

/// Each vertex is tried against this many faces, and each face against this many vertices.
const WITNESSES: usize = 64;
/// In radii: how far a vertex may stand out of a face's plane. A ball's cells are not quite flat.
const FLATNESS_SLACK: f32 = 2e-3;
/// A ball has at least this many triangles, and no vertex is farther off its surface than this share.
const FEWEST_IN_A_BALL: usize = 100;
const ROUNDNESS_SLACK: f32 = 0.02;
/// Places are compared on a lattice of this many steps to the radius.
const SEAM_STEPS: f32 = 2048.0;
/// Texture coordinates within this of 0 or 1 lie on the picture's edge.
const EDGE_SLACK: f32 = 1e-4;
/// The least cosine between the normals on the two sides of a seam that does not show as an edge.
const SMOOTH_SEAM: f32 = 0.7;

#[derive(Clone, Copy)]
pub struct Form {
    /// It then neither shades itself nor shows through itself. A flat shape counts.
    pub is_convex: bool,
    /// Whether it is the ellipsoid that fills its bounds.
    pub is_sphere: bool,
}

impl Form {
    pub(super) fn of(shape: &TriangleMesh) -> Self {
        let is_convex = is_convex(shape);
        let half_size = shape.bounds.size() / 2.0;
        let is_on_ball = |vertex: &Vertex| {
            (((vertex.position - shape.centre()) / half_size).length() - 1.0).abs()
                < ROUNDNESS_SLACK
        };
        Self {
            is_convex,
            is_sphere: is_convex
                && shape.triangles().len() >= FEWEST_IN_A_BALL
                && shape.vertices.iter().all(is_on_ball),
        }
    }
}

fn is_convex(shape: &TriangleMesh) -> bool {
    let planes = || {
        shape.triangles().map(|corners| {
            let [a, b, c] = corners.map(|corner| corner.position);
            (a, (b - a).cross(c - a).normalize_or_zero())
        })
    };
    let positions = || shape.vertices.iter().map(|vertex| vertex.position);
    let is_behind = |position: Vec3, (point, normal): (Vec3, Vec3)| {
        (position - point).dot(normal) <= FLATNESS_SLACK * shape.radius
    };

    let some_planes: Vec<_> = planes()
        .step_by(shape.triangles().len().div_ceil(WITNESSES).max(1))
        .collect();
    let some_positions: Vec<_> = positions()
        .step_by(shape.vertices.len().div_ceil(WITNESSES).max(1))
        .collect();
    positions().all(|position| some_planes.iter().all(|&plane| is_behind(position, plane)))
        && planes().all(|plane| {
            some_positions
                .iter()
                .all(|&position| is_behind(position, plane))
        })
}

/// Whether a picture must go on past its edges along this axis: because the coordinates do, or because
/// the two edges meet on the surface, as round a ball.
pub(super) fn tiles(shape: &TriangleMesh, axis: usize) -> bool {
    let coordinates = || shape.vertices.iter().map(|vertex| vertex.uv[axis]);
    if coordinates().any(|coordinate| !(-EDGE_SLACK..=1.0 + EDGE_SLACK).contains(&coordinate)) {
        return true;
    }

    let on_edge = |edge: f32| {
        shape
            .vertices
            .iter()
            .filter(move |vertex| (vertex.uv[axis] - edge).abs() <= EDGE_SLACK)
    };
    let place = |vertex: &Vertex| {
        let position = ((vertex.position - shape.centre()) * (SEAM_STEPS / shape.radius))
            .round()
            .as_ivec3();
        (position, (vertex.uv[1 - axis] * SEAM_STEPS).round() as i32)
    };
    let starts: HashMap<(IVec3, i32), Vec3> = on_edge(0.0)
        .map(|vertex| (place(vertex), vertex.normal.normalize_or_zero()))
        .collect();
    // A two-sided shape has each place twice, facing both ways.
    let meets = |vertex: &Vertex| {
        starts
            .get(&place(vertex))
            .is_some_and(|normal| normal.dot(vertex.normal.normalize_or_zero()).abs() > SMOOTH_SEAM)
    };
    on_edge(1.0).any(meets)
}
