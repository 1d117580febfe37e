//! The edited text of each file, and the history for undo and redo.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use orrery_geometry::input::Source;

use super::polygon::{Polygon, Reshape};
use super::splices::{Refusal, Splice, spliced};
use super::{obj, points, swp};
use crate::assets::cage::is_obj;
use crate::format::dialect;
use crate::format::xml::Tree;
use crate::report::Report;

/// One state of a file's text.
pub(super) struct Version {
    pub source: Arc<Source>,
    /// Parsed when it is first needed.
    tree: OnceCell<Result<Tree, Refusal>>,
}

#[derive(Clone)]
pub(super) struct Buffer {
    pub saved: Arc<Source>,
    pub current: Rc<Version>,
}

pub(super) struct Change {
    path: PathBuf,
    at: usize,
    old: String,
    new: String,
}

/// Identifies a gesture, such as the drag of one field.
#[derive(Clone, Copy, PartialEq)]
pub struct GestureId(pub u64);

/// A series of edits in which each replaces the one before, so that all are undone as one.
struct Gesture {
    id: GestureId,
    /// The text when it began.
    base: Rc<Version>,
}

/// The files and their history.
#[derive(Clone, Default)]
pub(super) struct State {
    pub buffers: HashMap<PathBuf, Buffer>,
    pub done: Vec<Rc<Change>>,
    undone: Vec<Rc<Change>>,
}

#[derive(Default)]
pub struct Editor {
    pub(super) state: State,
    /// The state before the edits that are not yet known to load.
    checked: Option<State>,
    gesture: Option<Gesture>,
}

/// The result of an edit: the range of its first splice in the new text, or `None` if nothing changed.
pub type Edited = Result<Option<Range<usize>>, Refusal>;

impl Version {
    pub fn new(source: Arc<Source>) -> Rc<Self> {
        Rc::new(Self {
            source,
            tree: OnceCell::new(),
        })
    }

    fn tree(&self) -> Result<&Tree, Refusal> {
        let read = || {
            dialect::read_included(&self.source, &mut Report::default())
                .map_err(|error| error.message)
        };
        self.tree.get_or_init(read).as_ref().map_err(Clone::clone)
    }
}

impl Buffer {
    pub fn text(&self) -> &str {
        self.current.source.text()
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.current.source.bytes()
    }

    pub fn is_dirty(&self) -> bool {
        !Arc::ptr_eq(&self.saved, &self.current.source) && self.saved.text() != self.text()
    }

    fn set_text(&mut self, text: String) {
        self.current = Version::new(Arc::new(self.saved.with_text(text)));
    }
}

/// The length of the common prefix, in bytes.
fn common_length(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    let common = one.zip(other).take_while(|(a, b)| a == b);
    common.map(|(character, _)| character.len_utf8()).sum()
}

impl Change {
    /// The change that remains once the common prefix and suffix of `old` and `new` are left out.
    pub fn between(path: &Path, old: &str, new: &str) -> Self {
        let at = common_length(old.chars(), new.chars());
        let tail = common_length(old[at..].chars().rev(), new[at..].chars().rev());
        Self {
            path: path.into(),
            at,
            old: old[at..old.len() - tail].into(),
            new: new[at..new.len() - tail].into(),
        }
    }

