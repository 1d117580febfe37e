//! Cameras as a scene declares them.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;

use super::animated::{Animatable, Animated};
use super::choice::choices;
use super::ids::GroupId;
use super::property::{Domain, Property, Rule, check_vector};
use crate::report::Error;

const NEAR_IN_PLACE_OF_ZERO: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CameraKind {
    Orbit,
    Free,
    Chase,
    Ride,
    Track,
    Tour,
}
choices!(CameraKind:
    Orbit "orbit",
    Free "free",
    Chase "chase",
    Ride "ride",
    Track "track",
    Tour "tour",
);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    /// Vertical, in degrees.
    pub fov: f64,
    pub near: f64,
    pub far: f64,
    /// The height seen, if there is no perspective.
    pub orthographic: Option<f64>,
}

impl Lens {
    pub const FOV: Rule = Rule::new(
        "fov",
        Domain::between(
            1e-6f64.next_up(),
            180f64.next_down(),
            "an angle above 0 and below 180",
        ),
    );
    pub const NEAR: Rule = Rule::new("near", Domain::NON_NEGATIVE);
    pub const ORTHOGRAPHIC: Rule = Rule::new("orthographic", Domain::POSITIVE);

    pub fn far_rule(&self) -> Rule {
        Rule::new(
            "far",
            Domain::at_least(self.near.next_up(), "a number above `near`"),
        )
    }

    /// Sets the near plane, and keeps the far one behind it. Returns a warning if 0 had to be replaced.
    pub fn set_near(&mut self, near: f64) -> Option<Diagnostic> {
        let is_zero = near as f32 == 0.0;
        self.near = if is_zero { NEAR_IN_PLACE_OF_ZERO } else { near };
        self.far = self.far.max(2.0 * self.near).min(f32::MAX.into());
        is_zero.then(|| {
            let message = format!(
                "a `near` of 0 leaves no way to tell depths apart; {} is used",
                self.near
            );
            Diagnostic::warning(message).hint("give the least distance at which things must show")
        })
    }

    fn check(&self) -> Result<(), Error> {
        Self::FOV.check(&self.fov)?;
        Self::NEAR.check(&self.near)?;
        self.far_rule().check(&self.far)?;
        Self::ORTHOGRAPHIC.check(&self.orthographic)
    }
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

/// One stop of a tour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    /// Among the scene's cameras; never a tour.
    pub camera: usize,
    /// Seconds with that camera, and then in flight to the next.
    pub stay: f64,
    pub flight: f64,
    /// The range of the graph's `shot_captions` that show during this shot.
    pub captions: [u32; 2],
}

impl Shot {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("time", Domain::POSITIVE, |shot| &mut shot.stay),
        Property::new("move", Domain::NON_NEGATIVE, |shot| &mut shot.flight),
    ];

    pub fn duration(&self) -> f64 {
        self.stay + self.flight
    }
}

impl Default for Shot {
    fn default() -> Self {
        Self {
            camera: 0,
            stay: 5.0,
            flight: 3.0,
            captions: [0; 2],
        }
    }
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
    /// Whether the author gave `look_at`. If not, framing may set it.
    pub has_own_aim: bool,
    pub up: DVec3,
    pub lens: Lens,
    /// Whether the author gave the lens. If not, its planes move out of the way of any model.
    pub has_own_lens: bool,
    /// Seconds over which a chase is smoothed.
    pub lag: f64,
    pub shots: Vec<Shot>,
}

impl Camera {
    pub const LAG: Rule = Rule::new("lag", Domain::NON_NEGATIVE);

    /// Moves a framed camera along its line of sight until its sphere fits an image of this size.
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

    /// Whether its position and aim are plain points of the world, which no group or tour moves.
    pub fn is_independent(&self) -> bool {
        matches!(self.kind, CameraKind::Orbit | CameraKind::Free)
            && self.group == GroupId::ROOT
            && self.target == GroupId::ROOT
    }

