//! Writing a model as one glTF node with a primitive for each part.

use std::io::{self, Write};

use glam::Vec3;
use serde_json::{Value, json};

use super::GAMMA;
use super::material::{CLAMP_TO_EDGE, MIRRORED_REPEAT};
use crate::formats::{Alpha, Material, Model, Picture, Wrap};
use crate::input::read_file;
use crate::limits;

const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const REPEAT: usize = 10497;
const VERTEX_TARGET: u32 = 34962;
const INDEX_TARGET: u32 = 34963;

struct Document {
    json: Value,
    binary: Vec<u8>,
    /// In the order of the file's images.
    pictures: Vec<Picture>,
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

    /// Each picture is written once, however many materials show it.
    fn image(&mut self, picture: &Picture) -> io::Result<usize> {
        if let Some(known) = self.pictures.iter().position(|other| other == picture) {
            return Ok(known);
        }

        let bytes = match picture {
            Picture::File(path) => read_file(path, limits::FILE_BYTES).map_err(io::Error::other)?,
            Picture::Embedded(bytes) => bytes.to_vec(),
        };
        let kind = match bytes[..] {
            [0x89, b'P', ..] => "image/png",
            [0xff, 0xd8, ..] => "image/jpeg",
            _ => return Err(io::Error::other("glTF holds only PNG and JPEG textures")),
        };
        let view = self.view(bytes);
        self.pictures.push(picture.clone());
        Ok(self.add("images", json!({ "bufferView": view, "mimeType": kind })))
    }

    fn texture(&mut self, picture: &Picture, wrap: [Wrap; 2]) -> io::Result<Value> {
        let [across, up] = wrap.map(|wrap| match wrap {
            Wrap::Repeat => REPEAT,
            Wrap::Clamp => CLAMP_TO_EDGE,
            Wrap::Mirror => MIRRORED_REPEAT,
        });
        let sampler = self.add("samplers", json!({ "wrapS": across, "wrapT": up }));
        let image = self.image(picture)?;
        Ok(json!({ "index": self.add("textures", json!({ "source": image, "sampler": sampler })) }))
    }

    fn material(&mut self, material: &Material) -> io::Result<usize> {
        let linear = |shown: Vec3| shown.clamp(Vec3::ZERO, Vec3::ONE).powf(GAMMA);
        let opacity = material.opacity.unwrap_or(1.0);
        let colour = linear(material.diffuse.unwrap_or(Vec3::splat(0.8))).extend(opacity);
        let (metal, roughness) = material
            .finish
            .map_or((0.0, 1.0), |finish| (finish.metal, finish.roughness));
        let mut surface = json!({ "baseColorFactor": colour.to_array(), "metallicFactor": metal, "roughnessFactor": roughness });
        for (name, map) in [
            ("baseColorTexture", &material.texture),
            ("metallicRoughnessTexture", &material.finish_map),
        ] {
            if let Some(picture) = map {
                surface[name] = self.texture(picture, material.wrap)?;
            }
        }

        let emissive = linear(material.emissive.unwrap_or_default());
        let mut json = json!({ "pbrMetallicRoughness": surface, "emissiveFactor": emissive.to_array(), "doubleSided": material.is_two_sided });
        for (name, map) in [
            ("normalTexture", &material.normal_map),
            ("emissiveTexture", &material.emissive_map),
            ("occlusionTexture", &material.occlusion_map),
        ] {
            if let Some(picture) = map {
                json[name] = self.texture(picture, material.wrap)?;
            }
        }

        match material.alpha.unwrap_or(if opacity < 1.0 {
            Alpha::Blend
        } else {
            Alpha::Opaque
        }) {
            Alpha::Opaque => {}
            Alpha::Blend => json["alphaMode"] = "BLEND".into(),
            Alpha::Mask(cutoff) => {
                json["alphaMode"] = "MASK".into();
                json["alphaCutoff"] = cutoff.into();
            }
        }
        if material.is_unlit {
            json["extensions"] = json!({ "KHR_materials_unlit": {} });
            self.json["extensionsUsed"] = json!(["KHR_materials_unlit"]);
        }
        Ok(self.add("materials", json))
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
        pictures: Vec::new(),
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
    let mut attributes = json!({ "POSITION": positions, "NORMAL": normals, "TEXCOORD_0": uvs });
    if !model.mesh.colours.is_empty() {
        let linear = model
            .mesh
            .colours
            .iter()
            .map(|colour| colour.truncate().powf(GAMMA).extend(colour.w).to_array());
        attributes["COLOR_0"] = file.accessor(bytes_of(linear), count, "VEC4").into();
    }

    if !model.mesh.second_uvs.is_empty() {
        let flipped = model.mesh.second_uvs.iter().map(|uv| [uv.x, 1.0 - uv.y]);
        attributes["TEXCOORD_1"] = file.accessor(bytes_of(flipped), count, "VEC2").into();
    }
    let mut primitives = Vec::new();
    for part in model
        .parts_or_whole()
        .into_iter()
        .filter(|part| !part.faces.is_empty())
    {
        let corners = model.mesh.triangles_of(part.faces);
        primitives.push(json!({
            "attributes": attributes,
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
