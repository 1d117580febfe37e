//! Writing a model as one glTF node with a primitive for each part.

use std::io::{self, Write};

use glam::Vec3;
use serde_json::{Value, json};

use super::{BINARY_CHUNK, FLOAT, GAMMA, JSON_CHUNK, UNSIGNED_INT};
use crate::formats::{Material, Model, Picture};
use crate::input::read_file;
use crate::limits;

const VERTEX_TARGET: u32 = 34962;
const INDEX_TARGET: u32 = 34963;

struct Document {
    json: Value,
    binary: Vec<u8>,
}

impl Document {
    fn add(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = if let Value::Array(entries) = self.json[list].take() {
            entries
        } else {
            Vec::new()
        };
        entries.push(entry);
        let index = entries.len() - 1;
        self.json[list] = entries.into();
        index
    }

    fn view(&mut self, bytes: impl IntoIterator<Item = u8>) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        let view =
            json!({ "buffer": 0, "byteOffset": start, "byteLength": self.binary.len() - start });
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    fn accessor(&mut self, bytes: impl IntoIterator<Item = u8>, count: usize, kind: &str) -> usize {
        let view = self.view(bytes);
        let (component, target) = if kind == "SCALAR" {
            (UNSIGNED_INT, INDEX_TARGET)
        } else {
            (FLOAT, VERTEX_TARGET)
        };
        self.json["bufferViews"][view]["target"] = target.into();
        self.add(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "count": count, "type": kind }),
        )
    }

    fn material(&mut self, material: &Material) -> io::Result<usize> {
        let colour = material
            .diffuse
            .unwrap_or(Vec3::splat(0.8))
            .clamp(Vec3::ZERO, Vec3::ONE)
            .powf(GAMMA);
        let mut surface =
            json!({ "baseColorFactor": colour.extend(1.0).to_array(), "metallicFactor": 0 });
        if let Some(picture) = &material.texture {
            let bytes = match picture {
                Picture::File(path) => {
                    read_file(path, limits::FILE_BYTES).map_err(io::Error::other)?
                }
                Picture::Embedded(bytes) => bytes.to_vec(),
            };
            let kind = match bytes[..] {
                [0x89, b'P', ..] => "image/png",
                [0xff, 0xd8, ..] => "image/jpeg",
                _ => return Err(io::Error::other("glTF holds only PNG and JPEG textures")),
            };
            let view = self.view(bytes);
            let image = self.add("images", json!({ "bufferView": view, "mimeType": kind }));
            surface["baseColorTexture"] =
                json!({ "index": self.add("textures", json!({ "source": image })) });
        }
        Ok(self.add("materials", json!({ "pbrMetallicRoughness": surface })))
    }
}

fn bytes_of<const N: usize>(values: impl Iterator<Item = [f32; N]>) -> impl Iterator<Item = u8> {
    values.flatten().flat_map(f32::to_le_bytes)
}

pub(in crate::formats) fn write(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let json = json!({
        "asset": { "version": "2.0", "generator": "Orrery" },
        "scene": 0, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
    });
    let size = 32 * model.mesh.vertices.len() + 12 * model.mesh.triangle_count();
    limits::check_memory(size + 12 * model.mesh.triangle_count(), "the file")
        .map_err(|error| io::Error::other(error.message))?;
    let mut file = Document {
        json,
        binary: Vec::with_capacity(size),
    };
    let vertices = model.mesh.vertices.iter();
    let count = model.mesh.vertices.len();
    let bounds = model.mesh.bounds();
    let positions = file.accessor(
        bytes_of(vertices.clone().map(|vertex| vertex.position.to_array())),
        count,
        "VEC3",
    );
    file.json["accessors"][positions]["min"] = json!(bounds.min.to_array());
    file.json["accessors"][positions]["max"] = json!(bounds.max.to_array());
    let normals = file.accessor(
        bytes_of(
            vertices
                .clone()
                .map(|vertex| vertex.normal.normalize_or(Vec3::Y).to_array()),
        ),
        count,
        "VEC3",
    );
    let uvs = file.accessor(
        bytes_of(vertices.map(|vertex| [vertex.uv.x, 1.0 - vertex.uv.y])),
        count,
        "VEC2",
    );
    let mut primitives = Vec::new();
    for part in model
        .parts_or_whole()
        .into_iter()
        .filter(|part| !part.faces.is_empty())
    {
        let corners = model.mesh.triangles_of(part.faces);
        primitives.push(json!({
            "attributes": { "POSITION": positions, "NORMAL": normals, "TEXCOORD_0": uvs },
            "indices": file.accessor(corners.iter().flat_map(|corner| corner.to_le_bytes()), corners.len(), "SCALAR"),
            "material": file.material(&part.material)?,
        }));
    }
    file.add("meshes", json!({ "primitives": primitives }));
    file.add("buffers", json!({ "byteLength": file.binary.len() }));
    let mut text = file.json.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = u32::try_from(28 + text.len() + file.binary.len())
        .map_err(|_| io::Error::other("glTF files end at 4 GiB"))?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
    for (kind, body) in [(JSON_CHUNK, text), (BINARY_CHUNK, file.binary)] {
        out.write_all([(body.len() as u32).to_le_bytes(), *kind].as_flattened())?;
        out.write_all(&body)?;
    }
    Ok(())
}
