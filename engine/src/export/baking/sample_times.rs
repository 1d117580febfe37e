//! The times at which a function of the scene is first sampled.
//!
//! Even samples follow its bends, but only in the stretches of time where it may bend. Breakpoints, such as
//! keys and the ends of lifetimes, are sampled too, so that no event between two even samples is lost.

use std::ops::Range;

use glam::FloatExt;

use super::limit::check_samples;
use crate::report::Error;
use crate::scene::motion::{Channels, Motion, Step};
use crate::scene::{
    Animatable, Animated, AnimationCurve, Continuation, Ease, Lifetime, Period, SAMPLE_SPACING,
};

/// An ease may be symmetric, so that the midpoint of a single interval would not show it.
const MIN_INTERVALS: f64 = 2.0;
/// Even samples that are enough to follow a value from one key to the next, or an angle through one turn.
const SAMPLES_PER_INTERVAL: f64 = 24.0;
/// The attributes that may make many turns between two keys. They are in degrees.
const ANGLES: [&str; 4] = ["angle", "yaw", "pitch", "roll"];
/// An interval's last value is read this far through it, since a loop may jump at its very end.
const NEARLY_ALL: f64 = 0.999;
const ALL_TIME: Range<f64> = f64::NEG_INFINITY..f64::INFINITY;

#[derive(Clone, Default)]
pub struct SampleTimes {
    stretches: Vec<Stretch>,
    /// The breakpoints that come once.
    once: Vec<f64>,
    cycles: Vec<Cycle>,
    /// The function is constant outside it.
    lifetime: Lifetime,
}

/// A range of time that needs even samples. Its finite ends are also breakpoints.
#[derive(Clone)]
struct Stretch {
    range: Range<f64>,
    /// The greatest number of seconds between samples.
    spacing: f64,
    /// If it repeats: the seconds after which it comes again.
    lap: Option<f64>,
}

impl Stretch {
    /// Its parts that lie in the span, one for each lap.
    fn within(&self, span: &Range<f64>) -> impl Iterator<Item = Range<f64>> {
        let Range { start, end } = self.range;
        let laps = self.lap.map_or(0..1, |lap| {
            ((span.start - end) / lap).ceil() as i64..((span.end - start) / lap).ceil() as i64
        });
        let shifts = laps.map(move |lap| lap as f64 * self.lap.unwrap_or(0.0));
        shifts
            .map(move |shift| (start + shift).max(span.start)..(end + shift).min(span.end))
            .filter(|part| !part.is_empty())
    }

    /// About how many of its samples fall in the span.
    fn count(&self, span: &Range<f64>) -> f64 {
        let seconds = match self.lap {
            Some(lap) => length(span) * length(&self.range) / lap,
            None => self.within(span).map(|part| length(&part)).sum(),
        };
        seconds / self.spacing
    }
}

fn length(range: &Range<f64>) -> f64 {
    (range.end - range.start).max(0.0)
}

/// How the function that is sampled depends on a curve.
#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    /// It is straight wherever the curve is, as a translation is.
    Linear,
    /// It may bend where the curve is straight, as a colour does through its gamma.
    Nonlinear,
    /// It comes round again with every 360 of the curve.
    Angular,
}

impl Dependence {
    fn on(attribute: &str) -> Self {
        let last_word = attribute.rsplit('.').next().unwrap_or(attribute);
        if ANGLES.contains(&last_word) {
            Self::Angular
        } else {
            Self::Nonlinear
        }
    }

