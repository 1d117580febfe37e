//! Normal maps from pictures of heights.

use glam::Vec3;
use image::{Rgba, RgbaImage};

/// From black to white is this share of the picture's width in height.
const RELIEF: f32 = 0.01;
/// Compression leaves a grey picture this far from grey.
const GREY_SLACK: u8 = 12;

/// A picture in colour is a normal map already, and is returned as it is.
pub(super) fn as_normals(picture: RgbaImage) -> RgbaImage {
    if picture
        .pixels()
        .any(|texel| texel[0].abs_diff(texel[2]) > GREY_SLACK)
    {
        return picture;
    }

    let (width, height) = picture.dimensions();
    let level = |x: u32, y: u32| {
        f32::from(picture[(x % width, y % height)][0]) / 255.0 * RELIEF * width as f32
    };
    RgbaImage::from_fn(width, height, |x, y| {
        let rightwards = (level(x + 1, y) - level(x + width - 1, y)) / 2.0;
        let upwards = (level(x, y + height - 1) - level(x, y + 1)) / 2.0;
        let normal = Vec3::new(-rightwards, -upwards, 1.0).normalize();
        let encoded = ((normal + 1.0) * 127.5).round().as_u8vec3();
        Rgba(encoded.extend(u8::MAX).to_array())
    })
}
