//! The [`Conic`] of each item, in the chunks in which items are culled.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::batches::{Batch, Item};
use crate::scene::conic::{Conic, LANES, Modulation, Packet};
use crate::scene::{CurveBatch, Graph, GroupId};

/// A scene is cut into at least this many parallel tasks, unless that would make them too short.
const FEWEST_CHUNKS: usize = 8;
const SHORTEST_CHUNK: usize = 128;
const LONGEST_CHUNK: usize = 1024;

/// The items to a parallel task, in a scene of `count`. It is a multiple of [`LANES`].
pub fn chunk_length(count: usize) -> usize {
    let length = (count / FEWEST_CHUNKS).clamp(SHORTEST_CHUNK, LONGEST_CHUNK);
    length.next_multiple_of(LANES)
}

#[derive(Clone)]
pub struct Conics {
    chunks: Vec<Chunk>,
    chunk_length: usize,
}

#[derive(Clone)]
struct Chunk {
    packets: Vec<Packet>,
    /// For each packet, the group in whose space it lies. That may move in any way.
    ancestors: Vec<GroupId>,
    /// Each with the index of its item in the chunk.
    modulations: CurveBatch<(u32, Modulation)>,
}

impl Chunk {
    fn new(graph: &Graph, items: &[Item], batches: &[Batch]) -> Self {
        let ancestors: Vec<GroupId> = items
            .chunks(LANES)
            .map(|items| Conic::common_ancestor(graph, items.iter().map(|item| item.group)))
            .map(|ancestor| ancestor.unwrap_or(GroupId::ROOT))
            .collect();

        let mut packets = vec![Packet::EMPTY; ancestors.len()];
        let mut modulations = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let is_rigid = batches[item.batch as usize].shape.deformable.is_none();
            if is_rigid && let Some(conic) = Conic::of(graph, ancestors[index / LANES], item.group)
            {
                packets[index / LANES].set(index % LANES, &conic);
                for (curve, modulation) in conic.modulations {
                    modulations.push((curve, (index as u32, modulation)));
                }
            }
        }
        Self {
            packets,
            ancestors,
            modulations: CurveBatch::new(modulations),
        }
    }
}

impl Conics {
    pub(super) fn new(graph: &Graph, items: &[Item], batches: &[Batch]) -> Self {
        let chunk_length = chunk_length(items.len());
        let chunk = |items| Chunk::new(graph, items, batches);
        Self {
            chunks: items.par_chunks(chunk_length).map(chunk).collect(),
            chunk_length,
        }
    }

    /// The packets of the chunk that starts with this item as they are at `time`, and the group in which each lies.
    pub fn at(&self, first_item: usize, time: f64) -> (Cow<'_, [Packet]>, &[GroupId]) {
        let chunk = &self.chunks[first_item / self.chunk_length];
        let mut packets = Cow::Borrowed(&chunk.packets[..]);
        if !chunk.modulations.is_empty() {
            let packets = packets.to_mut();
            chunk
                .modulations
                .evaluate(time, |(item, modulation), value| {
                    let item = *item as usize;
                    packets[item / LANES].modulate(item % LANES, modulation, value);
                });
        }
        (packets, &chunk.ancestors)
    }

    pub(super) fn forget(&mut self, items: Range<usize>) {
        for item in items {
            let chunk = &mut self.chunks[item / self.chunk_length];
            chunk.packets[item % self.chunk_length / LANES].clear(item % LANES);
        }
    }
}
