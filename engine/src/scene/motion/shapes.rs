//! A path's control points, which may change with time.

use std::f64::consts::TAU;

use glam::DVec3;
use orrery_geometry::random::Random;

pub enum Shapes {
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

impl Shapes {
    pub fn at(&self, time: f64) -> Vec<DVec3> {
        let (Self::Cycle { seconds, .. } | Self::Wander { seconds, .. }) = self else {
            return self.set(0);
        };
        let progress = (time / seconds).clamp(-1e15, 1e15);
        let index = progress.floor() as i64;
        let t = progress - progress.floor();
        let eased = t * t * (3.0 - 2.0 * t);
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
                    let (sin, cos) = (TAU * (sector as f64 + random.between(-0.2, 0.2))
                        / count as f64)
                        .sin_cos();
                    DVec3::new(cos, 0.0, -sin) * radius * random.between(0.55, 1.0)
                        + DVec3::Y * random.between(0.0, height)
                };
                (0..count).map(point).collect()
            }
        }
    }
}
