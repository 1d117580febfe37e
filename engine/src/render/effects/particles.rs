//! Stateless particles, which are a pure function of time. Each is reborn once per lifetime, with
//! random numbers seeded by its index and its generation.

use std::f64::consts::{GOLDEN_RATIO, TAU};

use glam::DVec3;
use orrery_geometry::random::Random;

use crate::render::{Frame, Quality};
use crate::scene::Emitter;

/// Moments of the last lifetime at which the emitter is posed; births between them are interpolated.
const HISTORY: usize = 24;
/// Wind and brightness stop growing at this many times their given values.
const MOST_STRENGTH: f64 = 2.0;
/// The slowest particle has this fraction of the wind's speed, which stretches a tail.
const LEAST_WIND: f64 = 0.6;
/// A particle fades in over this fraction of its life, so that it does not pop.
const FADE_IN: f64 = 0.04;
/// A particle is born at this fraction of its full size.
const BIRTH_SIZE: f64 = 0.3;

// At low quality fill rate is scarce, so fewer but brighter particles give the same glow.
/// Emitters of no more particles are never thinned.
const FEW: usize = 300;
const FRACTION_KEPT: f64 = 0.35;
/// From this radius in pixels, the larger particles are, the fewer are kept.
const LARGE: f64 = 12.0;
/// Large particles are thinned to no less than this fraction of [`FRACTION_KEPT`].
const LEAST_KEPT_OF_LARGE: f64 = 0.6;
/// This fraction of the kept particles fades out, so that none vanishes abruptly as fewer are kept.
const THINNING_FADE: f64 = 0.25;

/// A streak's width is between this fraction of the emitter's size and all of it.
const THINNEST_STREAK: f64 = 0.3;
const STREAK_BIRTH_SIZE: f64 = 0.12;
const STREAK_FADE_IN: f64 = 0.01;
/// A thinner streak would break up, so it is drawn this wide on each side and dimmed to match.
const LEAST_STREAK_PIXELS: f64 = 1.5;
/// The number of bright knots along a streak, and their amplitude.
const KNOTS: f64 = 1.7;
const KNOT_DEPTH: f64 = 0.5;
/// A streak fades within this sine of the line of sight.
const END_ON: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Particle {
    pub centre: [f32; 3],
    pub radius: f32,
    /// Light to add, as shown on screen.
    pub glow: [f32; 3],
}

/// A corner of a ribbon that faces the eye.
#[derive(Clone, Copy)]
pub struct StreakVertex {
    pub centre: [f32; 3],
    /// -1 on one edge and 1 on the other.
    pub side: f32,
    pub glow: [f32; 3],
}

pub fn gather(frame: &Frame, particles: &mut Vec<Particle>, streaks: &mut Vec<StreakVertex>) {
    particles.clear();
    streaks.clear();
    for emitter in frame.emitters() {
        let flow = Flow::new(frame, &emitter);
        if emitter.streaks {
            draw_streaks(frame, &flow, streaks);
        } else {
            emit(frame, &flow, particles);
        }
    }
}

/// A uniformly distributed direction. By Archimedes' hat-box theorem, its height is uniform.
pub fn any_direction(random: &mut Random) -> DVec3 {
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

/// Where an emitter's particles go.
struct Flow<'a> {
    emitter: &'a Emitter,
    history: History,
    /// The wind's source, from the eye.
    source: DVec3,
    /// In lifetimes. None is older than its emitter.
    greatest_age: f64,
}

/// The random values of one particle.
struct Launch {
    scatter: DVec3,
    wind_fraction: f64,
}

impl<'a> Flow<'a> {
    fn new(frame: &Frame, emitter: &'a Emitter) -> Self {
        let birth = frame.scene.graph.inherited_lifetime(emitter.group).from;
        Self {
            emitter,
            greatest_age: birth.map_or(f64::INFINITY, |birth| {
                (frame.pose.time() - birth) / emitter.life
            }),
            history: History::new(frame, emitter),
            source: frame.matrix(emitter.source).translation - frame.view.eye,
        }
    }

    fn launch(&self, random: &mut Random) -> Launch {
        let scatter = any_direction(random) * random.between(0.0, 1.0) * self.emitter.spread;
        Launch {
            scatter,
            wind_fraction: random.between(LEAST_WIND, 1.0),
        }
    }

