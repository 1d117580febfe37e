//! Telling apart the parts of a mesh that only touch, so that each is a surface of its own.

use foldhash::HashMap;

use super::NONE;
use super::edges::{Sets, Skeleton};

/// On each edge with more than two faces, joins those that belong to one part. The rest stay open.
pub(super) fn pair_within_parts(
    skeleton: &Skeleton,
    crowded_edges: &[Vec<usize>],
    twins: &mut [u32],
) {
    if crowded_edges.is_empty() {
        return;
    }
    let mut parts = Sets::new(twins.len());
    for (side, &twin) in twins.iter().enumerate() {
        parts.join(side, skeleton.faces.next(side));
        if twin != NONE {
            parts.join(side, twin as usize);
        }
    }

    for sides in crowded_edges {
        let mut by_part: HashMap<usize, Vec<usize>> = HashMap::default();
        for &side in sides {
            by_part.entry(parts.root(side)).or_default().push(side);
        }
        for own in by_part.values() {
            if let [a, b] = own[..]
                && skeleton.origins[a] != skeleton.origins[b]
            {
                twins[a] = b as u32;
                twins[b] = a as u32;
            }
        }
    }
}

/// Gives each fan of faces round a point a vertex of its own. The first keeps the point's number.
pub(super) fn split_fans(skeleton: &mut Skeleton, twins: &[u32]) {
    let mut fans = Sets::new(twins.len());
    for (side, &twin) in twins.iter().enumerate().filter(|(_, twin)| **twin != NONE) {
        fans.join(side, skeleton.faces.next(twin as usize));
    }

    let mut is_taken = vec![false; skeleton.places.len()];
    let mut vertex_of_fan = vec![NONE; twins.len()];
    for (side, origin) in skeleton.origins.iter_mut().enumerate() {
        let vertex = &mut vertex_of_fan[fans.root(side)];
        if *vertex == NONE {
            *vertex = *origin;
            if std::mem::replace(&mut is_taken[*origin as usize], true) {
                *vertex = skeleton.places.len() as u32;
                skeleton.places.push(skeleton.places[*origin as usize]);
            }
        }
        *origin = *vertex;
    }
}
