//! Telling a text file's encoding from its bytes, and writing text back in it.
//!
//! Decoding loses nothing: bytes that are wrong for the file's encoding are remembered as
//! [`Stray`]s, so that saving an edit elsewhere in the file leaves them as they were.

use std::borrow::Cow;

use encoding_rs::{UTF_8, WINDOWS_1252};

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Bytes looked at to tell UTF-16 that has no mark.
const SAMPLE: usize = 32;
/// Bytes looked at to find an XML declaration.
const DECLARATION_BYTES: usize = 256;
/// The most bytes that a character has in any encoding.
const LONGEST_CHARACTER: usize = 4;
const UNKNOWN: &str = "\u{fffd}";
/// Text that declares another encoding is still UTF-8 if it has this many valid letters to each
/// invalid byte. Unlike Latin-1, other encodings do make valid UTF-8 by chance.
const OVERRULING_RATIO: usize = 4;

/// How a text file was stored. A byte-order mark stays in the text as U+FEFF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252, which includes Latin-1's letters.
    Windows1252,
    /// Another encoding, such as ISO-8859-2, which the XML declaration at the start of the text names.
    Declared,
}

/// A character whose bytes do not belong to the file's encoding, such as Latin-1 pasted into UTF-8.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stray {
    /// Where it is in the text.
    at: usize,
    bytes: [u8; LONGEST_CHARACTER],
    length: u8,
}

pub(super) struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub strays: Vec<Stray>,
}

impl Encoding {
    /// UTF-16 shows by its mark, or by ASCII text with a zero beside each character.
    pub(crate) fn wide(bytes: &[u8]) -> Option<Self> {
        let head = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
        let is_ascii = |low: usize| {
            head.len() >= 4
                && head
                    .iter()
                    .all(|pair| pair[1 - low] == 0 && (b'\t'..=b'~').contains(&pair[low]))
        };
        match bytes {
            [0xff, 0xfe, ..] => Some(Self::Utf16Le),
            [0xfe, 0xff, ..] => Some(Self::Utf16Be),
            _ if is_ascii(0) => Some(Self::Utf16Le),
            _ if is_ascii(1) => Some(Self::Utf16Be),
            _ => None,
        }
    }

    /// The label in `<?xml ... encoding="LABEL"?>`, if the bytes start with such a declaration.
    fn declared_label(bytes: &[u8]) -> Option<&[u8]> {
        let head = bytes[..bytes.len().min(DECLARATION_BYTES)].trim_ascii_start();
        let declaration = head.split(|&byte| byte == b'>').next()?;
        let is_separator = |byte: &u8| byte.is_ascii_whitespace() || b"?=\"'".contains(byte);
        let mut words = declaration
            .strip_prefix(b"<?")?
            .split(is_separator)
            .filter(|word| !word.is_empty());
        words
            .next()
            .filter(|word| word.eq_ignore_ascii_case(b"xml"))?;
        words.find(|word| word.eq_ignore_ascii_case(b"encoding"))?;
        words.next()
    }

    /// The label that `text` declares, if it names no encoding that can be read.
    #[doc(hidden)]
    pub fn unknown_label(text: &str) -> Option<&str> {
        let label = Self::declared_label(text.as_bytes())?;
        let is_known = encoding_rs::Encoding::for_label_no_replacement(label).is_some();
        str::from_utf8(label).ok().filter(|_| !is_known)
    }

    /// The bytes that stand for `text`. A character that the encoding lacks is written as `&#321;`.
    pub fn encode(self, text: &str) -> Vec<u8> {
        self.encode_part(text, text)
    }

    /// Encodes `text`, which is a part of `whole`.
    fn encode_part(self, text: &str, whole: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
            Self::Declared => {
                let label = Self::declared_label(whole.as_bytes());
                let encoding = label.and_then(encoding_rs::Encoding::for_label);
                encoding.unwrap_or(UTF_8).encode(text).0.into_owned()
            }
        }
    }

    /// Like [`Encoding::encode`], with each stray's own bytes.
    pub(super) fn encode_with(self, text: &str, strays: &[Stray]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        let mut done = 0;
        for stray in strays {
            bytes.extend(self.encode_part(&text[done..stray.at], text));
            bytes.extend(&stray.bytes[..stray.length.into()]);
            done = text.ceil_char_boundary(stray.at + 1);
        }
        bytes.extend(self.encode_part(&text[done..], text));
        bytes
    }
}

