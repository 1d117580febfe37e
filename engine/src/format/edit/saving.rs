//! Saving edits without ever losing them, or what another program wrote meanwhile.

use std::io::Write;
use std::path::{Path, PathBuf};

use orrery_geometry::input::{Diagnostic, read_file};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::output::write_whole;

use super::{Buffer, Editor};
use crate::assets::files::{BUILT_IN, IN_MEMORY};

/// Which side of a conflict keeps the file's name. The other is saved beside it.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Mine,
    Theirs,
}

/// The file's bytes, if they are not those that the edits started from. A deleted file is no conflict.
fn changed_on_disk(path: &Path, buffer: &Buffer) -> Option<Vec<u8>> {
    read_file(path, FILE_BYTES)
        .ok()
        .filter(|bytes| *bytes != buffer.saved.bytes())
}

fn check_is_on_disk(path: &Path) -> Result<(), Diagnostic> {
    if path.starts_with(BUILT_IN) {
        return Err(Diagnostic::error(
            "the built-in scene cannot be saved; open scenes/solar_system.xml from a copy of Orrery's files",
        ));
    }
    if path == Path::new(IN_MEMORY) {
        return Err(Diagnostic::error(
            "this scene comes from a program, so there is no file to save it in",
        ));
    }
    Ok(())
}

fn write(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    check_is_on_disk(path)?;
    write_whole(path, |file| {
        file.write_all(bytes).and_then(|()| file.sync_all())
    })
}

/// Writes `scene.LABEL-1.xml` beside `scene.xml`, or the first such name that is free.
fn write_beside(path: &Path, label: &str, bytes: &[u8]) -> Result<PathBuf, Diagnostic> {
    check_is_on_disk(path)?;
    let extension = path.extension().unwrap_or_default().display();
    let mut names =
        (1..).map(|number| path.with_extension(format!("{label}-{number}.{extension}")));
    let copy = names.find(|name| !name.exists()).unwrap_or_default();
    write(&copy, bytes)?;
    Ok(copy)
}

impl Editor {
    /// Writes each edited file under a new name beside it.
    pub fn save_aside(&self) -> Vec<Result<PathBuf, Diagnostic>> {
        let edited = self.buffers.iter().filter(|(_, buffer)| buffer.is_dirty());
        edited
            .map(|(path, buffer)| write_beside(path, "mine", &buffer.current.bytes()))
            .collect()
    }

    /// A file that has both unsaved edits and changes on disk. Files with only the latter are let go.
    pub fn conflict(&mut self) -> Option<PathBuf> {
        let changed = self
            .buffers
            .iter()
            .filter(|(path, buffer)| changed_on_disk(path, buffer).is_some());
        let changed: Vec<(PathBuf, bool)> = changed
            .map(|(path, buffer)| (path.clone(), buffer.is_dirty()))
            .collect();
        for (path, _) in changed.iter().filter(|(_, dirty)| !dirty) {
            self.forget(path);
        }
        changed
            .into_iter()
            .find(|(_, dirty)| *dirty)
            .map(|(path, _)| path)
    }

    /// Writes every edited file, unless one is in conflict; that one is then returned.
    pub fn save(&mut self) -> Result<Option<PathBuf>, Diagnostic> {
        if let Some(path) = self.conflict() {
            return Ok(Some(path));
        }
        for (path, buffer) in self
            .buffers
            .iter_mut()
            .filter(|(_, buffer)| buffer.is_dirty())
        {
            write(path, &buffer.current.bytes())?;
            buffer.saved = buffer.current.clone();
        }
        Ok(None)
    }

    /// Settles a conflict, and returns where the other side went.
    pub fn resolve(&mut self, path: &Path, keep: Keep) -> Result<PathBuf, Diagnostic> {
        let buffer = self
            .buffers
            .get_mut(path)
            .ok_or_else(|| Diagnostic::error("the file has no edits"))?;
        let mine = buffer.current.bytes();
        let theirs = read_file(path, FILE_BYTES)?;
        let (label, aside) = if keep == Keep::Mine {
            ("theirs", &theirs)
        } else {
            ("mine", &mine)
        };
        let copy = write_beside(path, label, aside)?;
        if keep == Keep::Mine {
            write(path, &mine)?;
            buffer.saved = buffer.current.clone();
        } else {
            self.forget(path);
        }
        Ok(copy)
    }
}
