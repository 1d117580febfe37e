use crate::harness::Sandbox;

#[test]
fn all_of_a_scenes_problems_are_reported_in_one_run() {
    let sandbox = Sandbox::new();
    let scene = r#"<world>
  <group>
    <transform>
      <scale x="big"/>
      <translate time="2"><point/><point x="1"/></translate>
    </transfrom>
    <models>
      <model file="absent.3d"/>
      <model generate="sphere 1 0 8"/>
      <model file="cut.3d"/>
      <model generate="patch bad.patch 4"/>
    </models>
  </group>
</world>"#;
    sandbox
        .write("a.xml", scene)
        .write("cut.3d", "6\n0 0 0\n1 0")
        .write("bad.patch", format!("1\n{}7\n1\n0 0 0\n", "0 ".repeat(15)));
    let shown = "a.xml:4:17: error: `x` must be a number, found \"big\"\n     4 | <scale x=\"big\"/>\n       |           ^^^\n  hint: ";
    sandbox.engine("check a.xml").ends(1, &[shown]);
    let report = sandbox
        .engine("check a.xml --json")
        .ends(1, &[])
        .json()
        .remove(0);
    let entries = report["diagnostics"].as_array().unwrap();
    let places: Vec<String> = entries
        .iter()
        .map(|entry| {
            format!(
                "{}:{}:{}",
                entry["file"].as_str().unwrap(),
                entry["line"],
                entry["column"]
            )
        })
        .collect();
    assert_eq!(
        places,
        [
            "a.xml:4:17",
            "a.xml:5:8",
            "a.xml:6:7",
            "a.xml:8:20",
            "a.xml:9:24",
            "bad.patch:2:31",
            "cut.3d:3:3"
        ]
    );
    assert!(
        entries
            .iter()
            .all(|entry| entry["severity"] == "error" && entry["hint"].is_string())
    );
}

#[test]
fn broken_xml_is_placed() {
    for (text, words) in [
        ("", "a.xml:1:1: error: the file holds no scene"),
        (
            "<world>\n <group>\n",
            "a.xml:2:3: error: `<group>` is never closed",
        ),
        (
            "<world>\n<<<<<<< HEAD\n</world>",
            "a.xml:2:1: error: the file holds a merge conflict",
        ),
        (
            "<world>\n<window width=\"5 height=\"5\"/>\n</world>",
            "a.xml:2:15: error: this quote is never closed",
        ),
        (
            "<world>\n<window width=\"5\"\n</world>",
            "a.xml:2:18: error: this tag is never ended",
        ),
        (
            "<world><!-- <group/></world>",
            "a.xml:1:8: error: this comment is never closed",
        ),
    ] {
        Sandbox::new()
            .write("a.xml", text)
            .engine("check a.xml")
            .ends(1, &[words]);
    }
}

#[test]
fn users_text_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xml",
        "<group name='a\"\\&#10;&lt;b'><model file='&#27;[31m'/></group>",
    );
    assert!(
        !sandbox
            .engine("check a.xml")
            .ends(1, &[])
            .err
            .contains('\u{1b}')
    );
    assert!(
        sandbox.engine("pose a.xml --keep-going").ok().json()[0]["groups"]["a\"\\\n<b"].is_array()
    );
}

#[test]
fn wrong_usage_and_no_display_say_what_to_do() {
    let sandbox = Sandbox::new();
    for arguments in [
        "render",
        "render --size 0x5 -o a.png",
        "render --time 0..2 -o a.png",
        "render --shard 1/2 -o a.gif",
        "pose --time nan",
    ] {
        sandbox.engine(arguments).ends(2, &[]);
    }
    sandbox
        .engine("absent.xml")
        .ends(1, &["absent.xml: error: there is no such file"]);
    if cfg!(target_os = "linux") {
        sandbox
            .engine("--input=absent.xml")
            .ends(1, &["no such file"]);
        sandbox.engine("").ends(1, &["no display", "engine render"]);
        let without_drivers = sandbox
            .command(
                crate::harness::ENGINE,
                "render @/scenes/test_3_2.xml -o a.png",
            )
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", "/none")
            .output();
        crate::harness::Run::from(without_drivers.unwrap())
            .ends(1, &["cannot start OpenGL", "libegl1"]);
    }
}

#[test]
fn a_binary_file_given_as_a_scene_is_named_and_not_printed() {
    let sandbox = Sandbox::new();
    for name in ["a.png", "a.jpg", "a.bmp"] {
        image::RgbImage::new(8, 8).save(sandbox.path(name)).unwrap();
    }
    sandbox.write("rich.xml", b"{\\rtf1 <world/>}");
    sandbox.write("a.bin", (0..=255).collect::<Vec<u8>>());
    sandbox.write("a.xml", "<world><include file='a.png'/></world>");
    for (file, kind) in [
        ("a.png", "PNG"),
        ("a.jpg", "JPEG"),
        ("a.bmp", "BMP"),
        ("rich.xml", "Rich Text"),
        ("a.bin", "binary data"),
        ("a.xml", "PNG"),
    ] {
        let run = sandbox
            .engine(&format!("check {file}"))
            .ends(1, &[kind, "not a scene"]);
        assert!(run.err.is_ascii(), "{}", run.err);
    }
}

#[test]
fn control_characters_in_a_scene_never_reach_the_terminal() {
    let scene = "<world><group name='\x1b[2J'><model file='\x07\u{9b}.3d'/><scale x='\x1b'/>";
    let run = Sandbox::new()
        .write("a.xml", scene)
        .engine("check a.xml")
        .ends(1, &["a.xml:1:"]);
    let printed = run.out + &run.err;
    assert!(
        !printed.replace('\n', "").contains(char::is_control),
        "{printed:?}"
    );
}

#[test]
fn an_unknown_encoding_is_a_warning() {
    let scene = b"<?xml version='1.0' encoding='cp852'?><group name='\x9d'/>";
    Sandbox::new()
        .write("a.xml", scene)
        .engine("check a.xml")
        .ends(0, &["a.xml:1:31: warning", "`cp852`", "Windows-1252"]);
}
