//! When a scene's motion repeats.

use super::animated::Animated;
use super::camera::CameraKind;
use super::graph::Graph;
use super::motion::Step;
use super::timing::EXCERPT;
use super::timing::Period;

/// In seconds. Periods that only meet later than this make no loop worth playing.
const LONGEST_LOOP: f64 = 600.0;
/// The fraction of a lap by which a motion may miss the end of a loop.
const LAP_SLACK: f64 = 1e-4;
/// Multiples of the longest period that are tried.
const MOST_LAPS: u32 = 10_000;

/// Whether a motion with this period is back at its start after `length` seconds.
fn divides(period: &Period, length: f64) -> bool {
    let laps = length / period.seconds;
    period.repeats && (laps - laps.round()).abs() <= LAP_SLACK
}

impl Graph {
    /// The seconds after which everything is back where it started; `None` if nothing moves, or that
    /// takes too long.
    pub fn loop_length(&self) -> Option<f64> {
        let periods = self.periods();
        let longest = periods
            .iter()
            .map(|period| period.seconds)
            .reduce(f64::max)?;

        let multiples = (1..=MOST_LAPS).map(|laps| f64::from(laps) * longest);
        let mut playable = multiples.take_while(|&length| length <= LONGEST_LOOP);
        playable.find(|&length| periods.iter().all(|period| divides(period, length)))
    }

    /// One loop, or else enough to show the motion; 0 if there is none.
    pub fn natural_length(&self) -> f64 {
        self.loop_length().unwrap_or_else(|| {
            let longest = self
                .periods()
                .iter()
                .map(|period| period.seconds)
                .fold(0.0, f64::max);
            self.tour_lengths().fold(longest.min(EXCERPT), f64::max)
        })
    }

    fn tour_lengths(&self) -> impl Iterator<Item = f64> {
        let tours = self
            .cameras
            .iter()
            .filter(|camera| camera.kind == CameraKind::Tour);
        tours.map(|tour| tour.shots.iter().map(|shot| shot.stay + shot.flight).sum())
    }

    fn periods(&self) -> Vec<Period> {
        let mut periods: Vec<Period> = self.tour_lengths().map(Period::repeating).collect();
        for motion in self.steps.iter().filter_map(Step::motion) {
            motion.periods(&mut |period| periods.push(period));
        }
        if self.animates_materials {
            let materials = self
                .models
                .iter()
                .map(|model| &self.materials[model.material.index()]);
            periods.extend(materials.flat_map(Animated::periods));
        }
        periods.extend(self.lights.iter().flat_map(Animated::periods));
        periods.extend(self.cameras.iter().flat_map(Animated::periods));
        periods
    }
}
