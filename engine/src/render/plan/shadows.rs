//! Planning shadow maps.
//!
//! One map cannot be sharp across a solar system, so each of the largest models on screen gets a
//! map fitted to itself alone, for each light. All other models share one map, or a cube of them if
//! the light is in their midst. A model's `shadow_set` says which it looks up.

use std::ops::Range;

use glam::{DVec3, Vec3A};
use rayon::prelude::*;

use super::frustum::Frustum;
use super::light_view::{LightSource, LightView};
use super::sphere::Sphere;
use super::{Frame, Placed, Quality, Visible};
use crate::load::Item;
use crate::scene::{Light, LightKind};

/// Lights past this many cast no shadows.
pub const MOST_SHADOW_LIGHTS: usize = 4;

// Each of these has a value for low, medium and high quality.
/// Texels along a map's side.
const RESOLUTION: [u32; 3] = [512, 1024, 1536];
/// The radius in pixels that a model must pass to receive shadows.
const SMALLEST_RECEIVER: [f32; 3] = [7.0, 4.0, 2.0];
/// The radius in pixels below which a body's shadow on itself is not worth a map.
const SMALLEST_SELF_SHADOW: [f32; 3] = [20.0, 10.0, 0.0];
/// Maps for single models, over all lights.
const MOST_OWN_MAPS: [usize; 3] = [5, 6, 8];

/// Receivers, largest first, that are tried for a map of their own.
const MOST_TRIED: usize = 32;
/// Two texels to a pixel are enough, and a software rasteriser pays for each.
const TEXELS_PER_PIXEL: f32 = 2.0;
const LEAST_RESOLUTION: u32 = 128;
/// A model whose centre is within this many radii of the view may be drawn.
const NEARLY_IN_VIEW: f32 = 1.1;
/// Items to a parallel task.
const CHUNK: usize = 4096;

pub struct ShadowMap {
    pub view: LightView,
    /// Among [`Shadows::casters`].
    pub casters: Range<usize>,
}

/// Where a receiver finds its shadows from one light.
#[derive(Clone, Copy, Default)]
pub enum Lookup {
    #[default]
    Unshadowed,
    Fitted {
        view: LightView,
        layer: usize,
    },
    Cube {
        light: Vec3A,
        range: f32,
        first_layer: usize,
    },
}

pub type ShadowSet = [Lookup; MOST_SHADOW_LIGHTS];

#[derive(Default)]
pub struct Shadows {
    /// Texels along a map's side.
    pub resolution: u32,
    /// In the order of their layers.
    pub maps: Vec<ShadowMap>,
    pub casters: Vec<Visible>,
    /// The first is the shared one.
    pub sets: Vec<ShadowSet>,
    /// Each item's bounds, with a radius of zero if it casts no shadow.
    spheres: Vec<Sphere>,
    /// Among the visible meshes, largest first.
    receivers: Vec<usize>,
    sources: Vec<LightSource>,
}

impl Shadows {
    pub(super) fn plan(&mut self, frame: &Frame, meshes: &mut [Visible]) {
        let graph = &frame.scene.graph;
        self.maps.clear();
        self.casters.clear();
        self.sets.clear();
        if !frame.has_effects() || !graph.settings.shadows || graph.lights.is_empty() {
            return;
        }

        self.resolution = frame.style.quality.pick(RESOLUTION);
        self.find_receivers(frame, meshes);
        if self.receivers.is_empty() {
            return;
        }

        let lights = graph.lights.iter().take(MOST_SHADOW_LIGHTS);
        self.sources.clear();
        self.sources
            .extend(lights.map(|light| source_of(frame, light)));
        self.measure_casters(frame);
        self.assign_sets(frame, meshes);
    }

    fn find_receivers(&mut self, frame: &Frame, meshes: &[Visible]) {
        let smallest = frame.style.quality.pick(SMALLEST_RECEIVER);
        let receives = |visible: &Visible| {
            visible.pixels > smallest && frame.material(visible).reflects_light()
        };
        self.receivers.clear();
        self.receivers
            .extend((0..meshes.len()).filter(|&index| receives(&meshes[index])));
        self.receivers
            .sort_unstable_by(|&a, &b| meshes[b].pixels.total_cmp(&meshes[a].pixels));
    }

    fn measure_casters(&mut self, frame: &Frame) {
        let bounds = |item: &Item| {
            let casts = frame.scene.batches[item.batch as usize].casts_shadow;
            if casts && !frame.style.hides(item.group) {
                frame.place(item).sphere()
            } else {
                Sphere::default()
            }
        };
        let items = frame.scene.items.par_iter().with_min_len(CHUNK);
        items.map(bounds).collect_into_vec(&mut self.spheres);
    }

