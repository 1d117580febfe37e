use std::fs;
use std::sync::Arc;

use glam::DVec3;
use orrery_geometry::curve::Basis;
use orrery_geometry::input::{Encoding, Source};

use super::{Curves, Editor, ElementAtTime, GestureId, Keep, KeyEdit, Obstacle, Polygon, Reshape};
use super::{is_computed, set_colour, set_text};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::NodeId;
use crate::scene::Ease;
use crate::testing::load;

const PATH: &str = "<scene>\r\n <!-- órbita -->\r\n <translate time=5>\r\n  <ponto X = '1.50' y=\"0,5\"/>\r\n  <point z=2/>\r\n  \
    <point x='-1' y='${1+1}'/>\r\n  <point z='-2'></point>\r\n </translate>\r\n</scene>";

fn polygon(text: &str) -> Polygon {
    let scene = load(text);
    let path = scene.graph().steps[0]
        .motion()
        .unwrap()
        .control_polygon()
        .unwrap();
    let source = scene.source_map.files[0].clone();
    let origins = scene.source_map.trail_points[0].clone();
    Polygon {
        source,
        points: path.points,
        basis: path.basis,
        closed: true,
        origins,
        curve: 0,
    }
}

fn reshaped(polygon: &Polygon, index: usize, reshape: Reshape) -> Result<String, String> {
    let mut editor = Editor::default();
    editor
        .reshape(polygon, index, reshape, None)
        .map(|_| editor.source(&polygon.source).text().to_owned())
}

#[test]
fn only_the_changed_values_are_rewritten() {
    let moved = |index, to: [f64; 3]| reshaped(&polygon(PATH), index, Reshape::Move(to.into()));
    assert_eq!(
        moved(0, [2.25, 0.5, 0.0]).unwrap(),
        PATH.replace("1.50", "2.25")
    );
    assert_eq!(
        moved(1, [1.0, 0.0, 3.0]).unwrap(),
        PATH.replace("z=2/", "z=3 X='1'/")
    );
    assert_eq!(
        moved(2, [-4.0, 2.0, 0.0]).unwrap(),
        PATH.replace("x='-1'", "x='-4'")
    );
    assert!(
        moved(2, [-1.0, 3.0, 0.0])
            .unwrap_err()
            .contains("comes from the expression ${1+1}")
    );
}

#[test]
fn points_are_added_and_deleted_line_by_line() {
    let five = reshaped(&polygon(PATH), 3, Reshape::AddAfter).unwrap();
    assert_eq!(
        five,
        PATH.replace(
            "</point>",
            "</point>\r\n  <ponto X='0.90625' y='0.15625' z='-1.25'/>"
        )
    );
    assert_eq!(reshaped(&polygon(&five), 4, Reshape::Delete).unwrap(), PATH);
    assert!(
        reshaped(&polygon(PATH), 0, Reshape::Delete)
            .unwrap_err()
            .contains("at least 4 points")
    );
}

#[test]
fn a_bezier_chain_in_swp_is_split_without_changing_shape() {
    let source = Arc::new(Source::decode(
        "a.swp",
        "bez2 a 8 4 [0 0] [0 8] [8 8] [8 0]",
    ));
    let points = [[0.0, 0.0], [0.0, 8.0], [8.0, 8.0], [8.0, 0.0]]
        .map(|[x, y]| DVec3::new(x, y, 0.0))
        .into();
    let polygon = Polygon {
        source,
        points,
        basis: Basis::Bezier,
        closed: false,
        origins: Vec::new(),
        curve: 0,
    };
    assert_eq!(
        reshaped(&polygon, 0, Reshape::AddAfter).unwrap(),
        "bez2 a 8 7 [0 0] [0 4] [2 6] [4 6] [6 6] [8 4] [8 0]"
    );
    assert_eq!(
        reshaped(&polygon, 1, Reshape::Move(DVec3::new(-1.0, 8.0, 0.0))).unwrap(),
        "bez2 a 8 4 [0 0] [-1 8] [8 8] [8 0]"
    );
}

