//! The motions of a model's animation clip. Their keys are interpolated as a scene's own are.

use std::fmt::Debug;
use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use foldhash::HashMap;
use glam::{DAffine3, DMat3, DVec3, DVec4};
use orrery_geometry::rig::{self, Channel, Interpolation, Property, unit_quaternion};

use super::interface::{Channels, Motion, SAMPLES_PER_LAP};
use super::keyed_orientation::KeyedOrientation;
use crate::report::Error;
use crate::scene::animated::SAMPLE_SPACING;
use crate::scene::ease::Ease;
use crate::scene::record::Record;
use crate::scene::schedule::{KeyTime, Schedule};
use crate::scene::timing::{Period, Timing};

/// A clip, ready to be played by any number of models.
#[derive(Debug)]
pub struct Clip {
    pub seconds: f64,
    transforms: HashMap<(usize, Property), Arc<TransformKeys>>,
    /// By node, and then by morph target.
    weights: HashMap<usize, Vec<Keys<f64>>>,
}

/// A clip, and how the scene's clock runs through it.
#[derive(Debug)]
pub struct Player {
    pub clip: Arc<Clip>,
    pub timing: Timing,
}

#[derive(Debug)]
struct Keys<T> {
    schedule: Arc<Schedule>,
    values: Vec<T>,
    /// The in-tangent and the out-tangent of each key of a cubic spline; otherwise empty.
    tangents: Vec<[T; 2]>,
}

#[derive(Debug)]
struct TransformKeys {
    values: TransformValues,
    schedule: Arc<Schedule>,
    /// Whether all its keys are alike.
    is_constant: bool,
    /// The greatest length of a translation, or the greatest factor of a scale.
    greatest: f64,
}

#[derive(Debug)]
enum TransformValues {
    Translation(Keys<DVec3>),
    Rotation(KeyedOrientation),
    /// glTF runs the spline through the quaternions' components, and then normalises the result.
    RotationSpline(Keys<DVec4>),
    Scale(Keys<DVec3>),
}

/// One channel of a clip, as one model plays it.
#[derive(Debug)]
pub struct ClipMotion {
    keys: Arc<TransformKeys>,
    player: Arc<Player>,
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Keys<T> {
    /// `read` makes a value of the channel's numbers for it.
    fn of(channel: &Channel, schedule: &Arc<Schedule>, read: impl Fn(&[f32]) -> T) -> Self {
        let mut values: Vec<T> = channel.numbers.chunks(channel.width()).map(read).collect();
        let mut tangents = Vec::new();
        if channel.interpolation == Interpolation::CubicSpline {
            let keys = values.as_chunks::<3>().0.iter();
            (values, tangents) = keys
                .map(|&[before, value, after]| (value, [before, after]))
                .unzip();
        }
        Self {
            schedule: schedule.clone(),
            values,
            tangents,
        }
    }

    #[inline]
    fn at(&self, time: f64) -> T {
        let slopes = |interval: usize| [self.tangents[interval][1], self.tangents[interval + 1][0]];
        self.schedule
            .interpolate(time, |key| self.values[key], slopes)
    }
}

fn schedule_of(channel: &Channel) -> Schedule {
    let ease = match channel.interpolation {
        Interpolation::Step => Ease::Step,
        Interpolation::Linear => Ease::Linear,
        Interpolation::CubicSpline => Ease::Smooth,
    };
    Schedule::new(
        channel
            .times
            .iter()
            .map(|&at| KeyTime { at, ease })
            .collect(),
    )
}

fn vector(numbers: &[f32]) -> DVec3 {
    glam::Vec3::from_slice(numbers).as_dvec3()
}

fn components(numbers: &[f32]) -> DVec4 {
    glam::Vec4::from_slice(numbers).as_dvec4()
}

impl TransformKeys {
    fn of(channel: &Channel, schedule: &Arc<Schedule>) -> Result<Self, Error> {
        let is_spline = channel.interpolation == Interpolation::CubicSpline;
        let mut each_value = channel.numbers.chunks(channel.width());
        let is_constant = !is_spline && each_value.all(|value| channel.numbers.starts_with(value));

        let values = match channel.property {
            Property::Rotation if is_spline => {
                TransformValues::RotationSpline(Keys::of(channel, schedule, components))
            }
            Property::Rotation => {
                let keys = channel.numbers.chunks(channel.width()).map(components);
                let keys = keys.map(unit_quaternion).collect();
                TransformValues::Rotation(KeyedOrientation::new(keys, schedule.clone())?)
            }
            Property::Scale => TransformValues::Scale(Keys::of(channel, schedule, vector)),
            _ => TransformValues::Translation(Keys::of(channel, schedule, vector)),
        };
        let greatest = |keys: &Keys<DVec3>, size: fn(DVec3) -> f64| {
            keys.values.iter().copied().map(size).fold(0.0, f64::max)
        };
        Ok(Self {
            greatest: match &values {
                TransformValues::Translation(keys) => greatest(keys, DVec3::length),
                TransformValues::Scale(keys) => greatest(keys, |scale| scale.abs().max_element()),
                TransformValues::Rotation(_) | TransformValues::RotationSpline(_) => 0.0,
            },
            values,
            schedule: schedule.clone(),
            is_constant,
        })
    }
}

impl Clip {
    /// Of all the `clips` together. If several animate one property, the last one wins.
    pub fn new(clips: &[&rig::Clip]) -> Result<Self, Error> {
        let mut transforms = HashMap::default();
        let mut weights = HashMap::default();
        let mut schedules = HashMap::default();
        for channel in clips.iter().flat_map(|clip| &clip.channels) {
            let schedule = schedules
                .entry((channel.times.as_ptr(), channel.interpolation))
                .or_insert_with(|| Arc::new(schedule_of(channel)));
            if channel.property == Property::Weights {
                let keys_of =
                    |target: usize| Keys::of(channel, schedule, |numbers| numbers[target].into());
                weights.insert(channel.node, (0..channel.width()).map(keys_of).collect());
            } else {
                let keys = TransformKeys::of(channel, schedule)?;
                transforms.insert((channel.node, channel.property), keys.into());
            }
        }
        Ok(Self {
            seconds: clips.iter().map(|clip| clip.seconds).fold(0.0, f64::max),
            transforms,
            weights,
        })
    }
}

impl Player {
    /// The time within the clip. It is rounded as the file's keys are, so that a step comes on time.
    #[inline]
    fn clip_time(&self, time: f64) -> f64 {
        let (_, fraction) = self.timing.at(time);
        f64::from((fraction * self.clip.seconds) as f32)
    }

