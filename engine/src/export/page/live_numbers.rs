//! The track of a number in a caption's text.
//!
//! Following a curve to its last digit takes up to a thousand keys a second. A long number is therefore
//! only followed to four or five significant digits, unless it is a counter.

use serde_json::Value;

use super::packing::precise_track;
use crate::export::baking::{Baker, Interpolate, Key, SampleTimes, Track};
use crate::report::Error;

/// The least tolerance, in units of the last digit.
const DIGIT_TOLERANCE: f64 = 0.02;
/// The tolerance, as a fraction of the number or of its change since it appeared, whichever is less.
const RELATIVE_TOLERANCE: f64 = 5e-5;
/// Keys have this many more decimals than the text.
const GUARD_DIGITS: usize = 2;
/// In units of the last digit: a counter's value is this near to a whole number of them, and has fewer
/// than the second. Any larger double would seem whole.
const COUNTER_SLACK: f64 = 1e-4;
const MAX_COUNTER: f64 = 1e14;

/// A value with its own tolerance.
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    value: f64,
    tolerance: f64,
}

impl Reading {
    /// `digit` is the worth of the last digit, and `first` the value with which the number appeared.
    fn new(value: f64, digit: f64, first: f64) -> Self {
        let digits = (value / digit).abs();
        let is_counter = digits < MAX_COUNTER && (digits - digits.round()).abs() < COUNTER_SLACK;
        let magnitude = value.abs().min((value - first).abs());
        let floor = if is_counter {
            0.0
        } else {
            RELATIVE_TOLERANCE * magnitude
        };
        let tolerance = floor.max(DIGIT_TOLERANCE * digit);
        Self { value, tolerance }
    }
}

impl Interpolate for Reading {
    /// In units of its tolerance.
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        self.value.error(from.value, to.value, t) / self.tolerance
    }
}

/// The number is shown with so many `decimals`, and appears with the value `first`.
pub(super) fn track(
    baker: &Baker,
    times: &SampleTimes,
    decimals: usize,
    first: f64,
    at: impl Fn(f64) -> f64,
) -> Result<Value, Error> {
    let digit = 10f64.powi(-(decimals as i32));
    let readings = baker.track(times, 1.0, |time| Reading::new(at(time), digit, first))?;

    let rounded = |Reading { value, .. }| {
        let text = format!("{value:.*}", decimals + GUARD_DIGITS);
        text.parse().unwrap_or(value)
    };
    let keys = readings.keys.iter().map(|key| Key {
        time: key.time,
        value: rounded(key.value),
    });
    Ok(precise_track(&Track {
        rest: readings.rest.value,
        keys: keys.collect(),
    }))
}
