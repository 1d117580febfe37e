//! `engine render --reference` and `engine pose --steps`, as a student of the course uses them.

use glam::{DMat4, DVec3};
use image::{Rgb, RgbImage, imageops};
use serde_json::{Value, json};

use crate::harness::{Sandbox, placed};

const SIDE: u32 = 240;

fn scene(look_at: &str, contents: &str) -> String {
    format!(
        "<world><window width='{SIDE}' height='{SIDE}'/>\
         <camera><position x='3' y='2' z='4'/><lookAt {look_at}/><projection fov='40'/></camera>{contents}</world>"
    )
}

fn verdict(sandbox: &Sandbox, arguments: &str) -> Value {
    let run = sandbox.engine(&format!("render --json {arguments}"));
    let verdict = run.json().remove(0);
    run.ends(i32::from(verdict["ok"] != true), &[]);
    verdict
}

/// A unit sphere as bare positions, whose quads are cut one way or the other as `cuts_back` says.
fn sphere(slices: u32, stacks: u32, cuts_back: impl Fn(u32) -> bool) -> String {
    let corner = |slice: u32, stack: u32| {
        let a = std::f64::consts::TAU * f64::from(slice) / f64::from(slices);
        let b = std::f64::consts::PI * (f64::from(stack) / f64::from(stacks) - 0.5);
        format!("{} {} {}\n", b.cos() * a.sin(), b.sin(), b.cos() * a.cos())
    };
    let quad = |cell: u32| {
        let corners = if cuts_back(cell) {
            [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]
        } else {
            [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)]
        };
        corners.map(|(i, j)| corner(cell % slices + i, cell / slices + j))
    };
    (0..slices * stacks).flat_map(quad).collect()
}

#[test]
fn other_diagonals_match_and_other_models_do_not() {
    let sandbox = Sandbox::new();
    let with_box = placed("<translate x='1.6'/>", "box 0.5 1", "");
    let contents = format!("<model file='m.3d'/>{with_box}");
    sandbox.write("a.xml", scene("", &contents));
    sandbox.write("m.3d", sphere(10, 6, |_| false));
    sandbox.engine("render a.xml -o ref.png").ok();
    assert_eq!(
        verdict(&sandbox, "a.xml --reference ref.png")["diagonals_differ"],
        false
    );

    for every in [1, 3] {
        sandbox.write("m.3d", sphere(10, 6, |cell| cell % every == 0));
        let run = sandbox.engine("render a.xml --reference ref.png").ok();
        assert!(
            run.out.contains("only wireframe diagonals differ"),
            "{}",
            run.out
        );
    }

    sandbox.write("lone.xml", scene("", "<model file='m.3d'/>"));
    assert_eq!(
        verdict(&sandbox, "lone.xml --reference ref.png")["ok"],
        false
    );
    for (slices, stacks) in [(11, 6), (10, 7), (6, 10), (20, 6)] {
        sandbox.write("m.3d", sphere(slices, stacks, |_| true));
        let found = verdict(&sandbox, "a.xml --reference ref.png");
        assert!(found["percent_off"].as_f64().unwrap() > 10.0, "{found}");
    }
}

#[test]
fn the_viewport_is_found_in_a_screenshot_but_a_turned_camera_is_not_excused() {
    let sandbox = Sandbox::new();
    let cone = placed("", "cone 1 1 7 2", "");
    sandbox.write("right.xml", scene("", &cone));
    // This moves the image by about four pixels.
    sandbox.write("wrong.xml", scene("y='0.07'", &cone));
    let image = sandbox.render("right.xml");

    for (size, corner, shade) in [
        ([242, 268], [1, 30], 255),
        ([270, 300], [9, 41], 200),
        ([260, 290], [9, 41], 0),
        ([238, 233], [0, -2], 0),
    ] {
        let mut window = RgbImage::from_pixel(size[0], size[1], Rgb([shade; 3]));
        imageops::replace(&mut window, &image, corner[0], corner[1]);
        window.save(sandbox.path("window.png")).unwrap();
        let found = verdict(&sandbox, "right.xml --reference window.png");
        assert!(
            found["percent_off"].as_f64().unwrap() < 0.3,
            "{size:?}: {found}"
        );
        assert_eq!(
            verdict(&sandbox, "wrong.xml --reference window.png")["ok"],
            false,
            "{size:?}"
        );
    }
    sandbox
        .engine("render right.xml --reference out.png --size 200x200")
        .ends(1, &["the reference is 240x240"]);
}

