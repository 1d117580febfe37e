//! Indexed polygon meshes, their measures and their topology.

mod bvh;
mod edges;
mod faces;
mod half_edge;
mod measure;
mod normals;
mod orient;
pub(crate) mod simplify;
mod touching;
mod weld;

pub(crate) use bvh::{Bvh, SurfacePoint};
pub(crate) use edges::{NONE, WeldedMesh};
pub use faces::Faces;
pub(crate) use faces::{area_vector, fan};
use glam::{Vec2, Vec3, Vec4};
pub use half_edge::HalfEdgeMesh;
pub use measure::{Bounds, Topology};
pub(crate) use weld::{Welder, weld_points};

// The name under which it was first released.
pub use half_edge::HalfEdgeMesh as HalfEdges;

/// A vertex and its attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Vertex {
    /// The position.
    pub position: Vec3,
    /// The normal, or zero while it is unknown.
    pub normal: Vec3,
    /// Texture coordinates, with (0, 0) at the texture's bottom left.
    pub uv: Vec2,
}

impl Vertex {
    /// A vertex from its three parts.
    pub fn new(position: Vec3, normal: Vec3, uv: Vec2) -> Self {
        Self {
            position,
            normal,
            uv,
        }
    }

    /// A vertex with no normal and no texture coordinates.
    pub(crate) fn at(position: Vec3) -> Self {
        Self::new(position, Vec3::ZERO, Vec2::ZERO)
    }
}

/// Polygons over shared vertices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The distinct vertices.
    pub vertices: Vec<Vertex>,
    /// The vertex at each corner, face after face.
    pub corners: Vec<u32>,
    /// How the corners divide into faces.
    pub faces: Faces,
    /// For a subdivided mesh, the level at which each vertex appeared; otherwise empty.
    pub ages: Vec<u8>,
    /// For each vertex, an sRGB colour and an opacity, which multiply its material's; or empty.
    pub colours: Vec<Vec4>,
    /// For each vertex, a second pair of texture coordinates; or empty. A material says which maps use them.
    pub second_uvs: Vec<Vec2>,
}

impl Mesh {
    /// A mesh from a vertex table and a face table. Every corner must name a vertex.
    pub fn new(vertices: Vec<Vertex>, corners: Vec<u32>, faces: Faces) -> Self {
        Self {
            vertices,
            corners,
            faces,
            ages: Vec::new(),
            colours: Vec::new(),
            second_uvs: Vec::new(),
        }
    }

    /// How many faces there are.
    pub fn face_count(&self) -> usize {
        self.faces.count(self.corners.len())
    }

    /// The vertices of face `index`, in order.
    pub fn face(&self, index: usize) -> &[u32] {
        &self.corners[self.faces.range(index)]
    }

    /// How many triangles the faces make.
    pub fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.face_count()
    }

    /// Adds a face of three or more existing vertices.
    pub fn push_face(&mut self, face: &[u32]) {
        self.faces.push(self.corners.len(), face.len());
        self.corners.extend_from_slice(face);
    }

    /// Adds the vertices and faces of `other`.
    pub fn append(&mut self, other: Mesh) {
        if self.vertices.is_empty() {
            *self = other;
            return;
        }
        let offset = self.vertices.len() as u32;
        if self.faces == other.faces && self.faces == Faces::TRIANGLES {
            self.corners
                .extend(other.corners.iter().map(|corner| corner + offset));
        } else {
            for face in 0..other.face_count() {
                let corners = other.face(face).iter().map(|corner| corner + offset);
                self.push_face(&corners.collect::<Vec<_>>());
            }
        }
        let counts = [self.vertices.len(), other.vertices.len()];
        join_optional(&mut self.colours, other.colours, counts, Vec4::ONE);
        join_optional(&mut self.second_uvs, other.second_uvs, counts, Vec2::ZERO);
        self.vertices.extend(other.vertices);
        self.ages.clear();
    }

    /// Three vertex numbers for each triangle. Concave faces are triangulated by ear clipping.
    pub fn triangles(&self) -> std::borrow::Cow<'_, [u32]> {
        if self.faces == Faces::TRIANGLES {
            self.corners[..].into()
        } else {
            self.triangles_of(0..self.face_count()).into()
        }
    }

    /// Like [`Mesh::triangles`], for some of the faces.
    pub fn triangles_of(&self, faces: std::ops::Range<usize>) -> Vec<u32> {
        let mut triangles = Vec::with_capacity(3 * faces.len());
        for index in faces {
            faces::triangulate(
                self.face(index),
                |vertex| self.position(vertex),
                &mut triangles,
            );
        }
        triangles
    }

    /// Gives each corner its colour and its second texture coordinates, splitting the vertices whose
    /// corners disagree. Either may be empty.
    pub(crate) fn set_corner_attributes(&mut self, colours: &[Vec4], second_uvs: &[Vec2]) {
        if colours.is_empty() && second_uvs.is_empty() {
            return;
        }
        let shared = std::mem::take(&mut self.vertices);
        let shared_ages = std::mem::take(&mut self.ages);
        let mut numbers = foldhash::HashMap::default();
        self.colours.clear();
        self.second_uvs.clear();

        for (index, corner) in self.corners.iter_mut().enumerate() {
            let colour = colours.get(index);
            let uv = second_uvs.get(index);
            let colour_bits = colour.map(|colour| colour.to_array().map(f32::to_bits));
            let uv_bits = uv.map(|uv| uv.to_array().map(f32::to_bits));

            *corner = *numbers
                .entry((*corner, colour_bits, uv_bits))
                .or_insert_with(|| {
                    self.vertices.push(shared[*corner as usize]);
                    self.ages.extend(shared_ages.get(*corner as usize));
                    self.colours.extend(colour);
                    self.second_uvs.extend(uv);
                    self.vertices.len() as u32 - 1
                });
        }
    }

    /// Turns a value for each vertex into a value for each corner. An empty list stays empty.
    pub(crate) fn at_corners<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let corners = self.corners.iter();
        corners
            .map_while(|&corner| values.get(corner as usize).copied())
            .collect()
    }

    pub(crate) fn position(&self, vertex: u32) -> Vec3 {
        self.vertices[vertex as usize].position
    }
}

/// Joins two lists that have `counts` values or none. If only one has any, the other is all `default`.
fn join_optional<T: Copy>(first: &mut Vec<T>, second: Vec<T>, counts: [usize; 2], default: T) {
    if first.is_empty() && second.is_empty() {
        return;
    }
    first.resize(counts[0], default);
    first.extend(second);
    first.resize(counts[0] + counts[1], default);
}
