//! Gives the faces of each connected part of a mesh one winding.

use super::edges::{UnionFind, WeldedMesh};
use super::fan;

/// What speaks for one of a part's two windings.
#[derive(Clone, Copy, Default)]
struct Votes {
    /// How many faces have it already.
    faces: usize,
    /// Six times the signed volume that it gives.
    volume: f64,
    is_open: bool,
}

/// Reverses faces until neighbours agree. A part that is consistent stays as it is; any other faces
/// outwards if it is closed, and else follows most of its faces.
///
/// A one-sided part, such as a Möbius strip, keeps a seam along which faces disagree.
pub(super) fn orient(mesh: &mut WeldedMesh) {
    let face_count = mesh.faces.count(mesh.origins.len());
    // Member 2f is face f as it is, and 2f + 1 is its reverse. A set is one winding of one part.
    let mut windings = UnionFind::new(2 * face_count);
    let as_is = |half_edge: usize| 2 * mesh.faces.of_corner(half_edge);
    let mut disagreements = Vec::new();
    let mut is_on_rim = vec![false; face_count];
    mesh.for_each_edge(|half_edges| match *half_edges {
        [a, b] if mesh.origins[a] != mesh.origins[b] => join(&mut windings, as_is(a), as_is(b)),
        [a, b] => disagreements.push([a, b]),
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
        }
    }
}

/// Joins the windings `a` and `b`, and their reverses, unless `a` already goes with the reverse of `b`.
fn join(windings: &mut UnionFind, a: usize, b: usize) {
    if windings.find(a) != windings.find(b ^ 1) {
        windings.union(a, b);
        windings.union(a ^ 1, b ^ 1);
    }
}
