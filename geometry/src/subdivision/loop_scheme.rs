//! One level of Loop. Triangle f becomes the triangles 4f to 4f + 2 at its corners, and 4f + 3 between them.

use std::f32::consts::TAU;

use glam::Vec3;

use super::step::{Step, fill};
use crate::mesh::{Faces, HalfEdgeMesh, NONE};

pub(super) fn neighbour_weight(valence: f32, cosine: bool) -> f32 {
    if cosine {
        (0.625 - (0.375 + (TAU / valence).cos() / 4.0).powi(2)) / valence
    } else if valence <= 3.0 {
        3.0 / 16.0
    } else {
        0.375 / valence
    }
}

/// The values at the twelve new corners, from those at a triangle's corners and edge middles.
fn spread<T: Copy>([a, b, c]: [T; 3], [ab, bc, ca]: [T; 3]) -> [T; 12] {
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
        for side in parent.spokes(vertex) {
            sum += parent.positions[parent.end(side)];
            n += 1.0;
        }
        let beta = neighbour_weight(n, cosine);
        parent.positions[vertex] * (1.0 - n * beta) + sum * beta
    };

    // e = 3/8 (a + b) + 1/8 (c + d), from the edge's ends and the two vertices opposite it.
    let edge_point = |side: usize, twin: usize| {
        let opposite = parent.start(faces.previous(side)) + parent.start(faces.previous(twin));
        (parent.start(side) + parent.start(twin)) * 0.375 + opposite * 0.125
    };

    let positions = step.positions(0, vertex_point, edge_point);
    let count = parent.face_count();
    let origins = fill(count, |face| {
        spread(of_face(&parent.origins, face), of_face(&step.middles, face))
    });
    let uvs = fill(parent.uvs.len() / 3, |face| {
        let [a, b, c] = of_face(&parent.uvs, face);
        spread([a, b, c], [a + b, b + c, c + a].map(|sum| sum * 0.5))
    });
    let mut child = HalfEdgeMesh {
        positions,
        faces: Faces::TRIANGLES,
        origins,
        uvs,
        ..HalfEdgeMesh::default()
    };
    if step.connect {
        let corner = |side: usize| (12 * (side / 3) + 3 * (side % 3)) as u32;
        child.twins = fill(count, |face| {
            let mut twins = [NONE; 12];
            for k in 0..3 {
                let side = 3 * face + k;
                let back = 3 * face + (k + 2) % 3;
                twins[3 * k] = parent
                    .twin(side)
                    .map_or(NONE, |twin| corner(faces.next(twin)) + 2);
                twins[3 * k + 1] = (12 * face + 9 + (k + 2) % 3) as u32;
                twins[3 * k + 2] = parent.twin(back).map_or(NONE, corner);
                twins[9 + k] = corner(faces.next(side)) + 1;
            }
            twins
        });
        child.leaving = step.leaving(corner, 2);
    }
    child
}
