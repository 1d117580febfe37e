//! The error budget: a tolerance for each joint, chosen so that no group is off by more than a fraction
//! of the scene's size.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::fitting::{ChannelSampling, Sampling};
use super::joints::Joint;
use crate::render::prepare::{BoundingSphere, PreparedScene};
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{CameraKind, Graph, GroupId};

/// Every group stays within this fraction of the scene's size.
const SCENE_FRACTION: f64 = 1e-3;
/// A camera's target stays within this fraction of its distance, which is a pixel or two.
pub(super) const DISTANCE_FRACTION: f64 = 2e-3;
/// In a close-up, a model stays within this fraction of its radius. No tolerance is below this fraction of the scene.
const RADIUS_FRACTION: f64 = 0.02;
const MIN_SCENE_FRACTION: f64 = 1e-5;
/// In radians. However small a body is, it must turn the right way.
const MAX_ANGLE_ERROR: f64 = 0.04;
/// However small a body is, it must be seen to grow and shrink.
const MAX_SCALE_ERROR: f64 = 0.04;

/// The scene is measured at these fractions of the time span.
const TIME_FRACTIONS: [f64; 4] = [0.0, 0.27, 0.58, 0.83];

/// How closely the export will be viewed.
#[derive(Clone, Copy, PartialEq)]
pub enum Closeness {
    /// Through its own cameras.
    Cameras,
    /// From beside any of its models.
    Models,
}

pub struct Budget {
    /// The world-space distance by which any group may be off.
    pub tolerance: f64,
    /// By group: the world-space tolerance of each of its animated channels.
    channel_tolerances: Vec<f64>,
    /// By step: the largest scale factor from the space before it to world space.
    max_scales: Vec<f64>,
    /// By step: the farthest that anything after it lies from its origin, in the space after it.
    reaches: Vec<f64>,
}

impl Budget {
    pub fn new(scene: &PreparedScene, span: &Range<f64>, closeness: Closeness) -> Self {
        let graph = &scene.graph;
        let size = size(scene, span);
        let mut tolerances = vec![SCENE_FRACTION * size; graph.groups.len()];
        let least = MIN_SCENE_FRACTION * size;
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
                DISTANCE_FRACTION * View::of(graph, camera, span.start).distance,
            );
        }
        if closeness == Closeness::Models {
            let pose = Pose::new(graph, span.start);
            for item in &scene.items {
                let sphere = scene.bounding_sphere(item, &pose);
                for group in scene.joint_groups(item).chain([item.group]) {
                    tighten(group.index(), RADIUS_FRACTION * sphere.radius);
                }
            }
        }

        Self {
            tolerance: SCENE_FRACTION * size,
            channel_tolerances: channel_tolerances(graph, tolerances),
            max_scales: max_scales(graph),
            reaches: reaches(scene, span),
        }
    }

    pub(super) fn sampling(&self, graph: &Graph, joint: &Joint) -> ChannelSampling {
        let allowed = self.channel_tolerances[joint.group.index()];
        let mut sampling = ChannelSampling::default();

        for (index, step) in joint.steps(graph) {
            let follow = |channel: &mut Sampling, tolerance: f64| {
                channel.times.add_channel_of(step);
                channel.tolerance = tolerance;
            };
            // An error in angle or scale moves a point by that error times this lever arm.
            let lever = self.max_scales[index] * self.reaches[index];

            let channels = step.moving_channels();
            if channels.translation {
                let magnification = self.max_scales[joint.range.start as usize];
                follow(&mut sampling.translation, allowed / magnification);
            }
            if channels.rotation {
                follow(
                    &mut sampling.rotation,
                    (allowed / lever).min(MAX_ANGLE_ERROR),
                );
            }
            if channels.scale {
                follow(&mut sampling.scale, (allowed / lever).min(MAX_SCALE_ERROR));
            }
        }
        sampling
    }
}

/// The longest side of the box around the groups' origins, so that a large sky model does not count.
fn size(scene: &PreparedScene, span: &Range<f64>) -> f64 {
    let mut pose = Pose::new(&scene.graph, span.start);
    let mut low = DVec3::MAX;
    let mut high = DVec3::MIN;
    for fraction in TIME_FRACTIONS {
        pose.set_time(
            &scene.graph,
            span.start + fraction * (span.end - span.start),
        );
        for group in (0..scene.graph.groups.len() as u32).map(GroupId) {
            let matrix = pose.matrix(&scene.graph, group);
            low = low.min(matrix.translation);
            high = high.max(matrix.translation);
        }
    }

    let spheres = scene
        .items
        .iter()
        .map(|item| scene.bounding_sphere(item, &pose));
    let smallest = spheres.map(|sphere| sphere.radius).reduce(f64::min);
    let size = (high - low).max_element().max(smallest.unwrap_or(0.0));
    if size.is_normal() { size } else { 1.0 }
}

/// Errors add up from the root to a leaf, so a group's tolerance is divided among the animated channels above it.
fn channel_tolerances(graph: &Graph, mut tolerances: Vec<f64>) -> Vec<f64> {
    let mut channels = vec![0u32; graph.groups.len()];
    for (index, group) in graph.groups.iter().enumerate() {
        channels[index] = channels[group.parent.index()];
        for step in group.steps.clone().map(|step| &graph.steps[step as usize]) {
            channels[index] += step.moving_channels().count();
        }
    }

    for (allowed, channels) in tolerances.iter_mut().zip(channels) {
        *allowed /= f64::from(channels.max(1));
    }
    for (index, group) in graph.groups.iter().enumerate().rev() {
        tolerances[group.parent.index()] = tolerances[group.parent.index()].min(tolerances[index]);
    }
    tolerances
}

fn max_scales(graph: &Graph) -> Vec<f64> {
    let mut of_groups = vec![1.0; graph.groups.len()];
    let mut of_steps = vec![1.0; graph.steps.len()];
    for (index, group) in graph.groups.iter().enumerate() {
        let mut max_scale = of_groups[group.parent.index()];
        for step in group.steps.clone().map(|step| step as usize) {
            of_steps[step] = max_scale;
            max_scale *= graph.steps[step].max_scale();
        }
        of_groups[index] = max_scale;
    }
    of_steps
}

fn reaches(scene: &PreparedScene, span: &Range<f64>) -> Vec<f64> {
    let graph = &scene.graph;
    let mut of_groups = vec![0f64; graph.groups.len()];
    for item in &scene.items {
        let sphere = BoundingSphere::around(
            &scene.batches[item.batch as usize].shape,
            &DAffine3::IDENTITY,
        );
        let reach = &mut of_groups[item.group.index()];
        *reach = reach.max(sphere.centre.length() + sphere.radius);

        let Some(deformable) = scene.deformable(item) else {
            continue;
        };
        let joints = deformable.deformation.joints.iter().zip(&deformable.bounds);
        for (group, (joint, bounds)) in scene.joint_groups(item).zip(joints) {
            let sphere = BoundingSphere::transformed(*bounds, &joint.inverse_bind);
            let reach = &mut of_groups[group.index()];
            *reach = reach.max(sphere.reach_from(DVec3::ZERO));
        }
    }

    let mut of_steps = vec![0.0; graph.steps.len()];
    for (index, group) in graph.groups.iter().enumerate().rev() {
        let mut reach = of_groups[index];
        for step in group.steps.clone().rev().map(|step| step as usize) {
            of_steps[step] = reach;
            let step = &graph.steps[step];
            reach = step.reach(span.start) + reach * step.max_scale();
        }
        of_groups[group.parent.index()] = of_groups[group.parent.index()].max(reach);
    }
    of_steps
}
