//! Draco, which compresses a primitive, and meshopt, which compresses a buffer view.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use glam::Vec3;
use serde_json::Value;

use super::damaged;
use super::value::whole;
use crate::input::Diagnostic;
use crate::limits;

/// meshopt spends at least a few bits on each group of 16 bytes, so a higher ratio means a damaged file.
const MAX_MESHOPT_RATIO: usize = 2048;
/// The high half of the first byte of a sequence of indices.
const SEQUENCE_HEADER: u8 = 0xd0;

/// `points` and `corners` are what the accessors declare, and bound what may be unpacked.
pub(super) fn unpack_draco(
    bytes: &[u8],
    points: u64,
    corners: u64,
) -> Result<draco_core::Mesh, Diagnostic> {
    // Encoders split points at seams, and some then declare the count from before.
    let most = points.max(corners);
    let mut limits = DecodeLimits::default();
    limits.max_points = most;
    limits.max_faces = most;

    let mut mesh = draco_core::Mesh::new();
    let decoded = MeshDecoder::new().decode(
        &mut DecoderBuffer::new(bytes).with_limits(limits),
        &mut mesh,
    );
    decoded.map_err(|cause| damaged(format!("its Draco data cannot be unpacked: {cause}")))?;
    Ok(mesh)
}

pub(super) fn unpack_meshopt(bytes: &[u8], packing: &Value) -> Result<Vec<u8>, Diagnostic> {
    let count = whole(&packing["count"]).unwrap_or(0);
    let stride = whole(&packing["byteStride"]).unwrap_or(0);
    let refusal = || damaged("its meshopt data cannot be unpacked");
    if count.saturating_mul(stride.max(1)) > bytes.len().saturating_mul(MAX_MESHOPT_RATIO) {
        return Err(refusal());
    }
    limits::check_memory(2 * count * stride, "the model")?;

    let narrowed = |indices: Vec<u32>| {
        indices
            .iter()
            .flat_map(|index| index.to_le_bytes().into_iter().take(stride))
            .collect()
    };
    let unpacked = match (packing["mode"].as_str(), stride) {
        (Some("TRIANGLES"), 2 | 4) if count.is_multiple_of(3) => {
            meshopt::decode_index_buffer(bytes, count)
                .ok()
                .map(narrowed)
        }
        (Some("INDICES"), 2 | 4) => index_sequence(bytes, count).map(narrowed),
        (Some("ATTRIBUTES"), _) => attributes(bytes, count, stride),
        _ => None,
    };

    let mut unpacked = unpacked.ok_or_else(refusal)?;
    match (packing["filter"].as_str(), stride) {
        (None | Some("NONE"), _) => {}
        (Some("OCTAHEDRAL"), 4 | 8) => decode_octahedral(&mut unpacked, stride / 4),
        (Some("EXPONENTIAL"), _) => decode_exponential(&mut unpacked),
        (Some(filter), _) => {
            return Err(Diagnostic::error(format!(
                "the meshopt filter {} is not supported",
                crate::input::quote(filter)
            )));
        }
    }
    Ok(unpacked)
}

fn attributes(bytes: &[u8], count: usize, stride: usize) -> Option<Vec<u8>> {
    // The crate takes the stride from a type.
    macro_rules! by_words {
  ($($words:literal)*) => {
   match stride / 4 {
    $($words => meshopt::decode_vertex_buffer::<[u32; $words]>(bytes, count).ok()?.into_flattened(),)*
    _ => return None,
   }
  };
 }
    if !stride.is_multiple_of(4) {
        return None;
    }
    let words = by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    Some(words.into_iter().flat_map(u32::to_ne_bytes).collect())
}

/// Each index is a zigzag-encoded delta from one of two earlier ones, written as a varint.
fn index_sequence(bytes: &[u8], count: usize) -> Option<Vec<u32>> {
    let mut bytes = bytes.iter();
    if bytes.next()? & 0xf0 != SEQUENCE_HEADER {
        return None;
    }

    let mut latest = [0u32; 2];
    let next_index = |_| {
        let mut code = 0;
        for shift in (0..u32::BITS).step_by(7) {
            let byte = bytes.next()?;
            code |= u32::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                break;
            }
        }
        let delta = if code & 2 == 0 {
            code >> 2
        } else {
            !(code >> 2)
        };
        let index = &mut latest[code as usize & 1];
        *index = index.wrapping_add(delta);
        Some(*index)
    };
    (0..count).map(next_index).collect()
}

/// Decodes octahedral normals to unit vectors, in components of `size` bytes.
fn decode_octahedral(bytes: &mut [u8], size: usize) {
    let greatest = if size == 1 {
        f32::from(i8::MAX)
    } else {
        f32::from(i16::MAX)
    };
    for entry in bytes.chunks_mut(4 * size) {
        let [x, y, one] = [0, 1, 2].map(|axis| match size {
            1 => f32::from(entry[axis] as i8),
            _ => f32::from(i16::from_le_bytes([entry[2 * axis], entry[2 * axis + 1]])),
        });
        let z = one - x.abs() - y.abs();
        let fold = z.min(0.0);
        let unit = Vec3::new(x + fold * x.signum(), y + fold * y.signum(), z).normalize_or_zero();
        for (component, value) in entry.chunks_mut(size).zip(unit.to_array()) {
            component.copy_from_slice(&((value * greatest).round() as i16).to_le_bytes()[..size]);
        }
    }
}

/// Decodes floats that are stored as a signed 8-bit exponent over a signed 24-bit mantissa.
fn decode_exponential(bytes: &mut [u8]) {
    for word in bytes.as_chunks_mut().0 {
        let packed = i32::from_le_bytes(*word);
        let mantissa = (packed << 8) >> 8;
        *word = (mantissa as f32 * 2f32.powi(packed >> 24)).to_le_bytes();
    }
}
