//! Finding, rebuilding and including files, and moving scenes.

use crate::harness::{Sandbox, differing_pixels, lit_pixels};

fn triangles(sandbox: &Sandbox, arguments: &str) -> u64 {
    sandbox
        .engine(&format!("check --json {arguments}"))
        .ok()
        .json()[0]["triangles"]
        .as_u64()
        .unwrap()
}

fn fan(count: usize) -> String {
    "0 0 0\n1 0 0\n0 1 0\n".repeat(count)
}

#[test]
fn the_search_goes_from_near_to_far() {
    let sandbox = Sandbox::new();
    sandbox.write("p/q/scenes/a.xml", r"<model file='models\m.3d'/>");
    let places = [
        "p/other/deep/M.3D",
        "p/q/build/m.3d",
        "p/models/m.3d",
        "extra/models/m.3d",
        "models/m.3d",
        "p/q/scenes/models/m.3d",
    ];
    std::fs::create_dir(sandbox.path("extra")).unwrap();
    for (index, place) in places.into_iter().enumerate() {
        assert_eq!(
            triangles(
                sandbox.write(place, fan(index + 1)),
                "p/q/scenes/a.xml --assets extra"
            ),
            index as u64 + 1
        );
        assert_eq!(
            sandbox
                .engine("check --strict p/q/scenes/a.xml --assets extra")
                .ok()
                .err
                .replace('\\', "/")
                .contains(place),
            index < 3,
            "{place}"
        );
    }
}

#[test]
fn lost_and_ambiguous_models_are_errors_unless_told_to_keep_going() {
    let sandbox = Sandbox::new();
    sandbox.write("s/a.xml", "<group><model file='lost.3d'/><model file='two.3d'/><model generate='box 1 1'><texture file='no.png'/></model></group>");
    sandbox
        .write("s/x/two.3d", fan(1))
        .write("s/y/two.3d", fan(2));
    sandbox.engine("render s/a.xml -o a.png").ends(
        1,
        &[
            "s/lost.3d",
            "--assets",
            "x/two.3d",
            "y/two.3d",
            "warning: cannot find the texture",
        ],
    );
    assert!(
        !sandbox.path("a.png").exists()
            && lit_pixels(&sandbox.render("s/a.xml --keep-going --no-guides")) > 100
    );
}

#[test]
fn missing_models_are_built_in_memory() {
    let sandbox = Sandbox::new();
    let models = "<model file='a.3d'/><!-- generator plane 1 2 a.3d --><model file='box_1_9.3d'/><!-- generator 1 1 box_1_9.3d --><model file='bezier_1.3d'/>";
    assert_eq!(
        triangles(
            sandbox.write("a.xml", format!("<models>{models}</models>")),
            "a.xml"
        ),
        8 + 12 + 64
    );
    sandbox.engine("check --strict a.xml").ends(
        1,
        &[
            "\"a.3d\" is missing; built it in memory from the comment on line 1",
            "from its name",
        ],
    );
    assert_eq!(sandbox.files("."), ["a.xml"]);
}

#[test]
fn includes_resolve_their_own_files_and_take_parameters() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "a.xml",
            "<world><include file='parts/b.xml'/><group file='parts/b.xml'/></world>",
        )
        .write("parts/m.3d", fan(1))
        .write("m.3d", fan(50));
    sandbox.write("parts/b.xml", "<world><default name='n' value='2'/><repeat count='$n'><group><model file='m.3d' layout='xyz'/></group></repeat></world>");
    assert_eq!(
        [
            triangles(&sandbox, "a.xml"),
            triangles(&sandbox, "a.xml -D n=5")
        ],
        [4, 10]
    );
    sandbox
        .engine("check a.xml -D m=5")
        .ends(0, &["did you mean `n`?"]);
}

#[test]
fn obj_materials_colour_their_parts() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "m.obj",
            "mtllib m.mtl\nv -2 -2 0\nv 2 -2 0\nv 2 2 0\nv -2 2 0\nusemtl a\nf 1 2 3\nusemtl b\nf 1 3 4\n",
        )
        .write("m.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nmap_Kd t.png\n");
    image::RgbImage::from_pixel(1, 1, image::Rgb([0, 0, 255]))
        .save(sandbox.path("t.png"))
        .unwrap();
    sandbox.generator("convert m.obj m.glb").ok();
    for file in ["m.obj", "m.glb"] {
        let image = sandbox.draw(
            &format!("{}<model file='{file}'/>", crate::harness::FLAT_CAMERA),
            "",
        );
        assert_eq!(
            [image[(150, 150)].0, image[(50, 50)].0],
            [[255, 0, 0], [0, 0, 255]],
            "{file}"
        );
    }
}

#[test]
fn an_upgraded_scene_draws_the_same_image_from_any_folder() {
    let sandbox = Sandbox::new();
    sandbox.generator("cone 1 2 8 2 cone.3d").ok();
    let old = b"<scene> <!-- ol\xe1 -->\n<light X=3 Y=4 Z=5/><translate X='1,5'/><model file=cone.3d diffR=1 diffG=0.5 diffB=0/>\n<rotate time=4 axisZ=1/><group><model file=cone.3d/></group></scene>";
    sandbox
        .write("old/a.xml", old)
        .write("x/y/z/keep", "")
        .engine("upgrade old/a.xml -o x/y/z/a.xml")
        .ok();
    assert!(
        sandbox.read("x/y/z/a.xml").contains("<!-- olá -->")
            && sandbox
                .engine("check --strict x/y/z/a.xml")
                .ok()
                .err
                .is_empty()
    );
    assert_eq!(
        differing_pixels(
            &sandbox.render("old/a.xml --time 1"),
            &sandbox.render("x/y/z/a.xml --time 1")
        ),
        0
    );
}
