//! What a model file holds, and the mending that every reader's result gets.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::input::{Diagnostic, FileStamp};
use crate::limits;
use crate::mesh::{Mesh, NONE};

/// A mesh, with whatever else its file holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// The surface; empty if there are only curves.
    pub mesh: Mesh,
    /// Polylines.
    pub lines: Vec<Vec<Vec3>>,
    /// Runs of faces that cover the mesh in order; empty if the file has no materials.
    pub parts: Vec<Part>,
    /// The material libraries that the file names, found or not.
    pub libraries: Vec<PathBuf>,
    /// The other files that were read or looked for, each as it was just before.
    pub dependencies: Vec<(PathBuf, FileStamp)>,
    /// The name of the layout that the file was read in; empty for a model that was built.
    pub layout: &'static str,
}

/// Faces that share a material.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Which faces.
    pub faces: Range<usize>,
    /// How they look.
    pub material: Material,
}

/// The terms that a file gives for a surface. Colours run from 0 to 1, as shown on screen.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The colour under direct light.
    pub diffuse: Option<Vec3>,
    /// The colour in shade.
    pub ambient: Option<Vec3>,
    /// The colour of highlights.
    pub specular: Option<Vec3>,
    /// The colour given off.
    pub emissive: Option<Vec3>,
    /// How tight highlights are.
    pub shininess: Option<f32>,
    /// A picture that multiplies the colour.
    pub texture: Option<Picture>,
}

/// Where a texture is.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    /// In a file of its own.
    File(PathBuf),
    /// Inside the model, still encoded.
    Embedded(Arc<[u8]>),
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
    /// A model of a mesh that a program made, checked and mended as one from a file is.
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

    /// The parts, or one plain part if there are none.
    pub fn parts_or_whole(&self) -> Vec<Part> {
        let whole = || {
            vec![Part {
                faces: 0..self.mesh.face_count(),
                material: Material::default(),
            }]
        };
        if self.parts.is_empty() {
            whole()
        } else {
            self.parts.clone()
        }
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
        let refined = crate::subdivision::Refined::new(&self.mesh, scheme, levels)?.into_mesh();
        let mut end = 0;
        for part in &mut self.parts {
            let count: f64 = part
                .faces
                .clone()
                .map(|face| scheme.offspring(self.mesh.face(face).len(), levels))
                .sum();
            let start = end;
            end = (start + count as usize).min(refined.face_count());
            part.faces = start..end;
        }
        self.mesh = refined;
        Ok(())
    }

    pub(super) fn repair(&mut self, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        limits::check_triangles(self.mesh.triangle_count() as f64)?;
        let mut sound = true;
        for vertex in &mut self.mesh.vertices {
            sound &= vertex.position.is_finite();
            if !vertex.normal.length_squared().is_normal() {
                vertex.normal = Vec3::ZERO;
            }
            if !vertex.uv.is_finite() {
                vertex.uv = Vec2::ZERO;
            }
        }
        if !sound {
            let dropped = self.drop_faces_at_no_place();
            warnings.push(
                Diagnostic::warning(format!(
                    "left out {dropped} faces with a position that is NaN or infinite"
                ))
                .hint("the program that wrote this probably divided by zero"),
            );
        }
        if self.mesh.corners.is_empty() && self.lines.is_empty() {
            return Err(Diagnostic::error("the model holds no triangles")
                .hint("write it again with the generator"));
        }
        self.mesh.fill_missing_normals();
        if self.mesh.is_inside_out() {
            warnings.push(
                Diagnostic::note("the model is wound inside out, so it shows only from within").hint(
                    "unless it is a sky, list each triangle's corners counter-clockwise as seen from outside",
                ),
            );
        }
        Ok(())
    }

    fn drop_faces_at_no_place(&mut self) -> usize {
        let old = std::mem::take(&mut self.mesh);
        let mut renumbered = vec![NONE; old.vertices.len()];
        for (number, vertex) in renumbered
            .iter_mut()
            .zip(&old.vertices)
            .filter(|(_, vertex)| vertex.position.is_finite())
        {
            *number = self.mesh.vertices.len() as u32;
            self.mesh.vertices.push(*vertex);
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
