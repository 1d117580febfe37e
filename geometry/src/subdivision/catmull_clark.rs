//! One level of Catmull-Clark subdivision (Catmull and Clark, "Recursively Generated B-Spline
//! Surfaces on Arbitrary Topological Meshes", 1978).
//!
//! Half-edge h becomes the quad of half-edges 4h to 4h + 3. Its corners are the vertex point and the
//! edge point of h, the face point, and the edge point of the half-edge before h.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::step::{Step, fill};
use crate::mesh::{Faces, HalfEdgeMesh, NONE};

pub(super) fn refine(step: &Step) -> HalfEdgeMesh {
    let parent = step.parent;
    let faces = &step.parent.faces;

    // f = the mean of the face's vertices.
    let face_point = |face: usize| {
        let corners = faces.range(face).map(|h| parent.start(h));
        corners.sum::<Vec3>() / faces.range(face).len() as f32
    };
    let face_numbers = (0..parent.face_count()).into_par_iter();
    let face_points: Vec<Vec3> = face_numbers.map(face_point).collect();
    let face_point_at = |h: usize| face_points[faces.of_corner(h)];

    // e = (v1 + v2 + f1 + f2) / 4, from the edge's ends and the face points on both sides.
    let edge_point = |h, twin| {
        (parent.start(h) + parent.start(twin) + face_point_at(h) + face_point_at(twin)) * 0.25
    };

    // v' = ((n - 2) v + (Σ neighbours + Σ face points) / n) / n, for valence n.
    // This is the paper's (Q + 2R + (n - 3) S) / n, with the edge midpoints in R written out.
    let vertex_point = |vertex: usize| {
        let mut sum = Vec3::ZERO;
        let mut n = 0.0;
        for h in parent.outgoing(vertex) {
            sum = sum + parent.positions[parent.end(h)] + face_point_at(h);
            n += 1.0;
        }
        (parent.positions[vertex] * (n - 2.0) + sum / n) / n
    };

    let mut positions = step.positions(face_points.len(), vertex_point, edge_point);
    let first_face_point = positions.len();
    positions.extend(face_points);

    let half_edge_count = parent.origins.len();
    let origins = fill(half_edge_count, |h| {
        let face_point = (first_face_point + faces.of_corner(h)) as u32;
        [
            parent.origins[h],
            step.edge_points[h],
            face_point,
            step.edge_points[faces.previous(h)],
        ]
    });
    let uvs = fill(parent.uvs.len(), |h| {
        let uv = parent.uvs[h];
        let face = &parent.uvs[faces.range(faces.of_corner(h))];
        let towards = |other: usize| (uv + parent.uvs[other]) * 0.5;
        [
            uv,
            towards(faces.next(h)),
            face.iter().sum::<Vec2>() / face.len() as f32,
            towards(faces.previous(h)),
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
        let quad = |h: usize| 4 * h as u32;
        child.twins = fill(half_edge_count, |h| {
            let twin = parent.twin(h);
            [
                twin.map_or(NONE, |twin| quad(faces.next(twin)) + 3),
                quad(faces.next(h)) + 2,
                quad(faces.previous(h)) + 1,
                parent.twin(faces.previous(h)).map_or(NONE, quad),
            ]
        });
        child.leaving = step.leaving(quad, 3);
        let of_face = |face: usize| quad(faces.range(face).start) + 2;
        child.leaving.extend((0..parent.face_count()).map(of_face));
    }
    child
}
