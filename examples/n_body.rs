//! A galaxy of 10,000 stars and its two companions: `cargo run --release --example n_body`.
//!
//! This is a restricted n-body problem, as in Toomre and Toomre, "Galactic Bridges and Tails" (1972):
//! a few massive bodies attract the stars and each other, and the stars attract nothing. G is 1.
//!
//! J adds or removes an intruder, and Enter starts again. Space, `[`, `]` and B control the clock.

use std::f64::consts::TAU;

use orrery::glam::{DAffine3, DQuat, DVec3};
use orrery::{
    Camera, Colour, Error, FrameOutput, Group, Material, Model, NodeId, Recipe, Scene,
    SceneBuilder, Shading, Viewer,
};

/// The square of the softening length e of the Plummer potential, -m / sqrt(r^2 + e^2).
const SOFTENING_SQUARED: f64 = 1.0;
/// In seconds.
const LONGEST_STEP: f64 = 1.0 / 60.0;
/// At a very high speed of the clock the simulation falls behind, rather than lose accuracy.
const MOST_STEPS_PER_FRAME: u32 = 32;

const STAR_RADIUS: f64 = 0.04;
const CORE_RADIUS: f64 = 0.25;
const CORE_COLOUR: [u8; 3] = [255, 205, 140];
const INTRUDER_MASS: f64 = 40.0;

/// A massive body with a disc of stars on circular orbits.
struct Galaxy {
    mass: f64,
    position: DVec3,
    velocity: DVec3,
    stars: u32,
    radius: f64,
    /// The disc's rotation about the x axis, in radians.
    tilt: f64,
    rim_colour: [u8; 3],
}

const GALAXIES: [Galaxy; 3] = [
    Galaxy {
        mass: 120.0,
        position: DVec3::ZERO,
        velocity: DVec3::new(0.1, -0.05, 0.25),
        stars: 8400,
        radius: 11.0,
        tilt: 0.0,
        rim_colour: [70, 130, 255],
    },
    Galaxy {
        mass: 18.0,
        position: DVec3::new(17.0, 0.0, 0.0),
        velocity: DVec3::new(-0.5, 0.4, -2.5),
        stars: 1100,
        radius: 2.8,
        tilt: 0.5,
        rim_colour: [255, 90, 130],
    },
    Galaxy {
        mass: 6.0,
        position: DVec3::new(-21.0, 2.0, 0.0),
        velocity: DVec3::new(-0.5, -0.2, 2.5),
        stars: 500,
        radius: 2.0,
        tilt: -0.7,
        rim_colour: [80, 230, 200],
    },
];

#[derive(Clone, Copy)]
struct Body {
    node: NodeId,
    mass: f64,
    position: DVec3,
    velocity: DVec3,
}

/// a = m d / (|d|^2 + e^2)^(3/2), where d is the offset to the attracting mass m.
fn acceleration(mass: f64, offset: DVec3) -> DVec3 {
    let squared = offset.length_squared() + SOFTENING_SQUARED;
    offset * (mass / (squared * squared.sqrt()))
}

/// One drift-kick-drift step of the leapfrog method, which is symplectic and reversible in time.
fn leapfrog(bodies: &mut [Body], seconds: f64) {
    for body in bodies.iter_mut() {
        body.position += body.velocity * (seconds / 2.0);
    }
    let attractors: Vec<Body> = bodies
        .iter()
        .filter(|body| body.mass > 0.0)
        .copied()
        .collect();
    for body in bodies {
        // A body's pull on itself is zero, since the offset is.
        for attractor in &attractors {
            body.velocity +=
                acceleration(attractor.mass, attractor.position - body.position) * seconds;
        }
        body.position += body.velocity * (seconds / 2.0);
    }
}

fn add_glowing_sphere(scene: &mut Scene, radius: f64, colour: Colour) -> Result<NodeId, Error> {
    let material = Material::default()
        .diffuse([0; 3])
        .ambient([0; 3])
        .emissive(colour);
    let sphere = Model::shape(Recipe::sphere(radius, 16, 8)?).material(material);
    scene.add(scene.root(), Group::new().model(sphere))
}

