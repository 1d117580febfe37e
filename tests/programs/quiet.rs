//! Messages are few, and true.

use crate::harness::Sandbox;

fn messages(sandbox: &Sandbox, text: &str) -> String {
    sandbox
        .write("a.xml", text)
        .engine("check a.xml --all-messages")
        .ok()
        .err
}

#[test]
fn messages_of_one_kind_fold_and_the_worst_comes_first() {
    let sandbox = Sandbox::new();
    let mut text = String::from("<world>\n");
    for index in 0..9 {
        sandbox.generator(&format!("box {} 1 m.3d", index + 1)).ok();
        sandbox.write(&format!("far away/m{index}.3d"), sandbox.read("m.3d"));
        text += &format!("<group><scale x='{index},5'/><model file='m{index}.3d'/></group>\n");
    }
    sandbox.write("a.xml", text + "<model file='moon.3d'/></world>");

    let brief = sandbox
        .engine("check a.xml")
        .ends(1, &["--all-messages"])
        .err;
    assert!(
        brief.starts_with("a.xml:11:14: error: cannot find"),
        "{brief}"
    );
    assert!(brief.find("warning:") < brief.find("note:"), "{brief}");
    assert_eq!(brief.matches("8 more like it").count(), 2, "{brief}");
    assert!(
        brief.contains("\"m1.3d\" (line 3)") && brief.lines().count() < 24,
        "{brief}"
    );

    let all = sandbox.engine("check a.xml --all-messages").err;
    assert_eq!(all.matches("is not where it is named").count(), 9);
    assert_eq!(sandbox.engine("--all-messages check a.xml").err, all);
    let report = sandbox.engine("check a.xml --json").json().remove(0);
    assert_eq!(report["diagnostics"].as_array().unwrap().len(), 19);
}

#[test]
fn many_kinds_are_shortened_and_none_is_lost() {
    let text = "<group copies='3'><thing/><planet><model file='esfera.3d'><texture file='t.png'/><corona/></model></planet>\
        <scale x='1,5' y=''>2</scale><rotate angle='5'/><translate time='2'><point/></translate></group>";
    let sandbox = Sandbox::new();
    let brief = sandbox.write("a.xml", text).engine("check a.xml").ok().err;
    assert!(brief.lines().count() <= 22, "{brief}");
    let report = sandbox.engine("check a.xml --json").json().remove(0);
    let entries = report["diagnostics"].as_array().unwrap();
    assert!(entries.len() >= 10, "{report}");
    for entry in entries {
        assert!(
            brief.contains(entry["message"].as_str().unwrap()),
            "{entry}"
        );
    }
}

#[test]
fn a_name_is_suggested_only_if_it_is_near() {
    let sandbox = Sandbox::new();
    for (inside, hint) in [
        ("<rotate angel='3' y='1'/>", "nearest known name is `angle`"),
        ("<scale w='3'/>", "`scale` takes x, y, z"),
        (
            "<model generate='box 1 1' cull='no'/>",
            "`model` takes file, generate",
        ),
        (
            "<model generate='box 1 1' color='red'/>",
            "write <color> inside the `model`",
        ),
        ("<modle/>", "nearest known name is `model`"),
        ("<lights><candle/></lights>", "`lights` may hold light"),
    ] {
        let printed = messages(&sandbox, &format!("<group>{inside}</group>"));
        assert!(printed.contains(hint), "{printed}");
    }
    let printed = sandbox
        .write("a.xml", "<model generate='dodecahedron 1'/>")
        .engine("check a.xml")
        .err;
    assert!(
        printed.contains("sphere") && !printed.contains("did you mean"),
        "{printed}"
    );
}

