//! Making sloppy text well formed, and saying what is wrong with it.
//!
//! Tags that are well formed pass through untouched. Text between elements means nothing in a
//! scene and is left out. A mistake that can be stepped over goes into the report, so that one run
//! shows them all; any other ends the repair.

use std::ops::Range;

use orrery_geometry::input::{Diagnostic, Source, quote};

use super::StrayText;
use super::entities::{Entities, Target, too_many_attributes};
use super::indentation;
use super::lex::{self, Fault, Piece, RawAttribute};
use super::slice::{Slice, SliceWriter};
use crate::format::grammar::Tag;
use crate::report::Report;
use crate::scene::limits;

/// Starts the name put in place of one that roxmltree would refuse or take for a namespace's.
/// The written name is then read from the source.
pub(super) const STAND_IN: &str = "_";

struct OpenElement<'a> {
    /// As written, in the source.
    name: &'a str,
    /// As roxmltree gets it.
    repaired_name: &'a str,
    /// Whether a wrong closing tag has been reported for it already.
    blamed: bool,
}

/// An iterator over the slices of a file.
pub(super) struct Repair<'a> {
    source: &'a Source,
    text: &'a str,
    report: &'a mut Report,
    slice_bytes: usize,
    at: usize,
    writer: SliceWriter<'a>,
    open: Vec<OpenElement<'a>>,
    entities: Entities<'a>,
    /// The names so far in the current tag.
    attribute_names: Vec<&'a str>,
    /// Elements and comments so far.
    nodes: usize,
    /// Whether a DOCTYPE can no longer come.
    past_prolog: bool,
    /// Found once, so that many unended instructions do not each search the whole file.
    last_instruction_end: Option<Option<usize>>,
    finished: bool,
    /// Processing instructions other than the XML declaration.
    pub instructions: Vec<Range<usize>>,
    pub stray_text: Vec<StrayText>,
    /// Where the DOCTYPE ends, if it declares entities.
    pub doctype_end: usize,
}

#[inline]
fn is_xml_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Whether roxmltree takes the name as it is.
#[inline]
fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii() && byte != b':')
        && name != "xmlns"
}

