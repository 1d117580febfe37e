//! Reading materials, and the texture coordinates that their textures use.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{DAffine2, DVec2, DVec3, DVec4};
use gltf::json::Index;
use serde_json::Value;

use super::document::{Document, Location};
use super::sampler;
use super::value::{list, whole};
use crate::formats::{
    AlphaMode, Material, MetallicRoughness, OnSecondUvs, Sampler, Samplers, TextureSource, WrapMode,
};
use crate::input::Diagnostic;
use crate::srgb;

const DEFAULT_CUTOFF: f64 = 0.5;
/// F0, the reflectance of a dielectric at normal incidence.
const DIELECTRIC_REFLECTANCE: f64 = 0.04;
/// Stands in for the texels of a transmission map, which is not read.
const MEAN_TRANSMISSION: f32 = 0.5;

/// Which texture coordinates a map uses, and their transform.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Mapping {
    pub set: u32,
    pub transform: DAffine2,
}

/// The one or two mappings that a material's textures may use.
#[derive(Clone, Copy, Default)]
pub(super) struct Mappings {
    pub first: Mapping,
    pub second: Option<Mapping>,
}

pub(super) struct Materials<'a> {
    document: &'a Document<'a>,
    known: HashMap<Option<usize>, (Material, Mappings)>,
    images: HashMap<usize, Option<TextureSource>>,
    pub warnings: Vec<Diagnostic>,
}

fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let numbers: Option<Vec<f64>> = list(value).iter().map(Value::as_f64).collect();
    numbers?.try_into().ok()
}

fn to_srgb(linear: DVec3) -> glam::Vec3 {
    srgb::from_linear(linear.as_vec3())
}

fn unit_factor(value: &Value) -> f32 {
    value.as_f64().unwrap_or(1.0).clamp(0.0, 1.0) as f32
}

/// The base colour and factors that look most like a specular-glossiness material.
fn to_metallic_roughness(diffuse: DVec3, gloss: &Value) -> (DVec3, MetallicRoughness) {
    let roughness = 1.0 - unit_factor(&gloss["glossinessFactor"]);

    // A metal has a bright reflection and no diffuse colour.
    let specular = numbers(&gloss["specularFactor"]).map_or(DVec3::ONE, DVec3::from);
    let excess = (specular.max_element() - DIELECTRIC_REFLECTANCE).max(0.0);
    let reflected_fraction = excess / (excess + diffuse.max_element()).max(f64::MIN_POSITIVE);
    let metal = (reflected_fraction - diffuse.max_element() / 2.0).clamp(0.0, 1.0);
    (
        diffuse.lerp(specular, metal),
        MetallicRoughness::new(metal as f32, roughness),
    )
}

