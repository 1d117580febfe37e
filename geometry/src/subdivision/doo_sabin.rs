//! One level of Doo-Sabin. Each corner becomes a vertex, and each face, edge and vertex a face.
//!
//! Corners on a boundary follow Chaikin's rule along it, so that a rim keeps its place.

use std::f32::consts::TAU;
use std::iter::Sum;
use std::ops::{Add, Mul};

use glam::Vec2;
use rayon::prelude::*;

use crate::mesh::{HalfEdgeMesh, NONE};

/// No new vertex has more edges.
const VALENCE: usize = 4;

/// The share that a corner takes of the one `steps` further round a face of `size` corners.
fn weight(steps: usize, size: usize) -> f32 {
    let own = if steps == 0 { 0.25 } else { 0.0 };
    own + (3.0 + 2.0 * (TAU * steps as f32 / size as f32).cos()) / (4.0 * size as f32)
}

/// The new value at the corner `side`, from the old ones at the corners of its face.
fn shrunk<T>(parent: &HalfEdgeMesh, side: usize, value: impl Fn(usize) -> T) -> T
where
    T: Add<Output = T> + Mul<f32, Output = T> + Sum,
{
    let faces = &parent.faces;
    let towards = |other: usize| value(side) * 0.75 + value(other) * 0.25;
    match (parent.twin(side), parent.twin(faces.previous(side))) {
        (None, None) => value(side),
        (None, Some(_)) => towards(faces.next(side)),
        (Some(_), None) => towards(faces.previous(side)),
        (Some(_), Some(_)) => {
            let face = faces.range(faces.of_corner(side));
            let size = face.len();
            face.map(|other| value(other) * weight((other + size - side) % size, size))
                .sum()
        }
    }
}

/// The next level, and the first of its faces that each old face gives; one more entry ends the list.
pub(super) fn refine(parent: &HalfEdgeMesh) -> (HalfEdgeMesh, Vec<u32>) {
    let faces = &parent.faces;
    let position = |corner: usize| parent.start(corner);
    let uvs: Vec<Vec2> = (0..parent.uvs.len())
        .map(|side| shrunk(parent, side, |corner| parent.uvs[corner]))
        .collect();
    let sides = (0..parent.origins.len()).into_par_iter();
    let mut child = HalfEdgeMesh {
        positions: sides.map(|side| shrunk(parent, side, position)).collect(),
        ..HalfEdgeMesh::default()
    };

    // Each corner comes with the old face's own corner at the same vertex. Across a seam, its texture
    // coordinates are moved to that one's side.
    let add_face = |child: &mut HalfEdgeMesh, corners: &[(usize, usize)]| {
        child.faces.push(child.origins.len(), corners.len());
        for &(corner, own) in corners {
            child.origins.push(corner as u32);
            let shifted = |&uv| uv + (parent.uvs[own] - parent.uvs[corner]);
            child.uvs.extend(uvs.get(corner).map(shifted));
        }
    };

    let mut first_children = vec![0];
    let mut corners = Vec::new();
    for face in 0..parent.face_count() {
        corners.clear();
        corners.extend(faces.range(face).map(|side| (side, side)));
        add_face(&mut child, &corners);

        for side in faces.range(face) {
            if let Some(twin) = parent.twin(side).filter(|&twin| side < twin) {
                let next = faces.next(side);
                let across = faces.next(twin);
                let edge_face = [(next, next), (side, side), (across, side), (twin, next)];
                add_face(&mut child, &edge_face);
            }

            let vertex = parent.origins[side] as usize;
            if parent.leaving[vertex] as usize == side {
                corners.clear();
                corners.extend(parent.spokes(vertex).map(|spoke| (spoke, side)));
                if corners.len() >= 3 {
                    add_face(&mut child, &corners);
                }
            }
        }
        first_children.push(child.face_count() as u32);
    }

    connect(&mut child);
    (child, first_children)
}

fn connect(surface: &mut HalfEdgeMesh) {
    let mut outgoing = vec![[NONE; VALENCE]; surface.positions.len()];
    for (side, &origin) in surface.origins.iter().enumerate() {
        let mut slots = outgoing[origin as usize].iter_mut();
        if let Some(free) = slots.find(|slot| **slot == NONE) {
            *free = side as u32;
        }
    }

    let twin = |side: usize| {
        let returns = |&other: &u32| {
            other != NONE && surface.end(other as usize) == surface.origins[side] as usize
        };
        let mut candidates = outgoing[surface.end(side)].into_iter();
        candidates.find(returns).unwrap_or(NONE)
    };
    let half_edges = (0..surface.origins.len()).into_par_iter();
    let twins: Vec<u32> = half_edges.map(twin).collect();

    let is_on_rim = |&side: &u32| twins.get(side as usize) == Some(&NONE);
    let leaving = outgoing
        .iter()
        .map(|sides| sides.iter().copied().find(is_on_rim).unwrap_or(sides[0]));
    surface.leaving = leaving.collect();
    surface.twins = twins;
}
