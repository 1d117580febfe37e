//! Splices that change numbers and colours in a scene, in whatever dialect it is written.

use orrery_geometry::input::Source;

use super::additions::{with_vector, wrapped};
use super::file_style::{End, FileStyle};
use super::splices::{Refusal, Splice, number_text};
use crate::format::dialect::GREATEST_UNIT_VALUE;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::format::xml::{Attribute, ElementSpan, Form, NodeId, Tree, value_span};
use crate::scene::Record;

pub(super) const OLD_FORM: &str =
    "this is implied by an older spelling; `engine upgrade` writes it out";
const TOO_DARK: &str =
    "in this older spelling so dark a colour would be read from 0 to 1; run `engine upgrade` first";
const IS_CONTENT: &str = "this is the text between the element's tags; change it in the file";
const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
pub(super) const IN_ENTITY: &str = "this is part of an entity; change it in the file";

/// Whether the element's start tag has an expression. It needs no tree, so it can be asked in every frame.
pub fn is_computed(source: &Source, origin: Origin) -> bool {
    let name = origin.offset as usize;
    let end = ElementSpan::of(source.text(), name).start_tag_end;
    source.text()[name..end].contains('$')
}

/// Why the attribute `key` of `node` cannot be changed, if it cannot.
pub fn read_only_reason(tree: &Tree, node: NodeId, key: Key) -> Option<Refusal> {
    if tree.is_in_entity(node) {
        return Some(IN_ENTITY.into());
    }
    let Some(attribute) = tree.attribute(node, key) else {
        return tree.is_added(node).then(|| OLD_FORM.into());
    };

    if attribute.form == Form::Content {
        return Some(IS_CONTENT.into());
    }
    let value = tree.value(attribute);
    if value.contains('$') {
        let name = key.name();
        return Some(format!(
            "`{name}` comes from the expression {value}; change that in the file"
        ));
    }
    (attribute.form == Form::Implied).then(|| OLD_FORM.into())
}

/// Gives attributes new values. Those that have the value already stay as written, and so do those
/// that are left out and get the value `absent`.
pub fn set_numbers(
    tree: &Tree,
    node: NodeId,
    values: &[(Key, f64)],
    absent: f64,
) -> Result<Vec<Splice>, Refusal> {
    let hex = set_old_colour(tree, node, values)?;
    let is_set = |key: Key| hex.is_some() && Key::RGB.contains(&key);
    let mut splices = Vec::from_iter(hex.clone());
    for &(key, value) in values.iter().filter(|(key, _)| !is_set(*key)) {
        let attribute = tree.attribute(node, key);
        let old = attribute.map_or(Some(absent), |attribute| tree.value(attribute).parse().ok());
        if old.is_some_and(|old| old as f32 == value as f32) {
            continue;
        }
        if let Some(reason) = read_only_reason(tree, node, key) {
            return Err(reason);
        }

        if let Some(attribute) = attribute {
            let value = if attribute.form == Form::Unit {
                unit_channel(value)
            } else {
                value
            };
            splices.push((
                value_span(tree.source.text(), attribute.at as usize),
                number_text(value),
            ));
        } else {
            let end = tree.span(node).attributes_end;
            splices.push((
                end..end,
                FileStyle::of(tree).attribute(tree.tag(node), key, &number_text(value)),
            ));
        }
    }
    Ok(splices)
}

/// The splice for a colour that is written as `#rrggbb`, if `values` has any of its channels.
///
/// It fails if the new channels of an older spelling would be read from 0 to 1.
fn set_old_colour(
    tree: &Tree,
    node: NodeId,
    values: &[(Key, f64)],
) -> Result<Option<Splice>, Refusal> {
    let given = |channel: Key| {
        values
            .iter()
            .find(|(key, _)| *key == channel)
            .map(|&(_, value)| value)
    };
    let written = |channel: Key| tree.value(tree.attribute(node, channel)?).parse().ok();
    let first = Key::RGB
        .into_iter()
        .find_map(|channel| tree.attribute(node, channel));
    let Some(first) =
        first.filter(|_| Key::RGB.into_iter().any(|channel| given(channel).is_some()))
    else {
        return Ok(None);
    };

    let channels =
        Key::RGB.map(|channel| given(channel).or_else(|| written(channel)).unwrap_or(0.0));
    let brightest = channels.into_iter().fold(0.0, f64::max);
    let looks_like_unit = brightest > 0.0 && brightest <= GREATEST_UNIT_VALUE;
    match first.form {
        Form::Hex if tree.is_in_entity(node) => Err(IN_ENTITY.into()),
        Form::Hex => {
            let [r, g, b] = channels.map(|channel| channel.round() as u8);
            let span = value_span(tree.source.text(), first.at as usize);
            Ok(Some((span, format!("#{r:02x}{g:02x}{b:02x}"))))
        }
        Form::Plain if tree.is_added(node) && looks_like_unit => Err(TOO_DARK.into()),
        _ => Ok(None),
    }
}