    fn assign_sets(&mut self, frame: &Frame, meshes: &mut [Visible]) {
        let most_sets = 1 + frame.style.quality.pick(MOST_OWN_MAPS) / self.sources.len();
        let mut shared: Option<Sphere> = None;
        let mut widest = 0f32;
        self.sets.push(ShadowSet::default());

        for rank in 0..self.receivers.len() {
            let receiver = &mut meshes[self.receivers[rank]];
            let sphere = receiver.placed.sphere();
            let fits = |&source: &LightSource| LightView::fitted(source, sphere).is_some();
            if self.sets.len() == most_sets || rank >= MOST_TRIED || !self.sources.iter().all(fits)
            {
                shared = Some(shared.map_or(sphere, |others| others.enclosing(sphere)));
            } else if let Some(set) = self.own_set(frame, receiver) {
                receiver.shadow_set = self.sets.len() as u8;
                widest = widest.max(2.0 * receiver.pixels);
                self.sets.push(set);
            }
        }

        if let Some(sphere) = shared {
            self.sets[0] = self.add_set(frame, sphere);
        } else if frame.style.quality == Quality::Low {
            let enough = (TEXELS_PER_PIXEL * widest) as u32;
            self.resolution = enough
                .clamp(LEAST_RESOLUTION, self.resolution)
                .next_power_of_two();
        }
    }

    /// `None` if the receiver is small, and nothing but itself could shade it.
    fn own_set(&mut self, frame: &Frame, receiver: &Visible) -> Option<ShadowSet> {
        let maps_before = self.maps.len();
        let casters_before = self.casters.len();
        let set = self.add_set(frame, receiver.placed.sphere());

        let is_small = receiver.pixels < frame.style.quality.pick(SMALLEST_SELF_SHADOW);
        let is_alone = self.casters[casters_before..]
            .iter()
            .all(|caster| caster.item == receiver.item);
        if is_small && is_alone {
            self.maps.truncate(maps_before);
            self.casters.truncate(casters_before);
            return None;
        }
        Some(set)
    }

    /// Adds, for each light, the map or the cube that covers `sphere`.
    fn add_set(&mut self, frame: &Frame, sphere: Sphere) -> ShadowSet {
        let mut set = ShadowSet::default();
        for (index, lookup) in set.iter_mut().enumerate().take(self.sources.len()) {
            let source = self.sources[index];
            let layer = self.maps.len();
            if let Some(view) = LightView::fitted(source, sphere) {
                self.add_map(frame, source, view);
                *lookup = Lookup::Fitted { view, layer };
            } else if let LightSource::At(light) = source {
                let range = light.distance(sphere.centre) + sphere.radius;
                for view in LightView::cube(light, range) {
                    self.add_map(frame, source, view);
                }
                *lookup = Lookup::Cube {
                    light,
                    range,
                    first_layer: layer,
                };
            }
        }
        set
    }

    fn add_map(&mut self, frame: &Frame, source: LightSource, view: LightView) {
        let frustum = Frustum::new(frame);
        let shadow_reach = frame.scene.graph.settings.shadow_reach;
        let first = self.casters.len();

        for (index, &sphere) in self.spheres.iter().enumerate() {
            let Some(half_width) = view.half_width_at(sphere, shadow_reach) else {
                continue;
            };
            let texel = 2.0 * half_width / self.resolution as f32;
            if sphere.radius <= texel.max(0.0) {
                continue;
            }
            // A lamp or a sun does not shade the light inside it.
            let houses_light = matches!(source, LightSource::At(light) if sphere.contains(light));
            if houses_light && frame.scene.materials[index].emissive.max_element() > 0.0 {
                continue;
            }
            self.casters.push(caster(frame, &frustum, index, texel));
        }

        self.casters[first..].sort_unstable_by_key(Visible::sort_key);
        self.maps.push(ShadowMap {
            view,
            casters: first..self.casters.len(),
        });
    }
}

fn source_of(frame: &Frame, light: &Light) -> LightSource {
    let matrix = frame.pose.matrix(light.group);
    if light.kind == LightKind::Directional {
        LightSource::Towards(
            (matrix.matrix3 * light.direction)
                .normalize_or(DVec3::Y)
                .as_vec3a(),
        )
    } else {
        LightSource::At((matrix.transform_point3(light.position) - frame.view.eye).as_vec3a())
    }
}

/// Item `index`, in enough detail for a map whose texels there are `texel` wide.
fn caster(frame: &Frame, frustum: &Frustum, index: usize, texel: f32) -> Visible {
    let item = &frame.scene.items[index];
    let shape = &frame.scene.batches[item.batch as usize].shape;
    let placed: Placed = frame.place(item);

    let mut level = 0;
    if frame.style.simplify
        && let Some(lods) = shape.lods()
    {
        // A model in view must cast with the level that it is drawn in, or it would shade itself in patches.
        let location = frustum.locate(placed.centre);
        level = if location.outside < NEARLY_IN_VIEW * placed.radius {
            frustum.level(shape, lods, &placed, location.depth)
        } else {
            lods.level_within(texel / placed.stretch)
        };
    }
    Visible {
        placed,
        item: index as u32,
        batch: item.batch,
        level,
        mirrored: false,
        shadow_set: 0,
        pixels: 0.0,
    }
}
