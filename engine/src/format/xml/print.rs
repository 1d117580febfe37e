//! Writing a tree as well-formed XML in the grammar's own spelling.

use super::{NodeId, Tree, lex};
use crate::format::grammar::{Key, Tag};

/// Deeper levels are not indented further, which keeps the output's size in proportion.
const DEEPEST_INDENT: usize = 40;

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace('\n', "&#10;")
}

fn comment(text: &str) -> String {
    let mut text = text
        .replace("\r\n", "\n")
        .replace("--", "- -")
        .replace("--", "- -");
    if text.ends_with('-') {
        text.push(' ');
    }
    format!("<!--{text}-->")
}

/// Unknown elements and attributes are kept as comments.
pub fn print(tree: &Tree) -> String {
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    let source = tree.source.text();
    // Each entry is a node to write, or one to close.
    let mut pending: Vec<(NodeId, usize, bool)> = vec![(Tree::ROOT, 0, false)];
    while let Some((node, depth, closing)) = pending.pop() {
        let tag = tree.tag(node);
        let trails = tag == Tag::Comment
            && source[..tree.offset(node) - 4]
                .trim_end_matches([' ', '\t'])
                .ends_with('>');
        out += &if trails {
            " ".into()
        } else {
            format!("\n{}", "  ".repeat(depth.min(DEEPEST_INDENT)))
        };
        if closing {
            out += &format!("</{}>", tag.name());
            continue;
        }
        pending.extend(tree.next(node).map(|next| (next, depth, false)));
        match tag {
            Tag::Comment => {
                out += &comment(
                    tree.rewritten_comments
                        .get(&node)
                        .map_or(tree.comment(node), String::as_str),
                )
            }
            Tag::Other => {
                out += &comment(&format!(
                    " {} ",
                    &source[lex::element_span(source, tree.offset(node)).0]
                ))
            }
            _ => {
                out += &start_tag(tree, node);
                if let Some(child) = tree.first_child(node) {
                    pending.extend([(node, depth, true), (child, depth + 1, false)]);
                }
            }
        }
    }
    out + "\n"
}

fn start_tag(tree: &Tree, node: NodeId) -> String {
    let tag = tree.tag(node);
    let mut known = String::new();
    let mut unknown = String::new();
    for &attribute in tree.attributes(node) {
        let name = if attribute.key == Key::Other {
            tree.name_at(attribute.at as usize)
        } else {
            attribute.key.name()
        };
        let list = if attribute.key != Key::Other || tag == Tag::Use {
            &mut known
        } else {
            &mut unknown
        };
        *list += &format!(" {name}=\"{}\"", escape(&tree.value(attribute)));
    }
    let end = if tree.first_child(node).is_some() {
        ">"
    } else {
        "/>"
    };
    let aside = if unknown.is_empty() {
        unknown
    } else {
        format!(" {}", comment(&format!("{unknown} ")))
    };
    format!("<{}{known}{end}{aside}", tag.name())
}
