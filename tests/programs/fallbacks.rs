//! What is drawn when the driver refuses a shader.
//!
//! Mesa can dump the shaders that it is given, and compile replacements instead. A replacement that
//! does not compile makes the refusal a real one.

use std::fs;

use image::RgbImage;

use crate::harness::{ENGINE, FLAT_CAMERA, Run, Sandbox, differing_pixels, lit_pixels, placed};

const RENDER: &str = "render scene.xml -o out.png --no-guides --samples 1";
const LIGHT: &str = "<lights><light type='directional' dirx='-1' dirz='1'/></lights>";

/// Runs the engine on a driver that refuses every shader that contains `text`.
fn run_refusing(sandbox: &Sandbox, text: &str, arguments: &str) -> Run {
    for folder in ["dumped", "replacements"] {
        fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    // A fallback compiles further shaders, which may have to be refused in turn.
    loop {
        let mut command = sandbox.command(ENGINE, arguments);
        command.envs([
            ("LIBGL_ALWAYS_SOFTWARE", "1"),
            ("MESA_SHADER_DUMP_PATH", "dumped"),
            ("MESA_SHADER_READ_PATH", "replacements"),
        ]);
        let run = Run::from(command.output().unwrap());

        let replaced = sandbox.files("replacements");
        for name in sandbox.files("dumped") {
            if sandbox.read(&format!("dumped/{name}")).contains(text) {
                sandbox.write(
                    &format!("replacements/{name}"),
                    "#version 330\n#error refused\n",
                );
            }
        }
        if sandbox.files("replacements") == replaced {
            return run;
        }
    }
}

/// Draws the contents of a `world`, and checks that `effect` alone is given up, with one warning.
#[track_caller]
fn draw_refusing(text: &str, effect: &str, contents: &str, options: &str) -> RgbImage {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scene.xml",
        format!("<world><window width='200' height='200'/>{contents}</world>"),
    );
    let warning = format!("warning: the graphics driver refused {effect},");
    let run = run_refusing(&sandbox, text, &format!("{RENDER} {options}")).ends(0, &[&warning]);
    assert_eq!(
        run.err.matches("the graphics driver").count(),
        1,
        "{}",
        run.err
    );
    sandbox.image("out.png")
}

fn draw(contents: &str, options: &str) -> RgbImage {
    Sandbox::new().draw(contents, &format!("--samples 1 {options}"))
}

fn sphere_before_a_wall(settings: &str) -> String {
    let wall = placed("<rotate angle='90' x='1'/>", "plane 4 1", "");
    let sphere = placed("<translate x='-1' z='1'/>", "sphere 0.5 64 32", "");
    format!("<render {settings}/>{FLAT_CAMERA}{LIGHT}{wall}{sphere}")
}

#[test]
#[ignore = "needs Mesa"]
fn refused_shadows_leave_the_rest_of_modern_shading() {
    let shadowed = sphere_before_a_wall("shading='modern' shadows='true'");
    let unshadowed = draw(&sphere_before_a_wall("shading='modern'"), "");
    assert!(differing_pixels(&draw(&shadowed, ""), &unshadowed) > 1000);
    let image = draw_refusing("#define SHADOWS", "shadow maps", &shadowed, "");
    assert_eq!(differing_pixels(&image, &unshadowed), 0);
}

#[test]
#[ignore = "needs Mesa"]
fn a_refused_modern_shader_gives_way_to_lighting_at_vertices() {
    let scene = sphere_before_a_wall("shading='modern'");
    let image = draw_refusing("Samples sample_maps", "modern shading", &scene, "");
    // The two differ only along the sphere's terminator.
    assert!(differing_pixels(&image, &draw(&scene, "")) < 100);
}

#[test]
#[ignore = "needs Mesa"]
fn refused_impostors_become_meshes() {
    let sphere = placed(
        "<translate x='${random(-2, 2)}' y='${random(-2, 2)}'/>",
        "sphere 0.02 16 8",
        "",
    );
    let scene = format!("{FLAT_CAMERA}{LIGHT}<repeat count='300'>{sphere}</repeat>");
    let image = draw_refusing("gl_PointCoord", "point impostors", &scene, "--detail auto");
    let ratio = lit_pixels(&image) as f64 / lit_pixels(&draw(&scene, "")) as f64;
    assert!((ratio - 1.0).abs() < 0.15, "{ratio}");
}

#[test]
#[ignore = "needs Mesa"]
fn refused_peeling_becomes_sorting() {
    let glass =
        |colour: &str| format!("<color><diffuse {colour}='240'/><opacity value='0.5'/></color>");
    let inner = placed("", "sphere 1 32 16", &glass("R"));
    let outer = placed("", "sphere 1.5 32 16", &glass("B"));
    // Sorting is enough for concentric shells.
    let scene = format!("{FLAT_CAMERA}{LIGHT}{outer}{inner}");
    let image = draw_refusing("#define PEELED", "depth peeling", &scene, "");
    assert_eq!(differing_pixels(&image, &draw(&scene, "")), 0);
}

#[test]
#[ignore = "needs Mesa"]
fn refused_wide_lines_become_thin() {
    let scene = format!("{FLAT_CAMERA}{}", placed("", "box 2.01 1", ""));
    // The box's left edge is a quarter of the way across.
    let width = |image: &RgbImage| (140..160).filter(|&x| image[(x, 300)][0] > 128).count();
    assert_eq!(width(&draw(&scene, "--size 600x600")), 3);
    assert_eq!(
        width(&draw_refusing(
            "#define WIDE_LINES",
            "wide lines",
            &scene,
            "--size 600x600"
        )),
        1
    );
}

#[test]
#[ignore = "needs Mesa"]
fn it_is_an_error_when_every_shader_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scene.xml",
        format!(
            "<world>{}</world>",
            sphere_before_a_wall("shading='modern'")
        ),
    );
    run_refusing(&sandbox, "void main", "render scene.xml -o out.png")
        .ends(1, &["OpenGL failed", "refused"]);
}
