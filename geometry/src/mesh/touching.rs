//! Separates the parts of a non-manifold mesh that only touch, so that each part is manifold.

use foldhash::HashMap;

use super::NONE;
use super::edges::{UnionFind, WeldedMesh};

/// On each edge with more than two faces, pairs the half-edges of one connected component.
/// The others become boundaries.
pub(super) fn pair_within_parts(
    welded: &WeldedMesh,
    non_manifold_edges: &[Vec<usize>],
    twins: &mut [u32],
) {
    if non_manifold_edges.is_empty() {
        return;
    }
    let mut parts = UnionFind::new(twins.len());
    for (half_edge, &twin) in twins.iter().enumerate() {
        parts.union(half_edge, welded.faces.next(half_edge));
        if twin != NONE {
            parts.union(half_edge, twin as usize);
        }
    }

    for half_edges in non_manifold_edges {
        let mut by_part: HashMap<usize, Vec<usize>> = HashMap::default();
        for &half_edge in half_edges {
            by_part
                .entry(parts.find(half_edge))
                .or_default()
                .push(half_edge);
        }
        for own in by_part.values() {
            if let [a, b] = own[..]
                && welded.origins[a] != welded.origins[b]
            {
                twins[a] = b as u32;
                twins[b] = a as u32;
            }
        }
    }
}

/// Gives each fan of faces round a point a vertex of its own. The first keeps the point's number.
pub(super) fn split_fans(welded: &mut WeldedMesh, twins: &[u32]) {
    let mut fans = UnionFind::new(twins.len());
    for (half_edge, &twin) in twins.iter().enumerate().filter(|(_, twin)| **twin != NONE) {
        fans.union(half_edge, welded.faces.next(twin as usize));
    }

    let mut is_taken = vec![false; welded.positions.len()];
    let mut vertex_of_fan = vec![NONE; twins.len()];
    for (half_edge, origin) in welded.origins.iter_mut().enumerate() {
        let vertex = &mut vertex_of_fan[fans.find(half_edge)];
        if *vertex == NONE {
            *vertex = *origin;
            if std::mem::replace(&mut is_taken[*origin as usize], true) {
                *vertex = welded.positions.len() as u32;
                welded.positions.push(welded.positions[*origin as usize]);
            }
        }
        *origin = *vertex;
    }
}
