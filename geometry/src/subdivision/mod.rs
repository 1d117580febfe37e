//! Loop, Catmull-Clark and Doo-Sabin subdivision, and the tools that work on a cage (a control mesh).
//!
//! In the first two, a child half-edge's number and twin follow from its parent's, so a level needs no
//! searching and every array fills in parallel (after Dupuy and Vanhoey, "A Halfedge Refinement Rule
//! for Parallel Catmull-Clark Subdivision", 2021). As there, `h` is a half-edge. Texture coordinates
//! are interpolated linearly.

mod catmull_clark;
mod doo_sabin;
mod fit;
mod loop_scheme;
mod reshape;
mod stencils;
mod step;

pub use fit::{Fit, fit};
use glam::{Vec2, Vec4, Vec4Swizzles};
pub use reshape::reshape;
use step::Step;

use crate::input::Diagnostic;
use crate::limits;
use crate::mesh::{Faces, HalfEdgeMesh, Mesh};

/// A subdivision scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Loop, with Warren's weights: 3/(8n), and 3/16 for n = 3. Other faces are cut into triangles first.
    Loop,
    /// Loop, with his original weights: (5/8 - (3/8 + cos(2π/n) / 4)²) / n.
    LoopCosine,
    /// Catmull-Clark, which turns any faces into quads.
    CatmullClark,
    /// Doo-Sabin, which cuts off every corner and edge. The surface passes through the centroid of each face.
    DooSabin,
}

impl Scheme {
    /// Loop for triangles, Catmull-Clark for anything else.
    pub fn suiting(mesh: &Mesh) -> Self {
        if mesh.faces == Faces::TRIANGLES {
            Self::Loop
        } else {
            Self::CatmullClark
        }
    }

    fn needs_triangles(self) -> bool {
        matches!(self, Self::Loop | Self::LoopCosine)
    }

    /// How many faces `levels` of this scheme make of a face with `corners` corners; for Doo-Sabin, about how many.
    fn child_faces(self, corners: usize, levels: u32) -> f64 {
        match (self, levels) {
            (_, 0) => 1.0,
            (Self::CatmullClark | Self::DooSabin, _) => {
                corners as f64 * 4f64.powf(f64::from(levels - 1))
            }
            _ => (corners - 2) as f64 * 4f64.powf(f64::from(levels)),
        }
    }
}

/// A subdivided surface, before it has normals.
pub struct Refined {
    surface: HalfEdgeMesh,
    /// How many vertices each level had; old vertices keep their numbers.
    counts: Vec<usize>,
    /// The first child of each face of the mesh, and then the total number of faces.
    first_faces: Vec<usize>,
}

impl Refined {
    /// Applies `scheme` to `mesh`, `levels` times.
    pub fn new(mesh: &Mesh, scheme: Scheme, levels: u32) -> Result<Self, Diagnostic> {
        let child_faces =
            (0..mesh.face_count()).map(|face| scheme.child_faces(mesh.face(face).len(), levels));
        let triangles_per_face = if scheme.needs_triangles() { 1.0 } else { 2.0 };
        limits::check_triangles(triangles_per_face * child_faces.sum::<f64>())?;

        let (cage, source_faces) = connected(mesh, scheme)?;
        let mut refined = Self::of(cage, scheme, levels, false);
        // The cage lacks the mesh's degenerate faces, and may have its polygons as triangles.
        refined.first_faces = (0..=mesh.face_count())
            .map(|face| source_faces.partition_point(|&source| source < face))
            .map(|cage_face| refined.first_faces[cage_face])
            .collect();
        Ok(refined)
    }

