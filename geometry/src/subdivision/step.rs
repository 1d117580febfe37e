//! What Loop and Catmull-Clark have in common: edge numbers and the boundary rules.

use glam::Vec3;
use rayon::prelude::*;

use crate::mesh::{HalfEdges, NONE};

/// What Loop and Catmull-Clark need to make one level from the last.
pub(super) struct Step<'a> {
    pub parent: &'a HalfEdges,
    /// A half-edge of each edge.
    pub edges: Vec<u32>,
    /// The new vertex on each half-edge.
    pub middles: Vec<u32>,
    /// The last level is never walked, so it needs no twins.
    pub connect: bool,
}

impl<'a> Step<'a> {
    pub fn new(parent: &'a HalfEdges, connect: bool) -> Self {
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

    pub fn origin(&self, side: usize) -> Vec3 {
        self.parent.positions[self.parent.origins[side] as usize]
    }

    /// The old vertices moved, then one for each edge; `interior` and `crossing` give the scheme's rules.
    pub fn positions(
        &self,
        spare: usize,
        interior: impl Fn(usize) -> Vec3 + Sync,
        crossing: impl Fn(usize, usize) -> Vec3 + Sync,
    ) -> Vec<Vec3> {
        let parent = self.parent;
        let mut positions = Vec::with_capacity(parent.positions.len() + self.edges.len() + spare);
        positions.par_extend(
            parent
                .positions
                .par_iter()
                .enumerate()
                .map(|(vertex, &position)| {
                    if parent.is_boundary(vertex) {
                        let ends = [
                            parent.one_ring(vertex).next(),
                            parent.one_ring(vertex).last(),
                        ];
                        position * 0.75
                            + ends
                                .into_iter()
                                .flatten()
                                .map(|end| parent.positions[end])
                                .sum::<Vec3>()
                                * 0.125
                    } else if parent.spokes(vertex).next().is_some() {
                        interior(vertex)
                    } else {
                        position
                    }
                }),
        );
        positions.par_extend(
            self.edges
                .par_iter()
                .map(|&side| match parent.twin(side as usize) {
                    Some(twin) => crossing(side as usize, twin),
                    None => {
                        (self.origin(side as usize) + parent.positions[parent.end(side as usize)])
                            * 0.5
                    }
                }),
        );
        positions
    }

    /// The half-edge that leaves each old vertex and each edge's vertex. `child` gives the first
    /// half-edge of the face at a corner, and `last` is the offset of the one that returns to it.
    pub fn leaving(&self, child: impl Fn(usize) -> u32 + Sync, last: u32) -> Vec<u32> {
        let old = self.parent.leaving.par_iter().map(|&side| {
            if side == NONE {
                side
            } else {
                child(side as usize)
            }
        });
        old.chain(
            self.edges
                .par_iter()
                .map(|&side| child(self.parent.faces.next(side as usize)) + last),
        )
        .collect()
    }
}

/// `N` values for each of `count` items, computed in parallel.
pub(super) fn fill<T: Send, const N: usize>(
    count: usize,
    values: impl Fn(usize) -> [T; N] + Sync + Send,
) -> Vec<T> {
    (0..count)
        .into_par_iter()
        .map(values)
        .collect::<Vec<_>>()
        .into_flattened()
}
