//! Writing a tree as well-formed XML in the grammar's own spelling.

use super::stray::Strays;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
/// Deeper levels are not indented further, which keeps the output's size in proportion.
const DEEPEST_INDENT: usize = 40;

enum Task {
    /// Write the node, and then its later siblings.
    Open(NodeId),
    Close(NodeId),
}

/// Unknown elements and attributes, and text between tags, are kept as comments.
pub fn print(tree: &Tree) -> String {
    let source = tree.source.text();
    let mut out = String::from(DECLARATION);
    for instruction in &tree.instructions {
        out.extend(["\n", &source[instruction.clone()]]);
    }

    let mut strays = Strays::of(tree);
    let mut pending = vec![(Task::Open(Tree::ROOT), 0)];
    while let Some((task, depth)) = pending.pop() {
        let node = match task {
            Task::Open(node) => node,
            Task::Close(node) => {
                out += &comment_lines(strays.take_inside(tree.offset(node)), depth + 1);
                out.extend([&line_break(depth), "</", tree.tag(node).name(), ">"]);
                continue;
            }
        };
        if let Some(next) = tree.next(node) {
            pending.push((Task::Open(next), depth));
        }

        out += &comment_lines(strays.take_before(tree.offset(node)), depth);
        if trails_a_tag(tree, node) {
            out += " ";
        } else {
            out += &line_break(depth);
        }
        match tree.tag(node) {
            Tag::Comment => {
                let rewritten = tree.rewritten_comments.get(&node);
                out += &comment(rewritten.map_or(tree.comment(node), String::as_str));
            }
            Tag::Other => {
                let whole = tree.span(node).whole;
                // Its text is in this comment already.
                strays.take_before(whole.end);
                out += &comment(&format!(" {} ", &source[whole]));
            }
            _ => {
                out += &start_tag(tree, node);
                if let Some(child) = tree.first_child(node) {
                    pending.push((Task::Close(node), depth));
                    pending.push((Task::Open(child), depth + 1));
                } else {
                    out += &comment_lines(strays.take_inside(tree.offset(node)), depth);
                }
            }
        }
    }
    out + &comment_lines(strays.take_before(source.len()), 0) + "\n"
}

fn line_break(depth: usize) -> String {
    format!("\n{}", "  ".repeat(depth.min(DEEPEST_INDENT)))
}

fn comment_lines(texts: Vec<String>, depth: usize) -> String {
    let lines = texts.iter().map(|text| line_break(depth) + &comment(text));
    lines.collect()
}

/// Whether the node is a comment on the same line as the tag before it.
fn trails_a_tag(tree: &Tree, node: NodeId) -> bool {
    if tree.tag(node) != Tag::Comment {
        return false;
    }
    let before = &tree.source.text()[..tree.offset(node) - "<!--".len()];
    before.trim_end_matches([' ', '\t']).ends_with('>')
}

fn start_tag(tree: &Tree, node: NodeId) -> String {
    let tag = tree.tag(node);
    let mut known = String::new();
    let mut unknown = String::new();
    for &attribute in tree.attributes(node) {
        let name = match attribute.key {
            Key::Other => tree.name_at(attribute.at as usize),
            key => key.name(),
        };
        let is_known = attribute.key != Key::Other || tag == Tag::Use || Key::belongs_to_xml(name);
        let list = if is_known { &mut known } else { &mut unknown };
        *list += &format!(" {name}=\"{}\"", escape(tree.value(attribute)));
    }

    let ending = if tree.first_child(node).is_some() {
        ">"
    } else {
        "/>"
    };
    let mut text = format!("<{}{known}{ending}", tag.name());
    if !unknown.is_empty() {
        text.extend([" ", &comment(&format!("{unknown} "))]);
    }
    text
}

/// A value, to stand between double quotes.
pub fn escape(value: &str) -> String {
    value
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace('\n', "&#10;")
        .replace('\r', "&#13;")
        .replace('\t', "&#9;")
}

/// XML allows no `--` in a comment, nor a `-` at its end.
pub fn comment(text: &str) -> String {
    // One pass leaves a `--` in `---`.
    let mut text = text
        .replace("\r\n", "\n")
        .replace("--", "- -")
        .replace("--", "- -");
    if text.ends_with('-') {
        text.push(' ');
    }
    format!("<!--{text}-->")
}
