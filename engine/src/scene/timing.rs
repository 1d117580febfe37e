//! From the clock to a place in a lap.

use super::choice::choices;
use super::ease::Ease;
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
    /// Laps done when it begins.
    pub phase: f64,
    pub repeat: Repeat,
    /// The time until which it waits at its start. With `None` it has always been under way.
    pub begin: Option<f64>,
    /// Of each lap.
    pub ease: Ease,
}

/// The seconds that are taken to show a motion that never repeats.
pub const EXCERPT: f64 = 60.0;
/// The seconds that are taken to show a formula, of which nothing else is known.
pub const FORMULA_EXCERPT: f64 = 10.0;

/// How long a change takes.
#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub begin: f64,
    /// 0 if that is unknown, or the change is sudden.
    pub seconds: f64,
    pub continuation: Continuation,
}

/// What follows a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuation {
    /// The same again.
    Repetition,
    /// Nothing changes any more.
    Rest,
    /// Other changes, for ever.
    Endless,
}

impl Period {
    pub const OF_FORMULA: Self = Self::new(0.0, Continuation::Endless);

    /// It begins at time 0.
    pub const fn new(seconds: f64, continuation: Continuation) -> Self {
        Self {
            begin: 0.0,
            seconds: seconds.abs(),
            continuation,
        }
    }

    pub const fn repeating(seconds: f64) -> Self {
        Self::new(seconds, Continuation::Repetition)
    }

    /// Of a lap of this length. A bouncing motion takes two laps to come back.
    pub fn of_laps(lap: f64, repeat: Repeat, begin: Option<f64>) -> Self {
        let period = match repeat {
            Repeat::Again => Self::repeating(lap),
            Repeat::Bounce => Self::repeating(2.0 * lap),
            Repeat::Once => Self::new(lap, Continuation::Rest),
        };
        Self {
            begin: begin.unwrap_or(0.0),
            ..period
        }
    }

    pub fn is_of_formula(&self) -> bool {
        self.continuation == Continuation::Endless && self.seconds == 0.0
    }

    pub fn end(&self) -> f64 {
        self.begin + self.seconds
    }
}

impl Timing {
    pub const PERIOD: Rule = Rule::new("time", Domain::PERIOD);
    pub const PHASE: Rule = Rule::new("phase", Domain::ANY);
    pub const BEGIN: Rule = Rule::new("begin", Domain::ANY);

    /// Lap after lap, starting at time 0.
    pub const fn repeating(period: f64) -> Self {
        Self {
            period,
            phase: 0.0,
            repeat: Repeat::Again,
            begin: None,
            ease: Ease::Linear,
        }
    }

    /// Whether it runs at one speed for all time.
    pub fn is_uniform(&self) -> bool {
        self.repeat == Repeat::Again && self.begin.is_none() && self.ease == Ease::Linear
    }

    pub fn check(&self) -> Result<(), Error> {
        Self::PERIOD.check(&self.period)?;
        if self.is_uniform() && self.phase == 0.0 {
            return Ok(());
        }
        Self::PHASE.check(&self.phase)?;
        Self::BEGIN.check(&self.begin)?;
        self.ease.check()
    }

    /// Adds all but the period to a record.
    pub fn describe(&self, record: Record) -> Record {
        record
            .with_choice("loop", self.repeat, Repeat::Again)
            .with_changed("phase", self.phase, 0.0)
            .with_some("begin", self.begin)
            .with_changed("ease", self.ease, Ease::Linear)
    }

    pub fn whole_period(&self) -> Period {
        let laps = match self.repeat {
            Repeat::Once => (1.0 - self.phase * self.period.signum()).max(0.0),
            Repeat::Again | Repeat::Bounce => 1.0,
        };
        Period::of_laps(laps * self.period, self.repeat, self.begin)
    }

    /// The times in its first whole period at which it starts, ends or passes one of these `fractions` of
    /// a lap, in order. With an ease they are not known, and there are none.
    pub fn times_of(&self, fractions: impl Iterator<Item = f64>) -> Vec<f64> {
        if self.ease != Ease::Linear {
            return Vec::new();
        }
        let period = self.whole_period();
        let mut offsets = vec![0.0, period.seconds];
        let offset_of = |laps: f64| (laps - self.phase) * self.period;
        for fraction in fractions {
            match self.repeat {
                Repeat::Again => offsets.push(offset_of(fraction).rem_euclid(period.seconds)),
                Repeat::Bounce => {
                    let both_ways = [fraction, -fraction].map(offset_of);
                    offsets.extend(both_ways.map(|offset| offset.rem_euclid(period.seconds)));
                }
                Repeat::Once if self.period < 0.0 => offsets.push(offset_of(fraction - 1.0)),
                Repeat::Once => offsets.push(offset_of(fraction)),
            }
        }
        offsets.retain(|offset| (0.0..=period.seconds).contains(offset));
        offsets.sort_by(f64::total_cmp);
        offsets.dedup();
        offsets.iter().map(|offset| period.begin + offset).collect()
    }

    /// The whole laps done, and the fraction (0 to 1) of the current one.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let (laps, fraction) = self.overshooting_at(time);
        (laps, fraction.clamp(0.0, 1.0))
    }

    /// Like [`Self::at`], but an ease may take the fraction past its ends.
    pub fn overshooting_at(&self, time: f64) -> (f64, f64) {
        let laps = elapsed(time, self.begin) / self.period + self.phase;
        let laps = laps.clamp(-MOST_LAPS, MOST_LAPS);
        let (laps, fraction) = match self.repeat {
            Repeat::Again => (laps.floor(), laps - laps.floor()),
            Repeat::Bounce => (0.0, 1.0 - (laps.rem_euclid(2.0) - 1.0).abs()),
            Repeat::Once if self.period < 0.0 => (0.0, (1.0 + laps).clamp(0.0, 1.0)),
            Repeat::Once => (0.0, laps.clamp(0.0, 1.0)),
        };

        // An ease goes by the clock, so `ease-in` starts gently even on a lap that is run backwards.
        let is_reversed = self.period < 0.0 && self.repeat != Repeat::Bounce;
        if is_reversed && self.ease != Ease::Linear {
            (laps, 1.0 - self.ease.progress(1.0 - fraction))
        } else {
            (laps, self.ease.progress(fraction))
        }
    }
}

/// The seconds since `begin`, and 0 before it. With no `begin` it is the time itself, even if negative.
pub fn elapsed(time: f64, begin: Option<f64>) -> f64 {
    begin.map_or(time, |begin| (time - begin).max(0.0))
}

/// `turns` without its whole turns, so that a month-old angle is as exact as a new one.
#[inline]
pub fn within_half_turn(turns: f64) -> f64 {
    let rest = turns - (turns + 0.5f64.copysign(turns)) as i64 as f64;
    if rest.abs() <= 0.5 { rest } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_fraction_is_passed_at_the_times_given_for_it(
            period in prop_oneof![0.5..9.0, -9.0..-0.5],
            phase in 0.0..0.2,
            repeat in prop::sample::select(&[Repeat::Again, Repeat::Bounce, Repeat::Once]),
            fraction in 0.25..0.75,
        ) {
            let timing = Timing { phase, repeat, begin: Some(3.0), ..Timing::repeating(period) };
            let times = timing.times_of([fraction].into_iter());
            prop_assert_eq!(times.len(), if repeat == Repeat::Bounce { 4 } else { 3 });
            for &time in &times[1..times.len() - 1] {
                prop_assert!((timing.at(time).1 - fraction).abs() < 1e-9);
            }
        }
    }
}
