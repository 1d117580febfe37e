//! What moves in a model: its tree of nodes, its animation clips, and how its vertices follow them.
//!
//! This is plain data, as glTF defines it. The engine turns it into groups and motions of a scene.

mod clip;
mod deformation;

pub use clip::{Channel, Clip, Interpolation, Property};
pub use deformation::{Deformation, INFLUENCES_PER_SET, Influence, Joint, MorphTarget, Sphere};
use glam::{DAffine3, DQuat, DVec3, DVec4};

use crate::input::Diagnostic;

/// The rotation with these components: x, y, z and w. If they have no length, it is no rotation.
pub fn unit_quaternion(components: impl Into<DVec4>) -> DQuat {
    DQuat::from_vec4(components.into().normalize_or(DVec4::W))
}

/// A node's transform, relative to its parent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transform {
    /// Any affine matrix. No clip animates such a node.
    Matrix(DAffine3),
    /// A point is scaled first, then rotated, then translated.
    Factors {
        /// The offset.
        translation: DVec3,
        /// A unit quaternion.
        rotation: DQuat,
        /// The factor along each axis.
        scale: DVec3,
    },
}

impl Transform {
    /// The product of its factors.
    pub fn matrix(&self) -> DAffine3 {
        match *self {
            Self::Matrix(matrix) => matrix,
            Self::Factors {
                translation,
                rotation,
                scale,
            } => DAffine3::from_scale_rotation_translation(scale, rotation, translation),
        }
    }
}

/// A place in a model's hierarchy, such as a wheel or a bone.
#[derive(Clone, Debug)]
pub struct Node {
    /// The name in the file.
    pub name: Option<String>,
    /// The index of an earlier node. The first node is its own parent.
    pub parent: usize,
    /// The transform while no clip animates it.
    pub rest: Transform,
}

/// A tree of nodes, and the clips that animate it.
#[derive(Clone, Debug)]
pub struct Rig {
    /// Parents come before their children. The first node holds all others, and no clip animates it.
    pub nodes: Vec<Node>,
    /// In the order of the file. A damaged clip is an error only once it is played.
    pub clips: Vec<Result<Clip, Diagnostic>>,
}

impl Rig {
    /// Each node's matrix in the model's space, at rest.
    pub fn rest_matrices(&self) -> Vec<DAffine3> {
        let mut matrices: Vec<DAffine3> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let parent = matrices.get(node.parent).unwrap_or(&DAffine3::IDENTITY);
            matrices.push(*parent * node.rest.matrix());
        }
        matrices
    }
}
