//! A path's control points, which may change with time.

use std::f64::consts::TAU;

use glam::DVec3;
use orrery_geometry::random::Random;

use super::timing::{MOST_LAPS, Period, smoothstep};

/// How far a wandering point may be from the middle of its sector, in sectors.
const SECTOR_JITTER: f64 = 0.2;
/// The nearest that a wandering point comes to the origin, in radii.
const LEAST_REACH: f64 = 0.55;
/// Random shapes never repeat. This many seconds show what they are like.
const WANDER_EXCERPT: f64 = 60.0;

#[derive(Clone, Debug)]
pub enum ControlPoints {
    Fixed(Vec<DVec3>),
    /// Sets of equally many points, each reached `seconds` after the last, round and round.
    Cycle {
        sets: Vec<Vec<DVec3>>,
        seconds: f64,
    },
    /// A new random loop round the origin every `seconds`.
    Wander {
        count: usize,
        radius: f64,
        height: f64,
        seed: u64,
        seconds: f64,
    },
}

impl ControlPoints {
    /// Seconds from one shape to the next; `None` if there is only one.
    pub fn interval(&self) -> Option<f64> {
        match self {
            Self::Fixed(_) => None,
            Self::Cycle { seconds, .. } | Self::Wander { seconds, .. } => Some(*seconds),
        }
    }

    pub fn period(&self) -> Option<Period> {
        match self {
            Self::Fixed(_) => None,
            Self::Cycle { sets, seconds } => Some(Period::repeating(sets.len() as f64 * seconds)),
            Self::Wander { .. } => Some(Period::once(WANDER_EXCERPT)),
        }
    }

    pub fn at(&self, time: f64) -> Vec<DVec3> {
        let Some(seconds) = self.interval() else {
            return self.set(0);
        };
        let progress = (time / seconds).clamp(-MOST_LAPS, MOST_LAPS);
        let index = progress.floor() as i64;
        let t = progress - progress.floor();
        let eased = smoothstep(t);
        self.set(index)
            .into_iter()
            .zip(self.set(index + 1))
            .map(|(from, to)| from.lerp(to, eased))
            .collect()
    }

    fn set(&self, index: i64) -> Vec<DVec3> {
        match *self {
            Self::Fixed(ref points) => points.clone(),
            Self::Cycle { ref sets, .. } => {
                sets[index.rem_euclid(sets.len() as i64) as usize].clone()
            }
            Self::Wander {
                count,
                radius,
                height,
                seed,
                ..
            } => {
                let mut random = Random::new(seed, index as u64);
                // Each point keeps to its own sector, so the loop never crosses itself.
                let point = |sector: usize| {
                    let place = sector as f64 + random.between(-SECTOR_JITTER, SECTOR_JITTER);
                    let (sin, cos) = (TAU * place / count as f64).sin_cos();
                    let reach = random.between(LEAST_REACH, 1.0);
                    let rise = random.between(0.0, height);
                    DVec3::new(cos, 0.0, -sin) * radius * reach + DVec3::Y * rise
                };
                (0..count).map(point).collect()
            }
        }
    }
}
