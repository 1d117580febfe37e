//! Other drivers and desktops, as far as Mesa and Weston can stand in for them.

use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use image::RgbImage;

use crate::desktop::{Running, until};
use crate::harness::{ENGINE, FLAT_CAMERA, Run, Sandbox, placed};

type Environment = &'static [(&'static str, &'static str)];

/// A Mac's context: OpenGL 4.1, forward compatible, with no clip control.
const MAC: Environment = &[
    ("MESA_GL_VERSION_OVERRIDE", "4.1FC"),
    (
        "MESA_EXTENSION_OVERRIDE",
        "-GL_ARB_clip_control -GL_ARB_buffer_storage ",
    ),
];
/// The least that Orrery asks for.
const PLAIN: Environment = &[
    ("MESA_GL_VERSION_OVERRIDE", "3.3"),
    (
        "MESA_EXTENSION_OVERRIDE",
        "-GL_ARB_clip_control -GL_ARB_buffer_storage -GL_ARB_texture_storage",
    ),
];
/// It has no multisampling.
const SOFTPIPE: Environment = &[("GALLIUM_DRIVER", "softpipe")];
const ZINK: Environment = &[("GALLIUM_DRIVER", "zink")];

/// The mean difference of a channel, out of 255, once both pictures are shrunk to a quarter.
const TOLERANCE: f64 = 1.5;

/// Returns the picture and the log.
fn render(sandbox: &Sandbox, arguments: &str, driver: Environment) -> (RgbImage, String) {
    let mut command = sandbox.command(ENGINE, &format!("render -o out.png {arguments}"));
    command.envs([
        ("LIBGL_ALWAYS_SOFTWARE", "1"),
        ("MESA_DEBUG", "1"),
        ("RUST_LOG", "orrery_engine=info"),
    ]);
    let run = Run::from(command.envs(driver.iter().copied()).output().unwrap()).ok();
    assert!(!run.err.contains("GL_INVALID"), "{}", run.err);
    (sandbox.picture("out.png"), run.err)
}

/// Drivers may break ties along an edge differently, which shrinking averages out.
fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    let shrunk = |picture: &RgbImage| {
        image::imageops::thumbnail(picture, picture.width() / 4, picture.height() / 4)
    };
    let (a, b) = (shrunk(a), shrunk(b));
    let sum: f64 = a
        .iter()
        .zip(b.iter())
        .map(|(a, b)| f64::from(a.abs_diff(*b)))
        .sum();
    sum / a.len() as f64
}

fn assert_draws_as_llvmpipe(driver: Environment, name: &str) {
    let sandbox = Sandbox::new();
    for scene in [
        "@/scenes/solar_system_classic.xml --size 320x320",
        "@/scenes/solar_system.xml --size 320x180 --quality medium",
    ] {
        let (usual, _) = render(&sandbox, scene, &[]);
        let (picture, log) = render(&sandbox, scene, driver);
        assert!(log.contains(name), "{log}");
        assert!(
            difference(&usual, &RgbImage::new(usual.width(), usual.height())) > 4.0 * TOLERANCE
        );
        let found = difference(&usual, &picture);
        assert!(found < TOLERANCE, "{scene} differs by {found}");
    }
}

#[test]
#[ignore = "needs Mesa"]
fn a_mac_context_draws_the_same() {
    assert_draws_as_llvmpipe(MAC, "(4.1 ");
}

#[test]
#[ignore = "needs Mesa"]
fn plain_opengl_3_3_draws_the_same() {
    assert_draws_as_llvmpipe(PLAIN, "(3.3 ");
}

#[test]
#[ignore = "needs Mesa"]
fn softpipe_draws_the_same() {
    assert_draws_as_llvmpipe(SOFTPIPE, "softpipe");
}

#[test]
#[ignore = "needs Mesa's Vulkan drivers"]
fn zink_draws_the_same() {
    assert_draws_as_llvmpipe(ZINK, "zink");
}

#[test]
#[ignore = "needs Mesa"]
fn wide_lines_keep_their_width_in_a_mac_context() {
    let sandbox = Sandbox::new();
    let square = placed(
        "<rotate angle='90' x='1'/>",
        "plane 2 1",
        "<color><emissive R='255' G='255' B='255'/></color>",
    );
    sandbox.write(
        "a.xml",
        format!("<world><render shading='modern' bloom='0'/>{FLAT_CAMERA}{square}</world>"),
    );
    // Lines are one pixel wide for each 900 of height. The square's left edge is a quarter of the way across.
    let (picture, _) = render(
        &sandbox,
        "a.xml --size 2700x2700 --mode line --no-guides --samples 1 --quality low",
        MAC,
    );
    let across = (650..700).filter(|&x| picture[(x, 1200)][0] > 128).count();
    assert_eq!(across, 3);
}

#[test]
#[ignore = "needs Weston"]
fn the_window_opens_under_wayland_and_fits_the_screen() {
    let sandbox = Sandbox::new();
    let wall = placed(
        "",
        "box 9 1",
        "<color><diffuse R='0'/><ambient R='0'/><emissive R='255' G='0' B='255'/></color>",
    );
    sandbox.write("a.xml", format!("<world><window width='1500' height='1000'/><render axes='false'/><lights><light posz='9'/></lights>{FLAT_CAMERA}{wall}</world>"));
    std::fs::set_permissions(sandbox.path("."), PermissionsExt::from_mode(0o700)).unwrap();
    let start = |program: &str, arguments: &str| {
        let mut command = sandbox.command(program, arguments);
        command
            .env("XDG_RUNTIME_DIR", sandbox.path("."))
            .env("WAYLAND_DISPLAY", "test");
        Running(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    };

    let _weston = start(
        "weston",
        "--backend=headless-backend.so --use-gl --socket=test --width=1024 --height=680 --debug --idle-time=0 --no-config",
    );
    until("Weston", || sandbox.path("test").exists());
    let _engine = start(ENGINE, "a.xml");

    // 680 lines less the margin leave 900 by 600, of which the desktop may hide a part.
    until("a window of the fitted size", || {
        start("weston-screenshooter", "").0.wait().unwrap();
        let Some(name) = sandbox
            .files(".")
            .into_iter()
            .find(|name| name.ends_with(".png"))
        else {
            return false;
        };
        let screen = sandbox.picture(&name);
        std::fs::remove_file(sandbox.path(&name)).unwrap();
        let is_wall = |pixel: &&image::Rgb<u8>| pixel[0] > 250 && pixel[1] < 5 && pixel[2] > 250;
        (450_000..=540_000).contains(&screen.pixels().filter(is_wall).count())
    });
}
