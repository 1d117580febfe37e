//! Normals for meshes that lack them.

use glam::Vec3;

use super::edges::{Sets, Skeleton};
use super::faces::{area_vector, unit_normal};
use super::{Mesh, Vertex, Welder};

/// Faces that meet at a greater angle keep a sharp edge. An eight-sided sphere is still smooth.
const CREASE_DEGREES: f32 = 46.0;

impl Mesh {
    fn face_area_vector(&self, face: usize) -> Vec3 {
        area_vector(self.face(face), |vertex| self.position(vertex))
    }

    /// Sets every normal to the area-weighted mean over the faces at its place, across seams.
    pub fn smooth_normals(&mut self) {
        let (places, place_of) = self.places();
        let mut sums = vec![Vec3::ZERO; places.len()];
        for face in 0..self.face_count() {
            let area = self.face_area_vector(face);
            for &vertex in self.face(face).iter() {
                sums[place_of[vertex as usize] as usize] += area;
            }
        }
        for (vertex, place) in self.vertices.iter_mut().zip(place_of) {
            vertex.normal = unit_normal(sums[place as usize]);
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
        let skeleton = Skeleton::of(self);
        let unit = |face: usize| {
            self.face_area_vector(face)
                .as_dvec3()
                .normalize_or_zero()
                .as_vec3()
        };
        let face_normals: Vec<Vec3> = (0..self.face_count()).map(unit).collect();
        let facing =
            |corner: usize| face_normals[self.faces.of_corner(skeleton.sources[corner] as usize)];
        let mut smooth = Sets::new(skeleton.origins.len());
        skeleton.for_each_edge(|sides| {
            // A two-sided sheet has four sides on an edge; more than a few is no surface at all.
            let sides = &sides[..sides.len().min(6)];
            for (index, &a) in sides.iter().enumerate() {
                for &b in &sides[index + 1..] {
                    let opposite = skeleton.origins[a] != skeleton.origins[b];
                    if opposite && facing(a).dot(facing(b)) > CREASE_DEGREES.to_radians().cos() {
                        smooth.join(a, skeleton.faces.next(b));
                        smooth.join(b, skeleton.faces.next(a));
                    }
                }
            }
        });
        // Weighting by angle makes the result independent of how faces were cut into triangles.
        let mut sums = vec![Vec3::ZERO; skeleton.origins.len()];
        for corner in 0..sums.len() {
            let at = |corner: usize| skeleton.places[skeleton.origins[corner] as usize];
            let side = |other: usize| (at(other) - at(corner)).normalize_or_zero();
            let cosine =
                side(skeleton.faces.next(corner)).dot(side(skeleton.faces.previous(corner)));
            sums[smooth.root(corner)] += facing(corner) * cosine.clamp(-1.0, 1.0).acos();
        }
        let mut computed = vec![Vec3::Y; self.corners.len()];
        for (corner, &source) in skeleton.sources.iter().enumerate() {
            computed[source as usize] = sums[smooth.root(corner)].normalize_or(Vec3::Y);
        }
        let colours = self.at_corners(&self.colours);
        let second_uvs = self.at_corners(&self.second_uvs);
        let mut welder = Welder::default();
        for (corner, normal) in self.corners.iter_mut().zip(computed) {
            let vertex = self.vertices[*corner as usize];
            *corner = welder.add(if vertex.normal == Vec3::ZERO {
                Vertex { normal, ..vertex }
            } else {
                vertex
            });
        }
        self.vertices = welder.vertices;
        self.paint_corners(&colours, &second_uvs);
    }
}
