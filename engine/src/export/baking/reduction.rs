//! Keyframe reduction: each keyframe is placed greedily, as late as the samples that it skips allow.

use super::interpolate::Interpolate;
use super::keys::{Channel, Key, exceeds_tolerance};
use crate::export::check_interrupt;
use crate::report::Error;

pub fn reduce<T: Interpolate>(samples: &[Key<T>], tolerance: f64) -> Result<Channel<T>, Error> {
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
            check_interrupt()?;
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
    Ok(keys)
}
