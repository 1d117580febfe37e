//! The textures that probes name, made from formulas.

use std::path::Path;

use glam::DVec3;
use image::{Rgba, RgbaImage};
use orrery_geometry::input::Diagnostic;

use crate::export::save_image;

/// The side of a texture that is not of one colour. It is a power of two, so mipmaps halve it exactly.
pub const SIDE: u32 = 512;

/// The colours of `quadrants.png`, in the order of [`super::stage::QUADRANTS`].
pub const QUADRANT_COLOURS: [DVec3; 4] = [
    DVec3::new(200.0, 60.0, 30.0),
    DVec3::new(40.0, 180.0, 90.0),
    DVec3::new(70.0, 100.0, 210.0),
    DVec3::new(160.0, 140.0, 20.0),
];
/// `stripes.png` has a white stripe at the start of each period, on black. Both are in texels.
pub const STRIPE_PERIOD: u32 = 16;
pub const STRIPE_WIDTH: u32 = 4;
/// The unit vector that `normal.png` holds: rightwards, upwards and outwards.
pub const MAPPED_NORMAL: DVec3 = DVec3::new(0.48, 0.36, 0.8);
/// The roughness that `roughness.png` holds, with full metalness.
pub const MAPPED_ROUGHNESS: f64 = 0.6;
/// The opacity of `translucent.png`.
pub const MAPPED_OPACITY: f64 = 0.6;
/// `mask.png` is this colour, which means the same in sRGB and in linear light.
pub const MASK: DVec3 = DVec3::new(0.0, 255.0, 255.0);

fn texel(colour: DVec3, opacity: f64) -> Rgba<u8> {
    Rgba(colour.extend(255.0 * opacity).round().as_u8vec4().into())
}

pub fn write_all(folder: &Path) -> Result<(), Diagnostic> {
    let uniform = |colour, opacity| RgbaImage::from_pixel(4, 4, texel(colour, opacity));
    let quadrants = RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        let [column, row] = [x, y].map(|place| usize::from(place >= SIDE / 2));
        texel(QUADRANT_COLOURS[2 * row + column], 1.0)
    });
    let stripes = RgbaImage::from_fn(SIDE, SIDE, |x, _| {
        let is_white = x % STRIPE_PERIOD < STRIPE_WIDTH;
        texel(DVec3::splat(255.0 * f64::from(is_white)), 1.0)
    });
    let roughness = DVec3::new(0.0, MAPPED_ROUGHNESS, 1.0) * 255.0;

    for (name, image) in [
        ("quadrants.png", quadrants),
        ("stripes.png", stripes),
        ("normal.png", uniform((MAPPED_NORMAL + 1.0) * 127.5, 1.0)),
        ("roughness.png", uniform(roughness, 1.0)),
        ("translucent.png", uniform(MASK, MAPPED_OPACITY)),
        ("mask.png", uniform(MASK, 1.0)),
    ] {
        save_image(image, &folder.join(name), true)?;
    }
    Ok(())
}
