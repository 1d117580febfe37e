//! Channels of `KHR_animation_pointer`, which animate properties other than a node's transform.

use std::io;

use gltf::Glb;
use gltf::json::Index;
use gltf::json::animation::Sampler;
use serde_json::{Value, json};

pub(super) const EXTENSION: &str = "KHR_animation_pointer";

pub(super) struct Pointer {
    /// A JSON pointer to the property, such as `/cameras/0/perspective/yfov`.
    pub path: String,
    pub sampler: Index<Sampler>,
}

/// Adds the channels to the animation of a finished file. gltf-json cannot hold them, since they have no node.
pub(super) fn add_channels(file: Vec<u8>, pointers: &[Pointer]) -> io::Result<Vec<u8>> {
    if pointers.is_empty() {
        return Ok(file);
    }
    let mut glb = Glb::from_slice(&file).map_err(io::Error::other)?;
    let mut document: Value = serde_json::from_slice(&glb.json)?;

    let channels = &mut document["animations"][0]["channels"];
    let mut all: Vec<Value> = channels
        .as_array_mut()
        .map(std::mem::take)
        .unwrap_or_default();
    for Pointer { path, sampler } in pointers {
        let target = json!({ "path": "pointer", "extensions": { EXTENSION: { "pointer": path } } });
        all.push(json!({ "sampler": sampler, "target": target }));
    }
    *channels = all.into();

    glb.json = serde_json::to_vec(&document)?.into();
    glb.to_vec().map_err(io::Error::other)
}
