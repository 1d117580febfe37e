//! The signed distance field of a glyph's outline.

use ab_glyph::{Outline, OutlineCurve, Point};
use glam::{UVec2, Vec2};

/// In texels: how far a line segment may stray from the curve that it stands for.
const FLATNESS: f32 = 0.02;

type Segment = [Vec2; 2];

/// Distances are in texels, and positive inside the glyph. Y points down.
pub struct DistanceField {
    /// The top left corner, from the glyph's origin on the baseline.
    pub corner: Vec2,
    pub size: UVec2,
    /// At the centres of the texels, row by row.
    pub distances: Vec<f32>,
}

impl DistanceField {
    /// `scale` is in texels to a font unit. The field extends `margin` texels beyond the outline, and
    /// greater distances are clamped to that.
    pub fn new(outline: &Outline, scale: f32, margin: f32) -> Self {
        let to_texels = |point: &Point| Vec2::new(point.x, -point.y) * scale;
        let corner = (to_texels(&outline.bounds.min) - margin).floor();
        let size = (to_texels(&outline.bounds.max) + margin - corner)
            .ceil()
            .as_uvec2();
        let mut field = Self {
            corner,
            size,
            distances: vec![margin; size.element_product() as usize],
        };

        let mut segments = Vec::new();
        for curve in &outline.curves {
            let points = control_points(curve).into_iter();
            let points: Vec<_> = points.map(|point| to_texels(&point) - corner).collect();
            flatten(&points, &mut segments);
        }
        for &segment in &segments {
            field.approach(segment, margin);
        }
        field.negate_outside(&segments);
        field
    }

    /// Lowers the distances within `margin` of the segment to their distance from it.
    fn approach(&mut self, [start, end]: Segment, margin: f32) {
        let low = (start.min(end) - margin).as_uvec2();
        let high = (start.max(end) + margin).ceil().as_uvec2().min(self.size);
        let along = end - start;
        let length_squared = along.length_squared().max(f32::MIN_POSITIVE);
        for y in low.y..high.y {
            for x in low.x..high.x {
                let from_start = Vec2::new(x as f32 + 0.5, y as f32 + 0.5) - start;
                let t = (from_start.dot(along) / length_squared).clamp(0.0, 1.0);
                let nearest = &mut self.distances[(y * self.size.x + x) as usize];
                *nearest = nearest.min(from_start.distance(along * t));
            }
        }
    }

    /// Finds the outside by the nonzero winding rule, one scanline at a time.
    fn negate_outside(&mut self, segments: &[Segment]) {
        let width = self.size.x as usize;
        for (row, distances) in self.distances.chunks_mut(width).enumerate() {
            let y = row as f32 + 0.5;
            let mut winding_steps = vec![0; width];
            for &[start, end] in segments {
                if (start.y <= y) != (end.y <= y) {
                    let crossing = start.lerp(end, (y - start.y) / (end.y - start.y));
                    let column = crossing.x.round() as usize;
                    winding_steps[column] += if start.y < end.y { 1 } else { -1 };
                }
            }

            let mut winding = 0;
            for (distance, step) in distances.iter_mut().zip(winding_steps) {
                winding += step;
                if winding == 0 {
                    *distance = -*distance;
                }
            }
        }
    }
}

fn control_points(curve: &OutlineCurve) -> Vec<Point> {
    match *curve {
        OutlineCurve::Line(a, b) => vec![a, b],
        OutlineCurve::Quad(a, b, c) => vec![a, b, c],
        OutlineCurve::Cubic(a, b, c, d) => vec![a, b, c, d],
    }
}

/// Appends a Bézier curve as line segments, as many as Wang's formula asks for.
fn flatten(points: &[Vec2], segments: &mut Vec<Segment>) {
    let degree = (points.len() - 1) as f32;
    let second_differences = points
        .windows(3)
        .map(|three| (three[0] - 2.0 * three[1] + three[2]).length());
    let bend = second_differences.fold(0.0, f32::max);
    let count = (degree * (degree - 1.0) * bend / (8.0 * FLATNESS))
        .sqrt()
        .ceil()
        .max(1.0);

    let point = |step: u32| de_casteljau(points, step as f32 / count);
    segments.extend((0..count as u32).map(|step| [point(step), point(step + 1)]));
}

fn de_casteljau(points: &[Vec2], t: f32) -> Vec2 {
    let mut points = points.to_vec();
    for remaining in (1..points.len()).rev() {
        for index in 0..remaining {
            points[index] = points[index].lerp(points[index + 1], t);
        }
    }
    points[0]
}
