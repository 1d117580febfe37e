//! Telling a text file's encoding from its bytes, and writing text back in it.
//!
//! Decoding loses nothing: bytes that are wrong for the file's encoding are remembered as
//! [`Stray`]s, so that saving an edit elsewhere in the file leaves them as they were.

use encoding_rs::WINDOWS_1252;

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Bytes looked at to tell UTF-16 that has no mark.
const SAMPLE: usize = 32;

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

/// A character whose bytes do not belong to the file's encoding, such as Latin-1 pasted into UTF-8.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stray {
    /// Where it is in the text.
    at: usize,
    first_byte: u8,
    second_byte: Option<u8>,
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

    /// The bytes that stand for `text`.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }

    /// Like [`Encoding::encode`], with each stray's own bytes.
    pub(super) fn encode_with(self, text: &str, strays: &[Stray]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        let mut done = 0;
        for stray in strays {
            bytes.extend(self.encode(&text[done..stray.at]));
            bytes.push(stray.first_byte);
            bytes.extend(stray.second_byte);
            done = text.ceil_char_boundary(stray.at + 1);
        }
        bytes.extend(self.encode(&text[done..]));
        bytes
    }
}

impl Decoded {
    pub fn new(bytes: Vec<u8>) -> Self {
        if let Some(encoding) = Encoding::wide(&bytes) {
            return Self::from_utf16(&bytes, encoding);
        }
        let bytes = match String::from_utf8(bytes) {
            Ok(text) => return Self::whole(text, Encoding::Utf8),
            Err(invalid) => invalid.into_bytes(),
        };

        if bytes.starts_with(UTF8_MARK) || is_mostly_utf8(&bytes) {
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
                decoded.push_stray(&latin(&[byte]), byte, None);
            }
        }
        decoded
    }

    fn from_utf16(bytes: &[u8], encoding: Encoding) -> Self {
        const UNKNOWN: &str = "\u{fffd}";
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
                    let [first, second] = ordered(half.unpaired_surrogate()).to_le_bytes();
                    decoded.push_stray(UNKNOWN, first, Some(second));
                }
            }
        }
        if let &[byte] = odd_byte {
            decoded.push_stray(UNKNOWN, byte, None);
        }
        decoded
    }

    fn push_stray(&mut self, character: &str, first_byte: u8, second_byte: Option<u8>) {
        self.strays.push(Stray {
            at: self.text.len(),
            first_byte,
            second_byte,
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

/// Latin-1 letters hardly ever make valid UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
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
    valid >= invalid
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
