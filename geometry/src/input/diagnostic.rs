//! Errors, warnings and notes.

use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

const ANSI_RED: u8 = 31;
const ANSI_YELLOW: u8 = 33;
const ANSI_CYAN: u8 = 36;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Something was decided on the user's behalf.
    Note,
    /// The result may not be what the user meant.
    Warning,
    /// There is no result.
    Error,
}

impl Severity {
    /// The word that users see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }

    /// Prints a message of this severity to standard error, in colour on a terminal.
    #[doc(hidden)]
    pub fn print(self, text: &str) {
        let text = printable(text);
        // With standard error closed there is nobody left to tell.
        if anstream::AutoStream::choice(&std::io::stderr()) == anstream::ColorChoice::Never {
            let _ = writeln!(std::io::stderr(), "{text}");
            return;
        }

        let word = self.name();
        let colour = match self {
            Self::Note => ANSI_CYAN,
            Self::Warning => ANSI_YELLOW,
            Self::Error => ANSI_RED,
        };
        let coloured = text.replacen(
            &format!("{word}:"),
            &format!("\x1b[1;{colour}m{word}:\x1b[0m"),
            1,
        );
        // This stream translates the colours for Windows consoles that do not know them.
        let _ = writeln!(anstream::stderr(), "{coloured}");
    }
}

/// A spot in a file, with the text around it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    /// The file, as the user named it.
    pub file: PathBuf,
    /// Counted from 1; 0 means the file as a whole.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// The line's text before, at and after the spot.
    pub(super) excerpt: [String; 3],
}

/// A message for the user.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// Where it is wrong.
    pub place: Option<Box<Place>>,
    /// Other places that take part, each with its role.
    pub related: Vec<(String, Place)>,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        Self {
            severity,
            message,
            hint: None,
            place: None,
            related: Vec::new(),
        }
    }

    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    /// A note with no place yet.
    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    /// Adds advice.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Sets the place.
    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    /// Names the file, unless a place is already known.
    pub fn in_file(self, file: &Path) -> Self {
        if self.place.is_some() {
            self
        } else {
            self.at(Place {
                file: file.to_owned(),
                ..Place::default()
            })
        }
    }

    /// Adds another place that takes part.
    pub fn also(mut self, role: impl Into<String>, place: Place) -> Self {
        self.related.push((role.into(), place));
        self
    }

    /// Whether there is no result because of this.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Prints to standard error, in colour on a terminal.
    pub fn print(&self) {
        self.severity.print(&self.to_string());
    }
}

/// The user's `text` in quotes, cut to a length that fits a message.
#[doc(hidden)]
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// Keeps the user's text from steering the terminal.
fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' | '\r' => ' ',
        c if c.is_control() && c != '\n' => '\u{fffd}',
        c => c,
    };
    text.chars().map(shown).collect()
}

fn write_entry(
    out: &mut fmt::Formatter,
    place: Option<&Place>,
    kind: &str,
    text: &str,
) -> fmt::Result {
    if let Some(place) = place {
        write!(out, "{}:", printable(&place.file.display().to_string()))?;
        if place.line > 0 {
            write!(out, "{}:{}:", place.line, place.column)?;
        }
        write!(out, " ")?;
    }
    write!(out, "{kind}: {}", printable(text))?;
    if let Some(place) = place.filter(|place| place.line > 0) {
        let [before, spot, after] = place.excerpt.each_ref().map(|part| printable(part));
        let indent = " ".repeat(before.chars().count());
        let marks = "^".repeat(spot.chars().count().max(1));
        write!(
            out,
            "\n{:>6} | {before}{spot}{after}\n       | {indent}{marks}",
            place.line
        )?;
    }
    Ok(())
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_entry(
            out,
            self.place.as_deref(),
            self.severity.name(),
            &self.message,
        )?;
        if let Some(hint) = &self.hint {
            write!(
                out,
                "\n  hint: {}",
                printable(hint).replace('\n', "\n        ")
            )?;
        }
        for (role, place) in &self.related {
            writeln!(out)?;
            write_entry(out, Some(place), "note", role)?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}
