//! The messages that loading one scene gathers.

use foldhash::HashSet;
use orrery_geometry::input::{Diagnostic, Severity};

/// Messages kept of each severity; a generated scene can repeat one mistake a million times.
const KEPT: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Report {
    entries: Vec<Diagnostic>,
    counts: [usize; 3],
    diagnostics: HashSet<String>,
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

    /// Adds the message only the first time that `topic` comes up.
    pub fn once(&mut self, topic: String, entry: impl FnOnce() -> Diagnostic) {
        if self.diagnostics.insert(topic) && self.diagnostics.len() < 10 * KEPT {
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

    pub fn print(&self) {
        self.entries().into_iter().for_each(Diagnostic::print);
    }
}

impl Extend<Diagnostic> for Report {
    fn extend<T: IntoIterator<Item = Diagnostic>>(&mut self, entries: T) {
        for entry in entries {
            self.add(entry);
        }
    }
}
