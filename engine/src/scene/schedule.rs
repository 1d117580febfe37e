//! When keys fall, and how the time between them passes. The keys' values are kept elsewhere.

use std::ops::{Add, Mul, Sub};

use orrery_geometry::input::Diagnostic;

use super::ease::Ease;
use super::property::{Domain, Rule};
use super::record::Record;
use super::timing::{Period, Repeat, Timing, elapsed};
use crate::report::Error;

/// A time within a lap is rounded to these.
const TICKS_PER_SECOND: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyTime {
    /// In seconds, counted from the schedule's beginning.
    pub at: f64,
    /// Of the interval after the key.
    pub ease: Ease,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    pub keys: Vec<KeyTime>,
    /// A lap runs from 0 to the last key.
    pub repeat: Repeat,
    /// The time from which `at` counts. Until then the value is that at 0.
    pub begin: Option<f64>,
}

/// Where a time falls among the keys.
pub enum Position {
    /// On this key, or outside all intervals and nearest to it.
    Key(usize),
    /// In the interval after key `index`, this `fraction` of the way through its time.
    Interval { index: usize, fraction: f64 },
}

impl Schedule {
    pub const AT: Rule = Rule::new("at", Domain::ANY);

    /// It plays once, from time 0.
    pub fn new(keys: Vec<KeyTime>) -> Self {
        Self {
            keys,
            repeat: Repeat::Once,
            begin: None,
        }
    }

    /// Fails unless a key `at` this time may follow one at the `earlier` time.
    pub fn check_order(earlier: f64, at: f64) -> Result<(), Error> {
        if earlier < at {
            return Ok(());
        }
        let message = format!(
            "keys are out of order: this one, at {at}, must come after the one before it, at {earlier}"
        );
        let hint = if earlier == at {
            "for a jump, give the key before it an earlier time and ease=\"step\""
        } else {
            "list keys from the earliest to the latest"
        };
        Err(Error::invalid(Diagnostic::error(message).hint(hint)))
    }

    pub fn check(&self) -> Result<(), Error> {
        if self.keys.is_empty() {
            return Err(Error::invalid(Diagnostic::error(
                "an animation needs at least one key",
            )));
        }
        Timing::BEGIN.check(&self.begin)?;
        for key in &self.keys {
            Self::AT.check(&key.at)?;
            key.ease.check()?;
        }
        let mut pairs = self.keys.array_windows();
        pairs.try_for_each(|[earlier, later]| Self::check_order(earlier.at, later.at))
    }

    fn lap(&self) -> f64 {
        self.keys.last().map_or(0.0, |last| last.at.max(0.0))
    }

    /// A lap of no length cannot repeat.
    fn effective_repeat(&self) -> Repeat {
        if self.lap() > 0.0 {
            self.repeat
        } else {
            Repeat::Once
        }
    }

    pub fn period(&self) -> Period {
        Period::of_laps(self.lap(), self.effective_repeat(), self.begin)
    }

    /// The times on the scene's clock at which its keys fall in the first lap.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.keys
            .iter()
            .map(|key| key.at + self.begin.unwrap_or(0.0))
    }

    /// The seconds from key `index` to the next.
    pub fn duration(&self, index: usize) -> f64 {
        self.keys[index + 1].at - self.keys[index].at
    }

    /// The time in the terms of `at`, for a `time` on the scene's clock.
    pub fn local_time(&self, time: f64) -> f64 {
        let repeat = self.effective_repeat();
        if repeat == Repeat::Once && self.begin.is_none() {
            return time;
        }

        // 7 s is 0.7 s into the fourth lap of 2.1 s, but only once the rounding error is taken off.
        let tidy = |seconds: f64| (seconds * TICKS_PER_SECOND).round() / TICKS_PER_SECOND;
        let elapsed = elapsed(time, self.begin);
        let lap = self.lap();
        match repeat {
            Repeat::Once => tidy(elapsed),
            Repeat::Again => Some(tidy(elapsed.rem_euclid(lap)))
                .filter(|&time| time < lap)
                .unwrap_or(0.0),
            Repeat::Bounce => {
                let within_both = elapsed.rem_euclid(2.0 * lap);
                tidy(within_both.min(2.0 * lap - within_both))
            }
        }
    }

    pub fn locate(&self, time: f64) -> Position {
        let time = self.local_time(time);
        let passed = self.keys.partition_point(|key| key.at <= time);
        if passed == 0 || passed == self.keys.len() {
            return Position::Key(passed.saturating_sub(1));
        }
        let index = passed - 1;
        let fraction = (time - self.keys[index].at) / self.duration(index);
        Position::Interval { index, fraction }
    }

    /// The value at `time`, of keys whose values `value_of` gives.
    ///
    /// A `Smooth` interval is a cubic Hermite spline. `slopes_of` gives its slopes at its two ends.
    #[inline]
    pub fn interpolate<T>(
        &self,
        time: f64,
        value_of: impl Fn(usize) -> T,
        slopes_of: impl Fn(usize) -> [T; 2],
    ) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let (index, t) = match self.locate(time) {
            Position::Key(index) => return value_of(index),
            Position::Interval { index, fraction } => (index, fraction),
        };
        let start = value_of(index);
        let ease = self.keys[index].ease;
        let eased = start + (value_of(index + 1) - start) * ease.progress(t);
        if ease != Ease::Smooth {
            return eased;
        }

        // The cubic Hermite spline is smoothstep plus a term for the tangent at each end.
        let [start_slope, end_slope] = slopes_of(index);
        let tangents = (start_slope * (1.0 - t) - end_slope * t) * (t * (1.0 - t));
        eased + tangents * self.duration(index)
    }

    /// The slope at a key of the monotone cubic through a value that grows by `change(i)` in interval i.
    ///
    /// It is the weighted harmonic mean of the secants on both sides, or 0 if they differ in sign
    /// (Fritsch and Butland 1984). The first and last keys are at rest, unless the value
    /// `ends_as_it_starts` and the next lap follows at once.
    pub fn monotone_slope(
        &self,
        key: usize,
        ends_as_it_starts: bool,
        change: impl Fn(usize) -> f64,
    ) -> f64 {
        let intervals = self.keys.len() - 1;
        let is_periodic =
            ends_as_it_starts && self.repeat == Repeat::Again && self.keys[0].at == 0.0;
        if (key == 0 || key == intervals) && !is_periodic {
            return 0.0;
        }

        let sides = [(key + intervals - 1) % intervals, key % intervals];
        let [h0, h1] = sides.map(|interval| self.duration(interval));
        let [d0, d1] = sides.map(|interval| change(interval) / self.duration(interval));
        if d0 * d1 <= 0.0 {
            return 0.0;
        }
        let (w0, w1) = (2.0 * h1 + h0, h1 + 2.0 * h0);
        (w0 + w1) / (w0 / d0 + w1 / d1)
    }

    /// Adds its keys to an element's record. `values` adds the values of the key with this index.
    pub fn describe(&self, record: Record, values: impl Fn(usize, Record) -> Record) -> Record {
        let usual_ease = self.keys.first().map_or(Ease::Linear, |first| first.ease);
        let keys = self.keys.iter().enumerate().map(|(index, key)| {
            let record = values(index, Record::new("key").with("at", key.at));
            record.with_changed("ease", key.ease, usual_ease)
        });
        record
            .with_changed("ease", usual_ease, Ease::Linear)
            .with_choice("loop", self.repeat, Repeat::Once)
            .with_some("begin", self.begin)
            .holding(keys)
    }
}
