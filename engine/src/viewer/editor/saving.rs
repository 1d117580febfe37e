//! Saving and leaving, and the questions that they raise.

use std::path::{Path, PathBuf};

use orrery_geometry::output::unused_name;

use super::handles::Handles;
use crate::format::edit::{Editor, Keep, Obstacle};
use crate::viewer::session::Session;
use crate::viewer::stage::clock::Clock;

/// The inspector takes what was typed in one frame, and lets go of the field in the next.
const FRAMES_TO_COMMIT: u8 = 2;

/// What the user must answer before going on.
#[derive(Clone)]
pub enum Question {
    /// Asked before opening another file, or with `None` before quitting.
    Unsaved(Option<PathBuf>),
    Conflict(PathBuf),
    /// With the name for a copy beside it.
    ReadOnly {
        file: PathBuf,
        name: String,
    },
}

/// The first two answers to a [`Question`]; the third is to leave it.
#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    /// Save the edits.
    Mine,
    /// Go by the file on disk.
    Theirs,
}

/// Saving or leaving that waits for a typed value to become an edit, and for edits to load.
pub struct Deferred {
    saves: bool,
    /// Another file to open, or with `None` to quit.
    leaves_for: Option<Option<PathBuf>>,
    /// Of the inspector, that are still needed.
    pub frames: u8,
}

fn name_for_copy(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().display();
    let extension = file.extension().unwrap_or_default().display();
    let copy =
        unused_name(|number| file.with_file_name(format!("{stem}-{}.{extension}", number + 1)));
    copy.file_name().unwrap_or_default().display().to_string()
}

impl Session {
    pub fn save(&mut self) {
        self.defer(true, None);
    }

    /// Opens another file, or with `None` quits; asks first if there are unsaved edits.
    pub fn leave_for(&mut self, next: Option<PathBuf>) {
        self.defer(false, Some(next));
    }

    fn defer(&mut self, saves: bool, leaves_for: Option<Option<PathBuf>>) {
        let is_typing = self.panels.inspector && self.panels.is_typing;
        let frames = if is_typing { FRAMES_TO_COMMIT } else { 0 };
        let saves = saves || self.deferred.as_ref().is_some_and(|earlier| earlier.saves);
        self.deferred = Some(Deferred {
            saves,
            leaves_for,
            frames,
        });
        self.do_deferred();
    }

    /// Returns whether anything was done.
    pub fn do_deferred(&mut self) -> bool {
        let is_unchecked = self.editor.is_unchecked();
        let is_due =
            |deferred: &mut Deferred| deferred.frames == 0 && !(deferred.saves && is_unchecked);
        let Some(Deferred {
            saves, leaves_for, ..
        }) = self.deferred.take_if(is_due)
        else {
            return false;
        };

        if saves {
            self.save_now();
        }
        match leaves_for {
            Some(next) if !self.editor.is_dirty() => self.leave_now(next),
            Some(next) if !saves => self.question = Some(Question::Unsaved(next)),
            _ => {}
        }
        true
    }

    fn save_now(&mut self) {
        let had_edits = self.editor.is_dirty();
        match self.editor.save() {
            Ok(None) if had_edits => self.tell("saved"),
            Ok(None) => self.tell("nothing to save"),
            Ok(Some(Obstacle::Conflict(file))) => self.question = Some(Question::Conflict(file)),
            Ok(Some(Obstacle::ReadOnly(file))) => {
                self.question = Some(Question::ReadOnly {
                    name: name_for_copy(&file),
                    file,
                })
            }
            Err(error) => self.complain(&error),
        }
        self.reload();
    }

    fn leave_now(&mut self, next: Option<PathBuf>) {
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

    /// Leaves unsaved edits in their rescue files, for when the program ends with no chance to ask.
    pub fn rescue_edits(&mut self) {
        self.rescue.keep(std::mem::take(&mut self.editor).edited());
        self.rescue.hand_over();
    }

    pub fn answer(&mut self, answer: Option<Answer>) {
        let (Some(question), Some(answer)) = (self.question.take(), answer) else {
            return;
        };
        match (question, answer) {
            (Question::Unsaved(next), Answer::Mine) => self.defer(true, Some(next)),
            (Question::Unsaved(next), Answer::Theirs) => {
                self.editor = Editor::default();
                self.leave_now(next);
            }
            (Question::Conflict(file), _) => self.settle_conflict(&file, answer),
            (Question::ReadOnly { file, name }, _) => self.save_copy(file, name),
        }
    }

    fn settle_conflict(&mut self, file: &Path, answer: Answer) {
        let keep = if answer == Answer::Mine {
            Keep::Mine
        } else {
            Keep::Theirs
        };
        // The copy takes the name of the rescue file. Reloading brings back any that are still needed.
        self.rescue.discard();
        match self.editor.resolve(file, keep) {
            Ok(copy) => self.tell(format!("the other version is in {}", copy.display())),
            Err(error) => self.complain(&error),
        }
        self.reload();
    }

    /// If `file` is the scene itself, the window goes on with the copy.
    fn save_copy(&mut self, file: PathBuf, name: String) {
        let copy = file.parent().unwrap_or(Path::new("")).join(&name);
        if let Err(error) = self.editor.save_as(&file, &copy) {
            self.complain(&error);
            self.question = Some(Question::ReadOnly { file, name });
            return;
        }

        self.tell(format!("saved {}", copy.display()));
        if file == self.request.path {
            if let Some(stage) = &mut self.stage {
                stage.path = copy.clone();
            }
            self.request.path = copy;
        }
        self.reload();
    }
}
