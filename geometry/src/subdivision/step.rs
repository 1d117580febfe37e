//! What Loop and Catmull-Clark have in common: edge numbers and the boundary rules.

use glam::Vec3;
use rayon::prelude::*;

use crate::mesh::{HalfEdgeMesh, NONE};

/// What Loop and Catmull-Clark need to make one level from the last.
pub(super) struct Step<'a> {
    pub parent: &'a HalfEdgeMesh,
    /// A half-edge of each edge.
    pub edges: Vec<u32>,
    /// The number of each half-edge's edge point among the new vertices.
    pub edge_points: Vec<u32>,
    /// Whether to compute the twins of the new level. The last level needs none.
    pub connect: bool,
}

impl<'a> Step<'a> {
    pub fn new(parent: &'a HalfEdgeMesh, connect: bool) -> Self {
        let mut edges = Vec::with_capacity(parent.twins.len() / 2);
        let mut edge_points = Vec::with_capacity(parent.twins.len());
        for (h, &twin) in parent.twins.iter().enumerate() {
            if (twin as usize) < h {
                edge_points.push(edge_points[twin as usize]);
            } else {
                edge_points.push((parent.positions.len() + edges.len()) as u32);
                edges.push(h as u32);
            }
        }
        Self {
            parent,
            edges,
            edge_points,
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
            } else if parent.outgoing(vertex).next().is_some() {
                vertex_point(vertex)
            } else {
                position
            }
        };
        let of_edge = |h: usize| match parent.twin(h) {
            Some(twin) => edge_point(h, twin),
            None => (parent.start(h) + parent.positions[parent.end(h)]) * 0.5,
        };

        let mut positions = Vec::with_capacity(parent.positions.len() + self.edges.len() + spare);
        positions.par_extend(parent.positions.par_iter().enumerate().map(of_vertex));
        positions.par_extend(self.edges.par_iter().map(|&h| of_edge(h as usize)));
        positions
    }

    /// The half-edge that leaves each old vertex and each edge's vertex. `child` gives the first
    /// half-edge of the face at a corner, and `last` is the offset of the one that returns to it.
    pub fn leaving(&self, child: impl Fn(usize) -> u32 + Sync, last: u32) -> Vec<u32> {
        let of_vertex = |&h: &u32| match h {
            NONE => NONE,
            _ => child(h as usize),
        };
        let of_edge = |&h: &u32| child(self.parent.faces.next(h as usize)) + last;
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
