//! A camera for a scene that has none.

use glam::{DVec3, Vec3};

use super::Scene;
use crate::scene::pose::Pose;
use crate::scene::{Camera, CameraKind, Graph, Lens};

const DIRECTION: DVec3 = DVec3::new(0.55, 0.45, 0.9);
/// Moments at which a moving scene is measured, chosen to share no rhythm with round periods.
const MOMENTS: [f64; 6] = [0.0, 1.13, 3.71, 8.39, 27.7, 173.3];

impl Scene {
    /// Adds a camera if there is none, and places those that have no position.
    pub(super) fn frame_cameras(&mut self) {
        if self.graph.cameras.is_empty() {
            self.graph
                .cameras
                .push(Camera::new(CameraKind::Orbit, Graph::ROOT));
        }
        let unplaced =
            |camera: &Camera| camera.position.is_none() && camera.kind != CameraKind::Tour;
        if !self.graph.cameras.iter().any(unplaced) {
            return;
        }
        let (centre, radius) = self.extent();
        for camera in self
            .graph
            .cameras
            .iter_mut()
            .filter(|camera| unplaced(camera))
        {
            if camera.look_at == DVec3::ZERO
                && camera.target == Graph::ROOT
                && camera.group == Graph::ROOT
            {
                camera.look_at = centre;
            }
            camera.framed = Some(radius);
            camera.position = Some(camera.look_at + DIRECTION * radius);
            camera.fit(self.graph.settings.size);
            let distance = camera.look_at.distance(camera.position.unwrap_or_default());
            if (camera.lens.near, camera.lens.far) == (Lens::default().near, Lens::default().far) {
                camera.lens.near = distance / 100.0;
                camera.lens.far = distance * 100.0;
            }
        }
    }

    /// A sphere round everything drawn.
    fn extent(&self) -> (DVec3, f64) {
        let mut pose = Pose::new(&self.graph, 0.0);
        let moments = &MOMENTS[..if pose.is_animated() { MOMENTS.len() } else { 1 }];
        let mut each_ball = |visit: &mut dyn FnMut(DVec3, f64)| {
            for &moment in moments {
                pose.set_time(&self.graph, moment);
                let mut ball = |group, centre: Vec3, radius: f32| {
                    let frame = pose.matrix(group);
                    let stretch = [frame.x_axis, frame.y_axis, frame.z_axis]
                        .map(DVec3::length)
                        .into_iter()
                        .fold(0.0, f64::max);
                    visit(
                        frame.transform_point3(centre.as_dvec3()),
                        f64::from(radius) * stretch,
                    );
                };
                for item in &self.items {
                    let shape = &self.batches[item.batch as usize].shape;
                    ball(item.group, shape.centre(), shape.radius);
                }
                for (group, line) in self.lines() {
                    for &point in line.iter() {
                        ball(group, point, 0.0);
                    }
                }
                let controls = self
                    .sketch
                    .iter()
                    .flat_map(|sketch| sketch.controls.iter().flatten());
                for control in controls {
                    ball(Graph::ROOT, control.position.as_vec3(), 0.0);
                }
            }
        };
        let mut low = DVec3::MAX;
        let mut high = DVec3::MIN;
        let mut radius = 0f64;
        each_ball(&mut |centre, reach| {
            low = low.min(centre - reach);
            high = high.max(centre + reach);
        });
        let middle = low / 2.0 + high / 2.0;
        each_ball(&mut |centre, reach| radius = radius.max(centre.distance(middle) + reach));
        if radius.is_normal() {
            (middle, radius)
        } else {
            (DVec3::ZERO, 1.0)
        }
    }
}
