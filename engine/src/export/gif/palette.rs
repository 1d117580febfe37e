//! One palette for a whole film, by splitting its colours where they vary most and then by k-means.

use glam::{U8Vec3, Vec3A};
use rayon::prelude::*;

/// Colours are counted in cells of this many bits to a channel.
const CELL_BITS: u32 = 6;
const REFINEMENTS: usize = 8;
/// A cell weighs as this power of its pixels. Below 1, a small planet keeps its colours against a wide sky.
const WEIGHT_POWER: f32 = 0.75;

#[derive(Clone, Copy, Default)]
struct Tally {
    sums: [u64; 3],
    count: u64,
}

pub(super) struct Histogram(Vec<Tally>);

#[derive(Clone, Copy)]
struct Cell {
    colour: Vec3A,
    weight: f32,
}

fn mean(cells: &[Cell]) -> Vec3A {
    let weight: f32 = cells.iter().map(|cell| cell.weight).sum();
    cells
        .iter()
        .map(|cell| cell.colour * (cell.weight / weight))
        .sum()
}

/// The squared error along each channel, if all were given their mean.
fn errors(cells: &[Cell]) -> Vec3A {
    let mean = mean(cells);
    cells
        .iter()
        .map(|cell| (cell.colour - mean) * (cell.colour - mean) * cell.weight)
        .sum()
}

fn nearest(colours: &[Vec3A], colour: Vec3A) -> usize {
    // The bits of numbers that are not negative sort as the numbers do.
    (0..colours.len())
        .min_by_key(|&index| colours[index].distance_squared(colour).to_bits())
        .unwrap_or(0)
}

impl Histogram {
    pub fn new() -> Self {
        Self(vec![Tally::default(); 1 << (3 * CELL_BITS)])
    }

    pub fn add(&mut self, colour: [u8; 3]) {
        let cell = colour.iter().fold(0, |cell, &channel| {
            (cell << CELL_BITS) | usize::from(channel >> (u8::BITS - CELL_BITS))
        });
        let tally = &mut self.0[cell];
        tally.count += 1;
        for (sum, channel) in tally.sums.iter_mut().zip(colour) {
            *sum += u64::from(channel);
        }
    }

    /// Of at most `size` colours.
    pub fn palette(&self, size: usize) -> Palette {
        let cell = |tally: &Tally| Cell {
            colour: Vec3A::from(tally.sums.map(|sum| sum as f32)) / tally.count as f32,
            weight: (tally.count as f32).powf(WEIGHT_POWER),
        };
        let cells: Vec<Cell> = self
            .0
            .iter()
            .filter(|tally| tally.count > 0)
            .map(cell)
            .collect();

        let mut colours = split(cells.clone(), size);
        for _ in 0..REFINEMENTS {
            refine(&mut colours, &cells);
        }
        Palette {
            colours: colours.into_iter().map(Vec3A::round).collect(),
            known: vec![0; 1 << 24],
        }
    }
}

/// The means of up to `count` clusters.
fn split(cells: Vec<Cell>, count: usize) -> Vec<Vec3A> {
    let mut clusters = vec![(errors(&cells), cells)];
    while clusters.len() < count {
        clusters.sort_by(|(a, _), (b, _)| a.max_element().total_cmp(&b.max_element()));
        let Some((worst, cells)) =
            clusters.pop_if(|(worst, cells)| cells.len() > 1 && worst.max_element() > 0.0)
        else {
            break;
        };

        let channel = worst.max_position();
        let middle = mean(&cells)[channel];
        let (low, high): (Vec<Cell>, Vec<Cell>) = cells
            .into_iter()
            .partition(|cell| cell.colour[channel] < middle);
        let is_split = !low.is_empty() && !high.is_empty();
        for half in [low, high].into_iter().filter(|half| !half.is_empty()) {
            clusters.push((if is_split { errors(&half) } else { Vec3A::ZERO }, half));
        }
    }
    clusters.iter().map(|(_, cells)| mean(cells)).collect()
}

/// One round of Lloyd's method.
fn refine(colours: &mut [Vec3A], cells: &[Cell]) {
    let owners: Vec<usize> = cells
        .par_iter()
        .map(|cell| nearest(colours, cell.colour))
        .collect();
    let mut clusters = vec![Vec::new(); colours.len()];
    for (&cell, owner) in cells.iter().zip(owners) {
        clusters[owner].push(cell);
    }
    for (colour, cluster) in colours
        .iter_mut()
        .zip(clusters)
        .filter(|(_, cluster)| !cluster.is_empty())
    {
        *colour = mean(&cluster);
    }
}

pub(super) struct Palette {
    /// At most 255.
    colours: Vec<Vec3A>,
    /// For every colour that has been asked for, one more than its nearest entry.
    known: Vec<u8>,
}

impl Palette {
    pub fn bytes(&self) -> Vec<u8> {
        self.colours
            .iter()
            .flat_map(|colour| colour.as_u8vec3().to_array())
            .collect()
    }

    pub fn nearest(&mut self, colour: [u8; 3]) -> u8 {
        let [r, g, b] = colour;
        let known = &mut self.known[u32::from_be_bytes([0, r, g, b]) as usize];
        if *known == 0 {
            *known = 1 + nearest(&self.colours, U8Vec3::from(colour).as_vec3a()) as u8;
        }
        *known - 1
    }

    /// The squared distance between an entry and a colour.
    pub fn error(&self, entry: u8, colour: [u8; 3]) -> f32 {
        self.colours[usize::from(entry)].distance_squared(U8Vec3::from(colour).as_vec3a())
    }
}
