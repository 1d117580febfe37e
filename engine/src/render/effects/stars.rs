//! The sky's random stars. They are sprites, so they stay sharp at any size of image.

use glam::{DVec3, Vec3};
use orrery_geometry::random::Random;

use super::particles::{Particle, any_direction};
use crate::render::Frame;

/// From the hottest stars to the coolest, in about the proportions of the naked-eye sky.
const COLOURS: [Vec3; 5] = [
    Vec3::new(0.58, 0.72, 1.0),
    Vec3::new(0.82, 0.88, 1.0),
    Vec3::new(1.0, 0.98, 0.94),
    Vec3::new(1.0, 0.85, 0.62),
    Vec3::new(1.0, 0.66, 0.42),
];
/// The fraction of all stars that are at least as bright as [`BRIGHT`].
const BRIGHT_FRACTION: f64 = 0.01;
const BRIGHT: f64 = 1.3;
const BRIGHTEST: f64 = 4.5;
/// Brightness falls with rank by a power law, as in the real sky.
const FALL_WITH_RANK: f64 = 0.45;
/// Past this, a brighter star is only larger.
const MOST_GLOW: f64 = 1.25;
// In points.
const LEAST_RADIUS: f64 = 1.3;
const RADIUS_PER_BRIGHTNESS: f64 = 0.4;

pub struct Star {
    /// Before the sky is turned.
    pub direction: DVec3,
    /// From 0, the hottest, to 1.
    warmth: f32,
    /// The fraction of all stars that are at least as bright.
    rarity: f64,
}

impl Star {
    fn brightness(&self) -> f64 {
        (BRIGHT * (BRIGHT_FRACTION / self.rarity).powf(FALL_WITH_RANK)).min(BRIGHTEST)
    }

    /// In points.
    pub fn radius(&self) -> f64 {
        LEAST_RADIUS + RADIUS_PER_BRIGHTNESS * self.brightness()
    }

    /// As shown on screen.
    pub fn glow(&self) -> Vec3 {
        let place = self.warmth * (COLOURS.len() - 1) as f32;
        let class = (place as usize).min(COLOURS.len() - 2);
        COLOURS[class].lerp(COLOURS[class + 1], place - class as f32)
            * self.brightness().min(MOST_GLOW) as f32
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
pub fn gather(frame: &Frame, stars: &mut Vec<Particle>) {
    stars.clear();
    let view = &frame.view;
    let Some(sky) = frame.settings().sky else {
        return;
    };
    if frame.style.transparent || !view.has_perspective() {
        return;
    }

    // The renderer moves them to the far plane, so any depth inside the frustum will do.
    let depth = 2.0 * view.lens.near;
    let point = frame.pixel_size(depth) * f64::from(frame.style.scale);
    let forward = sky.rotation().inverse() * view.forward();
    let cosine_to_corner = (view.half_height() * frame.aspect().hypot(1.0))
        .atan()
        .cos();

    let brightness = frame
        .scene
        .graph
        .settings
        .star_brightness(frame.pose.time());
    for star in self::stars(sky.stars) {
        let along = star.direction.dot(forward);
        if along > cosine_to_corner {
            stars.push(Particle {
                centre: (sky.rotation() * star.direction * (depth / along))
                    .as_vec3()
                    .into(),
                radius: (point * star.radius()) as f32,
                glow: (star.glow() * brightness).into(),
            });
        }
    }
}
