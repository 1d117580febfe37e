//! Filling one triangle's pixels.

use glam::{IVec2, Vec3A, Vec4, Vec4Swizzles};

use super::band::{Band, Screen};

/// Places are whole numbers, with this many bits for the share of a pixel, so that neighbours leave no gap.
const FRACTION_BITS: u32 = 8;
pub(super) const PIXEL: i32 = 1 << FRACTION_BITS;

/// Across this many pixels or more, it is quicker to work out where a row starts and ends than to try each.
const WIDE: i32 = 6;

/// The first and last pixels whose centres are in the box round the corners, and in the picture.
#[inline]
pub(super) fn pixels_round([a, b, c]: [IVec2; 3], screen: &Screen) -> (IVec2, IVec2) {
    let first = (a.min(b).min(c) + (PIXEL - 1)) >> FRACTION_BITS;
    let last = a.max(b).max(c) >> FRACTION_BITS;
    (first.max(IVec2::ZERO), last.min(screen.size - 1))
}

#[inline]
pub(super) fn twice_area([a, b, c]: [IVec2; 3]) -> i64 {
    (b - a).as_i64vec2().perp_dot((c - a).as_i64vec2())
}

/// A triangle within one band. Its arrays have an entry for each corner, and the edge opposite that.
pub(super) struct Triangle {
    first: IVec2,
    last: IVec2,
    /// Twice the area between each edge and the first pixel, which is negative outside, and what a step changes it by.
    areas: [i64; 3],
    across: [i64; 3],
    up: [i64; 3],
    /// The colour, and then the nearness.
    shades: [Vec4; 3],
    perspective: bool,
}

impl Triangle {
    /// The corners run counter-clockwise.
    #[inline]
    pub fn new(band: &Band, screen: &Screen, corners: [IVec2; 3], shades: [Vec4; 3]) -> Self {
        let (first, last) = pixels_round(corners, screen);
        let rows = band.clip(first.y, last.y);
        let mut triangle = Self {
            first: first.with_y(rows.start),
            last: last.with_y(rows.end - 1),
            areas: [0; 3],
            across: [0; 3],
            up: [0; 3],
            shades,
            perspective: screen.perspective,
        };
        for edge in 0..3 {
            let (from, to) = (corners[(edge + 1) % 3], corners[(edge + 2) % 3]);
            let along = to - from;
            // A centre on an edge belongs to just one of its two triangles.
            let yields = (along.y > 0) | ((along.y == 0) & (along.x < 0));
            triangle.areas[edge] =
                twice_area([from, to, triangle.first * PIXEL]) - i64::from(yields);
            triangle.across[edge] = i64::from(-along.y) * i64::from(PIXEL);
            triangle.up[edge] = i64::from(along.x) * i64::from(PIXEL);
        }
        triangle
    }

    #[inline]
    pub fn fill(&self, band: &mut Band) {
        if self.last.x - self.first.x < WIDE {
            self.fill_by_pixels(band, |_| Vec3A::ONE);
        } else {
            self.fill_by_spans(band);
        }
    }

    /// `texel` gives the picture's colour, from the share that each corner has in a pixel.
    #[inline]
    pub fn fill_by_pixels(&self, band: &mut Band, mut texel: impl FnMut(Vec3A) -> Vec3A) {
        let [a, b, c] = self.shades;
        let nearnesses = Vec3A::new(a.w, b.w, c.w);
        let mut row_areas = self.areas;
        for row in self.first.y..self.last.y + 1 {
            let mut areas = row_areas;
            for pixel in band.pixel(self.first.x, row)..band.pixel(self.last.x + 1, row) {
                if areas[0] | areas[1] | areas[2] >= 0 {
                    let on_screen = as_weights(areas) + 1.0;
                    let nearness = on_screen.dot(nearnesses) / on_screen.element_sum();
                    if nearness > band.nearness[pixel] {
                        band.nearness[pixel] = nearness;
                        let weights = if self.perspective {
                            on_screen * nearnesses
                        } else {
                            on_screen
                        };
                        let shares = weights / weights.element_sum();
                        let shade = a * shares.x + b * shares.y + c * shares.z;
                        band.set(pixel, Vec3A::from_vec4(shade) * texel(shares));
                    }
                }
                areas = sum(areas, self.across, 1);
            }
            row_areas = sum(row_areas, self.up, 1);
        }
    }

    fn fill_by_spans(&self, band: &mut Band) {
        // With perspective, it is the colour times the nearness that is linear on screen.
        let weight = |shade: Vec4| if self.perspective { shade.w } else { 1.0 };
        let [a, b, c] = self.shades;
        let [a, b, c] =
            [a, b, c].map(|shade| (shade.xyz() * (255.0 * weight(shade))).extend(shade.w));
        let whole = (self.areas.iter().sum::<i64>() + 1).max(1) as f32;
        let (to_b, to_c) = ((b - a) / whole, (c - a) / whole);
        let change = |areas: [i64; 3]| to_b * areas[1] as f32 + to_c * areas[2] as f32;
        let step = change(self.across);

        let mut areas = self.areas;
        for row in self.first.y..self.last.y + 1 {
            let mut start = 0;
            let mut end = i64::from(self.last.x - self.first.x) + 1;
            for (area, across) in areas.into_iter().zip(self.across) {
                match across {
                    1.. => start = start.max(-area.div_euclid(across)),
                    0 if area >= 0 => {}
                    0 => end = 0,
                    _ => end = end.min(area.div_euclid(-across) + 1),
                }
            }
            if start < end {
                let first = band.pixel(self.first.x + start as i32, row);
                let shade = a + change(sum(areas, self.across, start));
                band.fill_span(
                    first..first + (end - start) as usize,
                    shade,
                    step,
                    self.perspective,
                );
            }
            areas = sum(areas, self.up, 1);
        }
    }
}

#[inline]
fn sum(areas: [i64; 3], steps: [i64; 3], count: i64) -> [i64; 3] {
    [
        areas[0] + steps[0] * count,
        areas[1] + steps[1] * count,
        areas[2] + steps[2] * count,
    ]
}

#[inline]
fn as_weights([a, b, c]: [i64; 3]) -> Vec3A {
    Vec3A::new(a as f32, b as f32, c as f32)
}
