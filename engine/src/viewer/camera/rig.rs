//! The camera as the user controls it. Orbiting is stored as an offset from the scene's camera, so
//! the view goes on following whatever that camera follows.

use glam::{DQuat, DVec2, DVec3};

use crate::scene::view::{View, looking};
use crate::scene::{Animated, Camera, CameraKind, Graph, GroupId};

const FLIGHT_SECONDS: f64 = 1.5;
/// How near, in radians, the line of sight may come to a pole.
const LEAST_POLAR_ANGLE: f64 = 0.01;
/// The natural logarithm of the greatest zoom factor, which is about 160,000.
const MOST_ZOOM: f64 = 12.0;

#[derive(Clone, Copy, Default)]
struct Offset {
    yaw: f64,
    pitch: f64,
    /// The logarithm of the change in distance.
    zoom: f64,
    /// In the coordinates of the scene's camera.
    pan: DVec3,
}

#[derive(Clone)]
pub struct Rig {
    camera: Animated<Camera>,
    /// Its index among the scene's cameras, or `None` if the viewer made it.
    index: Option<usize>,
    /// The index of the last of the scene's cameras that was used.
    home: usize,
    offset: Offset,
    free: Option<View>,
    /// The view at the start of a flight to another camera, and the seconds since then.
    flight: Option<(View, f64)>,
    /// The result of the last `update`.
    view: View,
}

impl Rig {
    pub fn new(graph: &Graph, index: usize, time: f64) -> Self {
        let camera = graph.cameras[index].clone();
        let view = View::of(graph, &graph.cameras[index], time);
        Self {
            free: starts_free(&camera).then_some(view),
            camera,
            index: Some(index),
            home: index,
            offset: Offset::default(),
            flight: None,
            view,
        }
    }

    /// Flies to `camera`.
    pub fn switch(
        &mut self,
        graph: &Graph,
        camera: Animated<Camera>,
        index: Option<usize>,
        time: f64,
    ) {
        let free = starts_free(&camera).then(|| View::of(graph, &camera, time));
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

    pub fn view(&self) -> View {
        self.view
    }

    pub fn camera(&self) -> &Animated<Camera> {
        &self.camera
    }

    pub fn index(&self) -> Option<usize> {
        self.index
    }

    pub fn home(&self) -> usize {
        self.home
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
                }
                .into();
                self.index = None;
                self.offset = Offset::default();
            }
            // A free view has left the tour, and so loses its captions.
            _ => {
                self.free = free.then_some(View {
                    shot: None,
                    ..self.view
                })
            }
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
        // The clipping planes move too, so that zooming never cuts the subject off.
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

    /// Moves towards the focus by this fraction of the distance. In orbit mode it stops at `least`.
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

    /// Follows the change to a new version of the scene, in which `same_group` finds the old groups.
    ///
    /// `old_home` is the home camera of the old version. The view jumps to the new home camera if
    /// that has changed, or if the group that the view follows is gone.
    pub fn carry_over(
        &mut self,
        old_home: &Animated<Camera>,
        graph: &Graph,
        same_group: impl Fn(GroupId) -> Option<GroupId>,
        had_models: bool,
        time: f64,
    ) {
        let has_same_name = |&index: &usize| {
            let camera = graph.cameras.get(index);
            camera.is_some_and(|camera| camera.name == old_home.name)
        };
        let mut candidates = std::iter::once(self.home).chain(0..graph.cameras.len());
        let found = candidates.find(has_same_name);
        self.home = found.unwrap_or(0);
        self.index = self.index.and(found);
        let home = &graph.cameras[self.home];
        if found.is_none() || !is_written_alike(old_home, home) {
            *self = Self::new(graph, self.home, time);
            return;
        }

        // A camera that was placed automatically would jump with every change of the scene's bounds.
        let is_automatic = home.framed.is_some() && home.shots.is_empty();
        let stays_put = is_automatic && self.camera.target == GroupId::ROOT && had_models;
        if self.index.is_some() && !stays_put {
            self.camera = home.clone();
            return;
        }
        match [self.camera.group, self.camera.target].map(same_group) {
            [Some(group), Some(target)] => {
                (self.camera.group, self.camera.target) = (group, target)
            }
            _ => *self = Self::new(graph, self.home, time),
        }
    }
}

/// A free view stays where the user leaves it, so it could not follow a curve.
fn starts_free(camera: &Animated<Camera>) -> bool {
    camera.kind == CameraKind::Free && camera.is_constant()
}

/// Compares two cameras, ignoring what was computed from the scene's bounds.
fn is_written_alike(old: &Animated<Camera>, new: &Animated<Camera>) -> bool {
    let written = |camera: &Camera| {
        let is_placed = camera.framed.is_none();
        let placement = is_placed.then_some((camera.position, camera.look_at));
        let lens = camera.has_own_lens.then_some(camera.lens);
        (camera.kind, placement, camera.up, lens)
    };
    written(old) == written(new) && old.curves().eq(new.curves())
}