    /// `None` if the clip is a single pose.
    pub fn period(&self) -> Option<Period> {
        (self.clip.seconds > 0.0).then(|| self.timing.whole_period())
    }

    /// The seconds between even samples, where the times of its keys are not known; `None` for a single pose.
    pub fn sample_spacing(&self) -> Option<f64> {
        let spacing = self.timing.period.abs() / SAMPLES_PER_LAP;
        self.period().map(|_| spacing.min(SAMPLE_SPACING))
    }

    /// When these keys fall, in the first period on the scene's clock.
    fn times_of(&self, schedule: &Schedule) -> Vec<f64> {
        self.timing
            .times_of(schedule.times().map(|time| time / self.clip.seconds))
    }

    /// `None` if the clip leaves this property of the node at rest.
    pub fn motion(self: &Arc<Self>, node: usize, property: Property) -> Option<ClipMotion> {
        Some(ClipMotion {
            keys: self.clip.transforms.get(&(node, property))?.clone(),
            player: self.clone(),
        })
    }

    /// Overwrites the `weights` of the node's morph targets, if the clip animates them.
    pub fn set_weights(&self, node: usize, time: f64, weights: &mut [f32]) {
        let curves = self.clip.weights.get(&node).into_iter().flatten();
        let time = self.clip_time(time);
        for (weight, keys) in weights.iter_mut().zip(curves) {
            *weight = keys.at(time) as f32;
        }
    }

    /// When the keys of the node's weights fall in the first period; `None` if the clip has none.
    pub fn weight_times(&self, node: usize) -> Option<Vec<f64>> {
        Some(self.times_of(&self.clip.weights.get(&node)?.first()?.schedule))
    }
}

impl Motion for ClipMotion {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let time = self.player.clip_time(time);
        match &self.keys.values {
            TransformValues::Translation(keys) => {
                matrix.translation += matrix.matrix3 * keys.at(time)
            }
            TransformValues::Rotation(keys) => keys.apply(matrix, time),
            TransformValues::RotationSpline(keys) => {
                matrix.matrix3 *= DMat3::from_quat(unit_quaternion(keys.at(time)));
            }
            TransformValues::Scale(keys) => matrix.matrix3 *= DMat3::from_diagonal(keys.at(time)),
        }
    }

    fn channels(&self) -> Channels {
        match self.keys.values {
            TransformValues::Translation(_) => Channels::TRANSLATION,
            TransformValues::Rotation(_) | TransformValues::RotationSpline(_) => Channels::ROTATION,
            TransformValues::Scale(_) => Channels::SCALE,
        }
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        self.player.period().into_iter().for_each(found);
    }

    fn reach(&self, _: f64) -> f64 {
        if self.channels().translation {
            self.keys.greatest
        } else {
            0.0
        }
    }

    fn max_scale(&self) -> f64 {
        if self.channels().scale {
            self.keys.greatest
        } else {
            1.0
        }
    }

    fn sample_spacing(&self) -> Option<f64> {
        self.player
            .sample_spacing()
            .filter(|_| !self.keys.is_constant)
    }

    fn key_times(&self, found: &mut dyn FnMut(f64)) {
        self.player
            .times_of(&self.keys.schedule)
            .into_iter()
            .for_each(found);
    }

    fn moves(&self) -> bool {
        self.sample_spacing().is_some()
    }

    fn record(&self) -> Option<Record> {
        None
    }
}