#[test]
fn colours_are_written_in_the_form_that_the_file_uses() {
    for (old, new) in [
        (
            "/>",
            ">\n  <color>\n    <diffuse R='255' G='51' B='0'/>\n  </color>\n</model>",
        ),
        (" color='#000000'/>", " color='#ff3300'/>"),
        (
            " diffR='0' diffG='0.5' diffB='0'/>",
            " diffR='1' diffG='0.2' diffB='0'/>",
        ),
        (
            "><color><diffuse R='255' G='0'/></color></model>",
            "><color><diffuse R='255' G='51'/></color></model>",
        ),
    ] {
        let source_map = load(&format!("<model generate='box 1'{old}")).source_map;
        let mut editor = Editor::default();
        let source = &source_map.files[0];
        let splices = set_colour(
            editor.tree(source).unwrap(),
            NodeId(source_map.models.get(0).unwrap().element),
            Tag::Diffuse,
            [255, 51, 0],
        )
        .unwrap();
        editor.edit(source, None, |_| Ok(splices)).unwrap();
        assert_eq!(
            editor.source(source).text(),
            format!("<model generate='box 1'{new}")
        );
    }
}

#[test]
fn a_gesture_is_undone_and_redone_as_one() {
    let mut editor = Editor::default();
    let source = Arc::new(Source::decode("a", "é 1 2"));
    for (range, text, ends) in [(3..4, "77", false), (3..4, "8", true), (5..6, "9", true)] {
        editor
            .edit_text(&source, Some(GestureId(0)), |_| {
                Ok(vec![(range, text.into())])
            })
            .unwrap();
        ends.then(|| editor.end_gesture());
    }
    let mut step = |is_undo| {
        (
            if is_undo {
                editor.undo()
            } else {
                editor.redo()
            },
            editor.source(&source).text().to_owned(),
            editor.is_dirty(),
        )
    };
    let seen = [true, true, true, false].map(&mut step);
    assert_eq!(
        seen,
        [
            (true, "é 8 2", true),
            (true, "é 1 2", false),
            (false, "é 1 2", false),
            (true, "é 8 2", true)
        ]
        .map(|(a, b, c)| (a, b.into(), c))
    );
}

