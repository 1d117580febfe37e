//! Saving edits without ever losing them, or what another program wrote meanwhile.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use orrery_geometry::input::{Diagnostic, Source, read_file};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::output::{is_read_only, unused_name, write_whole};

use super::editor::{Buffer, Change, Editor, Version};
use super::merge::merge;
use super::splices::spliced;
use crate::assets::files::{BUILT_IN, IN_MEMORY};

/// Which side of a conflict keeps the file's name. The other is saved beside it.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Mine,
    Theirs,
}

/// Why a file cannot be saved without asking.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// Another program has changed the same lines.
    Conflict(PathBuf),
    ReadOnly(PathBuf),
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

/// `scene.LABEL-1.xml` beside `scene.xml`, or the first such name that is free.
pub fn name_beside(path: &Path, label: &str) -> PathBuf {
    let extension = path.extension().unwrap_or_default().display();
    unused_name(|number| path.with_extension(format!("{label}-{number}.{extension}")))
}

fn write_beside(path: &Path, label: &str, bytes: &[u8]) -> Result<PathBuf, Diagnostic> {
    check_is_on_disk(path)?;
    let copy = name_beside(path, label);
    write(&copy, bytes)?;
    Ok(copy)
}

impl Editor {
    /// Brings changes on disk into the unsaved edits. Returns whether there were any, or a file in which they clash.
    pub fn merge_from_disk(&mut self) -> Result<bool, PathBuf> {
        let mut has_merged = false;
        for (path, buffer) in self.state.buffers.clone() {
            let Some(bytes) = changed_on_disk(&path, &buffer) else {
                continue;
            };
            if !buffer.is_dirty() {
                self.forget(&path);
                continue;
            }

            let theirs = Arc::new(Source::decode(&path, bytes));
            let Some(splices) = merge(buffer.saved.text(), buffer.text(), theirs.text()) else {
                return Err(path);
            };
            let (merged, _) = spliced(buffer.saved.text(), &splices).map_err(|_| path.clone())?;

            // The old history no longer fits the text, so all the unsaved edits become one undo step.
            self.forget(&path);
            self.state
                .done
                .push(Rc::new(Change::between(&path, theirs.text(), &merged)));
            let current = Version::new(Arc::new(theirs.with_text(merged)));
            self.state.buffers.insert(
                path,
                Buffer {
                    saved: theirs,
                    current,
                },
            );
            has_merged = true;
        }
        Ok(has_merged)
    }

    /// Writes every edited file, unless something is in the way of one.
    pub fn save(&mut self) -> Result<Option<Obstacle>, Diagnostic> {
        if let Err(path) = self.merge_from_disk() {
            return Ok(Some(Obstacle::Conflict(path)));
        }

        for (path, buffer) in self
            .state
            .buffers
            .iter_mut()
            .filter(|(_, buffer)| buffer.is_dirty())
        {
            if is_read_only(path) {
                return Ok(Some(Obstacle::ReadOnly(path.clone())));
            }
            write(path, &buffer.bytes())?;
            buffer.saved = buffer.current.source.clone();
        }
        Ok(None)
    }

    /// Writes the edited file `path` under a new `name`, and drops its edits.
    pub fn save_as(&mut self, path: &Path, name: &Path) -> Result<(), Diagnostic> {
        if name.exists() {
            return Err(Diagnostic::error("there is a file of this name already").in_file(name));
        }
        write(name, &self.edited_buffer(path)?.bytes())?;
        self.forget(path);
        Ok(())
    }

    fn edited_buffer(&mut self, path: &Path) -> Result<&mut Buffer, Diagnostic> {
        self.state
            .buffers
            .get_mut(path)
            .ok_or_else(|| Diagnostic::error("the file has no edits"))
    }

    /// Resolves a conflict, and returns the path at which the other version was saved.
    pub fn resolve(&mut self, path: &Path, keep: Keep) -> Result<PathBuf, Diagnostic> {
        let buffer = self.edited_buffer(path)?;
        let mine = buffer.bytes();
        if keep == Keep::Theirs {
            let copy = write_beside(path, "mine", &mine)?;
            self.forget(path);
            return Ok(copy);
        }

        if is_read_only(path) {
            return Err(Diagnostic::error("the file is read-only").in_file(path));
        }
        let copy = write_beside(path, "theirs", &read_file(path, FILE_BYTES)?)?;
        write(path, &mine)?;
        buffer.saved = buffer.current.source.clone();
        Ok(copy)
    }
}
