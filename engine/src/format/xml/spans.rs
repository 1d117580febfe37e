//! The bytes that an element or a value takes up in the user's text, for edits and messages.

use std::ops::Range;

use super::lex::{self, Piece};

/// The value, without its quotes, of the attribute whose name starts at `at`.
pub fn value_span(text: &str, mut at: usize) -> Range<usize> {
    match lex::next_piece(text, &mut at) {
        Ok(Piece::Attribute(attribute)) => attribute.value,
        _ => at..at,
    }
}

pub struct ElementSpan {
    /// From the `<` of the start tag to the `>` of the closing one.
    pub whole: Range<usize>,
    /// Where another attribute would go.
    pub attributes_end: usize,
    pub start_tag_end: usize,
}

struct StartTag {
    attributes_end: usize,
    end: usize,
    empty: bool,
}

impl StartTag {
    fn at(text: &str, name: usize) -> Self {
        let mut end = lex::name_end(text, name);
        loop {
            let attributes_end = end;
            let empty = match lex::next_piece(text, &mut end) {
                Ok(Piece::Attribute(_)) => continue,
                Ok(Piece::End { empty }) => empty,
                Err(_) => true,
            };
            return Self {
                attributes_end,
                end,
                empty,
            };
        }
    }
}

impl ElementSpan {
    /// Of the element whose name starts at `name`.
    pub fn of(text: &str, name: usize) -> Self {
        let start_tag = StartTag::at(text, name);
        let mut end = start_tag.end;
        let mut depth = usize::from(!start_tag.empty);

        while depth > 0
            && let Some(found) = text[end..].find('<')
        {
            let markup = end + found + 1;
            let rest = &text[markup..];
            let past = |mark: &str| {
                rest.find(mark)
                    .map_or(text.len(), |at| markup + at + mark.len())
            };
            if let Some(comment) = rest.strip_prefix("!--") {
                end = lex::comment_length(comment)
                    .map_or(text.len(), |length| markup + length + "!---->".len());
            } else if rest.starts_with("![CDATA[") {
                end = past("]]>");
            } else if rest.starts_with('?') && rest.contains("?>") {
                end = past("?>");
            } else if lex::name_end(text, markup) > markup {
                let inner = StartTag::at(text, markup);
                end = inner.end;
                depth += usize::from(!inner.empty);
            } else {
                end = past(">");
                depth -= usize::from(rest.starts_with('/'));
            }
        }

        Self {
            whole: text[..name].rfind('<').unwrap_or(name)..end,
            attributes_end: start_tag.attributes_end,
            start_tag_end: start_tag.end,
        }
    }
}
