//! Where the near and far planes cut a wireframe.
//!
//! Some drivers draw the new edge of a clipped triangle and others do not, so it counts in neither image.

use foldhash::HashSet;
use glam::{DVec2, DVec3};

use super::projection::Projection;
use crate::api::Scene;
use crate::scene::pose::Pose;

/// The ends of the segment in which the plane at `depth` cuts the triangle.
fn cut(corners: [DVec3; 3], depth: f64, projection: &Projection) -> Option<[DVec3; 2]> {
    let beyond = corners.map(|corner| projection.depth(corner) - depth);
    let mut crossings = [(0, 1), (1, 2), (2, 0)]
        .into_iter()
        .filter(|&(from, to)| (beyond[from] > 0.0) != (beyond[to] > 0.0))
        .map(|(from, to)| {
            corners[from].lerp(corners[to], beyond[from] / (beyond[from] - beyond[to]))
        });
    Some([crossings.next()?, crossings.next()?])
}

/// The part of a segment that is inside an image of `size`, by the Liang-Barsky algorithm.
fn clip_to_image([from, to]: [DVec2; 2], size: DVec2) -> Option<[DVec2; 2]> {
    let direction = to - from;
    let mut enter = 0.0_f64;
    let mut exit = 1.0_f64;
    for axis in 0..2 {
        if direction[axis] != 0.0 {
            let [low, high] = [0.0, size[axis]].map(|side| (side - from[axis]) / direction[axis]);
            enter = enter.max(low.min(high));
            exit = exit.min(low.max(high));
        } else if !(0.0..=size[axis]).contains(&from[axis]) {
            return None;
        }
    }
    (enter <= exit).then(|| [enter, exit].map(|t| from.lerp(to, t)))
}

fn add_segment(pixels: &mut HashSet<[u32; 2]>, ends: [DVec3; 2], projection: &Projection) {
    let [Some(from), Some(to)] = ends.map(|end| projection.view.project(end, projection.size))
    else {
        return;
    };
    let Some([from, to]) = clip_to_image([from, to], projection.size) else {
        return;
    };
    // Rounding can leave the ends of an enormous segment far outside the image.
    let length = from.distance(to).min(projection.size.length());
    let steps = length.ceil().max(1.0);
    for step in 0..=steps as u32 {
        let place = from.lerp(to, f64::from(step) / steps);
        if place.cmpge(DVec2::ZERO).all() && place.cmplt(projection.size).all() {
            let [x, y] = place.as_uvec2().into();
            let near = |centre: u32| centre.saturating_sub(1)..=centre + 1;
            pixels.extend(near(x).flat_map(|x| near(y).map(move |y| [x, y])));
        }
    }
}

/// The pixels on and beside the edges that clipping gives to triangles that face the camera.
pub fn clipped_edges(scene: &Scene, time: f64, projection: &Projection) -> HashSet<[u32; 2]> {
    let mut pixels = HashSet::default();
    if !projection.is_wireframe {
        return pixels;
    }
    let pose = Pose::new(scene.graph(), time);
    for item in &scene.prepared.items {
        if pose.is_absent(item.group) {
            continue;
        }
        let shape = &scene.prepared.batches[item.batch as usize].shape;
        let matrix = pose.matrix(scene.graph(), item.group);
        let is_mirrored = matrix.matrix3.determinant() < 0.0;
        let middle = projection.depth(matrix.transform_point3(shape.centre().as_dvec3()));
        let stretch = (matrix.matrix3.transpose() * projection.view.forward()).length();

        for depth in [projection.view.lens.near, projection.view.lens.far] {
            if (middle - depth).abs() > stretch * f64::from(shape.radius) {
                continue;
            }
            for triangle in shape.triangles() {
                let corners = triangle.map(|it| matrix.transform_point3(it.position.as_dvec3()));
                if projection.is_front_facing(corners) != is_mirrored
                    && let Some(ends) = cut(corners, depth, projection)
                {
                    add_segment(&mut pixels, ends, projection);
                }
            }
        }
    }
    pixels
}
