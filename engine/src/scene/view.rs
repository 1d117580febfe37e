//! What a camera sees at one time. Like a pose, it needs no history.

use glam::dcamera::rh::proj::opengl;
use glam::{DAffine3, DMat4, DQuat, DVec2, DVec3};
use orrery_geometry::curve::level_frame;

use super::animated::Animated;
use super::camera::{Camera, CameraKind, Lens, Shot};
use super::ease::smoothstep;
use super::graph::Graph;

/// Past poses that a chase camera averages.
const CHASE_SAMPLES: u32 = 12;
/// Half way through a flight, the eye is at least this fraction of the flight's length from the focus.
const FLIGHT_HEIGHT: f64 = 0.8;
/// Half way through a flight, the far plane is at least this many times as far as the focus.
const FLIGHT_DEPTH: f64 = 4.0;
/// The intervals of the midpoint rule that integrates the distance flown.
const FLIGHT_STEPS: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub eye: DVec3,
    /// Takes -Z to the line of sight and +Y to the top of the image.
    pub rotation: DQuat,
    /// To the point looked at.
    pub distance: f64,
    /// The axis that orbiting turns about.
    pub up: DVec3,
    pub lens: Lens,
    /// If it is a tour's, the shot that is under way.
    pub shot: Option<CurrentShot>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurrentShot {
    /// As in [`Shot`].
    pub captions: [u32; 2],
    /// The time at which it began.
    pub start: f64,
}

/// A rotation that looks along `sight`; any roll if `up` is parallel to it.
pub fn looking(sight: DVec3, up: DVec3) -> DQuat {
    level_frame(sight.normalize_or(-DVec3::Z), up)
        * DQuat::from_rotation_y(-std::f64::consts::FRAC_PI_2)
}

impl View {
    pub fn new(eye: DVec3, focus: DVec3, up: DVec3, lens: Lens) -> Self {
        Self {
            eye,
            rotation: looking(focus - eye, up),
            distance: eye.distance(focus).max(1e-9),
            up: up.normalize_or(DVec3::Y),
            lens,
            shot: None,
        }
    }

    pub fn of(graph: &Graph, camera: &Animated<Camera>, time: f64) -> Self {
        let camera = &camera.settled_at(time);
        let position = camera.position.unwrap_or(DVec3::Z);
        let look_at = camera.look_at;
        let up = camera.up;
        let own = graph.world_matrix(camera.group, time);
        let target = graph.world_matrix(camera.target, time);
        let inside = |frame: DAffine3| {
            Self::new(
                frame.transform_point3(position),
                frame.transform_point3(look_at),
                frame.matrix3 * up,
                camera.lens,
            )
        };
        match camera.kind {
            CameraKind::Orbit | CameraKind::Free => inside(DAffine3 {
                translation: target.translation,
                ..own
            }),
            CameraKind::Track => Self::new(
                own.transform_point3(position),
                target.translation + look_at,
                own.matrix3 * up,
                camera.lens,
            ),
            CameraKind::Ride => inside(unscaled(target)),
            CameraKind::Chase => {
                let offset = chase_direction(graph, camera, position, time) * position.length();
                let focus = unscaled(target).transform_point3(look_at);
                Self::new(target.translation + offset, focus, up, camera.lens)
            }
            CameraKind::Tour => Self::of_tour(graph, camera, time),
        }
    }

    fn of_tour(graph: &Graph, tour: &Camera, time: f64) -> Self {
        let seen = |index: usize| {
            Self::of(
                graph,
                &graph.cameras[tour.shots[index % tour.shots.len()].camera],
                time,
            )
        };
        let mut left = time.rem_euclid(tour.shots.iter().map(Shot::duration).sum());
        for (index, shot) in tour.shots.iter().enumerate() {
            if left < shot.duration() {
                let view = if left <= shot.stay {
                    seen(index)
                } else {
                    seen(index).towards(&seen(index + 1), (left - shot.stay) / shot.flight)
                };
                let shot = Some(CurrentShot {
                    captions: shot.captions,
                    start: time - left,
                });
                return Self { shot, ..view };
            }
            left -= shot.duration();
        }
        seen(0)
    }

    pub fn forward(&self) -> DVec3 {
        self.rotation * -DVec3::Z
    }

    pub fn focus(&self) -> DVec3 {
        self.eye + self.forward() * self.distance
    }

