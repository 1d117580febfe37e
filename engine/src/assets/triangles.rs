//! An indexed triangle mesh with its bounds.

use std::ops::Range;

use foldhash::HashMap;
use glam::{Vec2, Vec3, Vec4};
use orrery_geometry::formats::gather;
use orrery_geometry::mesh::{Bounds, Faces, Mesh, Vertex};

/// The optional vertex attributes, which only some models have.
#[derive(Clone, Copy)]
pub struct Extra {
    /// Gamma-encoded, as it is displayed.
    pub colour: Vec4,
    pub second_uv: Vec2,
}

#[derive(Clone)]
pub struct TriangleMesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// For each vertex, the level of subdivision at which it appeared; or empty.
    pub ages: Vec<u8>,
    /// One for each vertex, or none if it has neither colours nor second texture coordinates.
    pub extras: Vec<Extra>,
    pub has_colours: bool,
    /// Whether it is two-sided: the second half of its triangles are then the back faces of the first.
    pub is_two_sided: bool,
    pub has_vertex_alpha: bool,
    pub bounds: Bounds,
    /// The radius of the bounding sphere around the centre of the bounds.
    pub radius: f32,
    /// Whether simplifying must keep the texture coordinates.
    pub(super) textured: bool,
    /// Whether its border meets other parts of a model, so that simplification must not move it.
    pub(super) adjoins: bool,
}

/// The vertices that `indices` use, in order of first use; `indices` are renumbered to match.
pub(super) fn compact(indices: &mut [u32]) -> Vec<u32> {
    let mut numbers = HashMap::default();
    let mut used = Vec::new();
    for index in indices {
        *index = *numbers.entry(*index).or_insert_with(|| {
            used.push(*index);
            used.len() as u32 - 1
        });
    }
    used
}

fn extras(mesh: &Mesh, vertices: impl Iterator<Item = u32>) -> Vec<Extra> {
    if mesh.colours.is_empty() && mesh.second_uvs.is_empty() {
        return Vec::new();
    }
    let extra = |index: u32| Extra {
        colour: *mesh.colours.get(index as usize).unwrap_or(&Vec4::ONE),
        second_uv: *mesh.second_uvs.get(index as usize).unwrap_or(&Vec2::ZERO),
    };
    vertices.map(extra).collect()
}

impl TriangleMesh {
    fn new(vertices: Vec<Vertex>, indices: Vec<u32>, textured: bool) -> Self {
        let bounds = Bounds::around(vertices.iter().map(|vertex| vertex.position));
        let centre = bounds.centre().as_dvec3();
        let distance_squared =
            |vertex: &Vertex| vertex.position.as_dvec3().distance_squared(centre);
        let radius = vertices
            .iter()
            .map(distance_squared)
            .fold(0.0, f64::max)
            .sqrt() as f32;
        Self {
            vertices,
            indices,
            ages: Vec::new(),
            extras: Vec::new(),
            has_colours: false,
            is_two_sided: false,
            has_vertex_alpha: false,
            bounds,
            radius,
            textured,
            adjoins: false,
        }
    }

    pub fn whole(mesh: Mesh, textured: bool) -> Self {
        let extras = extras(&mesh, 0..mesh.vertices.len() as u32);
        let indices = if mesh.faces == Faces::TRIANGLES {
            mesh.corners
        } else {
            mesh.triangles().into()
        };
        let shape = Self {
            ages: mesh.ages,
            ..Self::new(mesh.vertices, indices, textured)
        };
        shape.with_extras(extras)
    }

    pub fn part(mesh: &Mesh, faces: Range<usize>, textured: bool) -> Self {
        let mut indices = mesh.triangles_of(faces);
        let used = compact(&mut indices);
        let shape = Self {
            adjoins: true,
            ..Self::new(gather(&mesh.vertices, &used), indices, textured)
        };
        shape.with_extras(extras(mesh, used.into_iter()))
    }

    fn with_extras(self, extras: Vec<Extra>) -> Self {
        Self {
            has_colours: extras.iter().any(|extra| extra.colour != Vec4::ONE),
            has_vertex_alpha: extras.iter().any(|extra| extra.colour.w < 1.0),
            extras,
            ..self
        }
    }

    /// Makes it two-sided. Back faces are separate triangles, so they are lit, picked and shadowed like any others.
    pub fn two_sided(mut self) -> Self {
        let count = self.vertices.len();
        self.vertices.extend_from_within(..);
        for vertex in &mut self.vertices[count..] {
            vertex.normal = -vertex.normal;
        }
        self.ages.extend_from_within(..);
        self.extras.extend_from_within(..);

        let backs: Vec<u32> = self
            .indices
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[a, b, c]| [a, c, b].map(|index| index + count as u32))
            .collect();
        self.indices.extend(backs);
        Self {
            is_two_sided: true,
            ..self
        }
    }

    /// Reorders its triangles, but keeps the front faces before the back faces.
    pub(super) fn order_for_vertex_cache(&mut self) {
        let side_length = 3 * self.triangle_count();
        for side in self.indices.chunks_mut(side_length) {
            meshopt::optimize_vertex_cache_in_place(side, self.vertices.len());
        }
    }

    pub fn mean_colour(&self) -> Vec4 {
        if !self.has_colours {
            return Vec4::ONE;
        }
        self.extras.iter().map(|extra| extra.colour).sum::<Vec4>() / self.extras.len() as f32
    }

    /// The count without the back faces that [`Self::two_sided`] added.
    pub fn triangle_count(&self) -> usize {
        self.triangles().len() / if self.is_two_sided { 2 } else { 1 }
    }

    pub fn centre(&self) -> Vec3 {
        self.bounds.centre()
    }

    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [Vertex; 3]> + Clone {
        self.indices
            .as_chunks::<3>()
            .0
            .iter()
            .map(|triangle| triangle.map(|index| self.vertices[index as usize]))
    }

    /// An estimate of the mean curvature at each vertex, mapped to between -1 (concave) and 1 (convex).
    ///
    /// The normal curvature along an edge is (n1 - n0) . (p1 - p0) / length^2. Edges are weighted by their length.
    pub fn curvatures(&self) -> Vec<f32> {
        /// A sphere maps to about a quarter of the range, which leaves room for higher curvature.
        const SPHERE_LEVEL: f32 = 0.25;
        let mut sums = vec![0.0; self.vertices.len()];
        let mut lengths = vec![f32::MIN_POSITIVE; self.vertices.len()];

        for &[a, b, c] in self.indices.as_chunks::<3>().0 {
            for ends in [[a, b], [b, c], [c, a]] {
                let [from, to] = ends.map(|index| self.vertices[index as usize]);
                let edge = to.position - from.position;
                for end in ends {
                    sums[end as usize] += (to.normal - from.normal).dot(edge.normalize_or_zero());
                    lengths[end as usize] += edge.length();
                }
            }
        }
        let curvatures = sums
            .into_iter()
            .zip(lengths)
            .map(|(sum, length)| sum / length);
        curvatures
            .map(|curvature| (SPHERE_LEVEL * curvature * self.radius).tanh())
            .collect()
    }

    /// From 0 for the control mesh's vertices to 1 for the newest.
    pub fn relative_ages(&self) -> Vec<f32> {
        let newest = self.ages.iter().copied().fold(1, u8::max);
        (0..self.vertices.len())
            .map(|index| {
                self.ages
                    .get(index)
                    .map_or(0.0, |&age| f32::from(age) / f32::from(newest))
            })
            .collect()
    }
}
