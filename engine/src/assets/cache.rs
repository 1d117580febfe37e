//! Assets kept from one load to the next, for as long as their files do not change.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use orrery_geometry::input::Diagnostic;

use super::{Image, MeshAsset};
use crate::assets::files::{Files, Stamp, lock};

struct Entry<T> {
    value: Arc<T>,
    files: Vec<(PathBuf, Stamp)>,
    diagnostics: Vec<Diagnostic>,
}

pub struct Store<T>(Mutex<HashMap<String, Entry<T>>>);

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// What making an asset reads and says.
pub struct Build<'a> {
    files: &'a Files,
    read: Vec<(PathBuf, Stamp)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Build<'_> {
    pub fn depends_on(&mut self, path: &std::path::Path) {
        self.read.push((path.to_owned(), self.files.stamp(path)));
    }
}

impl<T> Store<T> {
    /// The asset for `key`, made afresh if any file it came from has changed. Its warnings go to `said` either way.
    pub fn get(
        &self,
        key: String,
        files: &Files,
        diagnostics: &mut Vec<Diagnostic>,
        make: impl FnOnce(&mut Build) -> Result<T, Diagnostic>,
    ) -> Result<Arc<T>, Diagnostic> {
        if let Some(entry) = lock(&self.0).get(&key).filter(|entry| {
            entry
                .files
                .iter()
                .all(|(path, stamp)| files.stamp(path) == *stamp)
        }) {
            diagnostics.extend(entry.diagnostics.iter().cloned());
            return Ok(entry.value.clone());
        }
        let mut build = Build {
            files,
            read: Vec::new(),
            diagnostics: Vec::new(),
        };
        let value = make(&mut build).map(Arc::new);
        diagnostics.extend(build.diagnostics.iter().cloned());
        let value = value?;
        lock(&self.0).insert(
            key,
            Entry {
                value: value.clone(),
                files: build.read,
                diagnostics: build.diagnostics,
            },
        );
        Ok(value)
    }

    fn sweep(&self) {
        lock(&self.0).retain(|_, entry| Arc::strong_count(&entry.value) > 1);
    }
}

#[derive(Default)]
pub struct Cache {
    pub(super) meshes: Store<MeshAsset>,
    pub(super) images: Store<Image>,
}

impl Cache {
    /// Forgets the assets that no scene holds any more.
    pub fn sweep(&self) {
        self.meshes.sweep();
        self.images.sweep();
    }
}
