//! A decoded text file that can say where in it something is.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::encoding::{Decoded, Stray, carry_strays};
use super::{Diagnostic, Encoding, Place, quote};

/// Characters shown on each side of a spot; generated files can be one enormous line.
const CONTEXT: usize = 60;

/// A text file in memory.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    encoding: Encoding,
    strays: Vec<Stray>,
    /// Found when a message first needs them.
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Decodes UTF-8, UTF-16, Windows-1252, or the encoding that an XML declaration names.
    /// Latin-1 letters in a UTF-8 file are read as such.
    pub fn decode(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        let Decoded {
            text,
            encoding,
            strays,
        } = Decoded::new(bytes.into());
        Self {
            path: path.into(),
            text,
            encoding,
            strays,
            line_starts: OnceLock::new(),
        }
    }

    /// The same file, in the same encoding, with other text.
    pub fn with_text(&self, text: String) -> Self {
        Self {
            path: self.path.clone(),
            strays: carry_strays(&self.strays, &self.text, &text),
            text,
            encoding: self.encoding,
            line_starts: OnceLock::new(),
        }
    }

    /// The text in its encoding: for text that was not changed, exactly the bytes that were read.
    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode_with(&self.text, &self.strays)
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
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.floor_char_boundary(span.end).max(start);
        let line_starts = self.line_starts();
        let line = line_starts.partition_point(|&first| first <= start);

        let before = self.text[line_starts[line - 1]..start].trim_start_matches('\u{feff}');
        let shown_from = before
            .char_indices()
            .rev()
            .nth(CONTEXT)
            .map_or(0, |(from, _)| from);
        let spot = start_of_line(&self.text[start..end]);
        let after = start_of_line(&self.text[start + spot.len()..]);
        Place {
            file: self.path.clone(),
            line,
            column: before.chars().count() + 1,
            excerpt: [before[shown_from..].trim_start().into(), spot, after],
        }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at + 1)).collect()
        })
    }

    /// Where `part`, a slice of this text, is.
    pub fn place_of(&self, part: &str) -> Place {
        self.place(self.span_of(part))
    }

    /// An error at `part`, a slice of this text.
    pub fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place_of(part))
    }

    /// The error "expected `what`, found ..." at `found`, a slice of this text.
    #[doc(hidden)]
    pub fn expected(&self, what: &str, found: &str) -> Diagnostic {
        self.error(found, format!("expected {what}, found {}", quote(found)))
    }

    /// A warning at `part`, a slice of this text.
    pub fn warning(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(message).at(self.place_of(part))
    }
}

/// As much of the first line of `text` as a message shows.
fn start_of_line(text: &str) -> String {
    let line = text.chars().take_while(|c| !matches!(c, '\r' | '\n'));
    line.take(CONTEXT).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn latin_1_pasted_into_utf_8_is_read_and_survives_edits_round_it() {
        for mark in ["", "\u{feff}"] {
            let file = |first: &str, last: &str| {
                [
                    mark.as_bytes(),
                    first.as_bytes(),
                    b" \xf3rbita ",
                    last.as_bytes(),
                ]
                .concat()
            };
            let source = Source::decode("a.xml", file("lua ó 1", "2 é"));
            assert_eq!(source.body(), "lua ó 1 órbita 2 é");

            let longer = source.with_text(source.text().replace('1', "100").replace('2', "ç"));
            assert_eq!(longer.bytes(), file("lua ó 100", "ç é"));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_bytes_come_back_as_they_were(mark in 0..4usize, body in any::<Vec<u8>>()) {
            let marks: [&[u8]; 4] = [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
            let bytes = [marks[mark], &body].concat();
            let source = Source::decode("a.xml", bytes.clone());
            prop_assert_eq!(source.with_text(source.text().into()).bytes(), bytes);
        }
    }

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
