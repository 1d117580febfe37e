use orrery_geometry::input::Encoding;
use proptest::prelude::*;

use super::orientations::ROTATION;
use crate::format::grammar::{Key, Kind, Tag};
use crate::scene::GroupId;
use crate::scene::pose::Pose;
use crate::testing::{load, messages, seeded, try_load};

/// A use of every element of the grammar.
const EVERYTHING: &str = r#"<world><default name="n" value="2"/><window/><render shading="modern"><sky/><background/></render>
<define name="ball"><models><model generate="box 1 1"><color><diffuse/><ambient/><specular/><emissive/><shininess/>
<opacity/><metal/><roughness/></color><texture file=""/><atmosphere/><corona/></model></models></define><lights><light/></lights>
<camera name="c"><position z="5"/><lookAt/><up y="1"/><projection/></camera><camera><shot camera="c"/></camera>
<group name="g"><transform><translate time="3"><point x="1"/><point y="1"/><point z="1"/><point/></translate>
<translate time="2" curve="linear"><points><point/><point x="1"/></points></translate><translate time="1"><wander/></translate>
<rotate y="1"/><scale/><orbit a="1" time="9"/><orientation time="2"><key/></orientation></transform><particles/><caption>a</caption>
<repeat count="$n" index="i"><let name="k" value="${i * 2 + random()}"/><use name="ball"/></repeat></group></world>"#;

fn value_of(expression: &str) -> f64 {
    let scene = load(&format!(
        r#"<world><default name="n" value="3"/><group><transform><translate x="{expression}"/></transform></group></world>"#
    ));
    scene.graph().world_matrix(GroupId(1), 0.0).translation.x
}

#[test]
fn the_reader_reads_every_number_flag_and_choice_of_the_grammar() {
    assert_eq!(messages(&try_load(EVERYTHING)), "");
    for &tag in Tag::ALL {
        let is_tried = |key: &&Key| {
            tag.kind_of(**key) != Kind::Text && (tag != Tag::Key || ROTATION.contains(key))
        };
        for &key in tag.keys().iter().filter(is_tried) {
            let companion = if tag == Tag::Key && Key::XYZ.contains(&key) {
                " w='1'"
            } else {
                ""
            };
            let start = EVERYTHING
                .match_indices(&format!("<{}", tag.name()))
                .map(|(at, found)| at + found.len())
                .find(|&end| EVERYTHING[end..].starts_with([' ', '/', '>']));
            let (before, after) = EVERYTHING.split_at(start.unwrap());
            let diagnostics = messages(&try_load(format!(
                "{before} {}='wrong'{companion}{after}",
                key.name()
            )));
            assert!(
                ["must be", "cannot be", "does nothing"]
                    .iter()
                    .any(|words| diagnostics.contains(&format!(": `{}` {words}", key.name()))),
                "{tag:?} {key:?}: {diagnostics}"
            );
        }
    }
}

