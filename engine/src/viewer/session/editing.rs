//! Passes the user's edits on to the editor's parts, and shows why any is refused.

use std::path::Path;

use glam::DVec2;

use super::Session;
use crate::api::LoadOptions;
use crate::format::edit::{Curves, GestureId, KeyEdit, Refusal, Reshape, Splice};
use crate::format::source_map::Origin;
use crate::format::xml::{NodeId, Tree};
use crate::viewer::editor::building::{Builder, is_model};
use crate::viewer::editor::document::Outcome;
use crate::viewer::editor::handles::Handles;
use crate::viewer::editor::parts;
use crate::viewer::editor::saving::{Answer, Exit};
use crate::viewer::stage::clock::Clock;

impl Session {
    /// Shows the refusal if there is one. Returns whether there was none.
    fn show_if_refused(&mut self, outcome: Outcome) -> bool {
        outcome.map_err(|refusal| self.notice.tell(refusal)).is_ok()
    }

    /// Returns whether the edit was made.
    pub fn build(&mut self, edit: impl FnOnce(Builder) -> Outcome) -> bool {
        let Some(stage) = &self.stage else {
            return false;
        };
        let outcome = Builder::new(&mut self.document, stage, self.panels.inspector).and_then(edit);
        self.show_if_refused(outcome)
    }

    pub fn delete_selection(&mut self) {
        if self.build(|builder| builder.delete_selection())
            && let Some(stage) = &mut self.stage
        {
            stage.set_selection(None);
        }
    }

    /// Edits the element at `origin`, which comes from the scene on stage.
    pub fn edit_element(
        &mut self,
        origin: Origin,
        gesture: Option<GestureId>,
        plan: impl FnOnce(&Tree, NodeId) -> Result<Vec<Splice>, Refusal>,
    ) {
        let Some(stage) = &self.stage else { return };
        let outcome = self
            .document
            .edit_element(stage.scene(), origin, gesture, plan);
        self.show_if_refused(outcome);
    }

    /// Edits the values or the keys of the element at `origin`, whose numbers follow `curves`.
    pub fn edit_keys(
        &mut self,
        origin: Origin,
        curves: &Curves,
        edit: &KeyEdit,
        gesture: Option<GestureId>,
    ) {
        let Some(stage) = &self.stage else { return };
        let outcome = parts::edit_keys(
            &mut self.document,
            stage.scene(),
            &mut self.clock,
            (origin, curves),
            edit,
            gesture,
        );
        self.show_if_refused(outcome);
    }

    pub fn change_load_options(&mut self, change: impl FnOnce(&mut LoadOptions)) {
        let outcome = self.document.change_load_options(change);
        self.show_if_refused(outcome);
    }

    /// Starts dragging the handle, or the part of the gizmo, at `pointer`, if there is one.
    pub fn grab(&mut self, pointer: DVec2, size: [u32; 2]) {
        let Some(stage) = &self.stage else { return };
        if !self.panels.inspector || self.document.check_is_editable().is_err() {
            return;
        }
        if !self.handles.grab(stage, pointer, size) && self.gizmo.grab(stage, pointer, size) {
            self.handles.chosen = None;
        }
        if self.is_dragging() {
            self.document.end_gesture();
        }
    }

    pub fn follow_drag(&mut self, size: [u32; 2]) {
        let Some(stage) = &self.stage else { return };
        let of_gizmo = self
            .gizmo
            .follow(&mut self.document, stage, &mut self.clock, size);
        let of_handles = self.handles.follow(&mut self.document, stage, size);
        self.show_if_refused(of_gizmo.and(of_handles));
    }

    /// Ends the drag of a handle or of the gizmo. Returns whether there was one.
    pub fn release(&mut self, size: [u32; 2]) -> bool {
        self.follow_drag(size);
        let was_dragging = self.handles.release() | self.gizmo.release();
        if was_dragging {
            self.document.end_gesture();
        }
        was_dragging
    }

    pub fn move_chosen_point(&mut self, axis: usize, value: f64, gesture: Option<GestureId>) {
        let Some(stage) = &self.stage else { return };
        let outcome = self
            .handles
            .move_chosen(&mut self.document, stage, axis, value, gesture);
        self.show_if_refused(outcome);
    }

    pub fn reshape(&mut self, reshape: Reshape) {
        let Some(stage) = &self.stage else { return };
        let outcome =
            self.handles
                .reshape(&mut self.document, stage, reshape, self.panels.inspector);
        self.show_if_refused(outcome);
    }

    /// With the inspector open, a model joins the scene. Any other file is opened in the scene's place.
    pub fn take_dropped(&mut self, path: &Path) {
        let has_text = self
            .stage
            .as_ref()
            .is_some_and(|stage| !stage.scene().source_map.files.is_empty());
        if self.panels.inspector && has_text && is_model(path) {
            self.build(|builder| builder.add_file(path));
        } else if self.show_if_refused(self.document.check_is_reloadable()) {
            self.leave(Exit::Open(path.into()));
        }
    }

    pub fn save(&mut self) {
        if self.show_if_refused(self.document.check_is_reloadable()) {
            self.saving.request_save();
            self.save_or_leave_if_due();
        }
    }

    pub fn leave(&mut self, exit: Exit) {
        self.saving.request_exit(exit);
        self.save_or_leave_if_due();
    }

    pub fn answer(&mut self, answer: Answer) {
        self.saving
            .answer(answer, &mut self.document, &mut self.notice);
        self.save_or_leave_if_due();
    }

    /// Returns whether anything was done.
    pub fn save_or_leave_if_due(&mut self) -> bool {
        if !self.saving.is_due(&self.document) {
            return false;
        }
        match self.saving.carry_out(&mut self.document, &mut self.notice) {
            Some(Exit::Quit) => self.wants_to_quit = true,
            Some(Exit::Open(path)) => {
                self.clock = Clock::new(0.0);
                self.handles = Handles::default();
                self.document.open(path);
            }
            None => {}
        }
        true
    }
}
