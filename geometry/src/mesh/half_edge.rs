//! A half-edge structure in three flat arrays.

use foldhash::HashMap;
use glam::{Vec2, Vec3};

use super::edges::WeldedMesh;
use super::faces::{area_vector, fan, unit_normal};
use super::{Faces, Mesh, NONE, Vertex, orient, touching};
use crate::input::Diagnostic;

/// A manifold polygon mesh, possibly with boundaries, with its connectivity.
///
/// Half-edges are numbered like corners, face after face, so the next one, the previous one and the
/// face take no memory. Coincident vertices are welded; texture coordinates stay with corners.
#[derive(Clone, Debug, Default)]
pub struct HalfEdgeMesh {
    pub(crate) positions: Vec<Vec3>,
    pub(crate) faces: Faces,
    /// The vertex at which each half-edge starts.
    pub(crate) origins: Vec<u32>,
    /// The opposite half-edge of each, or [`NONE`] on a boundary.
    pub(crate) twins: Vec<u32>,
    /// A half-edge that leaves each vertex; on a boundary, the one without a twin.
    pub(crate) leaving: Vec<u32>,
    /// Texture coordinates for each half-edge, or empty.
    pub(crate) uvs: Vec<Vec2>,
}

impl HalfEdgeMesh {
    /// Connects the faces of `mesh`, which may be independent or share vertices.
    ///
    /// Fails, naming the position, if the mesh is not manifold or not consistently wound.
    pub fn new(mesh: &Mesh) -> Result<Self, Diagnostic> {
        Self::connect(mesh, WeldedMesh::of(mesh), false)
    }

    /// Like [`HalfEdgeMesh::new`], but parts that only touch, at a point or along an edge, come apart.
    /// Faces are reversed to agree with their neighbours, and a non-orientable surface is cut where they cannot.
    ///
    /// Degenerate faces are dropped, so this also gives the face of `mesh` that each face came from.
    pub(crate) fn separated(mesh: &Mesh) -> Result<(Self, Vec<usize>), Diagnostic> {
        let mut welded = WeldedMesh::of(mesh);
        orient::orient(&mut welded);
        let source_faces = (0..welded.faces.count(welded.sources.len()))
            .map(|face| welded.sources[welded.faces.range(face).start])
            .map(|corner| mesh.faces.of_corner(corner as usize))
            .collect();
        Ok((Self::connect(mesh, welded, true)?, source_faces))
    }

    fn connect(
        mesh: &Mesh,
        mut welded: WeldedMesh,
        may_separate: bool,
    ) -> Result<Self, Diagnostic> {
        let mut non_manifold_edges = Vec::new();
        let face_number =
            |half_edge: usize| mesh.faces.of_corner(welded.sources[half_edge] as usize) + 1;
        let point = |position: Vec3| {
            let [x, y, z] = position.to_array();
            format!("({x}, {y}, {z})")
        };
        let mut twins = vec![NONE; welded.origins.len()];
        let mut fault = None;
        welded.for_each_edge(|half_edges| match *half_edges {
            [a, b] if welded.origins[a] != welded.origins[b] => {
                twins[a] = b as u32;
                twins[b] = a as u32;
            }
            [_, _] if may_separate => {}
            [_, _, _, ..] if may_separate => non_manifold_edges.push(half_edges.to_vec()),
            [a, b, ..] if fault.is_none() => {
                let (from, to) = welded.ends(a);
                let edge = format!(
                    "the edge from {} to {}",
                    point(welded.positions[from as usize]),
                    point(welded.positions[to as usize])
                );
                let a = face_number(a);
                let b = face_number(b);
                fault = Some(match half_edges.len() {
                    2 => Diagnostic::error(format!(
                        "faces {a} and {b} are wound inconsistently along {edge}"
                    ))
                    .hint("reverse the order of one face's corners"),
                    count => Diagnostic::error(format!(
                        "the mesh is not manifold: {count} faces share {edge}"
                    ))
                    .hint(format!(
                        "an edge may have two faces at most; faces {a} and {b} are among these"
                    )),
                });
            }
            _ => {}
        });
        if let Some(fault) = fault {
            return Err(fault);
        }
        if may_separate {
            touching::pair_within_parts(&welded, &non_manifold_edges, &mut twins);
            touching::split_fans(&mut welded, &twins);
        }

        let mut leaving = vec![NONE; welded.positions.len()];
        let mut valences = vec![0; welded.positions.len()];
        for (half_edge, &origin) in welded.origins.iter().enumerate() {
            valences[origin as usize] += 1;
            if leaving[origin as usize] == NONE || twins[half_edge] == NONE {
                leaving[origin as usize] = half_edge as u32;
            }
        }
        let textured = mesh.vertices.iter().any(|vertex| vertex.uv != Vec2::ZERO);
        let uv = |&corner: &u32| mesh.vertices[mesh.corners[corner as usize] as usize].uv;
        let uvs = if textured {
            welded.sources.iter().map(uv).collect()
        } else {
            Vec::new()
        };
        let built = Self {
            positions: welded.positions,
            faces: welded.faces,
            origins: welded.origins,
            twins,
            leaving,
            uvs,
        };
        match (0..valences.len()).find(|&vertex| built.outgoing(vertex).count() != valences[vertex])
        {
            Some(vertex) => Err(Diagnostic::error(format!(
                "the mesh is not manifold: separate fans of faces meet at the vertex {}",
                point(built.positions[vertex])
            ))
            .hint("move the parts apart, or join them along an edge")),
            None => Ok(built),
        }
    }

