//! Where a scene's files come from: the disk, the program itself, or edits not yet saved.

mod search;

use std::hash::BuildHasher;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, read_file};
pub use search::Lost;

/// Files built into the program, by their paths in the repository.
pub type Bundle = &'static [(&'static str, &'static [u8])];

/// The folder in which bundled files seem to lie.
pub const BUILT_IN: &str = "<built-in>";

/// Changes whenever a file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stamp {
    Missing,
    Disk {
        modified: Option<SystemTime>,
        length: u64,
        inode: u64,
    },
    Memory(u64),
}

impl Stamp {
    pub fn on_disk(path: &Path) -> Self {
        std::fs::metadata(path).map_or(Self::Missing, |found| {
            #[cfg(unix)]
            let inode = std::os::unix::fs::MetadataExt::ino(&found);
            #[cfg(not(unix))]
            let inode = 0;
            Self::Disk {
                modified: found.modified().ok(),
                length: found.len(),
                inode,
            }
        })
    }
}

/// The files of one attempt at loading.
#[derive(Default)]
pub struct Files {
    bundle: Bundle,
    edited: HashMap<PathBuf, Arc<[u8]>>,
    /// From `--assets`.
    extra: Vec<PathBuf>,
    listings: Mutex<HashMap<PathBuf, Arc<search::Listing>>>,
    consulted: Mutex<HashMap<PathBuf, Stamp>>,
}

/// A panic elsewhere leaves these maps valid, so poisoning means nothing here.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Files {
    pub fn new(bundle: Bundle, extra: Vec<PathBuf>, edited: HashMap<PathBuf, Arc<[u8]>>) -> Self {
        Self {
            bundle,
            extra,
            edited,
            ..Self::default()
        }
    }

    fn bundled(&self, path: &Path) -> Option<&'static [u8]> {
        let mut inside = PathBuf::new();
        for part in path.strip_prefix(BUILT_IN).ok()?.components() {
            match part {
                Component::ParentDir => drop(inside.pop()),
                other => inside.push(other),
            }
        }
        self.bundle
            .iter()
            .find(|(name, _)| Path::new(name) == inside)
            .map(|entry| entry.1)
    }

    /// The file's present state. It is remembered, so that the viewer can watch for a change.
    pub fn stamp(&self, path: &Path) -> Stamp {
        if path.starts_with(BUILT_IN) {
            return self
                .bundled(path)
                .map_or(Stamp::Missing, |_| Stamp::Memory(0));
        }
        let on_disk = *lock(&self.consulted)
            .entry(path.to_owned())
            .or_insert_with(|| Stamp::on_disk(path));
        self.edited.get(path).map_or(on_disk, |bytes| {
            Stamp::Memory(foldhash::fast::FixedState::default().hash_one(bytes))
        })
    }

    pub fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
        self.stamp(path);
        match self
            .edited
            .get(path)
            .map(|bytes| &bytes[..])
            .or_else(|| self.bundled(path))
        {
            Some(bytes) => Ok(bytes.to_vec()),
            None => read_file(path, limit),
        }
    }

    /// Every file on disk that was read or looked for, as it then was.
    pub fn into_consulted(self) -> Vec<(PathBuf, Stamp)> {
        self.consulted
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .into_iter()
            .collect()
    }
}
