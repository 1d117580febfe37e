//! What a model file holds, and the repairs that every reader's result gets.

use std::ops::Range;
use std::path::PathBuf;

use glam::{DAffine3, DVec3, Vec2, Vec3};

use super::{ClipSummary, Hierarchy, Material};
use crate::input::{Diagnostic, FileStamp};
use crate::limits;
use crate::mesh::{Bounds, Mesh, NONE};

/// A mesh, with whatever else its file holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// The surface; empty if there are only curves.
    pub mesh: Mesh,
    /// Polylines.
    pub lines: Vec<Vec<Vec3>>,
    /// A point cloud, as from a scan.
    pub points: Vec<Point>,
    /// Runs of faces that cover the mesh in order; empty if the file has no materials.
    pub parts: Vec<Part>,
    /// The material libraries that the file names, found or not.
    pub libraries: Vec<PathBuf>,
    /// The other files that were read or looked for, each as it was just before.
    pub dependencies: Vec<(PathBuf, FileStamp)>,
    /// The name of the layout that the file was read in; empty for a model that was built.
    pub layout: &'static str,
    /// Whether the first vector of each vertex was taken for its normal, because it is 1 long.
    pub(crate) guesses_normals_first: bool,
    /// Whether back faces are drawn too. It is set for STL and PLY, whose faces may be wound either way.
    /// If the model has parts, each material's `is_two_sided` applies instead.
    pub is_two_sided: bool,
    /// The animations in its file. The mesh is at rest.
    pub clips: Vec<ClipSummary>,
    /// What has not been merged into the mesh, the lines and the points.
    #[doc(hidden)]
    pub hierarchy: Option<Box<Hierarchy>>,
}

/// A point that belongs to no face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The position.
    pub position: Vec3,
    /// The sRGB colour.
    pub colour: Vec3,
}

/// Faces with one material (a submesh).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The range of faces.
    pub faces: Range<usize>,
    /// Their material.
    pub material: Material,
}

impl From<Mesh> for Model {
    fn from(mesh: Mesh) -> Self {
        Self {
            mesh,
            ..Self::default()
        }
    }
}

impl Model {
    /// A model of a mesh that a program made, checked and repaired as one from a file is.
    ///
    /// Normals that are zero are computed, and faces at a NaN or infinite position are left out with a
    /// warning. Fails if a corner names no vertex, a face is incomplete, or no face is left.
    pub fn checked(mesh: Mesh, warnings: &mut Vec<Diagnostic>) -> Result<Self, Diagnostic> {
        let count = mesh.vertices.len();
        if let Some(index) = mesh.corners.iter().find(|&&index| index as usize >= count) {
            return Err(Diagnostic::error(format!(
                "index {index} is out of range: there are {count} vertices"
            )));
        }
        for (what, given) in [
            ("colours", mesh.colours.len()),
            ("second texture coordinates", mesh.second_uvs.len()),
        ] {
            if ![0, count].contains(&given) {
                return Err(Diagnostic::error(format!(
                    "there are {given} {what} for {count} vertices"
                )));
            }
        }
        if !mesh.faces.fit(mesh.corners.len()) {
            let message = format!(
                "{} corners make no whole faces of three or more",
                mesh.corners.len()
            );
            return Err(Diagnostic::error(message));
        }

        let mut model = Self::from(mesh);
        model.repair(warnings)?;
        Ok(model)
    }

    /// Moves the centre of its bounds to the origin, and scales it so that its longest side is `size`.
    ///
    /// A model with no extent is only moved.
    pub fn fit(&mut self, size: f32) {
        let surface = self
            .mesh
            .corners
            .iter()
            .map(|&corner| self.mesh.vertices[corner as usize].position);
        let pieces = self
            .hierarchy
            .iter()
            .flat_map(|hierarchy| hierarchy.rest_positions());
        let bounds = Bounds::around(surface.chain(self.loose_positions()).chain(pieces));
        let longest = bounds.size().max_element();
        let scale = if longest > 0.0 { size / longest } else { 1.0 };

        let positions = self
            .mesh
            .vertices
            .iter_mut()
            .map(|vertex| &mut vertex.position);
        let points = self.points.iter_mut().map(|point| &mut point.position);
        for position in positions
            .chain(self.lines.iter_mut().flatten())
            .chain(points)
        {
            *position = (*position - bounds.centre()) * scale;
        }
        if let Some(hierarchy) = &mut self.hierarchy {
            let centring = DAffine3::from_translation(-bounds.centre().as_dvec3());
            hierarchy.transform(DAffine3::from_scale(DVec3::splat(scale.into())) * centring);
        }
    }

    /// The positions of its lines and points.
    #[doc(hidden)]
    pub fn loose_positions(&self) -> impl Iterator<Item = Vec3> {
        let points = self.points.iter().map(|point| point.position);
        self.lines.iter().flatten().copied().chain(points)
    }

    /// The parts, or one plain part if there are none.
    pub fn parts_or_whole(&self) -> Vec<Part> {
        let whole = || {
            vec![Part {
                faces: 0..self.mesh.face_count(),
                material: Material {
                    is_two_sided: self.is_two_sided,
                    ..Material::default()
                },
            }]
        };
        if self.parts.is_empty() {
            whole()
        } else {
            self.parts.clone()
        }
    }

