//! Bakes the view of any kind of camera into world-space keyframes.

use std::ops::Range;

use glam::DVec3;

use super::budget::{Budget, DISTANCE_FRACTION};
use super::keys::Baked;
use super::sample_times::SampleTimes;
use super::tracks::Baker;
use crate::report::Error;
use crate::scene::motion::Trs;
use crate::scene::view::View;
use crate::scene::{Animated, Camera, CameraKind, Graph, Lens, Naming};

/// In radians: about a pixel.
const AIM_TOLERANCE: f64 = 1e-3;
/// The tolerance on the logarithms of the distance to the target and of the view's height.
const ZOOM_TOLERANCE: f64 = 2e-3;
/// Seconds between samples of a tour's flights.
const FLIGHT_SPACING: f64 = 0.1;

/// The cameras that a tour visits, or else the camera itself.
fn shot_cameras<'a>(graph: &'a Graph, camera: &'a Animated<Camera>) -> Vec<&'a Animated<Camera>> {
    if camera.kind != CameraKind::Tour {
        return vec![camera];
    }
    let shots = camera.shots.iter();
    shots.map(|shot| &graph.cameras[shot.camera]).collect()
}

/// When each shot is under way in a tour's first lap, including its flight to the next. Also returns
/// the length of that lap.
pub fn shot_spans(tour: &Camera) -> (Vec<Range<f64>>, f64) {
    let mut spans = Vec::new();
    let mut end = 0.0;
    for shot in &tour.shots {
        let start = end;
        end += shot.duration();
        spans.push(start..end);
    }
    (spans, end)
}

/// Whether its lens, or that of a camera which it visits, has keys or formulas.
pub fn has_animated_lens(graph: &Graph, camera: &Animated<Camera>) -> bool {
    let is_of_lens = |(name, _)| Naming::Plain.attribute("projection", name).is_some();
    shot_cameras(graph, camera)
        .iter()
        .any(|shot_camera| shot_camera.curves().any(is_of_lens))
}

/// The times that a camera's lens needs.
pub fn lens_times(graph: &Graph, camera: &Animated<Camera>) -> SampleTimes {
    let mut times = SampleTimes::default();
    for shot_camera in shot_cameras(graph, camera) {
        times.add_curves(shot_camera);
    }
    if camera.kind == CameraKind::Tour {
        times.limit_spacing(FLIGHT_SPACING);
        let (spans, lap) = shot_spans(camera);
        let shots = camera.shots.iter().zip(spans);
        let changes = shots.flat_map(|(shot, span)| [span.start, span.start + shot.stay]);
        times.add_cycle(changes.collect(), lap);
    }
    times
}

/// The lens at `time`, with near and far planes that suit every shot of a tour.
pub fn lens_at(graph: &Graph, camera: &Animated<Camera>, time: f64) -> Lens {
    let mut lens = Lens {
        near: f64::INFINITY,
        far: 0.0,
        ..View::of(graph, camera, time).lens
    };
    for shot_camera in shot_cameras(graph, camera) {
        let own = shot_camera.settled_at(time).lens;
        lens.near = lens.near.min(own.near);
        lens.far = lens.far.max(own.far);
    }
    lens
}

/// The camera's position and orientation in world space, over the baker's span.
///
/// The scale channel holds the logarithms of the distance looked at and of [`View::half_height`].
pub fn bake_camera(
    graph: &Graph,
    camera: &Animated<Camera>,
    budget: &Budget,
    baker: &Baker,
) -> Result<Baked, Error> {
    let mut times = lens_times(graph, camera);
    let mut tolerance = budget.tolerance;
    for shot_camera in shot_cameras(graph, camera) {
        let distance = View::of(graph, shot_camera, baker.span.start).distance;
        tolerance = tolerance.min(DISTANCE_FRACTION * distance);

        let carriers = graph
            .ancestry(shot_camera.group)
            .chain(graph.ancestry(shot_camera.target));
        for step in carriers.flat_map(|group| graph.steps_of(group)) {
            times.add_step(step);
            // A chase lags behind its target, so it still moves where the target's keys hold.
            if shot_camera.kind == CameraKind::Chase
                && let Some(spacing) = step.sample_spacing()
            {
                times.limit_spacing(spacing);
            }
        }
    }

    let at = |time: f64| {
        let view = View::of(graph, camera, time);
        Trs {
            translation: view.eye,
            rotation: view.rotation,
            scale: DVec3::new(view.distance.ln(), view.half_height().ln(), 0.0),
        }
    };
    baker.transform(&times, [tolerance, AIM_TOLERANCE, ZOOM_TOLERANCE], at)
}