    /// The even samples between two keys whose values differ by `change`; `None` if the keys are enough.
    fn samples(self, ease: Ease, change: f64) -> Option<f64> {
        match (self, ease) {
            _ if change == 0.0 => None,
            (_, Ease::Step) | (Self::Linear, Ease::Linear) => None,
            (Self::Angular, _) => Some(SAMPLES_PER_INTERVAL * (change.abs() / 360.0).max(1.0)),
            _ => Some(SAMPLES_PER_INTERVAL),
        }
    }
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
        self.stretches.is_empty() && self.once.is_empty() && self.cycles.is_empty()
    }

    /// The finest spacing of even samples, in seconds.
    pub fn spacing(&self) -> Option<f64> {
        let spacings = self.stretches.iter().map(|stretch| stretch.spacing);
        spacings.reduce(f64::min)
    }

    /// Asks for even samples at all times, at most so many `seconds` apart.
    pub fn limit_spacing(&mut self, seconds: f64) {
        self.add_stretch(ALL_TIME, seconds, None);
    }

    fn add_stretch(&mut self, range: Range<f64>, spacing: f64, lap: Option<f64>) {
        self.stretches.push(Stretch {
            range,
            spacing,
            lap,
        });
    }

    /// Leaves out the samples before and after a lifetime, outside which the function must be constant.
    pub fn during(mut self, lifetime: Lifetime) -> Self {
        self.add_breakpoints(lifetime.changes());
        Self { lifetime, ..self }
    }

    /// The times of a function that starts afresh with a `shot`, which comes again every `lap` seconds.
    pub fn in_each_lap(&self, shot: &Range<f64>, lap: f64) -> Result<Self, Error> {
        let own_span = 0.0..length(shot);
        self.check(&own_span)?;
        let mut times = Self::default();
        let inner = self.breakpoints(&own_span).into_iter();
        let breakpoints = inner.map(|time| shot.start + time);
        times.add_cycle(breakpoints.chain([shot.start, shot.end]).collect(), lap);

        let alive = self.alive_within(&own_span);
        for stretch in &self.stretches {
            for part in stretch.within(&alive) {
                let range = shot.start + part.start..shot.start + part.end;
                times.add_stretch(range, stretch.spacing, Some(lap));
            }
        }
        Ok(times)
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
        self.follow_curve(curve, Dependence::Nonlinear);
    }

    pub fn add_curves<T: Animatable>(&mut self, animated: &Animated<T>) {
        for (name, curve) in animated.curves() {
            self.follow_curve(curve, Dependence::on(name));
        }
    }

    /// Adds the times that any function of the step's transform needs.
    pub fn add_step(&mut self, step: &Step) {
        for (name, curve) in step.curves() {
            self.follow_curve(curve, Dependence::on(name));
        }
        if let Some(motion) = step.motion()
            && step.curves().next().is_none()
        {
            self.follow_motion(motion);
        }
    }

    /// Adds the times that the step's own channel needs. Linear keys of a translation or a scale are
    /// exact there.
    pub fn add_channel_of(&mut self, step: &Step) {
        if step.channels() == Channels::ROTATION || step.curves().next().is_none() {
            return self.add_step(step);
        }
        for (_, curve) in step.curves() {
            self.follow_curve(curve, Dependence::Linear);
        }
    }

    fn follow_curve(&mut self, curve: &AnimationCurve, dependence: Dependence) {
        let Some(schedule) = curve.schedule() else {
            return self.limit_spacing(SAMPLE_SPACING);
        };
        let value = |time: f64| curve.at(time).unwrap_or(0.0);
        let keys: Vec<f64> = schedule.times().collect();
        self.add_keys(&keys, schedule.period(), |index, interval| {
            let nearly_end = interval.start.lerp(interval.end, NEARLY_ALL);
            let change = value(nearly_end) - value(interval.start);
            dependence.samples(schedule.keys[index].ease, change)
        });
    }

    /// Follows a motion that has no curves, such as a path, a spin or an orientation.
    fn follow_motion(&mut self, motion: &dyn Motion) {
        let Some(spacing) = motion.sample_spacing() else {
            return;
        };
        let (mut keys, mut periods) = (Vec::new(), Vec::new());
        motion.key_times(&mut |time| keys.push(time));
        motion.periods(&mut |period| periods.push(period));
        self.follow_keys(&keys, &periods, spacing);
    }

    /// Follows a value with these `periods`: through its `keys` if their times are known, and
    /// otherwise with samples that are `spacing` seconds apart.
    pub fn follow_keys(&mut self, keys: &[f64], periods: &[Period], spacing: f64) {
        match *periods {
            [period] if !keys.is_empty() => {
                self.add_keys(keys, period, |_, _| Some(SAMPLES_PER_INTERVAL));
            }
            [period] if period.continuation == Continuation::Rest => {
                self.add_breakpoints([period.begin, period.end()]);
                // A motion with no `begin` may be under way before time 0.
                let waits = period.begin > 0.0;
                let start = if waits { period.begin } else { ALL_TIME.start };
                self.add_stretch(start..period.end(), spacing, None);
            }
            _ => self.limit_spacing(spacing),
        }
    }

    /// Adds keys, which are in order. `samples` is given the index and the times of each interval between
    /// them, and returns the number of even samples that it needs, if any.
    fn add_keys(
        &mut self,
        keys: &[f64],
        period: Period,
        samples: impl Fn(usize, &Range<f64>) -> Option<f64>,
    ) {
        let lap = (period.continuation == Continuation::Repetition).then_some(period.seconds);
        // A period that bounces is twice as long as its keys, and passes each again on its way back.
        let bounces = lap.is_some_and(|lap| {
            keys.last()
                .is_some_and(|last| last - period.begin < 0.75 * lap)
        });
        let mirror = |time: f64| period.end() - (time - period.begin);

        // Keys before the beginning play only if there is neither a loop nor a `begin`.
        let is_cut = lap.is_some() || period.begin != 0.0;
        let earliest = if is_cut { period.begin } else { ALL_TIME.start };
        let mut keys: Vec<f64> = keys.iter().map(|key| key.max(earliest)).collect();

        for (index, &[start, end]) in keys.array_windows().enumerate() {
            if let Some(count) = samples(index, &(start..end)) {
                let spacing = ((end - start) / count).max(SAMPLE_SPACING);
                self.add_stretch(start..end, spacing, lap);
                if bounces {
                    self.add_stretch(mirror(end)..mirror(start), spacing, lap);
                }
            }
        }
        if bounces {
            let way_back: Vec<f64> = keys.iter().copied().map(mirror).collect();
            keys.extend(way_back);
        }
        match lap {
            Some(lap) => self.add_cycle(keys, lap),
            None => self.add_breakpoints(keys),
        }
    }

    /// The part of the span that lies within the lifetime. It may be empty.
    fn alive_within(&self, span: &Range<f64>) -> Range<f64> {
        let Lifetime { from, to } = self.lifetime;
        let start = from.map_or(span.start, |from| from.max(span.start));
        start..to.map_or(span.end, |to| to.min(span.end)).max(start)
    }

    /// About how many samples fall in the span. It is cheap however many that is.
    pub fn count(&self, span: &Range<f64>) -> f64 {
        let alive = self.alive_within(span);
        let of_stretches = self.stretches.iter().map(|stretch| stretch.count(&alive));
        // Stretches that overlap share their samples.
        let at_most = length(&alive) / self.spacing().unwrap_or(f64::INFINITY);
        let of_cycle = |cycle: &Cycle| cycle.times.len() as f64 * length(&alive) / cycle.lap;
        let repeated: f64 = self.cycles.iter().map(of_cycle).sum();
        of_stretches.sum::<f64>().min(at_most) + MIN_INTERVALS * repeated
    }

    /// Fails if so many samples fall in the span that their keys would pass the limit.
    pub fn check(&self, span: &Range<f64>) -> Result<(), Error> {
        check_samples(self.count(span))
    }

    /// The breakpoints inside the span, in order.
    fn breakpoints(&self, span: &Range<f64>) -> Vec<f64> {
        let alive = self.alive_within(span);
        let mut times = self.once.clone();
        for cycle in &self.cycles {
            for &time in &cycle.times {
                let laps = cycle.laps_within(time, &alive);
                times.extend(laps.map(|lap| time + lap as f64 * cycle.lap));
            }
        }
        times.retain(|&time| span.start < time && time < span.end);
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The spacing in each of the intervals between these `bounds`, which are in order.
    fn spacings(&self, bounds: &[f64], span: &Range<f64>) -> Vec<f64> {
        // Rounding may put a stretch's end beside its breakpoint, so the midpoints decide.
        let intervals = bounds.array_windows();
        let midpoints: Vec<f64> = intervals.map(|&[start, end]| start.midpoint(end)).collect();
        let index = |time: f64| midpoints.partition_point(|&midpoint| midpoint < time);

        let alive = self.alive_within(span);
        let mut spacings = vec![f64::INFINITY; midpoints.len()];
        for stretch in &self.stretches {
            for part in stretch.within(&alive) {
                for spacing in &mut spacings[index(part.start)..index(part.end)] {
                    *spacing = spacing.min(stretch.spacing);
                }
            }
        }
        spacings
    }

    /// The samples after the start of the span, in seconds from there.
    pub fn offsets(&self, span: &Range<f64>) -> Vec<f64> {
        let bounds = [vec![span.start], self.breakpoints(span), vec![span.end]].concat();
        let mut offsets = Vec::new();
        for (interval, spacing) in bounds.array_windows().zip(self.spacings(&bounds, span)) {
            let [start, end] = interval.map(|time: f64| time - span.start);
            let length = end - start;
            let intervals = (length / spacing).ceil().max(MIN_INTERVALS);
            let inner = (1..intervals as usize).map(|index| index as f64 / intervals);
            offsets.extend(inner.map(|fraction| start + fraction * length));
            offsets.push(end);
        }
        offsets
    }
}
