//! Which model is under a pixel.

use glam::{DVec2, Vec3A};

use super::{Frame, Placed};
use crate::assets::Shape;

/// A body too small to hit is taken from this many points away.
const SLACK: f64 = 5.0;

/// The index of the nearest model under `pixel`, among the scene's models.
pub fn pick(frame: &Frame, pixel: DVec2) -> Option<usize> {
    let (start, direction) = frame.view.ray(pixel, frame.pixels());
    let shown = frame
        .scene
        .items
        .iter()
        .filter(|item| !frame.style.hides(item.group));
    let hits = shown.filter_map(|item| {
        let shape = &frame.scene.batches[item.batch as usize].shape;
        let placed = Placed::new(&frame.matrix(item.group), shape, start);
        Some((hit(frame, &placed, shape, direction.as_vec3a())?, item))
    });

    let (_, nearest) = hits.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    Some(nearest.model as usize)
}

/// How far along a ray from the origin it meets the model.
fn hit(frame: &Frame, placed: &Placed, shape: &Shape, direction: Vec3A) -> Option<f32> {
    let along = placed.centre.dot(direction);
    let aside = placed.centre.distance(direction * along);
    let slack = (SLACK * f64::from(frame.style.scale) * frame.pixel_size(along.into())) as f32;
    if aside > placed.radius.max(slack) {
        return None;
    }
    if placed.radius < slack {
        return Some(along);
    }

    let triangles = shape
        .triangles()
        .map(|corners| corners.map(|corner| placed.point(corner.position)));
    triangles
        .filter_map(|corners| crossing(corners, direction, placed.handedness()))
        .filter(|&distance| distance > frame.view.lens.near as f32)
        .min_by(f32::total_cmp)
}

/// Whether the eye is inside the model, so that in every direction its nearest face is turned away.
pub(super) fn surrounds_eye(placed: &Placed, shape: &Shape) -> bool {
    const MOST_TRIANGLES: usize = 100_000;
    let local = placed.axes.inverse() * -placed.origin;
    let in_bounds =
        local.cmpgt(shape.bounds.min.into()).all() && local.cmplt(shape.bounds.max.into()).all();
    let nearest = |direction: Vec3A, facing: f32| {
        let crossings = shape.triangles().filter_map(|corners| {
            crossing(
                corners.map(|corner| Vec3A::from(corner.position) - local),
                direction,
                facing,
            )
        });
        crossings
            .filter(|&distance| distance > 0.0)
            .fold(f32::INFINITY, f32::min)
    };
    // Two will do, if they are unlikely to meet an edge.
    let directions = [Vec3A::new(0.31, 0.93, 0.17), Vec3A::new(-0.83, -0.47, 0.29)];
    in_bounds
        && shape.triangles().len() <= MOST_TRIANGLES
        && directions
            .into_iter()
            .all(|direction| nearest(direction, -1.0) < nearest(direction, 1.0))
}

/// How far along a ray from the origin it meets the triangle's front (Möller and Trumbore).
fn crossing([a, b, c]: [Vec3A; 3], direction: Vec3A, facing: f32) -> Option<f32> {
    let first = b - a;
    let second = c - a;
    let across = direction.cross(second);
    let back = (-a).cross(first);
    let area = first.dot(across);
    let u = -a.dot(across) / area;
    let v = direction.dot(back) / area;
    (area * facing > 0.0 && u >= 0.0 && v >= 0.0 && u + v <= 1.0).then(|| second.dot(back) / area)
}
