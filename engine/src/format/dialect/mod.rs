//! All tolerance of old forms and other engines' names: tables of aliases, and one pass that rewrites
//! a tree in place. What comes out is the clean grammar, which is all that the reader and
//! `engine upgrade` see.

mod aliases;
mod attributes;
mod colours;
mod foreign;
mod numbers;
mod parts;
mod structure;

use std::sync::Arc;

pub use colours::GREATEST_UNIT_VALUE;

use orrery_geometry::input::{Diagnostic, Source};

use crate::format::grammar::{Key, Tag};
use crate::format::xml::{self, Attribute, NodeId, Tree};
use crate::report::Report;

/// Parses and repairs a scene file.
pub fn read(source: &Arc<Source>, report: &mut Report) -> Result<Tree, Diagnostic> {
    let mut tree = xml::parse(source, report)?;
    let mut cleaner = Cleaner {
        tree: &mut tree,
        report,
        skies: Vec::new(),
    };
    cleaner.root();

    // In document order, so that a message given only once points at the first case.
    let mut pending = vec![Tree::ROOT];
    while let Some(node) = pending.pop() {
        cleaner.element(node);
        let first_child = pending.len();
        pending.extend(
            cleaner
                .tree
                .children(node)
                .filter(|&child| cleaner.tree.tag(child).is_element()),
        );
        pending[first_child..].reverse();
    }
    cleaner.place_skies();
    Ok(tree)
}

struct Cleaner<'a> {
    tree: &'a mut Tree,
    report: &'a mut Report,
    /// Found anywhere, and bound for a `render` element.
    skies: Vec<NodeId>,
}

impl Cleaner<'_> {
    /// Makes the element and the arrangement of its children clean; the children's own turn comes later.
    fn element(&mut self, node: NodeId) {
        self.attributes(node);
        let tag = self.tree.tag(node);
        if !self.has_clean_children(node) {
            self.rename_children(node);
            self.arrange(node);
            self.each_child(node, |cleaner, child| cleaner.drop_if_misplaced(tag, child));
        }
    }

    fn each_child(&mut self, node: NodeId, mut visit: impl FnMut(&mut Self, NodeId)) {
        let mut next = self.tree.first_child(node);
        while let Some(child) = next {
            next = self.tree.next(child);
            visit(self, child);
        }
    }

    /// If the element is another engine's, with the name of one of ours, the attribute that ours would have.
    fn namesake(&self, node: NodeId) -> Option<Key> {
        let tag = self.tree.tag(node);
        let essential = aliases::essential_key(tag)?;
        if self.has(node, essential) {
            return None;
        }

        let meaning = |attribute: &Attribute| {
            if tag.keys().contains(&attribute.key) {
                Some(attribute.key)
            } else {
                aliases::attribute(tag, self.tree.name_at(attribute.at as usize))
            }
        };
        let meanings: Vec<Option<Key>> = self.tree.attributes(node).iter().map(meaning).collect();
        let has_foreign_attribute = meanings.contains(&None);
        (has_foreign_attribute && !meanings.contains(&Some(essential))).then_some(essential)
    }

    fn drop_if_misplaced(&mut self, parent: Tag, node: NodeId) {
        let tag = self.tree.tag(node);
        let tree = &*self.tree;
        if parent.may_hold(tag) || !tag.is_element() {
            return;
        }
        self.report
            .once(format!("<{}<{}", parent.name(), tag.name()), || {
                misplaced(tag, parent).at(tree.place(node))
            });
        self.tree.set_tag(node, Tag::Other);
    }

    fn has(&self, node: NodeId, key: Key) -> bool {
        self.tree.attribute(node, key).is_some()
    }
}

/// Whether `name` by itself means this element.
pub fn is_name_of(tag: Tag, name: &str) -> bool {
    Tag::named(name) == tag || aliases::element(name) == Some(tag)
}

/// The same for one of its attributes.
pub fn is_name_of_key(tag: Tag, key: Key, name: &str) -> bool {
    Key::named(name) == key || aliases::attribute(tag, name) == Some(key)
}

/// The warning for a known element in the wrong parent.
pub fn misplaced(tag: Tag, parent: Tag) -> Diagnostic {
    let warning = Diagnostic::warning(format!(
        "`{}` means nothing inside `{}` and is skipped",
        tag.name(),
        parent.name()
    ));
    match Tag::ALL.iter().find(|home| home.children().contains(&tag)) {
        Some(home) => warning.hint(format!("it belongs inside `{}`", home.name())),
        None => warning,
    }
}

#[cfg(test)]
mod tests;
