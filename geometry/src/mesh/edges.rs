//! A mesh with its vertices welded, and the half-edges along each edge. It need not be manifold.

use glam::Vec3;

use super::{Faces, Mesh};

/// Stands where there is no half-edge or vertex.
pub(crate) const NONE: u32 = u32::MAX;

/// A mesh's faces over its distinct positions, without the faces that welding makes degenerate.
pub(crate) struct WeldedMesh {
    pub positions: Vec<Vec3>,
    /// The index of the position at each corner.
    pub origins: Vec<u32>,
    pub faces: Faces,
    /// The corner of the original mesh that each corner came from.
    pub sources: Vec<u32>,
}

impl WeldedMesh {
    pub fn of(mesh: &Mesh) -> Self {
        let (positions, position_of) = mesh.welded_positions();
        let mut origins = Vec::with_capacity(mesh.corners.len());
        let mut sources = Vec::with_capacity(mesh.corners.len());
        let mut faces = Faces::default();
        let position = |corner: usize| position_of[mesh.corners[corner] as usize];
        for face in 0..mesh.face_count() {
            let start = origins.len();
            let range = mesh.faces.range(face);
            let mut previous = position(range.end - 1);
            for corner in range {
                if position(corner) != previous {
                    previous = position(corner);
                    origins.push(previous);
                    sources.push(corner as u32);
                }
            }
            if origins.len() - start < 3 {
                origins.truncate(start);
                sources.truncate(start);
            } else {
                faces.push(start, origins.len() - start);
            }
        }
        Self {
            positions,
            origins,
            faces,
            sources,
        }
    }

    /// The positions at which the half-edge that leaves `corner` starts and ends.
    #[inline]
    pub fn ends(&self, corner: usize) -> (u32, u32) {
        (self.origins[corner], self.origins[self.faces.next(corner)])
    }

    /// Calls `visit` once for each edge, with the half-edges that run along it. A counting sort groups them.
    pub fn for_each_edge(&self, mut visit: impl FnMut(&[usize])) {
        let mut starts = vec![0u32; self.positions.len() + 1];
        let sorted_ends = |corner: usize| {
            let (a, b) = self.ends(corner);
            (a.min(b) as usize, a.max(b))
        };
        for corner in 0..self.origins.len() {
            starts[sorted_ends(corner).0] += 1;
        }
        for position in 1..starts.len() {
            starts[position] += starts[position - 1];
        }
        let mut half_edges = vec![0u64; self.origins.len()];
        for corner in 0..self.origins.len() {
            let (low, high) = sorted_ends(corner);
            starts[low] -= 1;
            half_edges[starts[low] as usize] = u64::from(high) << 32 | corner as u64;
        }
        let mut corners = Vec::new();
        for bucket in starts.windows(2) {
            let bucket = &mut half_edges[bucket[0] as usize..bucket[1] as usize];
            bucket.sort_unstable();
            for edge in bucket.chunk_by(|a, b| a >> 32 == b >> 32) {
                corners.clear();
                corners.extend(edge.iter().map(|&half_edge| half_edge as u32 as usize));
                visit(&corners);
            }
        }
    }
}

/// Disjoint sets, with path halving.
pub(super) struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// Merges the sets of `a` and `b`, and returns whether they were different.
    pub fn union(&mut self, a: usize, b: usize) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        self.0[a.max(b)] = a.min(b) as u32;
        a != b
    }
}
