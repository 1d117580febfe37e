//! One level of Catmull-Clark. Half-edge h becomes the quad 4h: its origin, its middle, the face's
//! centre, and the middle of the half-edge before it.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::step::{Step, fill};
use crate::mesh::{Faces, HalfEdges, NONE};

pub(super) fn refine(step: &Step) -> HalfEdges {
    let parent = step.parent;
    let faces = &step.parent.faces;
    let centre = |face: usize| {
        faces
            .range(face)
            .map(|side| step.origin(side))
            .sum::<Vec3>()
            / faces.range(face).len() as f32
    };
    let centres: Vec<Vec3> = (0..parent.face_count())
        .into_par_iter()
        .map(centre)
        .collect();
    let centre_at = |side: usize| centres[faces.of_corner(side)];
    let interior = |vertex: usize| {
        let (sum, valence) =
            parent
                .spokes(vertex)
                .fold((Vec3::ZERO, 0.0), |(sum, valence), side| {
                    (
                        sum + parent.positions[parent.end(side)] + centre_at(side),
                        valence + 1.0,
                    )
                });
        (parent.positions[vertex] * (valence - 2.0) + sum / valence) / valence
    };
    let crossing = |side, twin| {
        (step.origin(side) + step.origin(twin) + centre_at(side) + centre_at(twin)) * 0.25
    };
    let mut positions = step.positions(centres.len(), interior, crossing);
    let first_centre = positions.len();
    positions.extend(centres);

    let sides = parent.origins.len();
    let origins = fill(sides, |side| {
        let centre = (first_centre + faces.of_corner(side)) as u32;
        [
            parent.origins[side],
            step.middles[side],
            centre,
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
    let mut child = HalfEdges {
        positions,
        faces: Faces::QUADS,
        origins,
        uvs,
        ..HalfEdges::default()
    };
    if step.connect {
        let quad = |side: usize| 4 * side as u32;
        child.twins = fill(sides, |side| {
            [
                parent
                    .twin(side)
                    .map_or(NONE, |twin| quad(faces.next(twin)) + 3),
                quad(faces.next(side)) + 2,
                quad(faces.previous(side)) + 1,
                parent.twin(faces.previous(side)).map_or(NONE, quad),
            ]
        });
        child.leaving = step.leaving(quad, 3);
        child
            .leaving
            .extend((0..parent.face_count()).map(|face| quad(faces.range(face).start) + 2));
    }
    child
}
