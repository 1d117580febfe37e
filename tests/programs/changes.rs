//! A program walks a scene and changes it.

use orrery::glam::{DAffine3, DMat3, DMat4, DQuat, DVec3};
use orrery::image::RgbaImage;
use orrery::{
    Camera, ErrorKind, Group, Light, Material, Model, NodeId, Particles, Path, Recipe,
    RenderOptions, Renderer, Scene, SceneBuilder,
};
use orrery_geometry::random::Random;

use crate::harness::Sandbox;

const SQUARE: [[f64; 3]; 4] = [
    [2.0, 0.0, 0.0],
    [0.0, 0.0, -2.0],
    [-2.0, 0.0, 0.0],
    [0.0, 0.0, 2.0],
];

fn glowing_box(colour: [u8; 3]) -> Model {
    let material = Material::default()
        .diffuse([0; 3])
        .ambient([0; 3])
        .emissive(colour);
    Model::shape(Recipe::cuboid([1.0; 3], 1).unwrap()).material(material)
}

/// Ten pixels to a unit, with the origin in the middle.
fn stage() -> SceneBuilder {
    let camera = Camera::new([0.0, 0.0, 50.0], DVec3::ZERO).orthographic(8.0);
    SceneBuilder::new()
        .size(80, 80)
        .axes(false)
        .camera(camera)
        .light(Light::directional(DVec3::Z))
}

fn draw(renderer: &mut Renderer, scene: &Scene) -> RgbaImage {
    renderer
        .render(scene, 1.5, &RenderOptions::default())
        .unwrap()
}

fn colour_at(image: &RgbaImage, x: i32) -> [u8; 3] {
    let [red, green, blue, _] = image[((40 + 10 * x) as u32, 40)].0;
    [red, green, blue]
}

fn along_x(x: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::X * x)
}

#[test]
fn one_renderer_follows_every_change() {
    let inner = Group::named("inner")
        .translate(DVec3::X)
        .model(glowing_box([255, 0, 0]));
    let mut scene = stage()
        .group(Group::named("outer").group(inner))
        .build()
        .unwrap();
    let [outer, inner] = ["outer", "inner"].map(|name| scene.find(name).unwrap());
    let mut renderer = Renderer::new().unwrap();
    let mut row = |scene: &Scene| {
        let image = draw(&mut renderer, scene);
        [-2, 1, 3].map(|x| colour_at(&image, x))
    };
    let [black, red, green, blue] = [[0; 3], [255, 0, 0], [0, 255, 0], [0, 0, 255]];
    assert_eq!(row(&scene), [black, red, black]);

    scene.set_transform(outer, along_x(2.0)).unwrap();
    assert_eq!(row(&scene), [black, black, red]);
    scene.set_transform(outer, along_x(-3.0)).unwrap();
    scene
        .set_material(inner, Material::default().emissive(green))
        .unwrap();
    assert_eq!(row(&scene), [green, black, black]);

    let added = Group::new()
        .translate(DVec3::X * 3.0)
        .model(glowing_box(blue));
    let added = scene.add(inner, added).unwrap();
    assert_eq!(row(&scene), [green, blue, black]);
    scene.set_visible(outer, false).unwrap();
    assert_eq!(row(&scene), [black; 3]);
    scene.set_parent(added, scene.root()).unwrap();
    assert_eq!(row(&scene), [black, black, blue]);
    scene.set_visible(outer, true).unwrap();
    scene.remove(added).unwrap();
    assert_eq!(row(&scene), [green, black, black]);

    let shifted = Camera::new([-3.0, 0.0, 50.0], [-3.0, 0.0, 0.0]).orthographic(8.0);
    scene.set_camera(shifted).unwrap();
    assert_eq!(row(&scene), [black, green, black]);
}

