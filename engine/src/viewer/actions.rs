//! What the user can do, by key or by button.

use std::path::PathBuf;

use orrery_geometry::input::Diagnostic;

use super::clock::Clock;
use super::handles::Handles;
use super::rig::Rig;
use super::session::{Question, Session};
use super::stage::Stage;
use crate::format::edit::{Editor, Keep, Reshape};
use crate::render::plan::Mode;
use crate::scene::CameraKind;

/// In points.
const WIDEST_LINE: f32 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    SwapMode,
    Escape,
    NextCamera,
    Watch(CameraKind),
    Reset,
    Pause,
    Hasten(f64),
    Step(f64),
    Axes,
    Paths,
    Labels,
    Focus,
    Normals,
    NextMode,
    Refine(i32),
    Inspect,
    Help,
    Screenshot,
    AddPoint,
    DeletePoint,
    Undo,
    Redo,
    Save,
    Quit,
}

/// The first two answers to a [`Question`]; the third is to leave it.
#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    /// Save the edits.
    Mine,
    /// Go by the file on disk.
    Theirs,
}

impl Session {
    pub fn perform(&mut self, action: Action) {
        match action {
            Action::Escape if self.panels.help => self.panels.help = false,
            Action::Inspect => self.panels.inspector ^= true,
            Action::Help => self.panels.help ^= true,
            Action::Screenshot => self.requests.screenshot = true,
            Action::Quit => self.leave_for(None),

            Action::Pause => self.clock.paused ^= true,
            Action::Hasten(factor) => self.clock.hasten(factor),
            Action::Step(frames) => self.clock.step(frames),
            Action::Reset => self.reset(),
            Action::Watch(kind) => self.watch_selection(kind),
            Action::Refine(steps) => self.refine(steps),

            Action::AddPoint => self.reshape(Reshape::AddAfter),
            Action::DeletePoint => self.reshape(Reshape::Delete),
            Action::Undo | Action::Redo => {
                if self.editor.step(action == Action::Undo) {
                    self.reload();
                }
            }
            Action::Save => self.save(),

            _ => {
                if let Some(stage) = &mut self.stage {
                    stage.perform(action, self.clock.time);
                }
            }
        }
    }

    fn reset(&mut self) {
        self.clock = Clock {
            paused: self.clock.paused,
            ..Clock::new(0.0)
        };
        if let Some(stage) = &mut self.stage {
            stage.rig = Rig::new(&stage.scene.graph, stage.rig.index.unwrap_or(0), 0.0);
        }
    }

    fn watch_selection(&mut self, kind: CameraKind) {
        let Some(stage) = &mut self.stage else { return };
        match stage.selection {
            Some(selection) => stage.watch(selection.group, kind, self.clock.time),
            None => self.tell("click a model first"),
        }
    }

    /// Changes the level of the scene's asteroids and subdivision; if it has none, the lines' width.
    fn refine(&mut self, steps: i32) {
        let Some(stage) = &mut self.stage else { return };
        let Some(highest_level) = stage.scene.assets.highest_level else {
            let style = &mut stage.style;
            let points = (style.line_width / style.scale).round() + steps as f32;
            style.line_width = points.clamp(1.0, WIDEST_LINE) * style.scale;
            return;
        };

        self.request.refinement = (self.request.refinement + steps).max(-(highest_level as i32));
        self.tell(format!("level {:+}", self.request.refinement));
        self.reload();
    }

    fn save(&mut self) {
        let had_edits = self.editor.is_dirty();
        match self.editor.save() {
            Ok(None) if had_edits => self.tell("saved"),
            Ok(None) => self.tell("nothing to save"),
            Ok(Some(file)) => self.question = Some(Question::Conflict(file)),
            Err(error) => self.complain(&error),
        }
        self.reload();
    }

    /// Saves unsaved edits beside their files, for when the program ends with no chance to ask.
    pub fn rescue_edits(&mut self) {
        for outcome in std::mem::take(&mut self.editor).save_aside() {
            let message = outcome.map(|copy| {
                Diagnostic::warning(format!("unsaved edits are kept in {}", copy.display()))
            });
            message.unwrap_or_else(|error| error).print();
        }
    }

    /// Opens another file, or with `None` quits; asks first if there are unsaved edits.
    pub fn leave_for(&mut self, next: Option<PathBuf>) {
        if self.editor.is_dirty() {
            self.question = Some(Question::Unsaved(next));
            return;
        }
        let Some(path) = next else {
            self.requests.quit = true;
            return;
        };

        self.editor = Editor::default();
        self.clock = Clock::new(0.0);
        self.handles = Handles::default();
        self.request.path = path;
        self.request.options.parameters.clear();
        self.request.refinement = 0;
        self.reload();
    }

    pub fn answer(&mut self, answer: Option<Answer>) {
        let (Some(question), Some(answer)) = (self.question.take(), answer) else {
            return;
        };
        match question {
            Question::Unsaved(next) => {
                match answer {
                    Answer::Mine => self.save(),
                    Answer::Theirs => self.editor = Editor::default(),
                }
                if !self.editor.is_dirty() {
                    self.leave_for(next);
                }
            }
            Question::Conflict(file) => {
                let keep = if answer == Answer::Mine {
                    Keep::Mine
                } else {
                    Keep::Theirs
                };
                match self.editor.resolve(&file, keep) {
                    Ok(copy) => self.tell(format!("the other version is in {}", copy.display())),
                    Err(error) => self.complain(&error),
                }
                self.reload();
            }
        }
    }
}

impl Stage {
    /// The actions that change only how the scene is looked at.
    fn perform(&mut self, action: Action, time: f64) {
        let guides = &mut self.style.guides;
        match action {
            Action::SwapMode => self.rig.set_free(!self.rig.is_free()),
            Action::Escape => self.rig.set_free(true),
            Action::NextCamera => {
                let next = self.rig.index.map_or(0, |index| index + 1);
                self.look_through(next % self.scene.graph.cameras.len(), time);
            }
            Action::Axes => guides.axes ^= true,
            Action::Paths => guides.paths ^= true,
            Action::Labels => guides.labels ^= true,
            Action::Focus => guides.focus ^= true,
            Action::Normals => guides.normals ^= true,
            Action::NextMode => {
                self.style.mode = match self.style.mode {
                    Mode::Line => Mode::Fill,
                    Mode::Fill => Mode::Point,
                    Mode::Point => Mode::Line,
                }
            }
            _ => {}
        }
    }

    pub fn look_through(&mut self, index: usize, time: f64) {
        let graph = &self.scene.graph;
        self.rig
            .switch(graph, graph.cameras[index].clone(), Some(index), time);
    }
}
