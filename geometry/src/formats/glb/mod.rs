//! Binary glTF 2.0: triangle meshes, node transforms, base colours and their textures.
//!
//! glTF's colours are linear and its textures start at the top; both are converted here.

mod accessor;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
const UNSIGNED_INT: u64 = 5125;
const FLOAT: u64 = 5126;
const GAMMA: f32 = 2.2;
