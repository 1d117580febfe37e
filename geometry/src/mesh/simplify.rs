//! Fewer triangles with the same topology, by collapsing the edge of least quadric error
//! (Garland and Heckbert, "Surface Simplification Using Quadric Error Metrics", 1997).
//!
//! meshopt, which makes our levels of detail, is faster but may close a handle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DMat3, DMat4, DVec3, Vec3, Vec4Swizzles};

use super::{HalfEdgeMesh, NONE};

/// How much the distance to a point counts beside that to a plane. It keeps triangles even, as a cage needs.
const EVENNESS: f64 = 0.01;
/// How much a rim counts beside a face.
const RIM_WEIGHT: f64 = 10.0;
/// The cosine of the furthest that a collapse may turn a face, at first.
const LEAST_ALIGNMENT: f64 = 0.3;
/// At first, no collapse leaves a vertex with more edges, since subdivision ripples round such a one.
const MOST_VALENCE: usize = 9;

/// A collapse's cost as ordered bits, its edge, and the versions of the edge's ends that it was worked out for.
type Candidate = Reverse<(u64, [u32; 2], [u32; 2])>;

struct Simplifier {
    positions: Vec<DVec3>,
    quadrics: Vec<DMat4>,
    is_on_rim: Vec<bool>,
    versions: Vec<u32>,
    /// A removed one is all [`NONE`].
    triangles: Vec<[u32; 3]>,
    triangles_at: Vec<Vec<u32>>,
    count: usize,
}

/// The positions and triangles of `surface` cut down to `most` triangles, or as near as its topology allows.
pub(crate) fn simplify(surface: &HalfEdgeMesh, most: usize) -> (Vec<Vec3>, Vec<[u32; 3]>) {
    let mut simplifier = Simplifier::new(surface);
    // A refused collapse may become possible after others, so rounds go on while they gain.
    for is_choosy in [true, false] {
        while simplifier.count > most && simplifier.round(most, is_choosy) {}
    }

    let mut numbers = vec![NONE; simplifier.positions.len()];
    let mut positions = Vec::new();
    simplifier.triangles.retain(|triangle| triangle[0] != NONE);
    for corner in simplifier.triangles.as_flattened_mut() {
        let old = *corner as usize;
        if numbers[old] == NONE {
            numbers[old] = positions.len() as u32;
            positions.push(simplifier.positions[old].as_vec3());
        }
        *corner = numbers[old];
    }
    (positions, simplifier.triangles)
}

/// Gives the squared distance to a plane.
fn plane_quadric(point: DVec3, normal: DVec3) -> DMat4 {
    let plane = normal.extend(-normal.dot(point));
    let [x, y, z, w] = plane.to_array().map(|factor| plane * factor);
    DMat4::from_cols(x, y, z, w)
}

impl Simplifier {
    fn new(surface: &HalfEdgeMesh) -> Self {
        let positions: Vec<DVec3> = surface
            .positions
            .iter()
            .copied()
            .map(Vec3::as_dvec3)
            .collect();
        let triangles = surface.fans();
        let mut quadrics = vec![DMat4::ZERO; positions.len()];
        let mut triangles_at = vec![Vec::new(); positions.len()];

        for (index, triangle) in triangles.iter().enumerate() {
            let [a, b, c] = triangle.map(|corner| positions[corner as usize]);
            let (normal, area) = (b - a).cross(c - a).normalize_and_length();
            for (side, &corner) in (3 * index..).zip(triangle) {
                let vertex = corner as usize;
                let here = positions[vertex];
                let to_point: DMat4 = DVec3::AXES
                    .map(|axis| plane_quadric(here, axis))
                    .iter()
                    .sum();
                quadrics[vertex] += (plane_quadric(here, normal) + to_point * EVENNESS) * area;
                triangles_at[vertex].push(index as u32);

                if surface.twin(side).is_none() {
                    let along = positions[surface.end(side)] - here;
                    let wall = plane_quadric(here, along.cross(normal)) * RIM_WEIGHT;
                    quadrics[vertex] += wall;
                    quadrics[surface.end(side)] += wall;
                }
            }
        }
        Self {
            is_on_rim: (0..positions.len())
                .map(|vertex| surface.is_boundary(vertex))
                .collect(),
            versions: vec![0; positions.len()],
            count: triangles.len(),
            positions,
            quadrics,
            triangles,
            triangles_at,
        }
    }

