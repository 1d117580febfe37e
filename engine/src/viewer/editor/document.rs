//! The open file: its unsaved edits, and the reloading that follows each of them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use orrery_geometry::input::{Diagnostic, Source};

use super::rescue::Rescue;
use crate::api::{LoadOptions, Request, Scene};
use crate::format::edit::{Edited, Editor, GestureId, Keep, Obstacle, Refusal, Splice};
use crate::format::grammar::Tag;
use crate::format::source_map::Origin;
use crate::format::xml::{NodeId, Tree};
use crate::report::Report;
use crate::scene::GroupId;
use crate::viewer::notice::Notice;
use crate::viewer::stage::loader::{Delivery, Loader, Ready};

const STILL_LOADING: &str = "the scene is still loading";
const RUN_BY_PROGRAM: &str = "a program is running this scene, so the window cannot change it";

/// The outcome of something that the user asked for. A refusal is shown to them.
pub type Outcome = Result<(), Refusal>;

pub struct Document {
    request: Request,
    /// The messages of the latest load, whether it succeeded or not.
    report: Report,
    editor: Editor,
    rescue: Rescue,
    /// There is none if a program runs the scene.
    loader: Option<Loader>,
    /// Whether the scene on stage is older than the files and edits.
    is_loading: bool,
    /// The file of the scene on stage.
    shown_path: Option<PathBuf>,
    /// The last refinement that loaded.
    good_refinement: i32,
    /// The file and the text range of a new group, which is to be selected once it has loaded.
    new_group: Option<(PathBuf, Range<usize>)>,
    /// A file whose changes on disk conflict with its unsaved edits.
    conflict: Option<PathBuf>,
}

/// A scene that has loaded and is to be shown.
pub enum Arrival {
    NewFile(Ready),
    NewVersion(Ready),
}

/// The element that `origin` stands for, if the tree still has it there.
pub fn element(tree: &Tree, origin: Origin) -> Result<NodeId, Refusal> {
    let node = tree.find(origin.element, Tag::is_element);
    node.filter(|&node| tree.offset(node) == origin.offset as usize)
        .ok_or(STILL_LOADING.into())
}

impl Document {
    /// Starts loading `request`. With no `loader` a program supplies the scene, and all edits are refused.
    pub fn new(request: Request, loader: Option<Loader>) -> Self {
        let mut document = Self {
            request,
            report: Report::default(),
            editor: Editor::default(),
            rescue: Rescue::start(),
            loader,
            is_loading: false,
            shown_path: None,
            good_refinement: 0,
            new_group: None,
            conflict: None,
        };
        document.reload();
        document
    }

