//! Models that play the clips of their glTF files, against the formulas of the specification.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{DVec2, DVec3, dvec2};
use image::RgbImage;
use orrery::{Clip, ErrorKind, Group, Model, RenderOptions, Renderer, Scene};
use serde_json::{Value, json};

use crate::harness::{
    FLAT_CAMERA, Sandbox, assert_colour, differing_pixels, lit_pixels, placed, repository,
};

const LIGHT: &str = "<lights><light type='directional' dirz='1'/></lights>";
const NO_TURN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const QUARTER_TURN: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

struct Gltf {
    json: Value,
    bytes: Vec<u8>,
}

impl Gltf {
    /// Node 0 holds a strip along X, 0.2 high, with a pair of vertices at each of `xs`.
    fn strip(xs: &[f32]) -> Self {
        let mut file = Self {
            json: json!({ "asset": { "version": "2.0" }, "accessors": [], "nodes": [{ "mesh": 0 }] }),
            bytes: Vec::new(),
        };
        let corners = Vec::from_iter(xs.iter().flat_map(|&x| [[x, 0.1, 0.0], [x, -0.1, 0.0]]));
        let attributes = json!({ "POSITION": file.rows(&corners) });
        file.json["meshes"] = json!([{ "primitives": [{ "attributes": attributes, "mode": 5 }] }]);
        file
    }

    fn dot() -> Self {
        Self::strip(&[-0.1, 0.1])
    }

