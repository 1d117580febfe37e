//! From the clock to a place in a lap.

use super::choice::choices;
use super::property::{Domain, Rule};
use super::record::Record;
use crate::report::Error;

/// Past this, double precision has no room for the fraction of a lap.
pub const MOST_LAPS: f64 = 1e15;

/// What happens at the end of a lap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeat {
    /// It starts again.
    Again,
    /// It runs back, and then forth again.
    Bounce,
    /// It stays at the end.
    Once,
}
choices!(Repeat: Again "repeat", Bounce "bounce", Once "once");

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// Seconds per lap; negative runs backwards.
    pub period: f64,
    /// Laps done at time 0.
    pub phase: f64,
    pub repeat: Repeat,
}

/// The seconds that are taken to show a motion that never repeats.
pub const EXCERPT: f64 = 60.0;

/// How long a motion takes.
#[derive(Clone, Copy, Debug)]
pub struct Period {
    /// Above 0.
    pub seconds: f64,
    /// Whether the motion then starts again exactly as it began.
    pub repeats: bool,
}

impl Period {
    pub fn repeating(seconds: f64) -> Self {
        Self {
            seconds: seconds.abs(),
            repeats: true,
        }
    }

    pub fn once(seconds: f64) -> Self {
        Self {
            seconds: seconds.abs(),
            repeats: false,
        }
    }
}

impl Timing {
    pub const PERIOD: Rule = Rule::new("time", Domain::PERIOD);
    pub const PHASE: Rule = Rule::new("phase", Domain::ANY);

    /// Lap after lap, starting at time 0.
    pub const fn repeating(period: f64) -> Self {
        Self {
            period,
            phase: 0.0,
            repeat: Repeat::Again,
        }
    }

    pub fn check(&self) -> Result<(), Error> {
        Self::PERIOD.check(&self.period)?;
        Self::PHASE.check(&self.phase)
    }

    /// Adds all but the period to a record.
    pub fn describe(&self, record: Record) -> Record {
        record
            .with_choice("loop", self.repeat, Repeat::Again)
            .with_changed("phase", self.phase, 0.0)
    }

    /// A bouncing motion takes two laps to come back.
    pub fn whole_period(&self) -> Period {
        match self.repeat {
            Repeat::Again => Period::repeating(self.period),
            Repeat::Bounce => Period::repeating(2.0 * self.period),
            Repeat::Once => Period::once(self.period),
        }
    }

    /// The whole laps done, and the fraction (0 to 1) of the current one.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let laps = (time / self.period + self.phase).clamp(-MOST_LAPS, MOST_LAPS);
        match self.repeat {
            Repeat::Again => (laps.floor(), laps - laps.floor()),
            Repeat::Bounce => (0.0, 1.0 - (laps.rem_euclid(2.0) - 1.0).abs()),
            Repeat::Once if self.period < 0.0 => (0.0, (1.0 + laps).clamp(0.0, 1.0)),
            Repeat::Once => (0.0, laps.clamp(0.0, 1.0)),
        }
    }
}

/// `turns` without its whole turns, so that a month-old angle is as exact as a new one.
#[inline]
pub fn within_half_turn(turns: f64) -> f64 {
    let rest = turns - (turns + 0.5f64.copysign(turns)) as i64 as f64;
    if rest.abs() <= 0.5 { rest } else { 0.0 }
}

/// The cubic 3t² - 2t³, which runs from 0 to 1 with no speed at either end.
pub fn smoothstep(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}
