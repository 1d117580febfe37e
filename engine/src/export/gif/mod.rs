//! Animated GIFs with one global palette, in which each frame holds only the pixels that changed.
//!
//! The palette needs every frame, so the frames wait in a temporary file until the last has come.

mod palette;

use std::io::{self, BufWriter, Read, Seek, Write};

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use orrery_geometry::output::Staged;
use palette::{Histogram, Palette};

use super::check_interrupt;
use super::frames::Frames;

/// The transparent palette index. It marks a pixel that is transparent, or unchanged from the last frame.
const TRANSPARENT: u8 = u8::MAX;
/// A pixel is left unchanged unless a change would reduce its squared error by more than this.
const MIN_IMPROVEMENT: f32 = 12.0;
/// GIF has 1-bit alpha. Most of a glow is fainter than this threshold, and so becomes transparent.
const ALPHA_THRESHOLD: u8 = 160;

type Pixel = [u8; 4];

/// The image that a decoder is showing, as palette indices.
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
    let is_complete = frames.write_each(|_, frame| {
        for &[r, g, b, alpha] in frame.as_chunks::<4>().0 {
            if !is_transparent || alpha >= ALPHA_THRESHOLD {
                histogram.add([r, g, b]);
            }
        }
        count += 1;
        spool.write_all(&frame)
    })?;
    if !is_complete {
        return Ok(());
    }

    let [width, height] = size.map(|side| side as usize);
    let mut canvas = Canvas {
        shown: vec![TRANSPARENT; width * height],
        width,
        palette: histogram.palette(TRANSPARENT.into()),
        is_transparent,
    };
    let mut table = canvas.palette.bytes();
    table.resize(3 * (usize::from(TRANSPARENT) + 1), 0);
    let out = BufWriter::new(staged.file());
    let encoder = Encoder::new(out, width as u16, height as u16, &table);
    let mut encoder = encoder.map_err(io::Error::other)?;
    encoder
        .set_repeat(Repeat::Infinite)
        .map_err(io::Error::other)?;

    // GIF counts in hundredths of a second; rounding each frame's start keeps the video's length true.
    let start = |number: usize| (100.0 * number as f64 / fps).round() as u64;
    let mut pixels = vec![Pixel::default(); width * height];
    spool.rewind()?;
    for number in 0..count {
        check_interrupt().map_err(|error| io::Error::other(error.message))?;
        spool.read_exact(pixels.as_flattened_mut())?;
        let mut frame = canvas.frame(&pixels);
        frame.delay = (start(number + 1) - start(number)).clamp(1, u16::MAX.into()) as u16;
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }

    encoder.into_inner().map_err(io::Error::other)?.flush()?;
    staged.commit()
}

impl Canvas {
    /// The frame that turns what is shown into `pixels`.
    fn frame(&mut self, pixels: &[Pixel]) -> Frame<'static> {
        // A frame cannot make a pixel transparent again, so in a transparent GIF each starts from an empty canvas.
        if self.is_transparent {
            self.shown.fill(TRANSPARENT);
        }
        let mut changes = vec![TRANSPARENT; pixels.len()];
        for ((change, shown), &[r, g, b, alpha]) in
            changes.iter_mut().zip(&mut self.shown).zip(pixels)
        {
            if self.is_transparent && alpha < ALPHA_THRESHOLD {
                continue;
            }
            let colour = [r, g, b];
            let best = self.palette.nearest(colour);
            if *shown == TRANSPARENT
                || (*shown != best
                    && self.palette.error(*shown, colour)
                        > self.palette.error(best, colour) + MIN_IMPROVEMENT)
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
            transparent: Some(TRANSPARENT),
            ..self.cropped(&changes)
        }
    }

    /// The smallest rectangle that holds all the `changes`, or one pixel if there are none.
    fn cropped(&self, changes: &[u8]) -> Frame<'static> {
        let rows = || changes.chunks(self.width);
        let is_change = |&entry: &u8| entry != TRANSPARENT;
        let has_change = |row: &[u8]| row.iter().any(is_change);
        let top = rows().position(has_change).unwrap_or(0);
        let bottom = rows().rposition(has_change).unwrap_or(0);
        let lefts = rows().filter_map(|row| row.iter().position(is_change));
        let rights = rows().filter_map(|row| row.iter().rposition(is_change));
        let left = lefts.min().unwrap_or(0);
        let right = rights.max().unwrap_or(0);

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
