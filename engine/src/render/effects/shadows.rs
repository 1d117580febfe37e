//! Plans the shadow maps of a frame.
//!
//! One map cannot be sharp across a solar system, so the largest receivers on screen get per-object
//! shadow maps, fitted to the receiver or to its casters. All other receivers use one common map, or a
//! cube map if the light is among them. Under a light with a radius, spheres need no map, because
//! `eclipse.glsl` computes their penumbra. A mesh's `shadow_set` selects the maps that it samples.

use std::ops::Range;

use glam::{Affine3A, DVec3, Mat4};
use rayon::prelude::*;

use super::light_view::{LightSource, LightView};
use crate::render::prepare::BoundingSphere;
use crate::render::visibility::{Frustum, Visible};
use crate::render::{Frame, Technique};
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

/// Receivers are tested against every caster, largest first. At least `LEAST_TRIED` are tested, and
/// more while the number of pairs stays within `MOST_PAIRS`.
const LEAST_TRIED: usize = 32;
const MOST_PAIRS: usize = 200_000;
/// The most spheres that may eclipse one receiver.
pub const MOST_ECLIPSERS: usize = 4;
// The first two sets.
const NO_SHADOWS: u8 = 0;
const SHARED: u8 = 1;
/// A software rasteriser pays for each texel, so a map has no more than this many to a pixel of its receiver.
const TEXELS_PER_PIXEL: [f32; 3] = [1.0, 2.0, 3.0];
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
        light: DVec3,
        range: f64,
        first_layer: usize,
    },
}

#[derive(Clone, Copy, Default)]
pub struct ShadowSet {
    pub lookups: [Lookup; MOST_SHADOW_LIGHTS],
    /// Each matrix maps its ellipsoid to the unit sphere. Its last element holds the light's index.
    eclipsers: [Mat4; MOST_ECLIPSERS],
    eclipser_count: usize,
}

impl ShadowSet {
    pub fn has_maps(&self) -> bool {
        self.lookups
            .iter()
            .any(|lookup| !matches!(lookup, Lookup::Unshadowed))
    }

    pub fn eclipsers(&self) -> &[Mat4] {
        &self.eclipsers[..self.eclipser_count]
    }

    /// Returns whether there was room.
    fn add_eclipser(&mut self, frame: &Frame, item: u32, light: usize) -> bool {
        let item = &frame.scene.items[item as usize];
        let placed = frame.place(item);
        let half_size = frame.scene.batches[item.batch as usize].shape.bounds.size() / 2.0;
        let from_unit = Affine3A {
            matrix3: placed.axes,
            translation: placed.centre,
        } * Affine3A::from_scale(half_size);

        let mut packed = Mat4::from(from_unit.inverse());
        packed.w_axis.w = light as f32;
        let fits = self.eclipser_count < MOST_ECLIPSERS && packed.is_finite();
        if fits {
            self.eclipsers[self.eclipser_count] = packed;
            self.eclipser_count += 1;
        }
        fits
    }
}

#[derive(Clone, Copy)]
struct Caster {
    item: u32,
    sphere: BoundingSphere,
}

#[derive(Default)]
pub struct Shadows {
    /// Texels along a map's side.
    pub resolution: u32,
    /// In the order of their layers.
    pub maps: Vec<ShadowMap>,
    pub casters: Vec<Visible>,

    pub sets: Vec<ShadowSet>,
    /// All that may cast a shadow in this frame.
    candidates: Vec<Caster>,
    /// Those that may shade the receiver in hand, for each light.
    chosen: [Vec<Caster>; MOST_SHADOW_LIGHTS],
    /// Among the visible meshes, largest first.
    receivers: Vec<usize>,
    sources: Vec<LightSource>,
}

impl Shadows {
    pub fn plan(&mut self, frame: &Frame, meshes: &mut [Visible]) {
        let graph = &frame.scene.graph;
        self.maps.clear();
        self.casters.clear();
        self.sets.clear();
        if !frame.has_effects() || !graph.settings.shadows || frame.lights().len() == 0 {
            return;
        }

        self.resolution = frame.style.quality.pick(RESOLUTION);
        self.find_receivers(frame, meshes);
        if self.receivers.is_empty() {
            return;
        }

        let lights = frame.lights().take(MOST_SHADOW_LIGHTS);
        self.sources.clear();
        self.sources
            .extend(lights.map(|light| source_of(frame, &light)));
        self.measure_casters(frame);
        self.assign_sets(frame, meshes);
    }

