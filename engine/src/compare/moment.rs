//! Finds the time at which a moving scene looks most like a reference.
//!
//! Thin lines only overlap when the time is nearly exact. So the search runs from coarse to fine: it
//! compares the mean luma of large cells at every frame, and then of smaller ones round the best frames.

use std::ops::RangeInclusive;

use image::RgbaImage;

use super::reference::Reference;
use crate::report::Error;

/// The first pass has about this many cells down the image.
const COARSE_CELLS: u32 = 32;
/// The best frames that are refined.
const CANDIDATES: usize = 4;
/// Each refinement divides the time step by this, and tries as many steps on each side.
const DIVISIONS: i32 = 4;
/// The side of a cell in each refinement, in pixels.
const FINE_CELLS: [u32; 3] = [4, 2, 1];

/// The sum, over square cells of `cell` pixels, of the differences between their total luma.
fn distance(image: &RgbaImage, reference: &Reference, cell: u32) -> u64 {
    let viewport = reference.viewport(image).image;
    let row_bytes = 4 * image.width() as usize;
    let cell = cell as usize;
    let columns = (image.width() as usize).div_ceil(cell);
    let mut sums = vec![0i64; columns * (image.height() as usize).div_ceil(cell)];

    let rows = image.chunks(row_bytes).zip(viewport.chunks(row_bytes));
    for (y, (ours, theirs)) in rows.enumerate() {
        let cells = ours.chunks(4 * cell).zip(theirs.chunks(4 * cell));
        for (x, (ours, theirs)) in cells.enumerate().filter(|(_, (a, b))| a != b) {
            sums[y / cell * columns + x] += total_luma(ours) - total_luma(theirs);
        }
    }
    sums.iter().map(|sum| sum.unsigned_abs()).sum()
}

/// With the weights of Rec. 601, in tenths, so that the red, green and blue axes differ.
fn total_luma(bytes: &[u8]) -> i64 {
    let luma = |&[red, green, blue, _]: &[u8; 4]| {
        3 * i64::from(red) + 6 * i64::from(green) + i64::from(blue)
    };
    bytes.as_chunks().0.iter().map(luma).sum()
}

/// The time within `span` whose image is nearest the reference; the earliest of equals.
///
/// `frames` are the times to try first. They are `step` apart, and there is at least one.
pub fn best_moment(
    frames: &[f64],
    step: f64,
    span: RangeInclusive<f64>,
    reference: &Reference,
    mut draw: impl FnMut(f64) -> Result<RgbaImage, Error>,
) -> Result<f64, Error> {
    let mut coarse = Vec::new();
    for &time in frames {
        let image = draw(time)?;
        let cell = image.height().div_ceil(COARSE_CELLS);
        coarse.push(distance(&image, reference, cell));
    }
    let is_local_minimum = |&frame: &usize| {
        let falls = frame == 0 || coarse[frame] < coarse[frame - 1];
        falls
            && coarse
                .get(frame + 1)
                .is_none_or(|&next| next >= coarse[frame])
    };
    let mut minima: Vec<usize> = (0..frames.len()).filter(is_local_minimum).collect();
    minima.sort_by_key(|&frame| coarse[frame]);

    let mut best = (u64::MAX, frames[0]);
    for &frame in minima.iter().take(CANDIDATES) {
        let mut found = (u64::MAX, frames[frame]);
        let mut step = step;
        for cell in FINE_CELLS {
            step /= f64::from(DIVISIONS);
            let centre = found.1;
            found.0 = u64::MAX;
            // Outwards from the centre, so that a tie keeps the rounder time.
            for steps in std::iter::once(0).chain((1..=DIVISIONS).flat_map(|far| [-far, far])) {
                let time = centre + f64::from(steps) * step;
                if span.contains(&time) {
                    let distance = distance(&draw(time)?, reference, cell);
                    if distance < found.0 {
                        found = (distance, time);
                    }
                }
            }
        }
        if found < best {
            best = found;
        }
    }
    Ok(best.1)
}