#[test]
fn an_edge_along_an_axis_may_win_or_lose_but_a_model_keeps_its_colour() {
    let sandbox = Sandbox::new();
    sandbox.write("axes.xml", scene("", ""));
    sandbox.write("a.xml", scene("", &placed("", "plane 2 2", "")));
    let axes = sandbox.render("axes.xml");
    let plane = sandbox.render("a.xml");
    let is_white = |pixel: &Rgb<u8>| pixel.0 == [255; 3];
    let painted = |colour: &dyn Fn(u32, u32) -> Rgb<u8>, name: &str| {
        let image = RgbImage::from_fn(SIDE, SIDE, colour);
        image.save(sandbox.path(name)).unwrap();
        verdict(&sandbox, &format!("a.xml --reference {name}"))
    };

    let bare = sandbox.render("a.xml --no-guides");
    let over = |top: &RgbImage, below: &RgbImage, x, y| match top[(x, y)].0 {
        [0, 0, 0] => below[(x, y)],
        _ => top[(x, y)],
    };
    assert_eq!(
        painted(&|x, y| over(&axes, &bare, x, y), "won.png")["pixels_off"],
        0
    );
    assert_eq!(
        painted(&|x, y| over(&bare, &axes, x, y), "lost.png")["pixels_off"],
        0
    );
    assert_eq!(painted(&|x, y| bare[(x, y)], "bare.png")["pixels_off"], 0);
    let run = sandbox
        .engine("render axes.xml --reference bare.png")
        .ends(1, &[]);
    assert!(run.out.contains("which has no axes"), "{}", run.out);
    let reddened = |x, y| match plane[(x, y)] {
        pixel if is_white(&pixel) => Rgb([255, 0, 0]),
        pixel => pixel,
    };
    assert_eq!(painted(&reddened, "red.png")["ok"], false);
}

#[test]
fn an_edge_along_the_far_plane_may_be_drawn_or_not() {
    let sandbox = Sandbox::new();
    let tilted = |far: f64| {
        let camera = format!(
            "<camera><position z='10'/><projection orthographic='4' far='{far}'/></camera>"
        );
        let plane = placed("<rotate angle='45' x='1'/>", "plane 3 1", "");
        format!("<world><window width='200' height='200'/>{camera}{plane}</world>")
    };
    // The far plane cuts the square along the x axis, which is pixels 25 to 175 of row 100.
    let mut image = sandbox
        .write("a.xml", tilted(10.0))
        .render("a.xml --no-guides");
    for shade in [255, 0] {
        (26..174).for_each(|x| image[(x, 99)] = Rgb([shade; 3]));
        image.save(sandbox.path("ref.png")).unwrap();
        assert_eq!(
            verdict(&sandbox, "a.xml --no-guides --reference ref.png")["pixels_off"],
            0
        );
    }
    sandbox.write("a.xml", tilted(10.3));
    assert_eq!(
        verdict(&sandbox, "a.xml --no-guides --reference ref.png")["ok"],
        false
    );
}

