//! Counts the pixels in which an image and a reference differ, tolerating a shift of one pixel.

use foldhash::HashSet;
use image::{Rgba, RgbaImage};

use super::projection::Projection;
use super::reference::Viewport;

/// A channel differs if it is this far outside the range of the other image's nine nearest pixels.
const THRESHOLD: u8 = 40;
/// Window systems round the bottom corners of a capture by up to this much.
const CORNER: u32 = 8;
const MARK: Rgba<u8> = Rgba([255, 40, 40, 255]);

pub struct Difference {
    /// The differing pixels, as a percentage of those that are drawn in either image.
    pub percent: f64,
    pub pixels: usize,
    pub viewport: Viewport,
    /// The image, dimmed, with the differing pixels in red.
    pub marked: RgbaImage,
}

/// The 3 by 3 pixels round (x, y).
pub(super) fn neighbourhood(image: &RgbaImage, x: u32, y: u32) -> impl Iterator<Item = Rgba<u8>> {
    (y.saturating_sub(1)..=y + 1).flat_map(move |y| {
        (x.saturating_sub(1)..=x + 1).filter_map(move |x| image.get_pixel_checked(x, y).copied())
    })
}

/// Whether a channel of `one` at (x, y) is outside the range of its neighbourhood in `other`.
fn is_outside_neighbourhood(one: &RgbaImage, other: &RgbaImage, x: u32, y: u32) -> bool {
    let near = || neighbourhood(other, x, y);
    (0..3).any(|channel| {
        let value = one[(x, y)][channel];
        near().all(|pixel| pixel[channel].saturating_add(THRESHOLD) < value)
            || near().all(|pixel| pixel[channel] > value.saturating_add(THRESHOLD))
    })
}

pub(super) fn is_drawn(pixel: Rgba<u8>) -> bool {
    pixel.0[..3].iter().any(|&value| value > THRESHOLD / 2)
}

/// Whether it is red for axis 0, green for 1 or blue for 2.
fn has_axis_colour(pixel: Rgba<u8>, axis: usize) -> bool {
    (0..3).all(|channel| (pixel[channel] > THRESHOLD) == (channel == axis))
}

/// Whether the colour of one of the image's axes is nowhere in the reference.
pub(super) fn lacks_an_axis(reference: &RgbaImage, image: &RgbaImage) -> bool {
    let shows = |image: &RgbaImage, axis| image.pixels().any(|&it| has_axis_colour(it, axis));
    (0..3).any(|axis| shows(image, axis) && !shows(reference, axis))
}

/// Whether an axis shows here in one image, and a model in the other.
///
/// Where an edge or a face lies along an axis their depths tie, and each driver picks its own winner.
fn is_depth_tie(images: [&RgbaImage; 2], projection: &Projection, x: u32, y: u32) -> bool {
    let shows = |axis: usize| {
        let is_pure = |pixel| has_axis_colour(pixel, axis);
        let has_colour = |image: &&RgbaImage| neighbourhood(image, x, y).any(is_pure);
        images.iter().any(has_colour) && projection.is_on_axis(axis, x, y)
    };
    let has_something = |image: &&RgbaImage| neighbourhood(image, x, y).any(is_drawn);
    images.iter().all(has_something) && (0..3).any(shows)
}

impl Difference {
    /// The `excused` pixels never differ.
    pub(super) fn between(
        image: &RgbaImage,
        viewport: Viewport,
        projection: &Projection,
        excused: &HashSet<[u32; 2]>,
    ) -> Self {
        let (width, height) = image.dimensions();
        let reference = &viewport.image;
        let [columns, rows] = &viewport.covered;
        let mut marked = RgbaImage::new(width, height);
        let mut pixels = 0;
        let mut drawn = 0;
        for (x, y, &pixel) in image.enumerate_pixels() {
            let theirs = reference[(x, y)];
            let in_corner = y + CORNER >= height && (x < CORNER || x + CORNER >= width);
            let counts = columns.contains(&x) && rows.contains(&y) && !in_corner;
            let differs = counts
                && pixel != theirs
                && (is_outside_neighbourhood(image, reference, x, y)
                    || is_outside_neighbourhood(reference, image, x, y))
                && !excused.contains(&[x, y])
                && !is_depth_tie([image, reference], projection, x, y);
            pixels += usize::from(differs);
            drawn += usize::from(counts && (is_drawn(pixel) || is_drawn(theirs)));
            marked[(x, y)] = if differs {
                MARK
            } else {
                Rgba([pixel[0] / 4, pixel[1] / 4, pixel[2] / 4, 255])
            };
        }
        Self {
            percent: 100.0 * pixels as f64 / drawn.max(1) as f64,
            pixels,
            viewport,
            marked,
        }
    }
}
