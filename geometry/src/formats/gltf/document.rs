//! A file's JSON with the bytes of its buffers. Every index and range is checked where it is used.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};

use base64::Engine;
use gltf::json::root::Get;
use gltf::json::{Index, Root, buffer};
use serde_json::Value;

use super::value::{list, whole};
use super::{compression, damaged};
use crate::input::{Diagnostic, FileStamp, Source, quote, read_file};
use crate::limits;

const HEADER_BYTES: usize = 12;
/// What a file may require. Others that it only uses are left out, with a note.
const SUPPORTED: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_texture_webp",
    "KHR_materials_unlit",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_emissive_strength",
    "KHR_materials_transmission",
];

pub(super) struct Document<'a> {
    pub root: Root,
    /// The same as plain JSON, for what extensions add.
    pub json: Value,
    path: &'a Path,
    binary_chunk: Option<Cow<'a, [u8]>>,
    /// Each is read, or unpacked, when it is first needed.
    buffers: Vec<OnceCell<Vec<u8>>>,
    unpacked_views: Vec<OnceCell<Vec<u8>>>,
    pub dependencies: RefCell<Vec<(PathBuf, FileStamp)>>,
    /// What the file has that is not shown.
    left_out: RefCell<Vec<String>>,
}

pub(super) enum Location {
    Inline(Vec<u8>),
    File(PathBuf),
}

impl<'a> Document<'a> {
    pub fn open(path: &'a Path, bytes: &'a [u8]) -> Result<Self, Diagnostic> {
        let (text, binary_chunk) = if bytes.starts_with(b"glTF") {
            split_chunks(bytes)?
        } else {
            (Cow::Borrowed(bytes), None)
        };
        let json = parse(path, &text, bytes.starts_with(b"glTF"))?;
        check_support(&json)?;

        let root = typed(&json)?;
        let cells = |count: usize| vec![OnceCell::new(); count];
        let document = Self {
            buffers: cells(root.buffers.len()),
            unpacked_views: cells(root.buffer_views.len()),
            root,
            json,
            path,
            binary_chunk,
            dependencies: RefCell::default(),
            left_out: RefCell::default(),
        };

        for name in list(&document.json["extensionsUsed"])
            .iter()
            .filter_map(Value::as_str)
        {
            if !SUPPORTED.contains(&name) {
                document.leave_out(name);
            }
        }
        Ok(document)
    }

    pub fn leave_out(&self, what: &str) {
        const MAX_NAMED: usize = 20;
        let mut left_out = self.left_out.borrow_mut();
        if left_out.len() < MAX_NAMED && left_out.iter().all(|known| known != what) {
            left_out.push(what.into());
        }
    }

    pub fn note(&self) -> Option<Diagnostic> {
        let left_out = self.left_out.borrow();
        (!left_out.is_empty())
            .then(|| Diagnostic::note(format!("left out of the model: {}", left_out.join(", "))))
    }

    /// `what` names the kind of entry in the error.
    pub fn get<T>(&self, what: &str, index: Index<T>) -> Result<&T, Diagnostic>
    where
        Root: Get<T>,
    {
        self.root
            .get(index)
            .ok_or_else(|| damaged(format!("there is no {what} {index}")))
    }

    pub fn locate(&self, uri: &str) -> Result<Location, Diagnostic> {
        if let Some(data) = uri.strip_prefix("data:") {
            let (_, encoded) = data
                .split_once(";base64,")
                .ok_or_else(|| damaged("inline data is not in base64"))?;
            let bytes = base64::engine::general_purpose::STANDARD_NO_PAD
                .decode(encoded.trim_end_matches('='));
            return bytes
                .map(Location::Inline)
                .map_err(|cause| damaged(format!("inline data: {cause}")));
        }

        let name = percent_decoded(uri).replace('\\', "/");
        if name.contains("://") || name.starts_with("//") {
            let error = Diagnostic::error(format!(
                "{} is not a local file, and is never fetched",
                quote(uri)
            ));
            return Err(error.hint("put the file beside the model, and name it there"));
        }
        Ok(Location::File(
            self.path.parent().unwrap_or(Path::new("")).join(name),
        ))
    }

    fn buffer(&self, index: Index<buffer::Buffer>) -> Result<&[u8], Diagnostic> {
        let Some(uri) = &self.get("buffer", index)?.uri else {
            return self
                .binary_chunk
                .as_deref()
                .ok_or_else(|| damaged(format!("buffer {index} has no data")));
        };
        let cell = &self.buffers[index.value()];
        if let Some(bytes) = cell.get() {
            return Ok(bytes);
        }

        let bytes = match self.locate(uri)? {
            Location::Inline(bytes) => bytes,
            Location::File(path) => {
                self.dependencies
                    .borrow_mut()
                    .push((path.clone(), FileStamp::of(&path)));
                read_file(&path, limits::MODEL_BYTES).map_err(|cause| {
                    let error = Diagnostic::error(format!(
                        "cannot read the model's data in {}: {}",
                        quote(uri),
                        cause.message
                    ));
                    error.hint("a .gltf file needs the other files of its download beside it")
                })?
            }
        };
        Ok(cell.get_or_init(|| bytes))
    }

