//! Which surface shows where: depth, culling, instancing, skinning, antialiasing, blending and impostors.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::Shading::{self, Classic, Modern};
use crate::Tint;
use crate::doctor::measure::{around, coverage, row};
use crate::doctor::probe::{COLOUR_TOLERANCE, Probe, WINDOW_SAMPLES};
use crate::doctor::stage::{
    BLACK, BLUE, EYE, GREEN, PIXEL, QUADRANTS, RED, WHITE, material, model, sphere, square,
};

const LEFT: DVec2 = dvec2(-0.7, 0.3);
const RIGHT: DVec2 = dvec2(0.7, 0.3);

pub fn probes() -> Vec<Probe> {
    vec![
        depth("depth", Classic),
        depth("depth", Modern),
        deep_view(Classic),
        deep_view(Modern),
        culling(),
        instancing(),
        skinning(),
        multisampling(),
        blending(),
        peeling(Classic),
        peeling(Modern),
        impostors(),
        tint(),
    ]
}

/// A square through the Y axis. The greater its yaw, the nearer is its left half.
fn leaf(yaw: f64, inside: &str) -> String {
    model("plane 3 1", DVec3::ZERO, yaw, inside)
}

/// Two squares cross, so no order of drawing can stand in for the depth test.
fn depth(name: &str, shading: Shading) -> Probe {
    let (first, second) = (0.8 * RED, 0.8 * GREEN);
    let contents = leaf(30.0, &material(first, "")) + &leaf(-30.0, &material(second, ""));
    Probe::shaded(
        name,
        "the nearer surface hides the farther",
        shading,
        contents,
    )
    .expect_colour(LEFT, first)
    .expect_colour(RIGHT, second)
}

/// Plain depth would give both squares the same value. This needs reversed or logarithmic depth.
fn deep_view(shading: Shading) -> Probe {
    depth("deep-view", shading).depth_range(1e-8, 1e9)
}

fn skinning() -> Probe {
    let contents = format!(
        "<model file='growing.gltf' animation='0'>{}</model>",
        material(GREEN, "")
    );
    Probe::new(
        "skinning",
        "a joint and a morph target each move one edge",
        Classic,
        contents,
    )
    .expect_colours(QUADRANTS, COLOUR_TOLERANCE, |_| GREEN)
    .expect_colour(dvec2(1.75, 1.0), BLACK)
    .expect_colour(dvec2(1.0, 1.75), BLACK)
}

fn culling() -> Probe {
    let front = square(2.0, DVec3::ZERO, &material(GREEN, ""));
    let back = model("plane 2 1", DVec3::Z, 180.0, &material(RED, ""));
    Probe::new(
        "culling",
        "back faces are not drawn",
        Classic,
        front + &back,
    )
    .expect_colour(LEFT, GREEN)
}

fn instancing() -> Probe {
    let colour = |centre: DVec2| (centre * 60.0 + 128.0).extend(40.0);
    let instance = |centre: DVec2| square(1.0, centre.extend(0.0), &material(colour(centre), ""));
    let law = "each instance has its own place and colour";
    Probe::new("instancing", law, Classic, QUADRANTS.map(instance).concat())
        .expect_colours(QUADRANTS, COLOUR_TOLERANCE, colour)
        .expect_colour(DVec2::ZERO, BLACK)
}

/// The edge of a square slants across each row of pixels at another place.
fn multisampling() -> Probe {
    const SLANT: f64 = 3.0;
    const ROWS: i32 = 80;
    let half_plane = square(4.0, dvec3(2.0, 0.0, 0.0), &material(WHITE, ""));
    let contents = format!(
        "<group><transform><rotate angle='{SLANT}' z='1'/></transform>{half_plane}</group>"
    );

    // One sample a pixel errs by 1/4 on average, and four in a square grid by 1/8. Other patterns do better.
    let law = "a pixel's brightness is the area covered";
    Probe::new("multisampling", law, Classic, contents)
        .options(|options| options.samples(WINDOW_SAMPLES))
        .expect("mean error at an edge, in pixels", [0.0], 0.17, |image| {
            let error = |index: i32| {
                let y = (f64::from(index - ROWS / 2) + 0.5) * PIXEL;
                let covered = 0.5 + y * SLANT.to_radians().tan();
                (coverage(&row(image, dvec2(0.0, y), 0.5)) - covered / PIXEL).abs()
            };
            [(0..ROWS).map(error).sum::<f64>() / f64::from(ROWS)]
        })
}

fn translucent(colour: DVec3, opacity: f64) -> String {
    material(colour, &format!("<opacity value='{opacity}'/>"))
}

fn blending() -> Probe {
    const OPACITY: f64 = 0.4;
    let contents = square(2.0, DVec3::ZERO, &material(BLUE, ""))
        + &square(2.0, DVec3::Z, &translucent(RED, OPACITY));
    Probe::new("blending", "the over operator", Classic, contents)
        .expect_colour(LEFT, BLUE.lerp(RED, OPACITY))
}

/// Six squares cross, so their order on the left is the reverse of that on the right.
fn peeling(shading: Shading) -> Probe {
    const OPACITY: f64 = 0.4;
    // By rising yaw, which on the left is from far to near.
    let colours = [RED, RED, GREEN, GREEN, BLUE, BLUE].map(|colour| 0.8 * colour);
    let leaves = colours.iter().zip([-40.0, -24.0, -8.0, 8.0, 24.0, 40.0]);
    let contents = leaves
        .map(|(&colour, yaw)| leaf(yaw, &translucent(colour, OPACITY)))
        .collect();

    let over = |behind: DVec3, &front: &DVec3| behind.lerp(front, OPACITY);
    Probe::shaded(
        "peeling",
        "the over operator, in order of depth",
        shading,
        contents,
    )
    .expect_colour(LEFT, colours.iter().fold(BLACK, over))
    .expect_colour(RIGHT, colours.iter().rev().fold(BLACK, over))
}

/// Each sphere lies between the centres of four pixels, so its mesh would draw nothing.
fn impostors() -> Probe {
    const RADIUS_IN_PIXELS: f64 = 0.6;
    let colour = 0.8 * WHITE;
    let body = |centre: DVec2| {
        sphere(
            RADIUS_IN_PIXELS * PIXEL,
            centre.extend(0.0),
            &material(colour, ""),
        )
    };
    let law = "a tiny sphere covers the area of its disc";
    let probe = Probe::new("impostors", law, Modern, QUADRANTS.map(body).concat())
        .options(|options| options.simplify(true).samples(1));

    // A driver may round the size of a point.
    let area = PI * RADIUS_IN_PIXELS.powi(2);
    probe.expect("areas, in pixels", [area; 4], 0.35 * area, move |image| {
        let light = |centre| coverage(&around(image, centre, DVec2::splat(0.5)));
        QUADRANTS.map(|centre| light(centre) * 255.0 / colour.x)
    })
}

fn tint() -> Probe {
    const RADIUS: f64 = 1.8;
    let contents = sphere(RADIUS, DVec3::ZERO, "");
    let colour = |point: DVec2| {
        let ray = (point.extend(0.0) - EYE).normalize();
        let nearest = EYE.reject_from_normalized(ray);
        let hit = nearest - ray * (RADIUS * RADIUS - nearest.length_squared()).sqrt();
        (hit / RADIUS + 1.0) * 127.5
    };
    Probe::new("tint", "the normals of a sphere", Classic, contents)
        .options(|options| options.tint(Tint::Normal))
        .expect_colours(QUADRANTS, COLOUR_TOLERANCE, colour)
}
