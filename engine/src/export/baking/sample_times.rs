//! The times at which a function of the scene is first sampled.
//!
//! Even samples follow its bends. Breakpoints, such as keys and the ends of lifetimes, are sampled too, so that
//! no event between two even samples is lost.

use std::ops::Range;

use super::limit::check_samples;
use crate::report::Error;
use crate::scene::motion::Step;
use crate::scene::{Animatable, Animated, AnimationCurve, Continuation, Period, SAMPLE_SPACING};

/// An ease may be symmetric, so that the midpoint of a single interval would not show it.
const MIN_INTERVALS: f64 = 2.0;

#[derive(Clone, Default)]
pub struct SampleTimes {
    /// The greatest number of seconds between samples.
    spacing: Option<f64>,
    /// The breakpoints that come once.
    once: Vec<f64>,
    cycles: Vec<Cycle>,
}

/// Breakpoints that come again in every lap.
#[derive(Clone, PartialEq)]
struct Cycle {
    /// The breakpoints of the first lap.
    times: Vec<f64>,
    /// In seconds.
    lap: f64,
}

impl Cycle {
    fn laps_within(&self, time: f64, span: &Range<f64>) -> Range<i64> {
        let first = ((span.start - time) / self.lap).ceil();
        let end = ((span.end - time) / self.lap).ceil();
        first as i64..end as i64
    }
}

impl SampleTimes {
    pub fn of_curves<T: Animatable>(animated: &Animated<T>) -> Self {
        let mut times = Self::default();
        times.add_curves(animated);
        times
    }

    /// Whether nothing has been added that changes with time.
    pub fn is_empty(&self) -> bool {
        self.spacing.is_none() && self.once.is_empty() && self.cycles.is_empty()
    }

    pub fn spacing(&self) -> Option<f64> {
        self.spacing
    }

    pub fn limit_spacing(&mut self, seconds: f64) {
        self.spacing = Some(self.spacing.map_or(seconds, |known| known.min(seconds)));
    }

    pub fn add_breakpoints(&mut self, times: impl IntoIterator<Item = f64>) {
        self.once.extend(times);
    }

    /// Adds breakpoints that repeat every `lap` seconds.
    pub fn add_cycle(&mut self, times: Vec<f64>, lap: f64) {
        let cycle = Cycle { times, lap };
        if !cycle.times.is_empty() && !self.cycles.contains(&cycle) {
            self.cycles.push(cycle);
        }
    }

    pub fn add_curve(&mut self, curve: &AnimationCurve) {
        self.limit_spacing(SAMPLE_SPACING);
        if let Some(schedule) = curve.schedule() {
            self.add_keys(schedule.times().collect(), schedule.period());
        }
    }

    pub fn add_curves<T: Animatable>(&mut self, animated: &Animated<T>) {
        for (_, curve) in animated.curves() {
            self.add_curve(curve);
        }
    }

    pub fn add_step(&mut self, step: &Step) {
        let (Some(motion), Some(spacing)) = (step.motion(), step.sample_spacing()) else {
            return;
        };
        self.limit_spacing(spacing);

        let mut keys = Vec::new();
        motion.key_times(&mut |time| keys.push(time));
        keys.sort_by(f64::total_cmp);
        keys.dedup();
        motion.periods(&mut |period| self.add_keys(keys.clone(), period));
    }

    fn add_keys(&mut self, keys: Vec<f64>, period: Period) {
        if period.continuation != Continuation::Repetition {
            self.add_breakpoints(keys);
            return;
        }
        // A period that bounces passes each key again on its way back.
        let mirrored = keys.iter().map(|key| period.end() - (key - period.begin));
        let both_ways = keys.iter().copied().chain(mirrored).collect();
        self.add_cycle(both_ways, period.seconds);
    }

    /// About how many samples fall in the span. It is cheap however many that is.
    pub fn count(&self, span: &Range<f64>) -> f64 {
        let length = span.end - span.start;
        let even = self.spacing.map_or(0.0, |spacing| length / spacing);
        let of_cycle = |cycle: &Cycle| cycle.times.len() as f64 * length / cycle.lap;
        let repeated: f64 = self.cycles.iter().map(of_cycle).sum();
        even + MIN_INTERVALS * repeated
    }

    /// Fails if so many samples fall in the span that their keys would pass the limit.
    pub fn check(&self, span: &Range<f64>) -> Result<(), Error> {
        check_samples(self.count(span))
    }

    /// The breakpoints inside the span, in order.
    pub fn breakpoints(&self, span: &Range<f64>) -> Vec<f64> {
        let mut times = self.once.clone();
        for cycle in &self.cycles {
            for &time in &cycle.times {
                let laps = cycle.laps_within(time, span);
                times.extend(laps.map(|lap| time + lap as f64 * cycle.lap));
            }
        }
        times.retain(|&time| span.start < time && time < span.end);
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The samples after the start of the span, in seconds from there.
    pub fn offsets(&self, span: &Range<f64>) -> Vec<f64> {
        let spacing = self.spacing.unwrap_or(f64::INFINITY);
        let mut offsets = Vec::new();
        let mut start = 0.0;
        for breakpoint in self.breakpoints(span).into_iter().chain([span.end]) {
            let end = breakpoint - span.start;
            let length = end - start;
            let intervals = (length / spacing).ceil().max(MIN_INTERVALS);
            let inner = (1..intervals as usize).map(|index| index as f64 / intervals);
            offsets.extend(inner.map(|fraction| start + fraction * length));
            offsets.push(end);
            start = end;
        }
        offsets
    }
}
