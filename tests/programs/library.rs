//! The `orrery` crate, used as a program would use it.

use orrery::glam::{DVec3, Vec2, Vec3};
use orrery::image::{DynamicImage, RgbaImage};
use orrery::{
    Basis, Camera, Faces, Film, Group, Light, LoadOptions, Material, Mesh, Mode, Model, Orbit,
    Pace, Path, Recipe, RenderOptions, Renderer, Scene, SceneBuilder, Upright, Vertex,
};

use crate::harness::{Sandbox, repository};

const SQUARE: [[f64; 3]; 4] = [
    [2.0, 0.0, 0.0],
    [0.0, 1.0, -2.0],
    [-2.0, 0.0, 0.0],
    [0.0, 0.0, 2.0],
];

fn glowing_box(colour: [u8; 3]) -> Scene {
    let material = Material::default()
        .diffuse([0; 3])
        .ambient([0; 3])
        .emissive(colour);
    let model = Model::shape(Recipe::cuboid([1.0; 3], 1).unwrap()).material(material);
    let builder = SceneBuilder::new()
        .size(32, 32)
        .axes(false)
        .light(Light::point([0.0; 3]));
    builder.group(Group::new().model(model)).build().unwrap()
}

fn middle(renderer: &mut Renderer, scene: &Scene) -> [u8; 4] {
    renderer
        .render(scene, 0.0, &RenderOptions::default())
        .unwrap()[(16, 16)]
        .0
}

#[test]
fn the_library_gives_what_the_commands_give() {
    let sandbox = Sandbox::new();
    let scene = Scene::open(repository("scenes/examples/cameras.xml")).unwrap();
    let options = RenderOptions::default().size(120, 90).camera("chase");
    let image = Renderer::new()
        .unwrap()
        .render(&scene, 2.5, &options)
        .unwrap();

    let arguments = "@/scenes/examples/cameras.xml --time 2.5 --camera chase";
    assert_eq!(
        DynamicImage::from(image).into_rgb8(),
        sandbox.render(&format!("{arguments} --size 120x90"))
    );
    assert!(
        scene
            .pose(2.5)
            .matrix("car")
            .unwrap()
            .abs_diff_eq(sandbox.matrices(arguments, "/groups/car")[0], 1e-12)
    );
    assert_eq!(scene.pose(2.5).matrix("no such group"), None);
}

#[test]
fn a_built_scene_equals_the_one_written_by_hand() {
    let points: String = SQUARE
        .iter()
        .map(|[x, y, z]| format!("<point x='{x}' y='{y}' z='{z}'/>"))
        .collect();
    let written = format!(
        "<world><window width='96' height='64'/><camera><position y='4' z='7'/><projection fov='50'/></camera>
        <lights><light type='spot' posy='9' diry='-1' cutoff='40'/></lights>
        <group><transform><orbit a='1' e='0.3' time='7' inclination='20'/><rotate time='5' y='1'/></transform>
        <group name='rider'><transform><translate time='3' curve='bspline' speed='constant' up='bank'>{points}</translate>
        <scale x='2'/></transform><model generate='cone 0.5 1 12 2' color='#c83200'/></group></group></world>"
    );
    let rider = Group::named("rider")
        .model(
            Model::shape(Recipe::cone(0.5, 1.0, 12, 2).unwrap())
                .material(Material::default().diffuse([200, 50, 0])),
        )
        .follow(
            Path::new(3.0, SQUARE)
                .basis(Basis::BSpline)
                .pace(Pace::Constant)
                .align(Upright::Bank),
        )
        .scale([2.0, 1.0, 1.0]);
    let orbit = Orbit::new(1.0, 7.0).eccentricity(0.3).inclination(20.0);
    let built = SceneBuilder::new()
        .size(96, 64)
        .camera(Camera::new([0.0, 4.0, 7.0], DVec3::ZERO).fov(50.0))
        .light(Light::spot([0.0, 9.0, 0.0], -DVec3::Y, 40.0))
        .group(Group::new().orbit(orbit).spin(5.0, DVec3::Y).group(rider))
        .build()
        .unwrap();
    let written = Scene::from_xml(&written, &LoadOptions::default()).unwrap();

    assert_eq!(built.diagnostics(), []);
    assert_eq!(
        built.pose(1.3).matrix("rider"),
        written.pose(1.3).matrix("rider")
    );
    let mut renderer = Renderer::new().unwrap();
    let [built, written] =
        [built, written].map(|scene| renderer.render(&scene, 1.3, &Default::default()).unwrap());
    assert!(
        built == written
            && built
                .pixels()
                .any(|pixel| pixel[0] > 100 && pixel[1] > 20 && pixel[2] < 60)
    );
}

