//! Paths and orbits as lines. Their vertices are made once; a frame sends only a matrix for each.

use std::f64::consts::TAU;

use glam::{DVec3, Vec3};
use orrery_geometry::curve::Curve;

use super::Frame;
use crate::scene::motion::Step;
use crate::scene::{Graph, Trail};

/// Segments in all trails together, past which each gets fewer.
const BUDGET: usize = 400_000;

#[derive(Clone, Copy)]
pub struct TrailVertex {
    /// With the share of the lap last.
    pub point: [f32; 4],
    /// Among the scene's trails.
    pub trail: i32,
}

/// Points along the trail at `time`, from the start of a lap to its end.
pub(super) fn outline(graph: &Graph, trail: &Trail, time: f64, mut visit: impl FnMut(DVec3, f64)) {
    let most = (BUDGET / graph.trails.len()).max(16);
    let mut walk = |segments: usize, point: &dyn Fn(f64) -> DVec3| {
        for share in (0..=segments).map(|step| step as f64 / segments as f64) {
            visit(point(share), share);
        }
    };
    match &graph.steps[trail.step as usize] {
        Step::Path(path) => path.with_course(time, |course| {
            let pieces = course.spline.pieces();
            walk(pieces * (most / pieces).clamp(1, 25), &|share| {
                course.spline.point(share * pieces as f64)
            });
        }),
        Step::Orbit(orbit) => walk(most.min(240), &|share| orbit.point(TAU * share)),
        _ => {}
    }
}

pub(super) fn morphs(graph: &Graph, trail: &Trail) -> bool {
    matches!(&graph.steps[trail.step as usize], Step::Path(path) if path.morphs())
}

/// The vertices of every trail that keeps its shape, and the pairs of them that make lines.
pub fn trail_vertices(graph: &Graph) -> (Vec<TrailVertex>, Vec<u32>) {
    let mut vertices = Vec::new();
    let mut pairs = Vec::new();
    for (index, trail) in graph
        .trails
        .iter()
        .enumerate()
        .filter(|(_, trail)| trail.shown && !morphs(graph, trail))
    {
        outline(graph, trail, 0.0, |point, share| {
            let next = vertices.len() as u32;
            pairs.extend(
                (share > 0.0)
                    .then(|| [next - 1, next])
                    .into_iter()
                    .flatten(),
            );
            vertices.push(TrailVertex {
                point: point.extend(share).as_vec4().to_array(),
                trail: index as i32,
            });
        });
    }
    (vertices, pairs)
}

/// Four texels for each trail: the rows of its matrix, then its colour and where its rider is.
/// The rider's share of the lap is negative if it runs backwards.
pub fn trail_frames(frame: &Frame, texels: &mut Vec<(f32, f32, f32, f32)>) {
    let graph = &frame.scene.graph;
    let time = frame.pose.time();
    texels.clear();
    for trail in &graph.trails {
        let place = frame.pose.matrix_before(graph, trail);
        let rows = place.matrix3.transpose() * f64::from(u8::from(!frame.style.hides(trail.group)));
        let origin = place.translation - frame.view.eye;
        texels.extend(
            (0..3).map(|row| {
                <(f32, f32, f32, f32)>::from(rows.col(row).extend(origin[row]).as_vec4())
            }),
        );
        let (share, backwards) = match &graph.steps[trail.step as usize] {
            _ if !frame.is_modern() => (0.0, false),
            Step::Path(path) => (
                path.with_course(time, |course| {
                    path.progress(course, time).1 / course.spline.pieces() as f64
                }),
                path.timing.period < 0.0,
            ),
            Step::Orbit(orbit) => (
                (orbit.eccentric_anomaly(time) / TAU).rem_euclid(1.0),
                orbit.runs_backwards(),
            ),
            _ => (0.0, false),
        };
        texels.push(
            colour(frame, trail)
                .extend(if backwards { share - 1.0 } else { share } as f32)
                .into(),
        );
    }
}

pub(super) fn colour(frame: &Frame, trail: &Trail) -> Vec3 {
    trail.colour.unwrap_or(if frame.is_modern() {
        Vec3::new(0.5, 0.6, 0.75)
    } else {
        Vec3::ONE
    })
}