    /// Aims it along +X, which is the way that a rider goes.
    pub fn look_ahead(&mut self) {
        self.look_at = self.position.unwrap_or_default() + DVec3::X;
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
            has_own_aim: false,
            up: DVec3::Y,
            lens: Lens::default(),
            has_own_lens: false,
            lag: 0.6,
            shots: Vec::new(),
        }
    }
}

impl Animatable for Camera {
    const ANIMATABLE: &[&[Property<Self>]] = &[&[
        Property::new("position.x", Domain::ANY, |camera| {
            &mut camera.position.get_or_insert_default().x
        }),
        Property::new("position.y", Domain::ANY, |camera| {
            &mut camera.position.get_or_insert_default().y
        }),
        Property::new("position.z", Domain::ANY, |camera| {
            &mut camera.position.get_or_insert_default().z
        }),
        Property::new("lookAt.x", Domain::ANY, |camera| &mut camera.look_at.x),
        Property::new("lookAt.y", Domain::ANY, |camera| &mut camera.look_at.y),
        Property::new("lookAt.z", Domain::ANY, |camera| &mut camera.look_at.z),
        Property::new("up.x", Domain::ANY, |camera| &mut camera.up.x),
        Property::new("up.y", Domain::ANY, |camera| &mut camera.up.y),
        Property::new("up.z", Domain::ANY, |camera| &mut camera.up.z),
        Property::new("fov", Lens::FOV.domain, |camera| &mut camera.lens.fov),
        Property::new("near", Domain::POSITIVE, |camera| &mut camera.lens.near),
        Property::new("far", Domain::POSITIVE, |camera| &mut camera.lens.far),
        Property::new("orthographic", Lens::ORTHOGRAPHIC.domain, |camera| {
            &mut camera.lens.orthographic
        }),
    ]];
}

impl Animated<Camera> {
    /// The camera at `time`. Its far plane stays behind its near one, and a rider keeps looking ahead.
    pub fn settled_at(&self, time: f64) -> Camera {
        let mut camera = self.at(time);
        if camera.lens.far <= camera.lens.near {
            camera.lens.far = 2.0 * camera.lens.near;
        }
        if self.looks_ahead() {
            camera.look_ahead();
        }
        camera
    }

    /// Whether it rides, and has the aim that [`Camera::look_ahead`] gives.
    pub fn looks_ahead(&self) -> bool {
        let ahead = self.position.map(|position| position + DVec3::X);
        self.kind == CameraKind::Ride
            && ahead == Some(self.look_at)
            && !self.animates_any("lookAt.")
    }

    /// The camera as a graph holds it. A constant `up` gets unit length.
    pub fn checked(mut self) -> Result<Self, Error> {
        self.check_curves()?;
        for vector in [self.position.unwrap_or_default(), self.look_at, self.up] {
            check_vector(vector)?;
        }
        Camera::LAG.check(&self.lag)?;
        self.lens.check()?;
        for &shot in &self.shots {
            Property::check_all(Shot::NUMBERS, shot)?;
        }

        if self.kind == CameraKind::Tour && self.shots.is_empty() {
            let error = Diagnostic::error("a tour needs at least one `shot`");
            return Err(Error::invalid(
                error.hint("add <shot camera=\"NAME\" time=\"5\"/>"),
            ));
        }
        let aims_itself = matches!(self.kind, CameraKind::Tour | CameraKind::Track);
        if !aims_itself && self.is_constant() && self.position == Some(self.look_at) {
            let error = Diagnostic::error("the camera looks at its own position");
            return Err(Error::invalid(error.hint("move `position` or `lookAt`")));
        }
        self.has_own_aim = self.look_at != DVec3::ZERO || self.animates_any("lookAt.");
        if !self.animates_any("up.") {
            self.up = self.up.normalize_or(DVec3::Y);
        }
        Ok(self)
    }
}