pub(super) fn too_deep() -> Diagnostic {
    Diagnostic::error(format!(
        "elements are nested past the limit of {} levels",
        limits::NESTING
    ))
    .hint("close each group before starting one that is not inside it")
}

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

    fn next_slice(&mut self) -> Result<Slice, Diagnostic> {
        // A slice outweighs what is written again before it, which keeps the work in proportion.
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

    fn finish_file(&mut self) {
        self.finished = true;
        if let Some(OpenElement { name, .. }) = self.open.last() {
            let error = self
                .source
                .error(name, format!("`<{name}>` is never closed"));
            let error = error.hint(format!("add `</{name}>`; the file may be cut off"));
            self.report.add(self.pointing_at_gap(error, name));
        }
    }

    /// An error at the name that starts at `at`, or else at that spot.
    fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(at..lex::name_end(self.text, at)))
    }

    fn name_at(&self, start: usize) -> &'a str {
        &self.text[start..lex::name_end(self.text, start)]
    }

    /// Leaves out the source from here to `end`.
    fn drop_until(&mut self, end: usize) {
        self.writer.replace(self.at..end, "");
        self.at = end;
    }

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

    fn drop_text_until(&mut self, end: usize) {
        let start = self.at;
        self.drop_until(end);
        self.note_stray_text(start);
    }

    fn drop_text_past(&mut self, mark: &str) -> Result<(), Diagnostic> {
        let start = self.at;
        self.drop_past(mark)?;
        self.note_stray_text(start);
        Ok(())
    }

    /// Keeps only blanks, and references to entities, which may stand for elements.
    fn text_between_tags(&mut self, span: Range<usize>) -> Result<(), Diagnostic> {
        let gap = &self.text[span.clone()];
        if gap.bytes().all(is_xml_space) {
            self.at = span.end;
            return Ok(());
        }

        for (offset, _) in gap.match_indices('&') {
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

    fn is_internal_entity(&mut self, name: &'a str) -> Result<bool, Diagnostic> {
        let target = self.entities.refer(self.source, name)?;
        if target == Target::External {
            self.report.once(format!("&{name}"), || {
                self.source
                    .warning(
                        name,
                        format!("the entity `{name}` is in another file, which is never read"),
                    )
                    .hint("write <include file=\"...\"/> instead")
            });
        }
        Ok(target == Target::Internal)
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

    fn drop_past(&mut self, mark: &str) -> Result<(), Diagnostic> {
        let Some(found) = self.text[self.at..].find(mark) else {
            return Err(self.error(self.at, format!("this is never ended by `{mark}`")));
        };
        self.drop_until(self.at + found + mark.len());
        Ok(())
    }

    fn declaration(&mut self) -> Result<(), Diagnostic> {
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

    fn instruction(&mut self) -> Result<(), Diagnostic> {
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

    fn comment(&mut self) -> Result<(), Diagnostic> {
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

    fn count_node(&mut self, at: usize) -> Result<(), Diagnostic> {
        self.nodes += 1;
        if self.nodes > limits::ELEMENTS_IN_FILE {
            return Err(self.error(
                at,
                format!(
                    "the file passes the limit of {} elements",
                    limits::ELEMENTS_IN_FILE
                ),
            ));
        }
        Ok(())
    }

    fn start_tag(&mut self, name_start: usize) -> Result<(), Diagnostic> {
        let name = self.name_at(name_start);
        let repaired_name = if is_plain_name(name) { name } else { STAND_IN };
        self.at = name_start + name.len();
        if repaired_name == STAND_IN {
            self.writer.replace(name_start..self.at, STAND_IN);
        }

        let empty = self.rest_of_start_tag(name)?;
        self.past_prolog = true;
        self.count_node(name_start)?;
        if self.open.len() >= limits::NESTING {
            return Err(too_deep().at(self.source.place_of(name)));
        }
        if !empty {
            self.open.push(OpenElement {
                name,
                repaired_name,
                blamed: false,
            });
        }
        Ok(())
    }

    /// Repairs the attributes and the end of a start tag. Returns whether the element is empty.
    fn rest_of_start_tag(&mut self, name: &'a str) -> Result<bool, Diagnostic> {
        self.attribute_names.clear();
        loop {
            let before = self.at;
            let empty = match lex::next_piece(self.text, &mut self.at) {
                Ok(Piece::Attribute(attribute)) => {
                    self.attribute(before, &attribute)?;
                    if self.attribute_names.len() > limits::ATTRIBUTES {
                        return Err(self.source.error(name, too_many_attributes()));
                    }
                    continue;
                }
                Ok(Piece::End { empty }) => empty,
                Err(fault) => self.step_over(&fault, Tag::named(name))?,
            };

            let ending = if empty { "/>" } else { ">" };
            let blanks = self.text[before..self.at].strip_suffix(ending);
            if !blanks.is_some_and(|blanks| blanks.bytes().all(is_xml_space)) {
                self.writer.replace(before..self.at, ending);
            }
            return Ok(empty);
        }
    }

    /// Reports a broken tag and moves to its end. Returns whether the element seems to be empty.
    fn step_over(&mut self, fault: &Fault, tag: Tag) -> Result<bool, Diagnostic> {
        let error = self.error(fault.at, fault.message).hint(fault.hint);
        let Some(length) = self.text[fault.at..].find(['<', '>']) else {
            return Err(error);
        };
        if self.report.is_full(error.severity) {
            return Err(error);
        }

        self.report.add(error);
        self.at = fault.at + length;
        Ok(self.text[..self.at].ends_with('/') || tag.children().is_empty())
    }

    /// Repairs the attribute that runs, with the blanks before it, from `before` to here.
    fn attribute(
        &mut self,
        before: usize,
        RawAttribute { name, value }: &RawAttribute,
    ) -> Result<(), Diagnostic> {
        let bytes = self.text.as_bytes();
        if before == name.start || !bytes[before..name.start].iter().copied().all(is_xml_space) {
            self.writer.replace(before..name.start, " ");
        }

        let written = &self.text[name.clone()];
        if !is_plain_name(written) || self.attribute_names.contains(&written) {
            self.writer.replace(
                name.clone(),
                &format!("{STAND_IN}{}", self.attribute_names.len()),
            );
        }
        self.attribute_names.push(written);

        let quote = bytes[value.start - 1];
        let is_quoted = matches!(quote, b'"' | b'\'') && bytes[value.end..self.at] == [quote];
        let equals = &bytes[name.end..value.start - 1];
        let needs_care =
            |&byte: &u8| !(b' '..=b'~').contains(&byte) || byte == b'&' || byte == b'<';
        if is_quoted && equals == b"=" && !bytes[value.clone()].iter().any(needs_care) {
            return Ok(());
        }

        let escaped = self.escaped(&self.text[value.clone()])?;
        self.writer
            .replace(name.end..self.at, &format!("=\"{escaped}\""));
        Ok(())
    }

    /// A value as it must stand between double quotes for roxmltree to give it back unchanged.
    fn escaped(&mut self, mut value: &'a str) -> Result<String, Diagnostic> {
        let mut escaped = String::new();
        while let Some(mut character) = value.chars().next() {
            let mut length = character.len_utf8();
            if character == '&'
                && let Some(name) = lex::reference_name(value)
            {
                let reference = &value[..name.len() + "&;".len()];
                if let Some(meant) = lex::referenced_character(name) {
                    character = meant;
                    length = reference.len();
                } else if self.is_internal_entity(name)? {
                    escaped += reference;
                    value = &value[reference.len()..];
                    continue;
                }
            }

            match character {
                '&' | '<' | '"' | '\t' | '\n' | '\r' => {
                    escaped += &format!("&#{};", u32::from(character))
                }
                _ if lex::is_xml_character(character) => escaped.push(character),
                _ => escaped.push(char::REPLACEMENT_CHARACTER),
            }
            value = &value[length..];
        }
        Ok(escaped)
    }

    fn end_tag(&mut self) -> Result<(), Diagnostic> {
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
        if is_bare
            && self
                .open
                .pop_if(|element| element.repaired_name == name)
                .is_some()
        {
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

        // Guess at the slip, so that the rest of the file can still be checked.
        let namesake = self
            .open
            .iter()
            .rposition(|element| element.name.eq_ignore_ascii_case(name));
        let is_misspelt = Tag::named(name) == Tag::Other;
        Ok(namesake.unwrap_or(if is_misspelt { depth - 1 } else { depth }))
    }
}