impl Decoded {
    pub fn new(bytes: Vec<u8>) -> Self {
        if let Some(encoding) = Encoding::wide(&bytes) {
            return Self::from_utf16(&bytes, encoding);
        }
        if let Some(encoding) = credible_declaration(&bytes) {
            return Self::from_declared(&bytes, encoding);
        }
        let bytes = match String::from_utf8(bytes) {
            Ok(text) => return Self::whole(text, Encoding::Utf8),
            Err(invalid) => invalid.into_bytes(),
        };

        if bytes.starts_with(UTF8_MARK) || is_mostly_utf8(&bytes, 1) {
            Self::from_mixed(&bytes)
        } else {
            Self::whole(latin(&bytes), Encoding::Windows1252)
        }
    }

    fn whole(text: String, encoding: Encoding) -> Self {
        Self {
            text,
            encoding,
            strays: Vec::new(),
        }
    }

    fn from_mixed(bytes: &[u8]) -> Self {
        let mut decoded = Self::whole(String::with_capacity(bytes.len()), Encoding::Utf8);
        for chunk in bytes.utf8_chunks() {
            decoded.text += chunk.valid();
            for &byte in chunk.invalid() {
                decoded.push_stray(&latin(&[byte]), &[byte]);
            }
        }
        decoded
    }

    fn from_declared(bytes: &[u8], declared: &'static encoding_rs::Encoding) -> Self {
        let encoding = if declared == WINDOWS_1252 {
            Encoding::Windows1252
        } else {
            Encoding::Declared
        };
        let text = declared.decode_without_bom_handling(bytes).0;
        if declared.encode(&text).0 == bytes {
            return Self::whole(text.into_owned(), encoding);
        }

        // Some bytes are invalid, or are a second spelling of their character. They become strays.
        let mut decoded = Self::whole(String::with_capacity(text.len()), encoding);
        let mut rest = bytes;
        while !rest.is_empty() {
            let (length, character) =
                first_character(rest, declared).unwrap_or((1, UNKNOWN.into()));
            let (own_bytes, later) = rest.split_at(length);
            if declared.encode(&character).0 == own_bytes {
                decoded.text += &character;
            } else {
                decoded.push_stray(&character, own_bytes);
            }
            rest = later;
        }
        decoded
    }

    fn from_utf16(bytes: &[u8], encoding: Encoding) -> Self {
        // Swapping is its own inverse, so this converts both ways.
        let ordered = |unit: u16| {
            if encoding == Encoding::Utf16Le {
                unit
            } else {
                unit.swap_bytes()
            }
        };
        let (pairs, odd_byte) = bytes.as_chunks::<2>();
        let units = pairs.iter().map(|&pair| ordered(u16::from_le_bytes(pair)));

        let mut decoded = Self::whole(String::with_capacity(pairs.len()), encoding);
        for character in char::decode_utf16(units) {
            match character {
                Ok(character) => decoded.text.push(character),
                Err(half) => {
                    let unit = ordered(half.unpaired_surrogate()).to_le_bytes();
                    decoded.push_stray(UNKNOWN, &unit);
                }
            }
        }
        if let &[byte] = odd_byte {
            decoded.push_stray(UNKNOWN, &[byte]);
        }
        decoded
    }

    fn push_stray(&mut self, character: &str, own_bytes: &[u8]) {
        let mut bytes = [0; LONGEST_CHARACTER];
        bytes[..own_bytes.len()].copy_from_slice(own_bytes);
        self.strays.push(Stray {
            at: self.text.len(),
            bytes,
            length: own_bytes.len() as u8,
        });
        self.text += character;
    }
}

fn latin(bytes: &[u8]) -> String {
    WINDOWS_1252
        .decode_without_bom_handling(bytes)
        .0
        .into_owned()
}

/// The encoding other than Unicode that the bytes declare, unless they are plainly UTF-8.
///
/// Editors save as UTF-8 whatever the declaration says, so it is often wrong.
fn credible_declaration(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let declared = encoding_rs::Encoding::for_label(Encoding::declared_label(bytes)?)?;
    if declared == UTF_8 || !declared.is_ascii_compatible() {
        return None;
    }
    let ratio = if declared == WINDOWS_1252 {
        1
    } else {
        OVERRULING_RATIO
    };
    (bytes.is_ascii() || !is_mostly_utf8(bytes, ratio)).then_some(declared)
}

