//! Bounds, area, volume and topological counts.

use glam::{DVec3, Vec3};

use super::Mesh;
use super::edges::{Sets, Skeleton};

/// An axis-aligned box.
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

    /// The middle.
    pub fn centre(&self) -> Vec3 {
        self.min * 0.5 + self.max * 0.5
    }

    /// The side lengths.
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }
}

/// How a mesh hangs together, once vertices in one place count as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// Distinct positions in use.
    pub vertices: usize,
    /// Edges between them.
    pub edges: usize,
    /// Faces that keep three corners.
    pub faces: usize,
    /// Rims of holes and open ends.
    pub boundary_loops: usize,
    /// Separate pieces.
    pub components: usize,
    /// Whether every edge is run as often one way as the other, so that the mesh holds water.
    pub closed: bool,
    /// Handles over all pieces; `None` unless the mesh is a consistently wound surface.
    pub genus: Option<usize>,
}

impl Topology {
    /// Vertices minus edges plus faces.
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

    /// The signed volume of the cones from the origin to the faces: positive if a solid faces outwards.
    pub fn volume(&self) -> f64 {
        self.sum_over_triangles(|[a, b, c]| a.dot(b.cross(c))) / 6.0
    }

    /// Whether this is a solid whose faces all look inwards.
    pub fn is_inside_out(&self) -> bool {
        self.volume() < -1e-4 * f64::from(self.bounds().size().max_element()).powi(3)
            && self.topology().closed
    }

    /// Counts edges, rims, pieces and handles.
    pub fn topology(&self) -> Topology {
        let skeleton = Skeleton::of(self);
        let mut used = vec![false; skeleton.places.len()];
        for &place in skeleton.origins.iter() {
            used[place as usize] = true;
        }
        let vertices = used.iter().filter(|&&used| used).count();
        let faces = skeleton.faces.count(skeleton.origins.len());
        let mut found = Topology {
            vertices,
            faces,
            components: vertices,
            closed: faces > 0,
            ..Topology::default()
        };
        let mut pieces = Sets::new(used.len());
        let mut rims = Sets::new(used.len());
        let mut fans = Sets::new(skeleton.origins.len());
        let mut fan_count = skeleton.origins.len();
        let mut surface = true;
        skeleton.for_each_edge(|sides| {
            let (from, to) = skeleton.ends(sides[0]);
            let forwards = sides
                .iter()
                .filter(|&&side| skeleton.origins[side] == from)
                .count();
            found.edges += 1;
            found.closed &= 2 * forwards == sides.len();
            found.components -= usize::from(pieces.join(from as usize, to as usize));
            match *sides {
                [_] => found.boundary_loops += usize::from(!rims.join(from as usize, to as usize)),
                [a, b] if forwards == 1 => {
                    fan_count -= usize::from(fans.join(a, skeleton.faces.next(b)));
                    fan_count -= usize::from(fans.join(b, skeleton.faces.next(a)));
                }
                _ => surface = false,
            }
        });
        let twice = 2 * found.components as i64
            - found.boundary_loops as i64
            - found.euler_characteristic();
        found.genus =
            (surface && fan_count == vertices && twice >= 0).then_some(twice as usize / 2);
        found
    }
}