#[test]
fn every_number_that_the_grammar_animates_takes_keys_and_formulas() {
    let written = |tag: Tag, attribute: &str, keys: &str| {
        let name = tag.name();
        let element = format!("<{name} {attribute}>{keys}</{name}>");
        let text = match tag {
            Tag::Rotate => format!(
                "<group><rotate {attribute} {}>{keys}</rotate></group>",
                if attribute.starts_with("angle") {
                    "y='1'"
                } else if attribute.is_empty() {
                    "y='1' angle='9'"
                } else {
                    "angle='9'"
                }
            ),
            Tag::Caption => format!("<caption text='a' {attribute}>{keys}</caption>"),
            Tag::Position | Tag::LookAt | Tag::Up | Tag::Projection => {
                format!("<camera>{element}</camera>")
            }
            Tag::Sky | Tag::Background => format!("<render>{element}</render>"),
            Tag::Translate | Tag::Scale | Tag::Light | Tag::Render | Tag::Particles => element,
            _ => format!("<model generate='box 1 1'>{element}</model>"),
        };
        let loaded = try_load(format!("<world>{text}</world>"));
        assert!(
            !messages(&loaded).contains("warning"),
            "{text}: {}",
            messages(&loaded)
        );
        loaded.into_result().unwrap().to_xml().unwrap()
    };
    for &tag in Tag::ALL {
        for key in tag.animated_keys() {
            let value = if matches!(key, Key::Far | Key::Size) {
                7.5
            } else {
                0.75
            };
            let name = key.name();
            assert!(
                written(tag, &format!("{name}='${{{value} + t}}'"), "")
                    .contains(&format!(r#" {name}="${{{value} + t}}""#)),
                "{tag:?} {name}"
            );
            assert!(
                written(tag, "", &format!("<key at='2' {name}='{value}'/>"))
                    .contains(&format!(r#"<key at="2" {name}="{value}"/>"#)),
                "{tag:?} {name}"
            );
        }
    }
}

#[test]
fn arithmetic_follows_the_usual_rules() {
    for (expression, value) in [
        ("$n", 3.0),
        ("-$n", -3.0),
        ("${1 + 2 * $n}", 7.0),
        ("${(1 + 2) * n - 8 / 4 / 2}", 8.0),
        ("${-2 ^ 2 + 2 ^ 3 ^ 2 + 2 ^ -1}", 508.5),
        ("${-1 % n}", 2.0),
        (
            "${max(sin(pi / 2), clamp(n, 0, 2)) + deg(atan2(1, 1))}",
            47.0,
        ),
        ("${1e2 - sqrt(floor(9.9))}", 97.0),
    ] {
        assert_eq!(value_of(expression), value, "{expression}");
    }
}

#[test]
fn random_numbers_are_those_that_stored_scenes_rely_on() {
    // SplitMix64, worked through by another program.
    assert_eq!(value_of("${random()}"), 0.13870941014555427);
}

#[test]
fn a_longer_repeat_keeps_its_earlier_rounds() {
    let places = |count: u32| {
        let scene = load(&format!(
            r#"<world><repeat count="{count}"><group><transform><translate x="${{random(5, 6)}}"/></transform></group></repeat></world>"#
        ));
        (1..=count)
            .map(|group| {
                scene
                    .graph()
                    .world_matrix(GroupId(group), 0.0)
                    .translation
                    .x
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(places(3), places(9)[..3]);
    assert!(
        places(9)
            .windows(2)
            .all(|pair| pair[0] != pair[1] && (5.0..6.0).contains(&pair[0]))
    );
}

#[test]
fn a_dollar_is_text_until_there_are_parameters() {
    assert_eq!(
        load(r#"<group name="$5 $x $$ $pi ${"/>"#)
            .prepared
            .graph
            .names[0]
            .1,
        "$5 $x $$ $pi ${"
    );
    assert_eq!(
        load(r#"<world><default name="x" value="007"/><group name="$5 a$x $$x ${x}b"/></world>"#)
            .prepared
            .graph
            .names[0]
            .1,
        "$5 a007 $x 007b"
    );
}

#[test]
fn an_error_in_an_expansion_points_at_the_definition_and_the_use() {
    let diagnostics = messages(&try_load(
        "<world>\n<define name='d'><group><transform><scale x='${1 / size}'/></transform></group></define>\n<use name='d' size='0'/>\n<use name='e'/></world>",
    ));
    for words in [
        "a.xml:2:46: error: \"${1 / size}\" comes to inf",
        "a.xml:3:2: note: used here",
        "a.xml:4:12: error: nothing named \"e\"",
    ] {
        assert!(diagnostics.contains(words), "{diagnostics}");
    }
}

#[test]
fn encodings_line_ends_and_case_give_the_same_scene() {
    let text = "<world>\n<group name=\"órbita\">\n<transform><translate x=\"1.5\"/></transform>\n<particles/></group>\n</world>\n";
    let marked = format!("\u{feff}{text}");
    let spellings = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.to_ascii_uppercase().replace("RBITA", "rbita"),
        text.replace(' ', " \t "),
        marked.clone(),
    ];
    let encoded = [
        Encoding::Utf16Le.encode(&marked),
        Encoding::Utf16Be.encode(text),
        Encoding::Windows1252.encode(text),
    ];
    for bytes in spellings.map(String::into_bytes).into_iter().chain(encoded) {
        let loaded = try_load(bytes);
        assert_eq!(messages(&loaded), "");
        let graph = loaded.scene.unwrap().prepared.graph;
        assert_eq!(
            (
                graph.names[0].1.as_str(),
                graph.world_matrix(graph.names[0].0, 0.0).translation.x
            ),
            ("órbita", 1.5)
        );
    }
}

/// Whether the text is refused with a placed error, or else gives a scene whose two ways of posing agree.
fn poses_or_fails(bytes: &[u8]) -> bool {
    let loaded = try_load(bytes);
    if loaded.report.has_errors() {
        return loaded
            .report
            .entries()
            .iter()
            .any(|entry| entry.is_error() && entry.place.is_some());
    }

    let graph = loaded.scene.unwrap().prepared.graph;
    let pose = Pose::new(&graph, 1.5);
    (0..graph.groups.len() as u32).map(GroupId).all(|group| {
        pose.matrix(&graph, group)
            .abs_diff_eq(graph.world_matrix(group, 1.5), 1e-6)
    })
}

#[test]
fn every_truncation_is_an_error() {
    assert!((0..EVERYTHING.len()).all(|end| try_load(&EVERYTHING[..end]).report.has_errors()));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn mutations_are_survived(changes in proptest::collection::vec((0..EVERYTHING.len(), prop_oneof![any::<u8>(), proptest::sample::select(&b"<>/\"'=${}0-. "[..])]), 1..4)) {
        let mut bytes = EVERYTHING.as_bytes().to_vec();
        changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        prop_assert!(poses_or_fails(&bytes));
    }
}

#[test]
fn long_repeats_end_early_when_they_are_broken_or_bound_to_pass_a_limit() {
    let broken = try_load(
        "<world><let name='a' value='${1/0}'/><repeat count='3000'><repeat count='3000'><group/></repeat></repeat><default name='p' value='1'/></world>",
    );
    assert_eq!(
        broken.scene.unwrap().prepared.graph.groups.len(),
        1 + 200 * 200
    );
    let diagnostics = messages(&try_load(
        "<repeat count='9000000'><group><models><model generate='box 1'/></models></group></repeat>",
    ));
    assert!(
        diagnostics
            .contains("a.xml:1:2: error: the scene passes the limit of 4000000 placed models"),
        "{diagnostics}"
    );
}

#[test]
fn a_repeat_is_not_refused_for_what_only_its_first_rounds_do() {
    // At the rate of their first 450 rounds, these would pass the limits on groups and on repetitions.
    let early = "${clamp(450 - i, 0, 1)}";
    let many = "<repeat count='300'><group/></repeat>";
    for rounds in [
        "<repeat count='${300 * clamp(450 - i, 0, 1)}'><group/></repeat>".to_owned(),
        format!("<repeat count='{early}'>{many}</repeat>"),
        format!("<let name='n' value='{early}'/><repeat count='$n'>{many}</repeat>"),
        format!("<use name='d{early}'/>"),
    ] {
        let scene = load(&format!(
            "<world><define name='d0'/><define name='d1'>{many}</define><repeat count='50000' index='i'>{rounds}</repeat></world>"
        ));
        assert_eq!(scene.graph().groups.len(), 1 + 450 * 300, "{rounds}");
    }
}

#[test]
fn even_repeats_are_refused_before_they_are_built_whatever_spells_their_count() {
    let loaded = try_load(
        "<world><default name='n' value='9000'/><repeat count='$n'><repeat count='${n + 1}'><group/></repeat></repeat></world>",
    );
    assert!(messages(&loaded).contains("limit of 10000000 repetitions"));
}

#[test]
fn a_date_counts_as_days_from_j2000() {
    for (expression, days) in [
        ("${2000-01-01T12:00}", 0.0),
        ("${2001-01-01 - 2000-01-01}", 366.0),
        ("${n * 2000-01-02T18:00:00Z:.2f}", 3.75),
        ("${2000-10-10T00:00}", 282.5),
        ("${2001-12-25 - 2001-11-25}", 30.0),
        ("${today - floor(today)}", 0.5),
    ] {
        assert_eq!(value_of(expression), days, "{expression}");
    }

    let with = |name: &str, value: &str, x: &str| {
        try_load(format!(
            "<world><default name='{name}' value='{value}'/><group><translate x='{x}'/></group></world>"
        ))
    };
    let x_of = |loaded: crate::api::Loaded| {
        let scene = loaded.into_result().unwrap();
        scene.graph().world_matrix(GroupId(1), 0.0).translation.x
    };
    assert_eq!(x_of(with("day", "2000-10-10", "$day")), 282.5);
    assert!(x_of(with("day", "today", "${day - 2025-01-01}")) > 0.0);
    for x in ["$day", "${day + 1}", "${2026-02-30}"] {
        let said = messages(&with("day", "2026-02-30", x));
        assert!(said.contains("error: there is no date"), "{said}");
    }

    assert!(messages(&with("n", "7", "${2026-3-5}")).contains("write 2026-03-05"));
    assert!(messages(&with("n", "7", "2026-03-05")).contains("only in arithmetic"));
    let bounded = load("<world><default name='day' value='today' min='2000-01-02'/></world>");
    assert_eq!(bounded.source_map.parameters[0].min, Some(0.5));

    // Stored scenes keep their meaning.
    assert_eq!(x_of(with("today", "7", "${today + 1}")), 8.0);
    assert_eq!(x_of(with("T12", "7", "${T12:03d}")), 7.0);
    assert_eq!(x_of(with("n", "7", "${1000-10-02.5}")), 987.5);
    let subtraction = with("n", "7", "${2000-10-10}");
    assert!(messages(&subtraction).contains("write 2000-10-10T00:00"));
    assert_eq!(x_of(subtraction), 1980.0);
}

#[test]
fn a_caption_shows_the_running_date() {
    let scene =
        load("<world><caption>${2024-02-28T23:00 + t:datetime}, ${t:date}</caption></world>");
    let text = scene.graph().captions[0].text.at(1.0).unwrap();
    assert_eq!(text, "2024-02-29\u{2007}23:00, 2000-01-02");
}
