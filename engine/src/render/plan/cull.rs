//! Which models are in view, in how much detail, and in what order.

use std::ops::Range;

use rayon::prelude::*;

use super::frustum::Frustum;
use super::impostor::{self, Candidate, Impostor};
use super::pick::surrounds_eye;
use super::{DrawList, Frame, Mode, Placed, Tint};
use crate::assets::MOST_LODS;

/// Items to a parallel task.
const CHUNK: usize = 2048;
/// Bounds are taken this much larger, against rounding.
const BOUNDS_SLACK: f32 = 1.001;
/// Of two translucent shells with one centre, the larger counts as nearer by this share of its radius.
const SHELL_BIAS: f32 = 1e-3;
/// Set in the sort key of what is translucent, which so comes last.
const TRANSLUCENT: u64 = 1 << 63;

/// An item that is drawn as a mesh.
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
        self.sort_key() == other.sort_key() && self.shadow_set == other.shadow_set
    }

    pub(super) fn sort_key(&self) -> u64 {
        let mesh = u64::from(self.batch) * MOST_LODS as u64 + u64::from(self.level);
        2 * mesh + u64::from(self.mirrored)
    }

    /// From far to near.
    fn translucent_sort_key(&self) -> u64 {
        let distance = (self.placed.centre.length() - SHELL_BIAS * self.placed.radius).max(0.0);
        // The bits of numbers that are not negative sort as the numbers do.
        TRANSLUCENT | u64::from(!distance.to_bits())
    }
}

/// What one parallel task found.
#[derive(Default)]
pub(super) struct Chunk {
    meshes: Vec<Visible>,
    pub impostors: Vec<Impostor>,
    farthest: f32,
}

/// Sorting these is quicker than sorting the meshes themselves.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SortEntry {
    key: u64,
    chunk: u32,
    index: u32,
}

impl DrawList {
    pub(super) fn cull(&mut self, frame: &Frame) {
        let frustum = Frustum::new(frame);
        let count = frame.scene.items.len();
        let fill = |(index, chunk): (usize, &mut Chunk)| {
            chunk.fill(
                frame,
                &frustum,
                index * CHUNK..count.min((index + 1) * CHUNK),
            );
        };

        self.chunks
            .resize_with(count.div_ceil(CHUNK), Chunk::default);
        if self.chunks.len() > 1 {
            self.chunks.par_iter_mut().enumerate().for_each(fill);
        } else {
            self.chunks.iter_mut().enumerate().for_each(fill);
        }
        self.farthest = self
            .chunks
            .iter()
            .map(|chunk| chunk.farthest)
            .fold(0.0, f32::max);
        self.sort_meshes(frame);
    }

    fn sort_meshes(&mut self, frame: &Frame) {
        self.order.clear();
        for (chunk, Chunk { meshes, .. }) in (0..).zip(&self.chunks) {
            for (index, visible) in (0..).zip(meshes) {
                let is_translucent = frame.batch(visible).translucent;
                let key = if is_translucent {
                    visible.translucent_sort_key()
                } else {
                    visible.sort_key()
                };
                self.order.push(SortEntry { key, chunk, index });
            }
        }
        self.order.sort_unstable();
        self.opaque = self.order.partition_point(|entry| entry.key < TRANSLUCENT);

        let mesh =
            |entry: &SortEntry| self.chunks[entry.chunk as usize].meshes[entry.index as usize];
        self.meshes.clear();
        self.meshes.extend(self.order.iter().map(mesh));
    }
}

impl Chunk {
    fn fill(&mut self, frame: &Frame, frustum: &Frustum, items: Range<usize>) {
        let Frame { scene, style, .. } = *frame;
        let is_filled = style.mode == Mode::Fill;
        let simplify =
            style.simplify && is_filled && style.tint == Tint::Lit && !style.guides.normals;
        // In pixels. Wide lines and points reach past their vertices.
        let fringe = if is_filled {
            1.0
        } else {
            1.0 + style.line_width
        };
        let is_modern = frame.is_modern();
        self.meshes.clear();
        self.impostors.clear();
        self.farthest = 0.0;

        for index in items {
            let item = &scene.items[index];
            let batch = &scene.batches[item.batch as usize];
            let placed = frame.place(item);
            let location = frustum.locate(placed.centre);
            let magnification = frustum.magnification(location.depth - placed.radius);
            let air = batch.atmosphere.map_or(0.0, |air| air.height);
            let reach = placed.radius * (BOUNDS_SLACK + air);
            let is_in_view = (location.outside - reach) * magnification <= fringe;
            if !is_in_view && style.cull || style.hides(item.group) {
                continue;
            }

            self.farthest = self.farthest.max(location.depth + reach);
            let pixels = placed.radius * magnification;
            let mut level = 0;
            if simplify && let Some(lods) = batch.shape.lods() {
                // A point vanishes when its middle leaves the picture, so bodies at the edge stay meshes.
                let may_be_point = pixels < impostor::LARGEST
                    && location.outside < 0.0
                    && style.selected != Some(item.group);
                let candidate = Candidate {
                    placed: &placed,
                    batch,
                    lods,
                    material: &scene.materials[index],
                    pixels,
                };
                if may_be_point && let Some(impostor) = candidate.impostor(frustum, is_modern) {
                    self.impostors.push(impostor);
                    continue;
                }
                level = frustum.level(&batch.shape, lods, &placed, location.depth);
            }

            // Authors mirror a ball round the camera to make a sky, which must then show its inside.
            let is_sky =
                || location.depth.abs() < placed.radius && surrounds_eye(&placed, &batch.shape);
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
}
