//! Steps, materials, lights and cameras that follow curves.

use std::f64::consts::FRAC_PI_2;

use orrery::glam::DVec3;
use orrery::{
    AnimationCurve, Camera, ErrorKind, Group, Light, Material, Model, Recipe, RenderOptions,
    Renderer, Repeat, Scene, SceneBuilder,
};

use crate::harness::Sandbox;

fn ramp(from: f64, to: f64) -> AnimationCurve {
    AnimationCurve::keys([(1.0, from), (3.0, to)])
}

fn x_at(group: Group, times: [f64; 4]) -> [f64; 4] {
    let tip = Group::named("tip").translate(DVec3::X);
    let scene = SceneBuilder::new().group(group.group(tip)).build().unwrap();
    times.map(|time| (scene.pose(time).matrix("tip").unwrap().w_axis.x * 1e9).round() / 1e9)
}

#[test]
fn keys_are_linear_and_hold_repeat_or_bounce() {
    let slide = |repeat| {
        Group::new()
            .translate(-DVec3::X)
            .animate("x", ramp(-1.0, 9.0).repeat(repeat))
    };
    assert_eq!(
        x_at(slide(Repeat::Once), [0.0, 1.5, 3.0, 99.0]),
        [0.0, 2.5, 10.0, 10.0]
    );
    assert_eq!(
        x_at(slide(Repeat::Again), [2.0, 3.5, 5.0, 3002.0]),
        [5.0, 0.0, 5.0, 5.0]
    );
    assert_eq!(
        x_at(slide(Repeat::Bounce), [2.0, 3.5, 5.5, 8.0]),
        [5.0, 7.5, 0.0, 5.0]
    );
}

#[test]
fn an_angle_may_pass_half_a_turn_and_a_scale_follow_a_formula() {
    let turn = Group::new()
        .rotate(0.0, DVec3::Y)
        .animate("angle", ramp(0.0, 360.0));
    assert_eq!(x_at(turn, [1.0, 1.5, 2.0, 3.0]), [1.0, 0.0, -1.0, 1.0]);

    // The square root of a negative time is NaN, which leaves the value at time 0.
    let grow = Group::new()
        .scale(DVec3::ONE)
        .animate("x", AnimationCurve::formula(|t| 1.0 + t.sqrt()));
    assert_eq!(x_at(grow, [-4.0, 0.0, 4.0, 9.0]), [1.0, 1.0, 3.0, 4.0]);
}

fn cube(material: Material, light: Light, camera: Camera) -> Scene {
    let model =
        Model::shape(Recipe::cuboid([2.0; 3], 1).unwrap()).material(material.ambient([0; 3]));
    SceneBuilder::new()
        .size(32, 32)
        .axes(false)
        .light(light)
        .camera(camera)
        .group(Group::new().model(model))
        .build()
        .unwrap()
}

#[test]
fn materials_and_lights_are_drawn_as_they_are_at_each_time() {
    let grey = || Material::default().diffuse([200; 3]);
    let sun = || Light::directional(DVec3::Z);
    let mut renderer = Renderer::new().unwrap();
    for (material, light, reds) in [
        (
            grey().animate("diffuse.R", ramp(200.0, 100.0)),
            sun(),
            [200, 150, 100],
        ),
        (
            grey().animate("opacity", ramp(1.0, 0.0)),
            sun(),
            [200, 100, 0],
        ),
        // A negative intensity counts as 0.
        (
            grey(),
            sun().animate("intensity", AnimationCurve::formula(|t| 1.25 - t / 2.0)),
            [150, 50, 0],
        ),
    ] {
        let scene = cube(material, light, Camera::new(DVec3::Z * 4.0, DVec3::ZERO));
        for (time, red) in [1.0, 2.0, 3.0].into_iter().zip(reds) {
            let image = renderer
                .render(&scene, time, &RenderOptions::default())
                .unwrap();
            assert!(
                image[(16, 16)][0].abs_diff(red) <= 1,
                "{:?} at {time}",
                image[(16, 16)]
            );
        }
    }
}

