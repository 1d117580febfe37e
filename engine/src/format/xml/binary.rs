//! Recognising a file that is no XML text at all, so that the message can say what it is.

use orrery_geometry::input::{Diagnostic, Source};

/// Bytes looked at to tell binary data from text.
const SAMPLE: usize = 1024;
/// Text has at most one control character in this many. Random bytes have one in ten.
const CHARACTERS_PER_CONTROL: usize = 32;

const SCENE_HINT: &str = "a scene is XML that starts with `<world>`";
const MODEL_HINT: &str = "to open a model, give its file the extension of its format";
const ARCHIVE_HINT: &str = "unpack it, and open the scene inside";
const TEXT_HINT: &str = "save the scene as plain text, in UTF-8";
const IMAGE_HINT: &str = "a scene shows an image on a model, with <texture file=\"...\"/>";

/// How a file starts, what it then is, and what to do about it.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"\x1f\x8b", "a gzip archive", ARCHIVE_HINT),
    (b"7z\xbc\xaf", "a 7z archive", ARCHIVE_HINT),
    (b"Rar!\x1a", "a RAR archive", ARCHIVE_HINT),
    (b"%PDF-", "a PDF document", SCENE_HINT),
    (b"{\\rtf", "a Rich Text document", TEXT_HINT),
    (b"\xff\xfe\0\0", "UTF-32 text", TEXT_HINT),
    (b"\0\0\xfe\xff", "UTF-32 text", TEXT_HINT),
    (b"glTF\x02", "a binary glTF model", MODEL_HINT),
    (b"\x7fELF", "a program", SCENE_HINT),
    (b"MZ\x90", "a program", SCENE_HINT),
];

/// Fails if `source` is an image, an archive or other binary data.
pub(super) fn check_is_text(source: &Source) -> Result<(), Diagnostic> {
    if source.body().trim_start().starts_with('<') {
        return Ok(());
    }
    let refuse = |kind: &str, hint: &str| {
        let error = Diagnostic::error(format!("this is {kind}, not a scene"));
        Err(error.in_file(source.path()).hint(hint))
    };

    let bytes = source.bytes();
    let known = SIGNATURES
        .iter()
        .find(|(start, ..)| bytes.starts_with(start));
    if let Some((_, kind, hint)) = known {
        return refuse(kind, hint);
    }
    // Some images' signatures, such as `BM`, could also start a text.
    let is_binary = has_many_controls(source.body());
    match image::guess_format(&bytes) {
        Ok(format) if is_binary || !bytes[0].is_ascii() => {
            let name = format!("{format:?}").to_uppercase();
            refuse(&format!("an image in {name} format"), IMAGE_HINT)
        }
        _ if is_binary => refuse("binary data", SCENE_HINT),
        _ => Ok(()),
    }
}

fn has_many_controls(text: &str) -> bool {
    let sample = text.chars().take(SAMPLE);
    let controls = sample.filter(|character| character.is_control() && !character.is_whitespace());
    controls.count() > text.len().min(SAMPLE).div_ceil(CHARACTERS_PER_CONTROL)
}
