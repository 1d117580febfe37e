//! Particles as a pure function of time: each is reborn once a lifetime, with dice thrown by its number
//! and its generation.

use std::f64::consts::TAU;

use glam::{DVec3, Vec3};
use orrery_geometry::random::Random;

use super::Frame;
use crate::scene::Emitter;

/// Moments of the last lifetime at which the emitter is posed; births between them are interpolated.
const HISTORY: usize = 24;
/// Wind and brightness stop growing at this many times their given values.
const FIERCEST: f64 = 2.0;

/// The radius in pixels from which particles count as large.
const LARGE: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Particle {
    /// With the radius last.
    pub centre: [f32; 4],
    /// Light to add, as shown on screen.
    pub glow: [f32; 3],
}

pub(super) fn gather(frame: &Frame, particles: &mut Vec<Particle>) {
    particles.clear();
    for emitter in frame
        .scene
        .graph
        .emitters
        .iter()
        .filter(|emitter| !frame.style.hides(emitter.group))
    {
        emit(frame, emitter, particles);
    }
}

fn any_direction(random: &mut Random) -> DVec3 {
    let height = random.between(-1.0, 1.0);
    let (sin, cos) = random.between(0.0, TAU).sin_cos();
    DVec3::new(cos, 0.0, sin) * (1.0 - height * height).sqrt() + DVec3::Y * height
}

/// The sky's stars that are in view. As points of their own they stay sharp at any size of picture.
pub(super) fn gather_stars(frame: &Frame, stars: &mut Vec<Particle>) {
    stars.clear();
    let view = &frame.view;
    let settings = &frame.scene.graph.settings;
    let Some(sky) = settings.sky.filter(|_| {
        frame.is_modern() && !frame.style.transparent && view.lens.orthographic.is_none()
    }) else {
        return;
    };
    let forward = sky.rotation.inverse() * view.forward();
    let depth = 2.0 * view.lens.near;
    let widest = (view.half_height() * frame.aspect().hypot(1.0))
        .atan()
        .cos();
    let mut random = Random::new(0, 0);
    let pixel = view.pixel_size(depth, frame.pixels().y) * f64::from(frame.style.scale);
    for rank in 1..=sky.stars {
        let direction = any_direction(&mut random);
        let warmth = random.between(0.0, 1.0) as f32;
        let along = direction.dot(forward);
        if along > widest {
            // As in the real sky, each class of star is far more numerous than the next brighter.
            let brightness = (0.01 * sky.stars as f64 / rank as f64).powf(0.42).min(1.6) * 1.5;
            let colour = Vec3::new(0.68, 0.8, 1.0).lerp(Vec3::new(1.0, 0.86, 0.68), warmth);
            let centre = (sky.rotation * direction * (depth / along))
                .extend(pixel * (1.3 + 0.4 * brightness));
            stars.push(Particle {
                centre: centre.as_vec4().to_array(),
                glow: (colour * brightness.min(1.1) as f32).to_array(),
            });
        }
    }
}

fn emit(frame: &Frame, emitter: &Emitter, particles: &mut Vec<Particle>) {
    let graph = &frame.scene.graph;
    let time = frame.pose.time();
    // Each past place is kept relative to the source, so that a tail keeps up with a moving sun.
    let past: [DVec3; HISTORY + 1] = std::array::from_fn(|step| {
        let then = time - emitter.life * step as f64 / HISTORY as f64;
        graph.world_matrix(emitter.group, then).translation
            - graph.world_matrix(emitter.source, then).translation
    });
    let source = frame.pose.matrix(emitter.source).translation - frame.view.eye;
    let crowd = if emitter.count > 300 {
        frame.style.quality.pick([0.35, 1.0, 1.0])
    } else {
        1.0
    };
    for number in 0..emitter.count {
        let lives = time / emitter.life + number as f64 / emitter.count as f64;
        let age = lives - lives.floor();
        let mut random = Random::new(
            emitter.seed << 32 | number as u64,
            lives.floor() as i64 as u64,
        );
        let step = ((age * HISTORY as f64) as usize).min(HISTORY - 1);
        let start = past[step]
            .lerp(past[step + 1], age * HISTORY as f64 - step as f64)
            .lerp(past[0], emitter.inherit);
        let strength = if emitter.reach > 0.0 {
            (emitter.reach / start.length()).min(FIERCEST)
        } else {
            1.0
        };
        let scatter = any_direction(&mut random) * random.between(0.0, 1.0);
        let velocity =
            start.normalize_or_zero() * emitter.wind * strength * random.between(0.6, 1.0)
                + scatter * emitter.spread;
        let fade = (age * 25.0).min(1.0) * (1.0 - age) * (1.0 - age) * strength;
        let centre = (source + start + velocity * age * emitter.life)
            .extend(emitter.size * (0.3 + 0.7 * age));
        // Where pixels are dear, fewer and brighter particles give the same glow; large ones are thinned most.
        let pixels = centre.w
            / frame
                .view
                .pixel_size(centre.truncate().length(), frame.pixels().y);
        let kept = if crowd < 1.0 {
            crowd * (LARGE / pixels).clamp(0.2, 1.0)
        } else {
            1.0
        };
        let weight = if kept < 1.0 {
            (4.0 * (1.125 - (number as f64 * 0.618_034).fract() / kept)).min(1.0) / kept
        } else {
            1.0
        };
        if weight > 0.0 {
            particles.push(Particle {
                centre: centre.as_vec4().to_array(),
                glow: (emitter.colour * (fade * weight) as f32).to_array(),
            });
        }
    }
}
