//! The numbers that follow a PLY file's header, as text or binary.

use std::str::SplitWhitespace;

use super::header::Scalar;
use crate::input::{Diagnostic, Source, number};

pub(super) trait Values {
    /// Moves to the next vertex, face or other record.
    fn start_record(&mut self) {}

    /// `None` if the record has no more.
    fn next(&mut self, scalar: Scalar) -> Result<Option<f64>, Diagnostic>;

    /// Whether a record may end before properties that nothing uses.
    fn allows_short_records(&self) -> bool {
        false
    }

    /// An error at the last value that was read.
    fn error(&self, message: String) -> Diagnostic;
}

pub(super) struct Binary<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
}

impl Binary<'_> {
    fn take<const N: usize, T: Into<f64>>(&mut self, decode: fn([u8; N]) -> T) -> Option<f64> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(decode(bytes).into())
    }
}

impl Values for Binary<'_> {
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<Option<f64>, Diagnostic> {
        Ok(match scalar {
            Scalar::I8 => self.take(i8::from_le_bytes),
            Scalar::U8 => self.take(u8::from_le_bytes),
            Scalar::I16 => self.take(i16::from_le_bytes),
            Scalar::U16 => self.take(u16::from_le_bytes),
            Scalar::I32 => self.take(i32::from_le_bytes),
            Scalar::U32 => self.take(u32::from_le_bytes),
            Scalar::F32 => self.take(f32::from_le_bytes),
            Scalar::F64 => self.take(f64::from_le_bytes),
        })
    }

    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(message)
    }
}

pub(super) struct Text<'a, Lines> {
    source: &'a Source,
    lines: Lines,
    /// Whether each record has a line of its own. If not, line ends are mere spaces.
    is_record_per_line: bool,
    words: SplitWhitespace<'a>,
    last: &'a str,
    first_unused: Option<&'a str>,
}

impl<'a, Lines: Iterator<Item = &'a str>> Text<'a, Lines> {
    pub fn new(source: &'a Source, lines: Lines, is_record_per_line: bool) -> Self {
        Self {
            source,
            lines,
            is_record_per_line,
            words: "".split_whitespace(),
            // An empty body is reported at the file's end.
            last: &source.text()[source.text().trim_end().len()..],
            first_unused: None,
        }
    }

    /// Once all is read: the first word that the header did not account for.
    pub fn first_unused(mut self) -> Option<&'a str> {
        let at_end = self.words.next().or_else(|| self.lines.next());
        self.first_unused.or(at_end)
    }
}

impl<'a, Lines: Iterator<Item = &'a str>> Values for Text<'a, Lines> {
    fn start_record(&mut self) {
        if self.is_record_per_line {
            self.first_unused = self.first_unused.or(self.words.next());
            self.words = self.lines.next().unwrap_or_default().split_whitespace();
        }
    }

    fn next(&mut self, _: Scalar) -> Result<Option<f64>, Diagnostic> {
        let mut word = self.words.next();
        if word.is_none() && !self.is_record_per_line {
            self.words = self.lines.next().unwrap_or_default().split_whitespace();
            word = self.words.next();
        }
        let Some(word) = word else {
            return Ok(None);
        };
        self.last = word;
        let wrong = || self.source.expected("a number", word);
        number::in_any_locale(word).map(Some).ok_or_else(wrong)
    }

    fn allows_short_records(&self) -> bool {
        self.is_record_per_line
    }

    fn error(&self, message: String) -> Diagnostic {
        self.source.error(self.last, message)
    }
}
