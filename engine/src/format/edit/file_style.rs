//! The style of a file: its line ends, indentation, quotes and names. New text is spelt in that style.

use std::fmt::Write;

use orrery_geometry::input::Encoding;

use super::splices::{Splice, separator};
use crate::format::dialect;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Form, NodeId, Tree, value_span};
use crate::scene::Record;

const USUAL_INDENT: &str = "  ";

/// Which end of an element's children.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    First,
    Last,
}

pub(super) struct FileStyle<'a> {
    tree: &'a Tree,
    text: &'a str,
    pub line_end: &'a str,
    /// One level of indentation.
    indent_unit: &'a str,
    quote: char,
}

/// The indentation before `at`, or `None` if there is other text before it on its line.
pub(super) fn indent_before(text: &str, at: usize) -> Option<&str> {
    let line = text[..at].trim_end_matches([' ', '\t']);
    let starts_line =
        line.trim_start_matches('\u{feff}').is_empty() || line.ends_with(['\n', '\r']);
    starts_line.then(|| &text[line.len()..at])
}

impl<'a> FileStyle<'a> {
    pub fn of(tree: &'a Tree) -> Self {
        let text = tree.source.text();
        let line_end = match text.find(['\r', '\n']).map(|at| &text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        };

        let written = || {
            tree.nodes()
                .filter(|&node| tree.tag(node).is_element() && !tree.is_added(node))
        };
        let mut indents =
            written().filter_map(|node| indent_before(text, text[..tree.offset(node)].rfind('<')?));
        let indent_unit = indents
            .find(|indent| !indent.is_empty())
            .unwrap_or(USUAL_INDENT);

        let attributes = written().flat_map(|node| tree.attributes(node));
        let mut before_values = attributes.filter_map(|attribute| {
            text[..value_span(text, attribute.at as usize).start]
                .chars()
                .next_back()
        });
        let quote = before_values
            .find(|mark| matches!(mark, '"' | '\''))
            .unwrap_or('"');
        Self {
            tree,
            text,
            line_end,
            indent_unit,
            quote,
        }
    }

    fn elements(&self, tag: Tag) -> impl Iterator<Item = NodeId> {
        self.tree
            .nodes()
            .filter(move |&node| self.tree.tag(node) == tag)
    }

