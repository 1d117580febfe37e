//! Few keys between which straight lines stay near a motion.
//!
//! The motion is sampled evenly, more finely wherever it bends, and then each key is put as far on as
//! the samples between allow.

use std::ops::Range;

use glam::{DQuat, DVec3};
use orrery_geometry::input::Diagnostic;

use crate::report::{Error, ErrorKind};
use crate::scene::limits;
use crate::scene::motion::Trs;

/// The share of the tolerance that sampling may use up; thinning gets the rest.
const SAMPLING_SHARE: f64 = 0.125;
/// Seconds, within which a jump is left as a steep ramp. Blender merges keys that are much closer.
const SHORTEST_GAP: f64 = 1e-3;
/// A fast motion's even samples may still be halved this often.
const LEAST_HALVINGS: i32 = 4;
/// The cosine of half the widest turn between keys, 120 degrees. Near half a turn, the way round is in doubt.
const WIDEST_TURN: f64 = 0.5;

/// Even the simplest lap takes a key to this many of its samples.
pub const SAMPLES_TO_A_KEY: f64 = 8.0;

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

/// What one channel asks for.
#[derive(Clone, Copy)]
pub struct Need {
    /// Seconds between samples that would miss no feature of the motion.
    pub spacing: f64,
    /// In units of length, or in radians.
    pub tolerance: f64,
}

/// `None` for a channel that stands still.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub translation: Option<Need>,
    pub rotation: Option<Need>,
    pub scale: Option<Need>,
}

impl Needs {
    /// How many even samples they come to.
    pub fn samples(&self, span: &Range<f64>) -> f64 {
        let needs = [self.translation, self.rotation, self.scale]
            .into_iter()
            .flatten();
        needs
            .map(|need| (span.end - span.start) / need.spacing)
            .sum()
    }
}

#[derive(Clone, Copy)]
pub struct Key<T> {
    /// Seconds from the start of the span. Files hold single precision.
    pub time: f32,
    pub value: T,
}

/// Empty if the value stands still.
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

trait Keyed: Copy + PartialEq {
    /// How far from this the value `share` of the way from `from` to `to` lies.
    fn miss(self, from: Self, to: Self, share: f64) -> f64;

    /// The same value, spelt as is nearest to the key before.
    fn following(self, _previous: Self) -> Self {
        self
    }
}

impl Keyed for DVec3 {
    fn miss(self, from: Self, to: Self, share: f64) -> f64 {
        self.distance(from.lerp(to, share))
    }
}

impl Keyed for DQuat {
    /// glTF turns evenly between keys, and Blender mixes the four numbers; both must fit.
    fn miss(self, from: Self, to: Self, share: f64) -> f64 {
        if from.dot(to).abs() < WIDEST_TURN {
            return f64::INFINITY;
        }
        // For small angles, twice the chord is the angle.
        let angle_to = |other: Self| 2.0 * (other.following(self) - self).length();
        angle_to(from.slerp(to, share)).max(angle_to(from.lerp(to, share)))
    }

    fn following(self, previous: Self) -> Self {
        if self.dot(previous) < 0.0 {
            -self
        } else {
            self
        }
    }
}

pub fn bake(at: &dyn Fn(f64) -> Trs, span: &Range<f64>, needs: &Needs) -> Baked {
    Baked {
        rest: at(span.start),
        translation: channel(&|time| at(time).translation, span, needs.translation),
        rotation: channel(&|time| at(time).rotation, span, needs.rotation),
        scale: channel(&|time| at(time).scale, span, needs.scale),
    }
}

fn channel<T: Keyed>(at: &dyn Fn(f64) -> T, span: &Range<f64>, need: Option<Need>) -> Channel<T> {
    let Some(need) = need else { return Vec::new() };
    let samples = sample(at, span, need);
    if samples
        .iter()
        .all(|sample| sample.value == samples[0].value)
    {
        return Vec::new();
    }
    thin(&samples, need.tolerance * (1.0 - SAMPLING_SHARE))
}

fn misses<T: Keyed>(sample: &Key<T>, from: &Key<T>, to: &Key<T>, tolerance: f64) -> bool {
    let [time, start, end] = [sample, from, to].map(|key| f64::from(key.time));
    sample
        .value
        .miss(from.value, to.value, (time - start) / (end - start))
        > tolerance
}

fn sample<T: Keyed>(at: &dyn Fn(f64) -> T, span: &Range<f64>, need: Need) -> Vec<Key<T>> {
    let key = |time: f32| Key {
        time,
        value: at(span.start + f64::from(time)),
    };
    let length = span.end - span.start;
    let intervals = (length / need.spacing).ceil() as usize;
    let shortest_gap = SHORTEST_GAP.min(need.spacing / 2f64.powi(LEAST_HALVINGS)) as f32;

    let mut samples = vec![key(0.0)];
    let mut ahead = Vec::new();
    for interval in 1..=intervals {
        ahead.push(key((length * interval as f64 / intervals as f64) as f32));

        while let Some(to) = ahead.pop() {
            let from = samples[samples.len() - 1];
            let halfway = from.time.midpoint(to.time);
            let has_room =
                to.time - from.time > shortest_gap && from.time < halfway && halfway < to.time;
            if has_room {
                let middle = key(halfway);
                if misses(&middle, &from, &to, need.tolerance * SAMPLING_SHARE) {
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

fn thin<T: Keyed>(samples: &[Key<T>], tolerance: f64) -> Channel<T> {
    let spans = |from: usize, to: usize| {
        let mut between = samples[from + 1..to].iter();
        !between.any(|sample| misses(sample, &samples[from], &samples[to], tolerance))
    };

    let mut keys = vec![samples[0]];
    let mut from = 0;
    while from + 1 < samples.len() {
        // The stride doubles until it fails, and then halves.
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

        let value = samples[to].value.following(keys[keys.len() - 1].value);
        keys.push(Key {
            value,
            ..samples[to]
        });
        from = to;
    }
    keys
}
