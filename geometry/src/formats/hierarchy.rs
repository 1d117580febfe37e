//! The parts of a model that stay on its nodes, since they move or are shared.

use std::sync::Arc;

use glam::{DAffine3, Vec3};

use super::{Material, Model};
use crate::input::Diagnostic;
use crate::rig::{Deformation, Rig};

/// How much of a file's hierarchy to keep. Whatever is not kept is merged into one mesh, at rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Keep {
    /// Nothing.
    #[default]
    Nothing,
    /// The meshes that are placed so often that copies of them would be costly.
    Shared,
    /// Those, and all that a clip may move.
    Animated,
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
    /// Where every vertex and point lies at rest, in the model's space.
    pub(super) fn rest_positions(&self) -> impl Iterator<Item = Vec3> {
        let matrices = self.rig.rest_matrices();
        self.pieces.iter().flat_map(move |piece| {
            let Geometry { model, deformation } = &self.geometries[piece.geometry];
            let palette = deformation.palette(piece.node, |node| matrices[node]);
            let weights = deformation.rest_weights();
            let matrix = matrices[piece.node];

            let vertices = model.mesh.vertices.iter().enumerate();
            let surface = vertices.map(move |(index, &vertex)| {
                deformation
                    .apply(index, vertex, &palette, &weights)
                    .position
            });
            let place = move |point: Vec3| matrix.transform_point3(point.as_dvec3()).as_vec3();
            surface.chain(model.loose_positions().map(place))
        })
    }

    /// Puts `matrix` before the transforms of all nodes.
    pub(super) fn transform(&mut self, matrix: DAffine3) {
        let top = &mut self.rig.nodes[0].rest;
        *top = crate::rig::Transform::Matrix(matrix * top.matrix());
    }
}

impl Geometry {
    /// Repairs it as any model is repaired. A deformed mesh has only finite positions.
    pub(super) fn repair(&mut self, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        if self.deformation.is_rigid() {
            return self.model.repair(warnings);
        }
        let old_corners = self.model.mesh.corners.clone();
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
        Ok(())
    }
}

/// The values with the indices `sources`; none if `values` is empty.
pub fn gather<T: Copy>(values: &[T], sources: &[u32]) -> Vec<T> {
    let value = |&source: &u32| values.get(source as usize).copied();
    sources.iter().map_while(value).collect()
}
