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
    said: Vec<Diagnostic>,
}

pub struct Shelf<T>(Mutex<HashMap<String, Entry<T>>>);

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// What making an asset reads and says.
pub struct Making<'a> {
    files: &'a Files,
    read: Vec<(PathBuf, Stamp)>,
    pub said: Vec<Diagnostic>,
}

impl Making<'_> {
    pub fn depends_on(&mut self, path: &std::path::Path) {
        self.read.push((path.to_owned(), self.files.stamp(path)));
    }
}

impl<T> Shelf<T> {
    /// The asset for `key`, made afresh if any file it came from has changed. Its warnings go to `said` either way.
    pub fn get(
        &self,
        key: String,
        files: &Files,
        said: &mut Vec<Diagnostic>,
        make: impl FnOnce(&mut Making) -> Result<T, Diagnostic>,
    ) -> Result<Arc<T>, Diagnostic> {
        if let Some(entry) = lock(&self.0).get(&key).filter(|entry| {
            entry
                .files
                .iter()
                .all(|(path, stamp)| files.stamp(path) == *stamp)
        }) {
            said.extend(entry.said.iter().cloned());
            return Ok(entry.value.clone());
        }
        let mut making = Making {
            files,
            read: Vec::new(),
            said: Vec::new(),
        };
        let value = make(&mut making).map(Arc::new);
        said.extend(making.said.iter().cloned());
        let value = value?;
        lock(&self.0).insert(
            key,
            Entry {
                value: value.clone(),
                files: making.read,
                said: making.said,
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
    pub(super) meshes: Shelf<MeshAsset>,
    pub(super) images: Shelf<Image>,
}

impl Cache {
    /// Forgets the assets that no scene holds any more.
    pub fn sweep(&self) {
        self.meshes.sweep();
        self.images.sweep();
    }
}
