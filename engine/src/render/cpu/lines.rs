//! Lines that are one pixel wide and of one colour, drawn by a digital differential analyser (DDA).

use std::ops::Range;

use glam::{U8Vec4, Vec3A, Vec4};

use super::band::{Band, Bins, Screen, rounded};

/// It has one pixel for each step along its major axis.
#[derive(Clone, Copy)]
struct Line {
    /// The first pixel's position and `inv_w`, and their change per step.
    start: Vec3A,
    step: Vec3A,
    pixels: i32,
    /// With premultiplied alpha.
    colour: Vec4,
}

#[derive(Default)]
pub(super) struct Lines(Bins<Line>);

/// The part of a segment whose coordinate on `axis` is within `range`.
fn clipped([from, to]: [Vec3A; 2], axis: usize, range: Range<f32>) -> Option<[Vec3A; 2]> {
    if from[axis].max(to[axis]) < range.start || from[axis].min(to[axis]) > range.end {
        return None;
    }
    let cut = |end: Vec3A, other: Vec3A| {
        let limit = end[axis].max(range.start).min(range.end);
        if limit == end[axis] {
            return end;
        }
        // Interpolate from the other end, since this one may be so far away that precision is lost.
        let mut inside =
            other + (end - other) * ((limit - other[axis]) / (end[axis] - other[axis]));
        inside[axis] = limit;
        inside
    };
    let from = cut(from, to);
    Some([from, cut(to, from)])
}

impl Line {
    fn new(screen: &Screen, ends: [[f32; 3]; 2], colour: Vec4) -> Option<Self> {
        let ends = clipped(
            ends.map(|end| screen.to_view * Vec3A::from(end)),
            2,
            -screen.far..-screen.near,
        )?;
        let mut ends = ends.map(|end| {
            let (position, inv_w) = screen.project(end);
            Vec3A::from((position, inv_w))
        });
        for axis in 0..2 {
            ends = clipped(ends, axis, -0.5..screen.size[axis] as f32 - 0.5)?;
        }

        let [mut from, mut to] = ends;
        let axis = usize::from((to.y - from.y).abs() > (to.x - from.x).abs());
        if to[axis] < from[axis] {
            (from, to) = (to, from);
        }
        let step = (to - from) / (to[axis] - from[axis]);
        let first = rounded(from[axis] + 0.5);
        let pixels = rounded(to[axis] + 0.5) - first;
        (pixels > 0 && step.is_finite()).then(|| Self {
            start: from + step * (first as f32 - from[axis]),
            step,
            pixels,
            colour,
        })
    }
}

impl Lines {
    pub fn bin(&mut self, screen: &Screen, segments: impl Iterator<Item = ([[f32; 3]; 2], Vec4)>) {
        self.0.empty(screen);
        for line in segments.filter_map(|(ends, colour)| Line::new(screen, ends, colour)) {
            let row = |steps: i32| {
                rounded(line.start.y + line.step.y * steps as f32).clamp(0, screen.size.y - 1)
            };
            let (first, last) = (row(0), row(line.pixels - 1));
            self.0.add(first.min(last), first.max(last), line);
        }
    }

    pub fn draw(&self, band: &mut Band) {
        for line in self.0.of(band) {
            for steps in 0..line.pixels {
                let point = line.start + line.step * steps as f32;
                let (x, y) = (rounded(point.x), rounded(point.y));
                if !band.rows.contains(&y) || !(0..band.width as i32).contains(&x) {
                    continue;
                }
                let pixel = band.pixel(x, y);
                if point.z < band.inv_w[pixel] {
                    continue;
                }
                if line.colour.w == 1.0 {
                    band.inv_w[pixel] = point.z;
                }
                let destination = U8Vec4::from(band.colours[pixel]).as_vec4() / 255.0;
                band.set(
                    pixel,
                    Vec3A::from_vec4(line.colour + destination * (1.0 - line.colour.w))
                        .min(Vec3A::ONE),
                );
            }
        }
    }
}