    /// The position of each vertex.
    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// How many faces there are.
    pub fn face_count(&self) -> usize {
        self.faces.count(self.origins.len())
    }

    /// The vertices of a face, in order.
    pub fn face(&self, face: usize) -> &[u32] {
        &self.origins[self.faces.range(face)]
    }

    /// Each face as a fan of triangles.
    pub(crate) fn fans(&self) -> Vec<[u32; 3]> {
        let faces = (0..self.face_count()).map(|face| self.face(face));
        faces.flat_map(fan).collect()
    }

    /// The faces across each side of `face` that has one.
    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = usize> {
        self.faces
            .range(face)
            .filter_map(|half_edge| self.twin(half_edge))
            .map(|half_edge| self.faces.of_corner(half_edge))
    }

    /// The faces around `vertex`, counter-clockwise.
    pub fn faces_around(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.outgoing(vertex)
            .map(|half_edge| self.faces.of_corner(half_edge))
    }

    /// The vertices joined to `vertex`, counter-clockwise; on a boundary, from one boundary
    /// neighbour to the other.
    pub fn one_ring(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.outgoing(vertex).flat_map(|half_edge| {
            let back = self.faces.previous(half_edge);
            let last = (self.twins[back] == NONE).then(|| self.origins[back] as usize);
            std::iter::once(self.end(half_edge)).chain(last)
        })
    }

    /// Whether `vertex` lies on a boundary.
    pub fn is_boundary(&self, vertex: usize) -> bool {
        self.twins.get(self.leaving[vertex] as usize) == Some(&NONE)
    }

    #[inline]
    pub(crate) fn twin(&self, half_edge: usize) -> Option<usize> {
        (self.twins[half_edge] != NONE).then(|| self.twins[half_edge] as usize)
    }

    /// The position of the vertex at which `half_edge` starts.
    #[inline]
    pub(crate) fn start(&self, half_edge: usize) -> Vec3 {
        self.positions[self.origins[half_edge] as usize]
    }

    /// The two neighbours of a boundary `vertex` along the boundary.
    pub(crate) fn boundary_neighbours(&self, vertex: usize) -> [usize; 2] {
        [self.one_ring(vertex).next(), self.one_ring(vertex).last()]
            .map(|end| end.unwrap_or(vertex))
    }

    #[inline]
    pub(crate) fn end(&self, half_edge: usize) -> usize {
        self.origins[self.faces.next(half_edge)] as usize
    }

    /// The half-edges that leave `vertex`.
    #[inline]
    pub(crate) fn outgoing(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let first = (self.leaving[vertex] != NONE).then(|| self.leaving[vertex] as usize);
        std::iter::successors(first, move |&half_edge| {
            self.twin(self.faces.previous(half_edge))
                .filter(|&next| Some(next) != first)
        })
    }

    /// A mesh with smooth normals, split again at its texture seams.
    pub(crate) fn into_mesh(self, age_of: impl Fn(usize) -> u8) -> Mesh {
        let Self {
            positions,
            faces,
            mut origins,
            uvs,
            ..
        } = self;
        let mut vertices: Vec<Vertex> = positions.into_iter().map(Vertex::at).collect();
        for face in 0..faces.count(origins.len()) {
            let face = &origins[faces.range(face)];
            let area = area_vector(face, |vertex| vertices[vertex as usize].position);
            for &vertex in face.iter() {
                vertices[vertex as usize].normal += area;
            }
        }
        for vertex in &mut vertices {
            vertex.normal = unit_normal(vertex.normal);
        }
        let mut ages: Vec<u8> = (0..vertices.len()).map(age_of).collect();
        let mut claimed = vec![false; vertices.len()];
        let mut copies = HashMap::default();
        for (origin, uv) in origins.iter_mut().zip(uvs) {
            let vertex = *origin as usize;
            if !std::mem::replace(&mut claimed[vertex], true) {
                vertices[vertex].uv = uv;
            } else if vertices[vertex].uv != uv {
                *origin = *copies
                    .entry((vertex, uv.to_array().map(f32::to_bits)))
                    .or_insert_with(|| {
                        vertices.push(Vertex {
                            uv,
                            ..vertices[vertex]
                        });
                        ages.push(ages[vertex]);
                        vertices.len() as u32 - 1
                    });
            }
        }
        Mesh {
            ages,
            ..Mesh::new(vertices, origins, faces)
        }
    }
}
