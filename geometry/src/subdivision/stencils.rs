//! Stencils: points of Loop's limit surface as weighted sums of a cage's vertices.

use glam::Vec3;
use rayon::prelude::*;

use super::{Step, loop_scheme};
use crate::mesh::HalfEdgeMesh;

/// Vertices of the cage, in order, each with its weight.
#[derive(Clone)]
pub(super) struct Stencil(pub Vec<(u32, f32)>);

impl Stencil {
    pub fn blend<'a>(parts: impl IntoIterator<Item = (&'a Stencil, f32)>) -> Self {
        let mut terms: Vec<(u32, f32)> = Vec::new();
        for (stencil, factor) in parts {
            let scaled = |&(vertex, weight): &(u32, f32)| (vertex, weight * factor);
            terms.extend(stencil.0.iter().map(scaled));
        }
        terms.sort_unstable_by_key(|term| term.0);
        let merged = terms.chunk_by(|a, b| a.0 == b.0);
        let sums = merged.map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        Self(sums.collect())
    }

    pub fn apply(&self, cage: &[Vec3]) -> Vec3 {
        let term = |&(vertex, weight): &(u32, f32)| cage[vertex as usize] * weight;
        self.0.iter().map(term).sum()
    }
}

/// The cage after `levels` of Loop, and a stencil for the limit of each of its vertices.
pub(super) fn limit_stencils(cage: &HalfEdgeMesh, levels: u32) -> (HalfEdgeMesh, Vec<Stencil>) {
    let mut surface = cage.clone();
    let mut stencils: Vec<Stencil> = (0..cage.positions.len() as u32)
        .map(|vertex| Stencil(vec![(vertex, 1.0)]))
        .collect();

    for _ in 0..levels {
        let step = Step::new(&surface, true);
        let mut next = vertex_points(&surface, &stencils, 0.125, |valence| {
            loop_scheme::neighbour_weight(valence, false)
        });
        let edges = step.edges.par_iter();
        next.par_extend(edges.map(|&h| edge_point(&surface, &stencils, h as usize)));
        stencils = next;
        surface = loop_scheme::refine(&step, false);
    }

    // The limit mask has w = 1 / (n + 3/(8β)), and 1/6 on a boundary.
    let limit_weight =
        |valence: f32| 1.0 / (valence + 0.375 / loop_scheme::neighbour_weight(valence, false));
    let limits = vertex_points(&surface, &stencils, 1.0 / 6.0, limit_weight);
    (surface, limits)
}

/// Applies the mask (1 - n w) v + w Σ neighbours to each vertex. The weight w is `boundary_weight` on
/// a boundary, where n is 2, and otherwise `interior_weight` of the valence n.
fn vertex_points(
    surface: &HalfEdgeMesh,
    stencils: &[Stencil],
    boundary_weight: f32,
    interior_weight: impl Fn(f32) -> f32 + Sync,
) -> Vec<Stencil> {
    let mixed = |vertex: usize| {
        let mut ring: Vec<usize> = surface.one_ring(vertex).collect();
        let mut weight = interior_weight(ring.len() as f32);
        if surface.is_boundary(vertex) {
            ring = surface.boundary_neighbours(vertex).into();
            weight = boundary_weight;
        }
        let own = (&stencils[vertex], 1.0 - weight * ring.len() as f32);
        let neighbours = ring.iter().map(|&other| (&stencils[other], weight));
        Stencil::blend(neighbours.chain([own]))
    };
    (0..stencils.len()).into_par_iter().map(mixed).collect()
}

/// Loop's edge point, 3/8 (a + b) + 1/8 (c + d), or the midpoint on a boundary.
fn edge_point(surface: &HalfEdgeMesh, stencils: &[Stencil], h: usize) -> Stencil {
    let at = |corner: usize| &stencils[surface.origins[corner] as usize];
    let faces = &surface.faces;
    match surface.twin(h) {
        None => Stencil::blend([(at(h), 0.5), (at(faces.next(h)), 0.5)]),
        Some(twin) => Stencil::blend([
            (at(h), 0.375),
            (at(twin), 0.375),
            (at(faces.previous(h)), 0.125),
            (at(faces.previous(twin)), 0.125),
        ]),
    }
}
