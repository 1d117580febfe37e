//! Formats that are not read. Each gets one error, which names it and the way out.

use std::path::Path;

use crate::input::Diagnostic;

const VIA_BLENDER: &str = "open it in Blender, which is free, and choose File > Export > glTF 2.0";
const FROM_ITS_PROGRAM: &str =
    "export it as glTF or OBJ from the program that made it; download sites often offer those too";

struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// How its files start, whatever they are called; empty if that tells nothing.
    signature: &'static [u8],
    way_out: &'static str,
}

const fn format(
    name: &'static str,
    extensions: &'static [&'static str],
    signature: &'static [u8],
    way_out: &'static str,
) -> Foreign {
    Foreign {
        name,
        extensions,
        signature,
        way_out,
    }
}

const FORMATS: [Foreign; 11] = [
    format("FBX", &["fbx"], b"Kaydara FBX", VIA_BLENDER),
    format("Collada", &["dae"], b"", FROM_ITS_PROGRAM),
    format("Blender", &["blend"], b"BLENDER", VIA_BLENDER),
    format(
        "USD",
        &["usd", "usda", "usdc", "usdz"],
        b"PXR-USDC",
        VIA_BLENDER,
    ),
    format("3ds Max", &["3ds", "max"], b"", FROM_ITS_PROGRAM),
    format("Maya", &["ma", "mb"], b"//Maya", FROM_ITS_PROGRAM),
    format("Cinema 4D", &["c4d"], b"", FROM_ITS_PROGRAM),
    format("SketchUp", &["skp"], b"", FROM_ITS_PROGRAM),
    format(
        "STEP or IGES",
        &["step", "stp", "iges", "igs"],
        b"ISO-10303",
        FROM_ITS_PROGRAM,
    ),
    format(
        "VRML, X3D or 3MF",
        &["wrl", "x3d", "3mf"],
        b"#VRML",
        FROM_ITS_PROGRAM,
    ),
    format(
        "archive",
        &["zip", "rar", "7z"],
        b"PK\x03\x04",
        "unpack it, and name the .gltf, .glb or .obj file inside",
    ),
];

/// The error for a file of a format that is not read, told by its name or by its first `bytes`.
#[doc(hidden)]
pub fn refuse_foreign(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let by_name = FORMATS
        .iter()
        .find(|format| format.extensions.contains(&extension.as_str()));
    let by_start = || {
        FORMATS
            .iter()
            .find(|format| !format.signature.is_empty() && bytes.starts_with(format.signature))
    };
    match by_name.or_else(by_start) {
        Some(Foreign { name, way_out, .. }) => {
            Err(Diagnostic::error(format!("{name} files cannot be read"))
                .in_file(path)
                .hint(*way_out))
        }
        None => Ok(()),
    }
}