#[test]
fn the_moment_is_found_between_frames() {
    let sandbox = Sandbox::new();
    let orbiting = placed(
        "<rotate time='3' y='1'/><translate x='1'/>",
        "box 0.6 1",
        "",
    );
    sandbox.write("a.xml", scene("", &orbiting));
    sandbox.engine("render a.xml --time 1.234 -o ref.png").ok();

    let found = verdict(
        &sandbox,
        "a.xml --reference ref.png --time 0..3 --fps 10 -o best.png",
    );
    assert!(
        (found["time"].as_f64().unwrap() - 1.234).abs() < 0.005,
        "{found}"
    );
    assert_eq!(found["ok"], true);
    assert_eq!(
        verdict(&sandbox, "a.xml --reference best.png --time 1.234")["ok"],
        true
    );
    let elsewhere = verdict(&sandbox, "a.xml --reference ref.png --time 2..3 --fps 10");
    assert_eq!(elsewhere["ok"], false);
    let run = sandbox.engine("render a.xml --reference ref.png --time 2..3 --fps 2");
    assert!(run.out.contains("; the closest moment is "), "{}", run.out);
}

#[test]
fn a_folder_gives_a_line_for_each_scene_and_makes_up_no_model() {
    let sandbox = Sandbox::new();
    sandbox.write("refs/phase/notes.txt", "");
    sandbox.write("test_1.xml", scene("", &placed("", "box 1 1", "")));
    sandbox.write("lost.xml", scene("", "<model file='box_1_1.3d'/>"));
    sandbox.write("wrong.xml", scene("", &placed("", "box 1.2 1", "")));
    sandbox.write("alone.xml", scene("", ""));
    for name in ["phase/1", "lost", "wrong"] {
        sandbox
            .engine(&format!("render test_1.xml -o refs/{name}.png"))
            .ok();
    }
    sandbox
        .engine("render lost.xml --reference refs/lost.png --diff d.png")
        .ok();

    let command = "render test_1.xml lost.xml wrong.xml alone.xml --reference refs";
    let run = sandbox
        .engine(command)
        .ends(1, &["1 of 4 match; see refs-diff.png"]);
    let lines: Vec<&str> = run.out.lines().collect();
    let expected = [
        "matches",
        "cannot find the model",
        "differs",
        "no reference alone.png",
    ];
    assert_eq!(lines.len(), expected.len());
    for (line, words) in lines.iter().zip(expected) {
        assert!(line.contains(words), "{line}");
    }
    let images = sandbox
        .files("")
        .into_iter()
        .filter(|name| name.ends_with(".png"));
    assert_eq!(images.collect::<Vec<_>>(), ["d.png", "refs-diff.png"]);

    let verdicts = sandbox.engine(&format!("{command} --json")).json();
    let passes: Vec<&Value> = verdicts.iter().map(|verdict| &verdict["ok"]).collect();
    assert_eq!(passes, [true, false, false, false]);
    assert!(verdicts[1]["error"].is_string() && verdicts[1]["percent_off"].is_null());
    for wrong in [
        "--reference refs/lost.png",
        "-o a.png",
        "--reference refs -o a.gif",
    ] {
        sandbox
            .engine(&format!("render lost.xml wrong.xml {wrong}"))
            .ends(2, &[]);
    }
}

#[test]
fn a_dark_margin_does_not_excuse_a_model_that_is_out_of_place() {
    let sandbox = Sandbox::new();
    // Ten pixels to a unit, so that a translation is an exact shift of the image.
    let moved = |offset: &str| {
        let camera = "<camera><position z='10'/><projection orthographic='24'/></camera>";
        let cone = placed(&format!("<translate {offset}/>"), "cone 4 6 7 2", "");
        format!("<world><window width='{SIDE}' height='{SIDE}'/>{camera}{cone}</world>")
    };
    let image = sandbox
        .write("a.xml", moved("x='0'"))
        .render("a.xml --no-guides");
    let mut window = RgbImage::new(SIDE + 40, SIDE + 50);
    imageops::replace(&mut window, &image, 20, 30);
    window.save(sandbox.path("window.png")).unwrap();

    for (offset, matches) in [
        ("x='0'", true),
        ("x='1'", false),
        ("x='2'", false),
        ("y='-1'", false),
        ("y='-3'", false),
    ] {
        sandbox.write("a.xml", moved(offset));
        let found = verdict(&sandbox, "a.xml --no-guides --reference window.png");
        assert_eq!(found["ok"], matches, "{offset}: {found}");
    }
}

