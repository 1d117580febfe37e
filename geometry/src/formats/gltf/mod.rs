//! glTF 2.0, as text or binary. A file's default scene becomes one model.
//!
//! glTF's colours are linear and its textures start at the top; both are converted here.

mod accessor;
mod builder;
mod clips;
mod compression;
mod deformations;
mod document;
mod hierarchy;
mod material;
mod nodes;
mod primitive;
mod sampler;
mod scene;
mod skinning;
mod tangents;
mod value;
mod write;

pub use builder::{Attributes, GlbBuilder, Wanted};
pub(super) use scene::read;
pub(super) use write::write;

use crate::input::Diagnostic;

/// Whether `bytes` start as binary glTF does, or as its JSON.
pub(super) fn is_gltf(bytes: &[u8]) -> bool {
    let text = bytes.trim_ascii_start();
    let is_json = text
        .strip_prefix(b"{")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""));
    bytes.starts_with(b"glTF") || is_json
}

fn damaged(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("the glTF file is damaged: {what}"))
        .hint("download or export it again")
}
