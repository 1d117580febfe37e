//! A camera's view as keys in the world, whatever kind of camera it is.

use std::ops::Range;

use glam::DVec3;

use super::Budget;
use super::budget::SHARE_OF_DISTANCE;
use super::keys::{Baked, Need, Needs, SAMPLES_TO_A_KEY, bake, check_keys};
use crate::report::Error;
use crate::scene::motion::Trs;
use crate::scene::view::View;
use crate::scene::{Camera, CameraKind, Graph, Lens};

/// In radians: about a pixel.
const AIM_TOLERANCE: f64 = 1e-3;
/// Of the logarithms of the distance looked at, and of the height seen.
const ZOOM_TOLERANCE: f64 = 2e-3;
/// Seconds between samples of a tour's flights.
const FLIGHT_SPACING: f64 = 0.1;

pub struct BakedCamera {
    /// In place of a scale, it has the logarithms of the distance looked at and of [`View::half_height`].
    pub motion: Baked,
    /// As at the start, with planes wide enough for every shot of a tour.
    pub lens: Lens,
}

pub fn bake_camera(
    graph: &Graph,
    camera: &Camera,
    budget: &Budget,
    span: &Range<f64>,
) -> Result<BakedCamera, Error> {
    let is_tour = camera.kind == CameraKind::Tour;
    let shots: Vec<&Camera> = if is_tour {
        camera
            .shots
            .iter()
            .map(|shot| &graph.cameras[shot.camera])
            .collect()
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
        tolerance = tolerance.min(SHARE_OF_DISTANCE * View::of(graph, shot, span.start).distance);

        let carriers = graph
            .ancestry(shot.group)
            .chain(graph.ancestry(shot.target));
        let steps = carriers.flat_map(|group| graph.groups[group.index()].steps.clone());
        least_spacing = steps
            .filter_map(|step| graph.steps[step as usize].sample_spacing())
            .fold(least_spacing, f64::min);
    }

    let need = |tolerance: f64| {
        least_spacing.is_finite().then_some(Need {
            spacing: least_spacing,
            tolerance,
        })
    };
    let needs = Needs {
        translation: need(tolerance),
        rotation: need(AIM_TOLERANCE),
        scale: need(ZOOM_TOLERANCE),
    };
    check_keys(needs.samples(span) / SAMPLES_TO_A_KEY)?;

    let at = |time: f64| {
        let view = View::of(graph, camera, time);
        Trs {
            translation: view.eye,
            rotation: view.rotation,
            scale: DVec3::new(view.distance.ln(), view.half_height().ln(), 0.0),
        }
    };
    Ok(BakedCamera {
        motion: bake(&at, span, &needs),
        lens,
    })
}
