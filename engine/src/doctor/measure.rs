//! Measurements of a probe's image, in the coordinates of the plane z = 0.

use glam::{DVec2, DVec3, UVec2};
use image::RgbaImage;

use super::stage::VIEW_HEIGHT;

/// One pixel.
#[derive(Clone, Copy)]
pub struct Sample {
    pub centre: DVec2,
    /// From 0 to 255.
    pub colour: DVec3,
}

impl Sample {
    /// Its brightest channel, from 0 to 1.
    pub fn brightness(&self) -> f64 {
        self.colour.max_element() / 255.0
    }
}

fn size(image: &RgbaImage) -> DVec2 {
    UVec2::from(image.dimensions()).as_dvec2()
}

/// The step on the plane from one pixel to the next on the right and below.
fn pixel_step(image: &RgbaImage) -> DVec2 {
    DVec2::new(1.0, -1.0) * VIEW_HEIGHT / f64::from(image.height())
}

/// In pixels, with the centre of the top left one at zero.
fn to_pixels(image: &RgbaImage, point: DVec2) -> DVec2 {
    point / pixel_step(image) + size(image) / 2.0 - 0.5
}

fn sample(image: &RgbaImage, pixel: UVec2) -> Sample {
    let [red, green, blue, _] = image[(pixel.x, pixel.y)].0.map(f64::from);
    Sample {
        centre: (pixel.as_dvec2() + 0.5 - size(image) / 2.0) * pixel_step(image),
        colour: DVec3::new(red, green, blue),
    }
}

pub fn samples(image: &RgbaImage) -> impl Iterator<Item = Sample> + Clone {
    image
        .enumerate_pixels()
        .map(|(x, y, _)| sample(image, UVec2::new(x, y)))
}

/// The pixels whose centres are within `reach` of `centre` along each axis.
pub fn around(image: &RgbaImage, centre: DVec2, reach: DVec2) -> Vec<Sample> {
    samples(image)
        .filter(|sample| (sample.centre - centre).abs().cmple(reach).all())
        .collect()
}

/// The pixels of the row through `centre` that are within `reach` of it.
pub fn row(image: &RgbaImage, centre: DVec2, reach: f64) -> Vec<Sample> {
    let y = to_pixels(image, centre).y.round() as u32;
    (0..image.width())
        .map(|x| sample(image, UVec2::new(x, y)))
        .filter(|sample| (sample.centre.x - centre.x).abs() <= reach)
        .collect()
}

/// The colour at `point`, by bilinear interpolation.
pub fn colour_at(image: &RgbaImage, point: DVec2) -> DVec3 {
    let place = to_pixels(image, point);
    let (corner, t) = (place.as_uvec2(), place.fract());
    let at = |right, down| sample(image, corner + UVec2::new(right, down)).colour;
    let top = at(0, 0).lerp(at(1, 0), t.x);
    let bottom = at(0, 1).lerp(at(1, 1), t.x);
    top.lerp(bottom, t.y)
}

/// How many pixels a shape of full brightness covers.
pub fn coverage(samples: &[Sample]) -> f64 {
    samples.iter().map(Sample::brightness).sum()
}

/// The brightness of the brightest, from 0 to 1.
pub fn peak(samples: &[Sample]) -> f64 {
    samples.iter().map(Sample::brightness).fold(0.0, f64::max)
}

/// The mean place, weighted by brightness. It is NaN, which passes no check, if all are black.
pub fn centroid(samples: &[Sample]) -> DVec2 {
    let moment = |sample: &Sample| sample.centre * sample.brightness();
    samples.iter().map(moment).sum::<DVec2>() / coverage(samples)
}
