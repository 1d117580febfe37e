//! The viewport transform, and the bands of rows into which the image is tiled.

use std::ops::Range;

use glam::{IVec2, Mat3A, Vec2, Vec3A, Vec3Swizzles, Vec4};

use crate::render::Frame;

/// The rows in a band. Its colours and depths then fit in one core's cache.
pub(super) const ROWS: usize = 32;
/// The number of SIMD lanes.
pub(super) const LANES: usize = 4;

/// Screen positions count from the bottom left, and pixel centres are at integers.
pub(super) struct Screen {
    pub size: IVec2,
    pub camera: Mat3A,
    pub to_view: Mat3A,
    pub perspective: bool,
    centre: Vec2,
    /// The focal length in pixels. In an orthographic view, the pixels per unit of length.
    focal: f32,
    pub near: f32,
    pub far: f32,
}

pub(super) struct Band<'a> {
    pub index: usize,
    pub rows: Range<i32>,
    pub width: usize,
    pub colours: &'a mut [[u8; 4]],
    /// The depth buffer, which is cleared to 0. It has `LANES` spare values at its end.
    pub inv_w: &'a mut [f32],
}

/// For each band, the primitives that overlap it.
pub(super) struct Bins<T>(Vec<Vec<T>>);

/// Rounds a value of up to four million to the nearest integer. Adding a large number shifts the
/// fraction out of the mantissa, which is much faster than a checked cast.
#[inline]
pub(super) fn rounded(value: f32) -> i32 {
    const LARGE: f32 = (3 << 22) as f32;
    (value + LARGE).to_bits().wrapping_sub(LARGE.to_bits()) as i32
}

/// Packs channels from 0 to 255 into an opaque pixel, with red in the low byte.
#[inline]
fn packed(red: f32, green: f32, blue: f32) -> u32 {
    (rounded(red) | rounded(green) << 8 | rounded(blue) << 16) as u32 | 0xff << 24
}

impl Screen {
    pub fn new(frame: &Frame) -> Self {
        let camera = Mat3A::from_quat(frame.view.rotation.as_quat());
        Self {
            size: frame.pixels().as_ivec2(),
            camera,
            to_view: camera.transpose(),
            perspective: frame.view.has_perspective(),
            centre: frame.pixels().as_vec2() / 2.0 - 0.5,
            focal: frame.pixel_size(1.0).recip() as f32,
            near: frame.view.lens.near as f32,
            far: frame.view.lens.far as f32,
        }
    }

    /// The screen position and `inv_w` of a point in view space.
    #[inline]
    pub fn project(&self, local: Vec3A) -> (Vec2, f32) {
        if self.perspective {
            let inv_w = -local.z.recip();
            (self.centre + local.xy() * (self.focal * inv_w), inv_w)
        } else {
            (self.centre + local.xy() * self.focal, self.far + local.z)
        }
    }
}

impl<'a> Band<'a> {
    pub fn cleared(
        index: usize,
        width: usize,
        colours: &'a mut [[u8; 4]],
        inv_w: &'a mut Vec<f32>,
        background: [u8; 4],
    ) -> Self {
        colours.fill(background);
        inv_w.clear();
        inv_w.resize(colours.len() + LANES, 0.0);
        let first = index * ROWS;
        Self {
            index,
            rows: first as i32..(first + colours.len() / width) as i32,
            width,
            colours,
            inv_w,
        }
    }

    /// Those of the rows from `first` to `last` that are in this band.
    #[inline]
    pub fn clip(&self, first: i32, last: i32) -> Range<i32> {
        first.max(self.rows.start)..(last + 1).min(self.rows.end)
    }

    #[inline]
    pub fn pixel(&self, x: i32, y: i32) -> usize {
        (y - self.rows.start) as usize * self.width + x as usize
    }

    #[inline]
    pub fn set(&mut self, pixel: usize, colour: Vec3A) {
        let colour = colour * 255.0;
        self.colours[pixel] = packed(colour.x, colour.y, colour.z).to_le_bytes();
    }

    /// Depth-tests and fills a span. `shade` holds the first pixel's colour (from 0 to 255, and divided
    /// by w in a perspective view) and its `inv_w`. `step` is the change of both per pixel.
    #[inline]
    pub fn fill_span(&mut self, pixels: Range<usize>, shade: Vec4, step: Vec4, perspective: bool) {
        let mut offsets = Vec4::new(0.0, 1.0, 2.0, 3.0);
        let count = Vec4::splat(pixels.len() as f32);
        for first in pixels.clone().step_by(LANES) {
            let along = |part: usize| offsets * step[part] + shade[part];
            let run = &mut self.inv_w[first..first + LANES];
            let (own, known) = (along(3), Vec4::from_slice(run));
            let wins = own.cmpgt(known) & offsets.cmplt(count);
            if wins.any() {
                Vec4::select(wins, own, known).write_to_slice(run);
                let scale = if perspective { own.recip() } else { Vec4::ONE };
                let channel =
                    |part: usize| (along(part) * scale).clamp(Vec4::ZERO, Vec4::splat(255.0));
                let (red, green, blue) = (channel(0), channel(1), channel(2));
                let colours: [u32; LANES] =
                    std::array::from_fn(|lane| packed(red[lane], green[lane], blue[lane]));
                for (lane, pixel) in self.colours[first..].iter_mut().take(LANES).enumerate() {
                    *pixel = if wins.bitmask() >> lane & 1 == 1 {
                        colours[lane].to_le_bytes()
                    } else {
                        *pixel
                    };
                }
            }
            offsets += LANES as f32;
        }
    }
}

impl<T> Default for Bins<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Bins<T> {
    pub fn empty(&mut self, screen: &Screen) {
        self.0
            .resize_with((screen.size.y as usize).div_ceil(ROWS), Vec::new);
        self.0.iter_mut().for_each(Vec::clear);
    }

    /// The rows must lie inside the image.
    #[inline]
    pub fn add(&mut self, first_row: i32, last_row: i32, primitive: T) {
        for band in first_row as usize / ROWS..last_row as usize / ROWS + 1 {
            self.0[band].push(primitive);
        }
    }

    pub fn of(&self, band: &Band) -> &[T] {
        &self.0[band.index]
    }
}
