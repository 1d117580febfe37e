//! Skins and morph targets on the GPU: the uniforms that `deform.glsl` reads.

use glium::uniforms::UniformValue;

use super::pass::Uniform;
use super::programs::{Feature, Features};
use super::texels::{StreamTexels, TexelList};
use crate::assets::Deformable;

/// For a draw whose first instance has its pose at the texel `first_pose` of the frame's `poses`.
pub fn uniforms<'a>(
    deformable: &Deformable,
    vertices: &'a TexelList,
    poses: &'a StreamTexels,
    first_pose: usize,
) -> Vec<Uniform<'a>> {
    let numbers = deformable
        .layout()
        .into_iter()
        .chain([("first_pose", first_pose)]);
    let numbers = numbers.map(|(name, number)| (name, UniformValue::SignedInt(number as i32)));
    numbers
        .chain(poses.uniform().map(|poses| ("instance_poses", poses)))
        .chain([("vertex_deformations", vertices.uniform())])
        .collect()
}

impl Features {
    pub fn with_deformation(self, deformable: &Deformable) -> Self {
        self.with(
            Feature::Skinned,
            deformable.deformation.influence_sets() > 0,
        )
        .with(
            Feature::ManyInfluences,
            deformable.deformation.influence_sets() > 1,
        )
        .with(Feature::Morphed, !deformable.deformation.targets.is_empty())
    }
}