#[test]
fn the_far_plane_excuses_the_whole_cut_of_a_large_model_and_none_of_an_absent_one() {
    let sandbox = Sandbox::new();
    let with_floor = |attributes: &str| {
        let camera = "<camera><position z='10'/><projection orthographic='4' far='10'/></camera>";
        let floor = placed("<rotate angle='45' x='1'/>", "plane 500 1", "");
        format!(
            "<world><window width='200' height='200'/>{camera}<group {attributes}>{floor}</group></world>"
        )
    };
    for (attributes, is_excused) in [("", true), ("from='5'", false)] {
        let mut image = sandbox
            .write("a.xml", with_floor(attributes))
            .render("a.xml --no-guides");
        (0..200).for_each(|x| image[(x, 99)] = Rgb([255, 255, 0]));
        image.save(sandbox.path("ref.png")).unwrap();
        let found = verdict(&sandbox, "a.xml --no-guides --reference ref.png");
        assert_eq!(found["ok"], is_excused, "{attributes}: {found}");
    }
}

#[test]
fn of_two_namesakes_the_one_beside_the_scene_is_taken() {
    let sandbox = Sandbox::new();
    for (folder, recipe) in [("early", "box 1 1"), ("late", "cone 1 1 7 2")] {
        let stem = format!("refs/{folder}/s");
        sandbox.write(&format!("{stem}.xml"), scene("", &placed("", recipe, "")));
        sandbox
            .engine(&format!("render {stem}.xml -o {stem}.png"))
            .ok();
    }
    assert_eq!(
        verdict(&sandbox, "refs/late/s.xml --reference refs")["ok"],
        true
    );

    sandbox.write("s.xml", sandbox.read("refs/early/s.xml"));
    let found = verdict(&sandbox, "s.xml --reference refs");
    let error = found["error"].as_str().unwrap();
    assert!(error.contains("early") && error.contains("late"), "{error}");
}

#[test]
fn no_output_replaces_a_reference() {
    let sandbox = Sandbox::new();
    sandbox.write("refs/phase/a.xml", scene("", &placed("", "box 1 1", "")));
    let image = sandbox.render("refs/phase/a.xml");
    let references = ["refs/phase/a.png", "refs/other.png"];
    for name in references {
        image.save(sandbox.path(name)).unwrap();
    }

    let render =
        |flags: &str| sandbox.engine(&format!("render refs/phase/a.xml --reference {flags}"));
    for flags in [
        "refs/other.png -o refs/other.png",
        "refs/other.png --diff refs/phase/../other.png",
        "refs -o refs/phase/a.png",
        "refs --diff refs/other.png",
    ] {
        render(flags).ends(2, &["would replace a reference"]);
    }
    assert!(references.iter().all(|name| sandbox.image(name) == image));

    // The second run replaces only the first one's sheet.
    render("refs -o refs/sheet.png").ok();
    render("refs -o refs/sheet.png").ok();
}

#[test]
fn what_a_cropped_reference_lacks_is_counted() {
    let sandbox = Sandbox::new();
    let image = sandbox
        .write("a.xml", scene("", &placed("", "box 1 1", "")))
        .render("a.xml");
    let cropped = imageops::crop_imm(&image, 5, 0, SIDE - 10, SIDE - 3).to_image();
    cropped.save(sandbox.path("ref.png")).unwrap();

    let found = verdict(&sandbox, "a.xml --reference ref.png");
    assert_eq!(
        [&found["columns_not_compared"], &found["rows_not_compared"]],
        [10, 3]
    );
    let run = sandbox.engine("render a.xml --reference ref.png").ok();
    assert!(
        run.out.contains("10 of the columns and 3 of the rows"),
        "{}",
        run.out
    );
}

