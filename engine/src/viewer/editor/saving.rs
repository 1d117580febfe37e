//! Saving and leaving, and the questions that they raise.

use std::path::{Path, PathBuf};

use orrery_geometry::output::unused_name;

use super::document::Document;
use crate::format::edit::{Keep, Obstacle};
use crate::viewer::notice::Notice;

/// The inspector reads what was typed in one frame, and takes the focus from the field in the next.
const FRAMES_TO_COMMIT: u8 = 2;

/// Where the user goes on leaving the open file.
#[derive(Clone)]
pub enum Exit {
    Quit,
    Open(PathBuf),
}

/// What the user must answer before going on.
#[derive(Clone)]
pub enum Question {
    Unsaved(Exit),
    Conflict(PathBuf),
    /// `name` is offered for a copy beside the file.
    ReadOnly {
        file: PathBuf,
        name: String,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    /// Save the edits.
    Mine,
    /// Use the file on disk.
    Theirs,
    Cancel,
}

/// Saving and leaving wait until a typed value has become an edit, and until the edits have loaded.
#[derive(Default)]
pub struct Saving {
    question: Option<Question>,
    wants_save: bool,
    exit: Option<Exit>,
    /// Whether a field has the keyboard, and so may hold a value that is not yet an edit.
    is_typing: bool,
    /// The frames that the inspector still needs to commit that value.
    frames_to_wait: u8,
}

fn name_for_copy(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().display();
    let extension = file.extension().unwrap_or_default().display();
    let copy =
        unused_name(|number| file.with_file_name(format!("{stem}-{}.{extension}", number + 1)));
    copy.file_name().unwrap_or_default().display().to_string()
}

impl Saving {
    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    /// The dialog edits the name in a [`Question::ReadOnly`].
    pub fn question_mut(&mut self) -> Option<&mut Question> {
        self.question.as_mut()
    }

    /// Asks about a conflict, unless another question is open.
    pub fn ask_about_conflict(&mut self, file: PathBuf) {
        self.question.get_or_insert(Question::Conflict(file));
    }

    pub fn is_typing(&self) -> bool {
        self.is_typing
    }

    pub fn set_typing(&mut self, is_typing: bool) {
        self.is_typing = is_typing;
    }

    pub fn request_save(&mut self) {
        self.wants_save = true;
        self.request(None);
    }

    /// If there are unsaved edits, the user is asked first.
    pub fn request_exit(&mut self, exit: Exit) {
        self.request(Some(exit));
    }

    fn request(&mut self, exit: Option<Exit>) {
        self.exit = exit;
        self.frames_to_wait = if self.is_typing { FRAMES_TO_COMMIT } else { 0 };
    }

    pub fn waits_for_frames(&self) -> bool {
        self.frames_to_wait > 0
    }

    /// Counts a frame of the inspector. Returns true if the field must give up the keyboard now.
    pub fn count_frame(&mut self) -> bool {
        let is_last = self.frames_to_wait == 1;
        self.frames_to_wait = self.frames_to_wait.saturating_sub(1);
        is_last
    }

    pub fn stop_waiting_for_frames(&mut self) {
        self.frames_to_wait = 0;
    }

    pub fn is_pending(&self) -> bool {
        self.wants_save || self.exit.is_some()
    }

    /// Whether there is a request that need wait no longer.
    pub fn is_due(&self, document: &Document) -> bool {
        let waits_for_load = self.wants_save && document.editor().is_unchecked();
        self.is_pending() && !self.waits_for_frames() && !waits_for_load
    }

    /// Saves if that was requested. Returns the requested exit, if no unsaved edits stand in its way.
    pub fn carry_out(&mut self, document: &mut Document, notice: &mut Notice) -> Option<Exit> {
        let saves = std::mem::take(&mut self.wants_save);
        if saves {
            self.save(document, notice);
        }
        let exit = self.exit.take()?;
        if !document.editor().is_dirty() {
            return Some(exit);
        }
        if !saves {
            self.question = Some(Question::Unsaved(exit));
        }
        None
    }

    fn save(&mut self, document: &mut Document, notice: &mut Notice) {
        let had_edits = document.editor().is_dirty();
        match document.save() {
            Ok(None) if had_edits => notice.tell("saved"),
            Ok(None) => notice.tell("nothing to save"),
            Ok(Some(Obstacle::Conflict(file))) => self.question = Some(Question::Conflict(file)),
            Ok(Some(Obstacle::ReadOnly(file))) => {
                let name = name_for_copy(&file);
                self.question = Some(Question::ReadOnly { file, name });
            }
            Err(error) => notice.report(&error),
        }
    }

    pub fn answer(&mut self, answer: Answer, document: &mut Document, notice: &mut Notice) {
        match (self.question.take(), answer) {
            (None, _) | (_, Answer::Cancel) => {}
            (Some(Question::Unsaved(exit)), Answer::Mine) => {
                self.request_save();
                self.request_exit(exit);
            }
            (Some(Question::Unsaved(exit)), Answer::Theirs) => {
                document.discard_edits();
                self.exit = Some(exit);
            }
            (Some(Question::Conflict(file)), _) => {
                let keep = if answer == Answer::Mine {
                    Keep::Mine
                } else {
                    Keep::Theirs
                };
                match document.resolve(&file, keep) {
                    Ok(copy) => notice.tell(format!("the other version is in {}", copy.display())),
                    Err(error) => notice.report(&error),
                }
            }
            (Some(Question::ReadOnly { file, name }), _) => {
                let copy = file.parent().unwrap_or(Path::new("")).join(&name);
                match document.save_as(&file, &copy) {
                    Ok(()) => notice.tell(format!("saved {}", copy.display())),
                    Err(error) => {
                        notice.report(&error);
                        self.question = Some(Question::ReadOnly { file, name });
                    }
                }
            }
        }
    }
}
