//! Sorts placed models into batches, whose items can be instances of one draw call.

use std::sync::Arc;

use foldhash::HashMap;
use glam::Vec4;
use orrery_geometry::formats::{Alpha, OnSecondUvs, Samplers, Wrap};
use orrery_geometry::random::Random;

use super::material::{ItemMaterial, Lighting, Maps, metallic_roughness, opacity};
use crate::assets::{Assets, Image, Part, Shape};
use crate::scene::{Animated, Graph, GroupId, Map, Material, Placement, Shading};

/// The number of points at which a surface's texture is sampled for its mean colour.
const COLOUR_SAMPLES: usize = 1024;

/// The choices of a material that need another shader or another state of OpenGL.
///
/// It holds no number, so a scene has few different states. Numbers belong in [`ItemMaterial`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RenderState {
    pub is_translucent: bool,
    /// Whether its texture or its vertices have an alpha that multiplies the opacity. Glass with
    /// glTF's `OPAQUE` or `MASK` mode is translucent but not blended.
    pub is_blended: bool,
    /// Whether fragments below the material's alpha cutoff are discarded.
    pub is_alpha_tested: bool,
    /// Whether modern shading uses glTF's metallic-roughness model instead of Blinn-Phong.
    pub is_metallic_roughness: bool,
    pub has_gloss_map: bool,
    pub has_atmosphere: bool,
    pub has_corona: bool,
    pub casts_shadow: bool,
    pub wrap: [Wrap; 2],
    pub samplers: Samplers,
    pub on_second_uvs: OnSecondUvs,
}

/// What instances must have in common to be drawn together.
#[derive(Clone)]
pub struct Batch {
    pub shape: Arc<Shape>,
    /// In the order of [`Map::ALL`].
    pub maps: [Option<Arc<Image>>; Map::COUNT],
    pub state: RenderState,
    /// The greatest height of its items' atmospheres, in radii; infinite if one of them grows.
    /// Culling by position leaves room for it.
    pub atmosphere_height: f32,
    /// Whether any of its items may emit more than white.
    pub may_glow: bool,
    /// Whether any may have a specular colour.
    pub has_highlights: bool,
    /// The colour map's mean over the surface, which tints an impostor.
    pub tint: Vec4,
    /// The colour map's mean absolute deviation, from 0 to 1.
    pub contrast: f32,
}

impl Batch {
    pub fn is_opaque_sphere(&self) -> bool {
        !self.state.is_translucent && !self.state.is_alpha_tested && self.shape.form().is_sphere
    }

    /// Whether it is thin and clear enough for light to come through from behind.
    pub fn is_sheet(&self) -> bool {
        /// As a fraction of its radius.
        const THICKEST: f32 = 1e-3;
        self.state.is_translucent
            && self.shape.bounds.size().min_element() < THICKEST * self.shape.radius
    }

    /// An impostor has the mean alpha of an alpha-tested texture.
    pub fn has_translucent_impostors(&self) -> bool {
        self.state.is_translucent || self.tint.w < 1.0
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

/// Assets are compared by their addresses, since the cache makes equal ones the same.
#[derive(Clone, PartialEq, Eq, Hash)]
struct BatchKey {
    shape: usize,
    maps: [Option<usize>; Map::COUNT],
    state: RenderState,
}

/// Finds the batch and the colours of each part of a model.
#[derive(Clone)]
pub(super) struct Batcher {
    pub lighting: Lighting,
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
        let animated = &graph.materials[placed.material.index()];
        let material = animated.at(0.0);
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
                let mut state = RenderState::of(part, maps, &material, &self.lighting, is_gltf);
                state.is_translucent |= animated.animates("opacity");
                let colour_map = &mut maps[Map::Colour as usize];
                if state.uses_alpha() {
                    *colour_map = colour_map.map(|image| {
                        if image.has_alpha {
                            image.alpha_dilated()
                        } else {
                            image
                        }
                    });
                }

                let key = BatchKey {
                    shape: Arc::as_ptr(&part.shape).addr(),
                    maps: maps.map(|map| map.map(|image| Arc::as_ptr(image).addr())),
                    state,
                };
                let number = *self.numbers.entry(key).or_insert_with(|| {
                    batches.push(new_batch(&part.shape, maps, state, self.lighting.shading));
                    batches.len() as u32 - 1
                });

                let resolved = ItemMaterial::resolve(&material, part, maps, &self.lighting);
                let batch = &mut batches[number as usize];
                let grows = animated.animates("atmosphere.height");
                let height = if grows {
                    f32::INFINITY
                } else {
                    resolved.atmosphere.w
                };
                batch.atmosphere_height = batch.atmosphere_height.max(height);
                batch.may_glow |= resolved.glows() || !animated.is_constant();
                batch.has_highlights |= may_have_highlights(animated, &resolved);
                (number, resolved)
            })
    }
}

