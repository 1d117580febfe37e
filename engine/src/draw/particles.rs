//! Particles as a pure function of time: each is reborn once a lifetime, with dice thrown by its number
//! and its generation.

use std::f64::consts::TAU;

use glam::DVec3;
use orrery_geometry::random::Random;

use super::Frame;
use crate::scene::Emitter;

/// Moments of the last lifetime at which the emitter is posed; births between them are interpolated.
const HISTORY: usize = 24;
/// Wind and brightness stop growing at this many times their given values.
const FIERCEST: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Particle {
    /// With the radius last.
    pub centre: [f32; 4],
    /// Light to add, as shown on screen.
    pub glow: [f32; 3],
}

pub(super) fn gather(frame: &Frame, particles: &mut Vec<Particle>) {
    particles.clear();
    for emitter in frame.world.scene.emitters.iter().filter(|emitter| !frame.style.hides(emitter.group)) {
        emit(frame, emitter, particles);
    }
}

fn emit(frame: &Frame, emitter: &Emitter, particles: &mut Vec<Particle>) {
    let (scene, time) = (&frame.world.scene, frame.pose.time());
    // Each past place is kept relative to the source, so that a tail keeps up with a moving sun.
    let past: [DVec3; HISTORY + 1] = std::array::from_fn(|step| {
        let then = time - emitter.life * step as f64 / HISTORY as f64;
        scene.frame_of(emitter.group, then).translation - scene.frame_of(emitter.source, then).translation
    });
    let source = frame.pose.frame(emitter.source).translation - frame.view.eye;
    // Fewer, brighter particles keep the same glow where pixels are dear.
    let stride = if emitter.count > 300 { frame.style.quality.pick([3, 1, 1]) } else { 1 };
    for number in (0..emitter.count).step_by(stride) {
        let lives = time / emitter.life + number as f64 / emitter.count as f64;
        let (age, mut random) = (
            lives - lives.floor(),
            Random::new(emitter.seed << 32 | number as u64, lives.floor() as i64 as u64),
        );
        let step = ((age * HISTORY as f64) as usize).min(HISTORY - 1);
        let start = past[step]
            .lerp(past[step + 1], age * HISTORY as f64 - step as f64)
            .lerp(past[0], emitter.inherit);
        let strength = if emitter.reach > 0.0 { (emitter.reach / start.length()).min(FIERCEST) } else { 1.0 };
        let (height, (sin, cos)) = (random.between(-1.0, 1.0), random.between(0.0, TAU).sin_cos());
        let scatter = (DVec3::new(cos, 0.0, sin) * (1.0 - height * height).sqrt() + DVec3::Y * height)
            * random.between(0.0, 1.0);
        let velocity = start.normalize_or_zero() * emitter.wind * strength * random.between(0.6, 1.0)
            + scatter * emitter.spread;
        let fade = (age * 25.0).min(1.0) * (1.0 - age) * (1.0 - age) * strength;
        let centre =
            (source + start + velocity * age * emitter.life).extend(emitter.size * (0.3 + 0.7 * age));
        particles.push(Particle {
            centre: centre.as_vec4().to_array(),
            glow: (emitter.colour * fade as f32 * stride as f32).to_array(),
        });
    }
}
