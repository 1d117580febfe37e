//! Reading a file's bytes without hanging or running out of memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::Diagnostic;

/// The bytes of the regular file at `path`, if there are at most `limit` of them.
pub fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let refuse = |message: String| Diagnostic::error(message).in_file(path);
    let unreadable = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => {
            refuse("there is no such file".into()).hint("check the name and the folder")
        }
        _ => refuse(format!("cannot read the file: {cause}")),
    };
    // Opening a pipe would wait for its writer, so look before opening.
    let found = fs::metadata(path).map_err(unreadable)?;
    if !found.is_file() {
        let kind = if found.is_dir() {
            "a folder"
        } else {
            "a device or a pipe"
        };
        return Err(refuse(format!("this is {kind}, not a regular file")));
    }
    if found.len() > limit {
        return Err(refuse(format!(
            "{} bytes pass the limit of {} MiB",
            found.len(),
            limit >> 20
        )));
    }
    let size = found.len() as usize;
    crate::limits::check_memory(size, "the file").map_err(|error| error.in_file(path))?;
    File::open(path)
        .and_then(|file| read_all(&file, size))
        .map_err(unreadable)
}

fn read_all(file: &File, size: usize) -> io::Result<Vec<u8>> {
    // Most of the time goes into faulting fresh pages in, which cores can share.
    #[cfg(unix)]
    if size > 1 << 24 {
        use rayon::prelude::*;
        use std::os::unix::fs::FileExt;
        const PIECE: usize = 1 << 22;
        let mut bytes = vec![0; size];
        let pieces = bytes.par_chunks_mut(PIECE).enumerate();
        pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64))?;
        return Ok(bytes);
    }
    let mut bytes = Vec::with_capacity(size);
    file.take(size as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}
