//! Paths and orbits as lines. Their vertices are made once; a frame sends only a matrix for each.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3, Vec3, Vec4};
use orrery_geometry::curve::Curve;

use super::Frame;
use crate::scene::motion::Step;
use crate::scene::{Graph, Shading, Trail};

/// Segments in all trails together, past which each gets fewer.
const BUDGET: usize = 400_000;
const FEWEST_SEGMENTS: usize = 16;
/// A path of four points then has the hundred segments that the course draws.
const SEGMENTS_IN_A_PIECE: usize = 25;
const SEGMENTS_IN_AN_ORBIT: usize = 240;
/// More trails than this would hide the bodies on them, so they fade in proportion.
const CROWD: f32 = 50.0;
const LEAST_OPACITY: f32 = 0.08;
const MODERN_COLOUR: Vec3 = Vec3::new(0.5, 0.6, 0.75);

#[derive(Clone, Copy)]
pub struct TrailVertex {
    pub point: [f32; 3],
    /// Of the lap, from 0 to 1.
    pub share: f32,
    /// Among the graph's trails.
    pub trail: i32,
}

/// Where a trail is in one frame.
pub struct TrailInstance {
    /// Of its matrix, relative to the eye. A hidden trail shrinks to nothing.
    pub rows: [Vec4; 3],
    pub colour: Vec3,
    /// The rider's share of the lap, less 1 if it runs backwards.
    pub rider: f32,
}

/// Visits points along the trail at `time`, from the start of a lap to its end, with their shares.
pub fn trail_outline(graph: &Graph, trail: &Trail, time: f64, mut visit: impl FnMut(DVec3, f64)) {
    let most = (BUDGET / graph.trails.len()).max(FEWEST_SEGMENTS);
    let mut walk = |segments: usize, point: &dyn Fn(f64) -> DVec3| {
        for step in 0..=segments {
            let share = step as f64 / segments as f64;
            visit(point(share), share);
        }
    };

    match &graph.steps[trail.step as usize] {
        Step::Path(path) => path.with_course(time, |course| {
            let pieces = course.spline.pieces();
            let segments = pieces * (most / pieces).clamp(1, SEGMENTS_IN_A_PIECE);
            walk(segments, &|share| {
                course.spline.point(share * pieces as f64)
            });
        }),
        Step::Orbit(orbit) => walk(most.min(SEGMENTS_IN_AN_ORBIT), &|share| {
            orbit.point(TAU * share)
        }),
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
    for (index, trail) in (0..).zip(&graph.trails) {
        if !trail.shown || morphs(graph, trail) {
            continue;
        }
        trail_outline(graph, trail, 0.0, |point, share| {
            let next = vertices.len() as u32;
            if share > 0.0 {
                pairs.extend([next - 1, next]);
            }
            vertices.push(TrailVertex {
                point: point.as_vec3().into(),
                share: share as f32,
                trail: index,
            });
        });
    }
    (vertices, pairs)
}

/// One for each of the graph's trails.
pub fn trail_instances(frame: &Frame) -> impl Iterator<Item = TrailInstance> {
    let graph = &frame.scene.graph;
    graph.trails.iter().map(|trail| {
        let matrix = frame.pose.matrix_before(graph, trail);
        let axes = if frame.style.hides(trail.group) {
            DMat3::ZERO
        } else {
            matrix.matrix3
        };
        let origin = matrix.translation - frame.view.eye;
        TrailInstance {
            rows: [0, 1, 2].map(|row| axes.row(row).extend(origin[row]).as_vec4()),
            colour: trail_colour(frame.scene.shading(), trail),
            // Only modern shading fades a trail behind its rider.
            rider: if frame.is_modern() {
                rider(frame, trail) as f32
            } else {
                0.0
            },
        }
    })
}

fn rider(frame: &Frame, trail: &Trail) -> f64 {
    let time = frame.pose.time();
    let (share, runs_backwards) = match &frame.scene.graph.steps[trail.step as usize] {
        Step::Path(path) => path.with_course(time, |course| {
            let (_, parameter) = path.progress(course, time);
            (
                parameter / course.spline.pieces() as f64,
                path.timing.period < 0.0,
            )
        }),
        Step::Orbit(orbit) => (
            (orbit.eccentric_anomaly(time) / TAU).rem_euclid(1.0),
            orbit.runs_backwards(),
        ),
        _ => (0.0, false),
    };
    if runs_backwards { share - 1.0 } else { share }
}

pub fn trail_colour(shading: Shading, trail: &Trail) -> Vec3 {
    let plain = if shading == Shading::Modern {
        MODERN_COLOUR
    } else {
        Vec3::ONE
    };
    trail.colour.unwrap_or(plain)
}

pub fn trail_opacity(graph: &Graph) -> f32 {
    let shown = graph.trails.iter().filter(|trail| trail.shown).count();
    (CROWD / shown as f32).clamp(LEAST_OPACITY, 1.0)
}
