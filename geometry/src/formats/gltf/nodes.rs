//! A file's tree of nodes: their order, their transforms, and the instances of their meshes.

use glam::{DAffine3, DQuat, DVec3, Mat4, Quat, Vec3};
use gltf::json::{Index, Node};
use serde_json::Value;

use super::damaged;
use super::document::Document;
use super::value::{list, whole};
use crate::input::Diagnostic;
use crate::rig::{Transform, unit_quaternion};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";
const INSTANCE_ATTRIBUTES: [&str; 3] = ["TRANSLATION", "ROTATION", "SCALE"];

/// All the nodes of a file, since a skin's joints may lie outside the scene.
pub(super) struct Tree {
    pub parents: Vec<Option<usize>>,
    /// Parents before their children.
    pub order: Vec<usize>,
    /// In the model's space, at rest.
    pub matrices: Vec<DAffine3>,
    /// The nodes of the default scene, parents first.
    pub shown: Vec<usize>,
}

impl Tree {
    pub fn of(document: &Document) -> Result<Self, Diagnostic> {
        let nodes = &document.root.nodes;
        let parents = parents(document)?;
        let roots = (0..nodes.len()).filter(|&index| parents[index].is_none());
        let order = descendants(nodes, roots.collect());
        if order.len() < nodes.len() {
            return Err(cycle(nodes, &parents, &order));
        }

        let local_matrix = |node: &Node| transform(node).matrix();
        let mut matrices: Vec<DAffine3> = nodes.iter().map(local_matrix).collect();
        for &index in &order {
            if let Some(parent) = parents[index] {
                matrices[index] = matrices[parent] * matrices[index];
            }
        }

        let shown = match scene_roots(document)? {
            Some(roots) => descendants(nodes, roots),
            None => order.clone(),
        };
        Ok(Self {
            parents,
            order,
            matrices,
            shown,
        })
    }
}

/// A node as messages name it.
pub(super) fn label(nodes: &[Node], index: usize) -> String {
    match &nodes[index].name {
        Some(name) => format!("node {index} ({})", crate::input::quote(name)),
        None => format!("node {index}"),
    }
}

pub(super) fn transform(node: &Node) -> Transform {
    if let Some(columns) = node.matrix {
        let matrix = Mat4::from_cols_array(&columns).as_dmat4();
        return Transform::Matrix(DAffine3::from_mat4(matrix));
    }
    let rotation = node.rotation.map_or(Quat::IDENTITY.into(), |unit| unit.0);
    Transform::Factors {
        translation: node.translation.map_or(Vec3::ZERO, Vec3::from).as_dvec3(),
        rotation: unit_quaternion(rotation.map(f64::from)),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
    }
}

fn parents(document: &Document) -> Result<Vec<Option<usize>>, Diagnostic> {
    let nodes = &document.root.nodes;
    let mut parents = vec![None; nodes.len()];
    for (parent, node) in nodes.iter().enumerate() {
        for &child in node.children.iter().flatten() {
            document.get("node", child)?;
            if parents[child.value()].replace(parent).is_some() {
                return Err(damaged(format!(
                    "{} has two parents, or is inside itself in a cycle",
                    label(nodes, child.value())
                )));
            }
        }
    }
    Ok(parents)
}

/// `reached` has all the nodes that lie under a root, and lacks some.
fn cycle(nodes: &[Node], parents: &[Option<usize>], reached: &[usize]) -> Diagnostic {
    let mut is_reached = vec![false; nodes.len()];
    for &index in reached {
        is_reached[index] = true;
    }
    let unreached = is_reached.iter().position(|&is_reached| !is_reached);
    // After as many steps as there are nodes, a walk upwards is on the cycle itself.
    let mut ancestors = std::iter::successors(unreached, |&index| parents[index]);
    let member = ancestors.nth(nodes.len()).unwrap_or(0);
    damaged(format!(
        "its nodes form a cycle: {} is its own ancestor",
        label(nodes, member)
    ))
}

/// `roots` and all that they hold, parents first. No node may have two parents.
fn descendants(nodes: &[Node], mut roots: Vec<usize>) -> Vec<usize> {
    let mut is_listed = vec![false; nodes.len()];
    let mut found = Vec::new();
    roots.reverse();
    while let Some(index) = roots.pop() {
        if !std::mem::replace(&mut is_listed[index], true) {
            found.push(index);
            let children = nodes[index].children.iter().flatten();
            roots.extend(children.rev().map(Index::value));
        }
    }
    found
}

/// `None` if the file has no scene.
fn scene_roots(document: &Document) -> Result<Option<Vec<usize>>, Diagnostic> {
    let scenes = list(&document.json["scenes"]);
    if scenes.len() > 1 {
        document.leave_out("its other scenes");
    }
    let Some(scene) = scenes.get(whole(&document.json["scene"]).unwrap_or(0)) else {
        return Ok(None);
    };

    let existing = |node: &Value| {
        whole(node)
            .filter(|&index| index < document.root.nodes.len())
            .ok_or_else(|| damaged(format!("there is no node {node}")))
    };
    let roots = list(&scene["nodes"]).iter().map(existing);
    roots.collect::<Result<_, _>>().map(Some)
}

impl Document<'_> {
    fn instance_attributes(&self, node: usize) -> &Value {
        &self.json["nodes"][node]["extensions"][INSTANCING]["attributes"]
    }

    /// How many instances of its mesh a node declares; `None` if it does not use instancing.
    pub fn instance_count(&self, node: usize) -> Result<Option<u64>, Diagnostic> {
        let mut count = None;
        let attributes = self.instance_attributes(node).as_object();
        for (name, accessor) in attributes.into_iter().flatten() {
            let accessor = whole(accessor)
                .ok_or_else(|| damaged(format!("there is no accessor {accessor}")))?;
            let own = self.get(
                "accessor",
                Index::<gltf::json::Accessor>::new(accessor as u32),
            )?;
            if *count.get_or_insert(own.count.0) != own.count.0 {
                let node = label(&self.root.nodes, node);
                self.leave_out(&format!(
                    "the instances of {node}, whose attributes differ in length"
                ));
                return Ok(None);
            }
            if !INSTANCE_ATTRIBUTES.contains(&name.as_str()) {
                self.leave_out(&format!("the instances' {name}"));
            }
        }
        Ok(count)
    }

    /// The transform of each of a node's `count` instances, relative to the node.
    pub fn instances(&self, node: usize, count: u64) -> Result<Vec<Transform>, Diagnostic> {
        let [translations, rotations, scales] =
            INSTANCE_ATTRIBUTES.map(|name| match whole(&self.instance_attributes(node)[name]) {
                Some(accessor) => self.entries(Index::new(accessor as u32)),
                None => Ok(Default::default()),
            });
        let (translations, rotations, scales) = (translations?, rotations?, scales?);

        let instance = |index: usize| Transform::Factors {
            translation: DVec3::from(translations.get(index, [0.0; 3])),
            rotation: unit_quaternion(rotations.get(index, DQuat::IDENTITY.to_array())),
            scale: DVec3::from(scales.get(index, [1.0; 3])),
        };
        Ok((0..count as usize).map(instance).collect())
    }
}
