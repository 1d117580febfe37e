//! A scene that is written out as XML reads back as the same scene.

use orrery::glam::{DQuat, DVec2, DVec3, Vec2, Vec3};
use orrery::image::RgbaImage;
use orrery::{
    Anchor, AnimationCurve, Basis, Camera, Caption, Clip, Colour, Ease, Faces, Group, Layout,
    Light, Map, Material, Mesh, Model, Orbit, Orientation, Pace, Particles, Path, Recipe,
    RenderOptions, Renderer, Repeat, Scene, SceneBuilder, Scheme, Shading, Spin, Upright, Vertex,
};

use crate::harness::{Sandbox, repository, shipped_scenes};

const TIME: f64 = 3.7;

fn draw(renderer: &mut Renderer, scene: &Scene) -> RgbaImage {
    let options = RenderOptions::default().size(96, 64).samples(1);
    renderer.render(scene, TIME, &options).unwrap()
}

fn assert_survives_saving(renderer: &mut Renderer, scene: &Scene, what: &str) {
    let sandbox = Sandbox::new();
    scene.save(sandbox.path("saved.xml")).unwrap();
    let saved = Scene::open(sandbox.path("saved.xml")).unwrap();

    assert_eq!(saved.counts().triangles, scene.counts().triangles, "{what}");
    assert!(saved.group_names().eq(scene.group_names()), "{what}");
    assert!(saved.camera_names().eq(scene.camera_names()), "{what}");
    let poses = [scene, &saved].map(|scene| scene.pose(TIME));
    for ((name, old), (_, new)) in poses[0].groups().zip(poses[1].groups()) {
        assert!(old.abs_diff_eq(new, 1e-8), "{what}: {name}");
    }
    for name in scene.camera_names() {
        let [old, new] = poses
            .each_ref()
            .map(|pose| pose.camera(Some(name)).unwrap());
        assert!(old.abs_diff_eq(new, 1e-6), "{what}: {name}");
    }
    assert!(draw(renderer, scene) == draw(renderer, &saved), "{what}");
}

#[test]
fn every_shipped_scene_survives_saving_in_another_folder() {
    let mut renderer = Renderer::new().unwrap();
    for path in shipped_scenes() {
        let scene = Scene::open(&path).unwrap();
        assert_survives_saving(&mut renderer, &scene, &path.display().to_string());
    }
}

fn every_model() -> Group {
    let texture = repository("textures/rock.jpg");
    let material = Material::default()
        .diffuse([200, 90, 40])
        .ambient([9; 3])
        .specular([255; 3], 20.0)
        .emissive(Colour::from([9, 9, 0]).intensity(2.0))
        .opacity(0.9)
        .finish(0.3, 0.6);
    let planet = Model::file(repository("models/sphere_1_32_16.3d"))
        .layout(Layout::Blocks)
        .texture(Map::Colour, &texture)
        .flipped_texture(Map::Specular, &texture, true)
        .atmosphere(Colour::from([90, 140, 255]).intensity(2.0), 0.1)
        .corona([255, 200, 90], 2.0)
        .corona_rays(0.2)
        .corona_glare(0.5);
    let run = Clip::named("Run")
        .seconds(2.0)
        .phase(0.25)
        .begin(1.0)
        .ease(Ease::IN)
        .repeat(Repeat::Bounce);
    let fox = Model::file(repository("models/fox.glb")).play(run);
    let cage = Model::shape(Recipe::cuboid([1.0; 3], 1).unwrap())
        .subdivide(1)
        .scheme(Scheme::DooSabin)
        .fit(3.0)
        .two_sided(true)
        .casts_shadow(false);
    let corner = |x, y| Vertex::new(Vec3::new(x, y, 2.0), Vec3::Z, Vec2::ZERO);
    let corners = vec![corner(0.0, 0.0), corner(4.0, 0.0), corner(0.0, 4.0)];
    let triangle = Model::mesh(Mesh::new(corners, vec![0, 1, 2], Faces::TRIANGLES));
    Group::named("models")
        .label("$5 & <more>")
        .material(material)
        .model(planet)
        .model(cage)
        .model(fox)
        .model(triangle)
}

