//! The entities that a DOCTYPE declares, and the limit on what they expand to.
//!
//! roxmltree does the expanding. It bounds how deeply entities nest but not how much text they make, so each
//! reference is measured here first (against "billion laughs"). Only declarations with their text in the file
//! are passed on: no external entity is ever read.

use std::ops::Range;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, Source};

use super::lex;
use crate::scene::limits;

/// roxmltree refuses entities nested deeper than this.
const MAX_NESTING: usize = 10;

/// What a reference's name leads to.
#[derive(PartialEq)]
pub(super) enum Target {
    Internal,
    External,
    Undeclared,
}

#[derive(Default)]
pub(super) struct Entities<'a> {
    /// The declarations of internal entities, in the source.
    pub declarations: Vec<Range<usize>>,
    /// Each entity's text; `None` if that is in another file.
    texts: HashMap<&'a str, Option<&'a str>>,
    /// The expanded size, in bytes, of each entity measured so far.
    sizes: HashMap<&'a str, usize>,
    expanded: usize,
}

/// Where the first of `marks` outside quotes is, from `at` on.
fn find_unquoted(text: &str, mut at: usize, marks: &[char]) -> Option<usize> {
    loop {
        at += text[at..].find(|c| marks.contains(&c) || c == '"' || c == '\'')?;
        let found = text[at..].chars().next()?;
        if marks.contains(&found) {
            return Some(at);
        }
        at += text[at + 1..].find(found)? + 2;
    }
}

impl<'a> Entities<'a> {
    /// Reads the declarations of the DOCTYPE at `start`, and returns its end. `None` if it has no
    /// list of declarations, or never ends.
    pub fn read_doctype(
        &mut self,
        source: &'a Source,
        start: usize,
    ) -> Result<Option<usize>, Diagnostic> {
        let text = source.text();
        let Some(mut at) = find_unquoted(text, start, &['[', '>']) else {
            return Ok(None);
        };
        if !text[at..].starts_with('[') {
            return Ok(None);
        }

        while let Some(found) = text[at..].find(['<', ']']) {
            at += found;
            let rest = &text[at..];
            let length = if let Some(comment) = rest.strip_prefix("<!--") {
                lex::comment_length(comment).map(|length| length + "<!---->".len())
            } else if rest.starts_with("<?") {
                rest.find("?>").map(|length| length + "?>".len())
            } else {
                find_unquoted(rest, 0, &['>']).map(|length| length + 1)
            };
            let Some(length) = length else { break };

            if rest.starts_with(']') {
                return Ok(Some(at + length));
            }
            if rest.starts_with("<!ENTITY") {
                self.declare(source, at..at + length)?;
            }
            at += length;
        }
        Ok(None)
    }

    fn declare(&mut self, source: &'a Source, declaration: Range<usize>) -> Result<(), Diagnostic> {
        let text = source.text();
        let name_start = lex::skip_blanks(text, declaration.start + "<!ENTITY".len());
        let name = &text[name_start..lex::name_end(text, name_start)];
        // Parameter entities (`% name`) only shape the DOCTYPE, and of two namesakes the first counts.
        if name.is_empty() || self.texts.contains_key(name) {
            return Ok(());
        }
        if self.texts.len() == limits::ENTITIES {
            return Err(source.error(
                name,
                format!("the file passes the limit of {} entities", limits::ENTITIES),
            ));
        }

        let definition = text[name_start + name.len()..declaration.end].trim_start();
        let value = ['"', '\'']
            .into_iter()
            .find_map(|quote| definition.strip_prefix(quote)?.split_once(quote))
            .map(|(value, _)| value);
        if let Some(value) = value {
            // roxmltree compares every pair of an element's attributes.
            if value
                .split('<')
                .any(|tag| tag.matches('=').count() > limits::ATTRIBUTES)
            {
                return Err(source.error(name, too_many_attributes()));
            }
            self.declarations.push(declaration);
        }
        self.texts.insert(name, value);
        Ok(())
    }

    /// Looks up a reference, whose `name` is a slice of `source`, and counts it against the limit.
    pub fn refer(&mut self, source: &Source, name: &'a str) -> Result<Target, Diagnostic> {
        match self.texts.get(name) {
            None => return Ok(Target::Undeclared),
            Some(None) => return Ok(Target::External),
            Some(Some(_)) => {}
        }

        let Some(size) = self.expanded_size(name, 1) else {
            let message = format!(
                "the entity `{name}` leads back to itself, or through more than {MAX_NESTING} others"
            );
            return Err(source
                .error(name, message)
                .hint("remove one link of the chain"));
        };
        self.expanded = self.expanded.saturating_add(size);
        if self.expanded > limits::ENTITY_BYTES {
            let message = format!(
                "entities expand past the limit of {} MiB",
                limits::ENTITY_BYTES >> 20
            );
            return Err(source
                .error(name, message)
                .hint("multiply things with `define`, `use` and `repeat`"));
        }
        Ok(Target::Internal)
    }

    /// The entity's expanded size in bytes. It is `None` if the entity nests too deeply, which also bounds
    /// this recursion.
    fn expanded_size(&mut self, name: &'a str, depth: usize) -> Option<usize> {
        if let Some(&known) = self.sizes.get(name) {
            return Some(known);
        }
        let Some(&Some(text)) = self.texts.get(name) else {
            return Some(0);
        };
        if depth > MAX_NESTING {
            return None;
        }

        let mut size = text.len();
        for (at, _) in text.match_indices('&') {
            if let Some(inner) = lex::reference_name(&text[at..]) {
                size = size.saturating_add(self.expanded_size(inner, depth + 1)?);
            }
        }
        self.sizes.insert(name, size);
        Some(size)
    }
}

pub(super) fn too_many_attributes() -> String {
    format!(
        "the element passes the limit of {} attributes",
        limits::ATTRIBUTES
    )
}
