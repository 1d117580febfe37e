//! Plain JSON values, as glTF's extensions hold them.

use serde_json::Value;

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A JSON value as an index or a size.
pub(super) fn whole(value: &Value) -> Option<usize> {
    u32::try_from(value.as_u64()?)
        .ok()
        .map(|value| value as usize)
}
