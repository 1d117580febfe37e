//! A model as numbers in rows.

use std::ops::Range;

use rayon::prelude::*;

use crate::input::{Diagnostic, Source, number};
use crate::limits;

/// Single precision holds whole numbers exactly up to here.
const EXACT: f32 = 16_777_216.0;
const CHUNK_BYTES: usize = 1 << 20;

/// Neighbouring rows with the same word and the same number of numbers.
#[derive(Clone, Debug)]
pub(super) struct Run<'a> {
    /// The rows' first word; empty if they have none.
    pub word: &'a str,
    pub width: usize,
    pub rows: usize,
    /// The first number's index in the table.
    pub first: usize,
    /// The text from the first row on.
    pub text: &'a str,
}

impl Run<'_> {
    pub fn first_line(&self) -> &str {
        self.text.split(['\n', '\r']).next().unwrap_or_default()
    }

    pub fn numbers(&self) -> Range<usize> {
        self.first..self.first + self.width * self.rows
    }
}

/// Numbers and their rows. Blank lines, comments and `true` or `false` lines leave no trace.
#[derive(Default)]
pub(super) struct Table<'a> {
    /// There is none for numbers that did not come from lines of text.
    source: Option<&'a Source>,
    pub numbers: Vec<f32>,
    pub runs: Vec<Run<'a>>,
    /// Counts and indices too big for `numbers`, by index.
    large: Vec<(usize, f64)>,
    slashes_separate: bool,
}

impl<'a> Table<'a> {
    pub fn new(source: &'a Source) -> Result<Self, Diagnostic> {
        limits::check_memory(source.text().len(), "the model's numbers")?;
        let slashes_separate = most_rows_have_slashes(source.body());
        let mut texts = Vec::new();
        let mut rest = source.body();
        while !rest.is_empty() {
            let tail = rest.as_bytes().get(CHUNK_BYTES..).unwrap_or_default();
            let end =
                memchr::memchr2(b'\n', b'\r', tail).map_or(rest.len(), |at| CHUNK_BYTES + at + 1);
            texts.push((rest, end));
            rest = &rest[end..];
        }
        let chunks: Vec<Self> = texts
            .par_iter()
            .map(|&(text, end)| tokenise(text, end, slashes_separate))
            .collect();
        let total = chunks.iter().map(|chunk| chunk.numbers.len()).sum();
        let mut table = Self {
            source: Some(source),
            slashes_separate,
            numbers: vec![0.0; total],
            ..Self::default()
        };
        let mut slots = Vec::new();
        let mut unfilled = &mut table.numbers[..];
        let mut offset = 0;
        for chunk in &chunks {
            for run in &chunk.runs {
                let first = run.first + offset;
                push_run(&mut table.runs, Run { first, ..*run });
            }
            for &(index, value) in &chunk.large {
                table.large.push((index + offset, value));
            }
            slots.extend(unfilled.split_off_mut(..chunk.numbers.len()));
            offset += chunk.numbers.len();
        }
        slots
            .into_par_iter()
            .zip(chunks)
            .for_each(|(slot, chunk)| slot.copy_from_slice(&chunk.numbers));
        Ok(table)
    }

    /// All in one row.
    pub fn without_rows(values: impl Iterator<Item = f64>) -> Self {
        let mut table = Self::default();
        for value in values {
            if value >= f64::from(EXACT) {
                table.large.push((table.numbers.len(), value));
            }
            table.numbers.push(value as f32);
        }
        table.runs.push(Run {
            word: "",
            width: table.numbers.len(),
            rows: 1,
            first: 0,
            text: "",
        });
        table
    }

    /// Number `index`, if it is a whole number that could count something.
    pub fn integer(&self, index: usize) -> Option<usize> {
        let value = *self.numbers.get(index)?;
        let exact = if value < EXACT {
            f64::from(value)
        } else {
            let found = self.large.binary_search_by_key(&index, |entry| entry.0);
            self.large[found.ok()?].1
        };
        ((exact as u64) as f64 == exact && exact < 1e15).then_some(exact as usize)
    }

    /// Places `message` at number `index`, which is found in the text again.
    pub fn at_number(&self, index: usize, message: Diagnostic) -> Diagnostic {
        let Some(run) = self.runs_from(index).first() else {
            return message;
        };
        let mut numbers = Tokens::new(run.text, run.text.len(), self.slashes_separate)
            .filter(|(token, _)| matches!(token, Token::Number(_)));
        let text = numbers
            .nth(index - run.first)
            .map_or(run.text, |(_, span)| &run.text[span]);
        self.at_text(text, message)
    }

    pub fn at_text(&self, text: &str, message: Diagnostic) -> Diagnostic {
        match self.source {
            Some(source) => message.at(source.place_of(text)),
            None => message,
        }
    }

    /// From the run that holds number `index`.
    pub fn runs_from(&self, index: usize) -> &[Run<'a>] {
        &self.runs[self.runs.partition_point(|run| run.numbers().end <= index)..]
    }
}

fn push_run<'a>(runs: &mut Vec<Run<'a>>, run: Run<'a>) {
    match runs.last_mut() {
        Some(last)
            if last.width == run.width
                && last.word.len() == run.word.len()
                && (run.word.is_empty() || last.word == run.word) =>
        {
            last.rows += run.rows
        }
        _ => runs.push(run),
    }
}

