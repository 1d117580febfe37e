//! The text between a scene's tags, such as notes and CDATA, which an upgrade keeps as comments.

use crate::format::xml::{StrayText, Tree};

/// The stray text that is still to be printed, in the order of the source.
pub(super) struct Strays<'a> {
    source: &'a str,
    pending: &'a [StrayText],
}

impl<'a> Strays<'a> {
    pub fn of(tree: &'a Tree) -> Self {
        Self {
            source: tree.source.text(),
            pending: &tree.stray_text,
        }
    }

    /// Takes the texts that start before `offset`.
    pub fn take_before(&mut self, offset: usize) -> Vec<String> {
        self.take_while(|stray| stray.span.start < offset)
    }

    /// Takes the next texts that lie directly in the element whose name is at `offset`.
    pub fn take_inside(&mut self, offset: usize) -> Vec<String> {
        self.take_while(|stray| stray.parent == Some(offset))
    }

    fn take_while(&mut self, is_due: impl Fn(&StrayText) -> bool) -> Vec<String> {
        let count = self
            .pending
            .iter()
            .take_while(|stray| is_due(stray))
            .count();
        let (due, later) = self.pending.split_at(count);
        self.pending = later;

        // XML allows no control characters, even in a comment.
        let is_forbidden =
            |c: char| (c.is_control() && !matches!(c, '\t' | '\n' | '\r')) || c == '\u{feff}';
        due.iter()
            .map(|stray| self.source[stray.span.clone()].replace(is_forbidden, ""))
            .filter(|text| !text.trim().is_empty())
            .map(|text| format!(" {} ", text.trim()))
            .collect()
    }
}
