//! Arrays of numbers and tracks, as the player reads them.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use crate::export::baking::{Key, Track};

/// Numbers as the player's `floats` reads them.
pub fn packed(numbers: impl IntoIterator<Item = f32>) -> String {
    let bytes: Vec<u8> = numbers.into_iter().flat_map(f32::to_le_bytes).collect();
    BASE64_STANDARD.encode(bytes)
}

pub fn packed_track<const N: usize>(track: &Track<[f32; N]>) -> Value {
    packed_keys(&track.rest, &track.keys)
}

/// A constant track is just its numbers. Otherwise only the numbers that change have keys.
pub fn packed_keys(rest: &[f32], keys: &[Key<impl AsRef<[f32]>>]) -> Value {
    if keys.is_empty() {
        return json!(rest);
    }
    let changes = |&column: &usize| {
        keys.iter()
            .any(|key| key.value.as_ref()[column] != rest[column])
    };
    let columns: Vec<usize> = (0..rest.len()).filter(changes).collect();
    let values = keys
        .iter()
        .flat_map(|key| columns.iter().map(|&column| key.value.as_ref()[column]));
    json!({
        "rest": packed(rest.iter().copied()),
        "columns": columns,
        "times": packed(keys.iter().map(|key| key.time)),
        "values": packed(values),
    })
}

/// A track of one number, in double precision.
pub fn precise_track(track: &Track<f64>) -> Value {
    let Track { rest, keys } = track;
    if keys.is_empty() {
        return json!([rest]);
    }
    let values: Vec<f64> = keys.iter().map(|key| key.value).collect();
    json!({
        "rest": [rest],
        "columns": [0],
        "times": packed(keys.iter().map(|key| key.time)),
        "values": values,
    })
}
