//! Start tags: their names, attributes and quotes.

use orrery_geometry::input::Diagnostic;

use super::state::{OpenElement, Repair};
use crate::format::grammar::Tag;
use crate::format::xml::entities::too_many_attributes;
use crate::format::xml::lex::{self, Fault, Piece, RawAttribute, is_xml_space};
use crate::scene::limits;

/// The prefix of the placeholder for a name that roxmltree would refuse or read as a namespace.
/// The written name is then read from the source.
pub const STAND_IN: &str = "_";

/// Whether roxmltree takes the name as it is.
#[inline]
fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii() && byte != b':')
        && name != "xmlns"
}

pub fn too_deep() -> Diagnostic {
    Diagnostic::error(format!(
        "elements are nested past the limit of {} levels",
        limits::NESTING
    ))
    .hint("close each group before starting one that is not inside it")
}

impl<'a> Repair<'a> {
    pub(super) fn start_tag(&mut self, name_start: usize) -> Result<(), Diagnostic> {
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
        Ok(self.text[..self.at].ends_with('/') || tag.is_usually_empty())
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
        let needs_escaping =
            |&byte: &u8| !(b' '..=b'~').contains(&byte) || byte == b'&' || byte == b'<';
        if is_quoted && equals == b"=" && !bytes[value.clone()].iter().any(needs_escaping) {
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
}
