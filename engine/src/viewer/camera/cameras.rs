//! Cameras that follow, chase or ride a group.

use glam::DVec3;

use crate::render::prepare::BoundingSphere;
use crate::render::visibility::Placed;
use crate::scene::{Camera, CameraKind, GroupId, Lens};
use crate::viewer::stage::{BODY_DEPTH, Stage};

/// The view is this many times as high as the subject.
const FRAMING: f64 = 1.6;
/// Behind the subject and above it, in framing distances. Paths run along x.
const CHASE_POSITION: DVec3 = DVec3::new(-1.3, 0.455, 0.0);
/// Just over the subject, looking ahead; in its radii.
const RIDE_POSITION: DVec3 = DVec3::new(0.0, 1.1, 0.0);
const RIDE_LOOK_AT: DVec3 = DVec3::new(4.0, 1.1, 0.0);
/// The near plane is at most this fraction of the subject's radius away.
const NEAR_FRACTION: f64 = 0.1;
/// A group with no models is taken to be this fraction of the present view's distance in radius.
const EMPTY_FRACTION: f64 = 0.1;
const SMALLEST_RADIUS: f64 = 1e-9;
/// Zooming stops this many radii from the middle of a body.
const CLEARANCE: f64 = 1.2;

impl Stage {
    pub fn follow(&mut self, subject: GroupId, kind: CameraKind, time: f64) {
        let view = self.rig.view;
        let target = if kind == CameraKind::Orbit {
            subject
        } else {
            self.group_on_path(subject)
        };
        let centre = self.matrix(target).translation;
        let radius = self
            .radius_about(subject, centre)
            .unwrap_or(EMPTY_FRACTION * view.distance)
            .max(SMALLEST_RADIUS);
        let distance = FRAMING * radius / (view.lens.fov.to_radians() / 2.0).sin();

        let (name, position, look_at) = match kind {
            CameraKind::Chase => ("chasing", CHASE_POSITION * distance, DVec3::ZERO),
            CameraKind::Ride => ("riding", RIDE_POSITION * radius, RIDE_LOOK_AT * radius),
            _ => (
                "following",
                (view.eye - centre).normalize_or(DVec3::Z) * distance,
                DVec3::ZERO,
            ),
        };
        let lens = Lens {
            near: view.lens.near.min(NEAR_FRACTION * radius),
            orthographic: None,
            ..view.lens
        };
        let camera = Camera {
            name: Some(name.into()),
            target,
            position: Some(position),
            look_at,
            lens,
            ..Camera::new(kind, GroupId::ROOT)
        };
        self.rig.switch(self.scene.graph(), camera, None, time);
    }

    /// Flies back until all that is shown is in view.
    pub fn frame_everything(&mut self, time: f64) {
        let shown = self
            .scene
            .prepared
            .items
            .iter()
            .filter(|item| !self.style.hides(item.group));
        let spheres = shown.map(|item| self.scene.prepared.bounding_sphere(item, &self.pose));
        let BoundingSphere { centre, radius } = BoundingSphere::enclosing(spheres);

        let view = self.rig.view;
        let distance = radius / (view.lens.fov.to_radians() / 2.0).sin();
        let lens = Lens {
            near: view.lens.near.min(NEAR_FRACTION * radius),
            far: view.lens.far.max(2.0 * (distance + radius)),
            orthographic: view.lens.orthographic.map(|_| 2.0 * radius),
            ..view.lens
        };
        let camera = Camera {
            position: Some(centre - view.forward() * distance),
            look_at: centre,
            up: view.up,
            lens,
            ..Camera::new(CameraKind::Orbit, GroupId::ROOT)
        };
        self.rig.switch(self.scene.graph(), camera, None, time);
    }

    /// Comes nearer by this fraction of the distance, and stops short of a body that is followed.
    pub fn dolly(&mut self, fraction: f64) {
        let distance = self.rig.view.distance;
        let focus = self.rig.view.focus();
        let mut least = 0f64;

        if self.rig.camera.target != GroupId::ROOT && self.rig.camera.kind != CameraKind::Ride {
            for item in &self.scene.prepared.items {
                let sphere = self.scene.prepared.bounding_sphere(item, &self.pose);
                let off_centre = sphere.centre.distance(focus);
                let is_flat = self.scene.prepared.batches[item.batch as usize].is_sheet();
                if off_centre < sphere.radius && sphere.radius < distance && !is_flat {
                    least = least.max(CLEARANCE * (sphere.radius + off_centre));
                }
            }
        }
        self.rig.dolly(fraction, least);
    }

    /// A rider's heading is that of the group with the path, whatever turns the model inside it.
    fn group_on_path(&self, subject: GroupId) -> GroupId {
        let graph = self.scene.graph();
        let has_path = |group: &GroupId| graph.trails.iter().any(|trail| trail.group == *group);
        graph
            .ancestry(subject)
            .take(BODY_DEPTH)
            .find(has_path)
            .unwrap_or(subject)
    }

    /// How far from `centre` the subject's own models reach; if it has none, those of its descendants.
    fn radius_about(&self, subject: GroupId, centre: DVec3) -> Option<f64> {
        let has_own = subject != GroupId::ROOT
            && self
                .scene
                .prepared
                .items
                .iter()
                .any(|item| item.group == subject);
        let is_within = self.scene.graph().subtrees([subject]);
        let counts = |group: GroupId| {
            if has_own {
                group == subject
            } else {
                is_within[group.index()]
            }
        };

        let items = self
            .scene
            .prepared
            .items
            .iter()
            .filter(|item| counts(item.group) && !self.style.hides(item.group));
        let reaches = items.map(|item| {
            let shape = &self.scene.prepared.batches[item.batch as usize].shape;
            let placed = Placed::new(&self.matrix(item.group), shape, centre);
            f64::from(placed.centre.length() + placed.radius)
        });
        reaches.reduce(f64::max)
    }
}
