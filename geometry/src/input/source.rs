//! A decoded text file that can say where in it something is.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{Diagnostic, Encoding, Place};

/// Characters shown on each side of a spot; generated files can be one enormous line.
const CONTEXT: usize = 60;

/// A text file in memory.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    encoding: Encoding,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Decodes UTF-8, UTF-16 or Windows-1252.
    pub fn decode(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        let (text, encoding) = Encoding::decode(bytes.into());
        Self {
            path: path.into(),
            text,
            encoding,
            line_starts: OnceLock::new(),
        }
    }

    /// The same file, in the same encoding, with other text.
    pub fn with_text(&self, text: String) -> Self {
        Self {
            path: self.path.clone(),
            text,
            encoding: self.encoding,
            line_starts: OnceLock::new(),
        }
    }

    /// The text in its encoding.
    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }

    /// The file's name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole text, with any byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text after any byte-order mark.
    pub fn body(&self) -> &str {
        self.text.trim_start_matches('\u{feff}')
    }

    /// How the text was stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The lines that are not blank, trimmed, whatever ends them.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}');
        self.text
            .split(['\n', '\r'])
            .map(move |line| line.trim_matches(padding))
            .filter(|line| !line.is_empty())
    }

    /// The byte range of `part`, which must be a slice of this text.
    pub fn span_of(&self, part: &str) -> Range<usize> {
        let start = (part.as_ptr() as usize)
            .wrapping_sub(self.text.as_ptr() as usize)
            .min(self.text.len());
        start..(start + part.len()).min(self.text.len())
    }

    /// Where the bytes `span` are.
    pub fn place(&self, span: Range<usize>) -> Place {
        let starts = self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at + 1)).collect()
        });
        let start = self.text.floor_char_boundary(span.start);
        let line = starts.partition_point(|&first| first <= start);
        let before = self.text[starts[line - 1]..start].trim_start_matches('\u{feff}');
        let end = self.text.floor_char_boundary(span.end).max(start);
        let clip = |text: &str| {
            text.chars()
                .take_while(|c| !"\r\n".contains(*c))
                .take(CONTEXT)
                .collect::<String>()
        };
        let spot = clip(&self.text[start..end]);
        let after = clip(&self.text[start + spot.len()..]);
        let shown = before
            .char_indices()
            .rev()
            .nth(CONTEXT)
            .map_or(before, |(from, _)| &before[from..]);
        Place {
            file: self.path.clone(),
            line,
            column: before.chars().count() + 1,
            excerpt: [shown.trim_start().into(), spot, after],
        }
    }

    /// Where `part`, a slice of this text, is.
    pub fn place_of(&self, part: &str) -> Place {
        self.place(self.span_of(part))
    }

    /// An error at `part`, a slice of this text.
    pub fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place_of(part))
    }

    /// A warning at `part`, a slice of this text.
    pub fn warning(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(message).at(self.place_of(part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_count_lines_and_characters_whatever_the_encoding_and_line_ends() {
        for encoding in [
            Encoding::Utf8,
            Encoding::Utf16Le,
            Encoding::Utf16Be,
            Encoding::Windows1252,
        ] {
            for end in ["\n", "\r\n", "\r"] {
                let bytes = encoding.encode(&format!(
                    "the first line of the file{end}{end}órbita oops 3{end}"
                ));
                let source = Source::decode("a.txt", bytes.clone());
                assert_eq!(source.encoding().encode(source.text()), bytes);
                let at = source.text().find("oops").unwrap();
                let error = source.error(&source.text()[at..at + 4], "bad");
                assert_eq!(
                    error.to_string(),
                    "a.txt:3:8: error: bad\n     3 | órbita oops 3\n       |        ^^^^"
                );
            }
        }
    }
}
