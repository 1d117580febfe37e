//! Gives the faces of each connected part of a mesh one winding.

use super::edges::{UnionFind, WeldedMesh};
use super::{Mesh, fan};

/// What speaks for one of a part's two windings.
#[derive(Clone, Copy, Default)]
struct Votes {
    /// How many faces have it already.
    faces: usize,
    /// Six times the signed volume that it gives.
    volume: f64,
    is_open: bool,
}

impl Mesh {
    /// Whether its faces can be wound so that all neighbours agree. Those of a Möbius strip cannot.
    pub fn is_orientable(&self) -> bool {
        let mut welded = WeldedMesh::of(self);
        orient(&mut welded);
        disagreements(&welded).is_empty()
    }

    /// Applies [`orient`] to the mesh, and returns its welded form so that the caller need not weld again.
    pub(super) fn orient(&mut self) -> WeldedMesh {
        let mut welded = WeldedMesh::of(self);
        for face in orient(&mut welded) {
            let sources = &mut welded.sources[welded.faces.range(face)];
            let corners = self.faces.range(self.faces.of_corner(sources[0] as usize));
            // The first corner stays, so that a polygon keeps its fan of triangles.
            let moved = corners.start + 1..corners.end;
            self.corners[moved.clone()].reverse();
            for source in sources {
                if moved.contains(&(*source as usize)) {
                    *source = (corners.start + corners.end - *source as usize) as u32;
                }
            }
        }
        welded
    }
}

/// The pairs of half-edges that run the same way along an edge with two faces.
fn disagreements(mesh: &WeldedMesh) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    mesh.for_each_edge(|half_edges| match *half_edges {
        [a, b] if mesh.origins[a] == mesh.origins[b] => pairs.push([a, b]),
        _ => {}
    });
    pairs
}

/// Reverses faces until neighbours agree. A part that is consistent stays as it is; any other faces
/// outwards if it is closed, and else follows most of its faces.
///
/// A non-orientable part, such as a Möbius strip, keeps a seam along which faces disagree.
/// Returns the faces that were reversed.
pub(super) fn orient(mesh: &mut WeldedMesh) -> Vec<usize> {
    let disagreements = disagreements(mesh);
    if disagreements.is_empty() {
        return Vec::new();
    }

    let face_count = mesh.faces.count(mesh.origins.len());
    // Member 2f is face f as it is, and 2f + 1 is its reverse. A set is one winding of one part.
    let mut windings = UnionFind::new(2 * face_count);
    let as_is = |half_edge: usize| 2 * mesh.faces.of_corner(half_edge);
    let mut is_on_rim = vec![false; face_count];
    mesh.for_each_edge(|half_edges| match *half_edges {
        [a, b] if mesh.origins[a] != mesh.origins[b] => join(&mut windings, as_is(a), as_is(b)),
        [_, _] => {}
        _ => {
            for &half_edge in half_edges {
                is_on_rim[mesh.faces.of_corner(half_edge)] = true;
            }
        }
    });
    for [a, b] in disagreements {
        join(&mut windings, as_is(a), as_is(b) ^ 1);
    }

    let mut votes = vec![Votes::default(); 2 * face_count];
    for (face, &is_on_rim) in is_on_rim.iter().enumerate() {
        let position = |vertex: u32| mesh.positions[vertex as usize].as_dvec3();
        let triangles =
            fan(&mesh.origins[mesh.faces.range(face)]).map(|corners| corners.map(position));
        let volume: f64 = triangles.map(|[a, b, c]| a.dot(b.cross(c))).sum();
        for (side, faces, volume) in [(0, 1, volume), (1, 0, -volume)] {
            let votes = &mut votes[windings.find(2 * face + side)];
            votes.faces += faces;
            votes.volume += volume;
            votes.is_open |= is_on_rim;
        }
    }

    let mut reversed_faces = Vec::new();
    for face in 0..face_count {
        // A tie goes to the winding of the part's first face, whose set has the lower number.
        let [kept, reversed] = [0, 1].map(|side| {
            let set = windings.find(2 * face + side);
            let Votes {
                faces,
                volume,
                is_open,
            } = votes[set];
            let faces_outwards = faces > 0 && !is_open && volume > 0.0;
            (faces_outwards, faces, std::cmp::Reverse(set))
        });
        if reversed > kept {
            let corners = mesh.faces.range(face);
            mesh.origins[corners.clone()].reverse();
            mesh.sources[corners].reverse();
            reversed_faces.push(face);
        }
    }
    reversed_faces
}

/// Joins the windings `a` and `b`, and their reverses, unless `a` already goes with the reverse of `b`.
fn join(windings: &mut UnionFind, a: usize, b: usize) {
    if windings.find(a) != windings.find(b ^ 1) {
        windings.union(a, b);
        windings.union(a ^ 1, b ^ 1);
    }
}