    fn tag_name(&self, tag: Tag) -> &'a str {
        let written = self.elements(tag).find(|&node| !self.tree.is_added(node));
        let name = written.map(|node| self.tree.name_at(self.tree.offset(node)));
        name.filter(|name| dialect::is_name_of(tag, name))
            .unwrap_or(tag.name())
    }

    fn key_name(&self, tag: Tag, key: Key) -> &'a str {
        let written = self
            .elements(tag)
            .find_map(|node| self.tree.attribute(node, key));
        let name = written
            .filter(|attribute| attribute.form == Form::Plain)
            .map(|attribute| self.tree.name_at(attribute.at as usize));
        name.filter(|name| dialect::is_name_of_key(tag, key, name))
            .unwrap_or(key.name())
    }

    /// Whether the file always leaves out this wrapper, as when it puts steps directly in a group.
    fn omits(&self, wrapper: Tag) -> bool {
        let is_optional = matches!(wrapper, Tag::Transform | Tag::Models);
        is_optional
            && self.elements(wrapper).next().is_some()
            && self.elements(wrapper).all(|node| self.tree.is_added(node))
    }

    /// Escapes an attribute's value for either kind of quotes, and for the file's encoding.
    pub fn escaped(&self, value: &str) -> String {
        let is_unicode = matches!(
            self.tree.source.encoding(),
            Encoding::Utf8 | Encoding::Utf16Le | Encoding::Utf16Be
        );
        let mut escaped = String::new();
        for letter in value.chars() {
            match letter {
                '&' => escaped += "&amp;",
                '<' => escaped += "&lt;",
                '"' => escaped += "&quot;",
                '\'' => escaped += "&apos;",
                _ if letter.is_control() => escaped.push(' '),
                _ if is_unicode || letter.is_ascii() => escaped.push(letter),
                _ => _ = write!(escaped, "&#{};", u32::from(letter)),
            }
        }
        escaped
    }

    /// Spells an attribute, with a leading space.
    pub fn attribute(&self, tag: Tag, key: Key, value: &str) -> String {
        format!(
            " {}={quote}{}{quote}",
            self.key_name(tag, key),
            self.escaped(value),
            quote = self.quote
        )
    }

    fn line_break(&self, indent: Option<&str>) -> String {
        indent.map_or(String::new(), |indent| format!("{}{indent}", self.line_end))
    }

    /// Spells sibling elements, as [`FileStyle::write`] spells one.
    pub fn write_all(&self, records: &[Record], indent: Option<&str>) -> String {
        let elements: Vec<String> = records
            .iter()
            .map(|record| self.write(record, indent))
            .collect();
        elements.join(&self.line_break(indent))
    }

    /// Spells an element for a position with this `indent`, or all on one line if there is none.
    pub fn write(&self, record: &Record, indent: Option<&str>) -> String {
        let tag = Tag::named(record.name);
        if self.omits(tag) {
            return self.write_all(&record.children, indent);
        }

        let name = self.tag_name(tag);
        let mut text = format!("<{name}");
        for (key, value) in &record.attributes {
            text += &self.attribute(tag, Key::named(key), value);
        }
        if record.children.is_empty() {
            return text + "/>";
        }

        text.push('>');
        let inner = indent.map(|indent| format!("{indent}{}", self.indent_unit));
        text += &self.line_break(inner.as_deref());
        text += &self.write_all(&record.children, inner.as_deref());
        format!("{text}{}</{name}>", self.line_break(indent))
    }

    /// Puts text before or after `sibling`. `write` is given its indentation, as [`FileStyle::write`] takes it.
    pub fn beside(
        &self,
        sibling: NodeId,
        end: End,
        write: impl FnOnce(Option<&str>) -> String,
    ) -> Splice {
        let span = self.tree.span(sibling).whole;
        let gap = separator(self.text, span.start);
        let text = write(indent_before(self.text, span.start));
        match end {
            End::First => (span.start..span.start, text + gap),
            End::Last => (span.end..span.end, format!("{gap}{text}")),
        }
    }

    /// Puts text after `sibling`, and after a comment that follows it on its own line.
    pub fn after_line_of(
        &self,
        sibling: NodeId,
        write: impl FnOnce(Option<&str>) -> String,
    ) -> Splice {
        let (place, text) = self.beside(sibling, End::Last, write);
        let line = self.text[place.end..]
            .split(['\r', '\n'])
            .next()
            .unwrap_or_default()
            .trim_end();
        let comment = line
            .trim_start()
            .strip_prefix("<!--")
            .and_then(|rest| rest.strip_suffix("-->"));
        let is_one_comment = comment.is_some_and(|comment| !comment.contains("-->"));
        let at = place.end + if is_one_comment { line.len() } else { 0 };
        (at..at, text)
    }

    /// Puts text among the children of `parent`, which must be written in the file.
    pub fn within(
        &self,
        parent: NodeId,
        end: End,
        write: impl FnOnce(Option<&str>) -> String,
    ) -> Splice {
        let span = self.tree.span(parent);
        let is_self_closed = span.whole.end == span.start_tag_end;
        let closing = self.text[..span.whole.end]
            .rfind("</")
            .filter(|&at| at >= span.start_tag_end)
            .unwrap_or(span.whole.end);
        let contents = &self.text[span.start_tag_end..closing];
        let has_lines = contents.contains(['\n', '\r']);

        let own_indent = indent_before(self.text, span.whole.start);
        let first_child = closing - contents.trim_start().len();
        let indent = match indent_before(self.text, first_child) {
            Some(indent) if first_child < closing => Some(indent.to_owned()),
            _ if has_lines || contents.trim().is_empty() => {
                own_indent.map(|indent| format!("{indent}{}", self.indent_unit))
            }
            _ => None,
        };

        let mut text = write(indent.as_deref());
        if let Some(indent) = indent {
            text = format!("{}{indent}{text}", self.line_end);
            if !has_lines {
                text += self.line_end;
                text += own_indent.unwrap_or_default();
            }
        }
        if is_self_closed {
            let name = self.tree.name_at(self.tree.offset(parent));
            return (
                span.attributes_end..span.start_tag_end,
                format!(">{text}</{name}>"),
            );
        }
        let at = span.start_tag_end
            + if end == End::Last {
                contents.trim_end().len()
            } else {
                0
            };
        (at..at, text)
    }

    /// Like [`FileStyle::within`] for the `world` element. If the file has none, the text goes at its end.
    pub fn within_world(&self, end: End, write: impl FnOnce(Option<&str>) -> String) -> Splice {
        if let Some(world) = self
            .elements(Tag::World)
            .find(|&node| !self.tree.is_added(node))
        {
            return self.within(world, end, write);
        }
        let at = self.text.trim_end().len();
        (at..at, format!("{}{}", self.line_end, write(Some(""))))
    }
}
