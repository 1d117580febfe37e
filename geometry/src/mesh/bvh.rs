//! The closest point of a triangle mesh, found through a bounding volume hierarchy (BVH) of
//! axis-aligned boxes. Each node is split at the median along its longest axis.

use glam::Vec3;

use super::Bounds;

const LEAF_SIZE: usize = 4;

/// A point on a surface.
#[derive(Clone, Copy, Default)]
pub(crate) struct SurfacePoint {
    pub corners: [u32; 3],
    /// The barycentric coordinates in the triangle of `corners`.
    pub barycentric: [f32; 3],
    pub position: Vec3,
}

pub(crate) struct Bvh<'a> {
    positions: &'a [Vec3],
    /// In the tree's order: a node's children have the two halves of its triangles.
    triangles: Vec<[u32; 3]>,
    /// The children of node n are 2n + 1 and 2n + 2.
    boxes: Vec<Bounds>,
}

impl<'a> Bvh<'a> {
    /// There must be a triangle.
    pub fn new(positions: &'a [Vec3], mut triangles: Vec<[u32; 3]>) -> Self {
        let nodes = 2 * triangles.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut boxes = vec![Bounds::around([]); nodes];
        build(positions, &mut triangles, &mut boxes, 0);
        Self {
            positions,
            triangles,
            boxes,
        }
    }

    pub fn closest_point(&self, point: Vec3) -> SurfacePoint {
        let mut best = (f32::INFINITY, SurfacePoint::default());
        self.search(point, 0, &self.triangles, &mut best);
        best.1
    }

    /// The closest point, if it is nearer than `distance`. A small distance makes the search short.
    pub fn closest_within(&self, point: Vec3, distance: f32) -> Option<SurfacePoint> {
        let limit = distance * distance;
        let mut best = (limit, SurfacePoint::default());
        self.search(point, 0, &self.triangles, &mut best);
        (best.0 < limit).then_some(best.1)
    }

    /// The unit normal of the triangle that holds `closest`, or zero if it is degenerate.
    pub fn normal(&self, closest: &SurfacePoint) -> Vec3 {
        let [a, b, c] = closest
            .corners
            .map(|corner| self.positions[corner as usize]);
        (b - a).cross(c - a).normalize_or_zero()
    }

    fn search(
        &self,
        point: Vec3,
        node: usize,
        triangles: &[[u32; 3]],
        best: &mut (f32, SurfacePoint),
    ) {
        if triangles.len() <= LEAF_SIZE {
            for &corners in triangles {
                let [a, b, c] = corners.map(|corner| self.positions[corner as usize]);
                let barycentric = closest_on_triangle(point, [a, b, c]);
                let position = a * barycentric[0] + b * barycentric[1] + c * barycentric[2];
                let distance = point.distance_squared(position);
                if distance < best.0 {
                    best.0 = distance;
                    best.1 = SurfacePoint {
                        corners,
                        barycentric,
                        position,
                    };
                }
            }
            return;
        }

        let (low, high) = triangles.split_at(triangles.len() / 2);
        let mut children = [(2 * node + 1, low), (2 * node + 2, high)].map(|(child, triangles)| {
            let Bounds { min, max } = self.boxes[child];
            let distance = point.distance_squared(point.max(min).min(max));
            (distance, child, triangles)
        });
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (distance, child, triangles) in children {
            if distance < best.0 {
                self.search(point, child, triangles, best);
            }
        }
    }
}

fn build(positions: &[Vec3], triangles: &mut [[u32; 3]], boxes: &mut [Bounds], node: usize) {
    let corners = triangles.as_flattened().iter();
    boxes[node] = Bounds::around(corners.map(|&corner| positions[corner as usize]));
    if triangles.len() <= LEAF_SIZE {
        return;
    }

    let axis = boxes[node].size().max_position();
    let along = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| positions[corner as usize][axis]);
        a + b + c
    };
    let half = triangles.len() / 2;
    triangles.select_nth_unstable_by(half, |a, b| along(a).total_cmp(&along(b)));
    let (low, high) = triangles.split_at_mut(half);
    build(positions, low, boxes, 2 * node + 1);
    build(positions, high, boxes, 2 * node + 2);
}

/// The barycentric coordinates of the triangle's closest point. They are ratios of signed areas if
/// `point` projects inside the triangle. Otherwise the closest point is on an edge.
fn closest_on_triangle(point: Vec3, corners: [Vec3; 3]) -> [f32; 3] {
    let [a, b, c] = corners;
    let normal = (b - a).cross(c - a).normalize_or_zero();
    let areas =
        [(b, c), (c, a), (a, b)].map(|(from, to)| (to - from).cross(point - from).dot(normal));
    let total: f32 = areas.iter().sum();
    if total > 0.0 && areas.iter().all(|&area| area >= 0.0) {
        return areas.map(|area| area / total);
    }

    let mut best = (f32::INFINITY, [1.0, 0.0, 0.0]);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let side = corners[to] - corners[from];
        let along =
            (point - corners[from]).dot(side) / side.length_squared().max(f32::MIN_POSITIVE);
        let along = along.clamp(0.0, 1.0);
        let distance = point.distance_squared(corners[from] + side * along);
        if distance < best.0 {
            best = (distance, [0.0; 3]);
            best.1[from] = 1.0 - along;
            best.1[to] = along;
        }
    }
    best.1
}
