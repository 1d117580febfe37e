//! Particles as a pure function of time: each is reborn once a lifetime, with dice thrown by its
//! number and its generation.

use std::f64::consts::{GOLDEN_RATIO, TAU};

use glam::DVec3;
use orrery_geometry::random::Random;

use super::{Frame, Quality};
use crate::scene::Emitter;

/// Moments of the last lifetime at which the emitter is posed; births between them are interpolated.
const HISTORY: usize = 24;
/// Wind and brightness stop growing at this many times their given values.
const FIERCEST: f64 = 2.0;
/// The slowest particle has this share of the wind's speed, which draws a tail out.
const LEAST_WIND: f64 = 0.6;
/// The share of its life over which a particle fades in, so that it does not pop.
const FADE_IN: f64 = 0.04;
/// A particle is born at this share of its full size.
const BIRTH_SIZE: f64 = 0.3;

// At low quality pixels are dear, and fewer but brighter particles give the same glow.
/// Emitters of no more particles are never thinned.
const FEW: usize = 300;
const SHARE_KEPT: f64 = 0.35;
/// From this radius in pixels, the larger particles are, the fewer are kept.
const LARGE: f64 = 12.0;
/// But never fewer than this share of [`SHARE_KEPT`].
const LEAST_KEPT_OF_LARGE: f64 = 0.2;
/// The share of the kept particles that fade, rather than vanish, as that share shrinks.
const THINNING_FADE: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Particle {
    pub centre: [f32; 3],
    pub radius: f32,
    /// Light to add, as shown on screen.
    pub glow: [f32; 3],
}

pub(super) fn gather(frame: &Frame, particles: &mut Vec<Particle>) {
    particles.clear();
    for emitter in &frame.scene.graph.emitters {
        if !frame.style.hides(emitter.group) {
            emit(frame, emitter, particles);
        }
    }
}

/// Evenly spread over the unit sphere.
pub(super) fn any_direction(random: &mut Random) -> DVec3 {
    let height = random.between(-1.0, 1.0);
    let (sin, cos) = random.between(0.0, TAU).sin_cos();
    DVec3::new(cos, 0.0, sin) * (1.0 - height * height).sqrt() + DVec3::Y * height
}

/// Where an emitter has been during the last lifetime, latest first. Each place is relative to the
/// wind's source, so that a tail keeps up with a moving sun.
struct History([DVec3; HISTORY + 1]);

impl History {
    fn new(frame: &Frame, emitter: &Emitter) -> Self {
        let graph = &frame.scene.graph;
        Self(std::array::from_fn(|step| {
            let then = frame.pose.time() - emitter.life * step as f64 / HISTORY as f64;
            graph.world_matrix(emitter.group, then).translation
                - graph.world_matrix(emitter.source, then).translation
        }))
    }

    /// `age` is in lifetimes, from 0 to 1.
    fn place(&self, age: f64) -> DVec3 {
        let steps = age * HISTORY as f64;
        let step = (steps as usize).min(HISTORY - 1);
        self.0[step].lerp(self.0[step + 1], steps - step as f64)
    }
}

fn emit(frame: &Frame, emitter: &Emitter, particles: &mut Vec<Particle>) {
    let history = History::new(frame, emitter);
    let source = frame.pose.matrix(emitter.source).translation - frame.view.eye;
    let is_thinned = frame.style.quality == Quality::Low && emitter.count > FEW;

    for number in 0..emitter.count {
        let lives = frame.pose.time() / emitter.life + number as f64 / emitter.count as f64;
        let generation = lives.floor();
        let age = lives - generation;
        let mut random = Random::new(
            (emitter.seed << 32) | number as u64,
            generation as i64 as u64,
        );

        let start = history.place(age).lerp(history.place(0.0), emitter.inherit);
        let strength = if emitter.reach > 0.0 {
            (emitter.reach / start.length()).min(FIERCEST)
        } else {
            1.0
        };
        let scatter = any_direction(&mut random) * random.between(0.0, 1.0) * emitter.spread;
        let wind =
            start.normalize_or_zero() * emitter.wind * strength * random.between(LEAST_WIND, 1.0);
        let centre = source + start + (wind + scatter) * age * emitter.life;
        let radius = emitter.size * (BIRTH_SIZE + (1.0 - BIRTH_SIZE) * age);

        let mut weight = 1.0;
        if is_thinned {
            weight = weight_when_thinned(number, radius / frame.pixel_size(centre.length()));
        }
        if weight > 0.0 {
            let fade = (age / FADE_IN).min(1.0) * (1.0 - age).powi(2);
            particles.push(Particle {
                centre: centre.as_vec3().into(),
                radius: radius as f32,
                glow: (emitter.colour * (fade * strength * weight) as f32).into(),
            });
        }
    }
}

/// How many particles this one stands for, at this radius in pixels; 0 or less if it is left out.
fn weight_when_thinned(number: usize, pixels: f64) -> f64 {
    let kept = SHARE_KEPT * (LARGE / pixels).clamp(LEAST_KEPT_OF_LARGE, 1.0);
    // Multiples of the golden ratio spread evenly, so any share of them covers the whole tail.
    let rank = (number as f64 * GOLDEN_RATIO).fract() / kept;
    let presence = (0.5 + (1.0 - rank) / THINNING_FADE).min(1.0);
    presence / kept
}
