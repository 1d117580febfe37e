//! Keyframes, and the channels of a transform that hold them.

use glam::{DQuat, DVec3};

use super::interpolate::Interpolate;
use crate::scene::motion::Trs;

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

/// Whether interpolating between `from` and `to` misses the `sample` by more than the `tolerance`.
pub fn exceeds_tolerance<T: Interpolate>(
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
