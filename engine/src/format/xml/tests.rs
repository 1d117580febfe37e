use std::sync::Arc;

use orrery_geometry::input::Source;
use proptest::prelude::*;

use super::{NodeId, Tree, element_span, parse};
use crate::format::grammar::Tag;
use crate::report::Report;

fn document() -> impl Strategy<Value = String> {
    let value = || "([a-z0-9 é>/=-]|&amp;|&lt;|&#233;|&#x41;|&apos;){0,6}";
    let attributes = move || {
        (value(), value(), "[ \n\t]{1,2}")
            .prop_map(|(a, b, gap)| format!("{gap}x{gap}={gap}\"{a}\" é.b='{b}'"))
    };
    let leaf = ("[a-zA-Z][a-z_-]{0,4}", attributes())
        .prop_map(|(name, attributes)| format!("<n{name}{attributes}/>"));
    leaf.prop_recursive(4, 30, 4, move |inner| {
        let filler = "(<!-- <a> -->|text > |<!\\[CDATA\\[<b>]]>|<\\?pi x\\?>| ){0,2}";
        (
            proptest::collection::vec((filler, inner), 0..4),
            attributes(),
        )
            .prop_map(|(children, attributes)| {
                format!(
                    "<group{attributes}>{}</group >",
                    children
                        .into_iter()
                        .map(|(filler, child)| filler + &child)
                        .collect::<String>()
                )
            })
    })
}

fn agrees(tree: &Tree, node: NodeId, other: roxmltree::Node) -> bool {
    let attributes = tree
        .attributes(node)
        .iter()
        .map(|&own| (tree.name_at(own.at as usize), tree.value(own).into_owned()));
    let own: Vec<NodeId> = tree
        .children(node)
        .filter(|&child| tree.tag(child) != Tag::Comment)
        .collect();
    let theirs: Vec<_> = other
        .children()
        .filter(roxmltree::Node::is_element)
        .collect();
    tree.name_at(tree.offset(node)) == other.tag_name().name()
        && attributes.eq(other
            .attributes()
            .map(|attribute| (attribute.name(), attribute.value().to_owned())))
        && element_span(tree.source.text(), tree.offset(node)).0 == other.range()
        && own.len() == theirs.len()
        && own.into_iter().zip(theirs).all(|(a, b)| agrees(tree, a, b))
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn well_formed_xml_reads_as_a_conforming_parser_reads_it(text in document()) {
        let mut report = Report::default();
        let tree = parse(&Arc::new(Source::decode("a.xml", text.clone())), &mut report).unwrap();
        let theirs = roxmltree::Document::parse(&text).unwrap();
        prop_assert!(report.entries().is_empty() && agrees(&tree, tree.first_child(Tree::ROOT).unwrap(), theirs.root_element()));
    }
}