/// Gives an attribute any text.
pub fn set_text(tree: &Tree, node: NodeId, key: Key, value: &str) -> Result<Vec<Splice>, Refusal> {
    if let Some(reason) = read_only_reason(tree, node, key) {
        return Err(reason);
    }
    let style = FileStyle::of(tree);
    let Some(attribute) = tree.attribute(node, key) else {
        let end = tree.span(node).attributes_end;
        return Ok(vec![(
            end..end,
            style.attribute(tree.tag(node), key, value),
        )]);
    };

    let text = tree.source.text();
    let span = value_span(text, attribute.at as usize);
    let is_quoted = text[..span.start].ends_with(QUOTES);
    let escaped = style.escaped(value);
    Ok(vec![(
        span,
        if is_quoted {
            escaped
        } else {
            format!("\"{escaped}\"")
        },
    )])
}

/// Removes the attribute, with the space before it.
pub(super) fn remove_attribute(tree: &Tree, attribute: Attribute) -> Splice {
    let text = tree.source.text();
    let name = attribute.at as usize;
    let value = value_span(text, name);
    let is_quoted = text[..value.start].ends_with(QUOTES);
    let closing_quote = text[value.end..].chars().next().filter(|_| is_quoted);
    let end = value.end + closing_quote.map_or(0, char::len_utf8);
    (text[..name].trim_end().len()..end, String::new())
}

/// The element that gives a `term` of the colour of a model or a group. Of several, the last counts.
pub fn own_term(tree: &Tree, holder: NodeId, term: Tag) -> Option<NodeId> {
    let colours = tree
        .children(holder)
        .filter(|&child| tree.tag(child) == Tag::Color);
    let terms = colours.flat_map(|colour| tree.children(colour));
    terms.filter(|&node| tree.tag(node) == term).last()
}

/// Sets a term of a model's colour that is one number, such as its opacity.
pub fn set_term(tree: &Tree, model: NodeId, term: Tag, value: f64) -> Result<Vec<Splice>, Refusal> {
    match own_term(tree, model, term) {
        Some(node) => set_numbers(tree, node, &[(Key::Value, value)], f64::NAN),
        None => add_term(
            tree,
            model,
            Record::new(term.name()).with("value", number_text(value)),
        ),
    }
}

/// Converts a channel from 0..255 to 0..1. Three decimals are enough to tell all 256 values apart.
fn unit_channel(value: f64) -> f64 {
    (value / 255.0 * 1000.0).round() / 1000.0
}

/// Sets one `term` of a model's colour, adding the elements that it lacks.
pub fn set_colour(
    tree: &Tree,
    model: NodeId,
    term: Tag,
    [r, g, b]: [u8; 3],
) -> Result<Vec<Splice>, Refusal> {
    if tree.is_in_entity(model) {
        return Err(IN_ENTITY.into());
    }

    let Some(node) = own_term(tree, model, term) else {
        let channels = [r, g, b].map(f64::from).into();
        return add_term(
            tree,
            model,
            with_vector(Record::new(term.name()), Key::RGB, channels),
        );
    };

    let channels = [(Key::R, r.into()), (Key::G, g.into()), (Key::B, b.into())];
    set_numbers(tree, node, &channels, 0.0)
}

pub(super) fn add_term(tree: &Tree, model: NodeId, term: Record) -> Result<Vec<Splice>, Refusal> {
    let (parent, record) = match tree.child(model, Tag::Color) {
        Some(colour) if !tree.is_added(colour) => (colour, term),
        _ => (model, wrapped("color", term)),
    };
    if tree.is_in_entity(parent) {
        return Err(IN_ENTITY.into());
    }
    if tree.is_added(parent) {
        return Err(OLD_FORM.into());
    }

    let style = FileStyle::of(tree);
    Ok(vec![style.within(parent, End::Last, |indent| {
        style.write(&record, indent)
    })])
}
