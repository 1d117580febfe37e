//! A solar system built in code, in a window: `cargo run --release --example solar_system`.

use orrery::glam::DVec3;
use orrery::{
    Camera, Colour, Group, Light, Material, Model, Orbit, Path, Recipe, SceneBuilder, Shading,
    Upright, Viewer,
};

/// Name, distance from the Sun, radius and colour.
const PLANETS: [(&str, f64, f64, [u8; 3]); 4] = [
    ("Mercury", 6.0, 0.4, [170, 160, 150]),
    ("Venus", 9.0, 0.8, [230, 200, 140]),
    ("Earth", 13.0, 0.9, [70, 120, 220]),
    ("Mars", 18.0, 0.6, [200, 100, 60]),
];

fn main() -> Result<(), orrery::Error> {
    let sphere = Model::shape(Recipe::sphere(1.0, 48, 24)?);
    let fire = Material::default().emissive(Colour::from([255, 170, 60]).intensity(3.0));
    let sun = Group::named("Sun")
        .scale(DVec3::splat(2.5))
        .model(sphere.clone().material(fire));

    let mut builder = SceneBuilder::new()
        .size(1280, 720)
        .shading(Shading::Modern)
        .axes(false)
        .stars(20_000)
        .camera(Camera::new([0.0, 14.0, 28.0], [0.0, -3.0, 0.0]))
        .light(Light::point(DVec3::ZERO))
        .group(sun);

    for (name, distance, radius, colour) in PLANETS {
        // Kepler's third law.
        let year = 0.5 * distance.powf(1.5);
        let planet = Group::named(name)
            .label(name)
            .orbit(Orbit::new(distance, year).anomaly(40.0 * distance))
            .scale(DVec3::splat(radius))
            .model(sphere.clone().material(Material::default().diffuse(colour)));
        builder = builder.group(planet);
    }

    let points = [
        [4.0, 0.0, 0.0],
        [-8.0, 2.0, -9.0],
        [-22.0, 4.0, 0.0],
        [-8.0, 2.0, 9.0],
    ];
    let comet = Group::named("comet")
        .follow(Path::new(20.0, points).align(Upright::Closed))
        .model(Model::shape(Recipe::asteroid(0.4, 4, 7)?));

    Viewer::default().show(&builder.group(comet).build()?)
}