/// `resolved` is the material of one of the model's parts at time 0.
fn may_have_highlights(animated: &Animated<Material>, resolved: &ItemMaterial) -> bool {
    // A metal's highlights have its diffuse colour.
    let is_changing_metal = resolved.metallic > 0.0 && !animated.is_constant();
    let animates_highlights = ["specular.", "metal", "roughness"]
        .iter()
        .any(|term| animated.animates_any(term));
    resolved.has_highlights() || is_changing_metal || animates_highlights
}

impl RenderState {
    /// Whether the alpha of its texture or its vertices has any effect.
    fn uses_alpha(&self) -> bool {
        self.is_blended || self.is_alpha_tested
    }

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
        // A texture from the scene brings its own alpha, so the file's alpha mode does not apply.
        let alpha = if material.maps[Map::Colour as usize].is_some() {
            None
        } else {
            file.alpha
        };
        let is_blended = matches!(alpha, None | Some(Alpha::Blend)) && has_alpha();
        let is_lit = lighting.has_lights && !file.is_unlit;

        // glTF states how its textures wrap. Other meshes clamp unless they tile, since filtering would
        // otherwise blend opposite edges.
        let mut wrap = file.wrap;
        if !is_gltf && maps.iter().any(Option::is_some) {
            for (wrap, tiles) in wrap.iter_mut().zip(part.shape.tiling()) {
                if !tiles {
                    *wrap = Wrap::Clamp;
                }
            }
        }

        Self {
            is_translucent: opacity(material, file) < 1.0 || is_blended,
            is_blended,
            is_alpha_tested: matches!(alpha, Some(Alpha::Mask(_))) && has_alpha(),
            is_metallic_roughness: is_lit
                && lighting.shading == Shading::Modern
                && metallic_roughness(material, file, maps).is_some(),
            has_gloss_map: file.gloss_map.is_some(),
            has_atmosphere: material.atmosphere.is_some(),
            has_corona: material.corona.is_some(),
            casts_shadow: !material.casts_no_shadow,
            wrap,
            samplers: file.samplers,
            on_second_uvs: file.on_second_uvs,
        }
    }
}

fn new_batch(shape: &Arc<Shape>, maps: Maps, state: RenderState, shading: Shading) -> Batch {
    let (mean, contrast) = match maps[Map::Colour as usize] {
        Some(image) => mean_and_deviation(shape, image),
        None => (Vec4::ONE, 0.0),
    };
    let mean = mean * shape.mean_colour();
    let alpha = if state.uses_alpha() { mean.w } else { 1.0 };
    Batch {
        shape: shape.clone(),
        maps: maps.map(|map| map.cloned()),
        state,
        atmosphere_height: 0.0,
        may_glow: false,
        has_highlights: false,
        tint: shading.working_colour(mean.truncate()).extend(alpha),
        contrast,
    }
}

/// The texture's area-weighted mean over the shape's surface, and its mean absolute deviation.
fn mean_and_deviation(shape: &Shape, image: &Image) -> (Vec4, f32) {
    let mut random = Random::new(0, 0);
    let triangles = shape.indices.as_chunks::<3>().0;
    let mut samples = Vec::with_capacity(COLOUR_SAMPLES);
    for sample in 0..COLOUR_SAMPLES {
        let triangle = triangles[sample * triangles.len() / COLOUR_SAMPLES];
        let [a, b, c] = triangle.map(|vertex| shape.vertices[vertex as usize]);
        // The square root makes the points uniform over the triangle (Turk 1990, Graphics Gems).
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
    let deviation = samples
        .iter()
        .map(|&(colour, area)| (colour - mean).abs().max_element() * area / total)
        .sum();
    (mean, deviation)
}