    pub fn path(&self) -> &Path {
        &self.request.path
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    pub fn editor(&self) -> &Editor {
        &self.editor
    }

    pub fn load_options(&self) -> &LoadOptions {
        &self.request.options
    }

    pub fn is_loading(&self) -> bool {
        self.is_loading
    }

    pub fn is_run_by_program(&self) -> bool {
        self.loader.is_none()
    }

    /// Refuses if the scene does not come from text that can be loaded again.
    pub fn check_is_reloadable(&self) -> Outcome {
        if self.is_run_by_program() {
            Err(RUN_BY_PROGRAM.into())
        } else {
            Ok(())
        }
    }

    /// Refuses unless the scene on stage is that of the present text, so that its origins are valid.
    pub fn check_is_editable(&self) -> Outcome {
        self.check_is_reloadable()?;
        if self.report.has_errors() {
            return Err("mend the error in the file first".into());
        }
        if self.is_loading {
            Err(STILL_LOADING.into())
        } else {
            Ok(())
        }
    }

    pub fn reload(&mut self) {
        let Some(loader) = &mut self.loader else {
            return;
        };
        self.request.edited = self.editor.edited();
        self.rescue.keep(self.request.edited.clone());
        self.is_loading = true;
        loader.load(&self.request);
    }

    /// Drops the unsaved edits, and loads another file.
    pub fn open(&mut self, path: PathBuf) {
        self.editor = Editor::default();
        self.request.path = path;
        self.request.options.parameters.clear();
        self.request.options.animation = None;
        self.request.refinement = 0;
        self.reload();
    }

    pub fn change_load_options(&mut self, change: impl FnOnce(&mut LoadOptions)) -> Outcome {
        self.check_is_reloadable()?;
        change(&mut self.request.options);
        self.reload();
        Ok(())
    }

    /// Adds levels to asteroids and subdivided models. Returns how many have been added in all.
    pub fn refine(&mut self, levels: i32, least: i32) -> i32 {
        self.request.refinement = (self.request.refinement + levels).max(least);
        self.reload();
        self.request.refinement
    }

    pub fn wait_for_delivery(&self, timeout: Duration) -> Option<Delivery> {
        self.loader.as_ref()?.wait(timeout)
    }

    /// Takes the result of a load. An edit or a refinement that made it fail is taken back.
    pub fn accept(&mut self, delivery: Delivery, notice: &mut Notice) -> Option<Arrival> {
        self.is_loading = !self.loader.as_ref()?.is_latest(&delivery);
        let Delivery {
            ready,
            report,
            path,
            ..
        } = delivery;
        let first_error = report.entries().into_iter().find(|entry| entry.is_error());

        if let Some(error) = first_error
            && self.editor.is_unchecked()
        {
            // Only the answer to the latest edit can tell which edit is at fault.
            if !self.is_loading {
                notice.tell(format!("not changed: {}", error.message));
                self.editor.reject();
                self.new_group = None;
                self.reload();
            }
            return None;
        }
        if !self.is_loading {
            self.editor.approve();
        }
        match self.editor.merge_from_disk() {
            Ok(false) => {}
            Ok(true) => {
                notice.tell("the changes on disk are merged with your unsaved edits");
                self.reload();
                return None;
            }
            Err(file) => self.conflict = Some(file),
        }
        if let Some(error) = first_error
            && self.request.refinement != self.good_refinement
        {
            notice.tell(&error.message);
            self.request.refinement = self.good_refinement;
            self.reload();
            return None;
        }

        if report.entries() != self.report.entries() {
            report.print();
        }
        self.report = report;
        let ready = ready?;
        if !self.is_loading {
            self.good_refinement = self.request.refinement;
        }
        let is_same_file = self.shown_path.as_ref() == Some(&path);
        self.shown_path = Some(path);
        Some(if is_same_file {
            Arrival::NewVersion(ready)
        } else {
            Arrival::NewFile(ready)
        })
    }

    /// Shows the messages of a scene that a program has loaded.
    pub fn show_messages(&mut self, scene: &Scene) {
        for diagnostic in scene.diagnostics() {
            self.report.add(diagnostic.clone());
        }
        self.report.print();
    }

    pub fn take_conflict(&mut self) -> Option<PathBuf> {
        self.conflict.take()
    }

    /// The group that [`Document::edit_group`] wrote, once `scene` is the one that has it.
    pub fn take_new_group(&mut self, scene: &Scene) -> Option<GroupId> {
        let (path, range) = self.new_group.take_if(|_| !self.is_loading)?;
        let source_map = &scene.source_map;
        let is_new = |origin: Origin| {
            source_map.file(origin).path() == path && range.contains(&(origin.offset as usize))
        };
        let mut groups = (0..scene.graph().groups.len() as u32).map(GroupId);
        groups.find(|&group| source_map.group(group).is_some_and(is_new))
    }

    /// The parsed text of `source`, with the edits so far.
    pub fn tree(&mut self, source: &Arc<Source>) -> Option<&Tree> {
        self.editor.tree(source).ok()
    }

    /// Makes an edit, and reloads if it changed the text. Every edit comes through here.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Editor) -> Edited) -> Outcome {
        self.check_is_reloadable()?;
        if edit(&mut self.editor)?.is_some() {
            self.reload();
        }
        Ok(())
    }

    /// Edits the element at `origin`, which comes from the source map of `scene`.
    pub fn edit_element(
        &mut self,
        scene: &Scene,
        origin: Origin,
        gesture: Option<GestureId>,
        plan: impl FnOnce(&Tree, NodeId) -> Result<Vec<Splice>, Refusal>,
    ) -> Outcome {
        let source = scene.source_map.file(origin);
        self.edit(|editor| editor.edit(source, gesture, |tree| plan(tree, element(tree, origin)?)))
    }

    /// Makes an edit whose first splice holds a group, and remembers where that group is.
    pub fn edit_group(
        &mut self,
        source: &Arc<Source>,
        plan: impl FnOnce(&Tree) -> Result<Vec<Splice>, Refusal>,
    ) -> Outcome {
        let mut range = None;
        self.edit(|editor| {
            editor
                .edit(source, None, plan)
                .inspect(|first| range.clone_from(first))
        })?;
        self.new_group = range.map(|range| (source.path().into(), range));
        Ok(())
    }

    pub fn end_gesture(&mut self) {
        self.editor.end_gesture();
    }

    pub fn undo(&mut self) {
        if self.editor.undo() {
            self.reload();
        }
    }

    pub fn redo(&mut self) {
        if self.editor.redo() {
            self.reload();
        }
    }

    pub fn discard_edits(&mut self) {
        self.editor = Editor::default();
    }

    pub fn save(&mut self) -> Result<Option<Obstacle>, Diagnostic> {
        let outcome = self.editor.save();
        self.reload();
        outcome
    }

    /// Saves the edits of `file` in `copy`. If `file` is the scene itself, the window goes on with the copy.
    pub fn save_as(&mut self, file: &Path, copy: &Path) -> Result<(), Diagnostic> {
        self.editor.save_as(file, copy)?;
        if file == self.request.path {
            self.request.path = copy.into();
            self.shown_path = Some(copy.into());
        }
        self.reload();
        Ok(())
    }

    /// Resolves a conflict in `file`, and returns the path of the version that was not kept.
    pub fn resolve(&mut self, file: &Path, keep: Keep) -> Result<PathBuf, Diagnostic> {
        // That version takes the name of the rescue file. Reloading brings back any that are still needed.
        self.rescue.discard();
        let outcome = self.editor.resolve(file, keep);
        self.reload();
        outcome
    }

    /// Leaves unsaved edits in their rescue files, for when the program ends with no chance to ask.
    pub fn rescue_edits(&mut self) {
        self.rescue.keep(std::mem::take(&mut self.editor).edited());
        self.rescue.hand_over();
    }
}
