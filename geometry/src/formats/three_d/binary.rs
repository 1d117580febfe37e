//! Binary layouts: counts and indices of four bytes, among floats of four or eight.

use super::table::Table;
use super::{Layout, Reading, verdict};
use crate::input::Diagnostic;
use crate::limits;

/// As a float, a word below this would be under 1e-29, which no model holds; so it is an integer.
const MIN_FLOAT_BITS: u32 = 0x0f00_0000;
/// How much of the start tells binary from text.
const PREVIEW_BYTES: usize = 256;
/// A count before doubles takes none of these bytes, or is an `int`, or a `size_t`.
const HEADER_BYTES: [usize; 3] = [0, 4, 8];

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes[..bytes.len().min(PREVIEW_BYTES)].contains(&0)
}

pub(super) fn read(bytes: &[u8]) -> Result<Reading, Diagnostic> {
    limits::check_memory(2 * bytes.len(), "the model's numbers")?;
    let infer = |table: Option<Table>| table.map(|table| verdict::infer(&table, None));
    let usual = infer(words(bytes, u32::from_le_bytes));
    let others = || {
        let big_endian = std::iter::once_with(|| words(bytes, u32::from_be_bytes));
        let with_doubles = HEADER_BYTES.iter().map(|&header| doubles(bytes, header));
        let tables = big_endian.chain(with_doubles);
        tables.filter_map(infer).find_map(Result::ok)
    };

    let reading = match usual {
        Some(Ok(reading)) => reading,
        Some(Err(error)) if error.message.starts_with("index") => return Err(error),
        _ => others().ok_or_else(|| explain(bytes))?,
    };
    Ok(Reading {
        layout: Layout::Binary,
        ..reading
    })
}

/// The error for bytes that fit no binary layout.
fn explain(bytes: &[u8]) -> Diagnostic {
    let size = bytes.len();
    let first = u32::from_le_bytes(bytes.first_chunk().copied().unwrap_or_default());
    let is_count = !f32::from_bits(first).is_normal() || first < MIN_FLOAT_BITS;
    let count = first as usize / 3;
    let message = if is_count && count > size {
        format!(
            "the binary header claims {count} vertices, which does not fit the file's {size} bytes"
        )
    } else {
        format!("these {size} bytes make no surface in any binary layout")
    };
    Diagnostic::error(message).hint("the file is cut off, or it is no model")
}

/// No model is this large or this small; bytes that are read in the wrong way often are.
fn is_plausible(value: f64) -> bool {
    value == 0.0 || value.is_nan() || (1e-29..1e12).contains(&value.abs())
}

fn words(bytes: &[u8], decode: fn([u8; 4]) -> u32) -> Option<Table<'static>> {
    let (words, []) = bytes.as_chunks() else {
        return None;
    };
    let values = words.iter().map(|&word| match decode(word) {
        integer @ ..MIN_FLOAT_BITS => f64::from(integer),
        bits => f64::from(f32::from_bits(bits)),
    });
    let implausible = values.clone().filter(|&value| !is_plausible(value)).count();
    (implausible <= words.len() / 100).then(|| Table::without_rows(values))
}

fn doubles(bytes: &[u8], header_bytes: usize) -> Option<Table<'static>> {
    let (header, rest) = bytes.split_at_checked(header_bytes)?;
    let (doubles, []) = rest.as_chunks() else {
        return None;
    };
    let count = header
        .first_chunk()
        .map(|&word| f64::from(u32::from_le_bytes(word)));
    let values = doubles.iter().map(|&double| f64::from_le_bytes(double));
    values
        .clone()
        .all(is_plausible)
        .then(|| Table::without_rows(count.into_iter().chain(values)))
}
