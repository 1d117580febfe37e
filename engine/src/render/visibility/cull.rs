//! View-frustum culling of bounding spheres, selection of levels of detail, and sorting.

use std::ops::Range;

use glam::Vec3A;
use rayon::prelude::*;

use super::frustum::{Frustum, Location};
use super::impostor;
use super::impostor::{Candidate, Points, RoundImpostor, Roundness};
use super::vertex_lighting::VertexLights;
use super::visible::{TRANSLUCENT, Visible};
use crate::render::prepare::{CHUNK, Circles};
use crate::render::{Frame, Mode, Technique, Tint};
use crate::scene::circle::Circle;

/// Bounding spheres are enlarged by this factor, against rounding.
const BOUNDS_SLACK: f32 = 1.001;
/// A position on a `Circle` is computed in single precision, so it needs a larger factor.
const CIRCLE_SLACK: f32 = 1.02;

/// What one parallel task found.
#[derive(Default)]
struct Chunk {
    meshes: Vec<Visible>,
    farthest: f32,
}

/// Sorting these is quicker than sorting the meshes themselves.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SortEntry {
    key: u64,
    chunk: u32,
    index: u32,
}

/// The culler's working memory, which is kept from frame to frame.
#[derive(Default)]
pub struct Culling {
    chunks: Vec<Chunk>,
    order: Vec<SortEntry>,
}

impl Culling {
    /// Finds the visible items, and fills `points` with the impostors. Returns the greatest depth.
    pub fn cull(&mut self, frame: &Frame, points: &mut Vec<Points>) -> f32 {
        let culler = Culler::new(frame);
        let count = frame.scene.items.len();
        self.chunks
            .resize_with(count.div_ceil(CHUNK), Chunk::default);

        points.resize_with(self.chunks.len(), Points::default);
        let tasks = (&mut self.chunks, points).into_par_iter().enumerate();
        tasks.for_each(|(index, (chunk, points))| {
            chunk.fill(
                &culler,
                index * CHUNK..count.min((index + 1) * CHUNK),
                points,
            );
        });

        self.chunks
            .iter()
            .map(|chunk| chunk.farthest)
            .fold(0.0, f32::max)
    }

    /// Puts the meshes that `cull` found in drawing order. Returns how many are opaque.
    pub fn sort_into(&mut self, frame: &Frame, sorted: &mut Vec<Visible>) -> usize {
        self.order.clear();
        for (chunk, Chunk { meshes, .. }) in (0..).zip(&self.chunks) {
            for (index, visible) in (0..).zip(meshes) {
                let is_translucent = frame.batch(visible).state.is_translucent;
                let key = if is_translucent {
                    visible.translucent_sort_key()
                } else {
                    visible.sort_key()
                };
                self.order.push(SortEntry { key, chunk, index });
            }
        }
        self.order.sort_unstable();

        let mesh =
            |entry: &SortEntry| self.chunks[entry.chunk as usize].meshes[entry.index as usize];
        sorted.clear();
        sorted.extend(self.order.iter().map(mesh));
        self.order.partition_point(|entry| entry.key < TRANSLUCENT)
    }
}

/// The values that are the same for all items of a frame.
struct Culler<'a> {
    frame: &'a Frame<'a>,
    frustum: Frustum,
    eye: Vec3A,
    simplifies: bool,
    /// In pixels. Wide lines and points reach past their vertices.
    margin: f32,
    /// Only if it simplifies.
    circles: Option<&'a Circles>,
    /// For each batch; empty unless it simplifies.
    roundness: Vec<Roundness>,
    vertex_lights: VertexLights,
}

impl<'a> Culler<'a> {
    fn new(frame: &'a Frame<'a>) -> Self {
        let Frame { scene, style, .. } = *frame;
        let is_filled = style.mode == Mode::Fill;
        let simplifies = style.simplify
            && is_filled
            && style.tint == Tint::Lit
            && !style.guides.normals
            && !style.guides.faults;
        let batches = scene.batches.iter().filter(|_| simplifies);
        Self {
            frame,
            frustum: Frustum::new(frame),
            vertex_lights: VertexLights::new(frame),
            eye: frame.view.eye.as_vec3a(),
            simplifies,
            margin: if is_filled {
                1.0
            } else {
                1.0 + style.line_width
            },
            circles: simplifies.then(|| scene.circles(frame.pose)),
            roundness: batches
                .map(|batch| Roundness::of(batch, scene.has_highlights, style.tolerance))
                .collect(),
        }
    }

