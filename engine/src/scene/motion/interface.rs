//! What every kind of motion tells the rest of the engine.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use orrery_geometry::curve::Basis;

use crate::scene::record::Record;
use crate::scene::timing::Period;

/// Even samples that are enough to follow one turn or one orbit.
pub(super) const SAMPLES_PER_LAP: f64 = 24.0;
/// Even samples that are enough to follow one piece of a spline.
const SAMPLES_PER_PIECE: f64 = 8.0;

/// The seconds between even samples of a spline that is run through once in `period`.
pub(super) fn spline_sample_spacing(period: f64, pieces: usize) -> f64 {
    period.abs() / (SAMPLES_PER_PIECE * pieces as f64).max(SAMPLES_PER_LAP)
}

/// A transform that is a function of the time. It never shears.
///
/// The first six methods are all that posing, framing, loops and exports need. The others offer
/// what only some motions have.
pub trait Motion: Debug + Send + Sync + RefUnwindSafe {
    /// Multiplies `matrix` on the right by the transform at `time`.
    fn apply(&self, matrix: &mut DAffine3, time: f64);

    /// The parts of a transform that it sets.
    fn channels(&self) -> Channels;

    /// Calls `found` with each of its periods.
    fn periods(&self, found: &mut dyn FnMut(Period));

    /// How far it may take the origin, in the lap that is under way at `time`.
    fn reach(&self, time: f64) -> f64;

    /// The seconds between even samples that miss none of its bends; `None` if it stands still.
    fn sample_spacing(&self) -> Option<f64>;

    /// Its description, from which the reader would make it again; `None` for a track and for a clip.
    fn record(&self) -> Option<Record>;

    /// Whether the transform changes with the time at all.
    fn moves(&self) -> bool {
        true
    }

    /// Calls `found` with the time of each key that has one, in the first lap.
    fn key_times(&self, _found: &mut dyn FnMut(f64)) {}

    /// The greatest factor by which it ever lengthens what it carries.
    fn max_scale(&self) -> f64 {
        1.0
    }

    /// Calls `read` with the curve that it follows at `time`, if it has one to draw.
    fn trajectory(&self, _time: f64, _read: &mut dyn FnMut(&Trajectory)) {}

    /// Where it is on its spline at `time`, if it follows one.
    fn path_point(&self, _time: f64) -> Option<PathPoint> {
        None
    }

    /// If it has a visible track: a motion for each of the unit cylinders that make that up.
    fn track(self: Arc<Self>) -> Option<Box<dyn Iterator<Item = Arc<dyn Motion>>>> {
        None
    }

    /// The points that the editor may drag.
    fn control_polygon(&self) -> Option<ControlPolygon> {
        None
    }

    /// The ellipse on which it carries the origin for all time, if that is all that it does.
    fn ellipse(&self) -> Option<Ellipse> {
        None
    }

    /// A formula that the web player knows. Any other motion is exported as keys.
    fn closed_form(&self) -> Option<ClosedForm> {
        None
    }

    /// The `time` attribute of the two motions that the course's own grammar has.
    fn course_period(&self) -> Option<f64> {
        None
    }

    /// Whether it shares with other motions a table that is rebuilt for each new time.
    fn shares_table(&self) -> bool {
        false
    }
}

/// A set of the three parts of a transform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Channels {
    pub translation: bool,
    pub rotation: bool,
    pub scale: bool,
}

impl Channels {
    pub const NONE: Self = Self {
        translation: false,
        rotation: false,
        scale: false,
    };
    pub const TRANSLATION: Self = Self {
        translation: true,
        ..Self::NONE
    };
    pub const ROTATION: Self = Self {
        rotation: true,
        ..Self::NONE
    };
    pub const SCALE: Self = Self {
        scale: true,
        ..Self::NONE
    };
    pub const ALL: Self = Self {
        translation: true,
        rotation: true,
        scale: true,
    };

    pub fn union(self, other: Self) -> Self {
        Self {
            translation: self.translation || other.translation,
            rotation: self.rotation || other.rotation,
            scale: self.scale || other.scale,
        }
    }

    pub fn count(self) -> u32 {
        u32::from(self.translation) + u32::from(self.rotation) + u32::from(self.scale)
    }
}

/// The curve that a motion follows, as it is at one time. Its parameter runs from 0 to 1 in a lap.
pub struct Trajectory<'a> {
    /// The number of equal intervals of the parameter, in each of which the curve is simple.
    pub pieces: usize,
    pub point: &'a dyn Fn(f64) -> DVec3,
    /// The rotation that takes +X along the curve, if the motion defines one.
    pub frame: Option<&'a dyn Fn(f64) -> DQuat>,
    /// The parameter at which the moving group is.
    pub rider: f64,
    pub runs_backwards: bool,
    /// For an orbit, the least distance from its centre. A comet's line bends sharply there.
    pub periapsis_distance: Option<f64>,
}

/// Kepler's motion: the position is `centre` + a cos E + b sin E, where M = E - e sin E grows evenly.
///
/// An affine map of it is another, so the semi-axes a and b need not be perpendicular.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ellipse {
    pub centre: DVec3,
    pub semi_axes: [DVec3; 2],
    pub eccentricity: f64,
    /// The mean anomaly M at time 0, in turns.
    pub phase: f64,
    /// In turns per second.
    pub frequency: f64,
}

/// A place on a spline, in the space of its control points.
#[derive(Clone, Copy)]
pub struct PathPoint {
    /// Counted from 0.
    pub segment: usize,
    /// From 0 to 1 along the segment.
    pub parameter: f64,
    pub position: DVec3,
    /// The derivative of the position by the parameter. It is not normalised.
    pub tangent: DVec3,
    /// The rotation that aligns the group with the path, if it is aligned.
    pub axes: Option<DMat3>,
}

pub struct ControlPolygon {
    pub points: Vec<DVec3>,
    pub basis: Basis,
    pub closed: bool,
}

/// The name of a formula in the web player's `motion.js`, and its coefficients.
pub struct ClosedForm {
    pub name: &'static str,
    pub coefficients: Vec<f64>,
}
