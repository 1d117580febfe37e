//! View-frustum culling of bounding spheres, selection of levels of detail, and sorting.

use std::ops::Range;

use super::frustum::Frustum;
use super::impostor::{self, Candidate, Impostor, Points, Roundness};
use super::round::{self, Space, Verdict};
use super::tasks;
use super::vertex_lighting::VertexLights;
use super::visible::{TRANSLUCENT, Visible};
use crate::render::prepare::{Conics, Palette, PaletteIndex, chunk_length};
use crate::render::{Frame, Mode, Technique, Tint};
use crate::scene::conic::{LANES, Packet, Solution};

/// Bounding spheres are enlarged by this factor, against rounding.
const BOUNDS_SLACK: f32 = 1.001;

/// What one parallel task found.
#[derive(Default)]
struct Chunk {
    meshes: Vec<Visible>,
    farthest: f32,
}

/// Sorting these is quicker than sorting the meshes themselves.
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
        let length = chunk_length(count);
        self.chunks
            .resize_with(count.div_ceil(length), Chunk::default);

        points.resize_with(self.chunks.len(), Points::default);
        let chunks = self.chunks.iter_mut().zip(points).enumerate();
        tasks::share(chunks, |(index, (chunk, points))| {
            chunk.fill(
                &culler,
                index * length..count.min((index + 1) * length),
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
        // A stable sort, so that ties in depth fall alike in every frame.
        self.order.sort_by_key(|entry| entry.key);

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
    /// In pixels. Wide lines and points reach past their vertices.
    margin: f32,
    /// `None` if every model is drawn in full.
    simplifier: Option<Simplifier<'a>>,
}

/// What a frame with levels of detail needs.
struct Simplifier<'a> {
    conics: &'a Conics,
    palette: &'a Palette,
    /// For each batch.
    roundness: Vec<Roundness>,
    vertex_lights: VertexLights,
    /// Whether something may keep an item from being a point, however small it is.
    has_exceptions: bool,
}

impl<'a> Simplifier<'a> {
    fn new(frame: &'a Frame<'a>) -> Option<Self> {
        let Frame { scene, style, .. } = *frame;
        let simplifies = style.simplify
            && style.mode == Mode::Fill
            && style.tint == Tint::Lit
            && !style.guides.normals
            && !style.guides.faults;
        simplifies.then(|| Self {
            conics: scene.conics(),
            palette: scene.palette(),
            roundness: scene.batches.iter().map(Roundness::of).collect(),
            vertex_lights: VertexLights::new(frame),
            has_exceptions: frame.hides_any()
                || style.selected.is_some()
                || !frame.allows(Technique::Impostors),
        })
    }
}

impl<'a> Culler<'a> {
    fn new(frame: &'a Frame<'a>) -> Self {
        let margin = match frame.style.mode {
            _ if !frame.style.cull => f32::INFINITY,
            Mode::Fill => 1.0,
            Mode::Line | Mode::Point => 1.0 + frame.style.line_width,
        };
        Self {
            frame,
            frustum: Frustum::new(frame),
            margin,
            simplifier: Simplifier::new(frame),
        }
    }

    #[inline]
    fn may_be_point(&self, index: usize) -> bool {
        let frame = self.frame;
        let item = &frame.scene.items[index];
        let may_glow = frame.scene.batches[item.batch as usize].may_glow;
        let blooms = may_glow && frame.is_modern() && frame.material(index as u32).glows();
        frame.allows(Technique::Impostors)
            && !frame.is_selected(item)
            && !frame.hides(item.group)
            && !blooms
    }
}

impl Chunk {
    fn fill(&mut self, culler: &Culler, items: Range<usize>, points: &mut Points) {
        self.meshes.clear();
        points.clear();
        self.farthest = 0.0;
        match &culler.simplifier {
            Some(simplifier) => self.add_by_packets(culler, simplifier, items, points),
            None => items.for_each(|index| self.add_by_matrix(culler, index, points)),
        }
    }

    fn add_by_packets(
        &mut self,
        culler: &Culler,
        simplifier: &Simplifier,
        items: Range<usize>,
        points: &mut Points,
    ) {
        let frame = culler.frame;
        let time = frame.pose.time();
        let (packets, ancestors) = simplifier.conics.at(items.start, time);
        let mut space = Space::new(frame, ancestors[0]);

        // Two short loops let the processor overlap one packet's arithmetic with the next one's.
        let solve = |packet: &Packet| (!packet.is_empty()).then(|| packet.solve(time));
        let solutions: Vec<Option<Solution>> = packets.iter().map(solve).collect();
        for (number, (solution, &ancestor)) in solutions.iter().zip(ancestors).enumerate() {
            let first = items.start + number * LANES;
            let members = &frame.scene.items[first..items.end.min(first + LANES)];
            let mut unsettled = (1 << members.len()) - 1;
            if let Some(solution) = solution {
                if space.ancestor != ancestor {
                    space = Space::new(frame, ancestor);
                }
                let roundness = std::array::from_fn(|lane| {
                    let batch = members.get(lane).map_or(0, |item| item.batch);
                    &simplifier.roundness[batch as usize]
                });
                let mut verdict =
                    round::classify(solution, &space, roundness, &culler.frustum, culler.margin);
                if simplifier.has_exceptions || roundness.iter().any(|batch| batch.may_glow) {
                    for lane in lanes(verdict.discs) {
                        verdict.discs ^= u32::from(!culler.may_be_point(first + lane)) << lane;
                    }
                }
                let palette_index = |lane| simplifier.palette.index_of(first + lane, frame.pose);
                self.add_discs(&verdict, palette_index, points);
                unsettled &= !(verdict.outside | verdict.discs);
            }
            for lane in lanes(unsettled) {
                self.add_by_matrix(culler, first + lane, points);
            }
        }
    }

    #[inline]
    fn add_discs(
        &mut self,
        verdict: &Verdict,
        palette_index: impl Fn(usize) -> PaletteIndex,
        points: &mut Points,
    ) {
        self.farthest = self.farthest.max(verdict.farthest);
        let [x, y, z] = &verdict.centre;
        let impostor = |lane: usize| Impostor {
            centre: [x[lane], y[lane], z[lane]],
            radius: verdict.radius[lane],
            palette_index: palette_index(lane),
            facing: [0; 4],
        };
        // With a known length, `extend` checks the capacity once.
        if verdict.discs.count_ones() as usize == LANES {
            points.impostors.extend((0..LANES).map(impostor));
        } else {
            points.impostors.extend(lanes(verdict.discs).map(impostor));
        }
    }

    fn add_by_matrix(&mut self, culler: &Culler, index: usize, points: &mut Points) {
        let Culler { frame, frustum, .. } = culler;
        let item = &frame.scene.items[index];
        if frame.hides(item.group) {
            return;
        }
        let batch = &frame.scene.batches[item.batch as usize];
        let placed = frame.place(item);
        let location = frustum.locate(placed.centre);
        let magnification = frustum.magnification(location.depth - placed.radius);

        let atmosphere_height = if batch.state.has_atmosphere {
            frame.material(index as u32).atmosphere.w
        } else {
            0.0
        };
        let reach = placed.radius * (BOUNDS_SLACK + atmosphere_height);
        let is_in_view = (location.outside - reach) * magnification <= culler.margin;
        let has_faded = || batch.state.is_translucent && frame.has_faded(index as u32);
        if !is_in_view && frame.style.cull || has_faded() {
            return;
        }
        self.farthest = self.farthest.max(location.depth + reach);

        let pixels = placed.radius * magnification;
        let mut level = 0;
        if let Some(simplifier) = &culler.simplifier
            && let Some(lods) = batch.shape.lods()
        {
            // OpenGL clips a point whose centre leaves the image, so models at the edge stay meshes.
            if pixels < impostor::LARGEST && location.outside < 0.0 && culler.may_be_point(index) {
                let candidate = Candidate {
                    placed: &placed,
                    batch,
                    lods,
                    pixels,
                };
                let material = || frame.material(index as u32);
                if candidate.resembles_a_sphere(material, frustum.tolerance) {
                    let palette_index = simplifier.palette.index_of(index, frame.pose);
                    points
                        .impostors
                        .push(candidate.impostor(frustum, palette_index));
                    points.has_translucent |= batch.has_translucent_impostors();
                    return;
                }
            }
            level = frustum.level(&batch.shape, lods, &placed, location.depth);
            level = simplifier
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

/// The positions of the bits that are set in `mask`, from the lowest.
#[inline]
fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lane)
    })
}
