//! Splices that change numbers and colours in a scene, in whatever dialect it is written.

use super::{Refusal, Splice, written};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Form, NodeId, Tree, element_span, value_span};

const OLD_FORM: &str = "this value is implied by an older spelling; `engine upgrade` writes it out";

/// Why the attribute `key` of `node` cannot be changed, if it cannot.
pub fn read_only_reason(tree: &Tree, node: NodeId, key: Key) -> Option<Refusal> {
    match tree.attribute(node, key) {
        Some(attribute) if tree.raw(attribute).contains('$') => Some(format!(
            "`{}` comes from the expression {}; change that in the file",
            key.name(),
            tree.raw(attribute)
        )),
        Some(attribute) if attribute.form == Form::Implied => Some(OLD_FORM.into()),
        None if tree.is_added(node) => Some(OLD_FORM.into()),
        _ => None,
    }
}

/// Gives attributes new values. Those that have the value already, or lack it and get `absent`, stay as written.
pub fn set_numbers(
    tree: &Tree,
    node: NodeId,
    values: &[(Key, f64)],
    absent: f64,
) -> Result<Vec<Splice>, Refusal> {
    let text = tree.source.text();
    let mut splices = Vec::new();
    for &(key, value) in values {
        let attribute = tree.attribute(node, key);
        if attribute
            .map_or(Some(absent), |attribute| tree.raw(attribute).parse().ok())
            .is_some_and(|old| old as f32 == value as f32)
        {
            continue;
        }
        read_only_reason(tree, node, key).map_or(Ok(()), Err)?;
        splices.push(match attribute {
            Some(attribute) => {
                let value = if attribute.form == Form::Unit {
                    (value / 0.255).round() / 1000.0
                } else {
                    value
                };
                (value_span(text, attribute.at as usize), written(value))
            }
            None => {
                let end = element_span(text, tree.offset(node)).1;
                (end..end, format!(" {}=\"{}\"", key.name(), written(value)))
            }
        });
    }
    Ok(splices)
}

/// Sets one `term` of a model's colour, adding the elements that it lacks.
pub fn set_colour(
    tree: &Tree,
    model: NodeId,
    term: Tag,
    [r, g, b]: [u8; 3],
) -> Result<Vec<Splice>, Refusal> {
    let colour = tree.child(model, Tag::Color);
    let Some(node) = colour.and_then(|colour| tree.child(colour, term)) else {
        let element = format!("<{} R=\"{r}\" G=\"{g}\" B=\"{b}\"/>", term.name());
        return match colour.filter(|&colour| !tree.is_added(colour)) {
            Some(colour) => Ok(vec![add_child(tree, colour, &element)]),
            None => Ok(vec![add_child(
                tree,
                model,
                &format!("<color>{element}</color>"),
            )]),
        };
    };
    match tree.attribute(node, Key::R) {
        Some(hex) if hex.form == Form::Hex => Ok(vec![(value_span(tree.source.text(), hex.at as usize), format!("#{r:02x}{g:02x}{b:02x}"))]),
        Some(old) if old.form == Form::Plain && tree.is_added(node) && (1..=10).contains(&r.max(g).max(b)) => {
            Err("in this older spelling so dark a colour would be read from 0 to 1; run `engine upgrade` first".into())
        }
        _ => set_numbers(tree, node, &[(Key::R, r.into()), (Key::G, g.into()), (Key::B, b.into())], 0.0),
    }
}

fn add_child(tree: &Tree, parent: NodeId, child: &str) -> Splice {
    let (whole, attributes_end, tag_end) = element_span(tree.source.text(), tree.offset(parent));
    if whole.end == tag_end {
        (
            attributes_end..tag_end,
            format!(">{child}</{}>", tree.name_at(tree.offset(parent))),
        )
    } else {
        (tag_end..tag_end, child.into())
    }
}
