//! Finds few keyframes whose linear interpolation stays within a tolerance: it samples, and then reduces.

use std::ops::Range;

use super::interpolate::Interpolate;
use super::keys::{Baked, Channel};
use super::reduction::reduce;
use super::sample_times::SampleTimes;
use super::sampling::sample;
use crate::report::Error;
use crate::scene::motion::Trs;

/// Sampling may use this fraction of the tolerance. Keyframe reduction gets the rest.
const SAMPLING_FRACTION: f64 = 0.125;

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

pub fn bake(
    at: &dyn Fn(f64) -> Trs,
    span: &Range<f64>,
    sampling: &ChannelSampling,
) -> Result<Baked, Error> {
    Ok(Baked {
        rest: at(span.start),
        translation: channel(&|time| at(time).translation, span, &sampling.translation)?,
        rotation: channel(&|time| at(time).rotation, span, &sampling.rotation)?,
        scale: channel(&|time| at(time).scale, span, &sampling.scale)?,
    })
}

pub fn channel<T: Interpolate>(
    at: &dyn Fn(f64) -> T,
    span: &Range<f64>,
    sampling: &Sampling,
) -> Result<Channel<T>, Error> {
    if sampling.times.is_empty() || span.is_empty() {
        return Ok(Vec::new());
    }
    let tolerance = sampling.tolerance * SAMPLING_FRACTION;
    let samples = sample(at, span, &sampling.times, tolerance)?;
    if samples
        .iter()
        .all(|sample| sample.value == samples[0].value)
    {
        return Ok(Vec::new());
    }
    reduce(&samples, sampling.tolerance * (1.0 - SAMPLING_FRACTION))
}