#[test]
fn a_lone_verdict_names_rebuilt_models_and_failures() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.xml", scene("", "<model file='cone_1_2_4_3.3d'/>"))
        .render("a.xml");
    let found = verdict(&sandbox, "a.xml --reference out.png");
    assert_eq!(found["rebuilt_models"], json!(["cone_1_2_4_3.3d"]));
    let run = sandbox.engine("render a.xml --reference out.png").ok();
    assert!(
        run.out.contains("the missing cone_1_2_4_3.3d"),
        "{}",
        run.out
    );

    sandbox.generator("cone 1 2 4 3 cone_1_2_4_3.3d").ok();
    let found = verdict(&sandbox, "a.xml --reference out.png");
    assert_eq!(found["rebuilt_models"], json!([]));

    for arguments in ["a.xml --reference none.png", "none.xml --reference out.png"] {
        let found = verdict(&sandbox, arguments);
        assert!(
            found["ok"] == false && found["error"].is_string(),
            "{found}"
        );
    }
}

#[test]
fn a_step_has_its_elements_whole_name() {
    let text = "<world><group><translação x='1'/></group></world>";
    let run = Sandbox::new()
        .write("a.xml", text)
        .engine("pose a.xml --steps")
        .ok();
    assert_eq!(run.json()[0]["steps"]["/1"][0]["element"], "translação");
}

#[test]
fn steps_follow_the_courses_formulas() {
    let sandbox = Sandbox::new();
    let text = "<world><group/><group>\n<transform><scale x='2' y='2' z='2'/></transform><group/><group><transform>\n\
        <translate time='8' align='true' track='tube'>\
        <point z='4'/><point x='4'/><point z='-4'/><point x='-4' y='3'/></translate>\n\
        <rotate angle='90' z='1'/></transform></group><group/></group></world>";
    let line = sandbox
        .write("a.xml", text)
        .engine("pose a.xml --time 2.5 --steps")
        .ok()
        .json();
    let groups = line[0]["steps"].as_object().unwrap();
    assert_eq!(
        groups.keys().collect::<Vec<_>>(),
        ["/1", "/2", "/2/1", "/2/2", "/2/3"]
    );

    let [path, rotate] = [0, 1].map(|index| &groups["/2/2"][index]);
    let vector = |value: &Value| DVec3::from_array(serde_json::from_value(value.clone()).unwrap());
    let matrix = |step: &Value| {
        DMat4::from_cols_array(&serde_json::from_value(step["matrix"].clone()).unwrap())
    };
    assert_eq!(
        [&path["line"], &rotate["line"], &path["segment"]],
        [3, 4, 1]
    );
    assert_eq!(path["parameter"], 0.25);

    // The Catmull-Rom matrix of the course's slides, times the four points.
    let [p0, p1, p2, p3] = [
        [0.0, 0.0, 4.0],
        [4.0, 0.0, 0.0],
        [0.0, 0.0, -4.0],
        [-4.0, 3.0, 0.0],
    ]
    .map(DVec3::from);
    let a = -0.5 * p0 + 1.5 * p1 - 1.5 * p2 + 0.5 * p3;
    let b = p0 - 2.5 * p1 + 2.0 * p2 - 0.5 * p3;
    let c = -0.5 * p0 + 0.5 * p2;
    let t = 0.25;
    let position = ((a * t + b) * t + c) * t + p1;
    let tangent = (3.0 * a * t + 2.0 * b) * t + c;
    assert!(vector(&path["position"]).abs_diff_eq(position, 1e-9));
    assert!(vector(&path["tangent"]).abs_diff_eq(tangent, 1e-9));

    let [x, y, z] = [0, 1, 2].map(|axis| vector(&path["axes"][axis]));
    assert!(x.abs_diff_eq(tangent.normalize(), 1e-9) && x.cross(y).abs_diff_eq(z, 1e-9));
    let aligned = DMat4::from_cols(
        x.extend(0.0),
        y.extend(0.0),
        z.extend(0.0),
        position.extend(1.0),
    );
    let after_path = DMat4::from_scale(DVec3::splat(2.0)) * aligned;
    assert!(matrix(path).abs_diff_eq(after_path, 1e-9));
    let turned = after_path * DMat4::from_rotation_z(90f64.to_radians());
    assert!(matrix(rotate).abs_diff_eq(turned, 1e-9));
}
