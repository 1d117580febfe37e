//! Making sloppy text well formed, and saying what is wrong with it.
//!
//! Tags that are well formed pass through untouched. Text between elements means nothing in a
//! scene and is left out. A mistake that can be stepped over goes into the report, so that one run
//! shows them all; any other ends the repair.

mod end_tag;
mod start_tag;
mod state;
mod text;

use orrery_geometry::input::Diagnostic;
pub(super) use start_tag::{STAND_IN, too_deep};
pub(super) use state::Repair;

use super::lex;
use super::slice::{Slice, SliceWriter};
use crate::format::grammar::Tag;

impl Iterator for Repair<'_> {
    type Item = Result<Slice, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let slice = self.next_slice();
        self.finished |= slice.is_err();
        Some(slice)
    }
}

impl Repair<'_> {
    fn next_slice(&mut self) -> Result<Slice, Diagnostic> {
        // A slice is at least as long as the prefix that is repeated before it, which keeps the total work linear.
        let enough = self.at + self.slice_bytes.max(self.writer.overhead());
        let known_entities = self.entities.declarations.len();

        // New entities take effect with the next slice.
        while self.at < enough && self.entities.declarations.len() == known_entities {
            let rest = &self.text.as_bytes()[self.at..];
            let gap = rest
                .iter()
                .position(|&byte| byte == b'<')
                .unwrap_or(rest.len());
            self.text_between_tags(self.at..self.at + gap)?;
            if self.at == self.text.len() {
                self.finish_file();
                break;
            }
            self.markup()?;
        }

        let open = || self.open.iter().map(|element| element.repaired_name);
        let next = SliceWriter::new(self.text, self.at, &self.entities.declarations, open());
        Ok(std::mem::replace(&mut self.writer, next).finish(self.at, open()))
    }

    /// Repairs whatever starts with the `<` that is next.
    fn markup(&mut self) -> Result<(), Diagnostic> {
        let rest = &self.text[self.at + 1..];
        match rest.as_bytes() {
            [b'/', ..] => self.end_tag(),
            [b'!', b'-', b'-', ..] => self.comment(),
            [b'!', ..] if rest.starts_with("![CDATA[") => self.drop_text_past("]]>"),
            [b'!', ..] => self.declaration(),
            [b'?', ..] => self.instruction(),
            _ if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                self.start_tag(self.at + 1)
            }
            _ if rest.starts_with("<<<<<<") => {
                let marks = &self.text[self.at..][.."<<<<<<<".len()];
                let error = self.source.error(marks, "the file holds a merge conflict");
                Err(error
                    .hint("keep one side and remove the lines with <<<<<<<, ======= and >>>>>>>"))
            }
            _ => {
                // After blanks, only one of our own names makes this a tag rather than text.
                let name = lex::skip_blanks(self.text, self.at + 1);
                if Tag::named(self.name_at(name)) == Tag::Other {
                    self.drop_text_until(self.at + 1);
                    return Ok(());
                }
                self.writer.replace(self.at + 1..name, "");
                self.start_tag(name)
            }
        }
    }
}
