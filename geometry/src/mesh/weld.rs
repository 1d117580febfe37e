//! Merging vertices that are the same, and finding those that lie in one place.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use glam::{IVec3, Vec3, Vec4};
use hashbrown::HashTable;
use rayon::prelude::*;

use super::{Faces, Mesh, NONE, Vertex};

/// Positions closer than this share of the mesh's size count as one.
const SAME_PLACE: f32 = 1e-6;

/// Numbers distinct vertices in the order they are first seen.
#[derive(Default)]
pub(crate) struct Welder {
    seen: HashTable<u32>,
    pub(crate) vertices: Vec<Vertex>,
}

fn bits(vertex: &Vertex) -> (u128, u128) {
    let Vertex { position, normal, uv } = *vertex;
    let pack = |values: Vec4| {
        (values + 0.0)
            .to_array()
            .into_iter()
            .fold(0, |packed, value| packed << 32 | u128::from(value.to_bits()))
    };
    (pack(position.extend(uv.x)), pack(normal.extend(uv.y)))
}

impl Welder {
    pub(crate) fn with_capacity(count: usize) -> Self {
        Self { seen: HashTable::with_capacity(count), vertices: Vec::with_capacity(count) }
    }

    pub(crate) fn add(&mut self, vertex: Vertex) -> u32 {
        let hash = |key: (u128, u128)| FixedState::default().hash_one(key);
        let (key, vertices) = (bits(&vertex), &mut self.vertices);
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

impl Mesh {
    /// Triangles from `count` independent corners, three to a triangle, with equal vertices merged.
    pub fn from_corners(count: usize, corner: impl Fn(usize) -> Vertex + Sync) -> Self {
        // Neighbours share vertices, so short runs weld inside the cache and leave little for the rest.
        const RUN: usize = 1 << 14;
        let mut corners = vec![0; count];
        let runs = corners.par_chunks_mut(RUN).enumerate().map(|(run, slots)| {
            let mut welder = Welder::with_capacity(slots.len() / 4);
            for (offset, slot) in slots.iter_mut().enumerate() {
                *slot = welder.add(corner(run * RUN + offset));
            }
            welder.vertices
        });
        let runs: Vec<Vec<Vertex>> = runs.collect();
        let most = runs.iter().map(Vec::len).sum();
        let mut welder = Welder::with_capacity(most);
        for (slots, run) in corners.chunks_mut(RUN).zip(runs) {
            let numbers: Vec<u32> = run.into_iter().map(|vertex| welder.add(vertex)).collect();
            slots.iter_mut().for_each(|slot| *slot = numbers[*slot as usize]);
        }
        Self::new(welder.vertices, corners, Faces::TRIANGLES)
    }

    /// The distinct places of the vertices, and the place of each vertex. Seams close up here.
    pub(crate) fn places(&self) -> (Vec<Vec3>, Vec<u32>) {
        let bounds = self.bounds();
        let slack = (bounds.size().max_element() * SAME_PLACE).clamp(1e-30, 1e30);
        // Cells far wider than the slack make a look into a second cell rare.
        let scale = 1.0 / (64.0 * slack);
        let cell = |point: Vec3| ((point - bounds.min) * scale + 0.37).as_ivec3();
        // Each bucket chains the places of the cells that hash to it.
        let mut newest = vec![NONE; (2 * self.vertices.len()).next_power_of_two()];
        let mask = newest.len() - 1;
        let bucket = |cell: IVec3| FixedState::default().hash_one((cell.x, cell.y, cell.z)) as usize & mask;
        let (mut places, mut older) =
            (Vec::<Vec3>::with_capacity(self.vertices.len()), Vec::with_capacity(self.vertices.len()));
        let place_of = self.vertices.iter().map(|&Vertex { position, .. }| {
            let (low, high) = (cell(position - slack), cell(position + slack));
            let cells = (0..if low == high { 1 } else { 8 })
                .map(|k| IVec3::select(glam::BVec3::new(k & 1 != 0, k & 2 != 0, k & 4 != 0), high, low));
            for near in cells {
                let mut known = newest[bucket(near)];
                while known != NONE {
                    if places[known as usize].abs_diff_eq(position, slack) {
                        return known;
                    }
                    known = older[known as usize];
                }
            }
            older.push(std::mem::replace(&mut newest[bucket(cell(position))], places.len() as u32));
            places.push(position);
            places.len() as u32 - 1
        });
        let place_of = place_of.collect();
        (places, place_of)
    }
}
