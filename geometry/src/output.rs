//! Writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::input::Diagnostic;

/// Lets `fill` write a temporary file beside `path`, then moves it into place.
///
/// An existing file keeps its permissions, and its contents if anything fails. Links are followed.
/// A read-only file is never replaced.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    stage(path)
        .and_then(|mut staged| {
            fill(staged.file.as_file_mut())?;
            staged.commit()
        })
        .map_err(|cause| cannot_write(path, &cause))
}

/// The message for a failed write.
pub fn cannot_write(path: &Path, cause: &io::Error) -> Diagnostic {
    let error = Diagnostic::error(format!("cannot write the file: {cause}")).in_file(path);
    match cause.kind() {
        io::ErrorKind::NotFound => error.hint("create its folder first"),
        _ => error,
    }
}

/// A temporary file that replaces its target on [`Staged::commit`], and vanishes if dropped.
pub struct Staged {
    file: tempfile::NamedTempFile,
    target: PathBuf,
    listed: Listed,
}

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An entry among the unfinished files, for as long as it lives.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// Removes every unfinished file and ends the program, as a handler of Ctrl+C should.
pub fn abandon_writing_and_exit() -> ! {
    for path in unfinished().iter() {
        let _ = fs::remove_file(path);
    }
    // What shells report for a program ended by Ctrl+C.
    const INTERRUPTED: i32 = 130;
    std::process::exit(INTERRUPTED)
}

/// The format that `path`'s extension names in `table`, in any letter case.
#[doc(hidden)]
pub fn format_by_extension<T: Copy>(path: &Path, table: &[(&str, T)]) -> Option<T> {
    let extension = path.extension()?;
    let entry = table
        .iter()
        .find(|(name, _)| extension.eq_ignore_ascii_case(name));
    entry.map(|&(_, format)| format)
}

/// `path` with its links followed, or as it is if it does not exist. On Windows it is spelled as
/// users know it, with no `\\?\`.
#[doc(hidden)]
pub fn real_path(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The first of `name(1)`, `name(2)` and so on that no file, folder or link has.
#[doc(hidden)]
pub fn unused_name(name: impl Fn(usize) -> PathBuf) -> PathBuf {
    let is_unused = |path: &PathBuf| path.symlink_metadata().is_err();
    (1..).map(name).find(is_unused).unwrap_or_default()
}

/// Whether `path` is a file that is marked read-only, or that this user may not write.
#[doc(hidden)]
pub fn is_read_only(path: &Path) -> bool {
    let is_refused = || {
        let opened = File::options().write(true).open(path);
        opened.is_err_and(|cause| cause.kind() == io::ErrorKind::PermissionDenied)
    };
    fs::metadata(path)
        .is_ok_and(|found| found.is_file() && (found.permissions().readonly() || is_refused()))
}

/// Starts a replacement for `path`. Fails if that is a read-only file.
pub fn stage(path: &Path) -> io::Result<Staged> {
    let target = real_path(path);
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is a folder or a device"));
    }
    // The file is replaced by renaming, which its permissions would not stop.
    if is_read_only(&target) {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "it is read-only",
        ));
    }
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    fs::metadata(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let file = builder
        .prefix(".orrery-")
        .tempfile_in(folder)
        .map_err(|cause| io::Error::from(cause.kind()))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    unfinished().push(file.path().into());
    Ok(Staged {
        listed: Listed(file.path().into()),
        file,
        target,
    })
}

impl Staged {
    /// Where the unfinished file lies.
    pub fn path(&self) -> &Path {
        &self.listed.0
    }

    /// The unfinished file.
    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Moves the file into place.
    pub fn commit(self) -> io::Result<()> {
        self.file
            .persist(&self.target)
            .map(drop)
            .map_err(|failure| failure.error)
    }

    /// The same, but fails if there is a file there.
    pub fn commit_new(self) -> io::Result<()> {
        self.file
            .persist_noclobber(&self.target)
            .map(drop)
            .map_err(|failure| failure.error)
    }
}

/// Prints a line of results. A reader that has gone away, as `head` does, is no failure.
pub fn print_line(line: impl std::fmt::Display) -> Result<(), Diagnostic> {
    match writeln!(io::stdout().lock(), "{line}") {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Diagnostic::error(format!(
            "cannot print the result: {cause}"
        ))),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.3d");
        fs::write(&path, "old").unwrap();
        let outcome = write_whole(&path, |file| {
            file.write_all(b"new").and(Err(io::Error::other("full")))
        });
        assert!(outcome.unwrap_err().to_string().contains("full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
