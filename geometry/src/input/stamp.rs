//! Telling whether a file has changed, without reading it.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

/// The state of a file at one moment. Two stamps of a file differ if it was written between them.
///
/// Take the stamp before reading the file: a save in between then shows as a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp(Option<State>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct State {
    modified: Option<SystemTime>,
    length: u64,
    /// Tells a file from another that was renamed over it.
    inode: u64,
    /// Does the same where there are no inodes.
    created: Option<SystemTime>,
}

impl FileStamp {
    /// The file's state now. A missing file has a stamp too.
    pub fn of(path: &Path) -> Self {
        Self(fs::metadata(path).ok().map(|found| {
            #[cfg(unix)]
            let inode = std::os::unix::fs::MetadataExt::ino(&found);
            #[cfg(not(unix))]
            let inode = 0;
            State {
                modified: found.modified().ok(),
                length: found.len(),
                inode,
                created: found.created().ok(),
            }
        }))
    }

    /// Whether there was a file.
    pub fn exists(self) -> bool {
        self.0.is_some()
    }
}
