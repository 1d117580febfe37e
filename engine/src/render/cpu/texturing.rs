//! Reading a picture as OpenGL does: bilinearly, from the nearest mipmap.

use glam::{Mat2, UVec2, Vec2, Vec3A};
use image::RgbaImage;
use orrery_geometry::formats::Wrap;

use crate::assets::Image;

/// For one triangle.
pub(super) struct Sampler<'a> {
    level: &'a RgbaImage,
    wrap: [Wrap; 2],
}

fn size_of(level: &RgbaImage) -> Vec2 {
    UVec2::from(level.dimensions()).as_vec2()
}

#[inline]
fn wrapped(texel: i32, size: u32, wrap: Wrap) -> u32 {
    let size = size as i32;
    let inside = match wrap {
        _ if (0..size).contains(&texel) => texel,
        Wrap::Repeat => texel.rem_euclid(size),
        Wrap::Clamp => texel.clamp(0, size - 1),
        Wrap::Mirror => {
            let within_two = texel.rem_euclid(2 * size);
            within_two.min(2 * size - 1 - within_two)
        }
    };
    inside as u32
}

impl<'a> Sampler<'a> {
    /// `places` are in pixels.
    pub fn new(picture: &'a Image, wrap: [Wrap; 2], places: [Vec2; 3], uvs: [Vec2; 3]) -> Self {
        let sides = |[a, b, c]: [Vec2; 3]| Mat2::from_cols(b - a, c - a);
        let texels = sides(uvs.map(|uv| uv * size_of(&picture.levels[0])));
        let per_pixel = texels * sides(places).inverse();
        let footprint_squared = per_pixel
            .x_axis
            .length_squared()
            .max(per_pixel.y_axis.length_squared());

        // Half of the square's logarithm, rounded.
        let level = (footprint_squared as u32).max(1).ilog2().div_ceil(2) as usize;
        Self {
            level: &picture.levels[level.min(picture.levels.len() - 1)],
            wrap,
        }
    }

    #[inline]
    pub fn colour(&self, uv: Vec2) -> Vec3A {
        // Pictures are stored top row first.
        let place = Vec2::new(uv.x, 1.0 - uv.y) * size_of(self.level) - 0.5;
        let low = place.floor();
        let along = |low: f32, size: u32, wrap: Wrap| {
            [0, 1].map(|step| wrapped((low as i32).saturating_add(step), size, wrap))
        };
        let [left, right] = along(low.x, self.level.width(), self.wrap[0]);
        let rows = along(low.y, self.level.height(), self.wrap[1]);

        let texel = |x: u32, y: u32| Vec3A::from_slice(&self.level[(x, y)].0.map(f32::from));
        let [upper, lower] = rows.map(|y| texel(left, y).lerp(texel(right, y), place.x - low.x));
        upper.lerp(lower, place.y - low.y) / 255.0
    }
}
