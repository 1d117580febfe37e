//! What a camera sees at one time. Like a pose, it needs no history.

use glam::dcamera::rh::proj::opengl;
use glam::{DAffine3, DMat4, DQuat, DVec2, DVec3};
use orrery_geometry::curve::level_frame;

use crate::scene::{Camera, CameraKind, Graph, Lens};

/// Past poses that a chase camera averages.
const CHASE_SAMPLES: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub eye: DVec3,
    /// Takes -Z to the line of sight and +Y to the top of the picture.
    pub rotation: DQuat,
    /// To the point looked at.
    pub distance: f64,
    /// The axis that orbiting turns about.
    pub up: DVec3,
    pub lens: Lens,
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
        }
    }

    pub fn of(graph: &Graph, camera: &Camera, time: f64) -> Self {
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
                // The offset, not the place, is averaged: the camera swings wide but never falls behind.
                let past = (0..CHASE_SAMPLES).map(|step| {
                    let frame = unscaled(graph.world_matrix(
                        camera.target,
                        time - camera.lag * f64::from(step) / f64::from(CHASE_SAMPLES),
                    ));
                    frame.matrix3 * position * f64::from(CHASE_SAMPLES - step)
                });
                let offset = past.sum::<DVec3>().normalize_or(DVec3::Z) * position.length();
                Self::new(
                    target.translation + offset,
                    unscaled(target).transform_point3(look_at),
                    up,
                    camera.lens,
                )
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
        let mut left = time.rem_euclid(tour.shots.iter().map(|shot| shot.stay + shot.flight).sum());
        for (index, shot) in tour.shots.iter().enumerate() {
            if left < shot.stay + shot.flight {
                return if left <= shot.stay {
                    seen(index)
                } else {
                    seen(index).towards(&seen(index + 1), (left - shot.stay) / shot.flight)
                };
            }
            left -= shot.stay + shot.flight;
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
        let ease = |t: f64| t * t * (3.0 - 2.0 * t);
        let t = ease(progress.clamp(0.0, 1.0));
        let mix = |from: f64, to: f64| from * (to / from).powf(t);
        let apart = self.focus().distance(goal.focus());
        let arc = 4.0 * t * (1.0 - t);
        let lift = (0.8 * apart / (self.distance * goal.distance).sqrt()).max(1.0);
        let distance_at = |t: f64| {
            self.distance * (goal.distance / self.distance).powf(t) * lift.powf(4.0 * t * (1.0 - t))
        };
        // The focus moves in proportion to the distance, which looks like an even speed on screen.
        let covered = |end: f64| {
            (0..32)
                .map(|step| distance_at(end * (f64::from(step) + 0.5) / 32.0))
                .sum::<f64>()
                * end
        };
        let distance = distance_at(t);
        let share = covered(t) / covered(1.0);
        let rotation = self.rotation.slerp(goal.rotation, t).normalize();
        let nearer = if t < 0.5 { self } else { goal };
        let lens = Lens {
            fov: mix(self.lens.fov, goal.lens.fov),
            near: mix(self.lens.near, goal.lens.near),
            far: mix(self.lens.far, goal.lens.far).max(4.0 * distance * arc),
            orthographic: nearer
                .lens
                .orthographic
                .map(|height| height * distance / nearer.distance),
        };
        Self {
            eye: self.focus().lerp(goal.focus(), share) + rotation * DVec3::Z * distance,
            rotation,
            distance,
            up: nearer.up,
            lens,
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

    /// The pixel, from the top left of a picture of `size`, at which `point` shows; `None` behind the eye.
    pub fn project(&self, point: DVec3, size: DVec2) -> Option<DVec2> {
        let local = self.rotation.inverse() * (point - self.eye);
        (local.z < 0.0)
            .then(|| size / 2.0 + DVec2::new(local.x, -local.y) / self.pixel_size(-local.z, size.y))
    }

    /// The length that one pixel covers at `depth`, in a picture `height` pixels high.
    pub fn pixel_size(&self, depth: f64, height: f64) -> f64 {
        2.0 * self.half_height() / height
            * if self.lens.orthographic.is_some() {
                1.0
            } else {
                depth
            }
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