    /// What a user should know before the mesh is subdivided, if anything.
    #[doc(hidden)]
    pub fn subdivision_warning(&self) -> Option<Diagnostic> {
        let message = "the surface is non-orientable, like a Möbius strip, so it is cut open";
        (!self.mesh.is_orientable()).then(|| Diagnostic::warning(message))
    }

    /// Subdivides the mesh. Each new face keeps the material of the face it came from.
    pub fn subdivide(
        &mut self,
        scheme: crate::subdivision::Scheme,
        levels: u32,
    ) -> Result<(), Diagnostic> {
        if levels == 0 {
            return Ok(());
        }
        let (refined, first_faces) = crate::subdivision::subdivided(&self.mesh, scheme, levels)?;
        let first_of = |face: usize| first_faces[face.min(first_faces.len() - 1)];
        for part in &mut self.parts {
            part.faces = first_of(part.faces.start)..first_of(part.faces.end);
        }
        self.mesh = refined;
        Ok(())
    }

    pub(super) fn repair(&mut self, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        limits::check_triangles(self.mesh.triangle_count() as f64)?;
        let mut is_finite = true;
        for vertex in &mut self.mesh.vertices {
            is_finite &= vertex.position.is_finite();
            if !vertex.normal.length_squared().is_normal() {
                vertex.normal = Vec3::ZERO;
            }
            if !vertex.uv.is_finite() {
                vertex.uv = Vec2::ZERO;
            }
        }
        if !is_finite {
            let dropped = self.drop_non_finite_faces();
            warnings.push(
                Diagnostic::warning(format!(
                    "left out {dropped} faces with a position that is NaN or infinite"
                ))
                .hint("the program that wrote this probably divided by zero"),
            );
        }
        self.points.retain(|point| point.position.is_finite());
        let has_pieces = self
            .hierarchy
            .as_ref()
            .is_some_and(|hierarchy| !hierarchy.pieces.is_empty());
        let has_loose_parts = !self.lines.is_empty() || !self.points.is_empty();
        if self.mesh.corners.is_empty() && !has_loose_parts && !has_pieces {
            return Err(Diagnostic::error("the model holds no triangles")
                .hint("write it again with the generator"));
        }
        warnings.extend(self.precision_warning());
        if self.is_two_sided {
            self.mesh.orient_and_fill_normals();
        } else {
            self.mesh.fill_missing_normals();
        }
        if !self.shows_all_back_faces() {
            warnings.extend(self.inside_out_note());
        }
        Ok(())
    }

    /// Whether every part is two-sided.
    #[doc(hidden)]
    pub fn shows_all_back_faces(&self) -> bool {
        let parts = self.parts_or_whole();
        parts.iter().all(|part| part.material.is_two_sided)
    }

    /// A note if the mesh is a solid that faces inwards.
    #[doc(hidden)]
    pub fn inside_out_note(&self) -> Option<Diagnostic> {
        self.mesh.is_inside_out().then(|| {
            Diagnostic::note("the model is wound inside out, so it shows only from within").hint(
                "unless it is a sky, list each triangle's corners counter-clockwise as seen from outside; `generator check` says more",
            )
        })
    }

    /// Single precision has seven digits, and a model far from its origin spends them on the distance.
    fn precision_warning(&self) -> Option<Diagnostic> {
        const FARTHEST_IN_SIZES: f32 = 2e4;
        let bounds = self.mesh.bounds();
        let distance = bounds.centre().abs().max_element();
        let is_far = !self.mesh.corners.is_empty()
            && distance > FARTHEST_IN_SIZES * bounds.size().max_element().max(f32::MIN_POSITIVE)
            && distance > 1.0;
        is_far.then(|| {
            Diagnostic::warning(format!(
                "the model lies {distance:.0} from its origin, so its shape loses precision"
            ))
            .hint("move it to the origin before exporting it")
        })
    }

    fn drop_non_finite_faces(&mut self) -> usize {
        let old = std::mem::take(&mut self.mesh);
        let mut renumbered = vec![NONE; old.vertices.len()];
        for (index, vertex) in old
            .vertices
            .iter()
            .enumerate()
            .filter(|(_, vertex)| vertex.position.is_finite())
        {
            renumbered[index] = self.mesh.vertices.len() as u32;
            self.mesh.vertices.push(*vertex);
            self.mesh.colours.extend(old.colours.get(index));
            self.mesh.second_uvs.extend(old.second_uvs.get(index));
        }
        let mut kept_before = vec![0];
        for face in 0..old.face_count() {
            let face: Vec<u32> = old
                .face(face)
                .iter()
                .map(|&vertex| renumbered[vertex as usize])
                .collect();
            if !face.contains(&NONE) {
                self.mesh.push_face(&face);
            }
            kept_before.push(self.mesh.face_count());
        }
        for part in &mut self.parts {
            part.faces = kept_before[part.faces.start]..kept_before[part.faces.end];
        }
        old.face_count() - self.mesh.face_count()
    }
}
