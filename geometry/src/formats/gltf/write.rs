//! Writing materials, and a model as one glTF node with a primitive for each part.

use std::io::{self, Write};

use glam::Vec3;
use gltf::json::image::MimeType;
use gltf::json::mesh::Mode;
use gltf::json::{self, Index};
use serde_json::{Value, json};

use super::builder::{GlbBuilder, Wanted};
use super::sampler;
use crate::formats::{AlphaMode, Material, Model, Sampler, TextureSource};
use crate::input::read_file;
use crate::limits;
use crate::mesh::Vertex;
use crate::srgb;

/// For a material that gives no colour.
const PLAIN_GREY: Vec3 = Vec3::splat(0.8);

impl GlbBuilder {
    /// Each image is written once, however many materials show it.
    fn image(&mut self, image: &TextureSource) -> io::Result<Index<json::Image>> {
        if let Some(known) = self.images.iter().position(|other| other == image) {
            return Ok(Index::new(known as u32));
        }
        let bytes = match image {
            TextureSource::File(path) => {
                read_file(path, limits::FILE_BYTES).map_err(io::Error::other)?
            }
            TextureSource::Embedded(bytes) => bytes.to_vec(),
        };
        let kind = match bytes[..] {
            [0x89, b'P', ..] => "image/png",
            [0xff, 0xd8, ..] => "image/jpeg",
            _ => return Err(io::Error::other("glTF holds only PNG and JPEG textures")),
        };

        self.images.push(image.clone());
        let view = self.view(bytes, None);
        Ok(self.root.push(json::Image {
            buffer_view: Some(view),
            mime_type: Some(MimeType(kind.into())),
            name: None,
            uri: None,
            extensions: None,
            extras: Default::default(),
        }))
    }

    fn sampler(&mut self, sampler: Sampler) -> io::Result<Index<json::texture::Sampler>> {
        if let Some(known) = self.samplers.iter().position(|&other| other == sampler) {
            return Ok(Index::new(known as u32));
        }
        self.samplers.push(sampler);
        let described = serde_json::from_value(sampler::to_json(sampler))?;
        Ok(self.root.push(described))
    }

    /// Null if there is no texture.
    fn map(
        &mut self,
        image: &Option<TextureSource>,
        sampler: Sampler,
        is_on_second_uvs: bool,
    ) -> io::Result<Value> {
        let Some(image) = image else {
            return Ok(Value::Null);
        };
        let source = self.image(image)?;
        let sampler = Some(self.sampler(sampler)?);

        let is_same = |known: &json::Texture| known.source == source && known.sampler == sampler;
        let index = match self.root.textures.iter().position(is_same) {
            Some(known) => known,
            None => self
                .root
                .push(json::Texture {
                    name: None,
                    sampler,
                    source,
                    extensions: None,
                    extras: Default::default(),
                })
                .value(),
        };
        Ok(json!({ "index": index, "texCoord": u8::from(is_on_second_uvs) }))
    }

    /// Fails if an image cannot be read, or is neither PNG nor JPEG.
    pub fn material(&mut self, material: &Material) -> io::Result<Index<json::Material>> {
        let Material {
            samplers,
            on_second_uvs,
            ..
        } = *material;
        let or_shared = |own: Option<Sampler>| own.unwrap_or(Sampler::trilinear(material.wrap));
        let opacity = material.opacity.unwrap_or(1.0);
        let diffuse = material.diffuse.unwrap_or(PLAIN_GREY).min(Vec3::ONE);
        let colour = srgb::to_linear(diffuse).extend(opacity);
        let emissive = srgb::to_linear(material.emissive.unwrap_or_default());
        let strength = emissive.max_element().max(1.0);

        let mut json = json!({
            "pbrMetallicRoughness": {
                "baseColorFactor": colour.to_array(),
                "baseColorTexture": self.map(&material.texture, or_shared(samplers.colour), false)?,
                "metallicFactor": material.finish.map_or(0.0, |finish| finish.metal),
                "roughnessFactor": material.finish.map_or(1.0, |finish| finish.roughness),
                "metallicRoughnessTexture": self.map(&material.finish_map, or_shared(samplers.finish), on_second_uvs.finish)?,
            },
            "emissiveFactor": (emissive / strength).to_array(),
            "emissiveTexture": self.map(&material.emissive_map, or_shared(samplers.emissive), on_second_uvs.emissive)?,
            "normalTexture": self.map(&material.normal_map, or_shared(samplers.normal), on_second_uvs.normal)?,
            "occlusionTexture": self.map(&material.occlusion_map, or_shared(samplers.occlusion), on_second_uvs.occlusion)?,
            "doubleSided": material.is_two_sided,
        });
        if let Some(strength) = material.bump_strength
            && material.normal_map.is_some()
        {
            json["normalTexture"]["scale"] = strength.into();
        }
        if let Some(strength) = material.occlusion_strength
            && material.occlusion_map.is_some()
        {
            json["occlusionTexture"]["strength"] = strength.into();
        }

        let unless_given = if opacity < 1.0 {
            AlphaMode::Blend
        } else {
            AlphaMode::Opaque
        };
        match material.alpha.unwrap_or(unless_given) {
            AlphaMode::Opaque => {}
            AlphaMode::Blend => json["alphaMode"] = "BLEND".into(),
            AlphaMode::Mask(cutoff) => {
                json["alphaMode"] = "MASK".into();
                json["alphaCutoff"] = cutoff.into();
            }
        }

        let mut extend = |name: &str, value: Value| {
            json["extensions"][name] = value;
            self.uses(name);
        };
        if material.is_unlit {
            extend("KHR_materials_unlit", json!({}));
        } else if strength > 1.0 {
            extend(
                "KHR_materials_emissive_strength",
                json!({ "emissiveStrength": strength }),
            );
        }
        if material.transmission > 0.0 && !material.is_unlit {
            extend(
                "KHR_materials_transmission",
                json!({ "transmissionFactor": material.transmission }),
            );
        }
        Ok(self.root.push(serde_json::from_value(json)?))
    }
}

pub(in crate::formats) fn write(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let mesh = &model.mesh;
    // The corners are held twice while they are cut into triangles.
    let size = size_of::<Vertex>() * mesh.vertices.len()
        + 2 * size_of::<[u32; 3]>() * mesh.triangle_count();
    limits::check_memory(size, "the file").map_err(|error| io::Error::other(error.message))?;

    let mut parts = model.parts_or_whole();
    parts.retain(|part| !part.faces.is_empty());
    let tangents = parts.iter().any(|part| part.material.normal_map.is_some());

    let mut file = GlbBuilder::default();
    let attributes = file.vertices(
        mesh,
        Wanted {
            uvs: true,
            tangents,
        },
    );
    let mut primitives = Vec::new();
    for part in parts {
        let material = file.material(&part.material)?;
        let mut primitive = GlbBuilder::primitive(attributes.clone(), Mode::Triangles, material);
        primitive.indices = Some(file.indices(&mesh.triangles_of(part.faces)));
        primitives.push(primitive);
    }

    let mesh = Some(file.mesh(None, primitives));
    let node = file.root.push(json::Node {
        mesh,
        ..Default::default()
    });
    file.write(node, out)
}