    fn reversed(&self) -> Self {
        Self {
            path: self.path.clone(),
            at: self.at,
            old: self.new.clone(),
            new: self.old.clone(),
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
        let unedited = || Buffer {
            saved: loaded.clone(),
            current: Version::new(loaded.clone()),
        };
        self.state
            .buffers
            .entry(loaded.path().into())
            .or_insert_with(unedited)
    }

    /// The file that was `loaded`, with the edits so far.
    #[cfg(test)]
    pub fn source(&mut self, loaded: &Arc<Source>) -> Arc<Source> {
        self.buffer(loaded).current.source.clone()
    }

    /// The parsed file with the edits so far, except those of a gesture that is still going on.
    pub fn tree(&mut self, loaded: &Arc<Source>) -> Result<&Tree, Refusal> {
        self.buffer(loaded);
        match &self.gesture {
            Some(gesture) if gesture.base.source.path() == loaded.path() => gesture.base.tree(),
            _ => self.state.buffers[loaded.path()].current.tree(),
        }
    }

    /// Moves, adds or deletes at the control point `index`.
    pub fn reshape(
        &mut self,
        polygon: &Polygon,
        index: usize,
        reshape: Reshape,
        gesture: Option<GestureId>,
    ) -> Edited {
        let plan = polygon.plan(index, reshape)?;
        if polygon.origins.is_empty() {
            return self.edit_text(&polygon.source, gesture, |source| {
                if is_obj(source.path()) {
                    obj::splices(source, polygon, &plan)
                } else {
                    swp::splices(source, polygon, &plan)
                }
            });
        }
        self.edit(&polygon.source, gesture, |tree| {
            points::splices(tree, polygon, &plan)
        })
    }

    /// Makes the splices that `plan` finds in a scene's tree.
    ///
    /// Within one `gesture` each plan starts from the text as it was before the gesture, and all are undone as one.
    pub fn edit(
        &mut self,
        loaded: &Arc<Source>,
        gesture: Option<GestureId>,
        plan: impl FnOnce(&Tree) -> Result<Vec<Splice>, Refusal>,
    ) -> Edited {
        self.edit_version(loaded, gesture, |version| plan(version.tree()?))
    }

    /// Like [`Editor::edit`], for a file that is not XML.
    pub fn edit_text(
        &mut self,
        loaded: &Arc<Source>,
        gesture: Option<GestureId>,
        plan: impl FnOnce(&Source) -> Result<Vec<Splice>, Refusal>,
    ) -> Edited {
        self.edit_version(loaded, gesture, |version| plan(&version.source))
    }

    fn edit_version(
        &mut self,
        loaded: &Arc<Source>,
        id: Option<GestureId>,
        plan: impl FnOnce(&Version) -> Result<Vec<Splice>, Refusal>,
    ) -> Edited {
        self.gesture.take_if(|gesture| {
            Some(gesture.id) != id || gesture.base.source.path() != loaded.path()
        });
        let base = match &self.gesture {
            Some(gesture) => gesture.base.clone(),
            None => self.buffer(loaded).current.clone(),
        };
        let (text, first) = spliced(base.source.text(), &plan(&base)?)?;
        if text == self.buffer(loaded).text() {
            return Ok(None);
        }

        self.checked.get_or_insert_with(|| self.state.clone());
        if self.gesture.is_some() {
            self.state.done.pop();
        }
        self.state.done.push(Rc::new(Change::between(
            loaded.path(),
            base.source.text(),
            &text,
        )));
        self.state.undone.clear();
        self.buffer(loaded).set_text(text);
        self.gesture = id.map(|id| Gesture { id, base });
        Ok(Some(first))
    }

    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    pub fn is_in_gesture(&self) -> bool {
        self.gesture.is_some()
    }

    /// Whether there are edits that are not yet known to load.
    pub fn is_unchecked(&self) -> bool {
        self.checked.is_some()
    }

    /// Records that the present text has loaded.
    pub fn approve(&mut self) {
        self.checked = None;
    }

    /// Takes back the edits since the text last loaded, as if they had never been made.
    pub fn reject(&mut self) {
        if let Some(checked) = self.checked.take() {
            self.state = checked;
            self.gesture = None;
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.state.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.state.undone.is_empty()
    }

    /// Returns false if there is nothing to undo.
    pub fn undo(&mut self) -> bool {
        let inverse = self.state.done.pop().map(|change| self.revert(&change));
        inverse
            .map(|inverse| self.state.undone.push(inverse))
            .is_some()
    }

    /// Returns false if there is nothing to redo.
    pub fn redo(&mut self) -> bool {
        let inverse = self.state.undone.pop().map(|change| self.revert(&change));
        inverse
            .map(|inverse| self.state.done.push(inverse))
            .is_some()
    }

    /// Applies the inverse of `change`, and returns that inverse.
    fn revert(&mut self, change: &Change) -> Rc<Change> {
        let inverse = change.reversed();
        if let Some(buffer) = self.state.buffers.get_mut(&inverse.path) {
            buffer.set_text(inverse.applied_to(buffer.text()));
        }
        self.gesture = None;
        Rc::new(inverse)
    }

    pub fn is_dirty(&self) -> bool {
        self.state.buffers.values().any(Buffer::is_dirty)
    }

    /// The bytes of each file with unsaved edits.
    pub fn edited(&self) -> HashMap<PathBuf, Arc<[u8]>> {
        let dirty = self
            .state
            .buffers
            .iter()
            .filter(|(_, buffer)| buffer.is_dirty());
        dirty
            .map(|(path, buffer)| (path.clone(), buffer.bytes().into()))
            .collect()
    }

    /// Drops a file's edits and history.
    pub(super) fn forget(&mut self, path: &Path) {
        self.state.buffers.remove(path);
        for changes in [&mut self.state.done, &mut self.state.undone] {
            changes.retain(|change| change.path != path);
        }
        self.checked = None;
        self.gesture = None;
    }
}
