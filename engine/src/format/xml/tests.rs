use std::sync::Arc;

use orrery_geometry::input::Source;
use proptest::prelude::*;

use super::parse::parse_in_slices;
use super::{NodeId, Tree};
use crate::format::grammar::Tag;
use crate::report::Report;
use crate::testing::{load, messages, try_load};

/// An element as it is meant, however it is spelt.
#[derive(Clone, Debug, PartialEq)]
struct Meant {
    name: String,
    attributes: Vec<(String, String)>,
    children: Vec<Meant>,
}

fn meant() -> impl Strategy<Value = Meant> {
    let name = "group|model|órbita|a:b|_c|xmlns";
    let attributes =
        || proptest::collection::vec(("x|x|é|xsi:y|xmlns|9", "[a-z é<>&/\t-]{0,5}"), 0..4);
    let leaf = (name, attributes()).prop_map(|(name, attributes)| Meant {
        name,
        attributes,
        children: Vec::new(),
    });
    leaf.prop_recursive(4, 30, 4, move |inner| {
        (name, attributes(), proptest::collection::vec(inner, 0..4)).prop_map(
            |(name, attributes, children)| Meant {
                name,
                attributes,
                children,
            },
        )
    })
}

/// Writes the element in whichever sloppy ways `dice` choose.
fn spelt(element: &Meant, dice: &mut impl Iterator<Item = usize>) -> String {
    let mut pick = |choices: &[&'static str]| choices[dice.next().unwrap() % choices.len()];
    let mut text = pick(&[
        "",
        "\r\n",
        "text > & ]]> &x; ",
        "<![CDATA[<b>]]>",
        "<?pi a > <b> ?>",
        "<!-- <a> -- -->",
        "< 3",
    ])
    .to_owned();
    text += &format!("<{}", element.name);
    for (name, value) in &element.attributes {
        let (open, close) = pick(&["\" \"", "' '", "“ ”"]).split_once(' ').unwrap();
        let value = value.replace('&', pick(&["&", "&amp;", "&#x26;"]));
        text += &format!(
            "{}{name}{}{open}{value}{close}",
            pick(&[" ", "\n\t", "\u{a0}"]),
            pick(&["=", " = "])
        );
    }
    if element.children.is_empty() {
        return text + pick(&["/>", " />", "/ >"]);
    }

    let name = if pick(&["", "upper"]).is_empty() {
        element.name.clone()
    } else {
        element.name.to_ascii_uppercase()
    };
    let closing = format!("</{}{name}{}>", pick(&["", " "]), pick(&["", " "]));
    let children: String = element
        .children
        .iter()
        .map(|child| spelt(child, dice))
        .collect();
    format!("{text}>{children}{closing}")
}

/// Names are read at the tree's offsets, so this checks positions too.
fn found(tree: &Tree, node: NodeId) -> Meant {
    let attributes = tree.attributes(node).iter();
    let elements = tree
        .children(node)
        .filter(|&child| tree.tag(child) != Tag::Comment);
    Meant {
        name: tree.name_at(tree.offset(node)).into(),
        attributes: attributes
            .map(|&own| (tree.name_at(own.at as usize).into(), tree.value(own).into()))
            .collect(),
        children: elements.map(|child| found(tree, child)).collect(),
    }
}

fn parsed(text: &str, slice_bytes: usize) -> Result<(Meant, Report), String> {
    let mut report = Report::default();
    let source = Arc::new(Source::decode("a.xml", text));
    let tree =
        parse_in_slices(&source, slice_bytes, &mut report).map_err(|error| error.to_string())?;
    Ok((found(&tree, Tree::ROOT), report))
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn any_spelling_cut_into_any_slices_gives_what_was_meant(
        element in meant(),
        dice in proptest::collection::vec(0..420usize, 50),
        slice_bytes in 1..300usize,
    ) {
        let text = spelt(&element, &mut dice.into_iter().cycle());
        let (root, report) = parsed(&text, slice_bytes).unwrap();
        prop_assert_eq!(root.children, [element], "{}", text);
        prop_assert!(report.entries().is_empty());
    }

    #[test]
    fn roxmltree_never_refuses_repaired_text(
        text in "(<group|</group|<a|</a|<|>|/>|/| |\u{1}|\u{ffff}|x=|=|\"|'|”|&|&#0;|;|:|<!--|-->|-|<\\?|\\?>|<!|é){0,25}",
    ) {
        if let Err(error) = parsed(&text, 8) {
            prop_assert!(!error.contains("entity"), "{}", error);
        }
    }
}

#[test]
fn entities_stand_for_values_and_for_elements_in_every_slice() {
    let text = r#"<?xml version="1.0"?>
        <!DOCTYPE world [
          <!-- it's a list of entities > -->
          <!ELEMENT world ANY> <!ENTITY % unused "x"> <!ENTITY size "3">
          <!ENTITY moon '<group x="&size;.5"><model/></group>'>
        ]>
        <world y="a&size;&other;">&moon;<a/>text &moon;</world>"#;
    let written_out = r#"<world y="a3&amp;other;"><group x="3.5"><model/></group><a/><group x="3.5"><model/></group></world>"#;
    for slice_bytes in [1, 10_000] {
        assert_eq!(
            parsed(text, slice_bytes).unwrap().0,
            parsed(written_out, 10_000).unwrap().0
        );
    }
}

#[test]
fn a_mistake_inside_an_entity_is_placed_there() {
    for (markup, words) in [
        (
            "<scale x='big'/>",
            "a.xml:2:23: error: `x` must be a number",
        ),
        ("<scale x=2/>", "a.xml:2:22: error: cannot expand an entity"),
    ] {
        let said = messages(&try_load(format!(
            "<!DOCTYPE w [\n<!ENTITY e \"{markup}\">]>\n<group>&e;</group>"
        )));
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn entities_that_multiply_or_loop_are_refused() {
    let doubling: String = (1..10)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)))
        .collect();
    let long = format!("<!ENTITY e9 '{}'>", "x".repeat(1 << 20));
    for (declarations, uses, words) in [
        (format!("<!ENTITY e0 'ha'>{doubling}"), 1, "limit of 16 MiB"),
        (long, 17, "limit of 16 MiB"),
        (
            "<!ENTITY e9 '&a;'><!ENTITY a '&e9;'>".into(),
            1,
            "leads back to itself",
        ),
    ] {
        for place in ["<group>USES</group>", "<group name='USES'/>"] {
            let body = place.replace("USES", &"&e9;".repeat(uses));
            let error = parsed(&format!("<!DOCTYPE w [{declarations}]>{body}"), 100).unwrap_err();
            assert!(error.contains(words), "{error}");
        }
    }
}

#[test]
fn an_external_entity_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("part.xml");
    std::fs::write(&file, "<group name='outside'/>").unwrap();
    let text = format!(
        "<!DOCTYPE w [<!ENTITY e SYSTEM '{}'>]><world>&e;</world>",
        file.display()
    );

    assert!(load(&text).prepared.graph.names.is_empty());
    assert!(messages(&try_load(&text)).contains("warning: the entity `e` is in another file"));
}

#[test]
fn a_declaration_that_lacks_its_question_mark_swallows_nothing() {
    let scene = load("<?xml version='1.0'><!doctype xml><world><group name='a'/><?pi?></world>");
    assert_eq!(scene.graph().names[0].1, "a");
}
