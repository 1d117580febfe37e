//! Sorting placed models into batches that can share a draw call, and working out their colours.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec3, Vec4};
use orrery_geometry::formats::{self, Alpha, Finish, OnSecondUvs, Wrap};
use orrery_geometry::random::Random;

use crate::assets::{Assets, Image, Part, Shape};
use crate::scene::{Atmosphere, Colour, Corona, Graph, GroupId, Map, Material, Placement, Shading};

// The course's defaults.
const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(200.0 / 255.0);
const DEFAULT_AMBIENT: Vec3 = Vec3::splat(50.0 / 255.0);
/// With modern shading; the course's default of 0 would light a whole side.
const DEFAULT_SHININESS: f32 = 32.0;
/// A model file's colour in shade, as a share of its diffuse colour. It matches the course's defaults.
const AMBIENT_SHARE: f32 = 0.25;
/// Exporters often write an ambient colour of 0 and mean nothing by it.
const LEAST_FILE_AMBIENT: f32 = 0.5;
const DEFAULT_ROUGHNESS: f32 = 0.5;
const PAINT_HIGHLIGHT: f32 = 0.4;
/// OpenGL's limit.
const MOST_SHININESS: f32 = 128.0;
/// Places on a surface at which its picture is read, for the mean colour.
const COLOUR_SAMPLES: usize = 1024;

/// What a shader needs to know of a material, besides its colours and pictures.
#[derive(Clone, Copy, Default)]
pub struct Surface {
    /// With one, modern shading follows glTF's model of metal and roughness.
    pub finish: Option<Finish>,
    /// The opacity below which there is a hole.
    pub cutoff: Option<f32>,
    pub wrap: [Wrap; 2],
    pub on_second_uvs: OnSecondUvs,
    pub has_gloss_map: bool,
    pub bump_strength: f32,
}

/// What instances must have in common to be drawn together.
#[derive(Clone)]
pub struct Batch {
    pub shape: Arc<Shape>,
    /// In the order of [`Map::ALL`].
    pub maps: [Option<Arc<Image>>; Map::COUNT],
    pub translucent: bool,
    pub surface: Surface,
    pub atmosphere: Option<Atmosphere>,
    pub corona: Option<Corona>,
    pub casts_shadow: bool,
    /// The colour map's mean over the surface, which tints an impostor.
    pub tint: Vec4,
    /// How far the colour map strays from that mean, from 0 to 1.
    pub contrast: f32,
}

impl Batch {
    pub fn is_opaque_sphere(&self) -> bool {
        !self.translucent && self.surface.cutoff.is_none() && self.shape.form().is_sphere
    }

    /// Whether it is thin and clear enough for light to come through from behind.
    pub fn is_sheet(&self) -> bool {
        /// As a share of its radius.
        const THICKEST: f32 = 1e-3;
        self.translucent && self.shape.bounds.size().min_element() < THICKEST * self.shape.radius
    }

    pub fn map(&self, map: Map) -> Option<&Arc<Image>> {
        self.maps[map as usize].as_ref()
    }
}

/// One part of one placed model.
#[derive(Clone, Copy)]
pub struct Item {
    pub group: GroupId,
    pub batch: u32,
    /// Among the graph's models.
    pub model: u32,
}

/// An item's colours, linear if the shading is modern.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ItemMaterial {
    /// With the opacity in `w`.
    pub diffuse: Vec4,
    pub ambient: Vec4,
    /// With the shininess in `w`.
    pub specular: Vec4,
    pub emissive: Vec4,
}

impl ItemMaterial {
    pub fn reflects_light(&self) -> bool {
        self.diffuse.truncate() != Vec3::ZERO
    }

    pub fn has_highlights(&self) -> bool {
        self.specular.truncate() != Vec3::ZERO
    }

    /// Whether it gives off more than white, and so has a halo with modern shading.
    pub fn glows(&self) -> bool {
        self.emissive.max_element() > 1.0
    }
}

type Maps<'a> = [Option<&'a Arc<Image>>; Map::COUNT];

/// Assets are compared by their addresses, since the cache makes equal ones the same.
#[derive(Clone, PartialEq, Eq, Hash)]
struct BatchKey {
    shape: usize,
    maps: [Option<usize>; Map::COUNT],
    translucent: bool,
    finish_bits: Option<[u32; 2]>,
    cutoff_bits: Option<u32>,
    wrap: [Wrap; 2],
    atmosphere_bits: Option<[u32; 4]>,
    corona_bits: Option<[u32; 6]>,
    casts_no_shadow: bool,
}

