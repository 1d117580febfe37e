//! Keyframe reduction: finds few keyframes whose linear interpolation stays within a tolerance of a motion.
//!
//! The motion is sampled evenly and then adaptively, by bisection. Each keyframe is then placed greedily,
//! as late as the samples that it skips allow.

use std::ops::Range;

use glam::{DQuat, DVec3};
use orrery_geometry::input::Diagnostic;

use crate::report::{Error, ErrorKind};
use crate::scene::limits;
use crate::scene::motion::Trs;

/// Sampling may use this fraction of the tolerance. Keyframe reduction gets the rest.
const SAMPLING_FRACTION: f64 = 0.125;
/// Bisection stops at this many seconds, so a jump becomes a steep ramp. Blender merges much closer keyframes.
const MIN_INTERVAL: f64 = 1e-3;
/// A fast motion's intervals may still be bisected this many times.
const MIN_BISECTIONS: i32 = 4;
/// cos(120° / 2): keyframes are at most 120° apart, since near 180° the direction of a slerp is ambiguous.
const MIN_QUATERNION_DOT: f64 = 0.5;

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
#[derive(Clone, Copy)]
pub struct Sampling {
    /// Seconds between samples that would miss no feature of the motion.
    pub spacing: f64,
    /// In units of length, or in radians.
    pub tolerance: f64,
}

/// `None` stands for a constant channel.
#[derive(Clone, Copy, Default)]
pub struct ChannelSampling {
    pub translation: Option<Sampling>,
    pub rotation: Option<Sampling>,
    pub scale: Option<Sampling>,
}

impl ChannelSampling {
    /// The total number of even samples over the span.
    pub fn samples(&self, span: &Range<f64>) -> f64 {
        let channels = [self.translation, self.rotation, self.scale]
            .into_iter()
            .flatten();
        channels
            .map(|sampling| (span.end - span.start) / sampling.spacing)
            .sum()
    }
}

#[derive(Clone, Copy)]
pub struct Key<T> {
    /// Seconds from the start of the span. Files hold single precision.
    pub time: f32,
    pub value: T,
}

/// It is empty if the value is constant.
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

trait Interpolate: Copy + PartialEq {
    /// The error of interpolating from `from` to `to` at `t`, if `self` is the true value.
    fn error(self, from: Self, to: Self, t: f64) -> f64;

    /// The equivalent value that is nearest to the previous keyframe. Quaternions q and -q are the same rotation.
    fn nearest_to(self, _previous: Self) -> Self {
        self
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
        translation: channel(&|time| at(time).translation, span, sampling.translation),
        rotation: channel(&|time| at(time).rotation, span, sampling.rotation),
        scale: channel(&|time| at(time).scale, span, sampling.scale),
    }
}

fn channel<T: Interpolate>(
    at: &dyn Fn(f64) -> T,
    span: &Range<f64>,
    sampling: Option<Sampling>,
) -> Channel<T> {
    let Some(sampling) = sampling else {
        return Vec::new();
    };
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
    sampling: Sampling,
) -> Vec<Key<T>> {
    let key = |time: f32| Key {
        time,
        value: at(span.start + f64::from(time)),
    };
    let length = span.end - span.start;
    let intervals = (length / sampling.spacing).ceil() as usize;
    let min_interval = MIN_INTERVAL.min(sampling.spacing / 2f64.powi(MIN_BISECTIONS)) as f32;

    let mut samples = vec![key(0.0)];
    let mut ahead = Vec::new();
    for interval in 1..=intervals {
        ahead.push(key((length * interval as f64 / intervals as f64) as f32));

        while let Some(to) = ahead.pop() {
            let from = samples[samples.len() - 1];
            let halfway = from.time.midpoint(to.time);
            let has_room =
                to.time - from.time > min_interval && from.time < halfway && halfway < to.time;
            if has_room {
                let middle = key(halfway);
                if exceeds_tolerance(&middle, &from, &to, sampling.tolerance * SAMPLING_FRACTION) {
                    ahead.extend([to, middle]);
                    continue;
                }
                samples.push(middle);
            }
            if to.time > from.time {
                samples.push(to);
            }
        }
    }
    samples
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
