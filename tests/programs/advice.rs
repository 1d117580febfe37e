//! An image that is empty or dark says why, and the value that it suggests mends it.

use crate::harness::{Sandbox, lit_pixels, placed};

fn scene(camera: &str, rest: &str) -> String {
    format!(
        "<world><window width='120' height='120'/>\n<camera>\n{camera}\n</camera>\n{rest}</world>"
    )
}

/// The line, message and hint of each note.
fn notes(sandbox: &Sandbox, text: &str) -> Vec<(u64, String, String)> {
    let report = sandbox
        .write("a.xml", text)
        .engine("check --strict --json a.xml")
        .ok()
        .json();
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    let entries = report[0]["diagnostics"].as_array().unwrap().iter();
    entries
        .map(|entry| {
            (
                entry["line"].as_u64().unwrap_or(0),
                text(&entry["message"]),
                text(&entry["hint"]),
            )
        })
        .collect()
}

#[test]
fn following_the_hint_brings_the_model_into_view() {
    let sandbox = Sandbox::new();
    let sphere = placed("", "sphere 3 12 12", "");
    let dark = |light: &str| {
        format!(
            "<lights><light {light}/></lights>{}",
            placed("", "plane 9 4", "<color><ambient/></color>")
        )
    };
    // The camera, the rest, a word of the note, its line, and the text that the hint replaces.
    let cases = [
        (
            "<position x='1'/>",
            sphere.clone(),
            "inside",
            3,
            "<position x='1'/>",
        ),
        (
            "<position z='9'/>\n<lookAt z='20'/>",
            sphere.clone(),
            "behind",
            4,
            "<lookAt z='20'/>",
        ),
        (
            "<position z='30'/>\n<lookAt x='50' z='25'/>",
            sphere.clone(),
            "outside the view",
            4,
            "<lookAt x='50' z='25'/>",
        ),
        (
            "<position z='40'/>\n<projection far='10'/>",
            sphere.clone(),
            "far plane",
            4,
            "far='10'",
        ),
        (
            "<position z='9'/>\n<projection near='50'/>",
            sphere.clone(),
            "near plane",
            4,
            "near='50'",
        ),
        (
            "<position y='-4' z='4'/>",
            placed("", "plane 3 2", ""),
            "backs",
            3,
            "<position y='-4' z='4'/>",
        ),
        (
            "<position z='9'/>",
            placed("<scale x='0' y='0' z='0'/>", "box 2 1", ""),
            "scale of 0",
            5,
            "<scale x='0' y='0' z='0'/>",
        ),
        (
            "<position z='9'/>",
            placed("<scale x='.001' y='.001' z='.001'/>", "box 2 1", ""),
            "too small",
            5,
            "<scale x='.001' y='.001' z='.001'/>",
        ),
        (
            "<position y='5' z='5'/>",
            dark("type='directional' diry='-1'"),
            "no light",
            5,
            "diry='-1'",
        ),
        (
            "<position y='5' z='5'/>",
            dark("type='point' posy='-2'"),
            "no light",
            5,
            "posy='-2'",
        ),
    ];
    for (camera, rest, word, line, wrong) in cases {
        let text = scene(camera, &rest);
        let [(found_line, message, hint)] = &notes(&sandbox, &text)[..] else {
            panic!("not one note for {text}")
        };
        assert!(
            message.contains(word) && *found_line == line,
            "{found_line}: {message}"
        );
        assert!(
            lit_pixels(&sandbox.render("a.xml --no-guides")) < 5,
            "{word}"
        );

        let (_, right) = hint.rsplit_once("try ").or(hint.rsplit_once(": ")).unwrap();
        assert_eq!(notes(&sandbox, &text.replace(wrong, right)), [], "{hint}");
        assert!(
            lit_pixels(&sandbox.render("a.xml --no-guides --mode fill")) > 100,
            "{hint}"
        );
    }
}

#[test]
fn wrong_units_and_a_dark_sun_are_noted_and_their_look_alikes_are_not() {
    let sandbox = Sandbox::new();
    let cube = |transform: &str, inside: &str| placed(transform, "box 2 1", inside);
    let sun = |inside: &str| format!("<lights><light type='point'/></lights>{}", cube("", inside));
    let path = |up: &str| {
        format!(
            "<translate time='9' align='true' {up}><point x='3'/><point x='3' y='1' z='3'/><point x='-3' y='1' z='3'/><point x='-3' y='-1' z='3'/><point x='-3' y='-1' z='-3'/><point x='3' y='-1' z='-3'/></translate>"
        )
    };
    let cases = [
        (
            cube("<rotate angle='1.5708' x='1'/>", ""),
            "angle=\"90\"",
            cube("<rotate angle='3.13' x='1'/>", ""),
        ),
        (
            cube("<rotate time='8000' y='1'/>", ""),
            "time=\"8\"",
            cube("<rotate time='8000' y='1'/><rotate time='20' x='1'/>", ""),
        ),
        (
            cube("", "<color><diffuse R='1' G='0.2'/></color>"),
            "R=\"255\" G=\"51\"",
            cube("", "<color><diffuse/></color>"),
        ),
        (
            sun(""),
            "emissive",
            sun("<color><emissive R='200'/></color>"),
        ),
        (
            cube(&path(""), ""),
            "up=\"closed\"",
            cube(&path("up='transport'"), ""),
        ),
        (String::new(), "<model", cube("", "")),
    ];
    for (wrong, advice, right) in cases {
        let found = notes(&sandbox, &scene("<position y='3' z='9'/>", &wrong));
        assert!(
            found.len() == 1 && found[0].2.contains(advice),
            "{wrong}: {found:?}"
        );
        assert_eq!(
            notes(&sandbox, &scene("<position y='3' z='9'/>", &right)),
            []
        );
    }
}

#[test]
fn an_unclosed_tag_is_traced_by_its_indentation() {
    let text = "<world>\n\t<group>\n\t\t<group>\n\t\t\t<model generate='box 1 1'/>\n\t\t<group>\n\t\t</group>\n\t</group>\n</world>";
    Sandbox::new()
        .write("a.xml", text)
        .engine("check a.xml")
        .ends(1, &["`<group>` of line 3", "before line 5"]);
}

#[test]
fn slips_in_names_and_commands_get_the_likely_meaning() {
    let sandbox = Sandbox::new();
    sandbox
        .write("shapes/rocket.3d", "0 0 0\n1 0 0\n0 1 0\n")
        .write("a.xml", "<model file='rokcet.3d'/>");
    sandbox
        .engine("check a.xml")
        .ends(1, &["did you mean", "shapes/rocket.3d"]);
    sandbox
        .engine("rendr a.xml -o b.png")
        .ends(2, &["try `engine render a.xml -o b.png`"]);
    sandbox
        .engine("a.xml --output b.png")
        .ends(2, &["try `engine render a.xml --output b.png`"]);
}