#[test]
fn what_has_no_effect_is_named() {
    let sandbox = Sandbox::new();
    image::RgbImage::new(2, 2)
        .save(sandbox.path("t.png"))
        .unwrap();
    sandbox.write("bare.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let sphere = |inside: &str| format!("<model generate='sphere 1 8 8'>{inside}</model>");
    for (contents, words) in [
        (
            "<window>800 600</window>".into(),
            "warning: the text \"800 600\" inside `window`",
        ),
        (sphere("<color>red</color>"), "such as `diffuse`"),
        (sphere("<corona/>"), "`corona` needs modern shading"),
        (
            sphere("<texture file='t.png' map='normal'/>"),
            "`map` needs modern",
        ),
        ("<render shadows='true'/>".into(), "`shadows` needs modern"),
        (
            "<light posz='9' falloff='3'/>".into(),
            "`falloff` needs modern",
        ),
        (
            "<model file='bare.obj'><texture file='t.png'/></model>".into(),
            "no texture coordinates",
        ),
    ] {
        let printed = messages(&sandbox, &format!("<world>{contents}</world>"));
        assert!(printed.contains(words), "{printed}");
    }

    let sound = sphere("<corona/><texture file='t.png'/>");
    let text = format!(
        "<world><render shading='modern'/>><caption>Hi</caption>{sound}<model file='bare.obj'/></world>"
    );
    assert_eq!(messages(&sandbox, &text), "");
    assert_eq!(sandbox.engine("check a.xml --json").json()[0]["ok"], true);
}

#[test]
fn a_lone_point_and_an_unusable_comment_cost_only_warnings() {
    let sandbox = Sandbox::new();
    let text = "<group name='g'><translate time='4'><point x='2' y='3'/></translate>\
        <model file='torus.3d'/><!-- generator torus 1 2 3 4 5 6 7 8 torus.3d --></group>";
    let printed = messages(&sandbox, text);
    for words in [
        "only one point",
        "stands in for it",
        "this comment cannot build it",
    ] {
        assert!(printed.contains(words), "{printed}");
    }
    for matrix in sandbox.matrices("a.xml --time 0..4 --fps 1", "/groups/g") {
        assert_eq!(matrix.w_axis.to_array(), [2.0, 3.0, 0.0, 1.0]);
    }
}

#[test]
fn another_grammar_gets_one_error() {
    let sandbox = Sandbox::new();
    for text in [
        "<project><modelVersion>4</modelVersion><build><plugins/></build></project>",
        "<svg><g><rect/><circle/><text>a</text></g></svg>",
        "<scene><integrator/><sensor><film/><sampler/></sensor><shape><transform><scale x='2'/></transform></shape></scene>",
    ] {
        let run = sandbox
            .write("a.xml", text)
            .engine("check a.xml --json")
            .ends(1, &[]);
        assert_eq!(
            run.json()[0]["diagnostics"].as_array().unwrap().len(),
            1,
            "{}",
            run.out
        );
        assert!(run.out.contains("another grammar"), "{}", run.out);
    }
    for text in [
        "<world><fog/><group/></world>",
        "<doc><a><b><c><model generate='box 1 1'/></c></b></a></doc>",
    ] {
        assert!(messages(&sandbox, text).contains("unknown element"));
    }
}

#[test]
fn another_grammar_fails_neither_an_include_nor_our_own_world() {
    let sandbox = Sandbox::new();
    let ours = "<world><window width='9' height='9'/><rain/><wind/><snow/><hail/></world>";
    assert!(messages(&sandbox, ours).contains("unknown element"));

    sandbox.write("weather.xml", "<weather><rain/><wind/><snow/></weather>");
    let including = "<world><include file='weather.xml'/><model generate='box 1 1'/></world>";
    let printed = messages(&sandbox, including);
    assert!(printed.contains("another grammar"), "{printed}");
    assert_eq!(printed.matches("warning:").count(), 1, "{printed}");
}

#[test]
fn missing_texture_coordinates_are_a_note_and_only_where_they_matter() {
    const REMARK: &str = "no texture coordinates";
    const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 0 2 0\n";
    let sandbox = Sandbox::new();
    image::RgbImage::new(2, 2)
        .save(sandbox.path("t.png"))
        .unwrap();
    sandbox.write("bare.obj", format!("{CORNERS}f 1 2 3\n"));
    sandbox.write(
        "palette.obj",
        format!("{CORNERS}vt 0.75 0.25\nf 1/1 2/1 3/1\n"),
    );
    let printed = |model: &str, texture: &str| {
        let text = format!(
            "<world><model file='{model}'><texture file='{texture}'/><corona/></model></world>"
        );
        messages(&sandbox, &text)
    };

    assert!(!printed("palette.obj", "t.png").contains(REMARK));
    assert!(!printed("bare.obj", "lost.png").contains(REMARK));
    assert!(printed("bare.obj", "t.png").contains(REMARK));
    sandbox
        .engine("check a.xml --strict")
        .ends(0, &["needs modern shading"]);
}

#[test]
fn errors_with_different_suggestions_do_not_fold() {
    let text = "<world><model generate='spere 1 8 8'/><model generate='trous 2 1 8 8'/>\
        <model generate='sphre 1 8 8'/></world>";
    Sandbox::new()
        .write("a.xml", text)
        .engine("check a.xml")
        .ends(
            1,
            &[
                "did you mean `sphere`?",
                "did you mean `torus`?",
                "1 more like it",
            ],
        );
}

#[test]
fn asking_for_classic_shading_silences_the_notes_on_modern_features() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xml", "<model generate='box 1 1'><corona/></model>");
    let has_note = |flags: &str| {
        let run = sandbox.engine(&format!("render a.xml --size 8x8 -o a.png {flags}"));
        run.ok().err.contains("needs modern shading")
    };
    assert!(has_note(""));
    assert!(!has_note("--shading classic"));
}

#[test]
fn a_lone_point_is_told_what_its_own_curve_needs() {
    let sandbox = Sandbox::new();
    for (attributes, need) in [
        ("", "a closed Catmull-Rom curve needs"),
        ("curve='bezier' closed='false'", "a Bézier chain needs"),
    ] {
        let text =
            format!("<group><translate time='4' {attributes}><point x='2'/></translate></group>");
        let printed = messages(&sandbox, &text);
        assert!(printed.contains(need), "{printed}");
    }
}
