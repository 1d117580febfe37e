//! Everything but tags: text, CDATA, the DOCTYPE, processing instructions and comments.

use std::ops::Range;

use orrery_geometry::input::Diagnostic;

use super::state::Repair;
use crate::format::grammar::Tag;
use crate::format::xml::StrayText;
use crate::format::xml::lex::{self, is_xml_space};

impl Repair<'_> {
    /// Notes that the source from `start` to here was left out, so that an upgrade can keep it.
    fn note_stray_text(&mut self, start: usize) {
        match self.stray_text.last_mut() {
            Some(last) if last.span.end == start => last.span.end = self.at,
            _ => {
                let parent = self.open.last();
                self.stray_text.push(StrayText {
                    span: start..self.at,
                    parent: parent.map(|element| self.source.span_of(element.name).start),
                });
            }
        }
    }

    pub(super) fn drop_text_until(&mut self, end: usize) {
        let start = self.at;
        self.drop_until(end);
        self.note_stray_text(start);
    }

    pub(super) fn drop_text_past(&mut self, mark: &str) -> Result<(), Diagnostic> {
        let start = self.at;
        self.drop_past(mark)?;
        self.note_stray_text(start);
        Ok(())
    }

    /// Keeps only blanks, and references to entities, which may stand for elements.
    pub(super) fn text_between_tags(&mut self, span: Range<usize>) -> Result<(), Diagnostic> {
        let gap = &self.text[span.clone()];
        if gap.bytes().all(is_xml_space) {
            self.at = span.end;
            return Ok(());
        }

        // A caption's text is taken from the source, whole.
        let is_in_caption = self
            .open
            .last()
            .is_some_and(|element| Tag::named(element.name) == Tag::Caption);
        for (offset, _) in gap.match_indices('&').filter(|_| !is_in_caption) {
            if let Some(name) = lex::reference_name(&gap[offset..])
                && self.is_internal_entity(name)?
            {
                self.drop_text_until(span.start + offset);
                self.at += name.len() + "&;".len();
            }
        }
        self.drop_text_until(span.end);
        Ok(())
    }

    fn drop_past(&mut self, mark: &str) -> Result<(), Diagnostic> {
        let Some(found) = self.text[self.at..].find(mark) else {
            return Err(self.error(self.at, format!("this is never ended by `{mark}`")));
        };
        self.drop_until(self.at + found + mark.len());
        Ok(())
    }

    pub(super) fn declaration(&mut self) -> Result<(), Diagnostic> {
        let is_doctype = self.text[self.at..].starts_with("<!DOCTYPE");
        if is_doctype && !self.past_prolog {
            self.past_prolog = true;
            if let Some(end) = self.entities.read_doctype(self.source, self.at)? {
                self.doctype_end = end;
                self.drop_until(end);
                return Ok(());
            }
        }
        self.drop_text_past(">")
    }

    pub(super) fn instruction(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        let last_end = *self
            .last_instruction_end
            .get_or_insert_with(|| self.text.rfind("?>"));
        // People often leave the `?` off the end of the XML declaration.
        let is_declaration = self.name_at(start + "<?".len()).eq_ignore_ascii_case("xml");
        if is_declaration || last_end.is_none_or(|end| end < start) {
            return self.drop_past(">");
        }

        self.drop_past("?>")?;
        self.instructions.push(start..self.at);
        Ok(())
    }

    pub(super) fn comment(&mut self) -> Result<(), Diagnostic> {
        let start = self.at + "<!--".len();
        let Some(length) = lex::comment_length(&self.text[start..]) else {
            return Err(self
                .error(self.at, "this comment is never closed")
                .hint("add `-->`"));
        };
        self.count_node(start)?;

        // The tree reads a comment's text from the source, so a refused one can simply be emptied.
        let comment = &self.text[start..start + length];
        if comment.contains("--")
            || comment.ends_with('-')
            || !comment.chars().all(lex::is_xml_character)
        {
            self.writer.replace(start..start + length, "");
        }
        self.at = start + length + "-->".len();
        Ok(())
    }
}
