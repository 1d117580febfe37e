//! Planning shadow maps.
//!
//! One map cannot be sharp across a solar system, so each of the largest models on screen gets a map
//! fitted to itself alone. All other models share one map, or a cube of them if the light is in their midst.

use glam::{Mat4, Vec3A, Vec4};
use rayon::prelude::*;

use super::cull::Frustum;
use super::{Frame, Placed, Quality, Visible};
use crate::scene::LightKind;

/// Lights past this many cast no shadows.
pub const MOST_SHADOW_LIGHTS: usize = 4;

/// Receivers, largest first, that are tried for a map of their own.
const MOST_TRIED: usize = 32;

/// One view from a light. The shaders' `shadow.glsl` explains the matrix.
pub struct ShadowMap {
    pub layout: Mat4,
    pub casters: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Shadows {
    /// Texels along a map's side.
    pub resolution: u32,
    /// In the order of their layers.
    pub maps: Vec<ShadowMap>,
    pub casters: Vec<Visible>,
    /// For each set and light, where to look. Set 0 is shared; a zero matrix means no shadow.
    pub sets: Vec<[Mat4; MOST_SHADOW_LIGHTS]>,
    /// Each item's bounding sphere; zero if it casts no shadow.
    spheres: Vec<Vec4>,
    receivers: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Source {
    At(Vec3A),
    Towards(Vec3A),
}

const FITTED: f32 = 1.0;
const CUBE: f32 = 2.0;

impl Shadows {
    pub(super) fn plan(&mut self, frame: &Frame, meshes: &mut [Visible]) {
        let scene = frame.scene;
        let quality = frame.style.quality;
        self.maps.clear();
        self.casters.clear();
        self.sets.clear();
        if !(frame.has_effects() && scene.graph.settings.shadows) || scene.graph.lights.is_empty() {
            return;
        }
        self.resolution = quality.pick([512, 1024, 1536]);
        let worthwhile = |visible: &Visible| {
            visible.pixels > quality.pick([7.0, 4.0, 2.0])
                && scene.materials[visible.item as usize].diffuse.truncate() != glam::Vec3::ZERO
        };
        let mut receivers = std::mem::take(&mut self.receivers);
        receivers.clear();
        receivers.extend((0..meshes.len()).filter(|&index| worthwhile(&meshes[index])));
        receivers.sort_unstable_by(|&a, &b| meshes[b].pixels.total_cmp(&meshes[a].pixels));
        if !receivers.is_empty() {
            self.measure(frame);
            self.assign(frame, meshes, &receivers);
        }
        self.receivers = receivers;
    }

    fn measure(&mut self, frame: &Frame) {
        let spheres = frame.scene.items.par_iter().with_min_len(4096).map(|item| {
            let batch = &frame.scene.batches[item.batch as usize];
            let placed = Placed::new(frame.pose.matrix(item.group), &batch.shape, frame.view.eye);
            if batch.casts_shadow && !frame.style.hides(item.group) {
                placed.centre.extend(placed.radius)
            } else {
                Vec4::ZERO
            }
        });
        spheres.collect_into_vec(&mut self.spheres);
    }

    fn assign(&mut self, frame: &Frame, meshes: &mut [Visible], receivers: &[usize]) {
        let lights =
            &frame.scene.graph.lights[..frame.scene.graph.lights.len().min(MOST_SHADOW_LIGHTS)];
        let source = |index: usize| {
            let light = &lights[index];
            let place = frame.pose.matrix(lights[index].group);
            match light.kind {
                LightKind::Directional => Source::Towards(
                    (place.matrix3 * light.direction)
                        .normalize_or(glam::DVec3::Y)
                        .as_vec3a(),
                ),
                _ => {
                    Source::At((place.transform_point3(light.position) - frame.view.eye).as_vec3a())
                }
            }
        };
        let most_sets = 1 + frame.style.quality.pick([5, 6, 8]) / lights.len();
        self.sets.push([Mat4::ZERO; MOST_SHADOW_LIGHTS]);
        let (mut shared, mut widest): (Option<Vec4>, f32) = (None, 0.0);
        for (rank, &index) in receivers.iter().enumerate() {
            let receiver = &mut meshes[index];
            let sphere = receiver.placed.centre.extend(receiver.placed.radius);
            if self.sets.len() < most_sets
                && rank < MOST_TRIED
                && (0..lights.len()).all(|light| fit(source(light), sphere).is_some())
            {
                let maps = self.maps.len();
                let casters = self.casters.len();
                let set = std::array::from_fn(|light| {
                    if light < lights.len() {
                        self.add_maps(frame, source(light), sphere)
                    } else {
                        Mat4::ZERO
                    }
                });
                // The shadow of a small body on itself is not worth a map.
                if receiver.pixels < frame.style.quality.pick([20.0, 10.0, 0.0])
                    && self.casters[casters..]
                        .iter()
                        .all(|caster| caster.item == receiver.item)
                {
                    self.maps.truncate(maps);
                    self.casters.truncate(casters);
                    continue;
                }
                receiver.shadow_set = self.sets.len() as u8;
                widest = widest.max(receiver.pixels);
                self.sets.push(set);
            } else {
                shared = Some(shared.map_or(sphere, |others| enclosing(others, sphere)));
            }
        }
        for light in 0..lights.len() {
            self.sets[0][light] = shared.map_or(Mat4::ZERO, |sphere| {
                self.add_maps(frame, source(light), sphere)
            });
        }
        // Two texels to a pixel are enough, and a software rasteriser pays for each.
        if shared.is_none() && frame.style.quality == Quality::Low {
            self.resolution = ((4.0 * widest) as u32)
                .clamp(128, self.resolution)
                .next_power_of_two();
        }
    }

    /// Adds the map or the cube that covers `sphere`, and returns where receivers look it up.
    fn add_maps(&mut self, frame: &Frame, source: Source, sphere: Vec4) -> Mat4 {
        let layer = self.maps.len() as f32;
        let with_layer = |mut layout: Mat4| {
            layout.x_axis.w = layer;
            layout
        };
        let (None, Source::At(light)) = (fit(source, sphere), source) else {
            return fit(source, sphere).map_or(Mat4::ZERO, |layout| {
                with_layer(self.add_map(frame, source, layout))
            });
        };
        let far = light.distance(Vec3A::from_vec4(sphere)) + sphere.w;
        for face in 0..6 {
            let [forward, right, up] = [0, 1, 2].map(|turn| Vec3A::AXES[(face + turn) % 3]);
            let forward = if face < 3 { forward } else { -forward };
            let layout = Mat4::from_cols(
                (right / far).extend(0.0),
                (up / far).extend(CUBE),
                forward.extend(far.recip()),
                (light + forward * far).extend(far),
            );
            self.add_map(frame, source, layout);
        }
        with_layer(Mat4::from_cols(
            Vec4::ZERO,
            Vec4::W * CUBE,
            Vec4::W * (frame.scene.graph.settings.shadow_reach / far).min(2.0),
            light.extend(far),
        ))
    }

    fn add_map(&mut self, frame: &Frame, source: Source, layout: Mat4) -> Mat4 {
        let scene = frame.scene;
        let frustum = Frustum::new(frame);
        let first = self.casters.len();
        let [right, up, forward, centre] =
            [layout.x_axis, layout.y_axis, layout.z_axis, layout.w_axis].map(Vec3A::from_vec4);
        let width = right.length().recip();
        let spread = layout.z_axis.w;
        let slant = 1f32.hypot(width * spread);
        let texel_share = 2.0 / self.resolution as f32;
        for (index, sphere) in self.spheres.iter().enumerate() {
            let offset = Vec3A::from_vec4(*sphere) - centre;
            let depth = offset.dot(forward);
            let aside = offset.dot(right).abs().max(offset.dot(up).abs()) * width;
            let half = width * (1.0 + depth * spread);
            let out_of_reach = layout.y_axis.w == FITTED
                && -depth - sphere.w - layout.w_axis.w > scene.graph.settings.shadow_reach;
            if out_of_reach
                || aside - half > sphere.w * slant
                || depth - sphere.w > layout.w_axis.w
                || sphere.w <= (half * texel_share).max(0.0)
            {
                continue;
            }
            // A lamp or a sun does not shade the light inside it.
            let houses_light = matches!(source, Source::At(light) if light.distance(Vec3A::from_vec4(*sphere)) < sphere.w);
            if houses_light && scene.materials[index].emissive.max_element() > 0.0 {
                continue;
            }
            let item = scene.items[index];
            let shape = &scene.batches[item.batch as usize].shape;
            let placed = Placed::new(frame.pose.matrix(item.group), shape, frame.view.eye);
            // A model in view must cast with the level it is drawn in, or it would shade itself in patches.
            let (outside, seen_at) = frustum.locate(placed.centre);
            let level = match shape.lods().filter(|_| frame.style.simplify) {
                Some(lods) if outside < 1.1 * placed.radius => {
                    frustum.level(shape, lods, &placed, seen_at)
                }
                Some(lods) => lods.level_within(half * texel_share / placed.stretch),
                None => 0,
            };
            self.casters.push(Visible {
                placed,
                item: index as u32,
                batch: item.batch,
                level,
                mirrored: false,
                shadow_set: 0,
                pixels: 0.0,
            });
        }
        self.casters[first..].sort_unstable_by_key(Visible::sort_key);
        self.maps.push(ShadowMap {
            layout,
            casters: first..self.casters.len(),
        });
        layout
    }
}

/// The view from the light that just holds `sphere`; `None` if the light is too near for one view.
fn fit(source: Source, sphere: Vec4) -> Option<Mat4> {
    let centre = Vec3A::from_vec4(sphere);
    let radius = sphere.w * 1.03;
    let (forward, spread) = match source {
        Source::Towards(light) => (-light, 0.0),
        Source::At(light) => ((centre - light).normalize(), centre.distance(light).recip()),
    };
    let width = radius / (1.0 - (radius * spread).powi(2)).sqrt();
    let right = forward
        .cross(if forward.y.abs() < 0.99 {
            Vec3A::Y
        } else {
            Vec3A::X
        })
        .normalize();
    let layout = Mat4::from_cols(
        (right / width).extend(0.0),
        (right.cross(forward) / width).extend(FITTED),
        forward.extend(spread),
        centre.extend(radius),
    );
    (radius * spread < 0.75).then_some(layout)
}

fn enclosing(a: Vec4, b: Vec4) -> Vec4 {
    let apart = a.truncate().distance(b.truncate());
    let radius = (apart + a.w + b.w) / 2.0;
    match radius {
        _ if radius <= a.w => a,
        _ if radius <= b.w => b,
        _ => a
            .truncate()
            .lerp(b.truncate(), (radius - a.w) / apart)
            .extend(radius),
    }
}
