//! What Loop and Catmull-Clark have in common: edge numbers and the boundary rules.

use glam::Vec3;
use rayon::prelude::*;

use crate::mesh::{HalfEdgeMesh, NONE};

/// What Loop and Catmull-Clark need to make one level from the last.
pub(super) struct Step<'a> {
    pub parent: &'a HalfEdgeMesh,
    /// A half-edge of each edge.
    pub edges: Vec<u32>,
    /// The new vertex on each half-edge.
    pub middles: Vec<u32>,
    /// The last level is never walked, so it needs no twins.
    pub connect: bool,
}

impl<'a> Step<'a> {
    pub fn new(parent: &'a HalfEdgeMesh, connect: bool) -> Self {
        let mut edges = Vec::with_capacity(parent.twins.len() / 2);
        let mut middles = Vec::with_capacity(parent.twins.len());
        for (side, &twin) in parent.twins.iter().enumerate() {
            if (twin as usize) < side {
                middles.push(middles[twin as usize]);
            } else {
                middles.push((parent.positions.len() + edges.len()) as u32);
                edges.push(side as u32);
            }
        }
        Self {
            parent,
            edges,
            middles,
            connect,
        }
    }

    /// The vertex points, then the edge points, with room for `spare` more. The two functions give the
    /// scheme's interior rules. On a boundary both schemes use the rules of a cubic B-spline:
    /// v' = 3/4 v + 1/8 (a + b) for the neighbours a and b, and an edge point is the midpoint.
    pub fn positions(
        &self,
        spare: usize,
        vertex_point: impl Fn(usize) -> Vec3 + Sync,
        edge_point: impl Fn(usize, usize) -> Vec3 + Sync,
    ) -> Vec<Vec3> {
        let parent = self.parent;
        let of_vertex = |(vertex, &position): (usize, &Vec3)| {
            if parent.is_boundary(vertex) {
                let neighbours = parent
                    .boundary_neighbours(vertex)
                    .map(|end| parent.positions[end]);
                position * 0.75 + neighbours.iter().sum::<Vec3>() * 0.125
            } else if parent.spokes(vertex).next().is_some() {
                vertex_point(vertex)
            } else {
                position
            }
        };
        let of_edge = |side: usize| match parent.twin(side) {
            Some(twin) => edge_point(side, twin),
            None => (parent.start(side) + parent.positions[parent.end(side)]) * 0.5,
        };

        let mut positions = Vec::with_capacity(parent.positions.len() + self.edges.len() + spare);
        positions.par_extend(parent.positions.par_iter().enumerate().map(of_vertex));
        positions.par_extend(self.edges.par_iter().map(|&side| of_edge(side as usize)));
        positions
    }

    /// The half-edge that leaves each old vertex and each edge's vertex. `child` gives the first
    /// half-edge of the face at a corner, and `last` is the offset of the one that returns to it.
    pub fn leaving(&self, child: impl Fn(usize) -> u32 + Sync, last: u32) -> Vec<u32> {
        let of_vertex = |&side: &u32| match side {
            NONE => NONE,
            _ => child(side as usize),
        };
        let of_edge = |&side: &u32| child(self.parent.faces.next(side as usize)) + last;
        let old = self.parent.leaving.par_iter().map(of_vertex);
        old.chain(self.edges.par_iter().map(of_edge)).collect()
    }
}

/// `N` values for each of `count` items, computed in parallel.
pub(super) fn fill<T: Send, const N: usize>(
    count: usize,
    values: impl Fn(usize) -> [T; N] + Sync + Send,
) -> Vec<T> {
    let arrays: Vec<[T; N]> = (0..count).into_par_iter().map(values).collect();
    arrays.into_flattened()
}