    /// The view `progress` (0 to 1) of the way through a flight that starts and ends gently.
    ///
    /// It draws back far enough to see both ends and zooms at an even rate, so that a flight from a
    /// moon to another planet reads as well as one across a room.
    pub fn towards(&self, goal: &Self, progress: f64) -> Self {
        let t = smoothstep(progress.clamp(0.0, 1.0));
        let arc = |t: f64| 4.0 * t * (1.0 - t);
        let geometric = |from: f64, to: f64, t: f64| from * (to / from).powf(t);

        let apart = self.focus().distance(goal.focus());
        let lift = (FLIGHT_HEIGHT * apart / (self.distance * goal.distance).sqrt()).max(1.0);
        let distance_at = |t: f64| geometric(self.distance, goal.distance, t) * lift.powf(arc(t));
        let distance = distance_at(t);

        // The focus moves in proportion to the distance, which looks like an even speed on screen.
        let flown = |end: f64| {
            let midpoints = (0..FLIGHT_STEPS)
                .map(|step| end * (f64::from(step) + 0.5) / f64::from(FLIGHT_STEPS));
            midpoints.map(distance_at).sum::<f64>() * end
        };
        let focus = self.focus().lerp(goal.focus(), flown(t) / flown(1.0));

        let rotation = self.rotation.slerp(goal.rotation, t).normalize();
        let nearer = if t < 0.5 { self } else { goal };
        let lens = Lens {
            fov: geometric(self.lens.fov, goal.lens.fov, t),
            near: geometric(self.lens.near, goal.lens.near, t),
            far: geometric(self.lens.far, goal.lens.far, t).max(FLIGHT_DEPTH * distance * arc(t)),
            orthographic: nearer
                .lens
                .orthographic
                .map(|height| height * distance / nearer.distance),
        };
        Self {
            eye: focus + rotation * DVec3::Z * distance,
            rotation,
            distance,
            up: nearer.up,
            lens,
            shot: goal.shot,
        }
    }

    /// Half the height seen at distance 1, or at any distance without perspective.
    pub fn half_height(&self) -> f64 {
        self.lens
            .orthographic
            .map_or((self.lens.fov.to_radians() / 2.0).tan(), |height| {
                height / 2.0
            })
    }

    /// From offsets from the eye, along the world's axes, to clip space.
    pub fn to_clip(self, aspect: f64) -> DMat4 {
        let Lens { near, far, fov, .. } = self.lens;
        let half = self.half_height();
        let projection = match self.lens.orthographic {
            Some(_) => opengl::orthographic(-half * aspect, half * aspect, -half, half, near, far),
            None => opengl::perspective(fov.to_radians(), aspect, near, far),
        };
        projection * DMat4::from_quat(self.rotation.inverse())
    }

    /// The pixel, from the top left of an image of `size`, at which `point` shows; `None` behind the eye.
    pub fn project(&self, point: DVec3, size: DVec2) -> Option<DVec2> {
        let local = self.rotation.inverse() * (point - self.eye);
        (local.z < 0.0)
            .then(|| size / 2.0 + DVec2::new(local.x, -local.y) / self.pixel_size(-local.z, size.y))
    }

    /// The length that one pixel covers at `depth`, in an image `height` pixels high.
    pub fn pixel_size(&self, depth: f64, height: f64) -> f64 {
        let at_unit_depth = 2.0 * self.half_height() / height;
        if self.has_perspective() {
            at_unit_depth * depth
        } else {
            at_unit_depth
        }
    }

    pub fn has_perspective(&self) -> bool {
        self.lens.orthographic.is_none()
    }

    /// The start and unit direction of the ray through `pixel`.
    pub fn ray(&self, pixel: DVec2, size: DVec2) -> (DVec3, DVec3) {
        let offset = (pixel - size / 2.0) * self.pixel_size(1.0, size.y);
        let offset = self.rotation * DVec3::new(offset.x, -offset.y, 0.0);
        if self.lens.orthographic.is_some() {
            (self.eye + offset, self.forward())
        } else {
            (self.eye, (self.forward() + offset).normalize())
        }
    }
}

fn unscaled(frame: DAffine3) -> DAffine3 {
    DAffine3::from_rotation_translation(
        level_frame(
            frame.matrix3.x_axis.normalize_or(DVec3::X),
            frame.matrix3.y_axis,
        ),
        frame.translation,
    )
}

/// From the target towards a chase camera. The offset, not the place, is averaged over the recent
/// past: the camera swings wide but never falls behind.
fn chase_direction(graph: &Graph, camera: &Camera, offset: DVec3, time: f64) -> DVec3 {
    let weighted = (0..CHASE_SAMPLES).map(|step| {
        let then = time - camera.lag * f64::from(step) / f64::from(CHASE_SAMPLES);
        let target = unscaled(graph.world_matrix(camera.target, then));
        target.matrix3 * offset * f64::from(CHASE_SAMPLES - step)
    });
    weighted.sum::<DVec3>().normalize_or(DVec3::Z)
}
