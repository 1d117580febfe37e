//! Input past a limit is refused, under a cap of 4 GiB on address space; input well within one works.
#![cfg(target_os = "linux")]

use crate::harness::{ENGINE, GENERATOR, Run, Sandbox};

fn capped(sandbox: &Sandbox, program: &str, arguments: &str) -> Run {
    let mut shell = sandbox.command("sh", "-c");
    shell
        .args(["ulimit -v 4194304; exec \"$@\"", "sh", program])
        .args(arguments.split(' '))
        .output()
        .unwrap()
        .into()
}

#[test]
fn runaway_scenes_are_refused() {
    let sandbox = Sandbox::new();
    for level in 0..40 {
        sandbox.write(
            &format!("{level}.xml"),
            format!(
                "<group>{}</group>",
                format!("<include file='{}.xml'/>", level + 1).repeat(2)
            ),
        );
    }
    sandbox.write("40.xml", "<model generate='box 1 1'/>");
    let doubling: String = (0..40)
        .map(|level| {
            format!(
                "<define name='{level}'><use name='{0}'/><use name='{0}'/></define>",
                level + 1
            )
        })
        .collect();
    for (scene, words) in [
        ("<group>".repeat(500_000), "limit of 10000 levels"),
        ("<include file='a.xml'/>".into(), "cycle"),
        ("<include file='0.xml'/>".into(), "limit of 200000 includes"),
        (
            "<define name='d'><use name='d'/></define><use name='d'/>".into(),
            "cycle",
        ),
        (
            format!("{doubling}<define name='40'/><use name='0'/>"),
            "limit of 10000000 uses",
        ),
        (
            "<repeat count='100000'><repeat count='100000'><group/></repeat></repeat>".into(),
            "limit of 10000000 repetitions",
        ),
        ("<model generate='box 1 1' subdivide='30'/>".into(), "limit"),
        ("<model file='/dev/zero'/>".into(), "a device or a pipe"),
        ("<window width='1e9'/>".into(), "limit of 32768"),
    ] {
        capped(sandbox.write("a.xml", scene), ENGINE, "check a.xml").ends(1, &[words]);
    }
}

#[test]
fn headers_that_lie_and_pipes_are_refused() {
    let sandbox = Sandbox::new();
    let mut bitmap = Vec::new();
    image::RgbImage::new(1, 1)
        .write_to(
            &mut std::io::Cursor::new(&mut bitmap),
            image::ImageFormat::Bmp,
        )
        .unwrap();
    bitmap[18..26].copy_from_slice([60_000u32.to_le_bytes(); 2].as_flattened());
    sandbox
        .write("huge.bmp", bitmap)
        .write("huge.3d", b"\xfc\xff\xff\xff\0\0\0\0")
        .run("mkfifo", "pipe.3d")
        .ok();
    sandbox.write(
        "a.xml",
        "<group><model file='huge.3d'><texture file='huge.bmp'/></model><model file='pipe.3d'/></group>",
    );
    capped(&sandbox, ENGINE, "check a.xml").ends(
        1,
        &[
            "60000 by 60000",
            "claims 1431655764 vertices",
            "a device or a pipe",
        ],
    );
    capped(&sandbox, GENERATOR, "sphere 1 1000000 1000000 x.3d").ends(1, &["limit of 100000000"]);
}

#[test]
fn deep_and_crowded_scenes_work() {
    let sandbox = Sandbox::new();
    let deep = "<group><transform><translate x='1'/></transform>".repeat(5000)
        + "<group name='tip'/>"
        + &"</group>".repeat(5000);
    assert_eq!(
        sandbox
            .write("a.xml", deep)
            .matrices("a.xml", "/groups/tip")[0]
            .w_axis
            .x,
        5000.0
    );
    let figures = sandbox
        .engine("bench @/scenes/examples/belt.xml -D n=100000 --frames 1 --size 320x200 --json")
        .ok()
        .json()
        .remove(0);
    assert!(
        figures["points"].as_u64().unwrap() > 90_000
            && figures["draw_calls"].as_u64().unwrap() < 100,
        "{figures}"
    );
}