    fn find_receivers(&mut self, frame: &Frame, meshes: &[Visible]) {
        let smallest = frame.style.quality.pick(SMALLEST_RECEIVER);
        let receives = |visible: &Visible| {
            visible.pixels > smallest && frame.material(visible.item).reflects_light()
        };
        self.receivers.clear();
        self.receivers
            .extend((0..meshes.len()).filter(|&index| receives(&meshes[index])));
        self.receivers
            .sort_unstable_by(|&a, &b| meshes[b].pixels.total_cmp(&meshes[a].pixels));
    }

    fn measure_casters(&mut self, frame: &Frame) {
        let measure = |&item: &u32| Caster {
            item,
            sphere: frame.place(&frame.scene.items[item as usize]).sphere(),
        };
        frame
            .scene
            .casters
            .par_iter()
            .with_min_len(CHUNK)
            .map(measure)
            .collect_into_vec(&mut self.candidates);
        self.candidates.retain(|caster| {
            !frame.hides(frame.scene.items[caster.item as usize].group)
                && !frame.has_faded(caster.item)
        });
    }

    fn assign_sets(&mut self, frame: &Frame, meshes: &mut [Visible]) {
        let most_tried =
            (MOST_PAIRS / (self.candidates.len() * self.sources.len()).max(1)).max(LEAST_TRIED);
        let mut shared: Option<BoundingSphere> = None;
        let mut widest = 0f32;
        self.sets
            .resize(usize::from(SHARED) + 1, ShadowSet::default());

        for rank in 0..self.receivers.len() {
            let receiver = &mut meshes[self.receivers[rank]];
            let own = if rank < most_tried {
                self.own_set(frame, receiver)
            } else {
                None
            };
            let Some(set) = own else {
                let sphere = receiver.placed.sphere();
                shared = Some(shared.map_or(sphere, |others| others.union(sphere)));
                receiver.shadow_set = SHARED;
                continue;
            };

            receiver.shadow_set = NO_SHADOWS;
            if set.has_maps() {
                widest = widest.max(2.0 * receiver.pixels);
            }
            if set.has_maps() || set.eclipser_count > 0 {
                receiver.shadow_set = self.sets.len() as u8;
                self.sets.push(set);
            }
        }

        if let Some(sphere) = shared {
            self.sets[usize::from(SHARED)] = self.shared_set(frame, sphere);
        } else if !self.maps.is_empty() {
            let enough = (frame.style.quality.pick(TEXELS_PER_PIXEL) * widest) as u32;
            self.resolution = enough
                .max(LEAST_RESOLUTION)
                .next_power_of_two()
                .min(self.resolution);
        }
    }

    /// The receiver's per-object maps, or `None` if it must use the common ones.
    fn own_set(&mut self, frame: &Frame, receiver: &Visible) -> Option<ShadowSet> {
        let sphere = receiver.placed.sphere();
        let is_convex = frame.batch(receiver).shape.form().is_convex;
        let is_small = receiver.pixels < frame.style.quality.pick(SMALLEST_SELF_SHADOW);

        let mut set = ShadowSet::default();
        let mut views = [None; MOST_SHADOW_LIGHTS];
        for (light, wanted) in views.iter_mut().enumerate().take(self.sources.len()) {
            let source = self.sources[light];
            let view = LightView::fitted(source, sphere)?;
            self.choose_casters(frame, light, &view);

            let chosen = &mut self.chosen[light];
            chosen.retain(|caster| caster.item != receiver.item || !is_convex);
            if frame.light(light).radius > 0.0 && frame.allows(Technique::Eclipses) {
                chosen.retain(|caster| {
                    !is_sphere(frame, caster)
                        || (!is_wrapped_in(frame, caster, receiver)
                            && !set.add_eclipser(frame, caster.item, light))
                });
            }
            if chosen.is_empty()
                || (is_small && chosen.iter().all(|caster| caster.item == receiver.item))
            {
                continue;
            }

            let casters = chosen
                .iter()
                .map(|caster| caster.sphere)
                .reduce(BoundingSphere::union)?;
            *wanted = Some(view.narrowed(source, casters, sphere).unwrap_or(view));
        }

        let has_room = self.maps.len() + views.iter().flatten().count()
            <= frame.style.quality.pick(MOST_OWN_MAPS);
        if !has_room || self.sets.len() > usize::from(u8::MAX) {
            return None;
        }
        for (light, view) in views.into_iter().enumerate() {
            if let Some(view) = view {
                set.lookups[light] = Lookup::Fitted {
                    view,
                    layer: self.maps.len(),
                };
                self.add_map(frame, light, view);
            }
        }
        Some(set)
    }

