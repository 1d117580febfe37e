//! Bakes any numbers that change with time, such as a colour or a lens.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::fitting::{Sampling, channel};
use super::interpolate::Interpolate;
use super::keys::{Baked, Channel};
use super::limit::check_keys;
use super::presence::Presence;
use super::sample_times::SampleTimes;
use crate::export::check_interrupt;
use crate::report::Error;
use crate::scene::GroupId;
use crate::scene::motion::Trs;

/// The relative error of a material's numbers: under half a step of an 8-bit colour.
pub const COLOUR_TOLERANCE: f64 = 3e-3;
/// The relative error of lights, lenses and settings. There are few of them, and the whole image depends on each.
pub const FINE_TOLERANCE: f64 = 2e-4;
/// Any error that is well below the jump from 0 to 1.
const PRESENCE_TOLERANCE: f64 = 0.1;

pub struct Track<T> {
    /// At the start of the span.
    pub rest: T,
    pub keys: Channel<T>,
}

/// Bakes tracks over one span, and holds their keys to one limit.
pub struct Baker {
    /// In seconds.
    pub span: Range<f64>,
    keys: AtomicUsize,
}

impl Baker {
    pub fn new(span: Range<f64>) -> Self {
        Self {
            span,
            keys: AtomicUsize::new(0),
        }
    }

    /// Fails if the export now has too many keys, or has been interrupted.
    pub fn count_keys(&self, count: usize) -> Result<(), Error> {
        check_interrupt()?;
        let earlier = self.keys.fetch_add(count, Ordering::Relaxed);
        check_keys((earlier + count) as f64)
    }

    /// The `tolerance` is relative for an array of numbers, and otherwise absolute.
    pub fn track<T: Interpolate>(
        &self,
        times: &SampleTimes,
        tolerance: f64,
        at: impl Fn(f64) -> T,
    ) -> Result<Track<T>, Error> {
        times.check(&self.span)?;
        let times = times.clone();
        let keys = channel(&at, &self.span, &Sampling { times, tolerance })?;
        self.count_keys(keys.len())?;
        let rest = at(self.span.start);
        Ok(Track { rest, keys })
    }

    /// The `tolerances` are those of the translation, the rotation and the scale.
    pub fn transform(
        &self,
        times: &SampleTimes,
        tolerances: [f64; 3],
        at: impl Fn(f64) -> Trs,
    ) -> Result<Baked, Error> {
        let [of_translation, of_rotation, of_scale] = tolerances;
        let translation = self.track(times, of_translation, |time| at(time).translation)?;
        let rotation = self.track(times, of_rotation, |time| at(time).rotation)?;
        let scale = self.track(times, of_scale, |time| at(time).scale)?;
        Ok(Baked {
            rest: at(self.span.start),
            translation: translation.keys,
            rotation: rotation.keys,
            scale: scale.keys,
        })
    }

    /// It is 1 while the group exists and 0 while it does not. `None` if it exists whenever its parent does.
    pub fn presence(
        &self,
        presence: &Presence,
        group: GroupId,
    ) -> Result<Option<Track<f64>>, Error> {
        let mut times = SampleTimes::default();
        presence.add_times(group, &mut times);
        if times.is_empty() {
            return Ok(None);
        }
        let at = |time: f64| f64::from(presence.exists(group, time));
        let track = self.track(&times, PRESENCE_TOLERANCE, at)?;
        let is_ever_absent = track.rest == 0.0 || !track.keys.is_empty();
        Ok(is_ever_absent.then_some(track))
    }
}
