//! The picture's geometry, and the rows of it that one task paints.

use std::ops::Range;

use glam::{IVec2, Mat3A, Vec2, Vec3A, Vec3Swizzles, Vec4};

use crate::render::Frame;

/// In a band. Its colours and depths then stay in a core's own cache.
pub(super) const ROWS: usize = 32;
/// Pixels that are tested at once.
pub(super) const LANES: usize = 4;

/// Places count from the bottom left, with the centres of pixels at whole numbers.
pub(super) struct Screen {
    pub size: IVec2,
    pub camera: Mat3A,
    pub to_view: Mat3A,
    pub perspective: bool,
    middle: Vec2,
    /// Pixels to a unit of length: at depth 1, or at any depth without perspective.
    focal: f32,
    pub near: f32,
    pub far: f32,
}

pub(super) struct Band<'a> {
    pub index: usize,
    pub rows: Range<i32>,
    pub width: usize,
    pub colours: &'a mut [[u8; 4]],
    /// 0 where nothing is. It runs on for a few spare pixels.
    pub nearness: &'a mut [f32],
}

/// Things, by the bands that they touch.
pub(super) struct Bins<T>(Vec<Vec<T>>);

/// The nearest whole number, up to four million either way. Adding a large number pushes the fraction out of a
/// float's bits, which is far quicker than a cast with its checks.
#[inline]
pub(super) fn rounded(value: f32) -> i32 {
    const LARGE: f32 = (3 << 22) as f32;
    (value + LARGE).to_bits().wrapping_sub(LARGE.to_bits()) as i32
}

/// From channels of 0 to 255, an opaque pixel with its red in the low byte.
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
            middle: frame.pixels().as_vec2() / 2.0 - 0.5,
            focal: frame.pixel_size(1.0).recip() as f32,
            near: frame.view.lens.near as f32,
            far: frame.view.lens.far as f32,
        }
    }

    /// The place and the nearness of a point that is given along the camera's axes.
    #[inline]
    pub fn project(&self, local: Vec3A) -> (Vec2, f32) {
        if self.perspective {
            let nearness = -local.z.recip();
            (self.middle + local.xy() * (self.focal * nearness), nearness)
        } else {
            (self.middle + local.xy() * self.focal, self.far + local.z)
        }
    }
}

impl<'a> Band<'a> {
    pub fn cleared(
        index: usize,
        width: usize,
        colours: &'a mut [[u8; 4]],
        nearness: &'a mut Vec<f32>,
        background: [u8; 4],
    ) -> Self {
        colours.fill(background);
        nearness.clear();
        nearness.resize(colours.len() + LANES, 0.0);
        let first = index * ROWS;
        Self {
            index,
            rows: first as i32..(first + colours.len() / width) as i32,
            width,
            colours,
            nearness,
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

    /// `shade` is the colour, from 0 to 255 and with perspective times the nearness, and then the nearness.
    /// `step` is how it changes from one pixel to the next.
    #[inline]
    pub fn fill_span(&mut self, pixels: Range<usize>, shade: Vec4, step: Vec4, perspective: bool) {
        let mut offsets = Vec4::new(0.0, 1.0, 2.0, 3.0);
        let count = Vec4::splat(pixels.len() as f32);
        for first in pixels.clone().step_by(LANES) {
            let along = |part: usize| offsets * step[part] + shade[part];
            let run = &mut self.nearness[first..first + LANES];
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

    /// The rows must be in the picture.
    #[inline]
    pub fn add(&mut self, first_row: i32, last_row: i32, thing: T) {
        for band in first_row as usize / ROWS..last_row as usize / ROWS + 1 {
            self.0[band].push(thing);
        }
    }

    pub fn of(&self, band: &Band) -> &[T] {
        &self.0[band.index]
    }
}