    /// It runs from x = -1 to 1.5. Its elbow, at x = 0.25, turns by a right angle in 2 seconds.
    fn arm() -> Self {
        let mut file = Self::strip(&[-1.0, 0.1, 0.4, 1.5]);
        let weights = [[1., 0., 0., 0.]; 8];
        let joints = [0, 0, 0, 0, 1, 1, 1, 1].map(|joint| [joint, 0, 0, 0]);
        file.primitive()["attributes"]["JOINTS_0"] = file.joints(&joints).into();
        file.primitive()["attributes"]["WEIGHTS_0"] = file.rows(&weights).into();
        let inverse_bind =
            |x: f32| glam::Mat4::from_translation(-x * glam::Vec3::X).to_cols_array();
        let inverse_binds = file.rows(&[inverse_bind(0.0), inverse_bind(0.25)]);
        file.json["skins"] = json!([{ "joints": [1, 2], "inverseBindMatrices": inverse_binds }]);
        // The transform of a skinned mesh's own node must be ignored.
        file.json["nodes"] = json!([
            { "mesh": 0, "skin": 0, "translation": [9, 9, 9] },
            { "children": [2], "name": "shoulder" },
            { "translation": [0.25, 0, 0], "name": "elbow" },
        ]);
        file.animate(
            2,
            "rotation",
            "LINEAR",
            &[0.0, 2.0],
            &[NO_TURN, QUARTER_TURN],
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn rows<const N: usize>(&mut self, rows: &[[f32; N]]) -> usize {
        let kind = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        let accessors = self.json["accessors"].as_array_mut().unwrap();
        accessors.push(json!({ "bufferView": 0, "byteOffset": self.bytes.len(), "componentType": 5126, "type": kind, "count": rows.len() }));
        self.bytes.extend(
            rows.as_flattened()
                .iter()
                .flat_map(|number| number.to_le_bytes()),
        );
        accessors.len() - 1
    }

    fn joints(&mut self, rows: &[[u8; 4]]) -> usize {
        // Four bytes take the room of one float.
        let index = self.rows(&Vec::from_iter(
            rows.iter().map(|&row| [f32::from_le_bytes(row)]),
        ));
        self.json["accessors"][index]["componentType"] = 5121.into();
        self.json["accessors"][index]["type"] = "VEC4".into();
        index
    }

    /// Gives it one clip, named `Go`, of one channel.
    fn animate<const N: usize>(
        mut self,
        node: usize,
        path: &str,
        interpolation: &str,
        times: &[f32],
        values: &[[f32; N]],
    ) -> Self {
        let input = self.rows(times.as_chunks::<1>().0);
        let sampler =
            json!({ "input": input, "output": self.rows(values), "interpolation": interpolation });
        let channel = json!({ "sampler": 0, "target": { "node": node, "path": path } });
        self.json["animations"] =
            json!([{ "name": "Go", "samplers": [sampler], "channels": [channel] }]);
        self
    }

    /// As `a.gltf`, in a new folder.
    fn saved(mut self) -> Sandbox {
        self.json["buffers"] = json!([{ "uri": "a.bin", "byteLength": self.bytes.len() }]);
        self.json["bufferViews"] = json!([{ "buffer": 0, "byteLength": self.bytes.len() }]);
        let sandbox = Sandbox::new();
        sandbox
            .write("a.gltf", self.json.to_string())
            .write("a.bin", self.bytes);
        sandbox
    }
}

fn scene(attributes: &str) -> String {
    format!("{FLAT_CAMERA}{LIGHT}<model file='a.gltf' animation='Go' {attributes}/>")
}

/// The centre of what is lit, on the plane that `FLAT_CAMERA` sees.
fn centroid(image: &RgbImage) -> DVec2 {
    let mut sum = DVec3::ZERO;
    for (x, y, pixel) in image.enumerate_pixels() {
        sum += DVec3::new(f64::from(x) - 99.5, 99.5 - f64::from(y), 50.0) * f64::from(pixel[1]);
    }
    sum.truncate() / sum.z
}

#[track_caller]
fn assert_at(sandbox: &Sandbox, attributes: &str, time: f64, want: DVec2) {
    let got = centroid(&sandbox.draw(&scene(attributes), &format!("--time {time} --samples 16")));
    assert!(
        got.distance(want) < 0.012,
        "{attributes} at {time}: {got}, not {want}"
    );
}

fn is_lit(image: &RgbImage, place: DVec2) -> bool {
    let pixel = dvec2(100.0 + 50.0 * place.x, 100.0 - 50.0 * place.y).as_uvec2();
    image[(pixel.x, pixel.y)]
        .0
        .iter()
        .any(|&channel| channel > 30)
}

#[test]
fn a_clip_is_timed_as_a_path_is() {
    let slide = [[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
    let sandbox = Gltf::dot()
        .animate(0, "translation", "LINEAR", &[0.0, 4.0], &slide)
        .saved();
    for (attributes, time, fraction) in [
        ("", 9.0, 0.25),
        ("time='10'", 4.0, 0.4),
        ("time='-10'", 4.0, 0.6),
        ("begin='5'", 3.0, 0.0),
        ("begin='5' phase='0.5'", 6.0, 0.75),
        ("loop='bounce'", 5.0, 0.75),
        ("loop='once'", 50.0, 1.0),
    ] {
        assert_at(&sandbox, attributes, time, dvec2(2.0 * fraction - 1.0, 0.0));
    }
}

#[test]
fn steps_come_on_time_and_splines_follow_their_tangents() {
    let places = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let steps = Gltf::dot()
        .animate(0, "translation", "STEP", &[0.0, 0.1, 0.7], &places)
        .saved();
    assert_at(&steps, "", 0.099, DVec2::ZERO);
    assert_at(&steps, "", 0.1, DVec2::X);

    // The first in-tangent and the last out-tangent have no part in it.
    let keys = [
        [9.0; 3],
        [-1.0, 0.0, 0.0],
        [0.0, 2.0, 0.0],
        [1.0, -1.0, 0.0],
        [1.0, 0.0, 0.0],
        [9.0; 3],
    ];
    let spline = Gltf::dot()
        .animate(0, "translation", "CUBICSPLINE", &[1.0, 3.0], &keys)
        .saved();
    for t in [0.3f64, 0.8] {
        let (t2, t3, duration) = (t * t, t * t * t, 2.0);
        let want = (2.0 * t3 - 3.0 * t2 + 1.0) * -DVec2::X
            + duration * (t3 - 2.0 * t2 + t) * dvec2(0.0, 2.0)
            + (3.0 * t2 - 2.0 * t3) * DVec2::X
            + duration * (t3 - t2) * dvec2(1.0, -1.0);
        assert_at(&spline, "", 1.0 + duration * t, want);
    }
    assert_at(&spline, "", 0.5, -DVec2::X);
}

#[test]
fn rotations_take_the_short_way_at_an_even_speed() {
    let rider = || Gltf::strip(&[1.4, 1.6]);
    let (sin, cos) = 80f32.to_radians().sin_cos();
    let turn = [NO_TURN, [0.0, 0.0, -sin, -cos]];
    let slerp = rider()
        .animate(0, "rotation", "LINEAR", &[0.0, 1.0], &turn)
        .saved();
    assert_at(
        &slerp,
        "",
        0.25,
        1.5 * DVec2::from_angle(40f64.to_radians()),
    );

    // With no tangents, a quarter of the time is 5/32 of the way between the components.
    let keys = [
        [0.0; 4],
        NO_TURN,
        [0.0; 4],
        [0.0; 4],
        [0.0, 0.0, 1.0, 0.0],
        [0.0; 4],
    ];
    let spline = rider()
        .animate(0, "rotation", "CUBICSPLINE", &[0.0, 1.0], &keys)
        .saved();
    assert_at(
        &spline,
        "",
        0.25,
        1.5 * DVec2::from_angle(2.0 * 5f64.atan2(27.0)),
    );
}

#[test]
fn morph_targets_add_up_on_both_sides() {
    let mut file = Gltf::dot();
    let targets = [[1.0, 0.0, 0.0], [7.0; 3], [0.0, 1.0, 0.0]]
        .map(|offset| json!({ "POSITION": file.rows(&[offset; 4]) }));
    file.primitive()["targets"] = json!(targets);
    let weights = [0.0, 0.0, 1.0, -2.0, 0.0, 2.0].map(|weight| [weight]);
    let sandbox = file
        .animate(0, "weights", "LINEAR", &[0.0, 1.0], &weights)
        .saved();
    assert_at(&sandbox, "", 0.5, dvec2(-1.0, 1.5));

    let turned = format!(
        "{FLAT_CAMERA}{LIGHT}<group><rotate angle='180' y='1'/><model file='a.gltf' animation='0' sides='2'/></group>"
    );
    assert_colour(&sandbox.draw(&turned, "--time 0.5"), (150, 25), [250; 3], 2);
}

#[test]
fn a_skin_bends_in_every_way_of_drawing_it() {
    let sandbox = Gltf::arm().saved();
    let forearm = dvec2(0.25, 0.0) + DVec2::from_angle(45f64.to_radians());
    for options in ["", "--shading modern", "--tint normal", "--detail auto"] {
        let image = sandbox.draw(&scene(""), &format!("--time 1 {options}"));
        assert!(
            is_lit(&image, dvec2(-0.8, 0.0)) && is_lit(&image, forearm),
            "{options}"
        );
        assert!(!is_lit(&image, dvec2(1.25, 0.0)), "{options}");
    }

    // From the side, the normals of the raised hand stand out from it.
    let side = scene("").replace("<position z='10'/>", "<position x='10'/>");
    let normals = sandbox
        .write(
            "side.xml",
            format!(
                "<world><window width='200' height='200'/><render axes='false'/>{side}</world>"
            ),
        )
        .render("side.xml --time 1 --normals");
    assert!(
        normals
            .enumerate_pixels()
            .any(|(x, y, pixel)| x < 98 && y < 65 && pixel.0 != [0; 3])
    );

    // At twice the window's size lines are quads, whose vertices come from textures.
    let filled = sandbox.draw(&scene(""), "--time 1");
    for options in ["--mode line", "--mode line --size 400x400"] {
        let wires = sandbox.draw(&scene(""), &format!("--time 1 {options}"));
        let wires =
            image::imageops::resize(&wires, 200, 200, image::imageops::FilterType::Triangle);
        assert!(
            centroid(&wires).distance(centroid(&filled)) < 0.08,
            "{options}"
        );
    }
}

#[test]
fn more_than_four_joints_may_move_a_vertex() {
    let mut file = Gltf::dot();
    for (set, joints) in [[0, 1, 2, 3], [4, 5, 6, 7]].into_iter().enumerate() {
        file.primitive()["attributes"][format!("JOINTS_{set}")] = file.joints(&[joints; 4]).into();
        file.primitive()["attributes"][format!("WEIGHTS_{set}")] =
            file.rows(&[[0.125; 4]; 4]).into();
    }
    file.json["nodes"] = json!([{ "mesh": 0, "skin": 0 }, {}, {}, {}, {}, {}, {}, {}, {}]);
    file.json["skins"] = json!([{ "joints": [1, 2, 3, 4, 5, 6, 7, 8] }]);
    let lift = [[0.0; 3], [0.0, 16.0, 0.0]];
    let sandbox = file
        .animate(8, "translation", "LINEAR", &[0.0, 2.0], &lift)
        .saved();
    assert_at(&sandbox, "", 1.0, DVec2::Y);
}

#[test]
fn culling_and_shadows_follow_the_pose() {
    // The first joint stays far outside the view, and the second brings its half of the strip in.
    let mut file = Gltf::arm();
    file.json["nodes"][1]["translation"] = json!([-50, 0, 0]);
    let sandbox = file
        .animate(
            2,
            "translation",
            "LINEAR",
            &[0.0, 1.0],
            &[[0.25, 0.0, 0.0], [100.0, 0.0, 0.0]],
        )
        .saved();
    assert!(is_lit(
        &sandbox.draw(&scene(""), "--time 0.5"),
        dvec2(0.8, 0.0)
    ));

    let wall = placed(
        "<translate z='-1'/><rotate angle='90' x='1'/>",
        "plane 8 1",
        "<color><ambient R='0' G='0' B='0'/></color>",
    );
    let contents = format!(
        "<render shading='modern' shadows='true'/>{FLAT_CAMERA}<lights><light type='directional' dirx='1' dirz='1'/></lights>
        {wall}<model file='a.gltf' animation='Go' loop='once'/>"
    );
    let image = Gltf::arm().saved().draw(&contents, "--time 2");
    assert!(!is_lit(&image, dvec2(-0.75, 1.0)) && is_lit(&image, dvec2(-0.25, 1.0)));
}

#[test]
fn instances_share_one_mesh_and_follow_their_node() {
    let mut file = Gltf::strip(&Vec::from_iter(
        (0..=50).map(|step| 0.004 * step as f32 - 0.1),
    ));
    let offsets = file.rows(&Vec::from_iter(
        (0..200).map(|n| [(n % 2) as f32, 0.0, -0.01 * n as f32]),
    ));
    file.json["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": offsets } } });
    file.json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    let sandbox = file
        .animate(
            0,
            "rotation",
            "LINEAR",
            &[0.0, 1.0],
            &[NO_TURN, QUARTER_TURN],
        )
        .saved();
    assert_at(&sandbox, "loop='once'", 1.0, dvec2(0.0, 0.5));

    let at_rest = sandbox.draw(
        &format!("{FLAT_CAMERA}{LIGHT}<model file='a.gltf' fit='2.4'/>"),
        "",
    );
    assert!(
        is_lit(&at_rest, dvec2(0.6, 0.0))
            && is_lit(&at_rest, dvec2(-0.6, 0.0))
            && !is_lit(&at_rest, DVec2::ZERO)
    );
    let figures = sandbox
        .engine("bench scene.xml --frames 1 --detail full --no-guides --json")
        .ok()
        .json();
    assert_eq!(
        (&figures[0]["draw_calls"], &figures[0]["triangles"]),
        (&json!(1), &json!(20_000))
    );
    assert_eq!(
        sandbox.generator("info a.gltf --json").ok().json()[0]["triangles"],
        20_000
    );

    // A forest of such models is drawn as instances of whole models.
    sandbox.write(
        "forest.xml",
        format!("<world>{LIGHT}<repeat count='50000'><model file='a.gltf'/></repeat></world>"),
    );
    sandbox.engine("check forest.xml").ok();
}

#[test]
fn an_export_keeps_a_blink_in_a_long_clip() {
    let times = [0.0, 7.31, 7.33, 7.35, 20.0];
    let pulse = Gltf::dot().animate(
        0,
        "translation",
        "STEP",
        &times,
        &[0., 1., 1., 0., 0.].map(|x| [x, 0.0, 0.0]),
    );
    let mut blink = Gltf::dot();
    blink.primitive()["targets"] = json!([{ "POSITION": blink.rows(&[[1.0, 0.0, 0.0]; 4]) }]);
    let blink = blink.animate(
        0,
        "weights",
        "LINEAR",
        &times,
        &[0., 0., 1., 0., 0.].map(|weight| [weight]),
    );

    for file in [pulse, blink] {
        let sandbox = file.saved();
        sandbox.draw(&scene("time='10' begin='1' loop='bounce'"), "");
        sandbox
            .engine("export scene.xml --time 0..21 --no-guides -o again.glb")
            .ok();
        let again =
            format!("{FLAT_CAMERA}{LIGHT}<model file='again.glb' animation='0' loop='once'/>");
        for (time, x) in [(4.665, 1.0), (4.7, 0.0), (17.335, 1.0)] {
            let got = centroid(&sandbox.draw(&again, &format!("--time {time}")));
            assert!((got.x - x).abs() < 0.03, "{got} at {time}");
        }
    }
}

#[test]
fn a_joint_that_is_scaled_to_nothing_hides_only_its_own_part() {
    let mut file = Gltf::arm();
    file.json["nodes"][1] = json!({ "scale": [0, 0, 0] });
    let sandbox = file.saved();
    assert_colour(&sandbox.draw(&scene(""), ""), (160, 100), [250; 3], 2);
    assert_eq!(sandbox.engine("check scene.xml").ok().err, "");
}

#[test]
fn a_morph_target_turns_the_normals_that_the_file_leaves_out() {
    let mut file = Gltf::strip(&[-1.0, 1.0]);
    let tilt = [-1.0, -1.0, 1.0, 1.0].map(|z| [0.0, 0.0, z]);
    file.primitive()["targets"] = json!([{ "POSITION": file.rows(&tilt) }]);
    let sandbox = file
        .animate(0, "weights", "LINEAR", &[0.0, 1.0], &[[0.0], [1.0]])
        .saved();
    let lambert = 50.0 + 200.0 * FRAC_1_SQRT_2;
    assert_colour(
        &sandbox.draw(&scene("loop='once'"), "--time 1"),
        (100, 100),
        [lambert as u8; 3],
        2,
    );
}

#[test]
fn an_exported_scene_plays_again_as_it_did() {
    let fox = repository("models/fox.glb");
    let foxes = format!(
        "<group><rotate time='7' y='1'/><translate y='-1.5'/><model file='{0}' animation='Run' fit='3'/></group>
        <group from='1'><scale x='-2' y='2' z='2'/><model file='{0}' animation='Survey' begin='0.5'/></group>
        <repeat count='60' index='i'>{1}</repeat>",
        fox.display(),
        placed("<rotate angle='${6 * i}' time='${5 + i}' z='1'/><translate x='1.8'/>", "sphere 0.1 16 8", ""),
    );
    let sandbox = Sandbox::new();
    let outline = |contents: &str, time: f64| {
        let contents = format!("{FLAT_CAMERA}{LIGHT}{contents}");
        sandbox.draw(
            &contents,
            &format!("--time {time} --tint normal --samples 1"),
        )
    };
    outline(&foxes, 0.0);
    sandbox
        .engine("export scene.xml --time 0..3 --no-guides -o again.glb")
        .ok();

    for time in [0.3, 1.37, 2.9] {
        let first = outline(&foxes, time);
        let again = outline("<model file='again.glb' animation='0'/>", time);
        let is_lit = |pixel: &image::Rgb<u8>| pixel.0 != [0; 3];
        let differing = first
            .pixels()
            .zip(again.pixels())
            .filter(|(a, b)| is_lit(a) != is_lit(b));
        assert!(differing.count() * 25 < lit_pixels(&first), "at {time}");
    }
}

#[test]
fn what_cannot_be_played_is_named() {
    let check = |file: Gltf, model: &str, status: i32, words: &[&str]| {
        let sandbox = file.saved();
        sandbox.write(
            "scene.xml",
            format!("<world>{LIGHT}\n<model {model}/></world>"),
        );
        sandbox.engine("check scene.xml").ends(status, words);
    };
    let (playing, resting) = ("file='a.gltf' animation='Go'", "file='a.gltf'");
    check(
        Gltf::arm(),
        "file='a.gltf' animation='Fly'",
        1,
        &["scene.xml:2:", "no animation \"Fly\"", "\"Go\""],
    );
    check(
        Gltf::arm(),
        "file='a.gltf' animation='1'",
        1,
        &["no animation \"1\"", "from 0"],
    );
    check(Gltf::dot(), playing, 1, &["no animation to play"]);
    check(Gltf::arm(), resting, 0, &["at rest", "animation=\"Go\""]);
    check(
        Gltf::arm(),
        "file='a.gltf' begin='2'",
        0,
        &["`begin` does nothing"],
    );
    check(
        Gltf::arm(),
        "generate='box 1' animation='Go'",
        0,
        &["warning", "rigid mesh"],
    );

    let changed = |pointer: &str, value: Value| {
        let mut file = Gltf::arm();
        *file.json.pointer_mut(pointer).unwrap() = value;
        file
    };
    let one_joint = || changed("/skins/0/joints", json!([1]));
    check(
        one_joint(),
        playing,
        1,
        &["a.gltf", "joint 1 is out of range"],
    );
    check(
        one_joint(),
        resting,
        0,
        &["warning", "joint 1 is out of range"],
    );
    check(
        changed("/skins/0/joints", json!([1, 7])),
        playing,
        1,
        &["out of range", "no node 7"],
    );
    check(
        changed("/skins/0/joints", json!(vec![1; 5000])),
        playing,
        1,
        &["5000 joints", "limit of 4096"],
    );
    check(
        changed("/nodes/2", json!({ "children": [1] })),
        playing,
        1,
        &["cycle", "its own ancestor"],
    );
    check(
        changed("/accessors/4/count", json!(30_000_000)),
        playing,
        1,
        &["keys", "limit"],
    );

    let backwards = || Gltf::dot().animate(0, "scale", "STEP", &[1.0, 0.0], &[[1.0; 3]; 2]);
    check(
        backwards(),
        playing,
        1,
        &["cannot play \"Go\"", "out of order"],
    );
    check(backwards(), resting, 0, &[]);
    let short = Gltf::dot().animate(0, "scale", "CUBICSPLINE", &[0.0, 1.0], &[[1.0; 3]; 2]);
    check(short, playing, 1, &["need 18 numbers and have 6"]);
}

#[test]
fn a_lone_model_rests_in_an_image_unless_a_clip_is_named() {
    let sandbox = Sandbox::new();
    let draw = |options: &str| {
        sandbox.render(&format!(
            "@/models/fox.glb --size 160x160 --quality low {options}"
        ))
    };
    assert_eq!(draw("--time 0.1"), draw("--time 0.3"));
    assert!(
        differing_pixels(
            &draw("--animation Run --time 0.1"),
            &draw("--animation 2 --time 0.3")
        ) > 100
    );

    let info = sandbox
        .generator("info @/models/fox.glb --json")
        .ok()
        .json();
    assert_eq!(
        info[0]["animations"][2],
        json!({ "number": 2, "name": "Run", "seconds": 0.5 })
    );
}

#[test]
fn a_program_adds_moves_and_saves_playing_models() {
    let sandbox = Gltf::arm().saved();
    let expected = sandbox.draw(&scene("time='4' begin='1'"), "--time 3 --samples 1");
    let text = format!("<world><window width='200' height='200'/>{FLAT_CAMERA}{LIGHT}</world>");
    let mut scene = Scene::from_xml(&text, &Default::default()).unwrap();
    let arm = |clip: Clip| Group::new().model(Model::file(sandbox.path("a.gltf")).play(clip));

    let root = scene.root();
    let extra = scene.add(root, arm(Clip::numbered(0))).unwrap();
    let refused = scene.add(root, arm(Clip::named("Fly"))).unwrap_err();
    let kept = scene
        .add(extra, arm(Clip::named("Go").seconds(4.0).begin(1.0)))
        .unwrap();
    scene.set_parent(kept, root).unwrap();
    scene.remove(extra).unwrap();
    assert_eq!(refused.kind(), ErrorKind::Asset);
    assert_eq!(scene.children(kept).unwrap().count(), 0);

    let options = RenderOptions::default().guides(false).samples(1);
    let image = Renderer::new()
        .unwrap()
        .render(&scene, 3.0, &options)
        .unwrap();
    assert_eq!(
        differing_pixels(&image::DynamicImage::from(image).into_rgb8(), &expected),
        0
    );
    scene.save(sandbox.path("saved.xml")).unwrap();
    assert_eq!(
        sandbox.render("saved.xml --no-guides --time 3 --samples 1"),
        expected
    );
}

#[test]
fn clips_play_together() {
    let slide = |axis: usize| [[0.0; 3], glam::Vec3::AXES[axis].to_array()];
    let mut file = Gltf::dot().animate(0, "translation", "LINEAR", &[0.0, 1.0], &slide(0));
    let mut first = file.json["animations"][0].take();
    first["name"] = "Rig|Slide".into();
    file.json["nodes"] = json!([{ "mesh": 0 }, { "children": [0] }]);
    let mut file = file.animate(1, "translation", "LINEAR", &[0.0, 4.0], &slide(1));
    file.json["animations"].as_array_mut().unwrap().push(first);
    let sandbox = file.saved();

    for clips in ["all", "Go, Rig|Slide", "1,0"] {
        let image = sandbox.draw(
            &scene("").replace("'Go'", &format!("'{clips}'")),
            "--time 2",
        );
        assert!(centroid(&image).distance(dvec2(1.0, 0.5)) < 0.02, "{clips}");
    }
    sandbox
        .engine("check a.gltf --animation Go,slide")
        .ends(1, &["did you mean \"Rig|Slide\""]);
}

#[test]
fn the_node_of_a_skinned_mesh_decides_its_winding() {
    let mut file = Gltf::arm();
    file.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    let sandbox = file.saved();
    for clip in ["", "Go"] {
        let turned = |degrees: u32| {
            let model = format!(
                "<group><rotate angle='{degrees}' y='1'/><model file='a.gltf' animation='{clip}'/></group>"
            );
            lit_pixels(&sandbox.draw(&format!("{FLAT_CAMERA}{LIGHT}{model}"), ""))
        };
        assert!(turned(0) == 0 && turned(180) > 1000);
    }
}