fn every_motion() -> Group {
    let ring = |radius: f64| {
        [0.0, 1.6, 3.1, 4.7].map(|angle| (DVec2::from_angle(angle) * radius).extend(1.0))
    };
    let coaster = Path::new(1.0, ring(2.0))
        .pace(Pace::Gravity(12.0))
        .gravity(5.0)
        .align(Upright::Bank)
        .rails(0.1, 0.4)
        .shown(true)
        .material(Material::default().diffuse([0, 200, 0]));
    let hermite = Path::morphing(5.0, 2.0, [ring(1.0), ring(3.0)])
        .basis(Basis::Hermite)
        .closed(false)
        .repeat(Repeat::Bounce)
        .phase(0.2);
    let orbit = Orbit::new(3.0, 9.0)
        .eccentricity(0.2)
        .inclination(5.0)
        .node(6.0)
        .periapsis(7.0)
        .anomaly(8.0);
    let keys = [DQuat::IDENTITY, DQuat::from_scaled_axis(DVec3::ONE)];
    let tail = Particles::new(40)
        .life(1.0)
        .size(0.1)
        .spread(0.5)
        .wind(2.0)
        .wind_from("models")
        .reach(3.0)
        .inherit(0.5)
        .colour([9, 90, 200])
        .seed(4)
        .streaks(true);
    Group::named("motions")
        .translate(DVec3::ONE)
        .rotate(30.0, DVec3::ONE)
        .spin(-7.0, DVec3::Y)
        .scale([0.9, 0.8, 0.7])
        .follow(coaster)
        .follow(hermite)
        .follow(Path::wandering(4.0, 3.0, 5, 2.0, 1.0, 7))
        .orbit(orbit.clone().colour([255, 0, 0]))
        .orbit(orbit.shown(false))
        .orbit(Orbit::from_periapsis(2.0, 9.0).eccentricity(1.2).epoch(1.0))
        .orbit(Orbit::from_periapsis(2.0, 9.0).eccentricity(0.5).epoch(1.0))
        .orient(
            Orientation::new(6.0, keys)
                .closed(false)
                .repeat(Repeat::Once)
                .phase(0.1),
        )
        .particles(tail)
}

fn every_animation() -> Group {
    let rise = AnimationCurve::eased_keys([
        (0.0, 0.0, Ease::Step),
        (1.0, 1.0, Ease::IN),
        (5.0, 2.0, Ease::Linear),
    ]);
    let sway = AnimationCurve::expression("sin(t) / 2").unwrap();
    let keys = [(1.0, DQuat::IDENTITY), (6.0, DQuat::from_rotation_z(1.0))];
    let title = Caption::new("$5 after ")
        .number(sway.clone(), 1)
        .from(1.0)
        .to(4.0)
        .fade(0.5)
        .place(Anchor::Top)
        .offset(2.0, -3.0)
        .size(20.0)
        .opacity(0.8)
        .animate("G", rise.clone());
    Group::named("animated")
        .from(2.0)
        .to(8.0)
        .translate(DVec3::Z)
        .animate("y", rise.begin(1.0).repeat(Repeat::Bounce))
        .animate("x", sway)
        .turn(Spin::new(9.0, DVec3::Y).begin(2.0).ease(Ease::OUT))
        .orient(Orientation::keyed(keys).ease(Ease::Smooth))
        .caption(title)
}