/// What decides a material besides the model itself.
#[derive(Clone, PartialEq)]
struct Lighting {
    shading: Shading,
    has_lights: bool,
    ambient: Vec3,
}

/// Finds the batch and the colours of each part of a model.
#[derive(Clone)]
pub(super) struct Batcher {
    lighting: Lighting,
    /// The index of each batch.
    numbers: HashMap<BatchKey, u32>,
}

impl Batcher {
    pub fn new(graph: &Graph) -> Self {
        Self {
            lighting: Lighting::of(graph),
            numbers: HashMap::default(),
        }
    }

    /// False once a change of the lights has changed the colours of every model.
    pub fn suits(&self, graph: &Graph) -> bool {
        self.lighting == Lighting::of(graph)
    }

    /// For each part of the model: its batch, which is added to `batches` if it is new, and its colours.
    pub fn parts(
        &mut self,
        graph: &Graph,
        assets: &Assets,
        placed: Placement,
        batches: &mut Vec<Batch>,
    ) -> impl Iterator<Item = (u32, ItemMaterial)> {
        let material = &graph.materials[placed.material.index()];
        let asset = assets.meshes[placed.mesh.index()].as_deref();
        let is_gltf = asset.is_some_and(|asset| asset.is_gltf);
        let parts = asset.into_iter().flat_map(|asset| &asset.parts);

        parts
            .zip(&assets.part_textures[placed.mesh.index()])
            .map(move |(part, own_maps)| {
                let mut maps = material.maps.map(|map| {
                    let image = assets.textures[map?.index()].as_ref()?;
                    let flip = graph.textures[map?.index()].flip;
                    let flips = flip.unwrap_or(assets.flips_textures[placed.mesh.index()]);
                    Some(if flips { image.flipped() } else { image })
                });
                for (map, own) in maps.iter_mut().zip(own_maps) {
                    *map = map.or(own.as_ref());
                }
                let look = Look::of(part, maps, material, &self.lighting, is_gltf);
                let colour_map = &mut maps[Map::Colour as usize];
                if look.is_translucent || look.surface.cutoff.is_some() {
                    *colour_map = colour_map.map(|image| {
                        if image.has_alpha {
                            image.alpha_dilated()
                        } else {
                            image
                        }
                    });
                }

                let key = BatchKey::new(&part.shape, maps, material, look);
                let batch = *self.numbers.entry(key).or_insert_with(|| {
                    batches.push(new_batch(
                        &part.shape,
                        maps,
                        material,
                        look,
                        self.lighting.shading,
                    ));
                    batches.len() as u32 - 1
                });
                (batch, self.lighting.material(material, part, maps))
            })
    }
}

#[derive(Clone, Copy)]
struct Look {
    surface: Surface,
    is_translucent: bool,
}

impl Look {
    fn of(
        part: &Part,
        maps: Maps,
        material: &Material,
        lighting: &Lighting,
        is_gltf: bool,
    ) -> Self {
        let file = &part.material;
        let has_alpha = || {
            maps[Map::Colour as usize].is_some_and(|image| image.has_alpha)
                || part.shape.has_vertex_alpha
        };
        // A picture that the scene puts on a model brings its own alpha.
        let alpha = if material.maps[Map::Colour as usize].is_some() {
            None
        } else {
            file.alpha
        };
        let is_blended = matches!(alpha, None | Some(Alpha::Blend));
        let is_lit = lighting.has_lights && !file.is_unlit;

        // glTF says how its pictures wrap. Elsewhere, repeating would leak one edge of a picture into the other.
        let mut wrap = file.wrap;
        if !is_gltf && maps.iter().any(Option::is_some) {
            for (wrap, tiles) in wrap.iter_mut().zip(part.shape.tiling()) {
                if !tiles {
                    *wrap = Wrap::Clamp;
                }
            }
        }

        let surface = Surface {
            finish: if is_lit && lighting.shading == Shading::Modern {
                finish(material, file, maps)
            } else {
                None
            },
            cutoff: match alpha {
                Some(Alpha::Mask(cutoff)) if has_alpha() => Some(cutoff),
                _ => None,
            },
            wrap,
            on_second_uvs: file.on_second_uvs,
            has_gloss_map: file.gloss_map.is_some(),
            bump_strength: file.bump_strength.unwrap_or(1.0),
        };
        Self {
            surface,
            is_translucent: opacity(material, file) < 1.0 || (is_blended && has_alpha()),
        }
    }
}

fn opacity(given: &Material, file: &formats::Material) -> f32 {
    let of_file = match file.alpha {
        None | Some(Alpha::Blend) => file.opacity,
        Some(Alpha::Mask(cutoff)) if file.opacity.is_some_and(|opacity| opacity < cutoff) => {
            Some(0.0)
        }
        Some(_) => None,
    };
    given.opacity.or(of_file).unwrap_or(1.0)
}

