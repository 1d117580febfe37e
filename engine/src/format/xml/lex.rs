//! Where names and values end in sloppy text, judged with the leniency of TinyXML.

use std::ops::Range;

/// Word processors put these in place of plain quotes.
const CURLY_QUOTES: [char; 5] = ['“', '”', '„', '‘', '’'];

/// What comes next inside a start tag.
pub(super) enum Piece {
    Attribute(RawAttribute),
    /// `>`, or `/>` if the element is empty.
    End {
        empty: bool,
    },
}

pub(super) struct RawAttribute {
    pub name: Range<usize>,
    /// Without its quotes.
    pub value: Range<usize>,
}

/// Where a tag goes wrong, and how.
pub(super) struct Fault {
    pub at: usize,
    pub message: &'static str,
    pub hint: &'static str,
}

#[inline]
pub fn name_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut at = start;
    while let Some(&byte) = bytes.get(at) {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b':' | b'.') {
            at += 1;
        } else if !byte.is_ascii()
            && let Some(letter) = text[at..].chars().next()
            && letter.is_alphanumeric()
        {
            at += letter.len_utf8();
        } else {
            break;
        }
    }
    at
}

/// Steps over spaces, control characters and no-break spaces.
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
        .map(|at| at - "--".len())
}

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
        [] | [b'<', ..] => {
            return Err(Fault {
                at: *at,
                message: "this tag is never ended",
                hint: "add `/>` or `>` here",
            });
        }
        _ => {}
    }

    let malformed = |message| Fault {
        at: start,
        message,
        hint: "attributes are written name=\"value\"",
    };
    let name = start..name_end(text, start);
    if name.is_empty() {
        return Err(malformed("expected an attribute or the end of the tag"));
    }
    let equals = skip_blanks(text, name.end);
    if bytes.get(equals) != Some(&b'=') {
        return Err(malformed("this attribute has no value"));
    }

    let (value, end) = value_at(text, skip_blanks(text, equals + 1))?;
    *at = end;
    Ok(Piece::Attribute(RawAttribute { name, value }))
}

/// The value that starts at `start`, without its quotes, and where it ends with them.
#[inline]
fn value_at(text: &str, start: usize) -> Result<(Range<usize>, usize), Fault> {
    let unclosed = Fault {
        at: start,
        message: "this quote is never closed",
        hint: "end the value with the same kind of quote",
    };
    let rest = &text[start..];

    if let [quote @ (b'"' | b'\''), inside @ ..] = rest.as_bytes()
        && let Some(length) = inside
            .iter()
            .position(|byte| byte == quote || *byte == b'<')
        && inside[length] == *quote
    {
        // A lost closing quote makes the next value's opening quote look like it.
        let runs_on = inside[..length].ends_with(b"=")
            && inside
                .get(length + 1)
                .is_some_and(|next| !b" \t\r\n/>".contains(next));
        let end = start + 1 + length;
        return if runs_on {
            Err(unclosed)
        } else {
            Ok((start + 1..end, end + 1))
        };
    }

    // Curly or unlike quotes, or a `<` inside: the value must then end on its own line.
    if let Some(inside) = rest.strip_prefix(|c| c == '"' || c == '\'' || CURLY_QUOTES.contains(&c))
    {
        let from = text.len() - inside.len();
        let (length, quote) = inside
            .char_indices()
            .take_while(|(_, c)| *c != '\n')
            .find(|(_, c)| *c == '"' || rest.starts_with(*c) || CURLY_QUOTES.contains(c))
            .ok_or(unclosed)?;
        return Ok((from..from + length, from + length + quote.len_utf8()));
    }

    let ends_bare_value = |c: char| c.is_whitespace() || c == '>' || c == '<';
    let mut length = rest.find(ends_bare_value).unwrap_or(rest.len());
    if rest[..length].ends_with('/') && rest[length..].starts_with('>') {
        length -= 1;
    }
    Ok((start..start + length, start + length))
}

/// The name between the `&` that starts `text` and its `;`.
pub(super) fn reference_name(text: &str) -> Option<&str> {
    let first = if text.starts_with("&#") { 2 } else { 1 };
    let end = name_end(text, first);
    text[end..].starts_with(';').then(|| &text[1..end])
}

/// The character that one of XML's own references, such as `amp` or `#233`, stands for.
pub(super) fn referenced_character(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => match name.strip_prefix("#x") {
            Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
            None => char::from_u32(name.strip_prefix('#')?.parse().ok()?),
        },
    }
}

#[inline]
pub(super) fn is_xml_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Whether XML allows the character anywhere at all.
#[inline]
pub(super) fn is_xml_character(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}
