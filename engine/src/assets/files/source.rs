//! Reads and stamps files, whether they are on disk, built into the program, or edited but not saved.

use std::hash::BuildHasher;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, FileStamp, read_file};

use super::listing::Listing;

/// Files built into the program, by their paths in the repository.
pub type Bundle = &'static [(&'static str, &'static [u8])];

/// The virtual folder that holds the bundled files.
pub const BUILT_IN: &str = "<built-in>";
/// The name of a scene that is in no file.
pub const IN_MEMORY: &str = "<memory>";
/// Every student is handed the same teapot, so this copy can stand in for a lost one.
pub const TEAPOT: &str = "models/teapot.patch";
const ALWAYS_BUNDLED: Bundle = &[(TEAPOT, include_bytes!("teapot.patch"))];

/// Changes whenever a file's contents do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stamp {
    Disk(FileStamp),
    Bundled {
        exists: bool,
    },
    /// With the hash of the contents.
    Edited(u64),
}

impl Stamp {
    pub fn exists(self) -> bool {
        match self {
            Self::Disk(stamp) => stamp.exists(),
            Self::Bundled { exists } => exists,
            Self::Edited(_) => true,
        }
    }
}

/// The files of one attempt at loading.
#[derive(Default)]
pub struct Files {
    /// Whether a lost model stays lost, even where its recipe can be guessed.
    pub forbids_stand_ins: bool,
    bundle: Bundle,
    edited: HashMap<PathBuf, Arc<[u8]>>,
    /// From `--assets`.
    pub(super) extra_folders: Vec<PathBuf>,
    pub(super) listings: Mutex<HashMap<PathBuf, Arc<Listing>>>,
    consulted: Mutex<HashMap<PathBuf, FileStamp>>,
}

pub fn is_on_disk(path: &Path) -> bool {
    !path.starts_with(BUILT_IN) && path != Path::new(IN_MEMORY)
}

/// A panic elsewhere leaves these maps valid, so poisoning means nothing here.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Files {
    pub fn new(
        bundle: Bundle,
        extra_folders: Vec<PathBuf>,
        edited: HashMap<PathBuf, Arc<[u8]>>,
    ) -> Self {
        Self {
            bundle,
            extra_folders,
            edited,
            ..Self::default()
        }
    }

    fn bundled(&self, path: &Path) -> Option<&'static [u8]> {
        let mut inside = PathBuf::new();
        for part in path.strip_prefix(BUILT_IN).ok()?.components() {
            match part {
                Component::ParentDir => _ = inside.pop(),
                other => inside.push(other),
            }
        }

        let mut entries = self.bundle.iter().chain(ALWAYS_BUNDLED);
        entries
            .find(|(name, _)| Path::new(name) == inside)
            .map(|(_, bytes)| *bytes)
    }

    /// The file's state when this load first looked at it.
    pub fn stamp(&self, path: &Path) -> Stamp {
        let on_disk = is_on_disk(path).then(|| self.note(path, || FileStamp::of(path)));
        if let Some(bytes) = self.edited.get(path) {
            return Stamp::Edited(foldhash::fast::FixedState::default().hash_one(bytes));
        }
        match on_disk {
            Some(stamp) => Stamp::Disk(stamp),
            None => Stamp::Bundled {
                exists: self.bundled(path).is_some(),
            },
        }
    }

    /// Records that a file was consulted. Only its first stamp is kept, and that one is returned.
    pub fn note(&self, path: &Path, stamp: impl FnOnce() -> FileStamp) -> FileStamp {
        *lock(&self.consulted)
            .entry(path.to_owned())
            .or_insert_with(stamp)
    }

    pub fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
        self.stamp(path);
        let edited = self.edited.get(path).map(|bytes| &bytes[..]);
        match edited.or_else(|| self.bundled(path)) {
            Some(bytes) => Ok(bytes.to_vec()),
            None => read_file(path, limit),
        }
    }

    /// Every file on disk that was read or looked for, as it then was.
    pub fn into_consulted(self) -> Vec<(PathBuf, FileStamp)> {
        let consulted = self
            .consulted
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        consulted.into_iter().collect()
    }
}