#[test]
fn an_animated_camera_sees_what_a_still_one_sees_from_there() {
    let from = |x: f64| Camera::new([x, 1.0, 6.0], DVec3::ZERO);
    let moving = from(0.0)
        .animate("position.x", ramp(0.0, 8.0))
        .animate("fov", ramp(60.0, 20.0));
    let mut renderer = Renderer::new().unwrap();
    let [moving, still] = [moving, from(4.0).fov(40.0)].map(|camera| {
        let scene = cube(Material::default(), Light::point([9.0; 3]), camera);
        renderer
            .render(&scene, 2.0, &RenderOptions::default())
            .unwrap()
    });
    assert!(moving == still && still.pixels().any(|pixel| pixel[0] > 50));
}

#[test]
fn a_constant_term_ends_the_animation_of_that_term_alone() {
    let material = Material::default()
        .diffuse([0; 3])
        .animate("diffuse.R", ramp(0.0, 200.0))
        .emissive([0; 3])
        .animate("emissive.B", ramp(0.0, 100.0));
    let mut scene = cube(
        material,
        Light::directional(DVec3::Z),
        Camera::new(DVec3::Z * 4.0, DVec3::ZERO),
    );
    let node = scene.children(scene.root()).unwrap().next().unwrap();
    scene
        .set_material(node, Material::default().diffuse([0, 90, 0]))
        .unwrap();

    let image = Renderer::new()
        .unwrap()
        .render(&scene, 3.0, &RenderOptions::default())
        .unwrap();
    assert_eq!(image[(16, 16)].0, [0, 90, 100, 255]);
}

#[test]
fn an_export_bakes_animated_steps_and_notes_the_rest() {
    let swing = AnimationCurve::formula(|t| (FRAC_PI_2 * t).sin());
    let light = Light::point(DVec3::Y).animate("intensity", ramp(0.0, 1.0));
    let group = Group::new()
        .translate(DVec3::ZERO)
        .animate("x", swing)
        .light(light);
    let scene = SceneBuilder::new().group(group).build().unwrap();

    let sandbox = Sandbox::new();
    let notes = orrery::export(&scene, sandbox.path("a.glb"), &Default::default()).unwrap();
    let file = std::fs::read(sandbox.path("a.glb")).unwrap();
    assert!(String::from_utf8_lossy(&file).contains(r#""path":"translation""#));
    assert!(
        notes.iter().any(|note| note.message.contains("animated")),
        "{notes:?}"
    );
    assert_eq!(scene.to_xml().unwrap_err().kind(), ErrorKind::InvalidValue);
}

#[test]
fn mistakes_in_curves_are_errors() {
    let step = || Group::new().translate(DVec3::ZERO);
    let lit = |light| Group::new().light(light);
    for (group, words) in [
        (
            step().animate("angle", ramp(0.0, 1.0)),
            "these can: x, y, z",
        ),
        (
            step().animate("x", AnimationCurve::keys([])),
            "at least one key",
        ),
        (
            step().animate("x", AnimationCurve::keys([(2.0, 0.0), (1.0, 0.0)])),
            "after the one before",
        ),
        (
            step().animate("x", AnimationCurve::keys([(f64::NAN, 0.0)])),
            "`at` must be",
        ),
        (
            Group::new()
                .spin(3.0, DVec3::Y)
                .animate("x", ramp(0.0, 1.0)),
            "must follow",
        ),
        (
            lit(Light::point(DVec3::Y).animate("softness", ramp(0.0, 2.0))),
            "from 0 to 1",
        ),
    ] {
        let error = SceneBuilder::new().group(group).build().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn an_animated_channel_leaves_the_rest_of_its_colour_alone() {
    let green = || Material::default().animate("emissive.G", ramp(0.0, 100.0));
    let black = Material::default().diffuse([0; 3]).ambient([0; 3]);
    for (material, expected) in [
        (black.clone(), [0, 50, 0, 255]),
        (black.emissive([30, 200, 70]), [30, 50, 70, 255]),
    ] {
        let camera = Camera::new(DVec3::Z * 4.0, DVec3::ZERO);
        let mut scene = cube(material, Light::directional(DVec3::Z), camera);
        let node = scene.children(scene.root()).unwrap().next().unwrap();
        scene.set_material(node, green()).unwrap();
        let image = Renderer::new()
            .unwrap()
            .render(&scene, 2.0, &RenderOptions::default());
        assert_eq!(image.unwrap()[(16, 16)].0, expected);
    }
}
