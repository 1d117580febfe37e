//! Bounds, area, volume and topological counts.

use glam::{DVec3, Vec3};

use super::Mesh;
use super::edges::{UnionFind, WeldedMesh};

/// An axis-aligned bounding box (AABB).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The low corner.
    pub min: Vec3,
    /// The high corner.
    pub max: Vec3,
}

impl Bounds {
    /// The box around `points`; the origin alone if there are none.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or(Vec3::ZERO);
        let widen = |(min, max): (Vec3, Vec3), point| (min.min(point), max.max(point));
        let (min, max) = points.fold((first, first), widen);
        Self { min, max }
    }

    /// The centre.
    pub fn centre(&self) -> Vec3 {
        self.min * 0.5 + self.max * 0.5
    }

    /// The side lengths.
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }
}

/// A mesh's topology, with coincident vertices welded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// Distinct positions in use.
    pub vertices: usize,
    /// Edges between them.
    pub edges: usize,
    /// Faces that keep three corners.
    pub faces: usize,
    /// Boundary loops, round holes and open ends.
    pub boundary_loops: usize,
    /// Connected components.
    pub components: usize,
    /// Whether the mesh is watertight: each edge has as many half-edges one way as the other.
    pub closed: bool,
    /// The number of handles; `None` unless the mesh is manifold and consistently wound.
    pub genus: Option<usize>,
}

impl Topology {
    /// χ = V - E + F.
    pub fn euler_characteristic(&self) -> i64 {
        self.vertices as i64 - self.edges as i64 + self.faces as i64
    }
}

impl Mesh {
    /// The box around the vertices.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.vertices.iter().map(|vertex| vertex.position))
    }

    fn sum_over_triangles(&self, term: impl Fn([DVec3; 3]) -> f64) -> f64 {
        let corners = |triangle: &[u32; 3]| triangle.map(|vertex| self.position(vertex).as_dvec3());
        self.triangles()
            .as_chunks::<3>()
            .0
            .iter()
            .map(corners)
            .map(term)
            .sum()
    }

    /// The surface's area.
    pub fn area(&self) -> f64 {
        self.sum_over_triangles(|[a, b, c]| (b - a).cross(c - a).length()) / 2.0
    }

    /// The signed volume, Σ a · (b × c) / 6 over the triangles. It is positive if a solid faces outwards.
    pub fn volume(&self) -> f64 {
        self.sum_over_triangles(|[a, b, c]| a.dot(b.cross(c))) / 6.0
    }

    /// Whether this is a solid whose faces all look inwards.
    pub fn is_inside_out(&self) -> bool {
        self.volume() < -1e-4 * f64::from(self.bounds().size().max_element()).powi(3)
            && self.topology().closed
    }

    /// Counts edges, boundary loops and components, and finds the genus.
    pub fn topology(&self) -> Topology {
        let welded = WeldedMesh::of(self);
        let mut used = vec![false; welded.positions.len()];
        for &position in welded.origins.iter() {
            used[position as usize] = true;
        }
        let vertices = used.iter().filter(|&&used| used).count();
        let faces = welded.faces.count(welded.origins.len());
        let mut found = Topology {
            vertices,
            faces,
            components: vertices,
            closed: faces > 0,
            ..Topology::default()
        };
        let mut components = UnionFind::new(used.len());
        let mut boundaries = UnionFind::new(used.len());
        let mut fans = UnionFind::new(welded.origins.len());
        let mut fan_count = welded.origins.len();
        let mut is_manifold = true;
        welded.for_each_edge(|half_edges| {
            let (from, to) = welded.ends(half_edges[0]);
            let forwards = half_edges
                .iter()
                .filter(|&&half_edge| welded.origins[half_edge] == from)
                .count();
            found.edges += 1;
            found.closed &= 2 * forwards == half_edges.len();
            found.components -= usize::from(components.union(from as usize, to as usize));
            match *half_edges {
                [_] => {
                    found.boundary_loops +=
                        usize::from(!boundaries.union(from as usize, to as usize))
                }
                [a, b] if forwards == 1 => {
                    fan_count -= usize::from(fans.union(a, welded.faces.next(b)));
                    fan_count -= usize::from(fans.union(b, welded.faces.next(a)));
                }
                _ => is_manifold = false,
            }
        });
        // χ = 2c - 2g - b, for c components, genus g and b boundary loops.
        let twice_genus = 2 * found.components as i64
            - found.boundary_loops as i64
            - found.euler_characteristic();
        found.genus = (is_manifold && fan_count == vertices && twice_genus >= 0)
            .then_some(twice_genus as usize / 2);
        found
    }
}
