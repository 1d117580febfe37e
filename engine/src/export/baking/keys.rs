//! Keyframe reduction: finds few keyframes whose linear interpolation stays within a tolerance of a motion.
//!
//! The motion is sampled evenly and then adaptively, by bisection. Each keyframe is then placed greedily,
//! as late as the samples that it skips allow. A jump becomes two keyframes with the same time.

use std::ops::Range;

use glam::{DQuat, DVec3, FloatExt};
use orrery_geometry::input::Diagnostic;

use super::SampleTimes;
use crate::report::{Error, ErrorKind};
use crate::scene::limits;
use crate::scene::motion::Trs;

/// Sampling may use this fraction of the tolerance. Keyframe reduction gets the rest.
const SAMPLING_FRACTION: f64 = 0.125;
/// Bisection adds no samples closer than this many seconds. Blender merges much closer keyframes.
pub const MIN_INTERVAL: f64 = 1e-3;
/// A fast motion's intervals may still be bisected this many times.
const MIN_BISECTIONS: i32 = 4;
/// cos(120° / 2): keyframes are at most 120° apart, since near 180° the direction of a slerp is ambiguous.
const MIN_QUATERNION_DOT: f64 = 0.5;
/// A change that is still there after its interval has been halved this often is a jump.
const JUMP_BISECTIONS: u32 = 48;
/// The relative error of a number that is nearer to 0 than this is measured against this.
const MIN_MAGNITUDE: f64 = 0.05;

/// Even the simplest path needs one keyframe for this many samples, which gives an early estimate of their number.
pub const SAMPLES_PER_KEY: f64 = 8.0;

pub fn check_keys(count: f64) -> Result<(), Error> {
    if count <= limits::EXPORTED_KEYS as f64 {
        return Ok(());
    }
    let message = format!(
        "the motion needs more keys than the limit of {}",
        limits::EXPORTED_KEYS
    );
    let error = Diagnostic::error(message).hint("export a shorter --time, or fewer moving groups");
    Err(Error::new(ErrorKind::LimitExceeded, error))
}

/// How finely to sample one channel, and how closely to fit it.
#[derive(Default)]
pub struct Sampling {
    /// It is empty for a constant channel.
    pub times: SampleTimes,
    /// In units of length, or in radians.
    pub tolerance: f64,
}

#[derive(Default)]
pub struct ChannelSampling {
    pub translation: Sampling,
    pub rotation: Sampling,
    pub scale: Sampling,
}

impl ChannelSampling {
    /// The total number of first samples over the span.
    pub fn samples(&self, span: &Range<f64>) -> f64 {
        let channels = [&self.translation, &self.rotation, &self.scale];
        channels
            .map(|channel| channel.times.count(span))
            .iter()
            .sum()
    }
}

#[derive(Clone, Copy)]
pub struct Key<T> {
    /// Seconds from the start of the span. Files hold single precision.
    pub time: f32,
    pub value: T,
}

/// It is empty if the value is constant. Of two keys with the same time, the second holds from that time on.
pub type Channel<T> = Vec<Key<T>>;

pub struct Baked {
    /// At the start of the span.
    pub rest: Trs,
    pub translation: Channel<DVec3>,
    pub rotation: Channel<DQuat>,
    pub scale: Channel<DVec3>,
}

impl Baked {
    pub fn key_count(&self) -> usize {
        self.translation.len() + self.rotation.len() + self.scale.len()
    }
}

pub trait Interpolate: Copy + PartialEq {
    /// The error of interpolating from `from` to `to` at `t`, if `self` is the true value.
    fn error(self, from: Self, to: Self, t: f64) -> f64;

    fn distance_to(self, other: Self) -> f64 {
        self.error(other, other, 0.0)
    }

    /// The equivalent value that is nearest to the previous keyframe. Quaternions q and -q are the same rotation.
    fn nearest_to(self, _previous: Self) -> Self {
        self
    }
}

impl Interpolate for f64 {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        (self - from.lerp(to, t)).abs()
    }
}

/// The numbers may be of different kinds, so the error is the greatest relative one.
impl<const N: usize> Interpolate for [f32; N] {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        let relative_error = |index: usize| {
            let [exact, from, to] = [self[index], from[index], to[index]].map(f64::from);
            exact.error(from, to, t) / exact.abs().max(MIN_MAGNITUDE)
        };
        (0..N).map(relative_error).fold(0.0, f64::max)
    }
}

impl Interpolate for DVec3 {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        self.distance(from.lerp(to, t))
    }
}

impl Interpolate for DQuat {
    /// glTF specifies slerp, but Blender interpolates the components (nlerp), so both must fit.
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        if from.dot(to).abs() < MIN_QUATERNION_DOT {
            return f64::INFINITY;
        }
        // For small angles, twice the chord is the angle.
        let angle_to = |other: Self| 2.0 * (other.nearest_to(self) - self).length();
        angle_to(from.slerp(to, t)).max(angle_to(from.lerp(to, t)))
    }

    fn nearest_to(self, previous: Self) -> Self {
        if self.dot(previous) < 0.0 {
            -self
        } else {
            self
        }
    }
}

