//! Fills a triangle by edge functions (Pineda 1988, "A Parallel Algorithm for Polygon Rasterization").

use glam::{IVec2, Vec3A, Vec4, Vec4Swizzles};

use super::band::{Band, Screen};

/// Screen positions are fixed-point with this many subpixel bits, so that neighbours leave no gap.
const FRACTION_BITS: u32 = 8;
pub(super) const PIXEL: i32 = 1 << FRACTION_BITS;

/// From this width on, solving for each row's span is faster than testing each pixel.
const WIDE: i32 = 6;

/// The first and last pixels whose centres are in the triangle's bounding box, and in the image.
#[inline]
pub(super) fn bounding_pixels([a, b, c]: [IVec2; 3], screen: &Screen) -> (IVec2, IVec2) {
    let first = (a.min(b).min(c) + (PIXEL - 1)) >> FRACTION_BITS;
    let last = a.max(b).max(c) >> FRACTION_BITS;
    (first.max(IVec2::ZERO), last.min(screen.size - 1))
}

#[inline]
pub(super) fn twice_area([a, b, c]: [IVec2; 3]) -> i64 {
    (b - a).as_i64vec2().perp_dot((c - a).as_i64vec2())
}

/// A triangle clipped to one band. Entry i of an array is for corner i and the edge opposite it.
pub(super) struct Triangle {
    first: IVec2,
    last: IVec2,
    /// The edge functions at the first pixel, and their changes per step in x and y. An edge function
    /// is twice the signed area between the edge and the pixel, and is negative outside.
    edges: [i64; 3],
    step_x: [i64; 3],
    step_y: [i64; 3],
    /// The colour, with `inv_w` in `w`.
    shades: [Vec4; 3],
    perspective: bool,
}

impl Triangle {
    /// The corners run counter-clockwise.
    #[inline]
    pub fn new(band: &Band, screen: &Screen, corners: [IVec2; 3], shades: [Vec4; 3]) -> Self {
        let (first, last) = bounding_pixels(corners, screen);
        let rows = band.clip(first.y, last.y);
        let mut triangle = Self {
            first: first.with_y(rows.start),
            last: last.with_y(rows.end - 1),
            edges: [0; 3],
            step_x: [0; 3],
            step_y: [0; 3],
            shades,
            perspective: screen.perspective,
        };
        for edge in 0..3 {
            let (from, to) = (corners[(edge + 1) % 3], corners[(edge + 2) % 3]);
            let along = to - from;
            // The fill rule: a pixel centre on an edge belongs to only one of its two triangles.
            let excludes_edge = (along.y > 0) | ((along.y == 0) & (along.x < 0));
            triangle.edges[edge] =
                twice_area([from, to, triangle.first * PIXEL]) - i64::from(excludes_edge);
            triangle.step_x[edge] = i64::from(-along.y) * i64::from(PIXEL);
            triangle.step_y[edge] = i64::from(along.x) * i64::from(PIXEL);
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

    /// `texel` gives the texture's colour at a pixel's barycentric coordinates.
    #[inline]
    pub fn fill_by_pixels(&self, band: &mut Band, mut texel: impl FnMut(Vec3A) -> Vec3A) {
        let [a, b, c] = self.shades;
        let corner_inv_w = Vec3A::new(a.w, b.w, c.w);
        let mut row_edges = self.edges;
        for row in self.first.y..self.last.y + 1 {
            let mut edges = row_edges;
            for pixel in band.pixel(self.first.x, row)..band.pixel(self.last.x + 1, row) {
                if edges[0] | edges[1] | edges[2] >= 0 {
                    let screen_weights = as_weights(edges) + 1.0;
                    let inv_w = screen_weights.dot(corner_inv_w) / screen_weights.element_sum();
                    if inv_w > band.inv_w[pixel] {
                        band.inv_w[pixel] = inv_w;
                        // Perspective-correct interpolation: b_i = (e_i / w_i) / sum of (e_j / w_j).
                        let weights = if self.perspective {
                            screen_weights * corner_inv_w
                        } else {
                            screen_weights
                        };
                        let barycentric = weights / weights.element_sum();
                        let shade = a * barycentric.x + b * barycentric.y + c * barycentric.z;
                        band.set(pixel, Vec3A::from_vec4(shade) * texel(barycentric));
                    }
                }
                edges = stepped(edges, self.step_x, 1);
            }
            row_edges = stepped(row_edges, self.step_y, 1);
        }
    }

    fn fill_by_spans(&self, band: &mut Band) {
        // In a perspective view, colour / w is linear in screen space.
        let weight = |shade: Vec4| if self.perspective { shade.w } else { 1.0 };
        let [a, b, c] = self.shades;
        let [a, b, c] =
            [a, b, c].map(|shade| (shade.xyz() * (255.0 * weight(shade))).extend(shade.w));
        let whole = (self.edges.iter().sum::<i64>() + 1).max(1) as f32;
        let (to_b, to_c) = ((b - a) / whole, (c - a) / whole);
        let change = |edges: [i64; 3]| to_b * edges[1] as f32 + to_c * edges[2] as f32;
        let step = change(self.step_x);

        let mut edges = self.edges;
        for row in self.first.y..self.last.y + 1 {
            let mut start = 0;
            let mut end = i64::from(self.last.x - self.first.x) + 1;
            for (edge, step_x) in edges.into_iter().zip(self.step_x) {
                match step_x {
                    1.. => start = start.max(-edge.div_euclid(step_x)),
                    0 if edge >= 0 => {}
                    0 => end = 0,
                    _ => end = end.min(edge.div_euclid(-step_x) + 1),
                }
            }
            if start < end {
                let first = band.pixel(self.first.x + start as i32, row);
                let shade = a + change(stepped(edges, self.step_x, start));
                band.fill_span(
                    first..first + (end - start) as usize,
                    shade,
                    step,
                    self.perspective,
                );
            }
            edges = stepped(edges, self.step_y, 1);
        }
    }
}

#[inline]
fn stepped(edges: [i64; 3], steps: [i64; 3], count: i64) -> [i64; 3] {
    [
        edges[0] + steps[0] * count,
        edges[1] + steps[1] * count,
        edges[2] + steps[2] * count,
    ]
}

#[inline]
fn as_weights([a, b, c]: [i64; 3]) -> Vec3A {
    Vec3A::new(a as f32, b as f32, c as f32)
}