    /// The last level gets its twins only if `stays_connected` is set.
    fn of(mut surface: HalfEdgeMesh, scheme: Scheme, levels: u32, stays_connected: bool) -> Self {
        let mut counts = vec![surface.positions.len()];
        let mut first_faces = vec![0];
        for face in 0..surface.face_count() {
            let child_faces = match scheme {
                // Its faces are counted level by level, below.
                Scheme::DooSabin => 1,
                _ => scheme.child_faces(surface.face(face).len(), levels) as usize,
            };
            first_faces.push(first_faces[face] + child_faces);
        }

        for level in 1..=levels {
            if scheme == Scheme::DooSabin {
                let first_children;
                (surface, first_children) = doo_sabin::refine(&surface);
                for first in &mut first_faces {
                    *first = first_children[*first] as usize;
                }
                // Every vertex of a Doo-Sabin level is new.
                counts.fill(0);
            } else {
                let step = Step::new(&surface, stays_connected || level < levels);
                surface = match scheme {
                    Scheme::CatmullClark => catmull_clark::refine(&step),
                    _ => loop_scheme::refine(&step, scheme == Scheme::LoopCosine),
                };
            }
            counts.push(surface.positions.len());
        }
        Self {
            surface,
            counts,
            first_faces,
        }
    }

    /// How many faces there are.
    pub fn face_count(&self) -> usize {
        self.surface.face_count()
    }

    /// Adds smooth normals.
    pub fn into_mesh(self) -> Mesh {
        self.surface
            .into_mesh(|vertex| self.counts.partition_point(|&count| count <= vertex) as u8)
    }
}

/// The highest level from 1 to `max_level` at which `cage` has at most `max_faces`.
fn deepest_level(cage: &HalfEdgeMesh, max_level: u32, max_faces: usize) -> u32 {
    let fits = |level: &u32| cage.face_count() << (2 * level) <= max_faces;
    (1..=max_level).rev().find(fits).unwrap_or(1)
}

/// The cage as `scheme` needs it, and the face of `mesh` that each of its faces came from.
fn connected(mesh: &Mesh, scheme: Scheme) -> Result<(HalfEdgeMesh, Vec<usize>), Diagnostic> {
    let (surface, source_faces) = if scheme.needs_triangles() && mesh.faces != Faces::TRIANGLES {
        let triangles = Mesh::new(
            mesh.vertices.clone(),
            mesh.triangles().into(),
            Faces::TRIANGLES,
        );
        let face_of_triangle: Vec<usize> = (0..mesh.face_count())
            .flat_map(|face| std::iter::repeat_n(face, mesh.face(face).len() - 2))
            .collect();
        let (surface, source_triangles) = HalfEdgeMesh::separated(&triangles)?;
        let source_faces = source_triangles
            .iter()
            .map(|&triangle| face_of_triangle[triangle]);
        (surface, source_faces.collect())
    } else {
        HalfEdgeMesh::separated(mesh)?
    };
    if surface.face_count() == 0 {
        return Err(Diagnostic::error(
            "there are no faces with any area to subdivide",
        ));
    }
    Ok((surface, source_faces))
}

/// `mesh` subdivided, with its colours and second texture coordinates split as the first are.
/// It also returns the first child of each old face, and then the total number of faces.
pub(crate) fn subdivided(
    mesh: &Mesh,
    scheme: Scheme,
    levels: u32,
) -> Result<(Mesh, Vec<usize>), Diagnostic> {
    let mut refined = Refined::new(mesh, scheme, levels)?;
    let first_faces = std::mem::take(&mut refined.first_faces);
    let mut refined = refined.into_mesh();

    // Few meshes have these attributes, so each pair of channels is subdivided as texture coordinates.
    let at_new_corners = |values: Vec<Vec2>| -> Result<Vec<Vec2>, Diagnostic> {
        if values.is_empty() {
            return Ok(values);
        }
        let mut carrier = mesh.clone();
        for (vertex, value) in carrier.vertices.iter_mut().zip(values) {
            vertex.uv = value;
        }

        let mut split = Refined::new(&carrier, scheme, levels)?.surface.uvs;
        split.resize(refined.corners.len(), Vec2::ZERO);
        Ok(split)
    };
    let red_green = at_new_corners(mesh.colours.iter().map(|colour| colour.xy()).collect())?;
    let blue_alpha = at_new_corners(mesh.colours.iter().map(|colour| colour.zw()).collect())?;
    let second_uvs = at_new_corners(mesh.second_uvs.clone())?;

    let colours: Vec<Vec4> = red_green
        .into_iter()
        .zip(blue_alpha)
        .map(Vec4::from)
        .collect();
    refined.set_corner_attributes(&colours, &second_uvs);
    Ok((refined, first_faces))
}
