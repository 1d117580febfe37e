//! A half-edge structure in three flat arrays.

use foldhash::HashMap;
use glam::{Vec2, Vec3};

use super::edges::Skeleton;
use super::faces::{area_vector, fan, unit_normal};
use super::{Faces, Mesh, NONE, Vertex, touching};
use crate::input::Diagnostic;

/// A manifold polygon mesh, possibly with boundaries, that can be walked.
///
/// Half-edges are numbered like corners, face after face, so the next one, the previous one and the
/// face take no memory. Vertices in one place are one vertex; texture coordinates stay with corners.
#[derive(Clone, Debug, Default)]
pub struct HalfEdgeMesh {
    pub(crate) positions: Vec<Vec3>,
    pub(crate) faces: Faces,
    pub(crate) origins: Vec<u32>,
    pub(crate) twins: Vec<u32>,
    /// A half-edge that leaves each vertex; on a boundary, the one without a twin.
    pub(crate) leaving: Vec<u32>,
    /// One for each half-edge, or none at all.
    pub(crate) uvs: Vec<Vec2>,
}

impl HalfEdgeMesh {
    /// Connects the faces of `mesh`, which may be independent or share vertices.
    ///
    /// Fails, naming the place, where the mesh is no consistently wound surface.
    pub fn new(mesh: &Mesh) -> Result<Self, Diagnostic> {
        Self::connect(mesh, Skeleton::of(mesh), false)
    }

    /// Like [`HalfEdgeMesh::new`], but parts that only touch, at a point or along an edge, come apart.
    ///
    /// Degenerate faces are dropped, so this also gives the face of `mesh` that each face came from.
    pub(crate) fn separated(mesh: &Mesh) -> Result<(Self, Vec<usize>), Diagnostic> {
        let skeleton = Skeleton::of(mesh);
        let source_faces = (0..skeleton.faces.count(skeleton.sources.len()))
            .map(|face| skeleton.sources[skeleton.faces.range(face).start])
            .map(|corner| mesh.faces.of_corner(corner as usize))
            .collect();
        Ok((Self::connect(mesh, skeleton, true)?, source_faces))
    }

    fn connect(
        mesh: &Mesh,
        mut skeleton: Skeleton,
        may_separate: bool,
    ) -> Result<Self, Diagnostic> {
        let mut crowded_edges = Vec::new();
        let face_number = |side: usize| mesh.faces.of_corner(skeleton.sources[side] as usize) + 1;
        let point = |position: Vec3| {
            let [x, y, z] = position.to_array();
            format!("({x}, {y}, {z})")
        };
        let mut twins = vec![NONE; skeleton.origins.len()];
        let mut fault = None;
        skeleton.for_each_edge(|sides| match *sides {
            [a, b] if skeleton.origins[a] != skeleton.origins[b] => {
                twins[a] = b as u32;
                twins[b] = a as u32;
            }
            [_, _, _, ..] if may_separate => crowded_edges.push(sides.to_vec()),
            [a, b, ..] if fault.is_none() => {
                let (from, to) = skeleton.ends(a);
                let edge = format!(
                    "the edge from {} to {}",
                    point(skeleton.places[from as usize]),
                    point(skeleton.places[to as usize])
                );
                let a = face_number(a);
                let b = face_number(b);
                fault = Some(match sides.len() {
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
            touching::pair_within_parts(&skeleton, &crowded_edges, &mut twins);
            touching::split_fans(&mut skeleton, &twins);
        }

        let mut leaving = vec![NONE; skeleton.places.len()];
        let mut degrees = vec![0; skeleton.places.len()];
        for (side, &origin) in skeleton.origins.iter().enumerate() {
            degrees[origin as usize] += 1;
            if leaving[origin as usize] == NONE || twins[side] == NONE {
                leaving[origin as usize] = side as u32;
            }
        }
        let textured = mesh.vertices.iter().any(|vertex| vertex.uv != Vec2::ZERO);
        let uv = |&corner: &u32| mesh.vertices[mesh.corners[corner as usize] as usize].uv;
        let uvs = if textured {
            skeleton.sources.iter().map(uv).collect()
        } else {
            Vec::new()
        };
        let built = Self {
            positions: skeleton.places,
            faces: skeleton.faces,
            origins: skeleton.origins,
            twins,
            leaving,
            uvs,
        };
        match (0..degrees.len()).find(|&vertex| built.spokes(vertex).count() != degrees[vertex]) {
            Some(vertex) => Err(Diagnostic::error(format!(
                "the mesh is not manifold: separate fans of faces meet at the vertex {}",
                point(built.positions[vertex])
            ))
            .hint("move the parts apart, or join them along an edge")),
            None => Ok(built),
        }
    }

    /// Where each vertex is.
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
            .filter_map(|side| self.twin(side))
            .map(|side| self.faces.of_corner(side))
    }

    /// The faces around `vertex`, counter-clockwise.
    pub fn faces_around(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.spokes(vertex).map(|side| self.faces.of_corner(side))
    }

    /// The vertices joined to `vertex`, counter-clockwise; on a boundary, from one rim neighbour to the other.
    pub fn one_ring(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.spokes(vertex).flat_map(|side| {
            let back = self.faces.previous(side);
            let last = (self.twins[back] == NONE).then(|| self.origins[back] as usize);
            std::iter::once(self.end(side)).chain(last)
        })
    }

    /// Whether `vertex` lies on a rim.
    pub fn is_boundary(&self, vertex: usize) -> bool {
        self.twins.get(self.leaving[vertex] as usize) == Some(&NONE)
    }

    #[inline]
    pub(crate) fn twin(&self, side: usize) -> Option<usize> {
        (self.twins[side] != NONE).then(|| self.twins[side] as usize)
    }

    /// The position of the vertex at which `side` starts.
    #[inline]
    pub(crate) fn start(&self, side: usize) -> Vec3 {
        self.positions[self.origins[side] as usize]
    }

    /// The two neighbours of a boundary `vertex` along the boundary.
    pub(crate) fn boundary_neighbours(&self, vertex: usize) -> [usize; 2] {
        [self.one_ring(vertex).next(), self.one_ring(vertex).last()]
            .map(|end| end.unwrap_or(vertex))
    }

    #[inline]
    pub(crate) fn end(&self, side: usize) -> usize {
        self.origins[self.faces.next(side)] as usize
    }

    /// The half-edges that leave `vertex`.
    #[inline]
    pub(crate) fn spokes(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let first = (self.leaving[vertex] != NONE).then(|| self.leaving[vertex] as usize);
        std::iter::successors(first, move |&side| {
            self.twin(self.faces.previous(side))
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
