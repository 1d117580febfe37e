//! Gathers the pieces of a model that are not merged, with just the nodes that they need.

use std::sync::Arc;

use foldhash::HashMap;
use glam::DAffine3;

use super::damaged;
use super::document::Document;
use super::nodes::{self, Tree, label};
use super::primitive::Unplaced;
use crate::formats::{Geometry, Hierarchy, Material, Piece};
use crate::input::{Diagnostic, Severity};
use crate::rig::{Clip, Deformation, Node, Rig, Transform, unit_quaternion};

/// The node that holds the file's roots.
const TOP: usize = 0;

pub(super) struct HierarchyBuilder<'a> {
    document: &'a Document<'a>,
    tree: &'a Tree,
    /// By the file's node: whether a clip has a channel for it.
    is_animated: Vec<bool>,
    /// By the file's node: its index among `nodes`, once it is needed.
    numbers: Vec<Option<usize>>,
    nodes: Vec<Node>,
    geometries: Vec<Geometry>,
    geometry_of_source: HashMap<usize, usize>,
    pieces: Vec<Piece>,
}

impl<'a> HierarchyBuilder<'a> {
    pub fn new(document: &'a Document, tree: &'a Tree, clips: &[Result<Clip, Diagnostic>]) -> Self {
        let mut is_animated = vec![false; tree.parents.len()];
        for channel in clips.iter().flatten().flat_map(|clip| &clip.channels) {
            is_animated[channel.node] = true;
        }
        let top = Node {
            name: None,
            parent: TOP,
            rest: Transform::Matrix(DAffine3::IDENTITY),
        };
        Self {
            document,
            tree,
            is_animated,
            numbers: vec![None; tree.parents.len()],
            nodes: vec![top],
            geometries: Vec::new(),
            geometry_of_source: HashMap::default(),
            pieces: Vec::new(),
        }
    }

    /// Puts the source with this `number` on one of the file's nodes, or on each of its `instances`.
    pub fn add(
        &mut self,
        number: usize,
        source: &Unplaced,
        node: usize,
        instances: Option<Vec<Transform>>,
        material: &Arc<Material>,
    ) -> Result<(), Diagnostic> {
        if source.is_empty() {
            return Ok(());
        }
        let geometry = match self.geometry_of_source.get(&number) {
            Some(&known) => known,
            None => self.add_geometry(source, node)?,
        };
        self.geometry_of_source.insert(number, geometry);

        let first_joint = self.geometries[geometry]
            .deformation
            .joints
            .first()
            .copied();
        let (parent, offsets) = match first_joint {
            // glTF ignores the transform of a skinned mesh's own node.
            Some(joint) => (
                joint.node,
                Some(vec![Transform::Matrix(joint.inverse_bind)]),
            ),
            None => (self.keep(node)?, instances),
        };
        let holders = match offsets {
            Some(offsets) => offsets
                .into_iter()
                .map(|rest| self.push(None, parent, rest))
                .collect(),
            None => Ok(vec![parent]),
        };
        for node in holders? {
            self.pieces.push(Piece {
                geometry,
                node,
                material: material.clone(),
            });
        }
        Ok(())
    }

    fn add_geometry(&mut self, source: &Unplaced, node: usize) -> Result<usize, Diagnostic> {
        let model = source.in_own_space();
        let mut deformation = Deformation::default();
        if !model.mesh.corners.is_empty() {
            deformation.clone_from(&source.deformation);
        }
        if !deformation.is_rigid() {
            let mut vertices = model.mesh.vertices.iter();
            if !vertices.all(|vertex| vertex.position.is_finite()) || !is_finite(&deformation) {
                let node = label(&self.document.root.nodes, node);
                return Err(damaged(format!(
                    "the mesh of {node} has a number that is NaN or infinite"
                )));
            }
        }

        for joint in &mut deformation.joints {
            joint.node = self.keep(joint.node)?;
        }
        if !deformation.targets.is_empty() {
            deformation.morph_node = self.keep(deformation.morph_node)?;
        }
        self.geometries.push(Geometry { model, deformation });
        Ok(self.geometries.len() - 1)
    }

    /// The index in the rig of one of the file's nodes, which is added with its ancestors if it is new.
    fn keep(&mut self, node: usize) -> Result<usize, Diagnostic> {
        let ancestry = std::iter::successors(Some(node), |&node| self.tree.parents[node]);
        let missing: Vec<usize> = ancestry
            .take_while(|&node| self.numbers[node].is_none())
            .collect();
        for &node in missing.iter().rev() {
            let own = &self.document.root.nodes[node];
            let mut rest = nodes::transform(own);
            if let Transform::Matrix(matrix) = rest
                && self.is_animated[node]
            {
                let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
                rest = Transform::Factors {
                    translation,
                    rotation: unit_quaternion(rotation),
                    scale,
                };
            }
            let parent = self.tree.parents[node].and_then(|parent| self.numbers[parent]);
            self.numbers[node] = Some(self.push(own.name.clone(), parent.unwrap_or(TOP), rest)?);
        }
        Ok(self.numbers[node].unwrap_or(TOP))
    }

    fn push(
        &mut self,
        name: Option<String>,
        parent: usize,
        rest: Transform,
    ) -> Result<usize, Diagnostic> {
        if !rest.matrix().is_finite() {
            return Err(damaged(
                "the transform of a node or an instance is NaN or infinite",
            ));
        }
        self.nodes.push(Node { name, parent, rest });
        Ok(self.nodes.len() - 1)
    }

    /// `None` if there are neither pieces nor clips.
    pub fn finish(
        mut self,
        mut clips: Vec<Result<Clip, Diagnostic>>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Hierarchy>, Diagnostic> {
        if self.pieces.is_empty() && clips.is_empty() {
            return Ok(None);
        }
        for clip in clips.iter_mut().flatten() {
            clip.channels.retain_mut(|channel| {
                let number = self.numbers[channel.node];
                channel.node = number.unwrap_or(TOP);
                number.is_some()
            });
        }

        // A note on one piece's winding would be about its own space, which its node may mirror.
        let mut remarks = Vec::new();
        for geometry in &mut self.geometries {
            geometry.repair(&mut remarks)?;
        }
        warnings.extend(
            remarks
                .into_iter()
                .find(|remark| remark.severity > Severity::Note),
        );

        let nodes = self.nodes;
        Ok(Some(Hierarchy {
            rig: Rig { nodes, clips },
            geometries: self.geometries,
            pieces: self.pieces,
        }))
    }
}

fn is_finite(deformation: &Deformation) -> bool {
    let mut joints = deformation.joints.iter();
    let mut targets = deformation.targets.iter();
    joints.all(|joint| joint.inverse_bind.is_finite())
        && targets.all(|target| {
            let mut offsets = target.position_offsets.iter().chain(&target.normal_offsets);
            target.rest_weight.is_finite() && offsets.all(|offset| offset.is_finite())
        })
}
