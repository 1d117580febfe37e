//! Cameras as a scene declares them.

use glam::DVec3;

use super::ids::GroupId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CameraKind {
    Orbit,
    Free,
    Chase,
    Ride,
    Track,
    Tour,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    /// Vertical, in degrees.
    pub fov: f64,
    pub near: f64,
    pub far: f64,
    /// The height seen, if there is no perspective.
    pub orthographic: Option<f64>,
}

impl Default for Lens {
    fn default() -> Self {
        Self {
            fov: 60.0,
            near: 1.0,
            far: 1000.0,
            orthographic: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    /// Among the scene's cameras; never a tour.
    pub camera: usize,
    pub stay: f64,
    pub flight: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Camera {
    pub name: Option<String>,
    pub kind: CameraKind,
    /// The group that it stands in.
    pub group: GroupId,
    pub target: GroupId,
    /// `None` until the scene has been framed for it.
    pub position: Option<DVec3>,
    /// If its position came from framing the scene, the radius of the sphere that it keeps in view.
    pub framed: Option<f64>,
    /// How far framing may take it from what it looks at, without leaving the sky.
    pub room: f64,
    pub look_at: DVec3,
    pub up: DVec3,
    pub lens: Lens,
    /// Whether the author gave the lens. If not, its planes move out of the way of any model.
    pub has_own_lens: bool,
    /// Seconds over which a chase is smoothed.
    pub lag: f64,
    pub shots: Vec<Shot>,
}

impl Camera {
    /// Moves a framed camera along its line of sight until its sphere fits a picture of this size.
    pub fn fit(&mut self, [width, height]: [u32; 2]) {
        const MARGIN: f64 = 1.05;
        let (Some(radius), Some(position)) = (self.framed, self.position) else {
            return;
        };

        let narrowing = (f64::from(width) / f64::from(height)).min(1.0);
        let half_angle = ((self.lens.fov.to_radians() / 2.0).tan() * narrowing).atan();
        let distance = (MARGIN * radius / half_angle.sin()).min(self.room);
        self.position =
            Some(self.look_at + (position - self.look_at).normalize_or(DVec3::Z) * distance);
    }

    /// A camera of `kind` in `group`, aimed at that group.
    pub fn new(kind: CameraKind, group: GroupId) -> Self {
        let (position, look_at) = match kind {
            CameraKind::Chase => (Some(DVec3::new(-6.0, 2.5, 0.0)), DVec3::ZERO),
            CameraKind::Ride => (Some(DVec3::ZERO), DVec3::X),
            _ => (None, DVec3::ZERO),
        };
        Self {
            name: None,
            kind,
            group,
            target: group,
            position,
            framed: None,
            room: f64::INFINITY,
            look_at,
            up: DVec3::Y,
            lens: Lens::default(),
            has_own_lens: false,
            lag: 0.6,
            shots: Vec::new(),
        }
    }
}
