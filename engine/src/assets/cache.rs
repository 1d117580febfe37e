//! Assets kept from one load to the next, for as long as their files do not change.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, FileStamp};

use super::files::{Files, Stamp, lock};

struct Entry<Asset> {
    asset: Arc<Asset>,
    dependencies: Vec<(PathBuf, Stamp)>,
    diagnostics: Vec<Diagnostic>,
}

/// The assets of one kind.
pub struct Store<Key, Asset>(Mutex<HashMap<Key, Entry<Asset>>>);

impl<Key, Asset> Default for Store<Key, Asset> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// Records the files that building an asset reads, and the messages that it produces.
pub struct Build<'a> {
    files: &'a Files,
    dependencies: Vec<(PathBuf, Stamp)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Build<'_> {
    /// Call this before reading the file.
    pub fn depend_on(&mut self, path: &Path) {
        self.dependencies
            .push((path.to_owned(), self.files.stamp(path)));
    }

    /// Adds a dependency on a file that a model's reader has already stamped and read.
    pub fn depend_on_stamped(&mut self, path: &Path, stamp: FileStamp) {
        self.files.note(path, || stamp);
        self.dependencies
            .push((path.to_owned(), Stamp::Disk(stamp)));
    }
}

impl<Key: Eq + Hash, Asset> Store<Key, Asset> {
    /// The asset for `key`, made afresh if any file that it came from has changed. Its warnings go
    /// to `diagnostics` either way.
    pub fn get(
        &self,
        key: Key,
        files: &Files,
        diagnostics: &mut Vec<Diagnostic>,
        make: impl FnOnce(&mut Build) -> Result<Asset, Diagnostic>,
    ) -> Result<Arc<Asset>, Diagnostic> {
        if let Some(entry) = lock(&self.0).get(&key)
            && entry
                .dependencies
                .iter()
                .all(|(path, stamp)| files.stamp(path) == *stamp)
        {
            diagnostics.extend(entry.diagnostics.iter().cloned());
            return Ok(entry.asset.clone());
        }

        let mut build = Build {
            files,
            dependencies: Vec::new(),
            diagnostics: Vec::new(),
        };
        let made = make(&mut build);
        diagnostics.extend(build.diagnostics.iter().cloned());

        let asset = Arc::new(made?);
        let entry = Entry {
            asset: asset.clone(),
            dependencies: build.dependencies,
            diagnostics: build.diagnostics,
        };
        lock(&self.0).insert(key, entry);
        Ok(asset)
    }

    /// Forgets the assets that no scene holds any more.
    pub fn sweep(&self) {
        lock(&self.0).retain(|_, entry| Arc::strong_count(&entry.asset) > 1);
    }
}
