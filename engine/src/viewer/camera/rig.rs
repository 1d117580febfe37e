//! The user's hand on the camera. Orbiting is kept as an offset from the scene's camera, so that it
//! goes on following whatever that one follows.

use glam::{DQuat, DVec2, DVec3};

use crate::scene::GroupId;
use crate::scene::view::{View, looking};
use crate::scene::{Camera, CameraKind, Graph};

const FLIGHT_SECONDS: f64 = 1.5;
/// How near, in radians, the line of sight may come to a pole.
const LEAST_POLAR_ANGLE: f64 = 0.01;
/// The logarithm of the greatest change in distance: about 160,000 times.
const MOST_ZOOM: f64 = 12.0;

#[derive(Clone, Copy, Default)]
struct Offset {
    yaw: f64,
    pitch: f64,
    /// The logarithm of the change in distance.
    zoom: f64,
    /// In the frame of the scene's camera.
    pan: DVec3,
}

#[derive(Clone)]
pub struct Rig {
    pub camera: Camera,
    /// Among the scene's cameras; `None` for one made in the viewer.
    pub index: Option<usize>,
    /// The last of the scene's cameras that it has been at.
    pub home: usize,
    offset: Offset,
    free: Option<View>,
    /// The view that a flight began from, and its seconds so far.
    flight: Option<(View, f64)>,
    /// As last worked out.
    pub view: View,
}

impl Rig {
    pub fn new(graph: &Graph, index: usize, time: f64) -> Self {
        let camera = graph.cameras[index].clone();
        let view = View::of(graph, &graph.cameras[index], time);
        Self {
            free: (camera.kind == CameraKind::Free).then_some(view),
            camera,
            index: Some(index),
            home: index,
            offset: Offset::default(),
            flight: None,
            view,
        }
    }

    /// Flies to `camera`.
    pub fn switch(&mut self, graph: &Graph, camera: Camera, index: Option<usize>, time: f64) {
        let free = (camera.kind == CameraKind::Free).then(|| View::of(graph, &camera, time));
        *self = Self {
            camera,
            index,
            home: index.unwrap_or(self.home),
            offset: Offset::default(),
            free,
            flight: Some((self.view, 0.0)),
            view: self.view,
        };
    }

    pub fn is_free(&self) -> bool {
        self.free.is_some()
    }

    pub fn is_flying(&self) -> bool {
        self.flight.is_some()
    }

    /// Changes mode without moving the view.
    pub fn set_free(&mut self, free: bool) {
        match self.free.take() {
            Some(view) if !free => {
                let camera = Camera::new(CameraKind::Orbit, GroupId::ROOT);
                self.camera = Camera {
                    position: Some(view.eye),
                    look_at: view.focus(),
                    up: view.up,
                    lens: view.lens,
                    ..camera
                };
                self.index = None;
                self.offset = Offset::default();
            }
            _ => self.free = free.then_some(self.view),
        }
        self.flight = None;
    }

    pub fn update(&mut self, graph: &Graph, time: f64, seconds: f64) {
        let goal = self
            .free
            .unwrap_or_else(|| self.adjusted(View::of(graph, &self.camera, time)));
        self.flight = self
            .flight
            .map(|(from, spent)| (from, spent + seconds))
            .filter(|&(_, spent)| spent < FLIGHT_SECONDS);
        self.view = self.flight.map_or(goal, |(from, spent)| {
            from.towards(&goal, spent / FLIGHT_SECONDS)
        });
    }

    fn adjusted(&self, mut view: View) -> View {
        let Offset {
            yaw,
            pitch,
            zoom,
            pan,
        } = self.offset;
        let focus = view.focus() + view.rotation * pan;
        let scale = zoom.exp();
        view.rotation =
            DQuat::from_axis_angle(view.up, yaw) * view.rotation * DQuat::from_rotation_x(pitch);
        if self.camera.kind == CameraKind::Ride {
            return View {
                eye: view.eye - view.forward() * view.distance * zoom,
                ..view
            };
        }
        view.distance *= scale;
        view.eye = focus - view.forward() * view.distance;
        // The clipping planes give way, so that zooming never cuts the subject off.
        view.lens.near *= scale.min(1.0);
        view.lens.far *= scale.max(1.0);
        view.lens.orthographic = view.lens.orthographic.map(|height| height * scale);
        view
    }

