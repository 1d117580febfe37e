//! Normals for meshes that lack them.

use glam::Vec3;

use super::edges::{UnionFind, WeldedMesh};
use super::faces::{area_vector, unit_normal};
use super::{Mesh, Vertex, Welder};

/// Faces that meet at over this crease angle keep a sharp edge. An eight-sided sphere is still smooth.
const CREASE_DEGREES: f32 = 46.0;

impl Mesh {
    fn face_area_vector(&self, face: usize) -> Vec3 {
        area_vector(self.face(face), |vertex| self.position(vertex))
    }

    /// Sets every normal to the area-weighted mean over the faces at its position, across texture seams.
    pub fn smooth_normals(&mut self) {
        let (positions, position_of) = self.welded_positions();
        let mut sums = vec![Vec3::ZERO; positions.len()];
        for face in 0..self.face_count() {
            let area = self.face_area_vector(face);
            for &vertex in self.face(face).iter() {
                sums[position_of[vertex as usize] as usize] += area;
            }
        }
        for (vertex, position) in self.vertices.iter_mut().zip(position_of) {
            vertex.normal = unit_normal(sums[position as usize]);
        }
    }

    /// Negates the normals of each face whose normals point to its back, so that both sides can be lit.
    pub(crate) fn turn_normals_to_front(&mut self) {
        let points_back = |face: usize| {
            let normal_of = |&vertex: &u32| self.vertices[vertex as usize].normal;
            let normals: Vec3 = self.face(face).iter().map(normal_of).sum();
            normals.dot(self.face_area_vector(face)) < 0.0
        };
        let is_backwards: Vec<bool> = (0..self.face_count()).map(points_back).collect();
        if is_backwards.contains(&true) {
            let faces = self.faces.clone();
            self.replace_normals(|corner, normal| {
                if is_backwards[faces.of_corner(corner)] {
                    -normal
                } else {
                    normal
                }
            });
        }
    }

    /// Computes the normals that are zero, keeping sharp edges sharp.
    pub fn fill_missing_normals(&mut self) {
        if self
            .vertices
            .iter()
            .all(|vertex| vertex.normal != Vec3::ZERO)
        {
            return;
        }
        self.fill_normals_of(&WeldedMesh::of(self));
    }

    /// Like [`Mesh::fill_missing_normals`], but a mesh with no normals at all is first given one winding.
    /// Otherwise every edge between faces of opposite winding would be a crease.
    pub(crate) fn orient_and_fill_normals(&mut self) {
        let has_normals = self
            .vertices
            .iter()
            .any(|vertex| vertex.normal != Vec3::ZERO);
        if has_normals || self.corners.is_empty() {
            return self.fill_missing_normals();
        }
        let welded = self.orient();
        self.fill_normals_of(&welded);
    }

    /// Computes the normals that are zero, given the mesh's `welded` form.
    fn fill_normals_of(&mut self, welded: &WeldedMesh) {
        let unit = |face: usize| {
            self.face_area_vector(face)
                .as_dvec3()
                .normalize_or_zero()
                .as_vec3()
        };
        let face_normals: Vec<Vec3> = (0..self.face_count()).map(unit).collect();
        let face_normal =
            |corner: usize| face_normals[self.faces.of_corner(welded.sources[corner] as usize)];
        let mut smooth = UnionFind::new(welded.origins.len());
        welded.for_each_edge(|half_edges| {
            // A two-sided sheet has four half-edges on an edge. Only six are paired, to bound the time.
            let half_edges = &half_edges[..half_edges.len().min(6)];
            for (index, &a) in half_edges.iter().enumerate() {
                for &b in &half_edges[index + 1..] {
                    let opposite = welded.origins[a] != welded.origins[b];
                    if opposite
                        && face_normal(a).dot(face_normal(b)) > CREASE_DEGREES.to_radians().cos()
                    {
                        smooth.union(a, welded.faces.next(b));
                        smooth.union(b, welded.faces.next(a));
                    }
                }
            }
        });
        // Weighting by angle makes the result independent of how faces were triangulated
        // (Thürmer and Wüthrich, 1998).
        let mut sums = vec![Vec3::ZERO; welded.origins.len()];
        for corner in 0..sums.len() {
            let at = |corner: usize| welded.positions[welded.origins[corner] as usize];
            let towards = |other: usize| (at(other) - at(corner)).normalize_or_zero();
            let cosine =
                towards(welded.faces.next(corner)).dot(towards(welded.faces.previous(corner)));
            sums[smooth.find(corner)] += face_normal(corner) * cosine.clamp(-1.0, 1.0).acos();
        }
        let mut computed = vec![Vec3::Y; self.corners.len()];
        for (corner, &source) in welded.sources.iter().enumerate() {
            computed[source as usize] = sums[smooth.find(corner)].normalize_or(Vec3::Y);
        }
        self.replace_normals(|corner, normal| {
            if normal == Vec3::ZERO {
                computed[corner]
            } else {
                normal
            }
        });
    }

    /// Gives each corner the normal that `new` makes of its number and its old normal.
    fn replace_normals(&mut self, new: impl Fn(usize, Vec3) -> Vec3) {
        let colours = self.at_corners(&self.colours);
        let second_uvs = self.at_corners(&self.second_uvs);
        let mut welder = Welder::default();
        for (number, corner) in self.corners.iter_mut().enumerate() {
            let vertex = self.vertices[*corner as usize];
            let normal = new(number, vertex.normal);
            *corner = welder.add(Vertex { normal, ..vertex });
        }
        self.vertices = welder.vertices;
        self.set_corner_attributes(&colours, &second_uvs);
    }
}
