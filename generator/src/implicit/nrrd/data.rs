//! The samples in one of an NRRD volume's files: what to skip, and how they are encoded.

use std::io::Read;
use std::path::Path;

use flate2::bufread::GzDecoder;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;

use super::header::Header;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// The `byte skip` which says that the samples end the data.
const FROM_THE_END: i32 = -1;
/// No more is unpacked beyond the samples and a stated skip, since a small file can unpack to any size.
const MOST_SPARE_BYTES: usize = 64 << 20;
/// So many blanks after the samples are just a line end.
const LINE_END_BYTES: usize = 2;

pub(super) fn skip_lines(bytes: &mut Vec<u8>, count: usize) {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let skipped: usize = lines.take(count).map(<[u8]>::len).sum();
    bytes.drain(..skipped);
}

/// The `needed` bytes of samples among those `stored` in `file`. If there are more, `excess` gets a warning.
///
/// Lines are skipped before unpacking, and bytes after it.
pub(super) fn decode(
    header: &Header,
    file: &Path,
    mut stored: Vec<u8>,
    needed: usize,
    excess: &mut Option<Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    skip_lines(&mut stored, header.whole("lineskip")?.max(0) as usize);
    let skip = header.whole("byteskip")?;
    if skip < FROM_THE_END {
        return Err(header.wrong(header.required("byteskip")?, "a byte skip of -1 or more"));
    }

    let encoding = header.required("encoding")?;
    let mut bytes = match encoding.to_lowercase().as_str() {
        "raw" => stored,
        "gzip" | "gz" => {
            let most = skip.max(0) as usize + needed + MOST_SPARE_BYTES;
            let bytes = gunzip(&stored, most).map_err(|error| error.in_file(file))?;
            if skip == FROM_THE_END && bytes.len() == most {
                let message =
                    format!("this byte skip would pass over {MOST_SPARE_BYTES} bytes or more");
                let error = header.0.error(header.required("byteskip")?, message);
                return Err(error.hint("give the number of bytes to skip"));
            }
            bytes
        }
        _ => return Err(header.wrong(encoding, "the encoding raw or gzip")),
    };
    let start = usize::try_from(skip).unwrap_or(bytes.len().saturating_sub(needed));
    bytes.drain(..start.min(bytes.len()));

    let sizes = header.required("sizes")?;
    let mismatch = |found: &str| {
        let name = file.file_name().unwrap_or_default().display();
        format!("these sizes and this type need {needed} bytes of data, and {name} has {found}")
    };
    let Some(rest) = bytes.get(needed..) else {
        return Err(header
            .0
            .error(sizes, mismatch(&format!("only {}", bytes.len()))));
    };
    if rest.len() > LINE_END_BYTES || !rest.trim_ascii().is_empty() {
        excess.get_or_insert_with(|| {
            let warning = header.0.warning(sizes, mismatch("more, which is left out"));
            warning
                .hint("if the surface looks scrambled, check the sizes, the type and the byte skip")
        });
    }
    bytes.truncate(needed);
    Ok(bytes)
}

/// The first `most` bytes of all the gzip members with which `packed` starts.
fn gunzip(mut packed: &[u8], most: usize) -> Result<Vec<u8>, Diagnostic> {
    limits::check_memory(most, "the volume")?;
    let mut bytes = Vec::with_capacity(most);
    loop {
        let room = (most - bytes.len()) as u64;
        let read = GzDecoder::new(&mut packed)
            .take(room)
            .read_to_end(&mut bytes);
        read.map_err(|cause| {
            Diagnostic::error(format!("the compressed data is damaged: {cause}"))
        })?;
        if bytes.len() == most || !packed.starts_with(&GZIP_MAGIC) {
            return Ok(bytes);
        }
    }
}
