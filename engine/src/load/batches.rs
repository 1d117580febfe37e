//! Sorting placed models into batches that can share a draw call, and working out their colours.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec3, Vec4};

use crate::assets::{Assets, Image, Part, Shape};
use crate::scene::{Atmosphere, Colours, Graph, GroupId, Map, Shading};

const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(200.0 / 255.0);
const DEFAULT_AMBIENT: Vec3 = Vec3::splat(50.0 / 255.0);

/// What instances must have in common to be drawn together.
pub struct Batch {
    pub shape: Arc<Shape>,
    /// In the order of [`Map::ALL`].
    pub maps: [Option<Arc<Image>>; 5],
    pub translucent: bool,
    pub atmosphere: Option<Atmosphere>,
    pub casts_shadow: bool,
    /// The colour map's mean over the surface, which tints a body drawn as a point.
    pub tint: Vec4,
    /// How far the colour map strays from that mean, from 0 to 1.
    pub contrast: f32,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub group: GroupId,
    pub batch: u32,
    /// Among the scene's models.
    pub model: u32,
}

/// An instance's colours, linear if the shading is modern.
#[derive(Clone, Copy, Debug, Default)]
pub struct ItemMaterial {
    /// With the opacity in `w`.
    pub diffuse: Vec4,
    pub ambient: Vec4,
    /// With the shininess in `w`.
    pub specular: Vec4,
    pub emissive: Vec4,
}

impl Shading {
    /// A scene's colour as this shading computes with it. Intensity above white stays proportional.
    pub fn working_colour(self, shown: Vec3) -> Vec3 {
        let excess = shown.max_element().max(1.0);
        let decode = |value: f32| {
            if value <= 0.04045 {
                value / 12.92
            } else {
                ((value + 0.055) / 1.055).powf(2.4)
            }
        };
        if self == Self::Classic {
            shown
        } else {
            (shown / excess).map(decode) * excess
        }
    }
}

pub(super) fn sort(graph: &Graph, assets: &Assets) -> (Vec<Batch>, Vec<Item>, Vec<ItemMaterial>) {
    let mut batches = Vec::<Batch>::new();
    let mut items = Vec::with_capacity(graph.models.len());
    let mut materials = Vec::with_capacity(graph.models.len());
    let mut known = HashMap::default();
    let level = if graph.settings.shading == Shading::Modern {
        graph.settings.ambient
    } else {
        1.0
    };
    let ambient_light = level + graph.lights.iter().map(|light| light.ambient).sum::<Vec3>();
    for (model, placed) in graph.models.iter().enumerate() {
        let material = &graph.materials[placed.material.index()];
        let parts = assets.meshes[placed.mesh.index()]
            .iter()
            .flat_map(|asset| &asset.parts);
        for (part, own_texture) in parts.zip(&assets.part_textures[placed.mesh.index()]) {
            let mut maps = material
                .maps
                .map(|map| assets.textures[map?.index()].as_ref());
            maps[Map::Colour as usize] = maps[Map::Colour as usize].or(own_texture.as_ref());
            let translucent = material
                .colours
                .opacity
                .is_some_and(|opacity| opacity < 1.0)
                || maps[0].is_some_and(|image| image.has_alpha);
            let air = material
                .atmosphere
                .map(|air| air.colour.extend(air.height).to_array().map(f32::to_bits));
            let key = (
                Arc::as_ptr(&part.shape),
                maps.map(|map| map.map(Arc::as_ptr)),
                translucent,
                air,
                material.casts_no_shadow,
            );
            let batch = *known.entry(key).or_insert_with(|| {
                let (tint, contrast) = maps[0].map_or((Vec4::ONE, 0.0), |image| {
                    mean_and_spread(&part.shape, image)
                });
                let shape = part.shape.clone();
                let maps = maps.map(|map| map.cloned());
                let tint = graph
                    .settings
                    .shading
                    .working_colour(tint.truncate())
                    .extend(tint.w);
                batches.push(Batch {
                    shape,
                    maps,
                    translucent,
                    atmosphere: material.atmosphere,
                    casts_shadow: !material.casts_no_shadow,
                    tint,
                    contrast,
                });
                batches.len() as u32 - 1
            });
            items.push(Item {
                group: placed.group,
                batch,
                model: model as u32,
            });
            materials.push(paint(
                graph,
                &material.colours,
                part,
                maps.map(|map| map.is_some()),
                ambient_light,
            ));
        }
    }
    (batches, items, materials)
}

