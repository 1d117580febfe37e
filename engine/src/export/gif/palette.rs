//! Colour quantisation for a whole video: clusters are split along their axis of greatest variance,
//! and the result is refined by k-means.

use glam::{U8Vec3, Vec3A};
use rayon::prelude::*;

/// The histogram has this many bits per channel.
const CELL_BITS: u32 = 6;
const K_MEANS_ITERATIONS: usize = 8;
/// A cell's weight is its pixel count to this power. Below 1, a small planet keeps its colours against a wide sky.
const WEIGHT_POWER: f32 = 0.75;

#[derive(Clone, Copy, Default)]
struct Bin {
    sums: [u64; 3],
    count: u64,
}

pub(super) struct Histogram(Vec<Bin>);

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

/// The weighted sum of squared deviations from the mean, for each channel.
fn squared_errors(cells: &[Cell]) -> Vec3A {
    let mean = mean(cells);
    cells
        .iter()
        .map(|cell| (cell.colour - mean) * (cell.colour - mean) * cell.weight)
        .sum()
}

fn nearest(colours: &[Vec3A], colour: Vec3A) -> usize {
    // Non-negative floats sort in the same order as their bits.
    (0..colours.len())
        .min_by_key(|&index| colours[index].distance_squared(colour).to_bits())
        .unwrap_or(0)
}

impl Histogram {
    pub fn new() -> Self {
        Self(vec![Bin::default(); 1 << (3 * CELL_BITS)])
    }

    pub fn add(&mut self, colour: [u8; 3]) {
        let cell = colour.iter().fold(0, |cell, &channel| {
            (cell << CELL_BITS) | usize::from(channel >> (u8::BITS - CELL_BITS))
        });
        let bin = &mut self.0[cell];
        bin.count += 1;
        for (sum, channel) in bin.sums.iter_mut().zip(colour) {
            *sum += u64::from(channel);
        }
    }

    /// Chooses at most `size` colours.
    pub fn palette(&self, size: usize) -> Palette {
        let cell = |bin: &Bin| Cell {
            colour: Vec3A::from(bin.sums.map(|sum| sum as f32)) / bin.count as f32,
            weight: (bin.count as f32).powf(WEIGHT_POWER),
        };
        let cells: Vec<Cell> = self
            .0
            .iter()
            .filter(|bin| bin.count > 0)
            .map(cell)
            .collect();

        let mut colours = split(cells.clone(), size);
        for _ in 0..K_MEANS_ITERATIONS {
            refine(&mut colours, &cells);
        }
        Palette {
            colours: colours.into_iter().map(Vec3A::round).collect(),
            cache: vec![0; 1 << 24],
        }
    }
}

/// Splits the cluster with the largest squared error at its mean until there are `count`. Returns their means.
fn split(cells: Vec<Cell>, count: usize) -> Vec<Vec3A> {
    let mut clusters = vec![(squared_errors(&cells), cells)];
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
            clusters.push((
                if is_split {
                    squared_errors(&half)
                } else {
                    Vec3A::ZERO
                },
                half,
            ));
        }
    }
    clusters.iter().map(|(_, cells)| mean(cells)).collect()
}

/// One iteration of Lloyd's algorithm: assigns each cell to its nearest colour, then moves each colour to its
/// cells' mean.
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
    /// A cache by 24-bit colour: 0 if not yet computed, and otherwise 1 plus the nearest index.
    cache: Vec<u8>,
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
        let cache = &mut self.cache[u32::from_be_bytes([0, r, g, b]) as usize];
        if *cache == 0 {
            *cache = 1 + nearest(&self.colours, U8Vec3::from(colour).as_vec3a()) as u8;
        }
        *cache - 1
    }

    /// The squared distance between an entry and a colour.
    pub fn error(&self, entry: u8, colour: [u8; 3]) -> f32 {
        self.colours[usize::from(entry)].distance_squared(U8Vec3::from(colour).as_vec3a())
    }
}
