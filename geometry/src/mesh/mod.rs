//! Indexed polygon meshes, their measures and their topology.

mod edges;
mod faces;
mod half_edge;
mod measure;
mod normals;
mod touching;
mod weld;

pub use faces::Faces;
use glam::{Vec2, Vec3, Vec4};
pub use half_edge::HalfEdges;
pub(crate) use half_edge::NONE;
pub use measure::{Bounds, Topology};
pub(crate) use weld::Welder;

/// A corner that faces may share.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Vertex {
    /// Where it is.
    pub position: Vec3,
    /// Which way the surface faces there; zero while unknown.
    pub normal: Vec3,
    /// Texture coordinates, with (0, 0) at the picture's bottom left.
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
    /// For a mesh made by splitting, the level at which each vertex appeared; otherwise empty.
    pub ages: Vec<u8>,
    /// For each vertex, a colour as shown on screen and an opacity, which multiply its material's; or empty.
    pub colours: Vec<Vec4>,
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
                self.push_face(
                    &other
                        .face(face)
                        .iter()
                        .map(|corner| corner + offset)
                        .collect::<Vec<_>>(),
                );
            }
        }
        if !self.colours.is_empty() || !other.colours.is_empty() {
            self.colours.resize(self.vertices.len(), Vec4::ONE);
            self.colours.extend(other.colours);
            self.colours
                .resize(self.vertices.len() + other.vertices.len(), Vec4::ONE);
        }
        self.vertices.extend(other.vertices);
        self.ages.clear();
    }

    /// Three vertex numbers for each triangle. Concave faces are cut inside their outline.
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
            faces::triangulate(self.face(index), &self.vertices, &mut triangles);
        }
        triangles
    }

    /// Gives each corner its colour, splitting the vertices whose corners disagree.
    pub(crate) fn colour_corners(&mut self, colours: &[Vec4]) {
        let shared = std::mem::take(&mut self.vertices);
        let mut numbers = foldhash::HashMap::default();
        self.colours.clear();
        for (corner, colour) in self.corners.iter_mut().zip(colours) {
            *corner = *numbers
                .entry((*corner, colour.to_array().map(f32::to_bits)))
                .or_insert_with(|| {
                    self.vertices.push(shared[*corner as usize]);
                    self.colours.push(*colour);
                    self.vertices.len() as u32 - 1
                });
        }
    }

    pub(crate) fn position(&self, vertex: u32) -> Vec3 {
        self.vertices[vertex as usize].position
    }
}
