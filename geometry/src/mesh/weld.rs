//! Welding: merging vertices that are equal, or whose positions coincide.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use glam::{BVec3, IVec3, Vec3, Vec4};
use hashbrown::HashTable;
use rayon::prelude::*;

use super::edges::UnionFind;
use super::{Faces, Mesh, Vertex};

/// Positions closer than this fraction of the mesh's size count as one.
const WELD_TOLERANCE: f32 = 1e-6;

/// Numbers distinct vertices in the order they are first seen.
#[derive(Default)]
pub(crate) struct Welder {
    seen: HashTable<u32>,
    pub(crate) vertices: Vec<Vertex>,
}

fn bits(vertex: &Vertex) -> (u128, u128) {
    let Vertex {
        position,
        normal,
        uv,
    } = *vertex;
    let pack = |values: Vec4| {
        (values + 0.0)
            .to_array()
            .into_iter()
            .fold(0, |packed, value| {
                packed << 32 | u128::from(value.to_bits())
            })
    };
    (pack(position.extend(uv.x)), pack(normal.extend(uv.y)))
}

impl Welder {
    fn with_capacity(count: usize) -> Self {
        Self {
            seen: HashTable::with_capacity(count),
            vertices: Vec::with_capacity(count),
        }
    }

    pub(crate) fn add(&mut self, vertex: Vertex) -> u32 {
        let hash = |key: (u128, u128)| FixedState::default().hash_one(key);
        let key = bits(&vertex);
        let vertices = &mut self.vertices;
        let entry = self.seen.entry(
            hash(key),
            |&known| bits(&vertices[known as usize]) == key,
            |&known| hash(bits(&vertices[known as usize])),
        );
        let added = entry.or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        });
        *added.get()
    }
}

/// Calls `visit` on each group of items with the same hash, in rising order.
///
/// Sorting keeps to the cache and uses every core, which one big hash table cannot.
fn for_each_collision(mut keyed: Vec<u64>, mut visit: impl FnMut(&mut dyn Iterator<Item = usize>)) {
    keyed.par_sort_unstable();
    for group in keyed
        .chunk_by(|a, b| a >> 32 == b >> 32)
        .filter(|group| group.len() > 1)
    {
        visit(&mut group.iter().map(|&entry| entry as u32 as usize));
    }
}

fn keyed(key: impl Hash, item: usize) -> u64 {
    FixedState::default().hash_one(key) << 32 | item as u64
}

/// Numbers the distinct `items` in order, and keeps only those. Items with the same key are compared.
fn merge<T: Copy>(items: &mut Vec<T>, keys: Vec<u64>, same: impl Fn(&T, &T) -> bool) -> Vec<u32> {
    let mut sets = UnionFind::new(items.len());
    let mut distinct = Vec::new();
    for_each_collision(keys, |group| {
        distinct.clear();
        for item in group {
            match distinct
                .iter()
                .find(|&&earlier: &&usize| same(&items[earlier], &items[item]))
            {
                Some(&earlier) => _ = sets.union(earlier, item),
                None => distinct.push(item),
            }
        }
    });
    let mut numbers = Vec::with_capacity(items.len());
    let mut kept = 0;
    for item in 0..items.len() {
        let first = sets.find(item);
        numbers.push(if first == item {
            kept as u32
        } else {
            numbers[first]
        });
        items[kept] = items[item];
        kept += usize::from(first == item);
    }
    items.truncate(kept);
    numbers
}

impl Mesh {
    /// Triangles from `count` independent corners, three to a triangle, with equal vertices merged.
    pub fn from_corners(count: usize, corner: impl Fn(usize) -> Vertex + Sync) -> Self {
        let run = |first: usize, slots: &mut [u32]| {
            let mut welder = Welder::with_capacity(slots.len() / 4);
            for (slot, index) in slots.iter_mut().zip(first..) {
                *slot = welder.add(corner(index));
            }
            welder.vertices
        };
        Self::from_runs(count, run)
    }

    /// Like [`Mesh::from_corners`]. `run` is given short runs of corners, by their first, and returns
    /// vertices for them to refer to. Neighbours share vertices, so most merging can be done there, in the cache.
    pub(crate) fn from_runs(
        count: usize,
        run: impl Fn(usize, &mut [u32]) -> Vec<Vertex> + Sync,
    ) -> Self {
        const RUN: usize = 1 << 15;
        let mut corners = vec![0; count];
        let runs: Vec<Vec<Vertex>> = corners
            .par_chunks_mut(RUN)
            .enumerate()
            .map(|(index, slots)| run(index * RUN, slots))
            .collect();
        let starts: Vec<usize> = runs
            .iter()
            .scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())))
            .collect();
        let mut vertices = runs.concat();
        drop(runs);
        let keys = vertices
            .par_iter()
            .enumerate()
            .map(|(index, vertex)| keyed(bits(vertex), index))
            .collect();
        let numbers = merge(&mut vertices, keys, |a, b| bits(a) == bits(b));
        corners
            .par_chunks_mut(RUN)
            .zip(starts)
            .for_each(|(slots, start)| {
                for slot in slots.iter_mut() {
                    *slot = numbers[start + *slot as usize];
                }
            });
        Self::new(vertices, corners, Faces::TRIANGLES)
    }

    /// The distinct positions, and each vertex's index among them.
    pub(crate) fn welded_positions(&self) -> (Vec<Vec3>, Vec<u32>) {
        let bounds = self.bounds();
        let tolerance = (bounds.size().max_element() * WELD_TOLERANCE).clamp(1e-30, 1e30);
        let positions = self.vertices.iter().map(|vertex| vertex.position);
        weld_points(positions.collect(), bounds.min, tolerance)
    }
}

/// Merges points within `tolerance` by spatial hashing, on a grid that starts at `origin`.
/// Returns those that remain, in their order, and each point's index among them.
pub(crate) fn weld_points(
    mut positions: Vec<Vec3>,
    origin: Vec3,
    tolerance: f32,
) -> (Vec<Vec3>, Vec<u32>) {
    // With cells far wider than the tolerance, few points need entering in two cells.
    let scale = 1.0 / (64.0 * tolerance);
    let cell = |point: Vec3| ((point - origin) * scale + 0.37).as_ivec3();
    let keys = positions
        .par_iter()
        .enumerate()
        .flat_map_iter(|(index, &position)| {
            let low = cell(position - tolerance);
            let high = cell(position + tolerance);
            let straddled = low.cmpne(high).bitmask();
            (0..=straddled)
                .filter(move |sides| sides & !straddled == 0)
                .map(move |sides| {
                    let near = IVec3::select(
                        BVec3::new(sides & 1 != 0, sides & 2 != 0, sides & 4 != 0),
                        high,
                        low,
                    );
                    keyed((near.x, near.y, near.z), index)
                })
        });
    let keys = keys.collect();
    let position_of = merge(&mut positions, keys, |a, b| a.abs_diff_eq(*b, tolerance));
    (positions, position_of)
}
