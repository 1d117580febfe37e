//! Writing skins and morph targets.

use glam::{DMat4, Vec3};
use gltf::json::accessor::{ComponentType, Type};
use gltf::json::buffer::Target;
use gltf::json::mesh::{MorphTarget, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index};

use super::builder::{Attributes, GlbBuilder};
use crate::rig::{Deformation, INFLUENCES_PER_SET, Influence};

impl GlbBuilder {
    /// Adds the joints and the weights of the first `count` vertices to their `attributes`.
    pub fn influences(
        &mut self,
        deformation: &Deformation,
        count: usize,
        attributes: &mut Attributes,
    ) {
        for set in 0..deformation.influence_sets() {
            let rows = || {
                (0..count).map(|vertex| {
                    deformation
                        .influences_of(vertex)
                        .as_chunks::<INFLUENCES_PER_SET>()
                        .0[set]
                })
            };
            let joint_bytes = |influence: Influence| (influence.joint as u16).to_le_bytes();
            let view = self.view(
                rows().flatten().flat_map(joint_bytes),
                Some(Target::ArrayBuffer),
            );
            let joints = self.accessor(view, count, ComponentType::U16, Type::Vec4);
            attributes.insert(Valid(Semantic::Joints(set as u32)), joints);

            let weights = rows().map(|row| row.map(|influence| influence.weight));
            self.attribute(attributes, Semantic::Weights(set as u32), weights);
        }
    }

    /// Writes each morph target, for the first `count` vertices.
    pub fn morph_targets(&mut self, deformation: &Deformation, count: usize) -> Vec<MorphTarget> {
        let mut write = |offsets: &[Vec3]| {
            let rows = offsets[..count].iter().map(Vec3::to_array);
            Some(self.bounded_floats(rows, Some(Target::ArrayBuffer)))
        };
        let targets = deformation.targets.iter().map(|target| MorphTarget {
            positions: write(&target.position_offsets),
            normals: write(&target.normal_offsets),
            tangents: None,
        });
        targets.collect()
    }

    /// One for each joint; `None` if there is no skin.
    pub fn inverse_bind_matrices(&mut self, deformation: &Deformation) -> Option<Index<Accessor>> {
        let joints = &deformation.joints;
        if joints.is_empty() {
            return None;
        }
        let numbers = joints
            .iter()
            .flat_map(|joint| DMat4::from(joint.inverse_bind).as_mat4().to_cols_array());
        let view = self.view(numbers.flat_map(f32::to_le_bytes), None);
        Some(self.accessor(view, joints.len(), ComponentType::F32, Type::Mat4))
    }
}
