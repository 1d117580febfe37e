//! Each old or sloppy form against the clean grammar that it must become.

use std::sync::Arc;

use orrery_geometry::input::Source;

use crate::format::upgrade;
use crate::report::Report;
use crate::testing::{messages, try_load};

/// The clean text without its blanks, and the messages.
fn repaired(text: &str) -> (String, String) {
    let mut report = Report::default();
    let tree = super::read(&Arc::new(Source::decode("a.xml", text)), &mut report).unwrap();
    let printed = upgrade::print(&tree);
    roxmltree::Document::parse(&printed).unwrap();
    let compact: String = printed.lines().skip(1).map(str::trim).collect();
    (
        compact.replace('"', "'"),
        report.entries().iter().map(ToString::to_string).collect(),
    )
}

fn in_group(contents: &str) -> String {
    format!("<world><group>{contents}</group></world>")
}

const MODEL: &str = "<models><model file='a'/></models>";

#[test]
fn forms_become_the_clean_grammar_in_silence() {
    let moved = |x: u8| format!("<transform><translate x='{x}'/></transform>");
    let coloured =
        |terms: &str| format!("<models><model file='a'><color>{terms}</color></model></models>");
    let textured = "<models><model file='a'><texture file='t'/></model></models>";
    for (old, clean) in [
        ("<MODEL File='a'/>", MODEL.to_owned()),
        ("<model file=a/> > <> ;", format!("{MODEL}<!-- > <> ; -->")),
        ("<model file = ”a” />", MODEL.into()),
        ("<group name='a<b'/>", "<group name='a&lt;b'/>".into()),
        (
            "<model file='m\\a'/>",
            "<models><model file='m/a'/></models>".into(),
        ),
        (
            "<rotate A=' 35 ' axisY='1.0f'/><scale X='+.5,'/>",
            "<transform><rotate angle='35' y='1.0'/><scale x='+.5'/></transform>".into(),
        ),
        (
            "<translate time='2' align='True'><ponto X='1'/></translate>",
            "<transform><translate time='2' align='true'><point x='1'/></translate></transform>"
                .into(),
        ),
        (
            &format!("{MODEL}{}", moved(1)),
            format!("{}{MODEL}", moved(1)),
        ),
        (
            &format!("<translate x='1'/>{MODEL}<translate x='2'/>{MODEL}"),
            format!("{}{MODEL}<group>{}{MODEL}</group>", moved(1), moved(2)),
        ),
        (
            "<model file='a' diffR='0.8' ambiX='1'/>",
            coloured("<diffuse R='204'/><ambient R='255'/>"),
        ),
        (
            "<model file='a' diffR='204' emiG='1'/>",
            coloured("<diffuse R='204'/><emissive G='1'/>"),
        ),
        (
            "<model file='a' emissR='4' emissG='2'/>",
            coloured("<emissive R='255' G='127.5' intensity='4'/>"),
        ),
        (
            "<model file='a' color='#CC6633'/>",
            coloured("<diffuse R='204' G='102' B='51'/>"),
        ),
        (
            "<models><model file='a'/><cor r='1'/></models>",
            coloured("<diffuse R='255'/>"),
        ),
        (
            &format!("{MODEL}<colour R='200'/>"),
            format!("<color><diffuse R='200'/></color>{MODEL}"),
        ),
        ("<model file='a' texture='t'/>", textured.into()),
        (&format!("<textura file='t'/>{MODEL}"), textured.into()),
        (
            "<group file='b.xml'/>",
            "<group><include file='b.xml'/></group>".into(),
        ),
        (
            "<light X='1'/>",
            "<lights><light type='point' posx='1'/></lights>".into(),
        ),
        (
            "<light type='DIRECTIONAL' posY='1'/>",
            "<lights><light type='directional' diry='1'/></lights>".into(),
        ),
        (
            "<light type='spotlight' G='1'/>",
            "<lights><light type='spot'><color><diffuse G='255'/></color></light></lights>".into(),
        ),
    ] {
        assert_eq!(
            repaired(&in_group(old)),
            (in_group(&clean), String::new()),
            "{old}"
        );
        // A comment that follows a tag on its line is printed after a blank.
        let (again, _) = repaired(&in_group(&clean));
        assert_eq!(again.replace("> <!--", "><!--"), in_group(&clean));
    }
    for root in [
        format!("<scene>{MODEL}</scene>"),
        format!("k<?xml version='1.0'?><group>{MODEL}</group>k"),
    ] {
        // Stray text is kept as a comment.
        let (clean, messages) = repaired(&root);
        assert_eq!(
            (clean.replace("<!-- k -->", ""), messages),
            (in_group(MODEL), String::new())
        );
    }
}

