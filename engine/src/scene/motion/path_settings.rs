//! All that describes a path besides its control points.

use orrery_geometry::curve::Basis;

use crate::report::Error;
use crate::scene::choice::{Choice, choices};
use crate::scene::property::{Domain, Property, Rule};
use crate::scene::record::Record;
use crate::scene::timing::Timing;

/// In metres per second squared.
const EARTH_GRAVITY: f64 = 9.8;
const DEFAULT_START_SPEED: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct PathSettings {
    pub basis: Basis,
    pub closed: bool,
    /// With [`Pace::Gravity`], the path works out the period itself.
    pub timing: Timing,
    pub pace: Pace,
    pub gravity: f64,
    /// Whether the rider's +X follows the curve.
    pub align: bool,
    /// `None` takes the one that suits the path.
    pub upright: Option<Upright>,
    pub track: Option<Track>,
}

impl PathSettings {
    pub const GRAVITY: Rule = Rule::new("gravity", Domain::POSITIVE);
    pub const START_SPEED: Rule = Rule::new("start-speed", Domain::NON_NEGATIVE);

    /// The course's path: a closed Catmull-Rom spline.
    pub fn new(period: f64) -> Self {
        Self {
            basis: Basis::CatmullRom,
            closed: true,
            timing: Timing::repeating(period),
            pace: Pace::Uniform,
            gravity: EARTH_GRAVITY,
            align: false,
            upright: None,
            track: None,
        }
    }

    pub(super) fn record(&self) -> Record {
        let defaults = Self::new(self.timing.period);
        let record = Record::new("translate");
        let record = match self.pace {
            Pace::Gravity(speed) => record.with("speed", "gravity").with("start-speed", speed),
            pace => {
                record
                    .with("time", self.timing.period)
                    .with_choice("speed", pace, defaults.pace)
            }
        };
        let record = self
            .timing
            .describe(record)
            .with_choice("curve", self.basis, defaults.basis)
            .with_changed("closed", self.closed, defaults.closed)
            .with_changed("gravity", self.gravity, defaults.gravity)
            .with_changed("align", self.align, self.upright.is_some())
            .with_some("up", self.upright.map(Choice::name));
        match self.track {
            Some(track) => record.with("track", track.kind.name()).with_properties(
                Track::NUMBERS,
                track,
                Track::default(),
            ),
            None => record,
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if let Pace::Gravity(start_speed) = self.pace {
            Self::START_SPEED.check(&start_speed)?;
            // The path works out its own period.
            Timing {
                period: 1.0,
                ..self.timing
            }
            .check()?;
        } else {
            self.timing.check()?;
        }
        if let Some(track) = self.track {
            Property::check_all(Track::NUMBERS, track)?;
        }
        Self::GRAVITY.check(&self.gravity)
    }
}

/// How fast a rider moves along a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pace {
    /// Equal time for each piece, as in the course.
    Uniform,
    /// Equal time for equal lengths.
    Constant,
    /// As a roller coaster that starts at this speed, in units a second. A lap then takes as long as it takes.
    Gravity(f64),
}

impl Choice for Pace {
    const ALL: &[(Self, &'static str)] = &[
        (Self::Uniform, "uniform"),
        (Self::Constant, "constant"),
        (Self::Gravity(DEFAULT_START_SPEED), "gravity"),
    ];
    const NAMES: &[&'static str] = &["uniform", "constant", "gravity"];
}

/// Which way is up for a rider whose +X follows a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Upright {
    /// Carried along with no twist, as in the course. Each lap may then add some roll.
    Transport,
    /// The same, with a lap's roll spread out so that every lap is alike.
    Closed,
    /// As near to +Y as can be.
    Fixed,
    /// Leaning into bends.
    Bank,
}
choices!(Upright: Transport "transport", Closed "closed", Fixed "fixed", Bank "bank");

/// Something to see along a path.
#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub kind: TrackKind,
    /// Of the tube, or of each rail.
    pub radius: f64,
    /// The distance between the rails.
    pub gauge: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrackKind {
    Tube,
    Rails,
}
choices!(TrackKind: Tube "tube", Rails "rails");

impl Track {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("radius", Domain::POSITIVE, |track| &mut track.radius),
        Property::new("gauge", Domain::POSITIVE, |track| &mut track.gauge),
    ];
}

impl Default for Track {
    fn default() -> Self {
        Self {
            kind: TrackKind::Tube,
            radius: 0.05,
            gauge: 0.6,
        }
    }
}
