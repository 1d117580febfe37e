//! Splices that add, copy, move and remove whole elements. The first splice of each holds what is new.

use super::additions::wrapped;
use super::file_style::{End, FileStyle, indent_before};
use super::splices::spliced;
use super::splices::{Refusal, Splice, removal};
use super::values::{IN_ENTITY, OLD_FORM, set_text};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};
use crate::scene::Record;

/// Where a new step goes among a group's steps.
#[derive(Clone, Copy)]
pub enum StepPlace {
    First,
    /// After the last translation or orbit, so that the group rotates about its own origin.
    AfterTranslations,
    /// Before the scales at the end.
    BeforeScales,
    Last,
}

/// Fails if the element is implied by an older spelling, or comes from an entity.
pub(super) fn check_is_written(tree: &Tree, node: NodeId) -> Result<(), Refusal> {
    if tree.is_added(node) {
        return Err(OLD_FORM.into());
    }
    if tree.is_in_entity(node) {
        return Err(IN_ENTITY.into());
    }
    Ok(())
}

/// Inserts text at the end of `parent`, or of the world if `parent` is absent or only implied.
fn append(
    tree: &Tree,
    parent: Option<NodeId>,
    write: impl FnOnce(&FileStyle, Option<&str>) -> String,
) -> Result<Splice, Refusal> {
    let style = FileStyle::of(tree);
    let write = |indent: Option<&str>| write(&style, indent);
    match parent.filter(|&parent| !tree.is_added(parent)) {
        Some(parent) => {
            check_is_written(tree, parent).map(|()| style.within(parent, End::Last, write))
        }
        None => Ok(style.within_world(End::Last, write)),
    }
}

pub fn add_group(
    tree: &Tree,
    parent: Option<NodeId>,
    group: &Record,
) -> Result<Vec<Splice>, Refusal> {
    Ok(vec![append(tree, parent, |style, indent| {
        style.write(group, indent)
    })?])
}

pub fn add_step(
    tree: &Tree,
    group: NodeId,
    place: StepPlace,
    step: &Record,
) -> Result<Vec<Splice>, Refusal> {
    check_is_written(tree, group)?;
    let style = FileStyle::of(tree);
    let write = |indent: Option<&str>| style.write(step, indent);
    let Some(transform) = tree.child(group, Tag::Transform) else {
        let transform = wrapped("transform", step.clone());
        return Ok(vec![style.within(group, End::First, |indent| {
            style.write(&transform, indent)
        })]);
    };

    let steps: Vec<NodeId> = tree
        .children(transform)
        .filter(|&child| tree.tag(child).is_element())
        .collect();
    let Some(&first) = steps.first() else {
        check_is_written(tree, transform)?;
        return Ok(vec![style.within(transform, End::Last, write)]);
    };
    let last_of = |is_wanted: fn(Tag) -> bool| {
        steps
            .iter()
            .copied()
            .rfind(|&step| is_wanted(tree.tag(step)))
    };
    let after = match place {
        StepPlace::First => None,
        StepPlace::AfterTranslations => last_of(|tag| matches!(tag, Tag::Translate | Tag::Orbit)),
        StepPlace::BeforeScales => last_of(|tag| tag != Tag::Scale),
        StepPlace::Last => steps.last().copied(),
    };

    let (sibling, end) = after.map_or((first, End::First), |after| (after, End::Last));
    check_is_written(tree, sibling)?;
    Ok(vec![style.beside(sibling, end, write)])
}

pub fn delete(tree: &Tree, node: NodeId) -> Result<Vec<Splice>, Refusal> {
    check_is_written(tree, node)?;
    Ok(vec![removal(tree.source.text(), tree.span(node).whole)])
}

/// Inserts a copy after the group. The copy gets `name` if the group's own name is plain text.
pub fn duplicate(tree: &Tree, group: NodeId, name: &str) -> Result<Vec<Splice>, Refusal> {
    check_is_written(tree, group)?;
    let span = tree.span(group).whole;
    let mut renaming = Vec::new();
    if tree.attribute(group, Key::Name).is_some() {
        renaming = set_text(tree, group, Key::Name, name).unwrap_or_default();
    }
    for (range, _) in &mut renaming {
        *range = range.start - span.start..range.end - span.start;
    }

    let (copy, _) = spliced(&tree.source.text()[span], &renaming)?;
    Ok(vec![FileStyle::of(tree).beside(group, End::Last, |_| copy)])
}

/// Moves the group's text to the end of `parent`, or of the world. Its steps stay as they are.
pub fn reparent(
    tree: &Tree,
    group: NodeId,
    parent: Option<NodeId>,
) -> Result<Vec<Splice>, Refusal> {
    check_is_written(tree, group)?;
    let text = tree.source.text();
    let span = tree.span(group).whole;
    if parent.is_some_and(|parent| span.contains(&tree.offset(parent))) {
        return Err("a group cannot go inside itself".into());
    }

    let old_indent = indent_before(text, span.start);
    let insertion = append(tree, parent, |style, new_indent| {
        match (old_indent, new_indent) {
            (Some(old), Some(new)) => text[span.clone()].replace(
                &format!("{}{old}", style.line_end),
                &format!("{}{new}", style.line_end),
            ),
            _ => text[span.clone()].into(),
        }
    })?;
    Ok(vec![insertion, removal(text, span)])
}
