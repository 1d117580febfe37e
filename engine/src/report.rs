//! The messages that loading one scene gathers, and the error that carries them.

use std::fmt;

use foldhash::HashSet;
use orrery_geometry::input::{Diagnostic, Severity};

use crate::digest;

/// Messages kept of each severity; a generated scene can repeat one mistake a million times.
const KEPT: usize = 100;
/// Past this many, a message would cost time to build and not be kept anyway.
const MOST_TOPICS: usize = 10 * KEPT;

#[derive(Clone, Debug, Default)]
pub struct Report {
    entries: Vec<Diagnostic>,
    /// By severity.
    counts: [usize; 3],
    /// What has been spoken of [`Report::once`].
    topics: HashSet<String>,
    /// Of the first error, if that is no plain mistake in the text.
    kind: Option<ErrorKind>,
}

impl Report {
    /// Adds a message, unless one like it stands at the same place.
    pub fn add(&mut self, entry: Diagnostic) {
        let count = &mut self.counts[entry.severity as usize];
        if *count < KEPT {
            if self
                .entries
                .iter()
                .any(|known| known.place == entry.place && known.message == entry.message)
            {
                return;
            }
            self.entries.push(entry);
        } else if *count == KEPT {
            let mut last =
                Diagnostic::note(format!("further {}s are not shown", entry.severity.name()));
            last.severity = entry.severity;
            self.entries.push(last);
        }
        *count += 1;
    }

    /// Says what kind of error the next one is. Only the first error decides the report's kind.
    pub fn set_next_error_kind(&mut self, kind: ErrorKind) {
        if !self.has_errors() {
            self.kind = Some(kind);
        }
    }

    /// Adds the message only the first time that `topic` comes up.
    pub fn once(&mut self, topic: String, entry: impl FnOnce() -> Diagnostic) {
        if self.topics.insert(topic) && self.topics.len() < MOST_TOPICS {
            self.add(entry());
        }
    }

    /// Whether building another message of this severity would be wasted.
    pub fn is_full(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > KEPT
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.counts[severity as usize]
    }

    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// In the order of their files and lines.
    pub fn entries(&self) -> Vec<&Diagnostic> {
        let mut entries: Vec<&Diagnostic> = self.entries.iter().collect();
        entries.sort_by_key(|entry| {
            (
                entry.place.is_none(),
                entry
                    .place
                    .as_ref()
                    .map(|place| (&place.file, place.line, place.column)),
            )
        });
        entries
    }

    pub fn to_vec(&self) -> Vec<Diagnostic> {
        self.entries().into_iter().cloned().collect()
    }

    pub fn print(&self) {
        digest::print(self.entries());
    }
}

impl Extend<Diagnostic> for Report {
    fn extend<T: IntoIterator<Item = Diagnostic>>(&mut self, entries: T) {
        for entry in entries {
            self.add(entry);
        }
    }
}

/// Why something could not be done, with every message that came up on the way.
///
/// It prints as the programs print their messages: file, line, cause and hint.
///
/// ```
/// # use orrery_engine as orrery;
/// let text = "<group><transform><scale x='big'/></transform></group>";
/// let error = orrery::Scene::from_xml(text, &Default::default()).unwrap_err();
///
/// assert_eq!(error.kind(), orrery::ErrorKind::InvalidScene);
/// let first = &error.diagnostics()[0];
/// assert_eq!(first.message, "`x` must be a number, found \"big\"");
/// assert_eq!(first.place.as_ref().unwrap().column, 29);
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// What sort of thing went wrong, for a program to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A number is not finite or is outside its range, or some values contradict each other.
    InvalidValue,
    /// The text of a scene has mistakes.
    InvalidScene,
    /// A model or a texture is missing or damaged.
    Asset,
    /// No group, camera or light has the name or the number that was given.
    NotFound,
    /// A node has been removed, or belongs to another scene.
    StaleNode,
    /// A node would become its own ancestor.
    Cycle,
    /// A node cannot be removed, because a camera or an emitter outside it refers to it.
    InUse,
    /// A scene would be larger than one of the stated limits.
    LimitExceeded,
    /// A file cannot be read or written.
    Io,
    /// OpenGL cannot start, or cannot draw.
    Graphics,
    /// A window cannot be opened or shown.
    Window,
    /// Anything else.
    Other,
}

impl Error {
    /// The kind of its first error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// At least one error, with any warnings and notes, in the order of their files and lines.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(kind: ErrorKind, error: Diagnostic) -> Self {
        Self {
            kind,
            diagnostics: vec![error],
        }
    }

    pub(crate) fn invalid(error: Diagnostic) -> Self {
        Self::new(ErrorKind::InvalidValue, error)
    }

    pub(crate) fn io(error: Diagnostic) -> Self {
        Self::new(ErrorKind::Io, error)
    }

    pub(crate) fn of(report: &Report) -> Self {
        Self {
            kind: report.kind.unwrap_or(ErrorKind::InvalidScene),
            diagnostics: report.to_vec(),
        }
    }

    pub(crate) fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Self {
        Self::new(ErrorKind::Other, error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let messages: Vec<String> = self.diagnostics.iter().map(ToString::to_string).collect();
        out.write_str(&messages.join("\n"))
    }
}

/// The same as `Display`, so that an error that `main` returns can be read.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
