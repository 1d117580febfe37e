//! How far each joint may stray, so that no group strays by more than its share of the scene's size.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::Joint;
use super::keys::{Need, Needs};
use crate::render::prepare::{BoundingSphere, PreparedScene};
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{CameraKind, Graph, GroupId};

/// Every group stays within this share of the scene's size.
const SHARE_OF_SCENE: f64 = 1e-3;
/// What a camera watches stays within this share of its distance, which is a pixel or two.
pub(super) const SHARE_OF_DISTANCE: f64 = 2e-3;
/// Seen from close by, a model stays within this share of its radius, down to this share of the scene.
const SHARE_OF_RADIUS: f64 = 0.02;
const LEAST_SHARE_OF_SCENE: f64 = 1e-5;
/// In radians. However small a body is, it must turn the right way.
const COARSEST_ANGLE: f64 = 0.04;

/// Shares of the span at which the scene is measured.
const MOMENTS: [f64; 4] = [0.0, 0.27, 0.58, 0.83];

/// From how near the export will be looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum Closeness {
    /// Through its own cameras.
    Cameras,
    /// From beside any of its models.
    Models,
}

pub struct Budget {
    /// The length in the world by which any group may be off.
    pub tolerance: f64,
    /// By group: the same for each of its moving channels.
    shares: Vec<f64>,
    /// By step: the most that the space before it is enlarged in the world.
    stretches: Vec<f64>,
    /// By step: the farthest that anything after it lies from its origin, in the space after it.
    reaches: Vec<f64>,
}

impl Budget {
    pub fn new(scene: &PreparedScene, span: &Range<f64>, closeness: Closeness) -> Self {
        let graph = &scene.graph;
        let size = size(scene, span);
        let mut tolerances = vec![SHARE_OF_SCENE * size; graph.groups.len()];
        let least = LEAST_SHARE_OF_SCENE * size;
        let mut tighten = |group: usize, tolerance: f64| {
            tolerances[group] = tolerances[group].min(tolerance.max(least))
        };

        for camera in graph
            .cameras
            .iter()
            .filter(|camera| camera.kind != CameraKind::Tour)
        {
            tighten(
                camera.target.index(),
                SHARE_OF_DISTANCE * View::of(graph, camera, span.start).distance,
            );
        }
        if closeness == Closeness::Models {
            let pose = Pose::new(graph, span.start);
            for item in &scene.items {
                let ball = scene.bounding_sphere(item, &pose);
                tighten(item.group.index(), SHARE_OF_RADIUS * ball.radius);
            }
        }

        Self {
            tolerance: SHARE_OF_SCENE * size,
            shares: shares(graph, tolerances),
            stretches: stretches(graph, span.start),
            reaches: reaches(scene, span),
        }
    }

    pub(super) fn needs(&self, graph: &Graph, joint: &Joint) -> Needs {
        let share = self.shares[joint.group.index()];
        let mut needs = Needs::default();

        for (index, step) in joint.steps(graph) {
            let Some(spacing) = step.sample_spacing() else {
                continue;
            };
            let need = |tolerance: f64| Some(Need { spacing, tolerance });
            let lever = self.stretches[index] * self.reaches[index];

            let channels = step.channels();
            if channels.translation {
                needs.translation = need(share / self.stretches[joint.range.start as usize]);
            }
            if channels.rotation {
                needs.rotation = need((share / lever).min(COARSEST_ANGLE));
            }
            if channels.scale {
                needs.scale = need(share / lever);
            }
        }
        needs
    }
}

/// The longest side of a box round the scene. A sky counts for no more than what it holds.
fn size(scene: &PreparedScene, span: &Range<f64>) -> f64 {
    let mut pose = Pose::new(&scene.graph, span.start);
    let mut low = DVec3::MAX;
    let mut high = DVec3::MIN;
    for moment in MOMENTS {
        pose.set_time(&scene.graph, span.start + moment * (span.end - span.start));
        for group in (0..scene.graph.groups.len() as u32).map(GroupId) {
            let matrix = pose.matrix(&scene.graph, group);
            low = low.min(matrix.translation);
            high = high.max(matrix.translation);
        }
    }

    let balls = scene
        .items
        .iter()
        .map(|item| scene.bounding_sphere(item, &pose));
    let smallest = balls.map(|ball| ball.radius).reduce(f64::min);
    let size = (high - low).max_element().max(smallest.unwrap_or(0.0));
    if size.is_normal() { size } else { 1.0 }
}

/// Errors add up from the root to a leaf, so each chain's channels share its tolerance.
fn shares(graph: &Graph, tolerances: Vec<f64>) -> Vec<f64> {
    let mut channels = vec![0u32; graph.groups.len()];
    for (index, group) in graph.groups.iter().enumerate() {
        channels[index] = channels[group.parent.index()];
        for step in group.steps.clone().map(|step| &graph.steps[step as usize]) {
            channels[index] += step.moving_channels().count();
        }
    }

    let mut shares = tolerances;
    for (share, channels) in shares.iter_mut().zip(channels) {
        *share /= f64::from(channels.max(1));
    }
    for (index, group) in graph.groups.iter().enumerate().rev() {
        shares[group.parent.index()] = shares[group.parent.index()].min(shares[index]);
    }
    shares
}

fn stretches(graph: &Graph, time: f64) -> Vec<f64> {
    let mut of_groups = vec![1.0; graph.groups.len()];
    let mut of_steps = vec![1.0; graph.steps.len()];
    for (index, group) in graph.groups.iter().enumerate() {
        let mut stretch = of_groups[group.parent.index()];
        for step in group.steps.clone().map(|step| step as usize) {
            of_steps[step] = stretch;
            stretch *= graph.steps[step].max_scale(time);
        }
        of_groups[index] = stretch;
    }
    of_steps
}

fn reaches(scene: &PreparedScene, span: &Range<f64>) -> Vec<f64> {
    let graph = &scene.graph;
    let mut of_groups = vec![0f64; graph.groups.len()];
    for item in &scene.items {
        let ball = BoundingSphere::around(
            &scene.batches[item.batch as usize].shape,
            &DAffine3::IDENTITY,
        );
        let reach = &mut of_groups[item.group.index()];
        *reach = reach.max(ball.centre.length() + ball.radius);
    }

    let mut of_steps = vec![0.0; graph.steps.len()];
    for (index, group) in graph.groups.iter().enumerate().rev() {
        let mut reach = of_groups[index];
        for step in group.steps.clone().rev().map(|step| step as usize) {
            of_steps[step] = reach;
            let step = &graph.steps[step];
            reach = step.reach(span.start) + reach * step.max_scale(span.start);
        }
        of_groups[group.parent.index()] = of_groups[group.parent.index()].max(reach);
    }
    of_steps
}
