//! The position of a repair in the source, and what it has found so far.

use std::ops::Range;

use orrery_geometry::input::{Diagnostic, Source};

use crate::format::xml::entities::{Entities, Target};
use crate::format::xml::slice::SliceWriter;
use crate::format::xml::{StrayText, lex};
use crate::report::Report;
use crate::scene::limits;

pub(super) struct OpenElement<'a> {
    /// As written, in the source.
    pub(super) name: &'a str,
    /// As roxmltree gets it.
    pub(super) repaired_name: &'a str,
    /// Whether a wrong closing tag has been reported for it already.
    pub(super) blamed: bool,
}

/// An iterator over the slices of a file.
pub(in crate::format::xml) struct Repair<'a> {
    pub(super) source: &'a Source,
    pub(super) text: &'a str,
    pub(super) report: &'a mut Report,
    pub(super) slice_bytes: usize,
    pub(super) at: usize,
    pub(super) writer: SliceWriter<'a>,
    pub(super) open: Vec<OpenElement<'a>>,
    pub(super) entities: Entities<'a>,
    /// The names so far in the current tag.
    pub(super) attribute_names: Vec<&'a str>,
    /// Elements and comments so far.
    pub(super) nodes: usize,
    /// Whether a DOCTYPE can no longer come.
    pub(super) past_prolog: bool,
    /// Found once, so that many unended instructions do not each search the whole file.
    pub(super) last_instruction_end: Option<Option<usize>>,
    pub(super) finished: bool,
    /// Processing instructions other than the XML declaration.
    pub instructions: Vec<Range<usize>>,
    pub stray_text: Vec<StrayText>,
    /// Where the DOCTYPE ends, if it declares entities.
    pub doctype_end: usize,
}

impl<'a> Repair<'a> {
    /// Each slice holds about `slice_bytes` of the source.
    pub fn new(source: &'a Source, slice_bytes: usize, report: &'a mut Report) -> Self {
        Self {
            source,
            text: source.text(),
            report,
            slice_bytes,
            at: 0,
            writer: SliceWriter::new(source.text(), 0, &[], std::iter::empty()),
            open: Vec::new(),
            entities: Entities::default(),
            attribute_names: Vec::new(),
            nodes: 0,
            past_prolog: false,
            last_instruction_end: None,
            finished: false,
            instructions: Vec::new(),
            stray_text: Vec::new(),
            doctype_end: 0,
        }
    }

    /// An error at the name that starts at `at`, or else at that spot.
    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(at..lex::name_end(self.text, at)))
    }

    pub(super) fn name_at(&self, start: usize) -> &'a str {
        &self.text[start..lex::name_end(self.text, start)]
    }

    /// Leaves out the source from here to `end`.
    pub(super) fn drop_until(&mut self, end: usize) {
        self.writer.replace(self.at..end, "");
        self.at = end;
    }

    pub(super) fn is_internal_entity(&mut self, name: &'a str) -> Result<bool, Diagnostic> {
        let target = self.entities.refer(self.source, name)?;
        if target == Target::External {
            self.report.once(format!("&{name}"), || {
                let message =
                    format!("the entity `{name}` is in another file, which is never read");
                let warning = self.source.warning(name, message);
                warning.hint("write <include file=\"...\"/> instead")
            });
        }
        Ok(target == Target::Internal)
    }

    pub(super) fn count_node(&mut self, at: usize) -> Result<(), Diagnostic> {
        self.nodes += 1;
        if self.nodes > limits::ELEMENTS_IN_FILE {
            let limit = limits::ELEMENTS_IN_FILE;
            return Err(self.error(at, format!("the file passes the limit of {limit} elements")));
        }
        Ok(())
    }
}