#[test]
fn the_builder_reports_every_mistake_as_the_reader_does() {
    let vertices = vec![Vertex::default(); 3];
    let group = Group::new()
        .translate([f64::NAN, 0.0, 0.0])
        .follow(Path::new(3.0, [DVec3::X; 2]))
        .model(Model::mesh(Mesh::new(
            vertices.clone(),
            vec![0, 1, 3],
            Faces::TRIANGLES,
        )))
        .model(Model::mesh(Mesh::new(
            vertices,
            vec![0, 1, 2, 0],
            Faces::TRIANGLES,
        )));
    let builder = SceneBuilder::new()
        .camera(Camera::follow("nobody", DVec3::Z).fov(200.0))
        .group(group);

    let error = builder.build().unwrap_err();
    assert_eq!(error.diagnostics().len(), 6, "{error}");
    for words in [
        "`fov` must be",
        "no group is named",
        "`x` must be a number",
        "at least 4 points",
        "index 3 is out of range",
        "no whole faces",
    ] {
        assert!(error.to_string().contains(words), "{words} in {error}");
    }
}

#[test]
fn a_programs_text_stays_text() {
    let name = "<a & \"b\">\t$x ${1 + 1} $$\n";
    let scene = SceneBuilder::new()
        .group(Group::named(name))
        .build()
        .unwrap();
    assert_eq!(scene.group_names().collect::<Vec<_>>(), [name]);
}

#[test]
fn a_mesh_in_memory_gets_normals_and_covers_its_area() {
    let corner = |x: f32, y: f32| Vertex::new(Vec3::new(x, y, 0.0), Vec3::ZERO, Vec2::ZERO);
    let mesh = Mesh::new(
        vec![
            corner(-1.0, -1.0),
            corner(1.0, -1.0),
            corner(1.0, 0.0),
            corner(-1.0, 0.0),
        ],
        vec![0, 1, 2, 3],
        Faces::QUADS,
    );
    let scene = SceneBuilder::new()
        .camera(Camera::new(DVec3::Z * 5.0, DVec3::ZERO).orthographic(4.0))
        .light(Light::directional(DVec3::Z))
        .group(Group::new().model(Model::mesh(mesh)))
        .build()
        .unwrap();

    let options = RenderOptions::default()
        .size(40, 40)
        .guides(false)
        .mode(Mode::Fill);
    let image = Renderer::new()
        .unwrap()
        .render(&scene, 0.0, &options)
        .unwrap();
    // The course's diffuse and ambient defaults, under a light that falls squarely.
    assert_eq!(
        image.pixels().filter(|pixel| pixel[0] == 200 + 50).count(),
        20 * 10
    );
}

#[test]
fn renderers_take_turns_on_one_thread_and_work_side_by_side_on_many() {
    let red = glowing_box([255, 0, 0]);
    let blue = glowing_box([0, 0, 255]);
    let take_turns = || {
        let mut first = Renderer::new().unwrap();
        let mut second = Renderer::new().unwrap();
        for _ in 0..3 {
            assert_eq!(middle(&mut first, &red), [255, 0, 0, 255]);
            assert_eq!(middle(&mut second, &blue), [0, 0, 255, 255]);
        }
        drop(second);
        assert_eq!(middle(&mut first, &blue), [0, 0, 255, 255]);
    };

    std::thread::scope(|scope| {
        scope.spawn(take_turns);
        scope.spawn(take_turns);
    });
}

#[test]
fn wrong_arguments_are_errors() {
    let scene = glowing_box([255; 3]);
    let mut renderer = Renderer::new().unwrap();
    let plain = RenderOptions::default;
    for (time, options, words) in [
        (f64::NAN, plain(), "the time must be"),
        (0.0, plain().size(0, 5), "from 1 to 32768 pixels"),
        (0.0, plain().samples(0), "from 1 to 64"),
        (0.0, plain().camera("none"), "no camera is named"),
    ] {
        assert!(
            renderer
                .render(&scene, time, &options)
                .unwrap_err()
                .to_string()
                .contains(words)
        );
    }

    let sandbox = Sandbox::new();
    let mut video = Film::create(sandbox.path("a.gif"), [4, 4], 10.0, false).unwrap();
    assert!(video.add(RgbaImage::new(5, 4)).is_err());
    drop(video);
    assert_eq!(sandbox.files("."), [""; 0]);
}
