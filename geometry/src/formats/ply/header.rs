//! A PLY file's header: its format, its elements with their properties, and its textures.

use crate::input::{Diagnostic, Source};

const LAST_LINE: &str = "end_header";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    LittleEndian,
    BigEndian,
}

/// The type of a stored number.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

pub(super) struct Property {
    pub name: String,
    /// The type of a list's length; `None` for a single value.
    pub length: Option<Scalar>,
    pub value: Scalar,
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub(super) struct Header {
    pub format: Format,
    pub elements: Vec<Element>,
    /// The names in `comment TextureFile` lines, which a face's `texnumber` counts.
    pub textures: Vec<String>,
}

/// Whether this trimmed line ends the header.
pub(super) fn is_last_line(line: &[u8]) -> bool {
    line.eq_ignore_ascii_case(LAST_LINE.as_bytes())
}

/// The number of bytes in the header, with its last line end.
pub(super) fn length(bytes: &[u8]) -> Option<usize> {
    let mut lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte));
    let mut length = 0;
    lines.find(|line| {
        length += line.len();
        is_last_line(line.trim_ascii())
    })?;
    // Where lines end in CR alone, a line feed after the header is binary data.
    let (header, body) = bytes.split_at(length);
    let ends_in_pair =
        header.ends_with(b"\r") && body.starts_with(b"\n") && header.contains(&b'\n');
    Some(length + usize::from(ends_in_pair))
}

impl Header {
    pub fn parse(source: &Source) -> Result<Self, Diagnostic> {
        let mut format = None;
        let mut elements: Vec<Element> = Vec::new();
        let mut textures = Vec::new();
        let has_lower_case_keywords = source.lines().any(|line| line.starts_with("element"));
        for line in source.lines() {
            let words: Vec<&str> = line.split_whitespace().collect();
            let Some((keyword, rest)) = words.split_first() else {
                continue;
            };
            let parsed = match (keyword.to_ascii_lowercase().as_str(), rest) {
                ("format", [name, ..]) => {
                    Format::parse(source, name).map(|named| format = Some(named))
                }
                ("element", _) => {
                    Element::parse(source, line, rest).map(|element| elements.push(element))
                }
                ("property", _) => match elements.last_mut() {
                    Some(element) => Property::parse(source, line, rest)
                        .map(|property| element.properties.push(property)),
                    None => Err(source.error(line, "this property belongs to no element")),
                },
                ("comment", [key, name, ..]) if key.eq_ignore_ascii_case("TextureFile") => {
                    let name = &source.text()[source.span_of(name).start..source.span_of(line).end];
                    textures.push(name.trim_matches('"').into());
                    Ok(())
                }
                // Some exporters write remarks with no `comment` before them.
                _ => Ok(()),
            };
            // Such a remark may start with a capitalised keyword, as in "Element names follow".
            let may_be_remark = has_lower_case_keywords && keyword.starts_with(char::is_uppercase);
            if !may_be_remark {
                parsed?;
            }
        }
        Ok(Self {
            format: format.ok_or_else(|| Diagnostic::error("the PLY header has no `format`"))?,
            elements,
            textures,
        })
    }
}

impl Format {
    fn parse(source: &Source, name: &str) -> Result<Self, Diagnostic> {
        const KNOWN: &str = "ascii, binary_little_endian or binary_big_endian";
        match name.to_ascii_lowercase().as_str() {
            "ascii" => Ok(Self::Text),
            "binary_little_endian" => Ok(Self::LittleEndian),
            "binary_big_endian" => Ok(Self::BigEndian),
            _ => Err(source.expected(KNOWN, name)),
        }
    }
}

impl Element {
    fn parse(source: &Source, line: &str, words: &[&str]) -> Result<Self, Diagnostic> {
        let [name, count, ..] = words else {
            return Err(source.expected("`element NAME COUNT`", line));
        };
        Ok(Self {
            name: name.to_ascii_lowercase(),
            count: count
                .parse()
                .map_err(|_| source.expected("a count", count))?,
            properties: Vec::new(),
        })
    }
}

impl Property {
    fn parse(source: &Source, line: &str, words: &[&str]) -> Result<Self, Diagnostic> {
        let (length, value, name) = match words {
            [list, length, value, name, ..] if list.eq_ignore_ascii_case("list") => {
                (Some(Scalar::parse(source, length)?), value, name)
            }
            [value, name, ..] => (None, value, name),
            _ => return Err(source.expected("`property TYPE NAME`", line)),
        };
        Ok(Self {
            name: name.to_string(),
            length,
            value: Scalar::parse(source, value)?,
        })
    }
}

impl Scalar {
    fn parse(source: &Source, name: &str) -> Result<Self, Diagnostic> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(source.expected("a type such as float or uchar", name)),
        })
    }

    /// The value of a colour channel at its brightest.
    pub fn white(self) -> f32 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 | Self::I32 | Self::U32 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::F32 | Self::F64 => 1.0,
        }
    }
}
