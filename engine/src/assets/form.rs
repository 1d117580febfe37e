//! Properties of a mesh that the renderer can exploit: convexity, being a sphere, and texture wrapping.

use foldhash::HashMap;
use glam::{IVec3, Vec3};
use orrery_geometry::mesh::Vertex;

use super::triangles::TriangleMesh;

/// The convexity test checks each vertex against this many faces, and each face against this many vertices.
const CONVEXITY_SAMPLES: usize = 64;
/// A vertex may lie this many bounding radii in front of a face, since a sphere's quads are not quite planar.
const PLANE_TOLERANCE: f32 = 2e-3;
/// A sphere has at least this many triangles, and its vertices are within this fraction of its radius.
const MIN_SPHERE_TRIANGLES: usize = 100;
const RADIUS_TOLERANCE: f32 = 0.02;
/// Positions on a seam are compared on a grid with this many steps per radius.
const SEAM_STEPS: f32 = 2048.0;
/// Texture coordinates within this of 0 or 1 lie on the texture's edge.
const EDGE_TOLERANCE: f32 = 1e-4;
/// A seam is smooth if the cosine between the normals on its two sides is above this.
const MIN_SEAM_COSINE: f32 = 0.7;

#[derive(Clone, Copy)]
pub struct Form {
    /// A convex mesh neither shadows nor overlaps itself. A planar mesh counts as convex.
    pub is_convex: bool,
    /// Whether it is the ellipsoid that fills its bounds.
    pub is_sphere: bool,
}

impl Form {
    pub(super) fn of(shape: &TriangleMesh) -> Self {
        let is_convex = is_convex(shape);
        let half_size = shape.bounds.size() / 2.0;
        let is_on_sphere = |vertex: &Vertex| {
            (((vertex.position - shape.centre()) / half_size).length() - 1.0).abs()
                < RADIUS_TOLERANCE
        };
        Self {
            is_convex,
            is_sphere: is_convex
                && shape.triangles().len() >= MIN_SPHERE_TRIANGLES
                && shape.vertices.iter().all(is_on_sphere),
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
        (position - point).dot(normal) <= PLANE_TOLERANCE * shape.radius
    };

    let some_planes: Vec<_> = planes()
        .step_by(shape.triangles().len().div_ceil(CONVEXITY_SAMPLES).max(1))
        .collect();
    let some_positions: Vec<_> = positions()
        .step_by(shape.vertices.len().div_ceil(CONVEXITY_SAMPLES).max(1))
        .collect();
    positions().all(|position| some_planes.iter().all(|&plane| is_behind(position, plane)))
        && planes().all(|plane| {
            some_positions
                .iter()
                .all(|&position| is_behind(position, plane))
        })
}

/// Whether a texture must repeat along this axis rather than clamp. It must if the coordinates leave 0 to 1,
/// or if its two edges meet on the surface, as they do around a sphere.
pub(super) fn tiles(shape: &TriangleMesh, axis: usize) -> bool {
    let coordinates = || shape.vertices.iter().map(|vertex| vertex.uv[axis]);
    if coordinates()
        .any(|coordinate| !(-EDGE_TOLERANCE..=1.0 + EDGE_TOLERANCE).contains(&coordinate))
    {
        return true;
    }

    let on_edge = |edge: f32| {
        shape
            .vertices
            .iter()
            .filter(move |vertex| (vertex.uv[axis] - edge).abs() <= EDGE_TOLERANCE)
    };
    let grid_key = |vertex: &Vertex| {
        let position = ((vertex.position - shape.centre()) * (SEAM_STEPS / shape.radius))
            .round()
            .as_ivec3();
        (position, (vertex.uv[1 - axis] * SEAM_STEPS).round() as i32)
    };
    let starts: HashMap<(IVec3, i32), Vec3> = on_edge(0.0)
        .map(|vertex| (grid_key(vertex), vertex.normal.normalize_or_zero()))
        .collect();
    // A two-sided mesh has each position twice, with opposite normals.
    let meets = |vertex: &Vertex| {
        starts.get(&grid_key(vertex)).is_some_and(|normal| {
            normal.dot(vertex.normal.normalize_or_zero()).abs() > MIN_SEAM_COSINE
        })
    };
    on_edge(1.0).any(meets)
}
