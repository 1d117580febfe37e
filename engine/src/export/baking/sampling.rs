//! Samples a function of time at its first sample times, and then adaptively, by bisection.
//!
//! A jump becomes two samples with the same time.

use std::ops::Range;

use super::interpolate::Interpolate;
use super::keys::{Key, exceeds_tolerance};
use super::sample_times::SampleTimes;
use crate::export::check_interrupt;
use crate::report::Error;

/// Bisection adds no samples closer than this many seconds. Blender merges much closer keyframes.
pub const MIN_INTERVAL: f64 = 1e-3;
/// A fast motion's intervals may still be bisected this many times.
const MIN_BISECTIONS: i32 = 4;
/// A change that is still there after its interval has been halved this often is a jump.
const JUMP_BISECTIONS: u32 = 48;

pub fn sample<T: Interpolate>(
    at: &dyn Fn(f64) -> T,
    span: &Range<f64>,
    times: &SampleTimes,
    tolerance: f64,
) -> Result<Vec<Key<T>>, Error> {
    let at_offset = |seconds: f64| at(span.start + seconds);
    let key = |time: f32| Key {
        time,
        value: at_offset(time.into()),
    };
    let spacing = times.spacing().unwrap_or(f64::INFINITY);
    let min_interval = MIN_INTERVAL.min(spacing / 2f64.powi(MIN_BISECTIONS)) as f32;

    let mut samples = vec![key(0.0)];
    let mut ahead = Vec::new();
    for offset in times.offsets(span) {
        // Rounding up puts a sample on the far side of a jump, even of one that ends the span.
        ahead.push(key(round_up(offset)));

        while let Some(to) = ahead.pop() {
            check_interrupt()?;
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
    Ok(samples)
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
