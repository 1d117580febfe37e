//! An item with a skin or morph targets, as it is posed at one time.

use glam::{DAffine3, DMat3, DVec3, Vec4};
use orrery_geometry::mesh::Vertex;
use orrery_geometry::rig::{Joint, Sphere};

use super::batches::Item;
use super::prepared::PreparedScene;
use super::sphere::BoundingSphere;
use crate::assets::{Deformable, Shape};
use crate::scene::GroupId;
use crate::scene::pose::Pose;

pub struct Deformed<'a> {
    shape: &'a Shape,
    deformable: &'a Deformable,
    /// From the mesh's space to the world: one matrix for each joint, or else one for the whole mesh.
    palette: Vec<DAffine3>,
    /// One for each morph target.
    weights: Vec<f32>,
}

impl PreparedScene {
    #[inline]
    pub fn deformable(&self, item: &Item) -> Option<&Deformable> {
        self.batches[item.batch as usize]
            .shape
            .deformable
            .as_deref()
    }

    /// The group of each joint of the item's skin.
    pub fn joint_groups(&self, item: &Item) -> impl Iterator<Item = GroupId> {
        let model = &self.graph.models[item.model as usize];
        let joints = self
            .deformable(item)
            .into_iter()
            .flat_map(|own| &own.deformation.joints);
        joints.map(|joint| self.graph.group_of_node(model, Some(joint.node)))
    }

    /// The weight of each of the item's morph targets.
    pub fn morph_weights(&self, item: &Item, time: f64) -> Vec<f32> {
        let Some(Deformable { deformation, .. }) = self.deformable(item) else {
            return Vec::new();
        };
        let mut weights = deformation.rest_weights();
        if let Some(player) = self
            .graph
            .player_of(&self.graph.models[item.model as usize])
            && !weights.is_empty()
        {
            player.set_weights(deformation.morph_node, time, &mut weights);
        }
        weights
    }

    /// `None` if the item is rigid.
    #[inline]
    pub fn deformed(&self, item: &Item, pose: &Pose) -> Option<Deformed<'_>> {
        self.deformed_by(item, pose.time(), |group| pose.matrix(&self.graph, group))
    }

    /// Like [`Self::deformed`], with no pose. `matrix_of` gives a group's world matrix at `time`.
    #[inline]
    pub fn deformed_by(
        &self,
        item: &Item,
        time: f64,
        matrix_of: impl Fn(GroupId) -> DAffine3,
    ) -> Option<Deformed<'_>> {
        let deformable = self.deformable(item)?;
        let skinning_matrix =
            |(group, joint): (GroupId, &Joint)| matrix_of(group) * joint.inverse_bind;
        let joints = &deformable.deformation.joints;
        let palette = if joints.is_empty() {
            vec![matrix_of(item.group)]
        } else {
            self.joint_groups(item)
                .zip(joints)
                .map(skinning_matrix)
                .collect()
        };
        Some(Deformed {
            shape: &self.batches[item.batch as usize].shape,
            deformable,
            palette,
            weights: self.morph_weights(item, time),
        })
    }
}

impl Deformed<'_> {
    /// One matrix that stands for the whole mesh, for its handedness and its scale.
    ///
    /// A joint may be mirrored, or scaled to nothing to hide a part. So this is the largest of those
    /// that have the handedness of most.
    pub fn typical_matrix(&self) -> DAffine3 {
        let volume = |matrix: &DAffine3| matrix.matrix3.determinant();
        let mirrored = self
            .palette
            .iter()
            .filter(|matrix| volume(matrix) < 0.0)
            .count();
        let unmirrored = self
            .palette
            .iter()
            .filter(|matrix| volume(matrix) > 0.0)
            .count();
        let sign = if mirrored > unmirrored { -1.0 } else { 1.0 };
        let matrices = self.palette.iter();
        let largest = matrices.max_by(|a, b| (sign * volume(a)).total_cmp(&(sign * volume(b))));
        *largest.unwrap_or(&DAffine3::IDENTITY)
    }

    /// It holds every vertex.
    pub fn bounding_sphere(&self) -> BoundingSphere {
        let morph_reach = self.deformable.morph_reach(&self.weights);
        let bounds = self.palette.iter().zip(&self.deformable.bounds);
        let spheres = bounds.map(|(matrix, &Sphere { centre, radius })| {
            let radius = radius + morph_reach;
            BoundingSphere::transformed(Sphere { centre, radius }, matrix)
        });
        BoundingSphere::around_all(spheres.collect::<Vec<_>>().into_iter())
    }

    /// The vertices as the shader places them, but worked out here, and then moved by `from_world`.
    pub fn vertices(mut self, from_world: &DAffine3) -> Vec<Vertex> {
        for matrix in &mut self.palette {
            *matrix = *from_world * *matrix;
        }
        let deformation = &self.deformable.deformation;
        let posed = |(index, &vertex): (usize, &Vertex)| {
            deformation.apply(index, vertex, &self.palette, &self.weights)
        };
        self.shape.vertices.iter().enumerate().map(posed).collect()
    }

    /// Appends what `deform.glsl` reads of an instance: a texel for each morph target, and then the
    /// three rows of each joint's matrix, relative to the `eye`.
    pub fn write_texels(&self, eye: DVec3, texels: &mut Vec<Vec4>) {
        // Few targets are in use at a time. They come first, so that the shader can stop early.
        let end = texels.len() + self.weights.len();
        let active = (0u16..)
            .zip(&self.weights)
            .filter(|(_, weight)| **weight != 0.0);
        texels.extend(active.map(|(target, &weight)| Vec4::new(target.into(), weight, 0.0, 0.0)));
        texels.resize(end, Vec4::ZERO);

        for matrix in self
            .palette
            .iter()
            .take(self.deformable.deformation.joints.len())
        {
            let rows: DMat3 = matrix.matrix3.transpose();
            let offset = matrix.translation - eye;
            texels.extend([0, 1, 2].map(|row| rows.col(row).extend(offset[row]).as_vec4()));
        }
    }
}