/// Whether slashes separate this file's numbers. In a few rows only, they belong to a date or a school year.
fn most_rows_have_slashes(text: &str) -> bool {
    if memchr::memchr(b'/', text.as_bytes()).is_none() {
        return false;
    }
    let is_separator = |c: char| c.is_ascii() && separates(c as u8);
    let mut rows = 0;
    let mut rows_with_slashes = 0;
    for line in text.split(['\n', '\r']) {
        let comment = line.find('#').into_iter().chain(line.find("//")).min();
        let row = line[..comment.unwrap_or(line.len())].trim_matches(is_separator);
        // A number by itself is a count, which has nothing to separate.
        let is_numeric =
            fast_float2::parse_partial::<f32, _>(row).is_ok_and(|(_, length)| length < row.len());
        rows += usize::from(is_numeric);
        rows_with_slashes += usize::from(is_numeric && row.contains('/'));
    }
    2 * rows_with_slashes > rows
}

/// Reads the first `end` bytes of `text`.
fn tokenise(text: &str, end: usize, slashes_separate: bool) -> Table<'_> {
    let mut chunk = Table {
        numbers: Vec::with_capacity(end / 8),
        ..Table::default()
    };
    let mut line = 0;
    let mut first = 0;
    let mut word = "";
    for (token, span) in
        Tokens::new(text, end, slashes_separate).chain([(Token::LineEnd, end..end)])
    {
        match token {
            Token::Number(value) => {
                if value >= EXACT {
                    chunk.large.extend(
                        number::parse(&text[span]).map(|exact| (chunk.numbers.len(), exact)),
                    );
                }
                chunk.numbers.push(value);
            }
            Token::Word if word.is_empty() => word = &text[span],
            Token::Word => {}
            Token::LineEnd => {
                let width = chunk.numbers.len() - first;
                let is_flag = |flag: &&str| word.eq_ignore_ascii_case(flag);
                if width > 0 || !["", "true", "false"].iter().any(is_flag) {
                    let run = Run {
                        word,
                        width,
                        rows: 1,
                        first,
                        text: &text[line..],
                    };
                    push_run(&mut chunk.runs, run);
                }
                line = span.end;
                first = chunk.numbers.len();
                word = "";
            }
        }
    }
    chunk
}

enum Token {
    Number(f32),
    Word,
    LineEnd,
}

struct Tokens<'a> {
    text: &'a str,
    at: usize,
    /// After a word, a slash in the line is part of a date, a path or an OBJ face.
    is_after_word: bool,
    slashes_separate: bool,
}

#[inline]
fn separates(byte: u8) -> bool {
    byte <= b' '
        || matches!(
            byte,
            b',' | b';' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'|' | b'"'
        )
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str, end: usize, slashes_separate: bool) -> Self {
        Self {
            text: &text[..end],
            at: 0,
            is_after_word: false,
            slashes_separate,
        }
    }

    /// Anything but a plain decimal number. `None` for what is to be skipped.
    #[cold]
    fn unusual(&mut self) -> Option<Token> {
        let rest = &self.text[self.at..];
        let first = rest.chars().next()?;
        if first == '#' || rest.starts_with("//") {
            let line = rest.split(['\n', '\r']).next().unwrap_or(rest);
            let is_count = first == '#' && self.at < 8 && line[1..].trim().parse::<u64>().is_ok();
            self.at += if is_count { 1 } else { line.len() };
            return None;
        }
        let blank = |c: char| c.is_whitespace() || c == '\u{feff}';
        let splits_at_slash = self.slashes_separate && !self.is_after_word;
        let is_separator = first == '/' && splits_at_slash;
        if blank(first) || is_separator {
            self.at += first.len_utf8();
            return None;
        }
        if splits_at_slash
            && let Ok((value, length)) = fast_float2::parse_partial::<f32, _>(rest)
            && rest[length..].starts_with('/')
        {
            self.at += length;
            return Some(Token::Number(value));
        }
        let mut length = rest
            .find(|c: char| c.is_ascii() && separates(c as u8) || blank(c))
            .unwrap_or(rest.len());
        if let Some(colon) = rest[..length]
            .find([':', '='])
            .filter(|&at| at > 0 && !rest.starts_with('='))
        {
            length = colon + 1;
        } else if rest[..length].ends_with("nan") && rest[length..].starts_with("(ind)") {
            length += "(ind)".len();
        }
        self.at += length;
        let word = &rest[..length];
        if word.bytes().all(|byte| matches!(byte, b'=' | b'-'))
            && (length > 1 || rest[length..].trim_start().starts_with(char::is_alphabetic))
        {
            return None;
        }
        let value = number::parse(word);
        self.is_after_word |= value.is_none();
        Some(value.map_or(Token::Word, |value| Token::Number(value as f32)))
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let bytes = self.text.as_bytes();
        loop {
            let start = self.at;
            let byte = *bytes.get(start)?;
            if byte == b'\n' || byte == b'\r' {
                self.at += 1;
                self.is_after_word = false;
                return Some((Token::LineEnd, start..self.at));
            }
            if separates(byte) {
                self.at += 1;
            } else if let Ok((value, length)) =
                fast_float2::parse_partial::<f32, _>(&bytes[start..])
                && bytes
                    .get(start + length)
                    .is_none_or(|&next| separates(next) && next != b'(')
            {
                self.at += length;
                return Some((Token::Number(value), start..self.at));
            } else if let Some(token) = self.unusual() {
                return Some((token, start..self.at));
            }
        }
    }
}
