//! Which models are in view, and in how much detail.

use std::f32::consts::PI;

use glam::{Mat3A, Vec3A, Vec4};
use rayon::prelude::*;

use super::pick::surrounds_eye;
use super::{DrawList, Frame, Mode, Placed, Tint};
use crate::assets::{LodChain, MOST_LODS, Shape};
use crate::load::{Batch, ItemMaterial};

/// Items to a parallel task.
const CHUNK: usize = 2048;
/// How far a level of detail may stray from the full mesh, in pixels.
const TOLERANCE: f32 = 0.5;
/// The tolerance doubles towards this radius in pixels, where it is a tiny share of what is seen.
const LARGE: f32 = 800.0;
/// Anything with a smaller radius, in pixels, is a point whatever its shape.
const ALWAYS_AN_IMPOSTOR: f32 = 1.2;
const LARGEST_IMPOSTOR: f32 = 6.0;

#[derive(Clone, Copy, Debug)]
pub struct Visible {
    pub placed: Placed,
    pub item: u32,
    pub batch: u32,
    /// 0 is the full mesh.
    pub level: u8,
    /// Whether the faces to show run clockwise.
    pub mirrored: bool,
    /// Which of the frame's sets of shadow maps it receives from.
    pub shadow_set: u8,
    /// Its radius on screen.
    pub pixels: f32,
}

impl Visible {
    /// Whether the two can be instances of one draw call.
    pub fn matches(&self, other: &Self) -> bool {
        (self.batch, self.level, self.mirrored, self.shadow_set)
            == (other.batch, other.level, other.mirrored, other.shadow_set)
    }

    pub(super) fn sort_key(&self) -> u64 {
        (u64::from(self.batch) * MOST_LODS as u64 + u64::from(self.level)) * 2
            + u64::from(self.mirrored)
    }
}

/// A body drawn as a lit disc.
#[derive(Clone, Copy, Debug)]
pub struct Impostor {
    /// With the radius in pixels last.
    pub centre: [f32; 4],
    /// With the opacity last.
    pub diffuse: [f32; 4],
    /// Ambient and emissive together.
    pub base: [f32; 3],
    /// The mean normal, scaled by how flat the body is from 0, a ball, to 1.
    pub facing: [f32; 3],
    pub specular: [f32; 4],
}

#[derive(Default)]
pub(super) struct Chunk {
    meshes: Vec<Visible>,
    pub impostors: Vec<Impostor>,
}

/// The view, in the form that is quickest to test spheres against.
pub(super) struct Frustum {
    to_view: Mat3A,
    /// For the sides and for the top and bottom: the outward normal's parts across and along, and the offset.
    across: Vec3A,
    along: Vec3A,
    offset: Vec3A,
    near: f32,
    far: f32,
    /// Pixels to a unit of length: at depth 1, or at any depth without perspective.
    focal: f32,
    perspective: bool,
    backwards: Vec3A,
}

impl Frustum {
    pub fn new(frame: &Frame) -> Self {
        let view = &frame.view;
        let perspective = frame.view.lens.orthographic.is_none();
        let half = Vec3A::new(
            (view.half_height() * frame.aspect()) as f32,
            view.half_height() as f32,
            0.0,
        );
        let across = if perspective {
            (half * half + 1.0).map(f32::sqrt).recip().with_z(0.0)
        } else {
            Vec3A::new(1.0, 1.0, 0.0)
        };
        let (along, offset) = if perspective {
            (half * across, Vec3A::ZERO)
        } else {
            (Vec3A::ZERO, half)
        };
        Self {
            to_view: Mat3A::from_quat(view.rotation.inverse().as_quat()),
            across,
            along,
            offset: offset.with_z(f32::MAX),
            near: view.lens.near as f32,
            far: view.lens.far as f32,
            focal: view.pixel_size(1.0, frame.pixels().y).recip() as f32,
            perspective,
            backwards: -view.forward().as_vec3a(),
        }
    }

    /// How far `point` is outside the frustum (negative inside), and its depth.
    #[inline]
    pub fn locate(&self, point: Vec3A) -> (f32, f32) {
        let local = self.to_view * point;
        let depth = -local.z;
        let sides = (local.abs() * self.across - self.along * depth - self.offset).max_element();
        (sides.max(self.near - depth).max(depth - self.far), depth)
    }

    /// Pixels to a unit of length at `depth`.
    #[inline]
    pub fn magnification(&self, depth: f32) -> f32 {
        if self.perspective {
            self.focal / depth.max(self.near)
        } else {
            self.focal
        }
    }

    /// The coarsest level of `shape` whose error is within the tolerance at its nearest point.
    #[inline]
    pub fn level(&self, shape: &Shape, lods: &LodChain, placed: &Placed, depth: f32) -> u8 {
        let magnification = self.magnification(depth - placed.reach_along(shape, self.backwards));
        let large = (placed.radius * magnification / LARGE).min(1.0);
        lods.level_within(TOLERANCE * (1.0 + large) / (placed.stretch * magnification))
    }
}

