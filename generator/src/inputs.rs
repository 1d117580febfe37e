//! Where the files that recipes name come from.

use std::path::{Path, PathBuf};

use orrery_geometry::formats::{self, Layout, Model};
use orrery_geometry::input::{Diagnostic, read_file};
use orrery_geometry::limits;

/// A source of the files that recipes name.
pub trait Inputs {
    /// The path at which `name` was found, and its bytes if there are at most `limit`.
    fn read(&self, name: &Path, limit: u64) -> Result<(PathBuf, Vec<u8>), Diagnostic>;

    /// If `name` is a folder, the names by which to read what it holds, in any order.
    fn list(&self, _name: &Path) -> Option<Vec<PathBuf>> {
        None
    }
}

/// Files as named, from the working folder.
pub struct Disk;

impl Inputs for Disk {
    fn read(&self, name: &Path, limit: u64) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        Ok((name.to_owned(), read_file(name, limit)?))
    }

    fn list(&self, name: &Path) -> Option<Vec<PathBuf>> {
        let entries = std::fs::read_dir(name).ok()?;
        entries.map(|entry| Some(entry.ok()?.path())).collect()
    }
}

/// Reads a model, and returns it with the path at which it was found.
pub(crate) fn read_model(
    inputs: &dyn Inputs,
    name: &Path,
    layout: Option<Layout>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(PathBuf, Model), Diagnostic> {
    let (path, bytes) = inputs.read(name, limits::MODEL_BYTES)?;
    let model = formats::read(&path, bytes, layout, warnings)?;
    Ok((path, model))
}
