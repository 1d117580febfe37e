//! GIF films with one palette, in which each frame holds only what has changed.
//!
//! The palette needs every frame, so the frames wait in a temporary file until the last has come.

mod palette;

use std::io::{self, BufWriter, Read, Seek, Write};

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use orrery_geometry::output::Staged;
use palette::{Histogram, Palette};

use super::check_interrupt;
use super::frames::Frames;

/// The one entry that is no colour: a pixel that is clear, or that stays as it was.
const CLEAR: u8 = u8::MAX;
/// A pixel stays as it was unless a change would lessen its squared error by more than this.
const WORTH_CHANGING: f32 = 12.0;
/// GIF's pixels are solid or clear. A glow is mostly fainter than this, and so stays out.
const LEAST_SOLID_ALPHA: u8 = 160;

type Pixel = [u8; 4];

/// What a player shows, as entries of the palette.
struct Canvas {
    shown: Vec<u8>,
    width: usize,
    palette: Palette,
    is_transparent: bool,
}

pub(super) fn write_gif(
    staged: Staged,
    frames: &Frames,
    size: [u32; 2],
    fps: f64,
    is_transparent: bool,
) -> io::Result<()> {
    let mut spool = tempfile::tempfile_in(staged.path().with_file_name("."))?;
    let mut histogram = Histogram::new();
    let mut count = 0;
    let is_complete = frames.write_each(|_, picture| {
        for &[r, g, b, alpha] in picture.as_chunks::<4>().0 {
            if !is_transparent || alpha >= LEAST_SOLID_ALPHA {
                histogram.add([r, g, b]);
            }
        }
        count += 1;
        spool.write_all(&picture)
    })?;
    if !is_complete {
        return Ok(());
    }

    let [width, height] = size.map(|side| side as usize);
    let mut canvas = Canvas {
        shown: vec![CLEAR; width * height],
        width,
        palette: histogram.palette(CLEAR.into()),
        is_transparent,
    };
    let mut table = canvas.palette.bytes();
    table.resize(3 * (usize::from(CLEAR) + 1), 0);
    let mut encoder = Encoder::new(
        BufWriter::new(staged.file()),
        width as u16,
        height as u16,
        &table,
    )
    .map_err(io::Error::other)?;
    encoder
        .set_repeat(Repeat::Infinite)
        .map_err(io::Error::other)?;

    // GIF counts in hundredths of a second; rounding each frame's start keeps the film's length true.
    let start = |number: usize| (100.0 * number as f64 / fps).round() as u64;
    let mut pixels = vec![Pixel::default(); width * height];
    spool.rewind()?;
    for number in 0..count {
        check_interrupt().map_err(|error| io::Error::other(error.message))?;
        spool.read_exact(pixels.as_flattened_mut())?;
        let delay = (start(number + 1) - start(number)).clamp(1, u16::MAX.into()) as u16;
        encoder
            .write_frame(&Frame {
                delay,
                ..canvas.frame(&pixels)
            })
            .map_err(io::Error::other)?;
    }

    encoder.into_inner().map_err(io::Error::other)?.flush()?;
    staged.commit()
}

impl Canvas {
    /// The frame that turns what is shown into `pixels`.
    fn frame(&mut self, pixels: &[Pixel]) -> Frame<'static> {
        // No frame can make a pixel clear again, so in a transparent film each starts afresh.
        if self.is_transparent {
            self.shown.fill(CLEAR);
        }
        let mut changes = vec![CLEAR; pixels.len()];
        for ((change, shown), &[r, g, b, alpha]) in
            changes.iter_mut().zip(&mut self.shown).zip(pixels)
        {
            if self.is_transparent && alpha < LEAST_SOLID_ALPHA {
                continue;
            }
            let colour = [r, g, b];
            let best = self.palette.nearest(colour);
            if *shown == CLEAR
                || (*shown != best
                    && self.palette.error(*shown, colour)
                        > self.palette.error(best, colour) + WORTH_CHANGING)
            {
                *shown = best;
                *change = best;
            }
        }

        let dispose = if self.is_transparent {
            DisposalMethod::Background
        } else {
            DisposalMethod::Keep
        };
        Frame {
            dispose,
            transparent: Some(CLEAR),
            ..self.cropped(&changes)
        }
    }

    /// The smallest rectangle that holds all the `changes`, or one pixel if there are none.
    fn cropped(&self, changes: &[u8]) -> Frame<'static> {
        let rows = || changes.chunks(self.width);
        let has_change = |row: &[u8]| row.iter().any(|&entry| entry != CLEAR);
        let top = rows().position(has_change).unwrap_or(0);
        let bottom = rows().rposition(has_change).unwrap_or(0);
        let left = rows()
            .filter_map(|row| row.iter().position(|&entry| entry != CLEAR))
            .min()
            .unwrap_or(0);
        let right = rows()
            .filter_map(|row| row.iter().rposition(|&entry| entry != CLEAR))
            .max()
            .unwrap_or(0);

        let inside = rows()
            .take(bottom + 1)
            .skip(top)
            .flat_map(|row| &row[left..=right]);
        Frame {
            left: left as u16,
            top: top as u16,
            width: (right - left + 1) as u16,
            height: (bottom - top + 1) as u16,
            buffer: inside.copied().collect(),
            ..Frame::default()
        }
    }
}