/// A scene that gives the course's own highlights gets those, whatever the file says.
fn finish(given: &Material, file: &formats::Material, maps: Maps) -> Option<Finish> {
    let of_file = if given.specular.is_some() {
        None
    } else {
        file.finish
    };
    let plain = if maps[Map::Finish as usize].is_some() {
        Finish::new(1.0, 1.0)
    } else {
        Finish::new(0.0, DEFAULT_ROUGHNESS)
    };
    let is_wanted =
        given.metal.is_some() || given.roughness.is_some() || maps[Map::Finish as usize].is_some();
    let base = of_file.or(is_wanted.then_some(plain))?;
    Some(Finish::new(
        given.metal.unwrap_or(base.metal),
        given.roughness.unwrap_or(base.roughness),
    ))
}

/// The course's highlight that is most like a finish, with its shininess.
fn nearest_highlight(finish: Finish, colour: Vec3, maps: Maps) -> Vec4 {
    let mapped = maps[Map::Finish as usize].map_or(Vec4::ONE, |map| map.mean());
    let gloss = maps[Map::Specular as usize].map_or(1.0, |map| map.mean().w);
    let roughness = 1.0 - (1.0 - finish.roughness * mapped.y) * gloss;
    let tint = Vec3::splat(PAINT_HIGHLIGHT).lerp(colour, finish.metal * mapped.z);
    // The usual match between the two models' lobes.
    let shininess = 2.0 / roughness.powi(4) - 2.0;
    (tint * (1.0 - roughness)).extend(shininess.clamp(1.0, MOST_SHININESS))
}

impl BatchKey {
    fn new(shape: &Arc<Shape>, maps: Maps, material: &Material, look: Look) -> Self {
        let bits = |air: Atmosphere| {
            air.colour
                .rgb()
                .extend(air.height)
                .to_array()
                .map(f32::to_bits)
        };
        Self {
            shape: Arc::as_ptr(shape).addr(),
            maps: maps.map(|map| map.map(|image| Arc::as_ptr(image).addr())),
            translucent: look.is_translucent,
            finish_bits: look
                .surface
                .finish
                .map(|finish| [finish.metal, finish.roughness].map(f32::to_bits)),
            cutoff_bits: look.surface.cutoff.map(f32::to_bits),
            wrap: look.surface.wrap,
            atmosphere_bits: material.atmosphere.map(bits),
            corona_bits: material.corona.map(
                |Corona {
                     colour,
                     size,
                     rays,
                     glare,
                 }| {
                    let colour = colour.rgb();
                    [colour.x, colour.y, colour.z, size, rays, glare].map(f32::to_bits)
                },
            ),
            casts_no_shadow: material.casts_no_shadow,
        }
    }
}

fn new_batch(
    shape: &Arc<Shape>,
    maps: Maps,
    material: &Material,
    look: Look,
    shading: Shading,
) -> Batch {
    let (mean, contrast) = match maps[Map::Colour as usize] {
        Some(image) => mean_and_spread(shape, image),
        None => (Vec4::ONE, 0.0),
    };
    let mean = mean * shape.mean_colour();
    Batch {
        shape: shape.clone(),
        maps: maps.map(|map| map.cloned()),
        translucent: look.is_translucent,
        surface: look.surface,
        atmosphere: material.atmosphere,
        corona: material.corona,
        casts_shadow: !material.casts_no_shadow,
        tint: shading.working_colour(mean.truncate()).extend(mean.w),
        contrast,
    }
}

impl Lighting {
    fn of(graph: &Graph) -> Self {
        let shading = graph.settings.shading;
        let everywhere = if shading == Shading::Modern {
            graph.settings.ambient
        } else {
            1.0
        };
        let from_lights: Vec3 = graph.lights.iter().map(|light| light.ambient.rgb()).sum();
        Self {
            shading,
            has_lights: !graph.lights.is_empty(),
            ambient: everywhere + from_lights,
        }
    }

