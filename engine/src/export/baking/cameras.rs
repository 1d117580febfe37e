//! Bakes the view of any kind of camera into world-space keyframes.

use std::ops::Range;

use glam::DVec3;

use super::Budget;
use super::budget::DISTANCE_FRACTION;
use super::keys::{Baked, ChannelSampling, SAMPLES_PER_KEY, Sampling, bake, check_keys};
use crate::report::Error;
use crate::scene::Animated;
use crate::scene::motion::Trs;
use crate::scene::view::View;
use crate::scene::{Camera, CameraKind, Graph, Lens};

/// In radians: about a pixel.
const AIM_TOLERANCE: f64 = 1e-3;
/// The tolerance on the logarithms of the distance to the target and of the view's height.
const ZOOM_TOLERANCE: f64 = 2e-3;
/// Seconds between samples of a tour's flights.
const FLIGHT_SPACING: f64 = 0.1;

pub struct BakedCamera {
    /// In place of a scale, it has the logarithms of the distance looked at and of [`View::half_height`].
    pub motion: Baked,
    /// The lens at the start, with near and far planes that suit every shot of a tour.
    pub lens: Lens,
}

pub fn bake_camera(
    graph: &Graph,
    camera: &Animated<Camera>,
    budget: &Budget,
    span: &Range<f64>,
) -> Result<BakedCamera, Error> {
    let is_tour = camera.kind == CameraKind::Tour;
    let shot_cameras = camera.shots.iter().map(|shot| &graph.cameras[shot.camera]);
    let shots: Vec<&Animated<Camera>> = if is_tour {
        shot_cameras.collect()
    } else {
        vec![camera]
    };

    let mut lens = View::of(graph, camera, span.start).lens;
    let mut tolerance = budget.tolerance;
    let mut least_spacing = if is_tour {
        FLIGHT_SPACING
    } else {
        f64::INFINITY
    };
    for shot in shots {
        lens.near = lens.near.min(shot.lens.near);
        lens.far = lens.far.max(shot.lens.far);
        tolerance = tolerance.min(DISTANCE_FRACTION * View::of(graph, shot, span.start).distance);

        let carriers = graph
            .ancestry(shot.group)
            .chain(graph.ancestry(shot.target));
        let steps = carriers.flat_map(|group| graph.groups[group.index()].steps.clone());
        least_spacing = steps
            .filter_map(|step| graph.steps[step as usize].sample_spacing())
            .chain(shot.sample_spacing())
            .fold(least_spacing, f64::min);
    }

    let within = |tolerance: f64| {
        least_spacing.is_finite().then_some(Sampling {
            spacing: least_spacing,
            tolerance,
        })
    };
    let sampling = ChannelSampling {
        translation: within(tolerance),
        rotation: within(AIM_TOLERANCE),
        scale: within(ZOOM_TOLERANCE),
    };
    check_keys(sampling.samples(span) / SAMPLES_PER_KEY)?;

    let at = |time: f64| {
        let view = View::of(graph, camera, time);
        Trs {
            translation: view.eye,
            rotation: view.rotation,
            scale: DVec3::new(view.distance.ln(), view.half_height().ln(), 0.0),
        }
    };
    Ok(BakedCamera {
        motion: bake(&at, span, &sampling),
        lens,
    })
}