    /// Tries every edge, cheapest first. False if none could go.
    fn round(&mut self, most: usize, is_choosy: bool) -> bool {
        let before = self.count;
        let mut queue = BinaryHeap::new();
        for vertex in 0..self.positions.len() as u32 {
            let neighbours = self.neighbours(vertex).into_iter();
            let later = neighbours.filter(|&other| other > vertex);
            queue.extend(later.map(|other| self.candidate([vertex, other])));
        }

        while self.count > most
            && let Some(Reverse((_, edge, versions))) = queue.pop()
        {
            if versions != edge.map(|end| self.versions[end as usize]) {
                continue;
            }
            let (place, _) = self.best_place(edge);
            if self.keeps_topology(edge) && (!is_choosy || self.keeps_shape(edge, place)) {
                self.collapse(edge, place);
                let neighbours = self.neighbours(edge[0]).into_iter();
                queue.extend(neighbours.map(|other| self.candidate([edge[0], other])));
            }
        }
        self.count < before
    }

    fn corners_round(&self, vertex: u32) -> impl Iterator<Item = [u32; 3]> {
        self.triangles_at[vertex as usize]
            .iter()
            .map(|&triangle| self.triangles[triangle as usize])
    }

    fn neighbours(&self, vertex: u32) -> Vec<u32> {
        let corners = self.corners_round(vertex).flatten();
        let mut found: Vec<u32> = corners.filter(|&other| other != vertex).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Where the edge's ends would best meet, and the error there.
    fn best_place(&self, edge: [u32; 2]) -> (DVec3, f64) {
        let [a, b] = edge.map(|end| end as usize);
        let quadric = self.quadrics[a] + self.quadrics[b];
        let solved = DMat3::from_mat4(quadric).inverse_or_zero() * -quadric.w_axis.xyz();
        let is_solved = solved.is_finite() && solved != DVec3::ZERO;
        let place = if is_solved {
            solved
        } else {
            self.positions[a].midpoint(self.positions[b])
        };
        let v = place.extend(1.0);
        (place, v.dot(quadric * v).abs())
    }

    fn candidate(&self, edge: [u32; 2]) -> Candidate {
        let (_, error) = self.best_place(edge);
        let versions = edge.map(|end| self.versions[end as usize]);
        Reverse((error.to_bits(), edge, versions))
    }

    /// The link condition: the ends share no neighbours but the tips of the edge's own triangles.
    fn keeps_topology(&self, [a, b]: [u32; 2]) -> bool {
        let has_b = |corners: &[u32; 3]| corners.contains(&b);
        let wings = self.corners_round(a).filter(has_b).count();
        let [round_a, round_b] = [a, b].map(|end| self.neighbours(end));
        let is_round_b = |other: &&u32| round_b.binary_search(other).is_ok();
        let shared = round_a.iter().filter(is_round_b).count();
        let [a_is_open, b_is_open] = [a, b].map(|end| self.is_on_rim[end as usize]);

        let pinches = wings == 2 && a_is_open && b_is_open;
        // A tetrahedron would fold flat, and a lone triangle vanish.
        let remaining = round_a.len() + round_b.len() - shared - 2;
        let least = if a_is_open || b_is_open { 2 } else { 3 };
        shared == wings && !pinches && remaining >= least
    }

    fn keeps_shape(&self, edge: [u32; 2], place: DVec3) -> bool {
        let moves = |corner: &u32| edge.contains(corner);
        let round = edge.into_iter().flat_map(|end| self.corners_round(end));
        let kept: Vec<[u32; 3]> = round
            .filter(|corners| corners.iter().copied().filter(moves).count() == 1)
            .collect();

        let normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).normalize_or_zero();
        let stays_upright = |corners: &[u32; 3]| {
            let before = normal(corners.map(|corner| self.positions[corner as usize]));
            let after = normal(corners.map(|corner| {
                if moves(&corner) {
                    place
                } else {
                    self.positions[corner as usize]
                }
            }));
            before == DVec3::ZERO || before.dot(after) > LEAST_ALIGNMENT
        };
        let valence_before = edge.map(|end| self.triangles_at[end as usize].len());
        kept.len() <= MOST_VALENCE.max(valence_before[0]).max(valence_before[1])
            && kept.iter().all(stays_upright)
    }

    fn collapse(&mut self, [kept, gone]: [u32; 2], place: DVec3) {
        for triangle in std::mem::take(&mut self.triangles_at[gone as usize]) {
            let corners = &mut self.triangles[triangle as usize];
            if corners.contains(&kept) {
                for corner in std::mem::replace(corners, [NONE; 3]) {
                    self.triangles_at[corner as usize].retain(|&other| other != triangle);
                }
                self.count -= 1;
            } else {
                *corners = corners.map(|corner| if corner == gone { kept } else { corner });
                self.triangles_at[kept as usize].push(triangle);
            }
        }

        let [kept, gone] = [kept as usize, gone as usize];
        self.positions[kept] = place;
        self.quadrics[kept] = self.quadrics[kept] + self.quadrics[gone];
        self.is_on_rim[kept] |= self.is_on_rim[gone];
        self.versions[kept] += 1;
        self.versions[gone] += 1;
    }
}