    /// OpenGL clips a point whose centre leaves the image, so models at the edge stay meshes.
    #[inline]
    fn may_be_point(&self, index: usize, location: &Location) -> bool {
        location.outside < 0.0
            && self.frame.allows(Technique::Impostors)
            && !self.frame.is_selected(&self.frame.scene.items[index])
    }

    #[inline]
    fn culls(&self, index: usize, location: &Location, reach: f32, magnification: f32) -> bool {
        let style = self.frame.style;
        let is_in_view = (location.outside - reach) * magnification <= self.margin;
        !is_in_view && style.cull || self.frame.hides(self.frame.scene.items[index].group)
    }
}

impl Chunk {
    fn fill(&mut self, culler: &Culler, items: Range<usize>, points: &mut Points) {
        self.meshes.clear();
        points.others.clear();
        points.round.clear();
        self.farthest = 0.0;

        let time = culler.frame.pose.time();
        let circles = culler
            .circles
            .map(|circles| circles.at(items.start / CHUNK, time))
            .unwrap_or_default();
        let (fours, _) = circles.as_chunks::<4>();
        let mut index = items.start;
        for circles in fours {
            let places = Circle::places(circles.each_ref(), time);
            for (circle, place) in circles.iter().zip(places) {
                if !self.add_by_position(culler, index, place - culler.eye, circle.scale, points) {
                    self.add_by_matrix(culler, index, points);
                }
                index += 1;
            }
        }
        for index in index..items.end {
            self.add_by_matrix(culler, index, points);
        }
    }

    /// The fast path, which needs only the item's position: it culls the item or makes it a round
    /// impostor. Returns false if the item needs its full matrix.
    #[inline]
    fn add_by_position(
        &mut self,
        culler: &Culler,
        index: usize,
        centre: Vec3A,
        scale: f32,
        points: &mut Points,
    ) -> bool {
        if scale == 0.0 {
            return false;
        }
        let Culler { frame, frustum, .. } = culler;
        let roundness = culler.roundness[frame.scene.items[index].batch as usize];
        let radius = roundness.bounding_radius * scale;
        let location = frustum.locate(centre);
        let magnification = frustum.magnification(location.depth - radius);
        if culler.culls(index, &location, radius * CIRCLE_SLACK, magnification) {
            return true;
        }

        let glows = || frame.is_modern() && frame.material(index as u32).glows();
        let is_disc = radius * magnification < roundness.largest
            && culler.may_be_point(index, &location)
            && !glows();
        if is_disc {
            self.farthest = self.farthest.max(location.depth + radius);
            points.round.push(RoundImpostor {
                centre: centre.into(),
                radius: roundness.disc_radius * scale * frustum.magnification(location.depth),
                item: index as u32,
            });
        }
        is_disc
    }

    fn add_by_matrix(&mut self, culler: &Culler, index: usize, points: &mut Points) {
        let Culler { frame, frustum, .. } = culler;
        let item = &frame.scene.items[index];
        let batch = &frame.scene.batches[item.batch as usize];
        let placed = frame.place(item);
        if culler.simplifies
            && placed.is_similarity()
            && batch.shape.deformable.is_none()
            && self.add_by_position(culler, index, placed.origin, placed.stretch, points)
        {
            return;
        }

        let location = frustum.locate(placed.centre);
        let magnification = frustum.magnification(location.depth - placed.radius);

        let atmosphere_height = if batch.state.has_atmosphere {
            frame.material(index as u32).atmosphere.w
        } else {
            0.0
        };
        let reach = placed.radius * (BOUNDS_SLACK + atmosphere_height);
        let has_faded = || batch.state.is_translucent && frame.has_faded(index as u32);
        if culler.culls(index, &location, reach, magnification) || has_faded() {
            return;
        }
        self.farthest = self.farthest.max(location.depth + reach);

        let pixels = placed.radius * magnification;
        let mut level = 0;
        if culler.simplifies
            && let Some(lods) = batch.shape.lods()
        {
            if pixels < impostor::LARGEST && culler.may_be_point(index, &location) {
                let candidate = Candidate {
                    placed: &placed,
                    batch,
                    lods,
                    material: &frame.material(index as u32),
                    pixels,
                };
                if let Some(impostor) = candidate.impostor(frustum, frame.is_modern()) {
                    return points.others.push(impostor);
                }
            }
            level = frustum.level(&batch.shape, lods, &placed, location.depth);
            level = culler
                .vertex_lights
                .refine(level, &batch.shape, &placed, pixels);
        }

        let local_eye = || (placed.axes.inverse() * -placed.origin).into();
        let is_sky = || {
            location.depth.abs() < placed.radius && batch.shape.is_sky_when_mirrored(local_eye())
        };
        let mirrored = placed.is_mirrored() && !is_sky();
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