/// The scene's terms win over the model file's, and those over the course's defaults.
fn paint(
    graph: &Graph,
    given: &Colours,
    part: &Part,
    mapped: [bool; 5],
    ambient_light: Vec3,
) -> ItemMaterial {
    let file = &part.material;
    let shading = graph.settings.shading;
    let working = |colour: Vec3, w: f32| shading.working_colour(colour).extend(w);
    let diffuse = given.diffuse.or(file.diffuse);
    let opacity = given.opacity.unwrap_or(1.0);
    // A map with no colour of its own to scale it shows at full strength.
    let unless_mapped = |maps: &[Map]| {
        Vec3::splat(f32::from(u8::from(
            shading == Shading::Modern && maps.iter().any(|&map| mapped[map as usize]),
        )))
    };
    let emissive = given
        .emissive
        .or(file.emissive)
        .unwrap_or(unless_mapped(&[Map::Emissive, Map::Night]));
    if graph.lights.is_empty() {
        let flat = if mapped[Map::Colour as usize] {
            Vec3::ONE.max(emissive)
        } else {
            diffuse.map_or(Vec3::ONE, |diffuse| diffuse + emissive)
        };
        return ItemMaterial {
            diffuse: Vec4::W * opacity,
            emissive: working(flat, 0.0),
            ..ItemMaterial::default()
        };
    }
    // Exporters write an ambient of 1 to mean "like the diffuse colour", under a dim ambient light.
    let from_file = file
        .diffuse
        .filter(|_| given.diffuse.is_none())
        .map(|diffuse| {
            diffuse
                * 0.25
                * file
                    .ambient
                    .map_or(1.0, |own| own.max_element().clamp(0.5, 1.0))
        });
    let specular = given.specular.or(file
        .specular
        .filter(|_| file.shininess.is_some_and(|tight| tight >= 1.0)));
    let shininess = given
        .shininess
        .or(file.shininess)
        .unwrap_or(if shading == Shading::Modern {
            32.0
        } else {
            0.0
        });
    ItemMaterial {
        diffuse: working(diffuse.unwrap_or(DEFAULT_DIFFUSE), opacity),
        ambient: working(given.ambient.or(from_file).unwrap_or(DEFAULT_AMBIENT), 0.0)
            * ambient_light.extend(0.0),
        specular: working(
            specular.unwrap_or(unless_mapped(&[Map::Specular])),
            shininess,
        ),
        emissive: working(emissive, 0.0),
    }
}

fn mean_and_spread(shape: &Shape, image: &Image) -> (Vec4, f32) {
    let mut random = orrery_geometry::random::Random::new(0, 0);
    let triangles = shape.indices.as_chunks::<3>().0;
    let samples = (0..1024).map(|index| {
        let [a, b, c] =
            triangles[index * triangles.len() / 1024].map(|vertex| shape.vertices[vertex as usize]);
        let s = random.between(0.0, 1.0).sqrt() as f32;
        let t = random.between(0.0, 1.0) as f32;
        let area = (b.position - a.position)
            .cross(c.position - a.position)
            .length()
            + f32::MIN_POSITIVE;
        (image.sample(a.uv.lerp(b.uv.lerp(c.uv, t), s)), area)
    });
    let samples: Vec<(Vec4, f32)> = samples.collect();
    let total: f32 = samples.iter().map(|sample| sample.1).sum();
    let mean: Vec4 = samples
        .iter()
        .map(|&(colour, area)| colour * (area / total))
        .sum();
    (
        mean,
        samples
            .iter()
            .map(|&(colour, area)| (colour - mean).abs().max_element() * area / total)
            .sum(),
    )
}
