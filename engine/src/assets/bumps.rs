//! Converts a bump map, which holds heights, to a tangent-space normal map.

use glam::Vec3;
use image::{Rgba, RgbaImage};

/// The difference in height between black and white, as a fraction of the image's width.
const HEIGHT_SCALE: f32 = 0.01;
/// Compression can make the red and blue of a grey texel differ by this much.
const GREY_TOLERANCE: u8 = 12;

/// The normal is normalize(-dh/du, -dh/dv, 1), with the slopes from central differences.
///
/// An image in colour is a normal map already, and is returned unchanged.
pub(super) fn to_normal_map(image: RgbaImage) -> RgbaImage {
    if image
        .pixels()
        .any(|texel| texel[0].abs_diff(texel[2]) > GREY_TOLERANCE)
    {
        return image;
    }

    let (width, height) = image.dimensions();
    let elevation = |x: u32, y: u32| {
        f32::from(image[(x % width, y % height)][0]) / 255.0 * HEIGHT_SCALE * width as f32
    };
    RgbaImage::from_fn(width, height, |x, y| {
        let dh_du = (elevation(x + 1, y) - elevation(x + width - 1, y)) / 2.0;
        let dh_dv = (elevation(x, y + height - 1) - elevation(x, y + 1)) / 2.0;
        let normal = Vec3::new(-dh_du, -dh_dv, 1.0).normalize();
        let encoded = ((normal + 1.0) * 127.5).round().as_u8vec3();
        Rgba(encoded.extend(u8::MAX).to_array())
    })
}
