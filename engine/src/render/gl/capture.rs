//! Images of any size and any number of samples, by tiling and by accumulating jittered passes.

use std::f32::consts::GOLDEN_RATIO;

use glam::{IVec2, Mat4, UVec2, Vec2};
use image::{RgbaImage, imageops};
use orrery_geometry::limits::check_memory;

use super::target::{SAMPLES, TargetKind};
use super::{GlRenderer, Outcome, Target};
use crate::render::{DrawList, Frame, Techniques};

/// Larger images are drawn in tiles, whatever the driver allows, to bound the memory that it needs.
const LARGEST_TILE: u32 = 4096;
/// Tiles overlap by this much, since points are dropped when their middle is outside.
const MARGIN: u32 = 16;
/// While an image and its converted copy both exist.
const PEAK_BYTES_PER_PIXEL: usize = 8;

pub struct Capture {
    target: Target,
    size: [u32; 2],
    samples: u32,
    is_modern: bool,
    disabled: Techniques,
}

impl Capture {
    /// For frames like `frame`.
    pub fn new(renderer: &GlRenderer, frame: &Frame, samples: u32) -> Outcome<Self> {
        let size @ [width, height] = frame.size;
        check_memory(
            PEAK_BYTES_PER_PIXEL * width as usize * height as usize,
            "the image",
        )?;

        let largest = LARGEST_TILE.min(renderer.driver.largest_texture);
        let tile = size.map(|side| side.min(largest));
        let kind = TargetKind::new(&renderer.driver, frame, tile, samples >= SAMPLES);
        Ok(Self {
            target: Target::new(renderer, kind)?,
            size,
            samples,
            is_modern: frame.is_modern(),
            disabled: frame.style.disabled,
        })
    }

    pub fn suits(&self, frame: &Frame, samples: u32) -> bool {
        self.size == frame.size
            && self.samples == samples
            && self.is_modern == frame.is_modern()
            && self.disabled == frame.style.disabled
    }

    pub fn take(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome<RgbaImage> {
        renderer.prepare(frame, list)?;
        let mut image = if self.target.size() == self.size {
            self.tile(renderer, frame, list, IVec2::ZERO)?
        } else {
            self.stitch_tiles(renderer, frame, list)?
        };
        renderer.check()?;

        if frame.style.transparent {
            unpremultiply(&mut image);
        }
        Ok(image)
    }

    fn stitch_tiles(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome<RgbaImage> {
        let size = UVec2::from(self.size);
        let tile = UVec2::from(self.target.size());
        let margin = UVec2::select(tile.cmplt(size), UVec2::splat(MARGIN), UVec2::ZERO);
        let kept = tile - 2 * margin;

        let mut whole = RgbaImage::new(size.x, size.y);
        for top in (0..size.y).step_by(kept.y as usize) {
            for left in (0..size.x).step_by(kept.x as usize) {
                let corner = UVec2::new(left, top).as_ivec2() - margin.as_ivec2();
                let drawn = self.tile(renderer, frame, list, corner)?;
                let middle = imageops::crop_imm(&drawn, margin.x, margin.y, kept.x, kept.y);
                imageops::replace(&mut whole, &*middle, left.into(), top.into());
            }
        }
        Ok(whole)
    }

    /// The tile whose top left pixel is `corner`. It averages as many jittered passes as the samples
    /// require (Haeberli and Akeley 1990, "The Accumulation Buffer").
    fn tile(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
        corner: IVec2,
    ) -> Outcome<RgbaImage> {
        let passes = self.samples.div_ceil(self.target.samples());
        let mut draw = |index: u32| -> Outcome<RgbaImage> {
            let crop = self.crop(corner.as_vec2() + jitter(index, passes));
            self.target.draw_part(renderer, frame, list, crop)?;
            Ok(self.target.read())
        };

        let mut image = draw(0)?;
        if passes == 1 {
            return Ok(image);
        }

        let mut sums: Vec<u16> = image.iter().copied().map(u16::from).collect();
        for index in 1..passes {
            for (sum, &value) in sums.iter_mut().zip(draw(index)?.iter()) {
                *sum += u16::from(value);
            }
        }
        for (value, sum) in image.iter_mut().zip(sums) {
            *value = ((u32::from(sum) + passes / 2) / passes) as u8;
        }
        Ok(image)
    }

    /// From the whole image's clip space to that of the tile at `corner`.
    fn crop(&self, corner: Vec2) -> Mat4 {
        let size = UVec2::from(self.size).as_vec2();
        let tile = UVec2::from(self.target.size()).as_vec2();
        let offset = (size - tile - 2.0 * corner) / tile;
        // Pixels count downwards, and clip space upwards.
        Mat4::from_translation(Vec2::new(offset.x, -offset.y).extend(0.0))
            * Mat4::from_scale((size / tile).extend(1.0))
    }
}

/// One of `count` subpixel offsets on a golden-ratio lattice, which has no two in one row or column.
fn jitter(index: u32, count: u32) -> Vec2 {
    let from_middle = index as f32 - (count - 1) as f32 / 2.0;
    let row = (from_middle / GOLDEN_RATIO + 0.5).rem_euclid(1.0) - 0.5;
    Vec2::new(from_middle / count as f32, row)
}

/// Converts premultiplied alpha, which blending uses, to the straight alpha of image files.
fn unpremultiply(image: &mut RgbaImage) {
    for pixel in image.pixels_mut() {
        let [colour @ .., alpha] = &mut pixel.0;
        if (1..u8::MAX).contains(alpha) {
            for channel in colour {
                *channel = (255 * u32::from(*channel) / u32::from(*alpha)).min(255) as u8;
            }
        }
    }
}
