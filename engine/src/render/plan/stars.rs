//! The sky's random stars. As points of their own they stay sharp at any size of picture.

use glam::Vec3;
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

    let mut random = Random::new(0, 0);
    for rank in 1..=sky.stars {
        let direction = any_direction(&mut random);
        let warmth = random.between(0.0, 1.0) as f32;
        let along = direction.dot(forward);
        if along <= cosine_to_corner {
            continue;
        }

        let rarity = BRIGHT_SHARE * sky.stars as f64 / rank as f64;
        let brightness = (BRIGHT * rarity.powf(FALL_WITH_RANK)).min(BRIGHTEST);
        stars.push(Particle {
            centre: (sky.rotation * direction * (depth / along))
                .as_vec3()
                .into(),
            radius: (point * (LEAST_RADIUS + RADIUS_PER_BRIGHTNESS * brightness)) as f32,
            glow: (HOTTEST.lerp(COOLEST, warmth) * brightness.min(MOST_GLOW) as f32).into(),
        });
    }
}
