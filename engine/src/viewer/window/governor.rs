//! Chooses the quality of modern shading from how long frames take to draw.
//!
//! It steps down at once, and up only when the higher quality is expected to fit with room to
//! spare. Each step down doubles the wait before the next step up (exponential backoff), so it
//! cannot flicker.

use std::time::{Duration, Instant};

use crate::render::Quality;

/// The target is about 60 frames per second, even on a faster display. The margin admits 59.94 Hz.
const SMOOTH_MILLIHERTZ: u32 = 58_000;
/// The refresh rate that is assumed if the display reports none.
const USUAL_MILLIHERTZ: u32 = 60_000;
/// The fraction of the budget past which a frame may miss its refresh, with the interface still to draw.
const TOO_SLOW: f64 = 0.9;
/// The fraction of the budget that a higher quality must be expected to fit in.
const FAST_ENOUGH: f64 = 0.75;
/// Without timer queries, timing a frame makes the CPU wait for the GPU, so few are timed.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(200);
/// The median of this many frame times ignores a rare stall, as when a shader is compiled.
const SAMPLES: usize = 5;
/// How much more the next quality costs, until that has been measured.
const USUAL_COST_RATIO: f64 = 2.5;
const FIRST_BACKOFF: Duration = Duration::from_secs(4);
const QUALITIES: [Quality; 3] = [Quality::Low, Quality::Medium, Quality::High];

/// The time that a frame may take: as many of the display's periods as still look smooth, and at least one.
///
/// With vertical sync, a frame that takes any longer is shown a whole period late.
pub fn frame_budget(refresh_millihertz: Option<u32>) -> Duration {
    let millihertz = refresh_millihertz
        .filter(|&rate| rate > 0)
        .unwrap_or(USUAL_MILLIHERTZ);
    let period = Duration::from_secs(1000) / millihertz;
    period * (millihertz / SMOOTH_MILLIHERTZ).max(1)
}

pub struct Governor {
    level: usize,
    samples: Vec<Duration>,
    next_sample: Instant,
    /// For each level, the frame time of the next higher level divided by its own.
    cost_ratios: [f64; QUALITIES.len()],
    /// What frames cost on the level above, if it has only just been left.
    cost_above: Option<Duration>,
    no_rise_until: Instant,
    backoff: Duration,
}

impl Governor {
    pub fn new(first_guess: Quality, now: Instant) -> Self {
        Self {
            level: first_guess as usize,
            samples: Vec::new(),
            next_sample: now,
            cost_ratios: [USUAL_COST_RATIO; QUALITIES.len()],
            cost_above: None,
            no_rise_until: now,
            backoff: FIRST_BACKOFF,
        }
    }

    pub fn quality(&self) -> Quality {
        QUALITIES[self.level]
    }

    pub fn wants_sample(&self, now: Instant) -> bool {
        now >= self.next_sample
    }

    /// Takes the time that one frame took to draw, and the [`frame_budget`].
    pub fn record(&mut self, cost: Duration, budget: Duration, now: Instant) {
        self.next_sample = now + SAMPLE_INTERVAL;
        self.samples.push(cost);
        if self.samples.len() < SAMPLES {
            return;
        }

        self.samples.sort();
        let median = self.samples[SAMPLES / 2].max(Duration::from_micros(1));
        self.samples.clear();
        self.decide(median, budget, now);
    }

    fn decide(&mut self, cost: Duration, budget: Duration, now: Instant) {
        if let Some(cost_above) = self.cost_above.take() {
            self.cost_ratios[self.level] = cost_above.div_duration_f64(cost).max(1.0);
        }

        let would_fit_above =
            cost.mul_f64(self.cost_ratios[self.level]) < budget.mul_f64(FAST_ENOUGH);
        if cost > budget.mul_f64(TOO_SLOW) && self.level > 0 {
            self.level -= 1;
            self.cost_above = Some(cost);
            self.no_rise_until = now + self.backoff;
            self.backoff *= 2;
        } else if would_fit_above && self.level + 1 < QUALITIES.len() && now >= self.no_rise_until {
            self.level += 1;
        } else {
            return;
        }
        log::info!(
            "frames take {cost:.1?}: quality is now {:?}",
            self.quality()
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The qualities that are chosen over ten minutes. `cost` gives a frame's time in milliseconds.
    fn history(first: Quality, mut cost: impl FnMut(u64, Quality) -> u64) -> Vec<Quality> {
        let start = Instant::now();
        let mut governor = Governor::new(first, start);
        let mut now = start;
        let mut qualities = vec![first];
        while now - start < Duration::from_secs(600) {
            let frame = Duration::from_millis(cost((now - start).as_secs(), governor.quality()));
            if governor.wants_sample(now) {
                governor.record(frame, frame_budget(None), now + frame);
            }
            now += frame.max(Duration::from_millis(16));
            qualities.push(governor.quality());
        }
        qualities.dedup();
        qualities
    }

    #[test]
    fn it_settles_on_the_best_quality_that_is_smooth() {
        use Quality::*;
        assert_eq!(
            history(High, |_, quality| quality.pick([20, 60, 200])),
            [High, Medium, Low]
        );
        assert_eq!(
            history(Low, |_, quality| quality.pick([1, 2, 5])),
            [Low, Medium, High]
        );
        // The guess that High would fit is wrong, and is made only once.
        assert_eq!(
            history(Medium, |_, quality| quality.pick([2, 4, 40])),
            [Medium, High, Medium]
        );
    }

    #[test]
    fn a_frame_that_would_miss_every_other_refresh_is_too_slow() {
        let cost = |_, quality: Quality| quality.pick([4, 9, 18]);
        assert_eq!(
            history(Quality::High, cost),
            [Quality::High, Quality::Medium]
        );
    }

    #[test]
    fn the_budget_is_a_whole_number_of_the_displays_periods() {
        for (hertz, periods) in [
            (30.0, 1.0),
            (59.94, 1.0),
            (75.0, 1.0),
            (119.88, 2.0),
            (144.0, 2.0),
            (240.0, 4.0),
        ] {
            let budget = frame_budget(Some((hertz * 1000.0) as u32)).as_secs_f64();
            assert!((budget * hertz - periods).abs() < 1e-3, "{hertz} Hz");
        }
        assert_eq!(frame_budget(Some(0)), frame_budget(None));
    }

    #[test]
    fn it_rises_again_when_the_load_has_passed() {
        let cost =
            |second, quality: Quality| quality.pick([1, 2, 5]) * if second < 60 { 5 } else { 1 };
        assert_eq!(
            history(Quality::High, cost),
            [Quality::High, Quality::Medium, Quality::High]
        );
    }

    #[test]
    fn stalls_and_a_load_that_comes_and_goes_do_not_make_it_flicker() {
        let mut frame = 0;
        let stalling = |_, _| {
            frame += 1;
            if frame % 97 == 0 { 500 } else { 10 }
        };
        assert_eq!(history(Quality::High, stalling), [Quality::High]);

        // Following this load would take 200 changes.
        let swinging =
            |second, quality: Quality| quality.pick([1, 2, 5]) * if second % 6 < 3 { 5 } else { 1 };
        assert!(history(Quality::High, swinging).len() <= 17);
    }
}
