//! Writing a tree as well-formed XML in the grammar's own spelling.

use super::stray::Strays;
use crate::format::grammar::{Key, Tag};
use crate::format::writer::{Markup, spell_attribute};
use crate::format::xml::{Form, NodeId, Tree};

enum Task {
    /// Write the node, and then its later siblings.
    Open(NodeId),
    Close(NodeId),
}

/// Unknown elements and attributes, and text between tags, are kept as comments.
pub fn print(tree: &Tree) -> String {
    let source = tree.source.text();
    let mut out = Markup::new();
    for instruction in &tree.instructions {
        out.line(&source[instruction.clone()]);
    }

    let mut strays = Strays::of(tree);
    let mut pending = vec![Task::Open(Tree::ROOT)];
    while let Some(task) = pending.pop() {
        let node = match task {
            Task::Open(node) => node,
            Task::Close(node) => {
                write_comments(&mut out, strays.take_inside(tree.offset(node)));
                out.close();
                continue;
            }
        };
        pending.extend(tree.next(node).map(Task::Open));

        write_comments(&mut out, strays.take_before(tree.offset(node)));
        match tree.tag(node) {
            Tag::Comment => write_comment(&mut out, tree, node),
            Tag::Other => {
                let whole = tree.span(node).whole;
                // The stray text inside the element is part of this comment already.
                strays.take_before(whole.end);
                out.comment(&format!(" {} ", &source[whole]));
            }
            _ => {
                write_start_tag(&mut out, tree, node);
                match tree.first_child(node) {
                    Some(child) => pending.extend([Task::Close(node), Task::Open(child)]),
                    None if content(tree, node).is_some() => pending.push(Task::Close(node)),
                    None => write_comments(&mut out, strays.take_inside(tree.offset(node))),
                }
            }
        }
    }
    write_comments(&mut out, strays.take_before(source.len()));
    out.finish()
}

fn write_comments(out: &mut Markup, texts: Vec<String>) {
    for text in texts {
        out.comment(&text);
    }
}

/// A comment that follows a tag on the same line stays on that line.
fn write_comment(out: &mut Markup, tree: &Tree, node: NodeId) {
    let rewritten = tree.rewritten_comments.get(&node);
    let text = rewritten.map_or(tree.comment(node), String::as_str);
    let before = &tree.source.text()[..tree.offset(node) - "<!--".len()];
    if before.trim_end_matches([' ', '\t']).ends_with('>') {
        out.trailing_comment(text);
    } else {
        out.comment(text);
    }
}

fn write_start_tag(out: &mut Markup, tree: &Tree, node: NodeId) {
    let tag = tree.tag(node);
    let mut known = String::new();
    let mut unknown = String::new();
    for &attribute in tree
        .attributes(node)
        .iter()
        .filter(|attribute| attribute.form != Form::Content)
    {
        let name = match attribute.key {
            Key::Other => tree.name_of(attribute),
            key => key.name(),
        };
        let is_known = attribute.key != Key::Other || tag == Tag::Use || Key::belongs_to_xml(name);
        let list = if is_known { &mut known } else { &mut unknown };
        *list += &spell_attribute(name, tree.value(attribute));
    }

    let content = content(tree, node);
    out.start_tag(
        tag.name(),
        &known,
        tree.first_child(node).is_none() && content.is_none(),
    );
    if !unknown.is_empty() {
        out.trailing_comment(&format!("{unknown} "));
    }
    out.text(content.unwrap_or_default());
}

/// The text that a caption holds between its tags.
fn content(tree: &Tree, node: NodeId) -> Option<&str> {
    let attribute = tree
        .attribute(node, Key::Text)
        .filter(|text| text.form == Form::Content)?;
    Some(tree.value(attribute))
}
