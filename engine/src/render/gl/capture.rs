//! Pictures of any size and any number of samples.

use glam::{Mat4, Vec2};
use glium::CapabilitiesSource;
use image::{RgbaImage, imageops};
use orrery_geometry::limits::check_memory;

use super::target::SAMPLES;
use super::{GlRenderer, Outcome, Target};
use crate::render::plan::{DrawList, Frame};

/// Larger pictures are drawn in tiles, whatever the driver allows, to bound the memory that it needs.
const LARGEST_TILE: u32 = 4096;
/// Tiles overlap by this much, since wide lines and points are dropped when their middle is outside.
const MARGIN: u32 = 16;

pub struct Capture {
    target: Target,
    size: [u32; 2],
    /// Drawings, each a little shifted, that are averaged.
    passes: u32,
    samples: u32,
}

impl Capture {
    pub fn new(renderer: &GlRenderer, size: [u32; 2], samples: u32) -> Outcome<Self> {
        if !(1..=64).contains(&samples) {
            return Err(orrery_geometry::input::Diagnostic::error(format!(
                "samples must be from 1 to 64, found {samples}"
            )));
        }
        check_memory(8 * size[0] as usize * size[1] as usize, "the picture")?;
        let side = LARGEST_TILE.min(renderer.context.get_capabilities().max_texture_size as u32);
        let multisampled = samples >= SAMPLES;
        let passes = if multisampled {
            samples.div_ceil(SAMPLES)
        } else {
            samples
        };
        Ok(Self {
            target: Target::new(renderer, size.map(|length| length.min(side)), multisampled)?,
            size,
            passes,
            samples,
        })
    }

    pub fn suits(&self, size: [u32; 2], samples: u32) -> bool {
        self.size == size && self.samples == samples
    }

    pub fn take(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome<RgbaImage> {
        renderer.prepare(frame, list)?;
        let tile = self.target.size();
        let mut picture = if tile == self.size {
            self.tile(renderer, frame, list, [0, 0])?
        } else {
            let margin = [0, 1].map(|axis| {
                if tile[axis] < self.size[axis] {
                    MARGIN
                } else {
                    0
                }
            });
            let [width, height] = [0, 1].map(|axis| tile[axis] - 2 * margin[axis]);
            let mut whole = RgbaImage::new(self.size[0], self.size[1]);
            for top in (0..i64::from(self.size[1])).step_by(height as usize) {
                for left in (0..i64::from(self.size[0])).step_by(width as usize) {
                    let part = self.tile(
                        renderer,
                        frame,
                        list,
                        [left - i64::from(margin[0]), top - i64::from(margin[1])],
                    )?;
                    imageops::replace(
                        &mut whole,
                        &*imageops::crop_imm(&part, margin[0], margin[1], width, height),
                        left,
                        top,
                    );
                }
            }
            whole
        };
        for pixel in picture
            .pixels_mut()
            .filter(|pixel| frame.style.transparent && (1..u8::MAX).contains(&pixel[3]))
        {
            for channel in 0..3 {
                pixel[channel] =
                    (255 * u32::from(pixel[channel]) / u32::from(pixel[3])).min(255) as u8;
            }
        }
        Ok(picture)
    }

    /// The tile whose top left pixel is `corner`.
    fn tile(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
        corner: [i64; 2],
    ) -> Outcome<RgbaImage> {
        let size = frame.pixels().as_vec2();
        let tile = glam::UVec2::from(self.target.size()).as_vec2();
        let mut pass = |index: u32| {
            // A lattice of shifts with no two in one row or column.
            let place = index as f32 - (self.passes - 1) as f32 / 2.0;
            let shift = Vec2::new(
                place / self.passes as f32,
                (place * 0.618 + 0.5).rem_euclid(1.0) - 0.5,
            );
            let offset =
                (size - tile - 2.0 * (Vec2::from(corner.map(|pixel| pixel as f32)) + shift)) / tile
                    * Vec2::new(1.0, -1.0);
            let crop = Mat4::from_translation(offset.extend(0.0))
                * Mat4::from_scale((size / tile).extend(1.0));
            self.target
                .draw_part(renderer, frame, list, crop)
                .map(|()| self.target.read())
        };
        let mut picture = pass(0)?;
        if self.passes > 1 {
            let mut sums: Vec<u16> = picture.iter().map(|&value| value.into()).collect();
            for index in 1..self.passes {
                for (sum, &value) in sums.iter_mut().zip(pass(index)?.iter()) {
                    *sum += u16::from(value);
                }
            }
            for (value, sum) in picture.iter_mut().zip(sums) {
                *value = ((u32::from(sum) + self.passes / 2) / self.passes) as u8;
            }
        }
        Ok(picture)
    }
}
