//! Flattening a glTF scene into one model.

use std::path::Path;

use foldhash::HashMap;
use glam::{DMat3, DMat4, DQuat, DVec2, DVec3, Vec2};
use serde_json::Value;

use super::GAMMA;
use super::accessor::{Container, damaged, index};
use crate::formats::{Material, Model, Part, Picture};
use crate::input::Diagnostic;
use crate::limits;
use crate::mesh::{Faces, Mesh, Vertex};

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    list(value)
        .iter()
        .take(N)
        .map(Value::as_f64)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

pub(in crate::formats) fn read(
    path: &Path,
    bytes: &[u8],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let file = Container::open(bytes)?;
    let harmless = |name: &str| {
        name == "KHR_mesh_quantization"
            || name.starts_with("KHR_materials")
            || name.contains("_texture_")
    };
    if let Some(needed) = list(&file.json["extensionsRequired"])
        .iter()
        .find(|name| !name.as_str().is_some_and(harmless))
    {
        return Err(
            Diagnostic::error(format!("the glTF extension {needed} is not supported"))
                .hint("export without compression"),
        );
    }
    let placed = placed_primitives(&file)?;
    let corners = |primitive: &Value| {
        let count = |accessor: &Value| {
            index(&file.entry("accessors", accessor)["count"]).unwrap_or(0) as f64
        };
        count(&primitive["indices"]).max(count(&primitive["attributes"]["POSITION"]))
    };
    limits::check_triangles(
        placed
            .iter()
            .map(|(primitive, _)| corners(primitive) / 3.0)
            .sum(),
    )?;
    let mut model = Model {
        layout: "glb",
        ..Model::default()
    };
    let mut materials = HashMap::default();
    let mut skipped = 0;
    for (primitive, transform) in placed {
        let Some(mesh) = triangles(&file, primitive, transform)? else {
            skipped += 1;
            continue;
        };
        let first = model.mesh.face_count();
        model.mesh.append(mesh);
        let reference = &primitive["material"];
        let material = materials
            .entry(index(reference))
            .or_insert_with(|| material(&file, reference, path));
        model.parts.push(Part {
            faces: first..model.mesh.face_count(),
            material: material.clone(),
        });
    }
    if skipped > 0 {
        warnings.push(Diagnostic::warning(format!(
            "left out {skipped} primitives of points or lines"
        )));
    }
    Ok(model)
}

fn placed_primitives<'a>(file: &'a Container) -> Result<Vec<(&'a Value, DMat4)>, Diagnostic> {
    let scene = &file.json["scenes"][index(&file.json["scene"]).unwrap_or(0)];
    let mut pending: Vec<_> = list(&scene["nodes"])
        .iter()
        .rev()
        .map(|node| (node, DMat4::IDENTITY))
        .collect();
    let mut visited = vec![false; list(&file.json["nodes"]).len()];
    let mut placed = Vec::new();
    while let Some((reference, parent)) = pending.pop() {
        match index(reference).and_then(|node| visited.get_mut(node)) {
            Some(visited) if !*visited => *visited = true,
            _ => {
                return Err(damaged(format!(
                    "node {reference} is missing or has two parents"
                )));
            }
        }
        let node = file.entry("nodes", reference);
        let parts = DMat4::from_scale_rotation_translation(
            numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
            numbers(&node["rotation"]).map_or(DQuat::IDENTITY, DQuat::from_array),
            numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
        );
        let transform = parent
            * numbers(&node["matrix"]).map_or(parts, |columns| DMat4::from_cols_array(&columns));
        placed.extend(
            list(&file.entry("meshes", &node["mesh"])["primitives"])
                .iter()
                .map(|primitive| (primitive, transform)),
        );
        limits::check_triangles(10.0 * placed.len() as f64)?;
        pending.extend(
            list(&node["children"])
                .iter()
                .rev()
                .map(|child| (child, transform)),
        );
    }
    Ok(placed)
}

/// `None` for points and lines.
fn triangles(
    file: &Container,
    primitive: &Value,
    transform: DMat4,
) -> Result<Option<Mesh>, Diagnostic> {
    let mode = index(&primitive["mode"]).unwrap_or(4);
    let attributes = &primitive["attributes"];
    if mode < 4 {
        return Ok(None);
    }
    let positions = file.read::<3>(&attributes["POSITION"])?;
    let normals = attributes
        .get("NORMAL")
        .map(|accessor| file.read::<3>(accessor))
        .transpose()?
        .unwrap_or_default();
    let uvs = attributes
        .get("TEXCOORD_0")
        .map(|accessor| file.read::<2>(accessor))
        .transpose()?
        .unwrap_or_default();
    let for_normals = DMat3::from_mat4(transform).inverse().transpose();
    let vertex = |(at, &position): (usize, &[f64; 3])| Vertex {
        position: transform.transform_point3(position.into()).as_vec3(),
        normal: (for_normals * normals.get(at).map_or(DVec3::ZERO, |&normal| normal.into()))
            .normalize_or_zero()
            .as_vec3(),
        uv: uvs
            .get(at)
            .map_or(Vec2::ZERO, |&[u, v]| DVec2::new(u, 1.0 - v).as_vec2()),
    };
    let order: Vec<u32> = match primitive.get("indices") {
        Some(accessor) => file
            .read::<1>(accessor)?
            .into_iter()
            .map(|[index]| index as u32)
            .collect(),
        None => (0..positions.len() as u32).collect(),
    };
    if let Some(index) = order
        .iter()
        .find(|&&index| index as usize >= positions.len())
    {
        return Err(damaged(format!("index {index} is out of range")));
    }
    let mirrored = transform.determinant() < 0.0;
    let corners = order
        .windows(3)
        .enumerate()
        .step_by(if mode == 4 { 3 } else { 1 })
        .flat_map(|(k, t)| {
            let first = if mode == 6 { order[0] } else { t[0] };
            if mirrored != (mode == 5 && k % 2 == 1) {
                [first, t[2], t[1]]
            } else {
                [first, t[1], t[2]]
            }
        });
    Ok(Some(Mesh::new(
        positions.iter().enumerate().map(vertex).collect(),
        corners.collect(),
        Faces::TRIANGLES,
    )))
}

fn material(file: &Container, reference: &Value, path: &Path) -> Material {
    if reference.is_null() {
        return Material::default();
    }
    let surface = &file.entry("materials", reference)["pbrMetallicRoughness"];
    let image = file.entry(
        "images",
        &file.entry("textures", &surface["baseColorTexture"]["index"])["source"],
    );
    let outside = image["uri"]
        .as_str()
        .map(|name| Picture::File(path.with_file_name(name.replace("%20", " "))));
    Material {
        diffuse: Some(
            numbers(&surface["baseColorFactor"])
                .map_or(DVec3::ONE, DVec3::from)
                .as_vec3()
                .powf(1.0 / GAMMA),
        ),
        texture: file
            .view(&image["bufferView"])
            .map(|bytes| Picture::Embedded(bytes.into()))
            .or(outside),
        ..Material::default()
    }
}