fn everything() -> Scene {
    let spot = Light::spot(DVec3::splat(9.0), -DVec3::ONE, 50.0)
        .softness(0.3)
        .intensity(2.0)
        .falloff(40.0)
        .radius(0.5)
        .colour([255, 240, 200])
        .specular([90; 3])
        .ambient([9; 3]);
    SceneBuilder::new()
        .size(90, 60)
        .shading(Shading::Modern)
        .shadows(true)
        .shadow_reach(50.0)
        .exposure(1.2)
        .bloom(0.5)
        .ambient(0.7)
        .labels(true)
        .axes(false)
        .background([1, 2, 3])
        .sky(repository("textures/rock.jpg"))
        .stars(9)
        .sky_intensity(0.2)
        .sky_rotation(1.0, 2.0, 3.0)
        .light(spot)
        .group(
            every_model().camera(
                Camera::free([2.0, 5.0, 14.0], DVec3::Y)
                    .name("free")
                    .up(DVec3::ONE)
                    .fov(50.0)
                    .clip(0.5, 90.0),
            ),
        )
        .camera(
            Camera::chase("motions", DVec3::ONE)
                .name("chase")
                .lag(0.2)
                .orthographic(9.0),
        )
        .camera(Camera::tour([("chase", 1.0, 2.0), ("free", 2.0, 1.0)]).name("tour"))
        .camera(Camera::ride("motions", DVec3::Y).name("ride"))
        .camera(Camera::framing().name("framing"))
        .group(every_motion())
        .group(every_animation())
        .length(9.0)
        .build()
        .unwrap()
}

#[test]
fn a_scene_that_uses_all_of_the_builder_survives_saving() {
    assert_survives_saving(&mut Renderer::new().unwrap(), &everything(), "everything");
}

#[test]
fn the_builder_reaches_every_element_and_attribute_of_the_schema() {
    // A program has its own loops and variables.
    const LANGUAGE: [&str; 9] = [
        "include", "default", "define", "use", "repeat", "let", "index", "min", "max",
    ];
    let sandbox = Sandbox::new();
    everything().save(sandbox.path("saved.xml")).unwrap();
    let saved = std::fs::read_to_string(sandbox.path("saved.xml")).unwrap();
    let schema = sandbox.engine("schema").ok().out;

    let declared = |kind: &str| {
        let opening = format!("<xs:{kind} name=\"");
        let starts = schema.split(&opening).skip(1);
        let names = starts.map(|rest| rest.split('"').next().unwrap().to_owned());
        names
            .filter(|name| !LANGUAGE.contains(&name.as_str()))
            .collect::<Vec<_>>()
    };
    assert!(declared("element").len() > 30);
    for element in declared("element") {
        assert!(
            [" ", ">", "/"]
                .iter()
                .any(|end| saved.contains(&format!("<{element}{end}"))),
            "{element}"
        );
    }
    for attribute in declared("attribute") {
        // `up` implies it.
        assert!(
            attribute == "align" || saved.contains(&format!(" {attribute}=\"")),
            "{attribute}"
        );
    }
}

#[test]
fn what_is_hidden_is_not_written() {
    let corners = [Vec3::ZERO, Vec3::X, Vec3::Y].map(|at| Vertex::new(at, Vec3::Z, Vec2::ZERO));
    let triangle = Model::mesh(Mesh::new(corners.into(), vec![0, 1, 2], Faces::TRIANGLES));
    let track = Path::new(4.0, [DVec3::X, DVec3::Z, -DVec3::X, -DVec3::Z]).tube(0.1);
    let rider = Group::named("rider").follow(track).model(triangle);
    let mut scene = SceneBuilder::new().group(rider).build().unwrap();
    assert!(scene.to_xml().is_err());

    scene
        .set_visible(scene.find("rider").unwrap(), false)
        .unwrap();
    let text = scene.to_xml().unwrap();
    assert!(
        !text.contains("track") && !text.contains("<model"),
        "{text}"
    );
}

#[test]
fn a_scene_that_would_read_back_otherwise_is_refused() {
    let mut scene = SceneBuilder::new()
        .camera(Camera::follow("moon", DVec3::Z))
        .group(Group::named("first"))
        .group(Group::named("moon"))
        .build()
        .unwrap();
    scene
        .add(scene.find("first").unwrap(), Group::named("moon"))
        .unwrap();
    assert!(
        scene
            .to_xml()
            .unwrap_err()
            .to_string()
            .contains("earlier group")
    );

    let deep = (0..10_000).fold(scene.root(), |parent, _| {
        scene.add(parent, Group::new()).unwrap()
    });
    assert!(scene.parent(deep).is_ok());
    assert!(scene.to_xml().unwrap_err().to_string().contains("limit"));
}
