//! `generator check`, and what the engine shows of its findings.

use image::RgbImage;

use crate::harness::{Sandbox, differing_pixels};

/// The corners of `sphere 1 12 8`.
const CORNERS: usize = 504;
/// The lines of its file at which the positions and the normals start, counted from 0.
const POSITIONS: usize = 1;
const NORMALS: usize = POSITIONS + CORNERS + 1;

/// A folder with `right.3d`, and `mine.3d` whose lines are changed by `spoil`.
fn spheres(spoil: impl Fn(&mut [String])) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.generator("sphere 1 12 8 right.3d").ok();
    let mut lines: Vec<String> = sandbox.read("right.3d").lines().map(String::from).collect();
    spoil(&mut lines);
    sandbox.write("mine.3d", lines.join("\n"));
    sandbox
}

fn scale(lines: &mut [String], factor: f32) {
    for line in lines {
        let numbers = line.split(' ').map(|word| word.parse::<f32>().unwrap());
        let words: Vec<_> = numbers
            .map(|number| (factor * number).to_string())
            .collect();
        *line = words.join(" ");
    }
}

fn inward_normals(lines: &mut [String]) {
    scale(&mut lines[NORMALS..][..CORNERS], -1.0);
}

/// Reverses every fourth triangle, from the third on.
fn some_reversed(lines: &mut [String]) {
    for block in lines[POSITIONS..].chunks_mut(CORNERS + 1) {
        block[..CORNERS]
            .chunks_mut(3)
            .skip(2)
            .step_by(4)
            .for_each(<[_]>::reverse);
    }
}

fn red_pixels(image: &RgbImage) -> usize {
    let pixels = image.pixels();
    pixels
        .filter(|pixel| pixel[0] > 200 && pixel[1] < 80 && pixel[2] < 80)
        .count()
}

#[test]
fn a_finding_has_its_kind_its_amount_and_its_line() {
    let sandbox = spheres(some_reversed);
    sandbox.generator("check mine.3d").ends(
        1,
        &["mine.3d:8:1: error", "42 of 168 triangles", "swap two"],
    );

    let report = &sandbox
        .generator("check mine.3d --json")
        .ends(1, &[])
        .json()[0];
    assert_eq!(report["ok"], false);
    assert_eq!(report["findings"].as_array().unwrap().len(), 1);
    let finding = &report["findings"][0];
    assert_eq!(finding["kind"], "winding");
    assert_eq!(
        [
            &finding["triangles"],
            &finding["first_triangle"],
            &finding["line"]
        ],
        [42, 3, 8]
    );
}

#[test]
fn the_reference_is_a_file_in_any_format_or_a_recipe() {
    let sandbox = spheres(|lines| scale(&mut lines[POSITIONS..][..CORNERS], 2.0));
    sandbox.generator("check mine.3d").ok();
    for right in ["right.obj", "right.stl", "right.ply", "right.glb"] {
        sandbox.generator(&format!("convert right.3d {right}")).ok();
        sandbox
            .generator(&format!("check {right} --against right.3d"))
            .ok();
        sandbox
            .generator(&format!("check mine.3d --against {right}"))
            .ends(1, &["2 times", "[size]"]);
    }

    let mut with_recipe = sandbox.command(crate::harness::GENERATOR, "check mine.3d --against");
    let output = with_recipe.arg("sphere 2 12 8").output().unwrap();
    assert!(output.status.success());
    sandbox
        .generator("check mine.3d --against lost.3d")
        .ends(1, &["lost.3d", "no such file"]);
    sandbox
        .generator("check mine.3d --against spere")
        .ends(1, &["unknown shape"]);
    let lost = sandbox
        .generator("check lost.3d --json")
        .ends(1, &["lost.3d"]);
    assert_eq!(lost.json()[0]["ok"], false);
    sandbox.generator("check").ends(2, &["MODEL"]);
}

#[test]
fn the_engine_points_to_the_check_only_when_asked_to_check() {
    let sandbox = spheres(inward_normals);
    sandbox.write("s.xml", "<world><group><models>\n<model file='right.3d'/>\n<model file='mine.3d'/></models></group></world>");
    let checked = sandbox.engine("check s.xml --strict");
    let checked = checked.ends(
        0,
        &["s.xml:3:", "normals point into", "generator check mine.3d"],
    );
    assert!(!checked.err.contains("right.3d"), "{}", checked.err);
    sandbox.write("far/my model.3d", sandbox.read("mine.3d"));
    sandbox.write("far/s.xml", "<world><group><models><model file='my model.3d' layout='blocks'/></models></group></world>");
    sandbox.engine("check far/s.xml").ends(
        0,
        &["generator check \"far", "my model.3d\" --layout blocks`"],
    );
    assert!(
        !sandbox
            .engine("pose s.xml --time 0")
            .ok()
            .err
            .contains("generator check")
    );
}

#[test]
fn faulty_triangles_are_coloured_and_inward_normals_show() {
    let sandbox = spheres(some_reversed);
    let draw = |sandbox: &Sandbox, arguments: &str| {
        sandbox.render(&format!("{arguments} --size 200x200 --no-guides"))
    };
    let right = draw(&sandbox, "right.3d");
    assert_eq!(
        differing_pixels(&right, &draw(&sandbox, "right.3d --faults")),
        0
    );
    assert_eq!(red_pixels(&draw(&sandbox, "mine.3d")), 0);
    assert!(red_pixels(&draw(&sandbox, "mine.3d --faults")) > 1000);

    assert_eq!(red_pixels(&draw(&sandbox, "right.3d --normals")), 0);
    assert!(red_pixels(&draw(&spheres(inward_normals), "mine.3d --normals")) > 100);
}

#[test]
fn a_lone_patch_shows_its_control_net_on_request() {
    let sandbox = Sandbox::new();
    let indices: Vec<String> = (0..16).map(|index| index.to_string()).collect();
    let points = (0..16).map(|index| format!("{}, {}, 0\n", index % 4, index / 4));
    sandbox.write(
        "flat.patch",
        format!(
            "1\n{}\n16\n{}",
            indices.join(", "),
            points.collect::<String>()
        ),
    );

    // A marker is a solid blob, which starts where it has no such pixel above it or to its left.
    let markers = |options: &str| {
        let image = sandbox.render(&format!("flat.patch --size 300x300 --no-guides {options}"));
        let is_marker = |x: u32, y: u32| {
            image
                .get_pixel_checked(x, y)
                .is_some_and(|pixel| pixel[0] > 240 && pixel[2] < 80)
        };
        let starts = |&(x, y): &(u32, u32)| {
            is_marker(x, y) && !is_marker(x - 1, y) && (x - 2..x + 3).all(|x| !is_marker(x, y - 1))
        };
        (2..300)
            .flat_map(|x| (1..300).map(move |y| (x, y)))
            .filter(starts)
            .count()
    };
    assert_eq!(markers(""), 0);
    assert_eq!(markers("--control-net"), 16);
}
