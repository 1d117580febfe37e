//! The closest point of a triangle mesh, found through a bounding volume hierarchy (BVH) of
//! axis-aligned boxes. Each node is split at the median of its triangles' centroids, along their
//! longest extent.

use glam::Vec3;

use super::Bounds;

const LEAF_SIZE: usize = 4;
/// The two halves of a node with more triangles than this are built in parallel.
const LARGEST_TASK: usize = 1 << 14;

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
    /// A full binary tree in preorder: a node, then its two subtrees, which are equally long.
    boxes: Vec<Bounds>,
}

/// A triangle while the tree is built.
struct Primitive {
    corners: [u32; 3],
    centroid: Vec3,
}

impl<'a> Bvh<'a> {
    /// There must be a triangle.
    pub fn new(positions: &'a [Vec3], triangles: Vec<[u32; 3]>) -> Self {
        let primitive = |corners: [u32; 3]| {
            let [a, b, c] = corners.map(|corner| positions[corner as usize]);
            let centroid = (a + b + c) / 3.0;
            Primitive { corners, centroid }
        };
        let mut primitives: Vec<Primitive> = triangles.into_iter().map(primitive).collect();
        let leaves = primitives.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut boxes = vec![Bounds::around([]); 2 * leaves - 1];
        build(positions, &mut primitives, &mut boxes);

        let triangles = primitives.iter().map(|sorted| sorted.corners).collect();
        Self {
            positions,
            triangles,
            boxes,
        }
    }

    pub fn closest_point(&self, point: Vec3) -> SurfacePoint {
        let mut best = (f32::INFINITY, SurfacePoint::default());
        self.search(point, &self.boxes, &self.triangles, &mut best);
        best.1
    }

    /// The closest point, if it is nearer than `distance`. A small distance makes the search short.
    pub fn closest_within(&self, point: Vec3, distance: f32) -> Option<SurfacePoint> {
        let limit = distance * distance;
        let mut best = (limit, SurfacePoint::default());
        self.search(point, &self.boxes, &self.triangles, &mut best);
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
        boxes: &[Bounds],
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
        let (low_boxes, high_boxes) = boxes[1..].split_at(boxes.len() / 2);
        let mut children = [(low_boxes, low), (high_boxes, high)].map(|(child, triangles)| {
            let Bounds { min, max } = child[0];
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

/// Sorts `primitives` into the tree's order, and fills the subtree `boxes`.
fn build(positions: &[Vec3], primitives: &mut [Primitive], boxes: &mut [Bounds]) {
    if primitives.len() <= LEAF_SIZE {
        let corners = primitives.iter().flat_map(|primitive| primitive.corners);
        boxes[0] = Bounds::around(corners.map(|corner| positions[corner as usize]));
        return;
    }

    let centroids = Bounds::around(primitives.iter().map(|primitive| primitive.centroid));
    let axis = centroids.size().max_position();
    let is_large = primitives.len() > LARGEST_TASK;
    let half = primitives.len() / 2;
    primitives.select_nth_unstable_by(half, |a, b| a.centroid[axis].total_cmp(&b.centroid[axis]));

    let (low, high) = primitives.split_at_mut(half);
    let (own, children) = boxes.split_at_mut(1);
    let (low_boxes, high_boxes) = children.split_at_mut(children.len() / 2);
    if is_large {
        rayon::join(
            || build(positions, low, low_boxes),
            || build(positions, high, high_boxes),
        );
    } else {
        build(positions, low, low_boxes);
        build(positions, high, high_boxes);
    }
    own[0] = Bounds {
        min: low_boxes[0].min.min(high_boxes[0].min),
        max: low_boxes[0].max.max(high_boxes[0].max),
    };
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
