//! Formats that are not read. Each gets one error, which names it and says how to convert it.

use std::path::Path;

use crate::input::Diagnostic;

const VIA_BLENDER: &str = "open it in Blender, which is free, and choose File > Export > glTF 2.0";
const RE_EXPORT: &str =
    "export it as glTF or OBJ from the program that made it; download sites often offer those too";

const UNPACK: &str = "unpack it, and name the .gltf, .glb or .obj file inside";

/// Each format's name, its extensions, its magic number (empty if it has none) and the advice.
const FORMATS: [(&str, &str, &[u8], &str); 11] = [
    ("FBX", "fbx", b"Kaydara FBX", VIA_BLENDER),
    ("Collada", "dae", b"", RE_EXPORT),
    ("Blender", "blend", b"BLENDER", VIA_BLENDER),
    ("USD", "usd usda usdc usdz", b"PXR-USDC", VIA_BLENDER),
    ("3ds Max", "3ds max", b"", RE_EXPORT),
    ("Maya", "ma mb", b"//Maya", RE_EXPORT),
    ("Cinema 4D", "c4d", b"", RE_EXPORT),
    ("SketchUp", "skp", b"", RE_EXPORT),
    ("STEP or IGES", "step stp iges igs", b"ISO-10303", RE_EXPORT),
    ("VRML, X3D or 3MF", "wrl x3d 3mf", b"#VRML", RE_EXPORT),
    ("archive", "zip rar 7z", b"PK\x03\x04", UNPACK),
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
        .find(|(_, extensions, ..)| extensions.split(' ').any(|known| known == extension));
    let by_magic = FORMATS
        .iter()
        .find(|(_, _, magic, _)| !magic.is_empty() && bytes.starts_with(magic));
    let Some((name, _, _, advice)) = by_name.or(by_magic) else {
        return Ok(());
    };
    let error = Diagnostic::error(format!("{name} files cannot be read"));
    Err(error.in_file(path).hint(*advice))
}
