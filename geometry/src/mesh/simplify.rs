//! Fewer triangles with the same topology, by collapsing the edge of least quadric error
//! (Garland and Heckbert, "Surface Simplification Using Quadric Error Metrics", 1997).
//!
//! meshopt, which makes our levels of detail, is faster but may close a handle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DMat3, DMat4, DVec3, Vec3, Vec4Swizzles};

use super::{HalfEdgeMesh, NONE};

/// The weight of a point quadric, relative to a plane quadric. It keeps triangles even, as a cage needs.
const POINT_WEIGHT: f64 = 0.01;
/// The weight of the plane that holds a boundary edge in place, relative to a face.
const BOUNDARY_WEIGHT: f64 = 10.0;
/// In the first pass, a collapse may turn a face's normal only until the cosine is this.
const MIN_NORMAL_COSINE: f64 = 0.3;
/// In the first pass, no collapse makes a higher valence, since a subdivision surface ripples there.
const MAX_VALENCE: usize = 9;

/// A collapse's cost as ordered bits, its edge, and the versions of the edge's ends that it was worked out for.
type Candidate = Reverse<(u64, [u32; 2], [u32; 2])>;

struct Simplifier {
    positions: Vec<DVec3>,
    quadrics: Vec<DMat4>,
    is_on_boundary: Vec<bool>,
    versions: Vec<u32>,
    /// A removed triangle is all [`NONE`].
    triangles: Vec<[u32; 3]>,
    triangles_at: Vec<Vec<u32>>,
    count: usize,
}

