//! One level of Catmull-Clark. Half-edge h becomes the quad 4h: its origin, its middle, the face's
//! centre, and the middle of the half-edge before it.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::step::{Step, fill};
use crate::mesh::{Faces, HalfEdgeMesh, NONE};

pub(super) fn refine(step: &Step) -> HalfEdgeMesh {
    let parent = step.parent;
    let faces = &step.parent.faces;

    // f = the mean of the face's vertices.
    let face_point = |face: usize| {
        let corners = faces.range(face).map(|side| parent.start(side));
        corners.sum::<Vec3>() / faces.range(face).len() as f32
    };
    let face_numbers = (0..parent.face_count()).into_par_iter();
    let face_points: Vec<Vec3> = face_numbers.map(face_point).collect();
    let face_point_at = |side: usize| face_points[faces.of_corner(side)];

    // e = (v1 + v2 + f1 + f2) / 4, from the edge's ends and the face points on both sides.
    let edge_point = |side, twin| {
        (parent.start(side) + parent.start(twin) + face_point_at(side) + face_point_at(twin)) * 0.25
    };

    // v' = ((n - 2) v + (Σ neighbours + Σ face points) / n) / n, for valence n.
    // This is the paper's (Q + 2R + (n - 3) S) / n, with the edge midpoints in R written out.
    let vertex_point = |vertex: usize| {
        let mut sum = Vec3::ZERO;
        let mut n = 0.0;
        for side in parent.spokes(vertex) {
            sum = sum + parent.positions[parent.end(side)] + face_point_at(side);
            n += 1.0;
        }
        (parent.positions[vertex] * (n - 2.0) + sum / n) / n
    };

    let mut positions = step.positions(face_points.len(), vertex_point, edge_point);
    let first_face_point = positions.len();
    positions.extend(face_points);

    let sides = parent.origins.len();
    let origins = fill(sides, |side| {
        let face_point = (first_face_point + faces.of_corner(side)) as u32;
        [
            parent.origins[side],
            step.middles[side],
            face_point,
            step.middles[faces.previous(side)],
        ]
    });
    let uvs = fill(parent.uvs.len(), |side| {
        let uv = parent.uvs[side];
        let face = &parent.uvs[faces.range(faces.of_corner(side))];
        let towards = |other: usize| (uv + parent.uvs[other]) * 0.5;
        [
            uv,
            towards(faces.next(side)),
            face.iter().sum::<Vec2>() / face.len() as f32,
            towards(faces.previous(side)),
        ]
    });
    let mut child = HalfEdgeMesh {
        positions,
        faces: Faces::QUADS,
        origins,
        uvs,
        ..HalfEdgeMesh::default()
    };
    if step.connect {
        let quad = |side: usize| 4 * side as u32;
        child.twins = fill(sides, |side| {
            let twin = parent.twin(side);
            [
                twin.map_or(NONE, |twin| quad(faces.next(twin)) + 3),
                quad(faces.next(side)) + 2,
                quad(faces.previous(side)) + 1,
                parent.twin(faces.previous(side)).map_or(NONE, quad),
            ]
        });
        child.leaving = step.leaving(quad, 3);
        let of_face = |face: usize| quad(faces.range(face).start) + 2;
        child.leaving.extend((0..parent.face_count()).map(of_face));
    }
    child
}
