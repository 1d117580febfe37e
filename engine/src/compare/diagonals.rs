//! Cuts a scene's quads along the diagonals that a wireframe reference shows.
//!
//! A right generator may cut each quad either way. An edge flip moves no vertex, so it cannot make a wrong
//! model look right, and the recut scene is held to the same measure as any other.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{DAffine3, DVec3, Vec3};
use image::RgbaImage;

use super::difference::{is_drawn, neighbourhood};
use super::projection::Projection;
use crate::api::Scene;
use crate::assets::Shape;
use crate::scene::pose::Pose;

/// Two triangles are a quad if the cosine between their normals is over this, which is that of 40°.
const FLAT: f32 = 0.766;
/// Points that are looked at along a diagonal.
const SAMPLES: u32 = 12;
/// The least support that the other diagonal needs.
const LEAST_SUPPORT: f64 = 0.45;
/// A batch with more triangles in all its instances has too many for diagonals to show.
const MOST_TRIANGLES: usize = 1_000_000;
/// Corners within this fraction of the model's radius of each other are one.
const WELD: f32 = 1e-4;

/// The triangles (a, b, c) and (b, a, d), which share the diagonal ab.
struct Quad {
    triangles: [usize; 2],
    /// The vertices a, b, c and d.
    corners: [u32; 4],
}

/// How much of a line the reference shows: a point counts 1 on a drawn pixel, and a half beside one.
#[derive(Default)]
struct Support {
    sum: f64,
    points: u32,
}

impl Support {
    fn add(&mut self, from: DVec3, to: DVec3, projection: &Projection, reference: &RgbaImage) {
        for sample in 1..=SAMPLES {
            let point = from.lerp(to, f64::from(sample) / f64::from(SAMPLES + 1));
            let Some([x, y]) = projection.pixel(point) else {
                continue;
            };
            self.points += 1;
            if is_drawn(reference[(x, y)]) {
                self.sum += 1.0;
            } else if neighbourhood(reference, x, y).any(is_drawn) {
                self.sum += 0.5;
            }
        }
    }

    fn mean(&self) -> Option<f64> {
        (self.points > 0).then(|| self.sum / f64::from(self.points))
    }
}

fn normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a).normalize_or_zero()
}

/// Every pair of neighbouring triangles that is nearly flat, and convex. A triangle may be in three.
fn quads(shape: &Shape) -> Vec<Quad> {
    let position = |vertex: u32| shape.vertices[vertex as usize].position;
    let welded = |vertex: u32| {
        (position(vertex) / (WELD * shape.radius))
            .round()
            .as_ivec3()
    };

    let mut quads = Vec::new();
    // An edge may be in several triangles, as in a model that repeats its faces for their backs.
    let mut half_edges: HashMap<_, [Option<(usize, u32)>; 2]> = HashMap::default();
    for (triangle, &[p, q, r]) in shape.indices.as_chunks().0.iter().enumerate() {
        if [[p, q], [q, r], [r, p]]
            .iter()
            .any(|&[a, b]| welded(a) == welded(b))
        {
            continue;
        }
        for [a, b, c] in [[p, q, r], [q, r, p], [r, p, q]] {
            let twins = half_edges.get(&(welded(b), welded(a)));
            for &(other, d) in twins.into_iter().flatten().flatten() {
                let [own, twin, first, second] = [[a, b, c], [b, a, d], [c, a, d], [d, b, c]]
                    .map(|corners| normal(corners.map(position)));
                if own.dot(twin) > FLAT && first.dot(second) > 0.0 {
                    quads.push(Quad {
                        triangles: [triangle, other],
                        corners: [a, b, c, d],
                    });
                }
            }
            let slots = half_edges.entry((welded(a), welded(b))).or_default();
            slots[usize::from(slots[0].is_some())] = Some((triangle, c));
        }
    }
    quads
}

/// How much better the reference shows the quad's other diagonal than its own, over all the instances.
fn gain(
    corners: [Vec3; 4],
    instances: &[DAffine3],
    projection: &Projection,
    reference: &RgbaImage,
) -> Option<f64> {
    let mut own = Support::default();
    let mut other = Support::default();
    for matrix in instances {
        let [a, b, c, d] = corners.map(|corner| matrix.transform_point3(corner.as_dvec3()));
        let is_mirrored = matrix.matrix3.determinant() < 0.0;
        let halves = [[a, b, c], [b, a, d]];
        if halves
            .iter()
            .any(|&half| projection.is_front_facing(half) != is_mirrored)
        {
            own.add(a, b, projection, reference);
            other.add(c, d, projection, reference);
        }
    }
    // Where the other diagonal is out of view, the own one must simply be missing.
    let other = other.mean().unwrap_or(LEAST_SUPPORT);
    let gain = other - own.mean().unwrap_or(LEAST_SUPPORT);
    (other >= LEAST_SUPPORT && gain > 0.0).then_some(gain)
}

/// The shape's indices after its edge flips, clearest first; `None` if there are none.
fn flipped(
    shape: &Shape,
    instances: &[DAffine3],
    projection: &Projection,
    reference: &RgbaImage,
) -> Option<Vec<u32>> {
    let mut flips = Vec::new();
    for quad in quads(shape) {
        let corners = quad
            .corners
            .map(|vertex| shape.vertices[vertex as usize].position);
        flips.extend(gain(corners, instances, projection, reference).map(|gain| (gain, quad)));
    }
    flips.sort_by(|(one, _), (other, _)| other.total_cmp(one));

    let mut triangles: Vec<[u32; 3]> = shape.indices.as_chunks().0.to_vec();
    let mut is_flipped = vec![false; triangles.len()];
    for (_, quad) in &flips {
        let [one, other] = quad.triangles;
        let [a, b, c, d] = quad.corners;
        if !is_flipped[one] && !is_flipped[other] {
            triangles[one] = [c, a, d];
            triangles[other] = [d, b, c];
            is_flipped[one] = true;
            is_flipped[other] = true;
        }
    }
    (!flips.is_empty()).then(|| triangles.into_flattened())
}

/// The scene with the diagonals of `reference`; `None` if it has them already.
pub fn recut(
    scene: &Scene,
    time: f64,
    projection: &Projection,
    reference: &RgbaImage,
) -> Option<Scene> {
    let pose = Pose::new(scene.graph(), time);
    let mut instances = vec![Vec::new(); scene.prepared.batches.len()];
    for item in &scene.prepared.items {
        if !pose.is_absent(item.group) {
            instances[item.batch as usize].push(pose.matrix(scene.graph(), item.group));
        }
    }

    let mut recut = None;
    for (index, instances) in instances.iter().enumerate() {
        let shape = &scene.prepared.batches[index].shape;
        if shape.triangle_count() * instances.len() <= MOST_TRIANGLES
            && let Some(indices) = flipped(shape, instances, projection, reference)
        {
            let recut = recut.get_or_insert_with(|| scene.clone());
            recut.prepared.batches[index].shape = Arc::new(shape.with_indices(indices));
        }
    }
    recut
}
