//! Compares an image with a reference, tolerating a shift of one pixel.

use std::path::Path;

use image::{Rgba, RgbaImage, imageops};
use orrery_geometry::input::{Diagnostic, read_file};
use orrery_geometry::limits::FILE_BYTES;

/// A channel differs if it is this far outside the range of the other image's nine nearest pixels.
const THRESHOLD: u8 = 40;
/// The most that a window's decorations may add to the width, and to the height.
const DECORATIONS: [u32; 2] = [20, 80];
/// Window systems round the bottom corners of a capture by up to this much.
const CORNER: u32 = 8;
/// How far a window's borders may differ from each other.
const BORDER_TOLERANCE: u32 = 2;
/// One pixel in this many is enough to align the image with the reference.
const SAMPLE_STRIDE: usize = 3;
const MARK: Rgba<u8> = Rgba([255, 40, 40, 255]);

pub struct Reference {
    image: RgbaImage,
    size: [u32; 2],
}

pub struct Difference {
    /// The differing pixels, as a percentage of those that are drawn in either image.
    pub percent: f64,
    pub pixels: usize,
    /// The reference, the image and their differences, side by side.
    pub sheet: RgbaImage,
}

/// Whether a channel of `one` at (x, y) is outside the range of the 3 by 3 neighbourhood in `other`.
fn is_outside_neighbourhood(one: &RgbaImage, other: &RgbaImage, x: u32, y: u32) -> bool {
    let near = || {
        (y.saturating_sub(1)..=y + 1).flat_map(|y| {
            (x.saturating_sub(1)..=x + 1).filter_map(move |x| other.get_pixel_checked(x, y))
        })
    };
    (0..3).any(|channel| {
        let value = one[(x, y)][channel];
        near().all(|pixel| pixel[channel].saturating_add(THRESHOLD) < value)
            || near().all(|pixel| pixel[channel] > value.saturating_add(THRESHOLD))
    })
}

fn is_drawn(pixel: Rgba<u8>) -> bool {
    pixel.0[..3].iter().any(|&value| value > THRESHOLD / 2)
}

impl Reference {
    /// Reads a reference for images of `size`. It may be a screenshot with window decorations.
    pub fn read(path: &Path, size: [u32; 2]) -> Result<Self, Diagnostic> {
        let unreadable =
            |cause| Diagnostic::error(format!("cannot read the reference: {cause}")).in_file(path);
        let image = image::load_from_memory(&read_file(path, FILE_BYTES)?)
            .map_err(unreadable)?
            .into_rgba8();
        let found = [image.width(), image.height()];
        if (0..2).any(|axis| !(size[axis]..=size[axis] + DECORATIONS[axis]).contains(&found[axis]))
        {
            let message = format!(
                "the reference is {}x{}, but the image is {}x{}",
                found[0], found[1], size[0], size[1]
            );
            return Err(Diagnostic::error(message)
                .in_file(path)
                .hint("match it with --size; a window's border and title bar are allowed for"));
        }
        Ok(Self { image, size })
    }

    /// Crops the decorations off the reference, at the offset near its bottom centre that best matches `image`.
    fn aligned(&self, image: &RgbaImage) -> RgbaImage {
        let [width, height] = self.size;
        let spare_width = self.image.width() - width;
        let spare_height = self.image.height() - height;
        let border = spare_width / 2;

        let lefts =
            border.saturating_sub(BORDER_TOLERANCE)..=(border + BORDER_TOLERANCE).min(spare_width);
        let tops = spare_height.saturating_sub(border + BORDER_TOLERANCE + 1)..=spare_height;
        let corners = lefts.flat_map(|left| tops.clone().map(move |top| (left, top)));
        let (left, top) = corners
            .min_by_key(|&(left, top)| self.distance(image, left, top))
            .unwrap_or((0, 0));
        imageops::crop_imm(&self.image, left, top, width, height).to_image()
    }

    /// The sum of absolute differences between `image` and the reference at the offset (`left`, `top`).
    fn distance(&self, image: &RgbaImage, left: u32, top: u32) -> u64 {
        let mut sum = 0;
        for (x, y, pixel) in image.enumerate_pixels().step_by(SAMPLE_STRIDE) {
            let other = self.image[(left + x, top + y)];
            for channel in 0..3 {
                sum += u64::from(pixel[channel].abs_diff(other[channel]));
            }
        }
        sum
    }

    pub fn compare(&self, image: &RgbaImage) -> Difference {
        let reference = self.aligned(image);
        let [width, height] = self.size;
        let mut sheet = RgbaImage::new(3 * width, height);
        imageops::replace(&mut sheet, &reference, 0, 0);
        imageops::replace(&mut sheet, image, width.into(), 0);
        let mut pixels = 0;
        let mut drawn = 0;
        for (x, y, pixel) in image.enumerate_pixels() {
            let in_corner = y + CORNER >= height && (x < CORNER || x + CORNER >= width);
            let differs = !in_corner
                && (is_outside_neighbourhood(image, &reference, x, y)
                    || is_outside_neighbourhood(&reference, image, x, y));
            pixels += usize::from(differs);
            drawn += usize::from(is_drawn(*pixel) || is_drawn(reference[(x, y)]));
            sheet[(2 * width + x, y)] = if differs {
                MARK
            } else {
                Rgba([pixel[0] / 4, pixel[1] / 4, pixel[2] / 4, 255])
            };
        }
        Difference {
            percent: 100.0 * pixels as f64 / drawn.max(1) as f64,
            pixels,
            sheet,
        }
    }
}
