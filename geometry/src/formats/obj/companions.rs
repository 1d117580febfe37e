//! Names for the MTL and the images that are written beside an OBJ.
//!
//! The user did not name these files, so they must not replace any of the user's. The last line of
//! our MTL records checksums of its own text and of the images. A later export to the same OBJ
//! replaces a file only if it still matches that record, and otherwise takes the next free name.

use std::fs;
use std::path::{Path, PathBuf};

use crate::input::read_file;
use crate::limits;
use crate::output::{is_read_only, real_path};

const RECORD: &str = "# Checksums of the files that Orrery wrote:";

/// The files that go with one OBJ. Nothing is written until they are all named.
pub(super) struct Companions<'a> {
    obj: &'a Path,
    /// The files that the model was read from, which its source still needs.
    sources: Vec<PathBuf>,
    library: PathBuf,
    /// The images of earlier exports.
    old_checksums: Vec<u64>,
    images: Vec<(PathBuf, Vec<u8>)>,
}

impl<'a> Companions<'a> {
    pub fn new(obj: &'a Path, sources: impl Iterator<Item = &'a PathBuf>) -> Self {
        let mut companions = Self {
            obj,
            sources: sources.map(|path| real_path(path)).collect(),
            library: obj.with_extension("mtl"),
            old_checksums: Vec::new(),
            images: Vec::new(),
        };
        let mut attempt = 1;
        while exists(&companions.library) {
            if let Some(checksums) = companions.recorded_images() {
                companions.old_checksums = checksums;
                break;
            }
            companions.library = match attempt {
                1 => obj.with_extension("out.mtl"),
                _ => obj.with_extension(format!("out{attempt}.mtl")),
            };
            attempt += 1;
        }
        companions
    }

    /// Finds a path for an image. Equal images share one.
    pub fn add_image(&mut self, bytes: &[u8], extension: &str) -> PathBuf {
        if let Some((path, _)) = self.images.iter().find(|(_, known)| known == bytes) {
            return path.clone();
        }
        let mut number = self.images.len();
        loop {
            number += 1;
            let path = self.obj.with_extension(format!("{number}.{extension}"));
            let is_taken = self.images.iter().any(|(known, _)| *known == path);
            if !is_taken && (!exists(&path) || self.reclaim_image(&path)) {
                self.images.push((path.clone(), bytes.to_vec()));
                return path;
            }
        }
    }

    /// Each file's path and contents, ending with the MTL that holds `materials`.
    pub fn into_files(self, materials: String) -> Vec<(PathBuf, Vec<u8>)> {
        let mut checksums = vec![checksum(self.obj, materials.as_bytes())];
        checksums.extend(self.old_checksums);
        checksums.extend(
            self.images
                .iter()
                .map(|(path, bytes)| checksum(path, bytes)),
        );

        let mut text = materials + RECORD;
        for checksum in checksums {
            text += &format!(" {checksum:x}");
        }
        text.push('\n');

        let mut files = self.images;
        files.push((self.library, text.into_bytes()));
        files
    }

    /// The images' checksums, if the library was written for this OBJ and has not been edited since.
    fn recorded_images(&self) -> Option<Vec<u64>> {
        let text = String::from_utf8(self.read_if_replaceable(&self.library)?).ok()?;
        let (materials, record) = text.split_once(RECORD)?;
        let checksums: Vec<u64> = record
            .trim()
            .split(' ')
            .map(|word| u64::from_str_radix(word, 16).ok())
            .collect::<Option<_>>()?;
        let (&own, images) = checksums.split_first()?;
        (own == checksum(self.obj, materials.as_bytes())).then(|| images.to_vec())
    }

    /// Whether `path` is an unedited image of an earlier export. If so, it leaves the record.
    fn reclaim_image(&mut self, path: &Path) -> bool {
        let Some(bytes) = self.read_if_replaceable(path) else {
            return false;
        };
        let found = checksum(path, &bytes);
        let is_recorded = self.old_checksums.contains(&found);
        self.old_checksums.retain(|&old| old != found);
        is_recorded
    }

    /// `None` for a link, a folder, a read-only file or one of the sources.
    fn read_if_replaceable(&self, path: &Path) -> Option<Vec<u8>> {
        let metadata = fs::symlink_metadata(path).ok()?;
        let is_writable_file = metadata.is_file() && !is_read_only(path);
        if !is_writable_file || self.sources.contains(&real_path(path)) {
            return None;
        }
        read_file(path, limits::FILE_BYTES).ok()
    }
}

/// Unlike [`Path::exists`], this counts a broken link.
fn exists(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok()
}

/// FNV-1a of a file's name and `bytes`. The standard hashers may change between releases.
fn checksum(path: &Path, bytes: &[u8]) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.iter().chain(bytes).fold(OFFSET_BASIS, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(PRIME)
    })
}
