//! The 256 cases of marching cubes, worked out from one rule.
//!
//! On each face of a cube, the surface cuts off every run of inside corners. Two cubes agree on the face that
//! they share, so the whole surface is closed. Bit n of a corner's number is its coordinate along axis n.

use std::sync::LazyLock;

/// An edge of the cube: its lower corner, and the axis that it runs along.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Edge {
    pub corner: usize,
    pub axis: usize,
}

/// The corners of each face, counter-clockwise as seen from outside.
const FACES: [[usize; 4]; 6] = [
    [0, 4, 6, 2],
    [1, 3, 7, 5],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 2, 3, 1],
    [4, 5, 7, 6],
];

/// For each set of inside corners, three edges to a triangle.
pub(super) static CASES: LazyLock<[Vec<Edge>; 256]> =
    LazyLock::new(|| std::array::from_fn(triangles));

impl Edge {
    fn between(a: usize, b: usize) -> Self {
        Self {
            corner: a & b,
            axis: (a ^ b).trailing_zeros() as usize,
        }
    }

    fn shares_a_face_with(self, other: Self) -> bool {
        let mut across = (0..3).filter(|&axis| axis != self.axis && axis != other.axis);
        across.any(|axis| (self.corner ^ other.corner) >> axis & 1 == 0)
    }
}

fn triangles(inside: usize) -> Vec<Edge> {
    let mut cuts = cuts(inside);
    let mut triangles = Vec::new();
    while let Some((first, mut next)) = cuts.pop() {
        let mut outline = vec![first];
        while let Some(found) = cuts.iter().position(|cut| cut.0 == next) {
            outline.push(next);
            next = cuts.swap_remove(found).1;
        }

        // A diagonal that lay in a face could meet the next cube's, and give an edge four triangles.
        for _ in 0..outline.len() {
            let diagonals = &outline[2..outline.len() - 1];
            if diagonals
                .iter()
                .any(|&end| outline[0].shares_a_face_with(end))
            {
                outline.rotate_left(1);
            }
        }
        triangles.extend(
            outline[1..]
                .windows(2)
                .flat_map(|pair| [outline[0], pair[0], pair[1]]),
        );
    }
    triangles
}

/// Where the surface crosses the faces: from the edge on which a run of inside corners starts, to where it ends.
fn cuts(inside: usize) -> Vec<(Edge, Edge)> {
    let mut cuts = Vec::new();
    for face in FACES {
        let is_inside = |step: usize| inside >> face[step % 4] & 1 == 1;
        let edge_after = |step: usize| Edge::between(face[step % 4], face[(step + 1) % 4]);
        for start in (0..4).filter(|&step| !is_inside(step) && is_inside(step + 1)) {
            let run = (start + 1..).take_while(|&step| is_inside(step)).count();
            cuts.push((edge_after(start), edge_after(start + run)));
        }
    }
    cuts
}
