//! Picking: casts a ray to find the model under a pixel.

use glam::{DAffine3, DVec2, DVec3, Vec3A};

use crate::assets::rays::intersect;
use crate::render::Frame;
use crate::render::prepare::Item;

/// A model that is too small to hit is picked from up to this many typographic points away.
const SLACK: f64 = 5.0;

/// The index of the nearest model under `pixel`, among the scene's models.
pub fn pick(frame: &Frame, pixel: DVec2) -> Option<usize> {
    let (start, direction) = frame.view.ray(pixel, frame.pixels());
    let items = (0..).zip(&frame.scene.items);
    let shown = items.filter(|&(index, item)| !frame.hides(item.group) && !frame.has_faded(index));
    let hits =
        shown.filter_map(|(_, item)| Some((hit(frame, item, start, direction.as_vec3a())?, item)));

    let (_, nearest) = hits.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    Some(nearest.model as usize)
}

/// The distance at which a ray from `start` hits the item.
fn hit(frame: &Frame, item: &Item, start: DVec3, direction: Vec3A) -> Option<f32> {
    let placed = frame.place_from(item, start);
    let along = placed.centre.dot(direction);
    let aside = placed.centre.distance(direction * along);
    let slack = (SLACK * f64::from(frame.style.scale) * frame.pixel_size(along.into())) as f32;
    if aside > placed.radius.max(slack) {
        return None;
    }
    if placed.radius < slack {
        return Some(along);
    }

    let shape = &frame.scene.batches[item.batch as usize].shape;
    let posed = frame
        .scene
        .deformed(item, frame.pose)
        .map(|deformed| deformed.vertices(&DAffine3::from_translation(-start)));
    let point = |index: u32| match &posed {
        Some(vertices) => vertices[index as usize].position.into(),
        None => placed.point(shape.vertices[index as usize].position),
    };
    let triangles = shape
        .indices
        .as_chunks()
        .0
        .iter()
        .map(|triangle| triangle.map(point));
    triangles
        .filter_map(|corners| intersect(corners, direction, placed.handedness()))
        .filter(|&distance| distance > frame.view.lens.near as f32)
        .min_by(f32::total_cmp)
}