/// Simplifies `surface` to `max_triangles`, or as near as its topology allows.
pub(crate) fn simplify(surface: &HalfEdgeMesh, max_triangles: usize) -> (Vec<Vec3>, Vec<[u32; 3]>) {
    let mut simplifier = Simplifier::new(surface);
    // A refused collapse may become possible after others, so rounds go on while they remove triangles.
    for checks_shape in [true, false] {
        while simplifier.count > max_triangles && simplifier.round(max_triangles, checks_shape) {}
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

/// The quadric K = p pᵀ of the plane p = (a, b, c, d). vᵀ K v is the squared distance from v to it.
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
                quadrics[vertex] += (plane_quadric(here, normal) + to_point * POINT_WEIGHT) * area;
                triangles_at[vertex].push(index as u32);

                if surface.twin(side).is_none() {
                    let along = positions[surface.end(side)] - here;
                    let boundary_plane = plane_quadric(here, along.cross(normal)) * BOUNDARY_WEIGHT;
                    quadrics[vertex] += boundary_plane;
                    quadrics[surface.end(side)] += boundary_plane;
                }
            }
        }
        Self {
            is_on_boundary: (0..positions.len())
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

    /// Tries every edge, cheapest first. Returns false if none could collapse.
    fn round(&mut self, max_triangles: usize, checks_shape: bool) -> bool {
        let before = self.count;
        let mut queue = BinaryHeap::new();
        for vertex in 0..self.positions.len() as u32 {
            let neighbours = self.neighbours(vertex).into_iter();
            let later = neighbours.filter(|&other| other > vertex);
            queue.extend(later.map(|other| self.candidate([vertex, other])));
        }

        while self.count > max_triangles
            && let Some(Reverse((_, edge, versions))) = queue.pop()
        {
            if versions != edge.map(|end| self.versions[end as usize]) {
                continue;
            }
            let (target, _) = self.optimal_position(edge);
            if self.keeps_topology(edge) && (!checks_shape || self.keeps_shape(edge, target)) {
                self.collapse(edge, target);
                let neighbours = self.neighbours(edge[0]).into_iter();
                queue.extend(neighbours.map(|other| self.candidate([edge[0], other])));
            }
        }
        self.count < before
    }

    fn triangles_round(&self, vertex: u32) -> impl Iterator<Item = [u32; 3]> {
        self.triangles_at[vertex as usize]
            .iter()
            .map(|&triangle| self.triangles[triangle as usize])
    }

    fn neighbours(&self, vertex: u32) -> Vec<u32> {
        let corners = self.triangles_round(vertex).flatten();
        let mut found: Vec<u32> = corners.filter(|&other| other != vertex).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The v that minimises the error vᵀ (Q1 + Q2) v, and that error. If the system is singular,
    /// v is the edge's midpoint.
    fn optimal_position(&self, edge: [u32; 2]) -> (DVec3, f64) {
        let [a, b] = edge.map(|end| end as usize);
        let quadric = self.quadrics[a] + self.quadrics[b];
        let solved = DMat3::from_mat4(quadric).inverse_or_zero() * -quadric.w_axis.xyz();
        let is_solved = solved.is_finite() && solved != DVec3::ZERO;
        let target = if is_solved {
            solved
        } else {
            self.positions[a].midpoint(self.positions[b])
        };
        let v = target.extend(1.0);
        (target, v.dot(quadric * v).abs())
    }

    fn candidate(&self, edge: [u32; 2]) -> Candidate {
        let (_, error) = self.optimal_position(edge);
        let versions = edge.map(|end| self.versions[end as usize]);
        Reverse((error.to_bits(), edge, versions))
    }

    /// The link condition: the only common neighbours of the ends are the vertices opposite the edge.
    fn keeps_topology(&self, [a, b]: [u32; 2]) -> bool {
        let has_b = |corners: &[u32; 3]| corners.contains(&b);
        let edge_triangles = self.triangles_round(a).filter(has_b).count();
        let [ring_a, ring_b] = [a, b].map(|end| self.neighbours(end));
        let is_in_ring_b = |other: &&u32| ring_b.binary_search(other).is_ok();
        let shared = ring_a.iter().filter(is_in_ring_b).count();
        let [a_is_open, b_is_open] = [a, b].map(|end| self.is_on_boundary[end as usize]);

        let pinches = edge_triangles == 2 && a_is_open && b_is_open;
        // A tetrahedron would fold flat, and a lone triangle vanish.
        let remaining = ring_a.len() + ring_b.len() - shared - 2;
        let least = if a_is_open || b_is_open { 2 } else { 3 };
        shared == edge_triangles && !pinches && remaining >= least
    }

    fn keeps_shape(&self, edge: [u32; 2], target: DVec3) -> bool {
        let moves = |corner: &u32| edge.contains(corner);
        let round = edge.into_iter().flat_map(|end| self.triangles_round(end));
        let kept: Vec<[u32; 3]> = round
            .filter(|corners| corners.iter().copied().filter(moves).count() == 1)
            .collect();

        let normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).normalize_or_zero();
        let does_not_flip = |corners: &[u32; 3]| {
            let before = normal(corners.map(|corner| self.positions[corner as usize]));
            let after = normal(corners.map(|corner| {
                if moves(&corner) {
                    target
                } else {
                    self.positions[corner as usize]
                }
            }));
            before == DVec3::ZERO || before.dot(after) > MIN_NORMAL_COSINE
        };
        let valence_before = edge.map(|end| self.triangles_at[end as usize].len());
        kept.len() <= MAX_VALENCE.max(valence_before[0]).max(valence_before[1])
            && kept.iter().all(does_not_flip)
    }

    fn collapse(&mut self, [kept, removed]: [u32; 2], target: DVec3) {
        for triangle in std::mem::take(&mut self.triangles_at[removed as usize]) {
            let corners = &mut self.triangles[triangle as usize];
            if corners.contains(&kept) {
                for corner in std::mem::replace(corners, [NONE; 3]) {
                    self.triangles_at[corner as usize].retain(|&other| other != triangle);
                }
                self.count -= 1;
            } else {
                *corners = corners.map(|corner| if corner == removed { kept } else { corner });
                self.triangles_at[kept as usize].push(triangle);
            }
        }

        let [kept, removed] = [kept as usize, removed as usize];
        self.positions[kept] = target;
        self.quadrics[kept] = self.quadrics[kept] + self.quadrics[removed];
        self.is_on_boundary[kept] |= self.is_on_boundary[removed];
        self.versions[kept] += 1;
        self.versions[removed] += 1;
    }
}
