//! The sky's random stars. As points of their own they stay sharp at any size of picture.

use glam::{DVec3, Vec3};
use orrery_geometry::random::Random;

use super::particles::any_direction;
use super::{Frame, Particle};

const HOTTEST: Vec3 = Vec3::new(0.68, 0.8, 1.0);
const COOLEST: Vec3 = Vec3::new(1.0, 0.86, 0.68);
/// The share of all stars that are at least as bright as [`BRIGHT`].
const BRIGHT_SHARE: f64 = 0.01;
const BRIGHT: f64 = 1.5;
const BRIGHTEST: f64 = 2.4;
/// As in the real sky, each class of star is far more numerous than the next brighter.
const FALL_WITH_RANK: f64 = 0.42;
/// Past this, a brighter star is only larger.
const MOST_GLOW: f64 = 1.1;
// In points.
const LEAST_RADIUS: f64 = 1.3;
const RADIUS_PER_BRIGHTNESS: f64 = 0.4;

pub struct Star {
    /// Before the sky is turned.
    pub direction: DVec3,
    /// From 0, the hottest, to 1.
    warmth: f32,
    /// The share of all stars that are at least as bright.
    rarity: f64,
}

impl Star {
    fn brightness(&self) -> f64 {
        (BRIGHT * (BRIGHT_SHARE / self.rarity).powf(FALL_WITH_RANK)).min(BRIGHTEST)
    }

    /// In points.
    pub fn radius(&self) -> f64 {
        LEAST_RADIUS + RADIUS_PER_BRIGHTNESS * self.brightness()
    }

    /// As shown on screen.
    pub fn glow(&self) -> Vec3 {
        HOTTEST.lerp(COOLEST, self.warmth) * self.brightness().min(MOST_GLOW) as f32
    }
}

/// Brightest first.
pub fn stars(count: usize) -> impl Iterator<Item = Star> {
    let mut random = Random::new(0, 0);
    (1..=count).map(move |rank| Star {
        direction: any_direction(&mut random),
        warmth: random.between(0.0, 1.0) as f32,
        rarity: rank as f64 / count as f64,
    })
}

/// The stars that are in view.
pub(super) fn gather(frame: &Frame, stars: &mut Vec<Particle>) {
    stars.clear();
    let view = &frame.view;
    let Some(sky) = frame.scene.graph.settings.sky else {
        return;
    };
    if frame.style.transparent || !view.has_perspective() {
        return;
    }

    // They are drawn first, so any depth inside the frustum will do.
    let depth = 2.0 * view.lens.near;
    let point = frame.pixel_size(depth) * f64::from(frame.style.scale);
    let forward = sky.rotation.inverse() * view.forward();
    let cosine_to_corner = (view.half_height() * frame.aspect().hypot(1.0))
        .atan()
        .cos();

    for star in self::stars(sky.stars) {
        let along = star.direction.dot(forward);
        if along > cosine_to_corner {
            stars.push(Particle {
                centre: (sky.rotation * star.direction * (depth / along))
                    .as_vec3()
                    .into(),
                radius: (point * star.radius()) as f32,
                glow: star.glow().into(),
            });
        }
    }
}