#[test]
fn guesses_are_warned_of_once_and_comments_are_kept() {
    let (clean, diagnostics) = repaired(&in_group(
        "<!-- a -- b --><scale x='1,25' y='' z='2~' yy='1'/><scale yy='2'/><skybox/><skybox/><rotate time='0' x='1'/>",
    ));
    assert!(
        clean.contains("<!-- a - - b -->")
            && clean.contains("<scale x='1.25' z='2'/> <!-- yy='1' -->")
            && clean.contains("<!-- <skybox/> -->")
    );
    for words in [
        "\"1,25\" is read as 1.25",
        "`y` on `scale` is empty",
        "\"2~\" is read as 2",
        "nearest known name is `y`",
        "unknown element `skybox`",
        "`time` of 0",
    ] {
        assert_eq!(
            diagnostics.matches(words).count(),
            1,
            "{words} in {diagnostics}"
        );
    }
}

#[test]
fn other_engines_uses_of_our_names_are_skipped_with_a_warning() {
    let loaded = try_load(
        "<world><group><orbit radius='3' time='4'/><translate time='4' speed='2' loop='true'>
        <point x='1'/><point y='1'/><point z='1'/><point/></translate>
        <repeat times='3'><model generate='box 1 1'/></repeat></group></world>",
    );
    let diagnostics = messages(&loaded);
    assert!(
        !loaded.report.has_errors() && loaded.scene.unwrap().prepared.items.len() == 1,
        "{diagnostics}"
    );
    for words in [
        "`orbit` is skipped",
        "`speed` cannot be",
        "`loop` cannot be",
        "`repeat` is read as a group",
    ] {
        assert!(diagnostics.contains(words), "{words} in {diagnostics}");
    }
    assert!(
        try_load("<group><orbit time='4'/></group>")
            .report
            .has_errors()
    );
}

#[test]
fn names_are_read_by_their_parts() {
    use super::parts;
    use crate::format::grammar::{Key, Tag};

    assert_eq!(parts::element("Rotacao3d"), Some(Tag::Rotate));
    assert_eq!(parts::axis(Tag::Scale, "stretch_y"), Some(Key::Y));
    assert_eq!(parts::axis(Tag::Rotate, "zAxis"), Some(Key::Z));
    assert_eq!(parts::axis(Tag::Light, "directionX"), Some(Key::DirX));
    assert_eq!(
        parts::colour_channel("especular_b"),
        Some((Tag::Specular, 2))
    );
    assert_eq!(parts::child("shinin"), Some((Tag::Shininess, Key::Value)));
    // A random range, a limit, a word and a flag.
    assert_eq!(parts::axis(Tag::Translate, "xR"), None);
    assert_eq!(parts::axis(Tag::Position, "rMax"), None);
    assert_eq!(parts::colour_channel("color"), None);
    assert_eq!(parts::colour_channel("specular"), None);
}

#[test]
fn both_names_of_the_metallic_roughness_map_are_clean_grammar() {
    for name in ["metallic-roughness", "finish"] {
        let text = in_group(&format!(
            "<models><model generate='box 1 1'><texture file='t' map='{name}'/></model></models>"
        ));
        assert_eq!(repaired(&text), (text.clone(), String::new()));
        assert!(crate::format::grammar::schema().contains(&format!("value=\"{name}\"")));

        let scene = try_load(&text).scene.unwrap();
        let graph = scene.graph();
        let maps = graph.materials[graph.models[0].material.index()].maps;
        assert!(maps[crate::Map::Finish as usize].is_some());
    }
}
