//! What driving the engine from a program costs, each figure as a ratio within one run.
//!
//! Run it with `cargo bench --bench library`.

use std::f64::consts::TAU;
use std::time::Instant;

use orrery::glam::{DAffine3, DQuat, DVec3};
use orrery::{
    Camera, Error, Group, Light, Material, Model, NodeId, Recipe, RenderOptions, Renderer, Scene,
    SceneBuilder,
};
use orrery_geometry::random::Random;

const ROUNDS: usize = 7;
const FRAMES: usize = 60;
const FRAME_SECONDS: f64 = 1.0 / 60.0;

/// One member of a belt.
struct Body {
    period: f64,
    /// In turns.
    phase: f64,
    offset: DVec3,
    size: f64,
}

impl Body {
    fn transform(&self, time: f64) -> DAffine3 {
        let rotation = DQuat::from_rotation_y(TAU * (self.phase + time / self.period));
        DAffine3::from_scale_rotation_translation(
            DVec3::splat(self.size),
            rotation,
            rotation * self.offset,
        )
    }
}

fn belt(count: usize) -> Vec<Body> {
    let mut random = Random::new(1, 0);
    let body = |_| Body {
        period: random.between(60.0, 130.0),
        phase: random.between(0.0, 1.0),
        offset: DVec3::new(random.between(60.0, 100.0), random.between(-4.0, 4.0), 0.0),
        size: 0.25 + 0.75 * random.between(0.0, 1.0).powi(3),
    };
    (0..count).map(body).collect()
}

fn spinning(bodies: &[Body]) -> Result<Scene, Error> {
    let sphere = Model::shape(Recipe::sphere(1.0, 8, 8)?);
    let mut builder = SceneBuilder::new()
        .size(1280, 720)
        .camera(Camera::new([0.0, 110.0, 150.0], DVec3::ZERO))
        .light(Light::point(DVec3::ZERO));
    for body in bodies {
        let group = Group::new()
            .rotate(360.0 * body.phase, DVec3::Y)
            .spin(body.period, DVec3::Y)
            .translate(body.offset)
            .scale(DVec3::splat(body.size));
        builder = builder.group(group.model(sphere.clone()));
    }
    builder.build()
}

fn bodies_of(scene: &Scene) -> Result<Vec<NodeId>, Error> {
    Ok(scene.children(scene.root())?.collect())
}

type Job<'a> = &'a mut dyn FnMut() -> Result<(), Error>;

/// Times the two jobs in turn, and prints the round whose ratio is the median.
fn compare(name: &str, job: Job, other_name: &str, other: Job) -> Result<(), Error> {
    let milliseconds = |job: &mut dyn FnMut() -> Result<(), Error>| {
        let began = Instant::now();
        job().map(|()| 1000.0 * began.elapsed().as_secs_f64())
    };
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        rounds.push((milliseconds(job)?, milliseconds(other)?));
    }
    rounds.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let (first, second) = rounds[ROUNDS / 2];
    println!(
        "| {name} | {first:.1} | {other_name} | {second:.1} | {:.2} |",
        first / second
    );
    Ok(())
}

fn driving() -> Result<(), Error> {
    let bodies = belt(10_000);
    let on_spins = spinning(&bodies)?;
    let mut driven = on_spins.clone();
    let nodes = bodies_of(&driven)?;
    let options = RenderOptions::default().guides(false);
    let mut renderers = [Renderer::new()?, Renderer::new()?];
    let [first, second] = &mut renderers;
    let times = || (0..FRAMES).map(|frame| frame as f64 * FRAME_SECONDS);

    // A simulation has its positions already, so working them out is not timed.
    let frame = |time| bodies.iter().map(|body| body.transform(time)).collect();
    let transforms: Vec<Vec<DAffine3>> = times().map(frame).collect();
    let mut set_and_draw = || {
        for transforms in &transforms {
            for (&node, &transform) in nodes.iter().zip(transforms) {
                driven.set_transform(node, transform)?;
            }
            first.time_frame(&driven, 0.0, &options)?;
        }
        Ok(())
    };
    let mut draw =
        || times().try_for_each(|time| second.time_frame(&on_spins, time, &options).map(drop));
    compare(
        "60 frames that each set 10,000 transforms",
        &mut set_and_draw,
        "the same bodies on spins",
        &mut draw,
    )
}

fn building() -> Result<(), Error> {
    let bodies = belt(100_000);
    let text = spinning(&bodies)?.to_xml()?;
    compare(
        "build 100,000 groups in code",
        &mut || spinning(&bodies).map(drop),
        "read them as XML",
        &mut || Scene::from_xml(&text, &Default::default()).map(drop),
    )
}

/// Sets the transform and the colour of the first thousand bodies, a hundred times.
fn changer(count: usize) -> Result<impl FnMut() -> Result<(), Error>, Error> {
    let mut scene = spinning(&belt(count))?;
    let nodes = bodies_of(&scene)?;
    Ok(move || {
        for round in 0..100 {
            for &node in &nodes[..1000] {
                scene
                    .set_transform(node, DAffine3::from_translation(DVec3::splat(round.into())))?;
                scene.set_material(node, Material::default().diffuse([round; 3]))?;
            }
        }
        Ok(())
    })
}

fn main() -> Result<(), Error> {
    println!("| Job | ms | Beside | ms | Ratio |\n| --- | --- | --- | --- | --- |");
    driving()?;
    building()?;
    compare(
        "100,000 changes among 100,000 groups",
        &mut changer(100_000)?,
        "among 1,000",
        &mut changer(1000)?,
    )
}