impl Mapping {
    fn of(map: &Value) -> Self {
        let moved = &map["extensions"]["KHR_texture_transform"];
        let scale = numbers(&moved["scale"]).map_or(DVec2::ONE, DVec2::from);
        let offset = numbers(&moved["offset"]).map_or(DVec2::ZERO, DVec2::from);
        // Its v runs downwards, which turns the sense of rotation round.
        let angle = -moved["rotation"].as_f64().unwrap_or(0.0);
        let set = whole(&moved["texCoord"])
            .or(whole(&map["texCoord"]))
            .unwrap_or(0);
        Self {
            set: set as u32,
            transform: DAffine2::from_scale_angle_translation(scale, angle, offset),
        }
    }
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self {
            document,
            known: HashMap::default(),
            images: HashMap::default(),
            warnings: Vec::new(),
        }
    }

    pub fn get(&mut self, index: Option<usize>) -> (Material, Mappings) {
        if let Some(known) = self.known.get(&index) {
            return known.clone();
        }
        // With no material, the scene's own colours show, which serves authors better than bare metal.
        let read = index
            .map(|index| self.read(&self.document.json["materials"][index]))
            .unwrap_or_default();
        self.known.insert(index, read.clone());
        read
    }

    fn read(&mut self, json: &Value) -> (Material, Mappings) {
        let extensions = &json["extensions"];
        let metal = &json["pbrMetallicRoughness"];
        let gloss = extensions.get("KHR_materials_pbrSpecularGlossiness");
        let (factor, colour_map) = match gloss {
            Some(gloss) => (&gloss["diffuseFactor"], &gloss["diffuseTexture"]),
            None => (&metal["baseColorFactor"], &metal["baseColorTexture"]),
        };
        let finish_map = match gloss {
            Some(gloss) => &gloss["specularGlossinessTexture"],
            None => &metal["metallicRoughnessTexture"],
        };

        let maps = [
            colour_map,
            &json["emissiveTexture"],
            &json["normalTexture"],
            finish_map,
            &json["occlusionTexture"],
        ];
        let leading = maps
            .into_iter()
            .find(|map| map.is_object())
            .unwrap_or(&Value::Null);
        let first = Mapping::of(leading);
        let uses_other_mapping = |map: &Value| map.is_object() && Mapping::of(map) != first;
        let second = maps
            .into_iter()
            .find(|map| uses_other_mapping(map))
            .map(Mapping::of);
        let mappings = Mappings { first, second };
        let [_, emissive, normal, finish, occlusion] = maps.map(uses_other_mapping);
        let on_second_uvs = OnSecondUvs {
            emissive,
            normal,
            finish,
            occlusion,
        };

        let wrap = self.sampler(leading).wrap;

        let [
            texture,
            emissive_map,
            normal_map,
            mut finish_map,
            occlusion_map,
        ] = maps.map(|map| self.map(map, mappings));
        let gloss_map = finish_map.take_if(|_| gloss.is_some());

        let base = numbers(factor).map_or(DVec4::ONE, DVec4::from);
        let (colour, finish) = match gloss {
            Some(gloss) if gloss_map.is_some() => (
                base.truncate(),
                MetallicRoughness::new(0.0, 1.0 - unit_factor(&gloss["glossinessFactor"])),
            ),
            Some(gloss) => to_metallic_roughness(base.truncate(), gloss),
            None => (
                base.truncate(),
                MetallicRoughness::new(
                    unit_factor(&metal["metallicFactor"]),
                    unit_factor(&metal["roughnessFactor"]),
                ),
            ),
        };
        let strength = extensions["KHR_materials_emissive_strength"]["emissiveStrength"]
            .as_f64()
            .unwrap_or(1.0);
        let lost_its_map = json["emissiveTexture"].is_object() && emissive_map.is_none();
        let emissive = numbers(&json["emissiveFactor"]).map_or(DVec3::ZERO, DVec3::from);

        let material = Material {
            diffuse: Some(to_srgb(colour)),
            emissive: Some(if lost_its_map {
                glam::Vec3::ZERO
            } else {
                to_srgb(emissive * strength.max(0.0))
            }),
            opacity: Some(base.w.clamp(0.0, 1.0) as f32),
            alpha: Some(match json["alphaMode"].as_str() {
                Some("BLEND") => AlphaMode::Blend,
                Some("MASK") => {
                    AlphaMode::Mask(json["alphaCutoff"].as_f64().unwrap_or(DEFAULT_CUTOFF) as f32)
                }
                _ => AlphaMode::Opaque,
            }),
            finish: Some(finish),
            specular: gloss.map(|gloss| {
                to_srgb(numbers(&gloss["specularFactor"]).map_or(DVec3::ONE, DVec3::from))
            }),
            bump_strength: json["normalTexture"]["scale"]
                .as_f64()
                .map(|scale| scale as f32),
            is_unlit: extensions.get("KHR_materials_unlit").is_some(),
            is_two_sided: json["doubleSided"] == true,
            occlusion_strength: json["occlusionTexture"].get("strength").map(unit_factor),
            transmission: self.transmission(&extensions["KHR_materials_transmission"]),
            wrap,
            samplers: self.samplers(maps, wrap),
            texture,
            emissive_map,
            normal_map,
            finish_map,
            occlusion_map,
            gloss_map,
            on_second_uvs,
            ..Material::default()
        };
        (material, mappings)
    }

    fn texture(&self, map: &Value) -> &'a Value {
        whole(&map["index"]).map_or(&Value::Null, |index| &self.document.json["textures"][index])
    }

    fn sampler(&self, map: &Value) -> Sampler {
        let index = whole(&self.texture(map)["sampler"]);
        sampler::read(index.map_or(&Value::Null, |index| &self.document.json["samplers"][index]))
    }

    /// The sampler of each of the `maps`; `None` where it is the default, trilinear with the material's `wrap`.
    fn samplers(&self, maps: [&Value; 5], wrap: [WrapMode; 2]) -> Samplers {
        let [colour, emissive, normal, finish, occlusion] = maps.map(|map| {
            let own = map.is_object().then(|| self.sampler(map));
            own.filter(|&own| own != Sampler::trilinear(wrap))
        });
        Samplers {
            colour,
            emissive,
            normal,
            finish,
            occlusion,
        }
    }

    fn transmission(&self, extension: &Value) -> f32 {
        let factor = extension.get("transmissionFactor").map_or(0.0, unit_factor);
        if factor > 0.0 && extension["transmissionTexture"].is_object() {
            self.document.leave_out("transmission maps");
            return factor * MEAN_TRANSMISSION;
        }
        factor
    }

    fn map(&mut self, map: &Value, mappings: Mappings) -> Option<TextureSource> {
        let texture = self.texture(map);
        let image = whole(&texture["extensions"]["EXT_texture_webp"]["source"])
            .or(whole(&texture["source"]))?;
        if ![Some(mappings.first), mappings.second].contains(&Some(Mapping::of(map))) {
            self.document
                .leave_out("textures with a third set or transform of coordinates on one material");
            return None;
        }

        if !self.images.contains_key(&image) {
            let source = self
                .source(&self.document.json["images"][image])
                .map_err(|error| {
                    self.warnings.push(Diagnostic::warning(format!(
                        "cannot use image {image}: {}",
                        error.message
                    )));
                });
            self.images.insert(image, source.ok());
        }
        self.images[&image].clone()
    }

    fn source(&self, image: &Value) -> Result<TextureSource, Diagnostic> {
        if let Some(view) = whole(&image["bufferView"]) {
            return Ok(TextureSource::Embedded(Arc::from(
                self.document.view(Index::new(view as u32))?,
            )));
        }
        let uri = image["uri"]
            .as_str()
            .ok_or_else(|| Diagnostic::error("it has no data"))?;
        Ok(match self.document.locate(uri)? {
            Location::Inline(bytes) => TextureSource::Embedded(bytes.into()),
            Location::File(path) => TextureSource::File(path),
        })
    }
}
