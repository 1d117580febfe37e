//! Other drivers and desktops, as far as Mesa and Weston can stand in for them.

use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::desktop::{Running, until};
use crate::harness::{ENGINE, FLAT_CAMERA, Run, Sandbox, lit_pixels, placed};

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
/// The engine then takes the paths that it takes on a graphics card.
const CARD: Environment = &[("force_gl_renderer", "Intel(R) UHD Graphics 620")];

fn doctor(sandbox: &Sandbox, arguments: &str, driver: &[(&str, &str)]) -> Run {
    let mut command = sandbox.command(ENGINE, &format!("doctor {arguments}"));
    command.envs([("LIBGL_ALWAYS_SOFTWARE", "1"), ("MESA_DEBUG", "1")]);
    command
        .envs(driver.iter().copied())
        .output()
        .unwrap()
        .into()
}

/// `fact` is text that the report has only on this driver.
#[track_caller]
fn assert_passes_every_probe(driver: Environment, fact: &str) {
    let run = doctor(&Sandbox::new(), "", driver).ok();
    assert!(run.out.contains(fact), "{}", run.out);
    assert!(run.out.contains("pass  eclipse"), "{}", run.out);
    assert!(!run.err.contains("GL_INVALID"), "{}", run.err);
}

#[test]
#[ignore = "needs Mesa"]
fn llvmpipe_passes_every_probe() {
    assert_passes_every_probe(&[], "llvmpipe");
}

#[test]
#[ignore = "needs Mesa"]
fn a_mac_context_passes_every_probe() {
    assert_passes_every_probe(MAC, " 4.1 (Core");
}

#[test]
#[ignore = "needs Mesa"]
fn plain_opengl_3_3_passes_every_probe() {
    assert_passes_every_probe(PLAIN, " 3.3 (Core");
}

#[test]
#[ignore = "needs Mesa"]
fn softpipe_passes_every_probe() {
    assert_passes_every_probe(SOFTPIPE, "softpipe");
}

#[test]
#[ignore = "needs Mesa's Vulkan drivers"]
fn zink_passes_every_probe() {
    assert_passes_every_probe(ZINK, "zink");
}

#[test]
#[ignore = "needs Mesa"]
fn a_driver_named_as_a_card_passes_every_probe() {
    assert_passes_every_probe(CARD, "UHD Graphics");
}

/// Runs the doctor with one of the faults of `faulty_driver.c`.
fn doctor_with_fault(sandbox: &Sandbox, arguments: &str, fault: &str) -> Run {
    let build = "-shared -fPIC -o faulty.so @/tests/programs/faulty_driver.c -Wl,--no-as-needed -l:libEGL.so.1 -ldl";
    sandbox.run("cc", build).ok();
    let library = sandbox.path("faulty.so");
    let driver = [("LD_PRELOAD", library.to_str().unwrap()), ("FAULT", fault)];
    doctor(sandbox, arguments, &driver).ends(1, &[])
}

#[test]
#[ignore = "needs Mesa and a C compiler"]
fn a_faulty_driver_fails_the_probes_of_its_fault_and_passes_others() {
    for (fault, failing) in [
        ("depth-test", &["depth-classic", "depth-modern"][..]),
        ("instancing", &["instancing"]),
    ] {
        let report = doctor_with_fault(&Sandbox::new(), "--json", fault).json();
        let probes = report[0]["probes"].as_array().unwrap();
        let verdict =
            |name: &str| &probes.iter().find(|probe| probe["name"] == name).unwrap()["ok"];
        assert_eq!(report[0]["ok"], false);
        assert_eq!(verdict("labels"), true, "{fault}");
        for name in failing {
            assert_eq!(verdict(name), false, "{name}");
        }
    }
}

#[test]
#[ignore = "needs Mesa and a C compiler"]
fn a_failure_is_reported_with_its_values_and_its_image() {
    let sandbox = Sandbox::new();
    let run = doctor_with_fault(&sandbox, "--images probes", "mipmaps");
    let values = "expected 63.75 63.75 63.75 within 4, measured 0 0 0";
    assert!(run.out.contains("FAIL  mipmaps"), "{}", run.out);
    assert!(run.out.contains(values), "{}", run.out);
    assert_eq!(run.out.matches("FAIL").count(), 1, "{}", run.out);
    assert_eq!(lit_pixels(&sandbox.image("probes/mipmaps.png")), 0);
    assert!(lit_pixels(&sandbox.image("probes/corona.png")) > 0);
}

#[test]
#[ignore = "needs Mesa and a C compiler"]
fn a_refused_effect_is_named_and_spoils_no_other_probe() {
    let report = doctor_with_fault(&Sandbox::new(), "", "texture-arrays").out;
    for text in [
        "FAIL  shadow-cube",
        "the driver refused shadow",
        "pass  eclipse",
    ] {
        assert!(report.contains(text), "{report}");
    }
}

#[test]
#[ignore = "needs Mesa"]
fn with_no_opengl_the_doctor_says_what_to_install() {
    let no_driver = [("__EGL_VENDOR_LIBRARY_FILENAMES", "none.json")];
    let run = doctor(&Sandbox::new(), "--json", &no_driver)
        .ends(1, &["cannot start OpenGL", "install Mesa"]);
    let report = &run.json()[0];
    assert_eq!(report["ok"], false);
    assert!(report["error"].as_str().unwrap().contains("OpenGL 3.3"));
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
        let screen = sandbox.image(&name);
        std::fs::remove_file(sandbox.path(&name)).unwrap();
        let is_wall = |pixel: &&image::Rgb<u8>| pixel[0] > 250 && pixel[1] < 5 && pixel[2] > 250;
        (450_000..=540_000).contains(&screen.pixels().filter(is_wall).count())
    });
}
