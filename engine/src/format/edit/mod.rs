//! Editing the user's files. An edit is a splice in the file's text, from which the scene is loaded
//! again, so that whatever is saved is exactly what was seen and every other byte stays as it was.

mod points;
mod polygon;
mod saving;
mod splices;
mod swp;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use orrery_geometry::input::Source;
pub use polygon::{Polygon, Reshape};
pub use saving::Keep;
pub use splices::{Refusal, Splice};
pub use values::{read_only_reason, set_colour, set_numbers};

use crate::format::dialect;
use crate::format::xml::Tree;
use crate::report::Report;

struct Buffer {
    saved: Arc<Source>,
    current: Arc<Source>,
    tree: Option<Tree>,
}

struct Change {
    path: PathBuf,
    at: usize,
    old: String,
    new: String,
}

#[derive(Default)]
pub struct Editor {
    buffers: HashMap<PathBuf, Buffer>,
    done: Vec<Change>,
    undone: Vec<Change>,
    /// Whether the next edit continues the last, as in a drag, and so is undone with it.
    continuing: bool,
}

impl Buffer {
    fn is_dirty(&self) -> bool {
        !Arc::ptr_eq(&self.saved, &self.current) && self.saved.text() != self.current.text()
    }

    fn set_text(&mut self, text: String) {
        self.current = Arc::new(self.saved.with_text(text));
        self.tree = None;
    }
}

/// The bytes up to the first difference.
fn shared_length(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    let shared = one.zip(other).take_while(|(a, b)| a == b);
    shared.map(|(character, _)| character.len_utf8()).sum()
}

impl Change {
    /// The one stretch in which `old` and `new` differ.
    fn between(path: &Path, old: &str, new: &str) -> Self {
        let at = shared_length(old.chars(), new.chars());
        let tail = shared_length(old[at..].chars().rev(), new[at..].chars().rev());
        Self {
            path: path.into(),
            at,
            old: old[at..old.len() - tail].into(),
            new: new[at..new.len() - tail].into(),
        }
    }

    fn reversed(self) -> Self {
        Self {
            old: self.new,
            new: self.old,
            ..self
        }
    }

    fn applied_to(&self, text: &str) -> String {
        [
            &text[..self.at],
            &self.new,
            &text[self.at + self.old.len()..],
        ]
        .concat()
    }
}

impl Editor {
    fn buffer(&mut self, loaded: &Arc<Source>) -> &mut Buffer {
        self.buffers
            .entry(loaded.path().into())
            .or_insert_with(|| Buffer {
                saved: loaded.clone(),
                current: loaded.clone(),
                tree: None,
            })
    }

    /// The file that was `loaded`, with the edits so far.
    pub fn source(&mut self, loaded: &Arc<Source>) -> Arc<Source> {
        self.buffer(loaded).current.clone()
    }

    pub fn tree(&mut self, loaded: &Arc<Source>) -> Result<&Tree, Refusal> {
        let buffer = self.buffer(loaded);
        let tree = match buffer.tree.take() {
            Some(tree) => tree,
            None => dialect::read(&buffer.current, &mut Report::default())
                .map_err(|error| error.message)?,
        };
        Ok(buffer.tree.insert(tree))
    }

    /// Moves, adds or deletes at the control point `index`.
    pub fn reshape(
        &mut self,
        polygon: &Polygon,
        index: usize,
        reshape: Reshape,
    ) -> Result<(), Refusal> {
        let plan = polygon.plan(index, reshape)?;
        let splices = if polygon.origins.is_empty() {
            swp::splices(&self.source(&polygon.source), polygon, &plan)?
        } else {
            points::splices(self.tree(&polygon.source)?, polygon, &plan)?
        };
        self.splice(&polygon.source, splices);
        Ok(())
    }

    /// Makes `splices`, which must not overlap, in the file's present text.
    pub fn splice(&mut self, loaded: &Arc<Source>, mut splices: Vec<Splice>) {
        if splices.is_empty() {
            return;
        }
        let before = self.source(loaded);
        let mut text = before.text().to_owned();
        splices.sort_by_key(|splice| splice.0.start);
        for (range, new) in splices.into_iter().rev() {
            text.replace_range(range, &new);
        }

        // A gesture's changes become one, from the text as it was when the gesture began.
        let mut original = before.text().to_owned();
        if let Some(last) = self
            .done
            .pop_if(|last| self.continuing && last.path == loaded.path())
        {
            original = last.reversed().applied_to(&original);
        }
        self.done
            .push(Change::between(loaded.path(), &original, &text));
        self.undone.clear();
        self.continuing = true;
        self.buffer(loaded).set_text(text);
    }

    pub fn end_gesture(&mut self) {
        self.continuing = false;
    }

    /// Undoes the last edit, or redoes the last undone; false if there is none.
    pub fn step(&mut self, backwards: bool) -> bool {
        let (from, to) = if backwards {
            (&mut self.done, &mut self.undone)
        } else {
            (&mut self.undone, &mut self.done)
        };
        let Some(change) = from.pop().map(Change::reversed) else {
            return false;
        };
        if let Some(buffer) = self.buffers.get_mut(&change.path) {
            buffer.set_text(change.applied_to(buffer.current.text()));
        }
        to.push(change);
        self.continuing = false;
        true
    }

    pub fn is_dirty(&self) -> bool {
        self.buffers.values().any(Buffer::is_dirty)
    }

    /// The bytes of each file with unsaved edits.
    pub fn edited(&self) -> HashMap<PathBuf, Arc<[u8]>> {
        let dirty = self.buffers.iter().filter(|(_, buffer)| buffer.is_dirty());
        dirty
            .map(|(path, buffer)| (path.clone(), buffer.current.bytes().into()))
            .collect()
    }

    /// Lets go of a file and its history.
    fn forget(&mut self, path: &Path) {
        self.buffers.remove(path);
        for changes in [&mut self.done, &mut self.undone] {
            changes.retain(|change| change.path != path);
        }
    }
}

#[cfg(test)]
mod tests;