    pub fn view(&self, index: Index<buffer::View>) -> Result<&[u8], Diagnostic> {
        self.get("buffer view", index)?;
        let view = &self.json["bufferViews"][index.value()];
        let extensions = &view["extensions"];
        let Some(packing) = extensions
            .get("EXT_meshopt_compression")
            .or(extensions.get("KHR_meshopt_compression"))
        else {
            return self.range(view, index);
        };

        let cell = &self.unpacked_views[index.value()];
        if let Some(bytes) = cell.get() {
            return Ok(bytes);
        }
        let bytes = compression::unpack_meshopt(self.range(packing, index)?, packing)?;
        Ok(cell.get_or_init(|| bytes))
    }

    fn range(&self, range: &Value, view: Index<buffer::View>) -> Result<&[u8], Diagnostic> {
        let buffer = self.buffer(Index::new(whole(&range["buffer"]).unwrap_or(0) as u32))?;
        let rest = buffer.get(whole(&range["byteOffset"]).unwrap_or(0)..);
        let bytes = rest
            .zip(whole(&range["byteLength"]))
            .and_then(|(rest, length)| rest.get(..length));
        bytes.ok_or_else(|| {
            damaged(format!(
                "buffer view {view} runs past the end of its data, which may be cut off"
            ))
        })
    }
}

type Chunks<'a> = (Cow<'a, [u8]>, Option<Cow<'a, [u8]>>);

fn split_chunks(bytes: &[u8]) -> Result<Chunks<'_>, Diagnostic> {
    let word = |at: usize| {
        bytes
            .get(at..)
            .and_then(<[u8]>::first_chunk::<4>)
            .map(|&word| u32::from_le_bytes(word) as usize)
    };
    if word(4) == Some(1) {
        return Err(too_old());
    }
    if word(8).is_none_or(|length| !(HEADER_BYTES..=bytes.len()).contains(&length)) {
        return Err(damaged("it is cut off"));
    }
    let chunks = gltf::Glb::from_slice(bytes).map_err(damaged)?;
    Ok((chunks.json, chunks.bin))
}

fn too_old() -> Diagnostic {
    Diagnostic::error("this is glTF 1, and only glTF 2 is read")
        .hint("convert it with gltf-pipeline")
}

fn parse(path: &Path, text: &[u8], is_chunk: bool) -> Result<Value, Diagnostic> {
    limits::check_memory(text.len().saturating_mul(4), "the model")?;
    let source = Source::decode(path, text.to_vec());
    serde_json::from_str(source.body().trim_end_matches('\0')).map_err(|cause| {
        let line = source.body().lines().nth(cause.line().saturating_sub(1));
        match line {
            Some(line) if !is_chunk => damaged(&cause)
                .at(source.place_of(line.get(cause.column().saturating_sub(1)..).unwrap_or(line))),
            _ => damaged(cause),
        }
    })
}

fn check_support(json: &Value) -> Result<(), Diagnostic> {
    match json["asset"]["version"].as_str() {
        None => return Err(Diagnostic::error("this JSON file is no glTF model")),
        Some(version) if version.starts_with('1') => return Err(too_old()),
        Some(_) => {}
    }

    let mut required = list(&json["extensionsRequired"])
        .iter()
        .filter_map(Value::as_str);
    // These only refine a material, which shows well enough without.
    match required.find(|name| !SUPPORTED.contains(name) && !name.starts_with("KHR_materials_")) {
        Some(name) => Err(Diagnostic::error(format!(
            "the model needs the glTF extension {}, which is not supported",
            quote(name)
        ))
        .hint("export it again without that option")),
        None => Ok(()),
    }
}

/// Deserialises only the geometry, so that a mistake in a camera or an animation does no harm.
fn typed(json: &Value) -> Result<Root, Diagnostic> {
    let mut parts = serde_json::Map::new();
    for name in [
        "asset",
        "accessors",
        "buffers",
        "bufferViews",
        "meshes",
        "nodes",
        "skins",
    ] {
        parts.extend(json.get(name).map(|part| (name.to_owned(), part.clone())));
    }
    serde_json::from_value(Value::Object(parts)).map_err(damaged)
}

fn percent_decoded(uri: &str) -> String {
    let mut bytes = Vec::new();
    let mut at = 0;
    while let Some(&byte) = uri.as_bytes().get(at) {
        let escaped = uri
            .get(at + 1..at + 3)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        match escaped {
            Some(escaped) if byte == b'%' => {
                bytes.push(escaped);
                at += 3;
            }
            _ => {
                bytes.push(byte);
                at += 1;
            }
        }
    }
    String::from_utf8_lossy(&bytes).into()
}
