//! The cameras that the viewer makes itself, to follow, chase or ride a group or to frame the scene.
//!
//! A sphere of radius r fills a vertical field of view f from the distance r / sin(f / 2).

use glam::DVec3;

use crate::render::Frame;
use crate::render::prepare::{BoundingSphere, Item};
use crate::scene::{Camera, CameraKind, Graph, GroupId, Lens};

/// A body is usually a few groups deep: one for its path, one for its spin, one for its size.
pub const BODY_DEPTH: usize = 3;
/// The view is this many times as high as the subject.
const FRAMING: f64 = 1.6;
/// A chase camera is behind the subject and above it, in framing distances. Paths run along x.
const CHASE_POSITION: DVec3 = DVec3::new(-1.3, 0.455, 0.0);
/// A riding camera is just above the subject and looks ahead. The unit is the subject's radius.
const RIDE_POSITION: DVec3 = DVec3::new(0.0, 1.1, 0.0);
const RIDE_LOOK_AT: DVec3 = DVec3::new(4.0, 1.1, 0.0);
/// The near plane is at most this fraction of the subject's radius away.
const NEAR_FRACTION: f64 = 0.1;
/// The radius of a group with no models, as a fraction of the distance to the focus.
const EMPTY_FRACTION: f64 = 0.1;
const SMALLEST_RADIUS: f64 = 1e-9;
/// Zooming stops this many radii from the centre of a body.
const CLEARANCE: f64 = 1.2;

fn framing_distance(radius: f64, lens: &Lens) -> f64 {
    radius / (lens.fov.to_radians() / 2.0).sin()
}

fn shown_items<'a>(frame: &Frame<'a>) -> impl Iterator<Item = &'a Item> + Clone {
    frame
        .scene
        .items
        .iter()
        .filter(|item| !frame.hides(item.group))
}

/// A camera of this `kind` that keeps `subject` in view.
pub fn following(frame: &Frame, subject: GroupId, kind: CameraKind) -> Camera {
    let view = frame.view;
    let target = if kind == CameraKind::Orbit {
        subject
    } else {
        group_on_path(&frame.scene.graph, subject)
    };
    let centre = frame.matrix(target).translation;
    let radius = radius_about(frame, subject, centre)
        .unwrap_or(EMPTY_FRACTION * view.distance)
        .max(SMALLEST_RADIUS);
    let distance = FRAMING * framing_distance(radius, &view.lens);
    let towards_eye = (view.eye - centre).normalize_or(DVec3::Z);

    let (name, position, look_at) = match kind {
        CameraKind::Chase => ("chasing", CHASE_POSITION * distance, DVec3::ZERO),
        CameraKind::Ride => ("riding", RIDE_POSITION * radius, RIDE_LOOK_AT * radius),
        _ => ("following", towards_eye * distance, DVec3::ZERO),
    };
    let lens = Lens {
        near: view.lens.near.min(NEAR_FRACTION * radius),
        orthographic: None,
        ..view.lens
    };
    Camera {
        name: Some(name.into()),
        target,
        position: Some(position),
        look_at,
        lens,
        ..Camera::new(kind, GroupId::ROOT)
    }
}

/// A camera that sees all that is shown, from the present direction.
pub fn framing_everything(frame: &Frame) -> Camera {
    let spheres = shown_items(frame).map(|item| frame.scene.bounding_sphere(item, frame.pose));
    let BoundingSphere { centre, radius } = BoundingSphere::enclosing(spheres);

    let view = frame.view;
    let distance = framing_distance(radius, &view.lens);
    let lens = Lens {
        near: view.lens.near.min(NEAR_FRACTION * radius),
        far: view.lens.far.max(2.0 * (distance + radius)),
        orthographic: view.lens.orthographic.map(|_| 2.0 * radius),
        ..view.lens
    };
    Camera {
        position: Some(centre - view.forward() * distance),
        look_at: centre,
        up: view.up,
        lens,
        ..Camera::new(CameraKind::Orbit, GroupId::ROOT)
    }
}

/// The least distance to the focus at which `camera` stays outside the body that it follows.
pub fn least_distance(frame: &Frame, camera: &Camera) -> f64 {
    if camera.target == GroupId::ROOT || camera.kind == CameraKind::Ride {
        return 0.0;
    }
    let focus = frame.view.focus();
    let mut least = 0f64;
    for item in &frame.scene.items {
        let sphere = frame.scene.bounding_sphere(item, frame.pose);
        let off_centre = sphere.centre.distance(focus);
        let is_flat = frame.scene.batches[item.batch as usize].is_sheet();
        if off_centre < sphere.radius && sphere.radius < frame.view.distance && !is_flat {
            least = least.max(CLEARANCE * (sphere.radius + off_centre));
        }
    }
    least
}

/// The group with the path gives the heading, however the model is rotated inside it.
fn group_on_path(graph: &Graph, subject: GroupId) -> GroupId {
    let mut body = graph.ancestry(subject).take(BODY_DEPTH);
    body.find(|&group| !graph.trails_of(group).is_empty())
        .unwrap_or(subject)
}

/// How far from `centre` the subject's own models reach. If it has none, its descendants' count.
fn radius_about(frame: &Frame, subject: GroupId, centre: DVec3) -> Option<f64> {
    let is_own = |item: &Item| frame.scene.owner_of(item) == subject;
    let has_own = subject != GroupId::ROOT && frame.scene.items.iter().any(is_own);
    let is_within = frame.scene.graph.subtrees([subject]);
    let counts = |item: &&Item| is_own(item) || (!has_own && is_within[item.group.index()]);

    let reaches = shown_items(frame).filter(counts).map(|item| {
        let placed = frame.place_from(item, centre);
        f64::from(placed.centre.length() + placed.radius)
    });
    reaches.reduce(f64::max)
}
