//! Arrays of numbers as base 64.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

/// Numbers as the player's `floats` reads them.
pub fn packed(numbers: impl IntoIterator<Item = f32>) -> String {
    let bytes: Vec<u8> = numbers.into_iter().flat_map(f32::to_le_bytes).collect();
    BASE64_STANDARD.encode(bytes)
}
