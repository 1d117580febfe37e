//! A primitive's skin and morph targets.

use glam::{DAffine3, DMat4, DVec3, Vec3};
use gltf::json::mesh::Semantic;
use gltf::json::{Accessor, Index, Skin};

use super::damaged;
use super::nodes::label;
use super::primitive::{Attributes, Reader, accessor_of};
use crate::input::{Diagnostic, Severity};
use crate::limits;
use crate::rig::{Deformation, INFLUENCES_PER_SET, Influence, Joint, MorphTarget};

impl Reader<'_> {
    /// How the `used` vertices follow the skin and the morph weights of `node`.
    pub(super) fn deformation(
        &mut self,
        attributes: &Attributes,
        used: &[u32],
        node: usize,
    ) -> Result<Deformation, Diagnostic> {
        let mut deformation = Deformation {
            targets: self.targets(attributes, used, node)?,
            morph_node: node,
            ..Deformation::default()
        };
        if let Some(skin) = self.document.root.nodes[node].skin {
            let joints = self.joints(skin)?;
            self.bind(attributes, used, node, &joints, &mut deformation)?;
        }
        Ok(deformation)
    }

    fn joints(&mut self, index: Index<Skin>) -> Result<Vec<Joint>, Diagnostic> {
        let document = self.document;
        let skin = document.get("skin", index)?;
        let inverse_binds = self.optional_entries(skin.inverse_bind_matrices)?;
        if self.is_animated {
            let count = skin.joints.len() as u64;
            limits::check_count(count, limits::JOINTS, "joints in one skin")?;
        }
        if skin.inverse_bind_matrices.is_some() && inverse_binds.len() < skin.joints.len() {
            self.refuse_to_animate(format!(
                "skin {index} has {} joints, but {} inverse bind matrices",
                skin.joints.len(),
                inverse_binds.len()
            ))?;
        }

        let mut joints = Vec::new();
        for (number, node) in skin.joints.iter().map(Index::value).enumerate() {
            if node >= document.root.nodes.len() {
                return Err(damaged(format!(
                    "joint {number} of skin {index} is out of range: there is no node {node}"
                )));
            }
            let columns = inverse_binds.get(number, DMat4::IDENTITY.to_cols_array());
            let inverse_bind = DAffine3::from_mat4(DMat4::from_cols_array(&columns));
            joints.push(Joint { node, inverse_bind });
        }
        Ok(joints)
    }

    /// Gives `deformation` its influences, and those of the `joints` that they use.
    fn bind(
        &mut self,
        attributes: &Attributes,
        used: &[u32],
        node: usize,
        joints: &[Joint],
        deformation: &mut Deformation,
    ) -> Result<(), Diagnostic> {
        let has_set =
            |&set: &u32| accessor_of(attributes.primitive, Semantic::Joints(set)).is_some();
        let mut sets = Vec::new();
        for set in (0..)
            .take_while(has_set)
            .take(limits::INFLUENCES / INFLUENCES_PER_SET)
        {
            let numbers = self.attribute(attributes, Semantic::Joints(set))?;
            sets.push((numbers, self.attribute(attributes, Semantic::Weights(set))?));
        }
        if has_set(&(sets.len() as u32)) {
            self.document.leave_out("further joints of each vertex");
        }
        if sets.is_empty() || joints.is_empty() {
            return Ok(());
        }

        let per_vertex = INFLUENCES_PER_SET * sets.len();
        let mut influences = Vec::with_capacity(per_vertex * used.len());
        let mut stray_joint = None;
        for &vertex in used {
            for (numbers, weights) in &sets {
                let numbers = numbers.get(vertex as usize, [0.0; INFLUENCES_PER_SET]);
                let weights = weights.get(vertex as usize, [0.0; INFLUENCES_PER_SET]);
                for (joint, weight) in numbers.into_iter().zip(weights) {
                    let mut influence = Influence::default();
                    if weight > 0.0 && joint as usize >= joints.len() {
                        stray_joint = Some(joint);
                    } else if weight > 0.0 && weight.is_finite() {
                        influence.joint = joint as u32;
                        influence.weight = weight as f32;
                    }
                    influences.push(influence);
                }
            }
        }
        if let Some(joint) = stray_joint {
            self.refuse_to_animate(format!(
                "joint {joint} is out of range: the skin of {} has {} joints",
                label(&self.document.root.nodes, node),
                joints.len()
            ))?;
        }

        // A vertex that no joint moves stays with the mesh's own node.
        let own_node = Joint {
            node,
            inverse_bind: DAffine3::IDENTITY,
        };
        for of_vertex in influences.chunks_mut(per_vertex) {
            normalise(of_vertex, joints.len() as u32);
        }
        deformation.joints = compact(&mut influences, &[joints, &[own_node]].concat());
        deformation.influences = influences;
        deformation.influences_per_vertex = per_vertex;
        Ok(())
    }

    /// At rest, they are read only if some weight is not zero.
    fn targets(
        &mut self,
        attributes: &Attributes,
        used: &[u32],
        node: usize,
    ) -> Result<Vec<MorphTarget>, Diagnostic> {
        let document = self.document;
        let declared = attributes.primitive.targets.as_deref().unwrap_or_default();
        let node = &document.root.nodes[node];
        let mesh = node.mesh.and_then(|mesh| document.root.get(mesh));
        let weights = node
            .weights
            .as_deref()
            .or(mesh.and_then(|mesh| mesh.weights.as_deref()));
        let weight_of = |index: usize| *weights.unwrap_or_default().get(index).unwrap_or(&0.0);

        let mut wanted: Vec<usize> = (0..declared.len()).collect();
        if self.is_animated {
            let count = wanted.len() as u64;
            self.morph_offsets += count * used.len() as u64;
            limits::check_count(count, limits::MORPH_TARGETS, "morph targets of one mesh")?;
            limits::check_count(
                self.morph_offsets,
                limits::MORPH_OFFSETS,
                "vertices in one model's morph targets",
            )?;
        } else {
            wanted.retain(|&index| weight_of(index) != 0.0);
        }
        limits::check_memory(
            wanted.len() * used.len() * 2 * size_of::<Vec3>(),
            "the model",
        )?;

        let mut targets = Vec::new();
        for index in wanted {
            targets.push(MorphTarget {
                rest_weight: weight_of(index),
                position_offsets: self.offsets(declared[index].positions, used)?,
                normal_offsets: self.offsets(declared[index].normals, used)?,
            });
        }
        Ok(targets)
    }

    fn offsets(
        &mut self,
        accessor: Option<Index<Accessor>>,
        used: &[u32],
    ) -> Result<Vec<Vec3>, Diagnostic> {
        let entries = self.optional_entries(accessor)?;
        let offset = |&vertex: &u32| DVec3::from(entries.get(vertex as usize, [0.0; 3])).as_vec3();
        Ok(used.iter().map(offset).collect())
    }

    /// Such a fault may not show at rest, so there it is only a warning.
    fn refuse_to_animate(&mut self, fault: String) -> Result<(), Diagnostic> {
        let mut error = damaged(fault);
        if self.is_animated {
            return Err(error);
        }
        error.severity = Severity::Warning;
        if self.warnings.is_empty() {
            self.warnings.push(error);
        }
        Ok(())
    }
}

/// Makes one vertex's weights sum to 1. If all are 0, the `spare_joint` gets the whole weight.
fn normalise(influences: &mut [Influence], spare_joint: u32) {
    let total: f32 = influences.iter().map(|influence| influence.weight).sum();
    if !total.is_normal() {
        influences.fill(Influence::default());
        influences[0] = Influence {
            joint: spare_joint,
            weight: 1.0,
        };
        return;
    }
    for influence in influences {
        influence.weight /= total;
    }
}

/// The `joints` that have any weight, in their order. The influences are renumbered to match.
fn compact(influences: &mut [Influence], joints: &[Joint]) -> Vec<Joint> {
    let mut is_used = vec![false; joints.len()];
    for influence in influences.iter() {
        is_used[influence.joint as usize] |= influence.weight > 0.0;
    }

    let mut numbers = vec![0; joints.len()];
    let mut used = Vec::new();
    for index in (0..joints.len()).filter(|&index| is_used[index]) {
        numbers[index] = used.len() as u32;
        used.push(joints[index]);
    }
    for influence in influences {
        influence.joint = numbers[influence.joint as usize];
    }
    used
}
