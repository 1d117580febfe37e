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
