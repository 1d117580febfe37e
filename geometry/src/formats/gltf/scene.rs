//! Flattening a scene's tree of nodes into one model.

use std::path::Path;

use glam::{DMat4, DQuat, Mat4, Quat, Vec3};
use gltf::json::{Index, Node};

use super::damaged;
use super::document::Document;
use super::material::Materials;
use super::primitive::{Instance, Reader, Shape};
use super::value::{list, whole};
use crate::formats::{Model, Part};
use crate::input::Diagnostic;
use crate::limits;

/// Each placed primitive counts as at least this many triangles against the limit.
const PRIMITIVE_COST: f64 = 10.0;

pub(in crate::formats) fn read(
    path: &Path,
    bytes: &[u8],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let document = Document::open(path, bytes)?;
    let matrices = world_matrices(&document)?;
    let shown = shown_nodes(&document)?;
    let mut reader = Reader::new(&document);
    check_size(&document, &shown, &reader)?;

    let mut model = Model {
        layout: if bytes.starts_with(b"glTF") {
            "glb"
        } else {
            "gltf"
        },
        ..Model::default()
    };
    let mut materials = Materials::new(&document);
    for index in shown {
        let node = &document.root.nodes[index];
        let Some(mesh) = node.mesh else { continue };
        let mesh = document.get("mesh", mesh)?;
        let joints = joint_matrices(&document, node, &matrices)?;
        let morph_weights = node
            .weights
            .as_deref()
            .or(mesh.weights.as_deref())
            .unwrap_or_default();
        let instance = Instance {
            matrix: matrices[index],
            joints: &joints,
            morph_weights,
        };

        for primitive in &mesh.primitives {
            let (material, mappings) = materials.get(primitive.material.map(|index| index.value()));
            match reader.read(primitive, &instance, mappings)? {
                Shape::Surface(surface) => {
                    let first = model.mesh.face_count();
                    model.mesh.append(surface);
                    let faces = first..model.mesh.face_count();
                    match model.parts.last_mut() {
                        Some(last) if last.material == material => last.faces.end = faces.end,
                        _ => model.parts.push(Part { faces, material }),
                    }
                }
                Shape::Lines(lines) => {
                    model.lines.extend(lines.into_iter().filter(|line| {
                        line.len() > 1 && line.iter().all(|point| point.is_finite())
                    }))
                }
                Shape::Points(points) => model.points.extend(points),
            }
        }
    }

    warnings.extend(materials.warnings);
    warnings.extend(document.note());
    model.dependencies = document.dependencies.take();
    Ok(model)
}

fn local_matrix(node: &Node) -> DMat4 {
    if let Some(columns) = node.matrix {
        return Mat4::from_cols_array(&columns).as_dmat4();
    }
    let scale = node.scale.map_or(Vec3::ONE, Vec3::from);
    let rotation = node.rotation.map_or(DQuat::IDENTITY, |rotation| {
        Quat::from_array(rotation.0).as_dquat().normalize()
    });
    let translation = node.translation.map_or(Vec3::ZERO, Vec3::from);
    DMat4::from_scale_rotation_translation(scale.as_dvec3(), rotation, translation.as_dvec3())
}

fn root_nodes(document: &Document) -> Result<Vec<usize>, Diagnostic> {
    let nodes = &document.root.nodes;
    let mut has_parent = vec![false; nodes.len()];
    for &child in nodes.iter().flat_map(|node| node.children.iter().flatten()) {
        document.get("node", child)?;
        if std::mem::replace(&mut has_parent[child.value()], true) {
            return Err(damaged(format!(
                "node {child} has two parents, or is inside itself"
            )));
        }
    }
    Ok((0..nodes.len())
        .filter(|&index| !has_parent[index])
        .collect())
}

/// `roots` and all that they hold, parents first. No node may have two parents.
fn descendants(document: &Document, mut roots: Vec<usize>) -> Vec<usize> {
    let mut is_listed = vec![false; document.root.nodes.len()];
    let mut found = Vec::new();
    roots.reverse();
    while let Some(index) = roots.pop() {
        if !std::mem::replace(&mut is_listed[index], true) {
            found.push(index);
            roots.extend(
                document.root.nodes[index]
                    .children
                    .iter()
                    .flatten()
                    .rev()
                    .map(Index::value),
            );
        }
    }
    found
}

/// The world matrix of every node, since a skin's joints may lie outside the scene.
fn world_matrices(document: &Document) -> Result<Vec<DMat4>, Diagnostic> {
    let nodes = &document.root.nodes;
    let ordered = descendants(document, root_nodes(document)?);
    if ordered.len() < nodes.len() {
        return Err(damaged("its nodes are inside each other in a cycle"));
    }

    let mut matrices: Vec<DMat4> = nodes.iter().map(local_matrix).collect();
    for parent in ordered {
        for child in nodes[parent].children.iter().flatten() {
            matrices[child.value()] = matrices[parent] * matrices[child.value()];
        }
    }
    Ok(matrices)
}

fn shown_nodes(document: &Document) -> Result<Vec<usize>, Diagnostic> {
    let scenes = list(&document.json["scenes"]);
    if scenes.len() > 1 {
        document.leave_out("its other scenes");
    }
    let Some(scene) = scenes.get(whole(&document.json["scene"]).unwrap_or(0)) else {
        return Ok(descendants(document, root_nodes(document)?));
    };

    let existing = |node: &serde_json::Value| {
        whole(node)
            .filter(|&index| index < document.root.nodes.len())
            .ok_or_else(|| damaged(format!("there is no node {node}")))
    };
    let roots = list(&scene["nodes"])
        .iter()
        .map(existing)
        .collect::<Result<_, _>>()?;
    Ok(descendants(document, roots))
}

/// Counts what the file declares, before any of it is unpacked.
fn check_size(document: &Document, shown: &[usize], reader: &Reader) -> Result<(), Diagnostic> {
    let mut triangles = 0.0;
    for mesh in shown
        .iter()
        .filter_map(|&index| document.root.nodes[index].mesh)
    {
        for primitive in &document.get("mesh", mesh)?.primitives {
            triangles += (reader.corner_count(primitive)? as f64 / 3.0).max(PRIMITIVE_COST);
        }
        if triangles > limits::TRIANGLES as f64 {
            break;
        }
    }
    limits::check_triangles(triangles)
}

fn joint_matrices(
    document: &Document,
    node: &Node,
    matrices: &[DMat4],
) -> Result<Vec<DMat4>, Diagnostic> {
    let Some(skin) = node.skin else {
        return Ok(Vec::new());
    };
    let skin = document.get("skin", skin)?;
    let inverse_binds = match skin.inverse_bind_matrices {
        Some(accessor) => document.entries(accessor)?,
        None => Default::default(),
    };

    let mut joints = Vec::new();
    for (number, &joint) in skin.joints.iter().enumerate() {
        document.get("node", joint)?;
        let inverse_bind = inverse_binds.get(number, DMat4::IDENTITY.to_cols_array());
        joints.push(matrices[joint.value()] * DMat4::from_cols_array(&inverse_bind));
    }
    Ok(joints)
}
