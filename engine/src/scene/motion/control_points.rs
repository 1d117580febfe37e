//! A path's control points, which may change with time.

use std::f64::consts::TAU;

use glam::DVec3;
use orrery_geometry::curve::Basis;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::random::Random;

use crate::report::Error;
use crate::scene::ease::smoothstep;
use crate::scene::property::{Domain, Property, Rule, check_vector};
use crate::scene::record::Record;
use crate::scene::timing::{Continuation, EXCERPT, MOST_LAPS, Period};

/// How far a wandering point may be from the middle of its sector, in sectors.
const SECTOR_JITTER: f64 = 0.2;
/// The nearest that a wandering point comes to the origin, in radii.
const LEAST_REACH: f64 = 0.55;
/// Even samples that are enough to follow a path from one shape to the next.
const SAMPLES_PER_MORPH: f64 = 48.0;

#[derive(Clone, Debug)]
pub enum ControlPoints {
    Fixed(Vec<DVec3>),
    /// Sets of equally many points, each reached `seconds` after the last, round and round.
    Cycle {
        sets: Vec<Vec<DVec3>>,
        seconds: f64,
    },
    /// A new random loop every `seconds`.
    Wander {
        wander: Wander,
        seconds: f64,
    },
}

/// Random loops round the origin.
#[derive(Clone, Copy, Debug)]
pub struct Wander {
    /// The points in each loop.
    pub count: usize,
    pub radius: f64,
    pub height: f64,
    pub seed: u64,
}

impl Wander {
    pub const COUNT: Rule = Rule::new(
        "count",
        Domain::at_least(4.0, "a whole number of 4 or more").whole(),
    );
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("radius", Domain::POSITIVE, |wander| &mut wander.radius),
        Property::new("height", Domain::NON_NEGATIVE, |wander| &mut wander.height),
        Property::new("seed", Domain::WHOLE, |wander| &mut wander.seed),
    ];
}

impl Default for Wander {
    fn default() -> Self {
        Self {
            count: 9,
            radius: 10.0,
            height: 4.0,
            seed: 1,
        }
    }
}

impl ControlPoints {
    pub const MORPH: Rule = Rule::new("morph", Domain::POSITIVE);

    /// The message for shapes that do not go together.
    pub fn mismatch() -> Error {
        Error::invalid(
            Diagnostic::error("these shapes cannot morph into each other").hint(
                "give either `point`s, or `points` sets of equal size, \
             or one `wander` on a curve other than hermite",
            ),
        )
    }

    /// Morphs through the `sets`, if there is more than one.
    pub fn of_sets(mut sets: Vec<Vec<DVec3>>, seconds: f64) -> Self {
        if sets.len() > 1 {
            return Self::Cycle { sets, seconds };
        }
        Self::Fixed(sets.pop().unwrap_or_default())
    }

    /// In all its shapes that are stored, or else in one.
    pub fn count(&self) -> usize {
        match self {
            Self::Fixed(points) => points.len(),
            Self::Cycle { sets, .. } => sets.iter().map(Vec::len).sum(),
            Self::Wander { wander, .. } => wander.count,
        }
    }

    pub(super) fn check(&self, basis: Basis) -> Result<(), Error> {
        Self::MORPH.check(&self.interval())?;
        let sets = match self {
            Self::Fixed(points) => std::slice::from_ref(points),
            Self::Cycle { sets, .. } => sets,
            Self::Wander { .. } if basis == Basis::Hermite => return Err(Self::mismatch()),
            Self::Wander { wander, .. } => {
                Wander::COUNT.check(&wander.count)?;

                return Property::check_all(Wander::NUMBERS, *wander);
            }
        };
        if sets.iter().any(|set| set.len() != sets[0].len()) {
            return Err(Self::mismatch());
        }
        sets.iter().flatten().copied().try_for_each(check_vector)
    }

    /// Adds them to the record of their path.
    pub(super) fn describe(&self, path: Record, basis: Basis) -> Record {
        let children = match self {
            Self::Fixed(points) => point_records(points, basis),
            Self::Cycle { sets, .. } => {
                let set =
                    |set: &Vec<DVec3>| Record::new("points").holding(point_records(set, basis));
                sets.iter().map(set).collect()
            }
            Self::Wander { wander, .. } => {
                let record = Record::new("wander").with("count", wander.count);
                vec![record.with_properties(Wander::NUMBERS, *wander, Wander::default())]
            }
        };
        path.with_some("morph", self.interval()).holding(children)
    }

    /// Seconds from one shape to the next; `None` if there is only one.
    pub fn interval(&self) -> Option<f64> {
        match self {
            Self::Fixed(_) => None,
            Self::Cycle { seconds, .. } | Self::Wander { seconds, .. } => Some(*seconds),
        }
    }

    /// The seconds between even samples that follow its changes of shape; `None` if it has none.
    pub fn sample_spacing(&self) -> Option<f64> {
        Some(self.interval()? / SAMPLES_PER_MORPH)
    }

    pub fn period(&self) -> Option<Period> {
        match self {
            Self::Fixed(_) => None,
            Self::Cycle { sets, seconds } => Some(Period::repeating(sets.len() as f64 * seconds)),
            Self::Wander { .. } => Some(Period::new(EXCERPT, Continuation::Endless)),
        }
    }

    pub fn at(&self, time: f64) -> Vec<DVec3> {
        let Some(seconds) = self.interval() else {
            return self.set(0);
        };
        let progress = (time / seconds).clamp(-MOST_LAPS, MOST_LAPS);
        let index = progress.floor() as i64;
        let t = progress - progress.floor();
        let eased = smoothstep(t);
        self.set(index)
            .into_iter()
            .zip(self.set(index + 1))
            .map(|(from, to)| from.lerp(to, eased))
            .collect()
    }

    fn set(&self, index: i64) -> Vec<DVec3> {
        match *self {
            Self::Fixed(ref points) => points.clone(),
            Self::Cycle { ref sets, .. } => {
                sets[index.rem_euclid(sets.len() as i64) as usize].clone()
            }
            Self::Wander { wander, .. } => {
                let Wander {
                    count,
                    radius,
                    height,
                    seed,
                } = wander;
                let mut random = Random::new(seed, index as u64);
                // Each point keeps to its own sector, so the loop never crosses itself.
                let point = |sector: usize| {
                    let place = sector as f64 + random.between(-SECTOR_JITTER, SECTOR_JITTER);
                    let (sin, cos) = (TAU * place / count as f64).sin_cos();
                    let reach = random.between(LEAST_REACH, 1.0);
                    let rise = random.between(0.0, height);
                    DVec3::new(cos, 0.0, -sin) * radius * reach + DVec3::Y * rise
                };
                (0..count).map(point).collect()
            }
        }
    }
}

fn point_records(points: &[DVec3], basis: Basis) -> Vec<Record> {
    let point = |position: &DVec3| Record::new("point").with_vector(*position);
    if basis != Basis::Hermite {
        return points.iter().map(point).collect();
    }
    let with_tangent = |[position, tangent]: &[DVec3; 2]| {
        point(position)
            .with("tx", tangent.x)
            .with("ty", tangent.y)
            .with("tz", tangent.z)
    };
    points.as_chunks().0.iter().map(with_tangent).collect()
}
