//! Where a closing tag is missing, going by how the author indented the file.
//!
//! An unclosed group takes its parent's closing tag, and so on outwards, so a parser notices only
//! at the end of the file.

/// An element that the indentation ends, though no tag does.
pub(super) struct Gap<'a> {
    pub unclosed: &'a str,
    /// The name in the first tag that is no longer inside it.
    pub before: &'a str,
}

struct Open<'a> {
    name: &'a str,
    /// `None` if it does not start its line.
    indent: Option<usize>,
    has_deeper_child: bool,
}

const TAB_WIDTH: usize = 4;

fn indent_at(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    let blanks = text[before.len()..at]
        .chars()
        .map(|blank| if blank == '\t' { TAB_WIDTH } else { 1 });
    (before.is_empty() || before.ends_with(['\n', '\r'])).then(|| blanks.sum())
}

/// Finds the likeliest missing end tag of an element called `name`: the first after which indentation and
/// nesting disagree.
pub(super) fn find_gap<'a>(text: &'a str, name: &str) -> Option<Gap<'a>> {
    let mut open: Vec<Open> = Vec::new();
    let mut gap = None;
    // How many elements were open at the gap.
    let mut gap_depth = 0;
    let mut at = 0;
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let ending = if text[start..].starts_with("<!--") {
            "-->"
        } else {
            ">"
        };
        let Some(length) = text[start..].find(ending) else {
            break;
        };
        let tag = &text[start + 1..start + length];
        at = start + length + ending.len();
        if tag.starts_with(['!', '?']) {
            continue;
        }

        let is_closing = tag.starts_with('/');
        let own_name = tag
            .trim_start_matches('/')
            .split(|c: char| c.is_whitespace() || c == '/')
            .next()?;
        let indent = indent_at(text, start);
        let depth = open.len();
        if let Some(parent) = open.last_mut()
            && let (Some(indent), Some(outer)) = (indent, parent.indent)
        {
            let is_outside =
                indent < outer || (indent == outer && !is_closing && parent.has_deeper_child);
            if is_outside && gap.is_none() && parent.name.eq_ignore_ascii_case(name) {
                gap = Some(Gap {
                    unclosed: parent.name,
                    before: own_name,
                });
                gap_depth = depth;
            } else if is_closing
                && indent == outer
                && depth == gap_depth
                && parent.name.eq_ignore_ascii_case(own_name)
            {
                // Its end tag is at the right indentation after all; the author only indented a child sloppily.
                gap = None;
            }
            parent.has_deeper_child |= indent > outer;
        }

        if is_closing {
            open.pop();
            gap_depth = if open.len() < gap_depth { 0 } else { gap_depth };
        } else if !tag.ends_with('/') {
            open.push(Open {
                name: own_name,
                indent,
                has_deeper_child: false,
            });
        }
    }
    gap
}