/// The character that `bytes` start with, after its length in bytes.
fn first_character<'a>(
    bytes: &'a [u8],
    encoding: &'static encoding_rs::Encoding,
) -> Option<(usize, Cow<'a, str>)> {
    (1..=bytes.len().min(LONGEST_CHARACTER)).find_map(|length| {
        let text =
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[..length])?;
        (text.chars().count() == 1).then_some((length, text))
    })
}

/// Whether there are `ratio` valid letters to each invalid byte.
///
/// Latin-1 letters hardly ever make valid UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8], ratio: usize) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk
            .valid()
            .chars()
            .filter(|character| !character.is_ascii())
            .count();
        invalid += chunk.invalid().len();
    }
    valid >= ratio * invalid
}

/// Where the strays of the text `old` are in its edited version `new`.
///
/// No stray is ASCII, so the other characters are paired off from both ends until they differ.
pub(super) fn carry_strays(strays: &[Stray], old: &str, new: &str) -> Vec<Stray> {
    if strays.is_empty() {
        return Vec::new();
    }
    let [old, new] = [old, new].map(|text| {
        let unusual = text
            .char_indices()
            .filter(|(_, character)| !character.is_ascii());
        unusual.collect::<Vec<_>>()
    });
    let same = |(a, b): &(&(usize, char), &(usize, char))| a.1 == b.1;
    let head = old.iter().zip(&new).take_while(same).count();
    let tail = old[head..]
        .iter()
        .rev()
        .zip(new[head..].iter().rev())
        .take_while(same)
        .count();

    let carried = strays.iter().filter_map(|stray| {
        let rank = old.partition_point(|&(at, _)| at < stray.at);
        let from_end = old.len() - rank;
        let new_rank = if rank < head {
            rank
        } else if from_end <= tail {
            new.len() - from_end
        } else {
            return None;
        };
        Some(Stray {
            at: new[new_rank].0,
            ..*stray
        })
    });
    carried.collect()
}

#[cfg(test)]
mod tests {
    use crate::input::Source;
    use crate::random::Random;

    fn declaring(label: &str, body: &[u8]) -> Vec<u8> {
        let declaration = format!("<?xml version='1.0' encoding = \"{label}\"?>");
        [declaration.as_bytes(), body].concat()
    }

    #[test]
    fn a_declared_encoding_is_used_unless_the_text_is_utf_8() {
        let cases: [(&str, &[u8], &str); 8] = [
            ("ISO-8859-2", b"\xa3\xf3d\xbc", "Łódź"),
            // The first two bytes are valid UTF-8 by chance.
            ("latin2", b"\xd3\xa3 \xb3", "ÓŁ ł"),
            ("windows-1251", b"\xcb\xf3\xed\xe0", "Луна"),
            ("Shift_JIS", b"\x92\x6e\x8b\x85", "地球"),
            ("ISO-8859-2", "Łódź".as_bytes(), "Łódź"),
            ("ISO-8859-1", "órbita".as_bytes(), "órbita"),
            ("UTF-8", b"\xf3rbita", "órbita"),
            ("UTF-16", b"\xf3rbita", "órbita"),
        ];
        for (label, body, text) in cases {
            let source = Source::decode("a.xml", declaring(label, body));
            assert!(source.text().ends_with(text), "{}", source.text());

            let edited = source.with_text(format!("{} 1", source.text()));
            assert_eq!(edited.bytes(), declaring(label, &[body, b" 1"].concat()));
        }
    }

    #[test]
    fn ascii_text_is_extended_in_the_encoding_that_it_declares() {
        let source = Source::decode("a.xml", declaring("ISO-8859-2", b""));
        let edited = source.with_text(format!("{}Ł", source.text()));
        assert_eq!(edited.bytes(), declaring("ISO-8859-2", b"\xa3"));
    }

    #[test]
    fn any_bytes_in_a_declared_encoding_survive_an_edit() {
        let mut random = Random::new(1, 0);
        for label in [
            "ISO-8859-3",
            "Shift_JIS",
            "EUC-JP",
            "Big5",
            "GBK",
            "gb18030",
            "EUC-KR",
        ] {
            for _ in 0..200 {
                let body: Vec<u8> = (0..40).map(|_| random.bits() as u8).collect();
                let bytes = declaring(label, &body);
                let source = Source::decode("a.xml", bytes.clone());
                let edited = source.with_text(format!(" {}", source.text()));
                assert_eq!(edited.bytes()[1..], bytes, "{label}");
            }
        }
    }
}
