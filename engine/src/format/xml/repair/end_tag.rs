//! End tags that are missing or do not match their start tags.

use orrery_geometry::input::{Diagnostic, quote};

use super::state::{OpenElement, Repair};
use crate::format::grammar::Tag;
use crate::format::xml::{indentation, lex};

impl<'a> Repair<'a> {
    /// Adds where the indentation says that the closing tag of `name` belongs, if that is earlier.
    fn pointing_at_gap(&self, error: Diagnostic, name: &str) -> Diagnostic {
        // After one mistake the nesting is a guess, and so would this be.
        if self.report.has_errors() {
            return error;
        }
        let Some(gap) = indentation::find_gap(&self.text[..self.at], name) else {
            return error;
        };
        let place = self.source.place_of(gap.before);
        if error
            .place
            .as_ref()
            .is_some_and(|own| own.line == place.line)
        {
            return error;
        }

        let opened = self.source.place_of(gap.unclosed).line;
        let hint = format!(
            "by the indentation, the `<{name}>` of line {opened} needs its `</{name}>` before line {}",
            place.line
        );
        error
            .also(format!("`</{name}>` probably belongs before this"), place)
            .hint(hint)
    }

    pub(super) fn finish_file(&mut self) {
        self.finished = true;
        if let Some(OpenElement { name, .. }) = self.open.last() {
            let error = self
                .source
                .error(name, format!("`<{name}>` is never closed"));
            let error = error.hint(format!("add `</{name}>`; the file may be cut off"));
            self.report.add(self.pointing_at_gap(error, name));
        }
    }

    pub(super) fn end_tag(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        let name_start = lex::skip_blanks(self.text, start + "</".len());
        let name = self.name_at(name_start);
        let bracket = lex::skip_blanks(self.text, name_start + name.len());
        if !self.text[bracket..].starts_with('>') {
            return Err(self
                .error(name_start, "this tag is never ended")
                .hint("add `>` after the name"));
        }
        self.at = bracket + 1;

        let is_bare = self.at - start == name.len() + "</>".len();
        let is_innermost = |element: &mut OpenElement| element.repaired_name == name;
        if is_bare && self.open.pop_if(is_innermost).is_some() {
            return Ok(());
        }

        let staying_open = self.depth_after_closing(name)?;
        let closed = self.open.drain(staying_open..).rev();
        let closing_tags: String = closed
            .flat_map(|element| ["</", element.repaired_name, ">"])
            .collect();
        self.writer.replace(start..self.at, &closing_tags);
        Ok(())
    }

    /// How many elements stay open after the closing tag `name`, which is reported if it is wrong.
    fn depth_after_closing(&mut self, name: &'a str) -> Result<usize, Diagnostic> {
        let depth = self.open.len();
        let Some(innermost) = self.open.last_mut() else {
            let warning = self
                .source
                .warning(name, format!("`</{name}>` closes nothing"));
            self.report.add(warning.hint("remove it"));
            return Ok(0);
        };
        let expected = innermost.name;
        if name.eq_ignore_ascii_case(expected) {
            return Ok(depth - 1);
        }

        let message = format!(
            "the closing tag {} does not match `<{expected}>`",
            quote(name)
        );
        let error = self
            .source
            .error(name, message)
            .also("opened here", self.source.place_of(expected));
        if self.report.is_full(error.severity) {
            return Err(error);
        }
        if !innermost.blamed {
            innermost.blamed = true;
            let error = error.hint(format!(
                "write `</{expected}>` here, or end the opening tag with `/>`"
            ));
            self.report.add(self.pointing_at_gap(error, expected));
        }

        // Guess what was meant, so that the rest of the file can still be checked.
        let namesake = self
            .open
            .iter()
            .rposition(|element| element.name.eq_ignore_ascii_case(name));
        let is_misspelt = Tag::named(name) == Tag::Other;
        Ok(namesake.unwrap_or(if is_misspelt { depth - 1 } else { depth }))
    }
}
