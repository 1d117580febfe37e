//! The state of the pass that cleans a tree. Its steps are in the other files of this folder.

use super::aliases;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Attribute, NodeId, Tree};
use crate::report::Report;

pub(super) struct Cleaner<'a> {
    pub tree: &'a mut Tree,
    pub report: &'a mut Report,
    /// The sky elements found so far. At the end, the last one moves into a `render` element.
    pub skies: Vec<NodeId>,
}

impl<'a> Cleaner<'a> {
    pub(super) fn new(tree: &'a mut Tree, report: &'a mut Report) -> Self {
        Self {
            tree,
            report,
            skies: Vec::new(),
        }
    }

    /// Detects another engine's element that has the name of one of ours. Returns the required attribute that it lacks.
    pub fn namesake(&self, node: NodeId) -> Option<Key> {
        let tag = self.tree.tag(node);
        let essential = aliases::essential_key(tag)?;
        let has_substitute = || match tag {
            Tag::Repeat => self.has(node, Key::File) && self.action_for_file(node).is_none(),
            Tag::Orbit => self.has(node, Key::Q),
            _ => false,
        };
        if self.has(node, essential) || has_substitute() {
            return None;
        }

        let meaning = |attribute: &Attribute| {
            if tag.keys().contains(&attribute.key) {
                Some(attribute.key)
            } else {
                aliases::attribute(tag, self.tree.name_of(*attribute))
            }
        };
        let meanings: Vec<Option<Key>> = self.tree.attributes(node).iter().map(meaning).collect();
        let has_foreign_attribute = meanings.contains(&None);
        (has_foreign_attribute && !meanings.contains(&Some(essential))).then_some(essential)
    }

    pub fn has(&self, node: NodeId, key: Key) -> bool {
        self.tree.attribute(node, key).is_some()
    }
}