impl DrawList {
    pub(super) fn cull(&mut self, frame: &Frame) {
        let frustum = Frustum::new(frame);
        let count = frame.scene.items.len();
        self.chunks
            .resize_with(count.div_ceil(CHUNK), Chunk::default);
        let fill = |(index, chunk): (usize, &mut Chunk)| {
            chunk.fill(
                frame,
                &frustum,
                index * CHUNK..count.min((index + 1) * CHUNK),
            )
        };
        if self.chunks.len() > 1 {
            self.chunks.par_iter_mut().enumerate().for_each(fill);
        } else {
            self.chunks.iter_mut().enumerate().for_each(fill);
        }
        const TRANSLUCENT: u64 = 1 << 63;
        self.order.clear();
        for (number, chunk) in self.chunks.iter().enumerate() {
            self.order
                .extend(chunk.meshes.iter().enumerate().map(|(index, visible)| {
                    // By the distance to the near side, so that of two shells the inner is drawn first.
                    let distance =
                        (visible.placed.centre.length() - 1e-3 * visible.placed.radius).max(0.0);
                    let translucent = frame.scene.batches[visible.batch as usize].translucent;
                    (
                        if translucent {
                            TRANSLUCENT | u64::from(!distance.to_bits())
                        } else {
                            visible.sort_key()
                        },
                        number as u32,
                        index as u32,
                    )
                }));
        }
        self.order.sort_unstable();
        self.opaque = self.order.partition_point(|entry| entry.0 < TRANSLUCENT);
        self.meshes.clear();
        self.meshes.extend(
            self.order
                .iter()
                .map(|&(_, chunk, index)| self.chunks[chunk as usize].meshes[index as usize]),
        );
    }
}

impl Chunk {
    fn fill(&mut self, frame: &Frame, frustum: &Frustum, items: std::ops::Range<usize>) {
        let Frame {
            scene,
            pose,
            view,
            style,
            ..
        } = *frame;
        let simplify = style.simplify
            && style.mode == Mode::Fill
            && style.tint == Tint::Lit
            && !style.guides.normals;
        // Wide lines and points reach past their vertices.
        let fringe = if style.mode == Mode::Fill {
            1.0
        } else {
            1.0 + style.line_width
        };
        let modern = frame.is_modern();
        self.meshes.clear();
        self.impostors.clear();
        for index in items {
            let item = scene.items[index];
            let batch = &scene.batches[item.batch as usize];
            let placed = Placed::new(pose.matrix(item.group), &batch.shape, view.eye);
            let (outside, depth) = frustum.locate(placed.centre);
            let reach = placed.radius * (1.001 + batch.atmosphere.map_or(0.0, |air| air.height));
            let magnification = frustum.magnification(depth - placed.radius);
            let in_view = (outside - reach) * magnification <= fringe;
            if !in_view && style.cull || style.hides(item.group) {
                continue;
            }
            let pixels = placed.radius * magnification;
            let mut level = 0;
            if let Some(lods) = batch.shape.lods().filter(|_| simplify) {
                // A point vanishes when its middle leaves the picture, so those at the edge stay meshes.
                if pixels < LARGEST_IMPOSTOR
                    && outside < 0.0
                    && style.selected != Some(item.group)
                    && let Some(dot) = dot(
                        &placed,
                        batch,
                        lods,
                        &scene.materials[index],
                        frustum,
                        pixels,
                        modern,
                    )
                {
                    self.impostors.push(dot);
                    continue;
                }
                level = frustum.level(&batch.shape, lods, &placed, depth);
            }
            // Authors mirror a ball round the camera to make a sky, which must then show its inside.
            let mirrored = placed.is_mirrored()
                && !(depth.abs() < placed.radius && surrounds_eye(&placed, &batch.shape));
            self.meshes.push(Visible {
                placed,
                item: index as u32,
                batch: item.batch,
                level,
                mirrored,
                shadow_set: 0,
                pixels,
            });
        }
    }
}

/// The disc that stands for a body `pixels` in radius, if the difference would not show.
#[inline]
fn dot(
    placed: &Placed,
    batch: &Batch,
    lods: &LodChain,
    paint: &ItemMaterial,
    frustum: &Frustum,
    pixels: f32,
    modern: bool,
) -> Option<Impostor> {
    let silhouette = &lods.silhouette;
    let cofactors = placed.cofactors();
    let volume = cofactors.x_axis.dot(placed.axes.x_axis);
    if modern && paint.emissive.max_element() > 1.0 {
        return None;
    }
    if pixels > ALWAYS_AN_IMPOSTOR {
        let flattening = 1.0 - volume.abs() / (placed.stretch * placed.stretch * placed.stretch);
        let unlike_a_ball = silhouette.error / batch.shape.radius
            + 0.5 * flattening
            + 2.0 * batch.contrast
            + 0.2 * paint.specular.truncate().max_element();
        if unlike_a_ball * pixels > TOLERANCE || batch.translucent {
            return None;
        }
    }
    let centre = placed.point(silhouette.centre);
    let towards = if frustum.perspective {
        -centre.normalize()
    } else {
        frustum.backwards
    };
    let local = cofactors.transpose() * towards * volume.signum();
    let seen = silhouette.seen_from(local);
    let radius = (seen.w * local.length() / PI).sqrt()
        * frustum.magnification(-centre.dot(frustum.backwards));
    // The normals of a ball average to a length of two thirds, those of a flat face to one.
    let flatness = (Vec3A::from_vec4(seen).length() * 4.0 - 3.0).max(0.0);
    let facing = if flatness > 0.0 {
        (cofactors * Vec3A::from_vec4(seen)).normalize_or_zero() * flatness * volume.signum()
    } else {
        Vec3A::ZERO
    };
    let gain = if modern {
        Vec4::ONE
    } else {
        Vec3A::splat(lods.brightness).extend(1.0)
    };
    Some(Impostor {
        centre: centre.extend(radius).to_array(),
        diffuse: (paint.diffuse * batch.tint * gain).to_array(),
        base: ((paint.ambient
            + if batch.maps[crate::scene::Map::Night as usize].is_some() {
                Vec4::ZERO
            } else {
                paint.emissive
            })
            * batch.tint)
            .truncate()
            .to_array(),
        facing: facing.to_array(),
        specular: (paint.specular * batch.tint.with_w(1.0)).to_array(),
    })
}
