//! Chooses the quality of modern shading from how long frames take to draw.
//!
//! It steps down at once, and up only when the higher quality is expected to fit with room to
//! spare. Each step down doubles the wait before the next step up, so it cannot flicker.

use std::time::{Duration, Instant};

use crate::render::plan::Quality;

/// Under 40 frames a second.
const TOO_SLOW: Duration = Duration::from_millis(25);
/// 60 frames a second, with a little time left for all but the drawing.
const FAST_ENOUGH: Duration = Duration::from_millis(15);
/// Timing a frame makes the processor wait for the graphics card, so few are timed.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(200);
/// Their median ignores the odd stall, as when a shader is compiled.
const SAMPLES: usize = 5;
/// How much more the next quality costs, until that has been measured.
const USUAL_COST_RATIO: f64 = 2.5;
const FIRST_PATIENCE: Duration = Duration::from_secs(4);
const LADDER: [Quality; 3] = [Quality::Low, Quality::Medium, Quality::High];

pub struct Governor {
    rung: usize,
    samples: Vec<Duration>,
    next_sample: Instant,
    /// By rung, the cost of the one above over its own.
    cost_ratios: [f64; LADDER.len()],
    /// What frames cost on the rung above, if it has only just been left.
    cost_above: Option<Duration>,
    no_rise_until: Instant,
    patience: Duration,
}

impl Governor {
    pub fn new(first_guess: Quality, now: Instant) -> Self {
        Self {
            rung: first_guess as usize,
            samples: Vec::new(),
            next_sample: now,
            cost_ratios: [USUAL_COST_RATIO; LADDER.len()],
            cost_above: None,
            no_rise_until: now,
            patience: FIRST_PATIENCE,
        }
    }

    pub fn quality(&self) -> Quality {
        LADDER[self.rung]
    }

    pub fn wants_sample(&self, now: Instant) -> bool {
        now >= self.next_sample
    }

    /// Takes the time that one frame took to draw.
    pub fn record(&mut self, cost: Duration, now: Instant) {
        self.next_sample = now + SAMPLE_INTERVAL;
        self.samples.push(cost);
        if self.samples.len() < SAMPLES {
            return;
        }

        self.samples.sort();
        let median = self.samples[SAMPLES / 2].max(Duration::from_micros(1));
        self.samples.clear();
        self.decide(median, now);
    }

    fn decide(&mut self, cost: Duration, now: Instant) {
        if let Some(cost_above) = self.cost_above.take() {
            self.cost_ratios[self.rung] = cost_above.div_duration_f64(cost).max(1.0);
        }

        let would_fit_above = cost.mul_f64(self.cost_ratios[self.rung]) < FAST_ENOUGH;
        if cost > TOO_SLOW && self.rung > 0 {
            self.rung -= 1;
            self.cost_above = Some(cost);
            self.no_rise_until = now + self.patience;
            self.patience *= 2;
        } else if would_fit_above && self.rung + 1 < LADDER.len() && now >= self.no_rise_until {
            self.rung += 1;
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

    /// Each quality in turn over ten minutes, given a frame's milliseconds by second and quality.
    fn history(first: Quality, mut cost: impl FnMut(u64, Quality) -> u64) -> Vec<Quality> {
        let start = Instant::now();
        let mut governor = Governor::new(first, start);
        let mut now = start;
        let mut qualities = vec![first];
        while now - start < Duration::from_secs(600) {
            let frame = Duration::from_millis(cost((now - start).as_secs(), governor.quality()));
            if governor.wants_sample(now) {
                governor.record(frame, now + frame);
            }
            now += frame.max(Duration::from_millis(16));
            qualities.push(governor.quality());
        }
        qualities.dedup();
        qualities
    }

    #[test]
    fn it_settles_on_the_best_quality_that_is_fluid() {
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
    fn it_rises_again_when_the_load_has_passed() {
        let cost =
            |second, quality: Quality| quality.pick([2, 4, 8]) * if second < 60 { 5 } else { 1 };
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
            |second, quality: Quality| quality.pick([2, 4, 8]) * if second % 6 < 3 { 5 } else { 1 };
        assert!(history(Quality::High, swinging).len() <= 17);
    }
}
