//! One level of Loop subdivision (Loop, "Smooth Subdivision Surfaces Based on Triangles", 1987).
//!
//! Triangle f becomes the triangles 4f to 4f + 2 at its corners, and 4f + 3 between them.

use std::f32::consts::TAU;

use glam::Vec3;

use super::step::{Step, fill};
use crate::mesh::{Faces, HalfEdgeMesh, NONE};

/// β, the weight of each neighbour of a vertex of valence n. Loop's own, with `cosine`, is
/// (5/8 - (3/8 + cos(2π/n) / 4)²) / n. Warren's is 3/(8n), or 3/16 for n = 3.
pub(super) fn neighbour_weight(valence: f32, cosine: bool) -> f32 {
    if cosine {
        (0.625 - (0.375 + (TAU / valence).cos() / 4.0).powi(2)) / valence
    } else if valence <= 3.0 {
        3.0 / 16.0
    } else {
        0.375 / valence
    }
}

/// The values at the twelve new corners, from those at a triangle's corners and edge midpoints.
fn split_triangle<T: Copy>([a, b, c]: [T; 3], [ab, bc, ca]: [T; 3]) -> [T; 12] {
    [a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca]
}

fn of_face<T: Copy>(values: &[T], face: usize) -> [T; 3] {
    values.as_chunks::<3>().0[face]
}

pub(super) fn refine(step: &Step, cosine: bool) -> HalfEdgeMesh {
    let parent = step.parent;
    let faces = &step.parent.faces;

    // v' = (1 - n β) v + β Σ neighbours, for valence n.
    let vertex_point = |vertex: usize| {
        let mut sum = Vec3::ZERO;
        let mut n = 0.0;
        for h in parent.outgoing(vertex) {
            sum += parent.positions[parent.end(h)];
            n += 1.0;
        }
        let beta = neighbour_weight(n, cosine);
        parent.positions[vertex] * (1.0 - n * beta) + sum * beta
    };

    // e = 3/8 (a + b) + 1/8 (c + d), from the edge's ends and the two vertices opposite it.
    let edge_point = |h: usize, twin: usize| {
        let opposite = parent.start(faces.previous(h)) + parent.start(faces.previous(twin));
        (parent.start(h) + parent.start(twin)) * 0.375 + opposite * 0.125
    };

    let positions = step.positions(0, vertex_point, edge_point);
    let count = parent.face_count();
    let origins = fill(count, |face| {
        split_triangle(
            of_face(&parent.origins, face),
            of_face(&step.edge_points, face),
        )
    });
    let uvs = fill(parent.uvs.len() / 3, |face| {
        let [a, b, c] = of_face(&parent.uvs, face);
        split_triangle([a, b, c], [a + b, b + c, c + a].map(|sum| sum * 0.5))
    });
    let mut child = HalfEdgeMesh {
        positions,
        faces: Faces::TRIANGLES,
        origins,
        uvs,
        ..HalfEdgeMesh::default()
    };
    if step.connect {
        let corner = |h: usize| (12 * (h / 3) + 3 * (h % 3)) as u32;
        child.twins = fill(count, |face| {
            let mut twins = [NONE; 12];
            for k in 0..3 {
                let h = 3 * face + k;
                let back = 3 * face + (k + 2) % 3;
                twins[3 * k] = parent
                    .twin(h)
                    .map_or(NONE, |twin| corner(faces.next(twin)) + 2);
                twins[3 * k + 1] = (12 * face + 9 + (k + 2) % 3) as u32;
                twins[3 * k + 2] = parent.twin(back).map_or(NONE, corner);
                twins[9 + k] = corner(faces.next(h)) + 1;
            }
            twins
        });
        child.leaving = step.leaving(corner, 2);
    }
    child
}