#[test]
fn saving_keeps_the_encoding_and_a_conflict_loses_neither_side() {
    for (keep, kept, aside) in [
        (Keep::Mine, "<a>é 3</a>", "theirs"),
        (Keep::Theirs, "theirs", "<a>é 3</a>"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let encode = |text: &str| Encoding::Utf16Le.encode(&format!("\u{feff}{text}"));
        let path = folder.path().join("a.xml");
        let mut editor = Editor::default();
        fs::write(&path, encode("<a>é 1</a>")).unwrap();
        let source = Arc::new(Source::decode(&path, fs::read(&path).unwrap()));
        editor
            .edit_text(&source, None, |_| Ok(vec![(9..10, "2".into())]))
            .unwrap();
        assert_eq!(
            (editor.save().unwrap(), fs::read(&path).unwrap()),
            (None, encode("<a>é 2</a>"))
        );
        editor
            .edit_text(&source, None, |_| Ok(vec![(9..10, "3".into())]))
            .unwrap();
        fs::write(&path, encode("theirs")).unwrap();
        assert_eq!(
            editor.save().unwrap(),
            Some(Obstacle::Conflict(path.clone()))
        );
        let copy = editor.resolve(&path, keep).unwrap();
        assert_eq!(
            (
                fs::read(&path).unwrap(),
                fs::read(copy).unwrap(),
                editor.is_dirty()
            ),
            (encode(kept), encode(aside), false)
        );
    }
}

#[test]
fn a_value_from_an_entity_is_replaced_where_it_is_used_and_an_entitys_elements_are_left_alone() {
    let text = format!(
        "<!DOCTYPE scene [<!ENTITY r '1.5'>]>{}",
        PATH.replace("1.50", "&r;")
    );
    let moved = reshaped(&polygon(&text), 0, Reshape::Move(DVec3::new(7.0, 0.5, 0.0)));
    assert_eq!(moved.unwrap(), text.replace("&r;", "7"));

    let text = format!(
        "<!DOCTYPE scene [<!ENTITY p \"<point z='2'/>\">]>{}",
        PATH.replace("<point z=2/>", "&p;")
    );
    let refusal = reshaped(&polygon(&text), 1, Reshape::Move(DVec3::X)).unwrap_err();
    assert!(refusal.contains("part of an entity"), "{refusal}");
}

#[test]
fn a_bezier_anchor_takes_its_handles_and_its_twin_along() {
    let points = |xs: [f64; 7]| xs.map(|x| format!("<point x='{x}'/>")).concat();
    let path = |xs| {
        format!(
            "<translate time='1' curve='bezier'>{}</translate>",
            points(xs)
        )
    };
    let before = path([0., 1., 2., 3., 4., 5., 0.]);
    let moved = |index, x| reshaped(&polygon(&before), index, Reshape::Move(DVec3::X * x)).unwrap();

    assert_eq!(moved(6, 10.0), path([10., 11., 2., 3., 4., 15., 10.]));
    assert_eq!(moved(3, 13.0), path([0., 1., 12., 13., 14., 5., 0.]));
    assert_eq!(moved(1, 7.0), path([0., 7., 2., 3., 4., 5., 0.]));
}

/// The text of one step after an edit at `time`.
fn key_edited(step: &str, time: f64, edit: KeyEdit) -> Result<String, String> {
    let scene = load(step);
    let source = &scene.source_map.files[0];
    let node = NodeId(scene.source_map.steps.get(0).unwrap().element);
    let curves = &Curves::of_step(&scene.graph().steps[0]);
    let mut editor = Editor::default();
    editor.edit(source, None, |tree| {
        ElementAtTime {
            tree,
            node,
            curves,
            time,
        }
        .splices(&edit)
    })?;
    Ok(editor.source(source).text().to_owned())
}

fn set(key: Key, value: f64) -> KeyEdit {
    KeyEdit::SetValues(vec![(key, value)])
}

const DOOR: &str = "<rotate y='1'>\r\n\t<key at='1' angle='0' ease='step'/> <!-- shut -->\r\n\t<key at='2' angle='90'/>\r\n\t<key at='4' angle='30'/>\r\n</rotate>";

#[test]
fn the_first_key_takes_the_plain_values_and_the_last_gives_them_back() {
    let plain = "<group>\n  <rotate y='1' angle='30'/>\n</group>";
    let keyed = key_edited(plain, 1.2345, KeyEdit::Add).unwrap();
    assert_eq!(
        keyed,
        "<group>\n  <rotate y='1'>\n    <key at='1.23' angle='30'/>\n  </rotate>\n</group>"
    );
    assert_eq!(key_edited(&keyed, 0.0, KeyEdit::Delete(0)).unwrap(), plain);

    let commented =
        "<scale x=5 loop='bounce' ease=smooth><!-- c --><key at='1' x='2' y='1'/></scale>";
    assert_eq!(
        key_edited(commented, 0.0, KeyEdit::Delete(0)).unwrap(),
        "<scale x=\"2\"><!-- c --></scale>"
    );
}

#[test]
fn a_keyed_value_goes_into_the_key_at_that_time_and_any_other_into_the_element() {
    let edited = |time, edit| key_edited(DOOR, time, edit).unwrap();
    assert_eq!(
        edited(2.004, set(Key::Angle, 80.0)),
        DOOR.replace("90", "80")
    );
    assert_eq!(
        edited(3.0, set(Key::X, 1.0)),
        DOOR.replace("y='1'", "y='1' x='1'")
    );
    assert_eq!(
        edited(0.0, set(Key::Angle, 5.0)),
        DOOR.replace("<key at='1'", "<key at='0' angle='5'/>\r\n\t<key at='1'")
    );
}

#[test]
fn an_added_key_keeps_the_value_and_the_ease_of_its_interval() {
    let added = |time| key_edited(DOOR, time, KeyEdit::Add);
    assert!(
        added(3.0)
            .unwrap()
            .contains("'90'/>\r\n\t<key at='3' angle='60'/>\r\n")
    );
    assert!(
        added(1.5)
            .unwrap()
            .contains("<!-- shut -->\r\n\t<key at='1.5' angle='0' ease='step'/>\r\n")
    );
    assert!(added(1.999).unwrap_err().contains("already"));
}

#[test]
fn a_key_of_a_loop_goes_where_the_time_falls_in_the_lap() {
    for (mode, key) in [("repeat", "at='0.5' x='1'"), ("bounce", "at='1.5' x='3'")] {
        let step = format!(
            "<translate loop='{mode}' begin='${{5 * 2}}'><key at='0' x='0'/><key at='2' x='4'/></translate>"
        );
        let added = key_edited(&step, 12.5, KeyEdit::Add).unwrap();
        assert!(
            added.contains(&format!("<key {key}/><key at='2'")),
            "{added}"
        );
    }
}

#[test]
fn keys_move_between_their_neighbours_and_take_an_ease() {
    let edited = |edit| key_edited(DOOR, 0.0, edit).unwrap();
    for (asked, written) in [(2.504, "2.5"), (9.0, "3.99"), (-9.0, "1.01")] {
        assert_eq!(
            edited(KeyEdit::Move(1, asked)),
            DOOR.replace("'2'", &format!("'{written}'"))
        );
    }
    assert_eq!(
        edited(KeyEdit::SetEase(0, Ease::IN)),
        DOOR.replace("step", "ease-in")
    );
    assert_eq!(
        edited(KeyEdit::Delete(1)),
        DOOR.replace("\r\n\t<key at='2' angle='90'/>", "")
    );
}

#[test]
fn generated_keys_formulas_and_spins_are_refused() {
    let repeated =
        "<translate><repeat count='2' index='i'><key at='$i' x='$i'/></repeat></translate>";
    let computed = "<translate><key at='${1 + 1}' x='1'/></translate>";
    let formula = "<translate x='${t}'><key at='0' y='1'/></translate>";
    for (step, edit, reason) in [
        (repeated, set(Key::X, 2.0), "`repeat` or a `use`"),
        (repeated, KeyEdit::Add, "`repeat` or a `use`"),
        (
            computed,
            KeyEdit::Delete(0),
            "`at` comes from the expression",
        ),
        (
            formula,
            set(Key::X, 2.0),
            "`x` comes from the expression ${t}",
        ),
        ("<rotate y='1' time='3'/>", KeyEdit::Add, "moves by itself"),
    ] {
        let refusal = key_edited(step, 0.5, edit).unwrap_err();
        assert!(refusal.contains(reason), "{step}: {refusal}");
    }
}

#[test]
fn an_expression_is_found_past_a_greater_than_sign_and_a_captions_text_is_left_alone() {
    let scene = load("<group name='a>b' label='${1}'><caption>Hello</caption></group>");
    let source_map = &scene.source_map;
    let source = &source_map.files[0];
    assert!(is_computed(source, source_map.groups.get(1).unwrap()));

    let caption = NodeId(source_map.captions.get(0).unwrap().element);
    let edited = Editor::default().edit(source, None, |tree| {
        set_text(tree, caption, Key::Text, "Bye")
    });
    assert!(edited.unwrap_err().contains("between the element's tags"));
}

#[test]
fn a_first_key_keeps_every_digit() {
    let edited = key_edited("<translate x='149597870.7'/>", 0.0, KeyEdit::Add).unwrap();
    assert!(edited.contains("<key at='0' x='149597870.7'"), "{edited}");
}
