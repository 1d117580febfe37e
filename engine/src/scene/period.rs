//! When a scene's motion repeats.

use super::motion::{ControlPoints, Repeat, Step, Timing};
use super::{CameraKind, Graph};

/// In seconds. Periods that only meet later than this make no loop worth playing.
const LONGEST_LOOP: f64 = 600.0;
/// In seconds; how much is taken of a scene that does not loop.
const EXCERPT: f64 = 60.0;
/// The share of a lap by which a motion may miss the end of a loop.
const LAP_SLACK: f64 = 1e-4;
/// Multiples of the longest period that are tried.
const MOST_LAPS: u32 = 10_000;

/// One of a scene's motions.
#[derive(Clone, Copy)]
struct Beat {
    seconds: f64,
    repeats: bool,
}

impl Beat {
    fn repeating(seconds: f64) -> Self {
        Self {
            seconds: seconds.abs(),
            repeats: true,
        }
    }

    fn of(timing: &Timing) -> Self {
        match timing.repeat {
            Repeat::Again => Self::repeating(timing.period),
            Repeat::Bounce => Self::repeating(2.0 * timing.period),
            Repeat::Once => Self {
                repeats: false,
                ..Self::repeating(timing.period)
            },
        }
    }

    fn fits(&self, length: f64) -> bool {
        let laps = length / self.seconds;
        self.repeats && (laps - laps.round()).abs() <= LAP_SLACK
    }
}

impl Graph {
    /// The seconds after which everything is back where it started; `None` if nothing moves, or that
    /// takes too long.
    pub fn loop_length(&self) -> Option<f64> {
        let beats = self.beats();
        let longest = beats.iter().map(|beat| beat.seconds).reduce(f64::max)?;

        let multiples = (1..=MOST_LAPS).map(|laps| f64::from(laps) * longest);
        let mut playable = multiples.take_while(|&length| length <= LONGEST_LOOP);
        playable.find(|&length| beats.iter().all(|beat| beat.fits(length)))
    }

    /// One loop, or else enough to show the motion; 0 if there is none.
    pub fn natural_length(&self) -> f64 {
        self.loop_length().unwrap_or_else(|| {
            let longest = self
                .beats()
                .iter()
                .map(|beat| beat.seconds)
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

    fn beats(&self) -> Vec<Beat> {
        let mut beats: Vec<Beat> = self.tour_lengths().map(Beat::repeating).collect();
        for step in &self.steps {
            match step {
                Step::Spin { period, .. } => beats.push(Beat::repeating(*period)),
                Step::Orbit(orbit) => beats.push(Beat::repeating(orbit.period)),
                Step::Turn(turn) => beats.push(Beat::of(&turn.timing)),
                Step::Path(path) => {
                    beats.push(Beat::of(&path.timing));
                    match &path.points {
                        ControlPoints::Fixed(_) => {}
                        ControlPoints::Cycle { sets, seconds } => {
                            beats.push(Beat::repeating(sets.len() as f64 * seconds))
                        }
                        ControlPoints::Wander { .. } => beats.push(Beat {
                            seconds: EXCERPT,
                            repeats: false,
                        }),
                    }
                }
                Step::Translate(_) | Step::Scale(_) | Step::Rotate(_) | Step::Track(_) => {}
            }
        }
        beats
    }
}
