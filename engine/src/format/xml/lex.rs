//! Names, attributes and tags in the text, with the leniency of TinyXML.

use std::borrow::Cow;
use std::ops::Range;

const CURLY_QUOTES: [char; 5] = ['“', '”', '„', '‘', '’'];

pub(super) fn name_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut at = start;
    while let Some(&byte) = bytes.get(at) {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b':' | b'.') {
            at += 1;
        } else if let Some(letter) = (byte >= 0x80)
            .then(|| text[at..].chars().next())
            .flatten()
            .filter(|c| c.is_alphanumeric())
        {
            at += letter.len_utf8();
        } else {
            break;
        }
    }
    at
}

#[inline]
pub(super) fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        match text.as_bytes()[at..] {
            [..=b' ', ..] => at += 1,
            [0xc2, 0xa0, ..] => at += 2,
            _ => return at,
        }
    }
}

/// How far it is to the `-->` that ends a comment.
pub(super) fn comment_length(rest: &str) -> Option<usize> {
    memchr::memchr_iter(b'>', rest.as_bytes())
        .find(|&at| rest[..at].ends_with("--"))
        .map(|at| at - 2)
}

/// What comes next inside a start tag.
pub(super) enum Piece {
    Attribute {
        name: Range<usize>,
        value: Range<usize>,
    },
    End {
        empty: bool,
    },
}

/// Where a tag goes wrong, the message and a hint.
pub(super) type Fault = (usize, &'static str, &'static str);

/// The piece at `at`, which moves past it.
#[inline]
pub(super) fn next_piece(text: &str, at: &mut usize) -> Result<Piece, Fault> {
    let bytes = text.as_bytes();
    let start = skip_blanks(text, *at);
    match bytes[start..] {
        [b'>', ..] => {
            *at = start + 1;
            return Ok(Piece::End { empty: false });
        }
        [b'/', ..] if bytes.get(skip_blanks(text, start + 1)) == Some(&b'>') => {
            *at = skip_blanks(text, start + 1) + 1;
            return Ok(Piece::End { empty: true });
        }
        [] | [b'<', ..] => return Err((*at, "this tag is never ended", "add `/>` or `>` here")),
        _ => {}
    }
    let name = start..name_end(text, start);
    let equals = skip_blanks(text, name.end);
    if name.is_empty() {
        return Err((
            start,
            "expected an attribute or the end of the tag",
            "attributes are written name=\"value\"",
        ));
    }
    if bytes.get(equals) != Some(&b'=') {
        return Err((
            start,
            "this attribute has no value",
            "attributes are written name=\"value\"",
        ));
    }
    let (value, end) = value_at(text, skip_blanks(text, equals + 1))?;
    *at = end;
    Ok(Piece::Attribute { name, value })
}

#[inline]
fn value_at(text: &str, start: usize) -> Result<(Range<usize>, usize), Fault> {
    let unclosed = (
        start,
        "this quote is never closed",
        "end the value with the same kind of quote",
    );
    let rest = &text[start..];
    if let [quote @ (b'"' | b'\''), inside @ ..] = rest.as_bytes() {
        let length = inside
            .iter()
            .position(|byte| byte == quote || *byte == b'<');
        if let Some(length) = length.filter(|&length| inside[length] == *quote) {
            let end = start + 1 + length;
            // A lost closing quote makes the next value's opening quote look like it.
            let runs_on = inside[..length].ends_with(b"=")
                && inside
                    .get(length + 1)
                    .is_some_and(|next| !b" \t\r\n/>".contains(next));
            return if runs_on {
                Err(unclosed)
            } else {
                Ok((start + 1..end, end + 1))
            };
        }
    }
    if let Some(inside) = rest.strip_prefix(|c| c == '"' || c == '\'' || CURLY_QUOTES.contains(&c))
    {
        let from = text.len() - inside.len();
        let closing = inside
            .char_indices()
            .take_while(|(_, c)| *c != '\n')
            .find(|(_, c)| *c == '"' || rest.starts_with(*c) || CURLY_QUOTES.contains(c));
        return closing
            .map(|(length, quote)| (from..from + length, from + length + quote.len_utf8()))
            .ok_or(unclosed);
    }
    let mut length = rest
        .find(|c: char| c.is_whitespace() || c == '>' || c == '<')
        .unwrap_or(rest.len());
    if rest[..length].ends_with('/') && rest[length..].starts_with('>') {
        length -= 1;
    }
    Ok((start..start + length, start + length))
}

/// The value, without its quotes, of the attribute whose name starts at `at`.
pub fn value_span(text: &str, at: usize) -> Range<usize> {
    match next_piece(text, &mut { at }) {
        Ok(Piece::Attribute { value, .. }) => value,
        _ => at..at,
    }
}

/// For the element whose name starts at `at`: its whole span, the end of its last attribute, and the end
/// of its start tag.
pub fn element_span(text: &str, at: usize) -> (Range<usize>, usize, usize) {
    let start_tag = |at: usize| {
        let mut end = name_end(text, at);
        loop {
            let before = end;
            match next_piece(text, &mut end) {
                Ok(Piece::Attribute { .. }) => {}
                Ok(Piece::End { empty }) => return (before, end, empty),
                Err(_) => return (before, before, true),
            }
        }
    };
    let (attributes_end, tag_end, empty) = start_tag(at);
    let mut end = tag_end;
    let mut depth = usize::from(!empty);
    while let Some(next) = text[end..]
        .find('<')
        .filter(|_| depth > 0)
        .map(|found| end + found + 1)
    {
        let rest = &text[next..];
        if let Some(comment) = rest.strip_prefix("!--") {
            end = comment_length(comment).map_or(text.len(), |length| next + length + 6);
        } else if rest.starts_with("![CDATA[") {
            end = rest.find("]]>").map_or(text.len(), |found| next + found);
        } else if name_end(text, next) > next {
            let (_, after, empty) = start_tag(next);
            end = after;
            depth += usize::from(!empty);
        } else {
            end = rest.find('>').map_or(text.len(), |found| next + found + 1);
            depth -= usize::from(rest.starts_with('/'));
        }
    }
    (
        text[..at].rfind('<').unwrap_or(at)..end,
        attributes_end,
        tag_end,
    )
}

/// Replaces XML's own entities. Any other ampersand stays as it is.
pub(super) fn unescape(raw: &str) -> Cow<'_, str> {
    if !raw.as_bytes().contains(&b'&') {
        return raw.into();
    }
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => match name.strip_prefix("#x") {
            Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
            None => char::from_u32(name.strip_prefix('#')?.parse().ok()?),
        },
    };
    let mut parts = raw.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (first, rest) = part
            .split_once(';')
            .and_then(|(name, rest)| Some((character(name)?, rest)))
            .unwrap_or(('&', part));
        text.push(first);
        text += rest;
    }
    text.into()
}