#[test]
fn a_changed_light_follows_lamberts_law() {
    let matt = Material::default().diffuse([200; 3]).ambient([20; 3]);
    let model = Model::shape(Recipe::cuboid([1.0; 3], 1).unwrap()).material(matt);
    let mut scene = stage().group(Group::new().model(model)).build().unwrap();
    let mut renderer = Renderer::new().unwrap();
    assert_eq!(colour_at(&draw(&mut renderer, &scene), 0), [220; 3]);

    // At 60 degrees half of the light arrives, and the light's ambient doubles the model's.
    let slanted = Light::directional([3f64.sqrt(), 0.0, 1.0]).ambient([255; 3]);
    scene.set_light(scene.root(), 0, slanted).unwrap();
    assert_eq!(colour_at(&draw(&mut renderer, &scene), 0), [140; 3]);
}

#[test]
fn a_distant_body_that_is_drawn_as_a_point_moves_when_its_parent_is_set() {
    let sphere = Model::shape(Recipe::sphere(0.1, 16, 8).unwrap());
    let body = || {
        Group::new()
            .spin(6.0, DVec3::Z)
            .translate(DVec3::X)
            .model(sphere.clone())
    };
    let parent = (0..8).fold(Group::named("parent"), |parent, _| parent.group(body()));
    let mut scene = stage().group(parent).build().unwrap();
    let mut renderer = Renderer::new().unwrap();
    let mut lit_column = |scene: &Scene| {
        let stats = renderer
            .time_frame(scene, 0.0, &RenderOptions::default())
            .unwrap();
        assert_eq!(stats.points, 8);
        let image = renderer.timed_image().unwrap();
        image
            .enumerate_pixels()
            .max_by_key(|(_, _, pixel)| pixel[0])
            .unwrap()
            .0
    };

    let before = lit_column(&scene);
    scene
        .set_transform(scene.find("parent").unwrap(), along_x(2.0))
        .unwrap();
    assert!((lit_column(&scene) - before).abs_diff(20) <= 1);
}

/// What the scene should be, kept by plain means.
struct Expected {
    node: NodeId,
    name: String,
    parent: Option<NodeId>,
    local: DAffine3,
}

fn ancestry(model: &[Expected], node: NodeId) -> Vec<&Expected> {
    let entry = |node| model.iter().find(|entry| entry.node == node);
    std::iter::successors(entry(node), |inner| entry(inner.parent?)).collect()
}

#[test]
fn random_changes_agree_with_a_plain_model_and_with_the_saved_scene() {
    let mut renderer = Renderer::new().unwrap();
    for seed in 0..6 {
        let mut random = Random::new(seed, 0);
        let mut scene = stage().build().unwrap();
        let mut model: Vec<Expected> = Vec::new();
        for turn in 0..80 {
            let mut number = || random.between(-1.0, 1.0);
            let offset = DVec3::new(number(), number(), number());
            let skewed =
                DMat3::IDENTITY + DMat3::from_cols_array(&[(); 9].map(|()| 0.3 * number()));
            let mut pick = || {
                model
                    .get(random.bits() as usize % (model.len() + 1))
                    .map(|entry| entry.node)
            };
            let (chosen, other) = (pick(), pick());
            let is_inside = |inner, outer| {
                ancestry(&model, inner)
                    .iter()
                    .any(|entry| entry.node == outer)
            };

            match (chosen, random.bits() % 9) {
                (Some(node), 0) => {
                    scene.remove(node).unwrap();
                    let gone: Vec<NodeId> = model
                        .iter()
                        .map(|entry| entry.node)
                        .filter(|&inner| is_inside(inner, node))
                        .collect();
                    model.retain(|entry| !gone.contains(&entry.node));
                    assert!(gone.iter().all(|&node| scene.name(node).is_err()));
                }
                (Some(node), 1 | 2) => {
                    let is_cycle = other.is_some_and(|parent| is_inside(parent, node));
                    let outcome = scene.set_parent(node, other.unwrap_or(scene.root()));
                    assert_eq!(
                        outcome.err().map(|error| error.kind()),
                        is_cycle.then_some(ErrorKind::Cycle)
                    );
                    if !is_cycle {
                        model
                            .iter_mut()
                            .find(|entry| entry.node == node)
                            .unwrap()
                            .parent = other;
                    }
                }
                (Some(node), 3 | 4) => {
                    let local = DAffine3::from_mat3_translation(skewed, offset);
                    scene.set_transform(node, local).unwrap();
                    model
                        .iter_mut()
                        .find(|entry| entry.node == node)
                        .unwrap()
                        .local = local;
                }
                (Some(node), 5) => {
                    scene.set_visible(node, turn % 2 == 0).unwrap();
                    scene
                        .set_material(node, Material::default().emissive([turn, 90, 200]))
                        .unwrap();
                }
                _ => {
                    let name = format!("node {turn}");
                    let group = Group::named(&name)
                        .translate(offset)
                        .model(glowing_box([200, turn, 0]));
                    let node = scene.add(chosen.unwrap_or(scene.root()), group).unwrap();
                    model.push(Expected {
                        node,
                        name,
                        parent: chosen,
                        local: DAffine3::from_translation(offset),
                    });
                }
            }

            assert_eq!(scene.nodes().count(), 1 + model.len());
            let pose = scene.pose(0.0);
            for entry in &model {
                let world = ancestry(&model, entry.node)
                    .iter()
                    .fold(DAffine3::IDENTITY, |inner, outer| outer.local * inner);
                assert_eq!(scene.find(&entry.name), Some(entry.node));
                assert!(
                    pose.matrix(&entry.name)
                        .unwrap()
                        .abs_diff_eq(DMat4::from(world), 1e-9)
                );
            }
            if turn % 10 == 9 {
                let followed = draw(&mut renderer, &scene);
                let reread =
                    Scene::from_xml(&scene.to_xml().unwrap(), &Default::default()).unwrap();
                let fresh = draw(&mut Renderer::new().unwrap(), &reread);
                let differing = followed
                    .pixels()
                    .zip(fresh.pixels())
                    .filter(|(a, b)| a != b);
                assert!(differing.count() <= 2, "seed {seed}, turn {turn}");
            }
        }
    }
}