pub fn bake(at: &dyn Fn(f64) -> Trs, span: &Range<f64>, sampling: &ChannelSampling) -> Baked {
    Baked {
        rest: at(span.start),
        translation: channel(&|time| at(time).translation, span, &sampling.translation),
        rotation: channel(&|time| at(time).rotation, span, &sampling.rotation),
        scale: channel(&|time| at(time).scale, span, &sampling.scale),
    }
}

pub fn channel<T: Interpolate>(
    at: &dyn Fn(f64) -> T,
    span: &Range<f64>,
    sampling: &Sampling,
) -> Channel<T> {
    if sampling.times.is_empty() || span.is_empty() {
        return Vec::new();
    }
    let samples = sample(at, span, sampling);
    if samples
        .iter()
        .all(|sample| sample.value == samples[0].value)
    {
        return Vec::new();
    }
    reduce(&samples, sampling.tolerance * (1.0 - SAMPLING_FRACTION))
}

fn exceeds_tolerance<T: Interpolate>(
    sample: &Key<T>,
    from: &Key<T>,
    to: &Key<T>,
    tolerance: f64,
) -> bool {
    let [time, start, end] = [sample, from, to].map(|key| f64::from(key.time));
    sample
        .value
        .error(from.value, to.value, (time - start) / (end - start))
        > tolerance
}

fn sample<T: Interpolate>(
    at: &dyn Fn(f64) -> T,
    span: &Range<f64>,
    sampling: &Sampling,
) -> Vec<Key<T>> {
    let at_offset = |seconds: f64| at(span.start + seconds);
    let key = |time: f32| Key {
        time,
        value: at_offset(time.into()),
    };
    let tolerance = sampling.tolerance * SAMPLING_FRACTION;
    let spacing = sampling.times.spacing().unwrap_or(f64::INFINITY);
    let min_interval = MIN_INTERVAL.min(spacing / 2f64.powi(MIN_BISECTIONS)) as f32;

    let mut samples = vec![key(0.0)];
    let mut ahead = Vec::new();
    for offset in sampling.times.offsets(span) {
        // Rounding up puts a sample on the far side of a jump, even of one that ends the span.
        ahead.push(key(round_up(offset)));

        while let Some(to) = ahead.pop() {
            let from = samples[samples.len() - 1];
            let halfway = from.time.midpoint(to.time);
            let has_room =
                to.time - from.time > min_interval && from.time < halfway && halfway < to.time;
            if has_room {
                let middle = key(halfway);
                if exceeds_tolerance(&middle, &from, &to, tolerance) {
                    ahead.extend([to, middle]);
                    continue;
                }
                samples.push(middle);
            } else if let Some([before, after]) = find_jump(&at_offset, from, to, tolerance) {
                samples.extend((before.time > from.time).then_some(before));
                samples.push(after);
            }
            if to.time > samples[samples.len() - 1].time {
                samples.push(to);
            }
        }
    }
    samples
}

/// The keys on both sides of a jump between two samples, if there is one larger than the `tolerance`.
fn find_jump<T: Interpolate>(
    at: &dyn Fn(f64) -> T,
    from: Key<T>,
    to: Key<T>,
    tolerance: f64,
) -> Option<[Key<T>; 2]> {
    let (mut start, mut before) = (f64::from(from.time), from.value);
    let (mut end, mut after) = (f64::from(to.time), to.value);
    for _ in 0..JUMP_BISECTIONS {
        if start >= end || before.distance_to(after) <= tolerance {
            return None;
        }
        let halfway = start.midpoint(end);
        if halfway == start || halfway == end {
            break;
        }
        let middle = at(halfway);
        if middle.distance_to(before) > middle.distance_to(after) {
            (end, after) = (halfway, middle);
        } else {
            (start, before) = (halfway, middle);
        }
    }

    // Rounding down shows the new value to a player that asks for the very time of the jump.
    let time = -round_up(-end);
    Some([before, after].map(|value| Key { time, value }))
}

fn round_up(seconds: f64) -> f32 {
    let nearest = seconds as f32;
    if f64::from(nearest) < seconds {
        nearest.next_up()
    } else {
        nearest
    }
}

fn reduce<T: Interpolate>(samples: &[Key<T>], tolerance: f64) -> Channel<T> {
    let spans = |from: usize, to: usize| {
        let mut between = samples[from + 1..to].iter();
        !between.any(|sample| exceeds_tolerance(sample, &samples[from], &samples[to], tolerance))
    };

    let mut keys = vec![samples[0]];
    let mut from = 0;
    while from + 1 < samples.len() {
        // Exponential search for the last sample that one segment can reach: the stride doubles until it
        // fails, then halves.
        let mut to = from + 1;
        let mut stride = 1;
        let mut is_growing = true;
        while stride > 0 {
            let reaches = to + stride < samples.len() && spans(from, to + stride);
            if reaches {
                to += stride;
            }
            is_growing &= reaches;
            stride = if is_growing { 2 * stride } else { stride / 2 };
        }

        let value = samples[to].value.nearest_to(keys[keys.len() - 1].value);
        keys.push(Key {
            value,
            ..samples[to]
        });
        from = to;
    }
    keys
}
