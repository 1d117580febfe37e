//! The images in one file: the pages of a TIFF, or the single image of another format.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat, ImageReader};
use orrery_geometry::input::Diagnostic;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

/// The bits of `NewSubfileType` that mark a thumbnail and a transparency mask.
const NOT_A_PAGE: u32 = 0b101;
/// The version in the header of a BigTIFF, whose offsets have eight bytes in place of four.
const BIG_TIFF: u8 = 43;

/// Calls `visit` with each image in `bytes`, which are the contents of `file`.
pub(super) fn for_each_page(
    file: &Path,
    mut bytes: Vec<u8>,
    mut visit: impl FnMut(DynamicImage) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let format = image::guess_format(&bytes).or_else(|_| ImageFormat::from_path(file));
    let format = format.map_err(unreadable)?;
    let decode = |bytes: &[u8]| {
        let reader = ImageReader::with_format(Cursor::new(bytes), format);
        reader.decode().map_err(unreadable)
    };
    if format != ImageFormat::Tiff {
        return visit(decode(&bytes)?);
    }

    // The `image` crate decodes only the page that the header points to, so each takes that place in turn.
    for offset in page_offsets(&bytes).map_err(unreadable)? {
        point_header_at(&mut bytes, offset);
        visit(decode(&bytes)?)?;
    }
    Ok(())
}

fn unreadable(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the image: {cause}"))
}

/// Where each page's image file directory starts.
fn page_offsets(bytes: &[u8]) -> tiff::TiffResult<Vec<u64>> {
    let mut decoder = Decoder::new(Cursor::new(bytes))?;
    let mut offsets = Vec::new();
    loop {
        let kind: Option<u32> = decoder.find_tag_unsigned(Tag::NewSubfileType)?;
        if kind.unwrap_or(0) & NOT_A_PAGE == 0 {
            offsets.extend(decoder.ifd_pointer().map(|pointer| pointer.0));
        }
        if !decoder.more_images() {
            return Ok(offsets);
        }
        decoder.next_image()?;
    }
}

/// In both kinds of TIFF, the header's offset starts as far into the file as it is long.
fn point_header_at(bytes: &mut [u8], offset: u64) {
    let is_big_endian = bytes.starts_with(b"MM");
    let width = if bytes[2..4].contains(&BIG_TIFF) {
        size_of::<u64>()
    } else {
        size_of::<u32>()
    };
    let field = &mut bytes[width..2 * width];
    field.copy_from_slice(&offset.to_le_bytes()[..width]);
    if is_big_endian {
        field.reverse();
    }
}