fn add_core(scene: &mut Scene, mass: f64, position: DVec3, velocity: DVec3) -> Result<Body, Error> {
    let node = add_glowing_sphere(
        scene,
        CORE_RADIUS,
        Colour::from(CORE_COLOUR).intensity(12.0),
    )?;
    Ok(Body {
        node,
        mass,
        position,
        velocity,
    })
}

fn add_star(scene: &mut Scene, galaxy: &Galaxy, index: u32) -> Result<Body, Error> {
    // For an irrational x, the fractional part of n^2 x is uniform over 0 to 1 (Weyl, 1916).
    let uniform = |prime: f64| (f64::from(index).powi(2) * prime.sqrt()).fract();
    let fraction = 0.06 + 0.94 * uniform(2.0).powf(1.2);
    let radius = galaxy.radius * fraction;

    // The stars start near the two arms of a logarithmic spiral.
    let scatter = (2.0 * uniform(3.0) - 1.0).powi(3);
    let angle = TAU * (f64::from(index % 2) / 2.0 + scatter / 4.0) - 2.2 * fraction.ln();
    let rotation = DQuat::from_rotation_x(galaxy.tilt) * DQuat::from_rotation_y(angle);
    let offset = DVec3::new(radius, 0.3 * (uniform(5.0) - 0.5), 0.0);
    // On a circular orbit v^2 / r = |a|.
    let speed = (radius * acceleration(galaxy.mass, offset).length()).sqrt();

    let mix = |channel: usize| {
        let [inner, outer] =
            [CORE_COLOUR, galaxy.rim_colour].map(|colour| f64::from(colour[channel]));
        (inner + (outer - inner) * (1.6 * fraction).min(1.0)) as u8
    };
    let colour = Colour::from([0, 1, 2].map(mix)).intensity(1.0 + 5.0 * uniform(7.0).powi(6));
    Ok(Body {
        node: add_glowing_sphere(scene, STAR_RADIUS, colour)?,
        mass: 0.0,
        position: galaxy.position + rotation * offset,
        velocity: galaxy.velocity + rotation * DVec3::NEG_Z * speed,
    })
}

fn main() -> Result<(), Error> {
    let camera = Camera::new([0.0, 24.0, 30.0], [0.0, -2.0, 0.0]).fov(45.0);
    let mut scene = SceneBuilder::new()
        .size(1200, 750)
        .shading(Shading::Modern)
        .axes(false)
        .light(orrery::Light::directional([0.0, 1.0, 0.0]))
        .camera(camera.clone())
        .build()?;

    let mut initial = Vec::new();
    for galaxy in &GALAXIES {
        initial.push(add_core(
            &mut scene,
            galaxy.mass,
            galaxy.position,
            galaxy.velocity,
        )?);
        for index in 0..galaxy.stars {
            initial.push(add_star(&mut scene, galaxy, index)?);
        }
    }

    let mut bodies = initial.clone();
    Viewer::default().run(&mut scene, |scene, frame| {
        if frame.was_pressed("Enter") {
            bodies[..initial.len()].copy_from_slice(&initial);
            scene.set_camera(camera.clone())?;
        }
        if frame.was_pressed("j") {
            match bodies.split_off(initial.len()).first() {
                Some(intruder) => scene.remove(intruder.node)?,
                None => bodies.push(add_core(
                    scene,
                    INTRUDER_MASS,
                    DVec3::new(-6.0, 12.0, 0.0),
                    DVec3::NEG_Y,
                )?),
            }
        }

        let steps = (frame.delta_time.abs() / LONGEST_STEP).ceil();
        for _ in 0..(steps as u32).min(MOST_STEPS_PER_FRAME) {
            leapfrog(&mut bodies, frame.delta_time / steps);
        }
        for body in &bodies {
            scene.set_transform(body.node, DAffine3::from_translation(body.position))?;
        }
        Ok(FrameOutput::Continue)
    })
}