    /// Turns the line of sight right and up by `angles`, in radians: round the focus, or on the spot if free.
    pub fn turn(&mut self, angles: DVec2) {
        let view = self.free.unwrap_or(self.view);
        let from_pole = view.forward().angle_between(view.up);
        let room_above = (from_pole - LEAST_POLAR_ANGLE).max(0.0);
        let room_below = (std::f64::consts::PI - from_pole - LEAST_POLAR_ANGLE).max(0.0);
        let pitch = angles.y.clamp(-room_below, room_above);

        if let Some(free) = &mut self.free {
            free.rotation = (DQuat::from_axis_angle(free.up, -angles.x)
                * free.rotation
                * DQuat::from_rotation_x(pitch))
            .normalize();
        } else {
            self.offset.yaw -= angles.x;
            self.offset.pitch += pitch;
            self.view.rotation *= DQuat::from_rotation_x(pitch);
        }
    }

    /// Moves along the view's own axes, in units of the distance to the focus.
    pub fn pan(&mut self, by: DVec3) {
        let step = self.view.rotation * by * self.view.distance;
        if let Some(free) = &mut self.free {
            free.eye += step;
        } else {
            let unturned = DQuat::from_axis_angle(self.view.up, -self.offset.yaw)
                * self.view.rotation
                * DQuat::from_rotation_x(-self.offset.pitch);
            self.offset.pan += unturned.inverse() * step;
        }
    }

    /// Comes nearer by this fraction of the distance, but orbits no nearer than `least`.
    pub fn dolly(&mut self, fraction: f64, least: f64) {
        if self.is_free() {
            return self.pan(-DVec3::Z * fraction);
        }

        let room = (self.view.distance / least).ln().max(0.0);
        let zoom = (self.offset.zoom - fraction.min(room)).clamp(-MOST_ZOOM, MOST_ZOOM);
        // Several turns of the wheel may come before the next frame.
        if self.camera.kind != CameraKind::Ride {
            let focus = self.view.focus();
            self.view.distance *= (zoom - self.offset.zoom).exp();
            self.view.eye = focus - self.view.forward() * self.view.distance;
        }
        self.offset.zoom = zoom;
    }

    /// Rolls a free camera clockwise.
    pub fn roll(&mut self, angle: f64) {
        if let Some(free) = &mut self.free {
            free.up = DQuat::from_axis_angle(free.forward(), angle) * free.up;
            free.rotation = looking(free.forward(), free.up);
        }
    }

    /// The view as a `camera` element.
    pub fn as_xml(&self) -> String {
        let view = &self.view;
        let lens = self.view.lens;
        let element = |name: &str, vector: DVec3| {
            let [x, y, z] = vector.to_array().map(to_six_decimals);
            format!("  <{name} x=\"{x}\" y=\"{y}\" z=\"{z}\"/>\n")
        };
        let shape = lens
            .orthographic
            .map_or(format!("fov=\"{}\"", lens.fov as f32), |height| {
                format!("orthographic=\"{}\"", height as f32)
            });
        let transform = element("position", view.eye)
            + &element("lookAt", view.focus())
            + &element("up", view.up);
        format!(
            "<camera>\n{transform}  <projection {shape} near=\"{}\" far=\"{}\"/>\n</camera>",
            lens.near as f32, lens.far as f32
        )
    }
}

fn to_six_decimals(value: f64) -> f32 {
    // Adding zero turns -0 into 0.
    ((value * 1e6).round() / 1e6) as f32 + 0.0
}
