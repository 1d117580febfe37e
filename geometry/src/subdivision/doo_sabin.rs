//! One level of Doo-Sabin subdivision (Doo and Sabin, "Behaviour of Recursive Division Surfaces Near
//! Extraordinary Points", 1978).
//!
//! Each corner becomes a vertex, and each face, edge and vertex becomes a face. On a boundary,
//! Chaikin's rule cuts each edge at 1/4 and 3/4.

use std::f32::consts::TAU;
use std::iter::Sum;
use std::ops::{Add, Mul};

use glam::Vec2;
use rayon::prelude::*;

use crate::mesh::{HalfEdgeMesh, NONE};

/// Every new vertex has at most this valence.
const MAX_VALENCE: usize = 4;

/// The weight of the corner k steps further round a face of n corners: (3 + 2 cos(2πk/n)) / 4n,
/// plus 1/4 for k = 0.
fn weight(k: usize, n: usize) -> f32 {
    let own = if k == 0 { 0.25 } else { 0.0 };
    own + (3.0 + 2.0 * (TAU * k as f32 / n as f32).cos()) / (4.0 * n as f32)
}

/// The new value at the corner `h`, from the old ones at the corners of its face.
fn corner_point<T>(parent: &HalfEdgeMesh, h: usize, value: impl Fn(usize) -> T) -> T
where
    T: Add<Output = T> + Mul<f32, Output = T> + Sum,
{
    let faces = &parent.faces;
    let towards = |other: usize| value(h) * 0.75 + value(other) * 0.25;
    match (parent.twin(h), parent.twin(faces.previous(h))) {
        (None, None) => value(h),
        (None, Some(_)) => towards(faces.next(h)),
        (Some(_), None) => towards(faces.previous(h)),
        (Some(_), Some(_)) => {
            let face = faces.range(faces.of_corner(h));
            let n = face.len();
            face.map(|other| value(other) * weight((other + n - h) % n, n))
                .sum()
        }
    }
}

/// The next level, and the first of its faces that each old face gives; one more entry ends the list.
pub(super) fn refine(parent: &HalfEdgeMesh) -> (HalfEdgeMesh, Vec<u32>) {
    let faces = &parent.faces;
    let position = |h: usize| parent.start(h);
    let uvs: Vec<Vec2> = (0..parent.uvs.len())
        .map(|h| corner_point(parent, h, |corner| parent.uvs[corner]))
        .collect();
    let half_edges = (0..parent.origins.len()).into_par_iter();
    let mut child = HalfEdgeMesh {
        positions: half_edges
            .map(|h| corner_point(parent, h, position))
            .collect(),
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
        corners.extend(faces.range(face).map(|h| (h, h)));
        add_face(&mut child, &corners);

        for h in faces.range(face) {
            if let Some(twin) = parent.twin(h).filter(|&twin| h < twin) {
                let next = faces.next(h);
                let across = faces.next(twin);
                let edge_face = [(next, next), (h, h), (across, h), (twin, next)];
                add_face(&mut child, &edge_face);
            }

            let vertex = parent.origins[h] as usize;
            if parent.leaving[vertex] as usize == h {
                corners.clear();
                corners.extend(parent.outgoing(vertex).map(|other| (other, h)));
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
    let mut outgoing = vec![[NONE; MAX_VALENCE]; surface.positions.len()];
    for (h, &origin) in surface.origins.iter().enumerate() {
        let mut slots = outgoing[origin as usize].iter_mut();
        if let Some(free) = slots.find(|slot| **slot == NONE) {
            *free = h as u32;
        }
    }

    let twin = |h: usize| {
        let returns = |&other: &u32| {
            other != NONE && surface.end(other as usize) == surface.origins[h] as usize
        };
        let mut candidates = outgoing[surface.end(h)].into_iter();
        candidates.find(returns).unwrap_or(NONE)
    };
    let half_edges = (0..surface.origins.len()).into_par_iter();
    let twins: Vec<u32> = half_edges.map(twin).collect();

    let is_on_boundary = |&h: &u32| twins.get(h as usize) == Some(&NONE);
    let leaving = outgoing.iter().map(|half_edges| {
        half_edges
            .iter()
            .copied()
            .find(is_on_boundary)
            .unwrap_or(half_edges[0])
    });
    surface.leaving = leaving.collect();
    surface.twins = twins;
}