    /// Adds, for each light, the map or the cube that covers `sphere`.
    fn shared_set(&mut self, frame: &Frame, sphere: BoundingSphere) -> ShadowSet {
        let mut set = ShadowSet::default();
        for (index, lookup) in set.lookups.iter_mut().enumerate().take(self.sources.len()) {
            let source = self.sources[index];
            let layer = self.maps.len();
            if let Some(view) = LightView::fitted(source, sphere) {
                self.choose_casters(frame, index, &view);
                self.add_map(frame, index, view);
                *lookup = Lookup::Fitted { view, layer };
            } else if let LightSource::At(light) = source {
                let range = light.distance(sphere.centre) + sphere.radius;
                for view in LightView::cube(light, range) {
                    self.choose_casters(frame, index, &view);
                    self.add_map(frame, index, view);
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

    /// Finds the casters that can shadow the view. If the light has a radius, they are sorted largest
    /// first.
    fn choose_casters(&mut self, frame: &Frame, light: usize, view: &LightView) {
        let source = self.sources[light];
        let shadow_reach = f64::from(frame.settings().shadow_reach);
        let light_radius = f64::from(frame.light(light).radius);
        let penumbra_slope = if view.inv_distance > 0.0 {
            light_radius * view.inv_distance
        } else {
            light_radius.to_radians()
        };

        let shades = |&&Caster { item, sphere }: &&Caster| {
            let penumbra = penumbra_slope * (sphere.centre.distance(view.centre) + view.half_depth);
            // An emissive model casts no shadow from a light inside it.
            let contains_light = matches!(source, LightSource::At(light) if sphere.contains(light));
            view.half_width_at(
                BoundingSphere {
                    radius: sphere.radius + penumbra,
                    ..sphere
                },
                shadow_reach,
            )
            .is_some()
                && !(contains_light && frame.material(item).emissive.max_element() > 0.0)
        };
        self.chosen[light].clear();
        self.chosen[light].extend(self.candidates.iter().filter(shades));
        if light_radius > 0.0 {
            self.chosen[light].sort_by(|a, b| b.sphere.radius.total_cmp(&a.sphere.radius));
        }
    }

    /// Adds a map of the casters that were last chosen for `light`.
    fn add_map(&mut self, frame: &Frame, light: usize, view: LightView) {
        let frustum = Frustum::new(frame);
        let first = self.casters.len();
        for &Caster { item, sphere } in &self.chosen[light] {
            let half_width = view
                .half_width_at(sphere, f64::MAX)
                .unwrap_or(view.half_width);
            let texel = 2.0 * half_width / f64::from(self.resolution);
            if sphere.radius > texel.max(0.0) {
                self.casters
                    .push(caster(frame, &frustum, item as usize, texel as f32));
            }
        }

        self.casters[first..].sort_unstable_by_key(Visible::sort_key);
        self.maps.push(ShadowMap {
            view,
            casters: first..self.casters.len(),
        });
    }
}

fn is_sphere(frame: &Frame, caster: &Caster) -> bool {
    frame.scene.batches[frame.scene.items[caster.item as usize].batch as usize].is_opaque_sphere()
}

/// Whether the receiver is a shell close round the caster, such as clouds. Its own n.l already darkens
/// its night side.
fn is_wrapped_in(frame: &Frame, caster: &Caster, receiver: &Visible) -> bool {
    const CLOSE: f64 = 0.05;
    let sphere = receiver.placed.sphere();
    let gap =
        sphere.centre.distance(caster.sphere.centre) + (sphere.radius - caster.sphere.radius).abs();
    gap < CLOSE * sphere.radius && frame.batch(receiver).shape.form().is_sphere
}

fn source_of(frame: &Frame, light: &Light) -> LightSource {
    let (position, direction) = frame.place_light(light);
    if light.kind == LightKind::Directional {
        LightSource::Towards(direction.as_dvec3())
    } else {
        LightSource::At(position.as_dvec3())
    }
}

/// Item `index`, in enough detail for a map whose texels there are `texel` wide.
fn caster(frame: &Frame, frustum: &Frustum, index: usize, texel: f32) -> Visible {
    let item = &frame.scene.items[index];
    let shape = &frame.scene.batches[item.batch as usize].shape;
    let placed = frame.place(item);

    let mut level = 0;
    if frame.style.simplify
        && let Some(lods) = shape.lods()
    {
        // A visible model must cast with the level of detail that it is drawn with, or it gets shadow
        // acne.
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
