//! Cameras.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;

use super::caption::Caption;
use crate::report::{Error, ErrorKind};
use crate::scene::{self, Animated, AnimationCurve, CameraKind, GroupId, Shot};

/// A point of view. Unless set, +Y is up, and it sees 60 degrees from 1 to 1000 units away.
///
/// A `target` is the name of a group; it is an error if none has it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Camera {
    pub(crate) camera: Animated<scene::Camera>,
    pub(crate) target: Option<String>,
    /// The name of the camera of each shot.
    pub(crate) stops: Vec<String>,
    /// Each with the index of its shot.
    captions: Vec<(usize, Caption)>,
    pub(crate) warning: Option<Diagnostic>,
}

impl Camera {
    fn of_kind(kind: CameraKind) -> Self {
        Self {
            camera: scene::Camera::new(kind, GroupId::ROOT).into(),
            target: None,
            stops: Vec::new(),
            captions: Vec::new(),
            warning: None,
        }
    }

    fn placed(kind: CameraKind, position: impl Into<DVec3>, target: Option<&str>) -> Self {
        let mut placed = Self::of_kind(kind);
        placed.camera.position = Some(position.into());
        placed.camera.has_own_lens = true;
        placed.target = target.map(Into::into);
        placed
    }

    /// Is placed so that it sees the scene, as in a scene that has no camera.
    pub fn framing() -> Self {
        Self::of_kind(CameraKind::Orbit)
    }

    /// Looks from `position` at `look_at`, which must be another point.
    pub fn new(position: impl Into<DVec3>, look_at: impl Into<DVec3>) -> Self {
        Self::placed(CameraKind::Orbit, position, None).look_at(look_at)
    }

    /// Looks at `target` from `offset` along the world's axes, which may not be zero.
    pub fn follow(target: &str, offset: impl Into<DVec3>) -> Self {
        Self::placed(CameraKind::Orbit, offset, Some(target))
    }

    /// Looks at `target` from `offset` along the target's own axes, swinging after its turns.
    pub fn chase(target: &str, offset: impl Into<DVec3>) -> Self {
        Self::placed(CameraKind::Chase, offset, Some(target))
    }

    /// Sits at `offset` along the axes of `target`, and looks along its +X.
    pub fn ride(target: &str, offset: impl Into<DVec3>) -> Self {
        let offset = offset.into();
        Self::placed(CameraKind::Ride, offset, Some(target)).look_at(offset + DVec3::X)
    }

    /// Stays at `position` and turns to keep `target` in view.
    pub fn track(target: &str, position: impl Into<DVec3>) -> Self {
        Self::placed(CameraKind::Track, position, Some(target))
    }

    /// Like [`Camera::new`], but the window starts in free flight.
    pub fn free(position: impl Into<DVec3>, look_at: impl Into<DVec3>) -> Self {
        Self::placed(CameraKind::Free, position, None).look_at(look_at)
    }

    /// Visits other cameras in turn. Each shot has a camera's name, the seconds to stay with it
    /// (above 0), and the seconds in which to fly to the next.
    pub fn tour<'a>(shots: impl IntoIterator<Item = (&'a str, f64, f64)>) -> Self {
        let mut tour = Self::of_kind(CameraKind::Tour);
        for (name, stay, flight) in shots {
            tour.stops.push(name.into());
            tour.camera.shots.push(Shot {
                stay,
                flight,
                ..Shot::default()
            });
        }
        tour
    }

    /// The point that it looks at. With a target, this counts from the target.
    pub fn look_at(mut self, point: impl Into<DVec3>) -> Self {
        self.camera.look_at = point.into();
        self
    }

    /// The seconds over which a chase is smoothed: 0 or more, and 0.6 unless set.
    pub fn lag(mut self, seconds: f64) -> Self {
        self.camera.lag = seconds;
        self
    }

    /// The name by which to ask for it. No other camera may have the same.
    pub fn name(mut self, name: &str) -> Self {
        self.camera.name = Some(name.into());
        self
    }

    /// Which way is up in the image. Zero means +Y, and along the line of sight any roll may result.
    pub fn up(mut self, up: impl Into<DVec3>) -> Self {
        self.camera.up = up.into();
        self
    }

    /// The vertical field of view, above 0 and below 180 degrees.
    pub fn fov(mut self, degrees: f64) -> Self {
        self.camera.lens.fov = degrees;
        self.camera.has_own_lens = true;
        self
    }

    /// Drops perspective, and shows this many units (above 0) from the image's top to its bottom.
    pub fn orthographic(mut self, height: f64) -> Self {
        self.camera.lens.orthographic = Some(height);
        self.camera.has_own_lens = true;
        self
    }

    /// The distances between which things show. `near` is above 0 and `far` above `near`.
    pub fn clip(mut self, near: f64, far: f64) -> Self {
        self.warning = self.camera.lens.set_near(near);
        self.camera.lens.far = far;
        self.camera.has_own_lens = true;
        self
    }

    /// Gives the tour's shot with this index, counted from 0, a caption.
    ///
    /// The caption's times count from the start of the shot. Unless set, it lasts until the flight.
    pub fn caption(mut self, shot: usize, caption: Caption) -> Self {
        self.captions.push((shot, caption));
        self
    }

    /// Has one number follow a curve: `position.x`, `lookAt.x`, `up.x` and so on; or `fov`, `near`,
    /// `far` or `orthographic`.
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        let looked_ahead = self.camera.looks_ahead();
        self.camera.animate(property, curve);
        if looked_ahead && property.starts_with("position.") {
            self.camera.look_ahead();
        }
        self.camera.has_own_lens |= !property.contains('.');
        self
    }

    /// The camera, with each shot's captions handed to `caption_shot`.
    pub(crate) fn captioned(
        &self,
        mut caption_shot: impl FnMut(&mut Shot, &[Animated<scene::Caption>]) -> Result<(), Error>,
    ) -> Result<Animated<scene::Camera>, Error> {
        let mut camera = self.camera.clone();
        if let Some((shot, _)) = self
            .captions
            .iter()
            .find(|(shot, _)| *shot >= camera.shots.len())
        {
            let error =
                Diagnostic::error(format!("the camera has no shot number {shot} to caption"));
            return Err(Error::new(ErrorKind::NotFound, error));
        }
        for (index, shot) in camera.shots.iter_mut().enumerate() {
            let own = self.captions.iter().filter(|(shot, _)| *shot == index);
            let own: Vec<_> = own.map(|(_, caption)| caption.0.clone()).collect();
            caption_shot(shot, &own)?;
        }
        Ok(camera)
    }
}