#[test]
fn a_track_goes_with_its_rider() {
    let rider = || Group::named("rider").follow(Path::new(4.0, SQUARE).tube(0.2));
    let mut renderer = Renderer::new().unwrap();
    let changes: [fn(&mut Scene, NodeId); 4] = [
        |scene, rider| scene.remove(rider).unwrap(),
        |scene, rider| scene.set_visible(rider, false).unwrap(),
        |scene, rider| scene.set_transform(rider, DAffine3::IDENTITY).unwrap(),
        |scene, rider| {
            let away = scene
                .add(scene.root(), Group::new().translate(DVec3::Y * 99.0))
                .unwrap();
            scene.set_parent(rider, away).unwrap();
        },
    ];
    for change in changes {
        let mut scene = stage().group(rider()).build().unwrap();
        assert_eq!(scene.nodes().count(), 2);
        assert_ne!(colour_at(&draw(&mut renderer, &scene), 1), [0; 3]);
        let rider = scene.find("rider").unwrap();
        change(&mut scene, rider);
        assert_eq!(colour_at(&draw(&mut renderer, &scene), 1), [0; 3]);
    }
}

#[test]
fn a_refused_change_has_a_kind_and_changes_nothing() {
    use ErrorKind::{Asset, Cycle, InUse, InvalidValue, LimitExceeded, NotFound, StaleNode};

    let sun = Group::named("sun").model(glowing_box([255; 3]));
    let comet = Group::named("comet").particles(Particles::new(9).wind_from("sun"));
    let watcher = Camera::follow("comet", DVec3::Z).name("watcher");
    let mut scene = stage()
        .camera(watcher)
        .group(sun)
        .group(comet)
        .build()
        .unwrap();
    let [sun, comet] = ["sun", "comet"].map(|name| scene.find(name).unwrap());
    let root = scene.root();
    let foreign = stage().build().unwrap().root();
    let before = scene.to_xml().unwrap();

    let not_a_number = DAffine3::from_quat(DQuat::NAN);
    let lights = (0..40).fold(Group::new(), |group, _| {
        group.light(Light::point(DVec3::ZERO))
    });
    let outcomes = [
        (scene.set_transform(sun, not_a_number), InvalidValue),
        (scene.set_transform(sun, along_x(1e300)), InvalidValue),
        (scene.set_transform(root, along_x(1.0)), InvalidValue),
        (scene.set_transform(foreign, along_x(1.0)), StaleNode),
        (
            scene.set_material(sun, Material::default().opacity(2.0)),
            InvalidValue,
        ),
        (scene.set_material(comet, Material::default()), NotFound),
        (
            scene.set_light(root, 1, Light::point(DVec3::ZERO)),
            NotFound,
        ),
        (
            scene.set_light(root, 0, Light::point(DVec3::NAN)),
            InvalidValue,
        ),
        (
            scene.set_camera(Camera::new(DVec3::X, DVec3::X)),
            InvalidValue,
        ),
        (
            scene.set_camera(Camera::follow("nobody", DVec3::X)),
            NotFound,
        ),
        (
            scene.set_camera(Camera::tour([("watcher", 1.0, 1.0)]).name("watcher")),
            Cycle,
        ),
        (scene.set_parent(sun, sun), Cycle),
        (scene.set_parent(root, sun), Cycle),
        (scene.remove(root), InvalidValue),
        (scene.remove(sun), InUse),
        (scene.remove(comet), InUse),
        (
            scene
                .add(sun, Group::named("new").scale(DVec3::INFINITY))
                .map(drop),
            InvalidValue,
        ),
        (
            scene
                .add(sun, Group::new().model(Model::file("lost.glb")))
                .map(drop),
            Asset,
        ),
        (scene.add(sun, lights).map(drop), LimitExceeded),
    ];
    for (index, (outcome, kind)) in outcomes.into_iter().enumerate() {
        assert_eq!(outcome.unwrap_err().kind(), kind, "change {index}");
    }
    assert_eq!(scene.to_xml().unwrap(), before);
    assert_eq!(
        Scene::open("no such scene.xml").unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn an_export_has_the_changes_and_not_what_is_hidden() {
    let boxed = |name| Group::named(name).model(glowing_box([255; 3]));
    let mut scene = stage()
        .group(boxed("shown"))
        .group(boxed("hidden"))
        .build()
        .unwrap();
    let shear = DMat3::from_cols(DVec3::X, DVec3::new(2.0, 1.0, 0.0), DVec3::Z);
    scene
        .set_transform(scene.find("shown").unwrap(), DAffine3::from_mat3(shear))
        .unwrap();
    scene
        .set_visible(scene.find("hidden").unwrap(), false)
        .unwrap();

    let sandbox = Sandbox::new();
    orrery::export(&scene, sandbox.path("a.glb"), &Default::default()).unwrap();
    let exported =
        orrery_geometry::formats::open(&sandbox.path("a.glb"), None, &mut Vec::new()).unwrap();
    let widest = exported
        .mesh
        .vertices
        .iter()
        .map(|vertex| vertex.position.x)
        .fold(0.0, f32::max);
    assert_eq!(exported.mesh.triangle_count(), 12);
    assert!((widest - 1.5).abs() < 1e-5, "{widest}");
}

#[test]
fn saving_neither_changes_the_first_camera_nor_labels_a_hidden_group() {
    let text = "<world><render labels='true'/><group name='a'><model generate='box 1'/></group>\
        <group><camera><position z='4'/></camera></group></world>";
    let mut scene = Scene::from_xml(text, &Default::default()).unwrap();
    let node = scene.find("a").unwrap();
    scene.set_visible(node, false).unwrap();
    let copy = Scene::from_xml(&scene.to_xml().unwrap(), &Default::default()).unwrap();
    let mut renderer = Renderer::new().unwrap();
    let options = RenderOptions::default()
        .size(200, 200)
        .mode(orrery::Mode::Fill);
    let mut draw = |scene| renderer.render(scene, 0.0, &options).unwrap();
    assert!(draw(&scene) == draw(&copy));

    let camera = Camera::new([0.0, 0.0, 9.0], [0.0; 3]).name("second");
    scene.add(node, Group::new().camera(camera)).unwrap();
    assert!(
        scene
            .to_xml()
            .unwrap_err()
            .to_string()
            .contains("first camera")
    );
}
