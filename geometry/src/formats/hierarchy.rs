//! The parts of a model that stay on its nodes, since they move or are shared.

use std::sync::Arc;

use glam::{BVec3, DAffine3, Vec3};

use super::{Material, Model};
use crate::input::Diagnostic;
use crate::mesh::Bounds;
use crate::rig::{Deformation, Rig, Transform};

/// Past this many vertices in all its pieces, a model is measured by the boxes of its geometries.
const MOST_MEASURED_VERTICES: usize = 20_000_000;

/// What to keep of a file's hierarchy. Whatever is not kept is merged into one mesh, at rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Keep {
    /// Which of the meshes that the file places many times.
    pub sharing: Sharing,
    /// The clips, and all that they may move.
    pub animated: bool,
}

/// When a mesh that a file places many times is kept once, and not copied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sharing {
    /// Never.
    #[default]
    Never,
    /// Only if the copies would have millions of triangles.
    Reluctant,
    /// As soon as copying would slow the loading, unless the mesh is tiny.
    Eager,
}

/// A mesh, lines or points in their own space.
#[derive(Clone, Debug)]
pub struct Geometry {
    /// It has no materials.
    pub model: Model,
    /// Only a mesh is deformed.
    pub deformation: Deformation,
}

/// A geometry on a node.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Among the hierarchy's geometries.
    pub geometry: usize,
    /// Among the rig's nodes. That of a skinned mesh follows its first joint, and so places it roughly.
    pub node: usize,
    /// Pieces share their materials.
    pub material: Arc<Material>,
}

/// Geometries on the nodes of a rig.
#[derive(Clone, Debug)]
pub struct Hierarchy {
    /// It has only the nodes that the pieces need.
    pub rig: Rig,
    /// Each is used by at least one piece.
    pub geometries: Vec<Geometry>,
    /// In the order of the file.
    pub pieces: Vec<Piece>,
}

impl Hierarchy {
    /// Points in the model's space that have the bounds of its pieces at rest.
    pub(super) fn rest_positions(&self) -> impl Iterator<Item = Vec3> {
        let matrices = self.rig.rest_matrices();
        let own_positions = |geometry: &Geometry| -> Vec<Vec3> {
            let vertices = geometry.model.mesh.vertices.iter();
            vertices
                .map(|vertex| vertex.position)
                .chain(geometry.model.loose_positions())
                .collect()
        };
        let mut positions: Vec<Vec<Vec3>> = self.geometries.iter().map(own_positions).collect();
        let counts = self
            .pieces
            .iter()
            .map(|piece| positions[piece.geometry].len());
        let is_exact = counts.sum::<usize>() <= MOST_MEASURED_VERTICES;
        if !is_exact {
            for points in &mut positions {
                *points = box_corners(Bounds::around(points.drain(..))).into();
            }
        }

        self.pieces.iter().flat_map(move |piece| -> Vec<Vec3> {
            let Geometry { model, deformation } = &self.geometries[piece.geometry];
            if deformation.is_rigid() || !is_exact {
                let place = |point: &Vec3| {
                    matrices[piece.node]
                        .transform_point3(point.as_dvec3())
                        .as_vec3()
                };
                return positions[piece.geometry].iter().map(place).collect();
            }
            let palette = deformation.palette(piece.node, |node| matrices[node]);
            let weights = deformation.rest_weights();
            let vertices = model.mesh.vertices.iter().enumerate();
            vertices
                .map(|(index, &vertex)| {
                    deformation
                        .apply(index, vertex, &palette, &weights)
                        .position
                })
                .collect()
        })
    }

    /// Puts `matrix` before the transforms of all nodes.
    pub(super) fn transform(&mut self, matrix: DAffine3) {
        let top = &mut self.rig.nodes[0].rest;
        *top = Transform::Matrix(matrix * top.matrix());
    }
}

impl Geometry {
    /// Repairs it as any model is repaired. A deformed mesh has only finite positions.
    pub(super) fn repair(&mut self, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        if self.deformation.is_rigid() {
            return self.model.repair(warnings);
        }
        let old_corners = self.model.mesh.corners.clone();
        let lacks_normals = self
            .model
            .mesh
            .vertices
            .iter()
            .all(|vertex| vertex.normal == Vec3::ZERO);
        self.model.repair(warnings)?;
        let mesh = &mut self.model.mesh;

        // Computing normals splits vertices, and welds some that are deformed differently, as lips are.
        let mut numbers = foldhash::HashMap::default();
        let mut old_sources = Vec::new();
        let mut new_sources = Vec::new();
        for (corner, old_corner) in mesh.corners.iter_mut().zip(old_corners) {
            *corner = *numbers.entry((*corner, old_corner)).or_insert_with(|| {
                old_sources.push(old_corner);
                new_sources.push(*corner);
                new_sources.len() as u32 - 1
            });
        }
        mesh.vertices = gather(&mesh.vertices, &new_sources);
        mesh.colours = gather(&mesh.colours, &new_sources);
        mesh.second_uvs = gather(&mesh.second_uvs, &new_sources);
        self.deformation = self.deformation.gathered(&old_sources);
        if lacks_normals {
            self.deformation.compute_normal_offsets(mesh);
        }
        Ok(())
    }
}

fn box_corners(Bounds { min, max }: Bounds) -> [Vec3; 8] {
    // Each bit of a corner's number says whether it is high on one axis.
    std::array::from_fn(|bits| {
        Vec3::select(
            BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0),
            max,
            min,
        )
    })
}

/// The values with the indices `sources`; none if `values` is empty.
pub fn gather<T: Copy>(values: &[T], sources: &[u32]) -> Vec<T> {
    let value = |&source: &u32| values.get(source as usize).copied();
    sources.iter().map_while(value).collect()
}
