//! Numbers as spreadsheets write them: 1,234.5 and 1.234,5 and 1 234,5.

use std::iter::Sum;

const MINUS_SIGNS: [char; 3] = ['-', '\u{2212}', '\u{2013}'];
/// These part thousands beside either decimal mark: spaces of four widths, and the Swiss apostrophes.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '\u{2019}'];
const GROUP_DIGITS: usize = 3;

/// A decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What a cell is, judged by itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Number(f64),
    /// Its one mark may part decimals or thousands, as in 1,234.
    Ambiguous(Mark),
    Text,
}

/// The decimal marks that some cells prove.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Evidence {
    point: bool,
    comma: bool,
}

impl Evidence {
    pub fn of(text: &str) -> Self {
        if ambiguous_mark(text).is_some() {
            return Self::default();
        }
        let [point, comma] = [Mark::Point, Mark::Comma].map(|mark| fits(text, mark));
        Self {
            point: point && !comma,
            comma: comma && !point,
        }
    }

    /// `None` if there are both, or neither.
    pub fn mark(self) -> Option<Mark> {
        match (self.point, self.comma) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            _ => None,
        }
    }
}

impl Sum for Evidence {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, one| Self {
            point: sum.point || one.point,
            comma: sum.comma || one.comma,
        })
    }
}

impl Mark {
    /// The decimal mark, and the mark of thousands that goes with it.
    fn characters(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }
}

fn unsigned(text: &str) -> &str {
    let rest = text.strip_prefix(MINUS_SIGNS).or(text.strip_prefix('+'));
    rest.unwrap_or(text)
}

/// The number of digits that start `text`, and what follows them.
fn skip_digits(text: &str) -> (usize, &str) {
    let count = text.bytes().take_while(u8::is_ascii_digit).count();
    (count, &text[count..])
}

/// Whether so many `digits` at the start of `text` could be the first of several groups.
fn may_lead_groups(text: &str, digits: usize) -> bool {
    (1..=GROUP_DIGITS).contains(&digits) && !text.starts_with('0')
}

fn ambiguous_mark(text: &str) -> Option<Mark> {
    let text = unsigned(text);
    let (digits, rest) = skip_digits(text);
    let mark = match rest.as_bytes() {
        [b'.', _, _, _] => Mark::Point,
        [b',', _, _, _] => Mark::Comma,
        _ => return None,
    };
    (may_lead_groups(text, digits) && skip_digits(&rest[1..]).0 == GROUP_DIGITS).then_some(mark)
}

/// Whether `text` is a number if its decimals follow `mark`.
fn fits(text: &str, mark: Mark) -> bool {
    let (decimal, thousands) = mark.characters();
    let text = unsigned(text);
    let (whole, mut rest) = skip_digits(text);
    while may_lead_groups(text, whole)
        && let Some(group) = rest.strip_prefix(|c| c == thousands || GROUP_MARKS.contains(&c))
        && let (GROUP_DIGITS, after) = skip_digits(group)
    {
        rest = after;
    }
    let (decimals, rest) = rest.strip_prefix(decimal).map_or((0, rest), skip_digits);
    let exponent = rest.strip_prefix(['e', 'E']).map(unsigned).map(skip_digits);
    whole + decimals > 0 && (rest.is_empty() || matches!(exponent, Some((1.., ""))))
}

fn finite(text: &str) -> Option<f64> {
    fast_float2::parse(text)
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// The value of `text`, if it is a number whose decimals follow `mark`.
pub(super) fn with_mark(text: &str, mark: Mark) -> Option<f64> {
    if mark == Mark::Point
        && let Some(number) = finite(text)
    {
        return Some(number);
    }
    if !fits(text, mark) {
        return None;
    }
    let (decimal, thousands) = mark.characters();
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        if character == decimal {
            plain.push('.');
        } else if MINUS_SIGNS.contains(&character) {
            plain.push('-');
        } else if character != thousands && !GROUP_MARKS.contains(&character) {
            plain.push(character);
        }
    }
    finite(&plain)
}

pub(super) fn read(text: &str) -> Reading {
    if let Some(mark) = ambiguous_mark(text) {
        return Reading::Ambiguous(mark);
    }
    let number = with_mark(text, Mark::Point).or_else(|| with_mark(text, Mark::Comma));
    number.map_or(Reading::Text, Reading::Number)
}
