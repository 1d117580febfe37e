//! All tolerance of old forms and other engines' names: tables of aliases, and one pass that rewrites
//! a tree in place. What comes out is the clean grammar, which is all that the reader and
//! `engine upgrade` see.

mod aliases;
mod attributes;
mod captions;
mod cleaner;
mod colours;
mod foreign;
mod numbers;
mod other_grammar;
mod parts;
mod stray;
mod structure;

use std::sync::Arc;

use cleaner::Cleaner;
pub use colours::GREATEST_UNIT_VALUE;
use orrery_geometry::input::{Diagnostic, Severity, Source};
pub use structure::misplaced;

use crate::format::grammar::{Key, Tag};
use crate::format::xml::{self, Tree};
use crate::report::Report;

/// Parses and repairs a scene's main file. XML of another grammar is an error.
pub fn read(source: &Arc<Source>, report: &mut Report) -> Result<Tree, Diagnostic> {
    let mut tree = xml::parse(source, report)?;
    let cleaner = Cleaner::new(&mut tree, report);
    cleaner.check_grammar()?;
    clean(cleaner);
    Ok(tree)
}

/// Like [`read`], but XML of another grammar is only a warning, since the rest of the scene can be drawn.
pub fn read_included(source: &Arc<Source>, report: &mut Report) -> Result<Tree, Diagnostic> {
    let mut tree = xml::parse(source, report)?;
    let grammar = Cleaner::new(&mut tree, report).check_grammar();
    match grammar {
        Ok(()) => clean(Cleaner::new(&mut tree, report)),
        Err(mut entry) => {
            entry.severity = Severity::Warning;
            report.add(entry);
            // What we know in it still counts, but its unknown elements need no warnings of their own.
            clean(Cleaner::new(&mut tree, &mut Report::default()));
        }
    }
    Ok(tree)
}

fn clean(mut cleaner: Cleaner) {
    cleaner.adopt_caption_texts();
    cleaner.root();

    // In document order, so that a message given only once points at the first case.
    let mut pending = vec![Tree::ROOT];
    while let Some(node) = pending.pop() {
        cleaner.element(node);
        let first_child = pending.len();
        let tree = &*cleaner.tree;
        pending.extend(
            tree.children(node)
                .filter(|&child| tree.tag(child).is_element()),
        );
        pending[first_child..].reverse();
    }
    cleaner.place_skies();
    cleaner.warn_of_stray_text();
}

/// Whether `name` by itself means this element.
pub fn is_name_of(tag: Tag, name: &str) -> bool {
    Tag::named(name) == tag || aliases::element(name) == Some(tag)
}

/// Whether `name` by itself means this attribute of the element.
pub fn is_name_of_key(tag: Tag, key: Key, name: &str) -> bool {
    Key::named(name) == key || aliases::attribute(tag, name) == Some(key)
}

#[cfg(test)]
mod tests;
