//! Texture sampling as GL_LINEAR_MIPMAP_NEAREST does it: bilinear, in the nearest mipmap.

use glam::{Mat2, UVec2, Vec2, Vec3A};
use image::RgbaImage;
use orrery_geometry::formats::Wrap;

use crate::assets::Image;

/// One mipmap level is chosen for a whole triangle.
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
    /// `positions` are in pixels.
    pub fn new(texture: &'a Image, wrap: [Wrap; 2], positions: [Vec2; 3], uvs: [Vec2; 3]) -> Self {
        let sides = |[a, b, c]: [Vec2; 3]| Mat2::from_cols(b - a, c - a);
        let texels = sides(uvs.map(|uv| uv * size_of(&texture.levels[0])));
        let per_pixel = texels * sides(positions).inverse();
        let footprint_squared = per_pixel
            .x_axis
            .length_squared()
            .max(per_pixel.y_axis.length_squared());

        // level = round(log2(footprint)), where the footprint is in texels per pixel.
        let level = (footprint_squared as u32).max(1).ilog2().div_ceil(2) as usize;
        Self {
            level: &texture.levels[level.min(texture.levels.len() - 1)],
            wrap,
        }
    }

    #[inline]
    pub fn colour(&self, uv: Vec2) -> Vec3A {
        // Textures are stored top row first.
        let position = Vec2::new(uv.x, 1.0 - uv.y) * size_of(self.level) - 0.5;
        let low = position.floor();
        let along = |low: f32, size: u32, wrap: Wrap| {
            [0, 1].map(|step| wrapped((low as i32).saturating_add(step), size, wrap))
        };
        let [left, right] = along(low.x, self.level.width(), self.wrap[0]);
        let rows = along(low.y, self.level.height(), self.wrap[1]);

        let texel = |x: u32, y: u32| Vec3A::from_slice(&self.level[(x, y)].0.map(f32::from));
        let [upper, lower] = rows.map(|y| texel(left, y).lerp(texel(right, y), position.x - low.x));
        upper.lerp(lower, position.y - low.y) / 255.0
    }
}
