//! Telling a text file's encoding from its bytes, and writing text back in it.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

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
}

impl Encoding {
    /// UTF-16 shows by its mark, or by ASCII text with a zero beside each character.
    pub(crate) fn wide(bytes: &[u8]) -> Option<Self> {
        let head = bytes[..bytes.len().min(32)].as_chunks::<2>().0;
        let ascii = |low: usize| {
            head.len() >= 4
                && head
                    .iter()
                    .all(|pair| pair[1 - low] == 0 && (9..127).contains(&pair[low]))
        };
        match bytes {
            [0xff, 0xfe, ..] => Some(Self::Utf16Le),
            [0xfe, 0xff, ..] => Some(Self::Utf16Be),
            _ if ascii(0) => Some(Self::Utf16Le),
            _ if ascii(1) => Some(Self::Utf16Be),
            _ => None,
        }
    }

    pub(super) fn decode(bytes: Vec<u8>) -> (String, Self) {
        if let Some(wide) = Self::wide(&bytes) {
            let decoder = if wide == Self::Utf16Le {
                UTF_16LE
            } else {
                UTF_16BE
            };
            return (
                decoder.decode_without_bom_handling(&bytes).0.into_owned(),
                wide,
            );
        }
        match String::from_utf8(bytes) {
            Ok(text) => (text, Self::Utf8),
            // A file that marks itself as UTF-8 stays so, whatever was pasted into it.
            Err(other) if other.as_bytes().starts_with(b"\xef\xbb\xbf") => (
                String::from_utf8_lossy(other.as_bytes()).into_owned(),
                Self::Utf8,
            ),
            Err(other) => (
                WINDOWS_1252
                    .decode_without_bom_handling(other.as_bytes())
                    .0
                    .into_owned(),
                Self::Windows1252,
            ),
        }
    }

    /// The bytes that stand for `text`.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}