    /// Where a particle is at this `age` in lifetimes, and the strength of the wind that took it there.
    fn place(&self, launch: &Launch, age: f64) -> (DVec3, f64) {
        let emitter = self.emitter;
        let start = self
            .history
            .place(age)
            .lerp(self.history.place(0.0), emitter.inherit);
        let strength = if emitter.reach > 0.0 {
            (emitter.reach / start.length()).min(MOST_STRENGTH)
        } else {
            1.0
        };
        let wind = start.normalize_or_zero() * emitter.wind * strength * launch.wind_fraction;
        (
            self.source + start + (wind + launch.scatter) * age * emitter.life,
            strength,
        )
    }
}

fn draw_streaks(frame: &Frame, flow: &Flow, vertices: &mut Vec<StreakVertex>) {
    let emitter = flow.emitter;
    for number in 0..emitter.count {
        let mut random = Random::new(emitter.seed, number as u64);
        let launch = flow.launch(&mut random);
        let width = emitter.size * random.between(THINNEST_STREAK, 1.0);
        let phase = random.between(0.0, 1.0) + frame.pose.time() / emitter.life;

        // Closer together near the head, where the light changes fastest.
        let edges: [[StreakVertex; 2]; Emitter::STREAK_PIECES + 1] = std::array::from_fn(|step| {
            let age = (step as f64 / Emitter::STREAK_PIECES as f64)
                .powi(2)
                .min(flow.greatest_age);
            streak_edges(frame, flow, &launch, age, width, phase)
        });
        for &[[a, b], [c, d]] in edges.array_windows() {
            vertices.extend([a, b, c, c, b, d]);
        }
    }
}

/// The two sides of a streak at one `age`. Knots of light run down it with the `phase`, in lifetimes.
fn streak_edges(
    frame: &Frame,
    flow: &Flow,
    launch: &Launch,
    age: f64,
    width: f64,
    phase: f64,
) -> [StreakVertex; 2] {
    const AGE_STEP: f64 = 0.01;
    let (centre, strength) = flow.place(launch, age);
    let along = (flow.place(launch, age + AGE_STEP).0 - centre).normalize_or_zero();
    let sight = if frame.view.has_perspective() {
        centre.normalize_or_zero()
    } else {
        frame.view.forward()
    };
    let across = along.cross(sight);

    let radius = width * (STREAK_BIRTH_SIZE + (1.0 - STREAK_BIRTH_SIZE) * age.sqrt());
    let drawn = radius.max(LEAST_STREAK_PIXELS * frame.pixel_size(centre.length()));
    let knots = 1.0 + KNOT_DEPTH * (TAU * (KNOTS * age - phase)).sin() * age.sqrt();
    // Seen end on, or from within, a ribbon would show that it is flat.
    let presence =
        (across.length() / END_ON).min(1.0) * (centre.length() / drawn - 1.0).clamp(0.0, 1.0);
    let fade = (age / STREAK_FADE_IN).min(1.0) * (1.0 - age).powi(2);

    let glow =
        flow.emitter.colour.rgb() * (fade * knots * strength * presence * radius / drawn) as f32;
    [-1.0, 1.0].map(|side| StreakVertex {
        centre: (centre + across.normalize_or_zero() * drawn * side)
            .as_vec3()
            .into(),
        side: side as f32,
        glow: glow.into(),
    })
}

fn emit(frame: &Frame, flow: &Flow, particles: &mut Vec<Particle>) {
    let emitter = flow.emitter;
    let is_thinned = frame.style.quality == Quality::Low && emitter.count > FEW;

    for number in 0..emitter.count {
        let lives = frame.pose.time() / emitter.life + number as f64 / emitter.count as f64;
        let generation = lives.floor();
        let age = lives - generation;
        if age > flow.greatest_age {
            continue;
        }

        let mut random = Random::new(
            (emitter.seed << 32) | number as u64,
            generation as i64 as u64,
        );
        let (centre, strength) = flow.place(&flow.launch(&mut random), age);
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
                glow: (emitter.colour.rgb() * (fade * strength * weight) as f32).into(),
            });
        }
    }
}

/// How many particles this one stands for, at this radius in pixels; 0 or less if it is left out.
fn weight_when_thinned(number: usize, pixels: f64) -> f64 {
    let kept = FRACTION_KEPT * (LARGE / pixels).clamp(LEAST_KEPT_OF_LARGE, 1.0);
    // Multiples of the golden ratio are a low-discrepancy sequence, so the kept particles cover the
    // whole tail.
    let rank = (number as f64 * GOLDEN_RATIO).fract() / kept;
    let presence = (0.5 + (1.0 - rank) / THINNING_FADE).min(1.0);
    presence / kept
}