    /// The scene's terms win over the model file's, and those over the course's defaults.
    fn material(&self, given: &Material, part: &Part, maps: Maps) -> ItemMaterial {
        let file = &part.material;
        let is_coloured = part.shape.has_colours;
        let is_modern = self.shading == Shading::Modern;
        let has = |map: Map| maps[map as usize].is_some();
        // A map with no colour of its own to scale it shows at full strength.
        let white_if = |is_mapped: bool| {
            if is_modern && is_mapped {
                Vec3::ONE
            } else {
                Vec3::ZERO
            }
        };
        let working = |colour: Vec3| self.shading.working_colour(colour);

        let diffuse = given.diffuse.map(Colour::rgb).or(file.diffuse);
        let opacity = opacity(given, file);
        // Classic shading has no emissive maps, so the whole surface gives off the map's mean.
        let emissive_share = match maps[Map::Emissive as usize] {
            Some(map) if !is_modern => map.mean().truncate(),
            _ => Vec3::ONE,
        };
        let emissive = given
            .emissive
            .map(Colour::rgb)
            .or(file.emissive.map(|colour| colour * emissive_share))
            .unwrap_or(white_if(has(Map::Emissive) || has(Map::Night)));
        if !self.has_lights || file.is_unlit {
            let unlit = match diffuse {
                Some(diffuse) if file.is_unlit => diffuse,
                _ if has(Map::Colour) => Vec3::ONE.max(emissive),
                Some(diffuse) => diffuse + emissive,
                None => Vec3::ONE,
            };
            return ItemMaterial {
                diffuse: Vec4::W * opacity,
                emissive: working(unlit).extend(0.0),
                ..ItemMaterial::default()
            };
        }

        let ambient =
            given
                .ambient
                .map(Colour::rgb)
                .unwrap_or(match (given.diffuse, file.diffuse) {
                    (None, Some(diffuse)) => ambient_of_file(diffuse, file.ambient),
                    _ => DEFAULT_AMBIENT,
                });
        // With no shininess, a file's specular colour would wash its whole lit side out.
        let file_is_shiny = file.shininess.is_some_and(|shininess| shininess >= 1.0);
        let file_specular = if file_is_shiny { file.specular } else { None };
        let specular = given
            .specular
            .map(Colour::rgb)
            .or(file_specular)
            .unwrap_or(white_if(has(Map::Specular)));
        let shininess = given
            .shininess
            .map(|shininess| shininess.max(0.0))
            .or(file.shininess)
            .unwrap_or(if is_modern { DEFAULT_SHININESS } else { 0.0 });

        let diffuse = diffuse.unwrap_or(if is_coloured {
            Vec3::ONE
        } else {
            DEFAULT_DIFFUSE
        });
        let highlight = match finish(given, file, maps) {
            Some(_) if is_modern && file.gloss_map.is_some() => {
                file.specular.unwrap_or(Vec3::ONE).extend(shininess)
            }
            Some(finish) if given.specular.is_none() => nearest_highlight(finish, diffuse, maps),
            _ => specular.extend(shininess),
        };
        ItemMaterial {
            diffuse: working(diffuse).extend(opacity),
            ambient: (working(ambient) * self.ambient).extend(0.0),
            specular: working(highlight.truncate()).extend(highlight.w),
            emissive: working(emissive).extend(0.0),
        }
    }
}

/// Exporters write an ambient of 1 to mean "like the diffuse colour", under a dim ambient light.
fn ambient_of_file(diffuse: Vec3, ambient: Option<Vec3>) -> Vec3 {
    let strength = ambient.map_or(1.0, |ambient| {
        ambient.max_element().clamp(LEAST_FILE_AMBIENT, 1.0)
    });
    diffuse * AMBIENT_SHARE * strength
}

/// The picture's mean colour over the shape's surface, and its mean distance from that.
fn mean_and_spread(shape: &Shape, image: &Image) -> (Vec4, f32) {
    let mut random = Random::new(0, 0);
    let triangles = shape.indices.as_chunks::<3>().0;
    let mut samples = Vec::with_capacity(COLOUR_SAMPLES);
    for sample in 0..COLOUR_SAMPLES {
        let triangle = triangles[sample * triangles.len() / COLOUR_SAMPLES];
        let [a, b, c] = triangle.map(|vertex| shape.vertices[vertex as usize]);
        // The root spreads the places evenly over the triangle.
        let from_a = random.between(0.0, 1.0).sqrt() as f32;
        let along_bc = random.between(0.0, 1.0) as f32;
        let colour = image.sample(a.uv.lerp(b.uv.lerp(c.uv, along_bc), from_a));
        let area = (b.position - a.position)
            .cross(c.position - a.position)
            .length();
        samples.push((colour, area + f32::MIN_POSITIVE));
    }

    let total: f32 = samples.iter().map(|(_, area)| area).sum();
    let mean: Vec4 = samples
        .iter()
        .map(|&(colour, area)| colour * (area / total))
        .sum();
    let spread = samples
        .iter()
        .map(|&(colour, area)| (colour - mean).abs().max_element() * area / total)
        .sum();
    (mean, spread)
}
