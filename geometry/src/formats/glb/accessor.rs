//! The container, and typed views into its binary chunk. Every offset is checked.

use serde_json::Value;

use super::{BINARY_CHUNK, FLOAT, JSON_CHUNK, UNSIGNED_INT};
use crate::input::Diagnostic;

type Decode = fn(&[u8]) -> f64;

pub(super) struct Container<'a> {
    pub json: Value,
    binary: &'a [u8],
}

pub(super) fn damaged(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("the glTF file is damaged: {what}"))
        .hint("export it again as glTF 2.0 binary")
}

/// A JSON value as an index or a size.
pub(super) fn index(value: &Value) -> Option<usize> {
    value
        .as_u64()
        .filter(|&value| value <= u64::from(u32::MAX))
        .map(|value| value as usize)
}

impl<'a> Container<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Diagnostic> {
        let word = |bytes: &[u8], at: usize| {
            Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
        };
        if word(bytes, 4) != Some(2) || word(bytes, 8).is_none_or(|length| length > bytes.len()) {
            return Err(damaged("it is cut off, or not version 2"));
        }
        let chunk = |at: usize, kind: &[u8; 4]| {
            let body = bytes.get(at + 8..)?.get(..word(bytes, at)?)?;
            (&bytes[at + 4..at + 8] == kind).then_some(body)
        };
        let text = chunk(12, JSON_CHUNK).ok_or_else(|| damaged("it has no JSON chunk"))?;
        let json = serde_json::from_slice(text).map_err(damaged)?;
        Ok(Self {
            json,
            binary: chunk(20 + text.len(), BINARY_CHUNK).unwrap_or_default(),
        })
    }

    /// The entry of a top-level list that `reference` names; null if there is none.
    pub fn entry(&self, list: &str, reference: &Value) -> &Value {
        index(reference).map_or(&Value::Null, |index| &self.json[list][index])
    }

    pub fn view(&self, reference: &Value) -> Option<&'a [u8]> {
        let view = self.entry("bufferViews", reference);
        let inside = self.entry("buffers", &view["buffer"])["uri"].is_null();
        self.binary
            .get(index(&view["byteOffset"]).unwrap_or(0)..)?
            .get(..index(&view["byteLength"])?)
            .filter(|_| inside)
    }

    /// An accessor's entries of `N` components.
    pub fn read<const N: usize>(&self, reference: &Value) -> Result<Vec<[f64; N]>, Diagnostic> {
        let accessor = self.entry("accessors", reference);
        if !accessor["sparse"].is_null() {
            return Err(Diagnostic::error("sparse glTF accessors are not supported")
                .hint("export without them"));
        }
        self.entries(accessor).ok_or_else(|| {
            damaged(format!(
                "accessor {reference} does not fit the data in the file"
            ))
        })
    }

    fn entries<const N: usize>(&self, accessor: &Value) -> Option<Vec<[f64; N]>> {
        let (size, full, decode): (usize, f64, Decode) = match accessor["componentType"].as_u64()? {
            5120 => (1, 127.0, |b| f64::from(b[0] as i8)),
            5121 => (1, 255.0, |b| f64::from(b[0])),
            5122 => (2, 32767.0, |b| f64::from(i16::from_le_bytes([b[0], b[1]]))),
            5123 => (2, 65535.0, |b| f64::from(u16::from_le_bytes([b[0], b[1]]))),
            UNSIGNED_INT => (4, 1.0, |b| {
                f64::from(u32::from_le_bytes([b[0], b[1], b[2], b[3]]))
            }),
            FLOAT => (4, 1.0, |b| {
                f64::from(f32::from_le_bytes([b[0], b[1], b[2], b[3]]))
            }),
            _ => return None,
        };
        let scale = if accessor["normalized"] == true {
            full
        } else {
            1.0
        };
        let stride = index(&self.entry("bufferViews", &accessor["bufferView"])["byteStride"])
            .unwrap_or(0)
            .max(size * N);
        let bytes = self
            .view(&accessor["bufferView"])?
            .get(index(&accessor["byteOffset"]).unwrap_or(0)..)?;
        let entry = |entry: usize| {
            let bytes = bytes.get(entry * stride..entry * stride + size * N)?;
            Some(std::array::from_fn(|component| {
                decode(&bytes[component * size..]) / scale
            }))
        };
        (0..index(&accessor["count"])?).map(entry).collect()
    }
}
