//! Which corners of a mesh run along the same edge, for meshes of any quality.

use glam::Vec3;

use super::{Faces, Mesh};

/// Stands where there is no half-edge or vertex.
pub(crate) const NONE: u32 = u32::MAX;

/// A mesh's faces over distinct places, without the faces that welding collapses.
pub(super) struct Skeleton {
    pub places: Vec<Vec3>,
    /// The place at each corner.
    pub origins: Vec<u32>,
    pub faces: Faces,
    /// The mesh's corner behind each corner here.
    pub sources: Vec<u32>,
}

impl Skeleton {
    pub fn of(mesh: &Mesh) -> Self {
        let (places, place_of) = mesh.places();
        let mut origins = Vec::with_capacity(mesh.corners.len());
        let mut sources = Vec::with_capacity(mesh.corners.len());
        let mut faces = Faces::default();
        let place = |corner: usize| place_of[mesh.corners[corner] as usize];
        for face in 0..mesh.face_count() {
            let start = origins.len();
            let range = mesh.faces.range(face);
            let mut previous = place(range.end - 1);
            for corner in range {
                if place(corner) != previous {
                    previous = place(corner);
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
            places,
            origins,
            faces,
            sources,
        }
    }

    /// The places at which the side that leaves `corner` starts and ends.
    #[inline]
    pub fn ends(&self, corner: usize) -> (u32, u32) {
        (self.origins[corner], self.origins[self.faces.next(corner)])
    }

    /// Calls `visit` once for each edge, with the corners whose sides run along it.
    pub fn for_each_edge(&self, mut visit: impl FnMut(&[usize])) {
        let mut starts = vec![0u32; self.places.len() + 1];
        let sorted_ends = |corner: usize| {
            let (a, b) = self.ends(corner);
            (a.min(b) as usize, a.max(b))
        };
        for corner in 0..self.origins.len() {
            starts[sorted_ends(corner).0] += 1;
        }
        for place in 1..starts.len() {
            starts[place] += starts[place - 1];
        }
        let mut sides = vec![0u64; self.origins.len()];
        for corner in 0..self.origins.len() {
            let (low, high) = sorted_ends(corner);
            starts[low] -= 1;
            sides[starts[low] as usize] = u64::from(high) << 32 | corner as u64;
        }
        let mut corners = Vec::new();
        for bucket in starts.windows(2) {
            let bucket = &mut sides[bucket[0] as usize..bucket[1] as usize];
            bucket.sort_unstable();
            for edge in bucket.chunk_by(|a, b| a >> 32 == b >> 32) {
                corners.clear();
                corners.extend(edge.iter().map(|&side| side as u32 as usize));
                visit(&corners);
            }
        }
    }
}

/// Sets that can be joined (union-find).
pub(super) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// Whether the two were apart until now.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        self.0[a.max(b)] = a.min(b) as u32;
        a != b
    }
}
