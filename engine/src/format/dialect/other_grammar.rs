//! Recognises XML of a wholly other grammar, which deserves one message and not a warning for each element.

use std::collections::BTreeSet;

use orrery_geometry::input::Diagnostic;

use super::Cleaner;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};

/// The unknown names that the error lists.
const LISTED: usize = 5;

impl Cleaner<'_> {
    /// Whether it gives a scene something to draw.
    fn is_content(&self, node: NodeId) -> bool {
        let file = || self.file_named_by(node, Tag::Model);
        match self.meant_tag(node) {
            Some(Tag::Define | Tag::Particles | Tag::Caption | Tag::Sky) => true,
            Some(Tag::Model | Tag::Include | Tag::Group) => {
                self.has(node, Key::Generate) || file().is_some()
            }
            Some(_) => false,
            None => self.action_for_file(node).is_some(),
        }
    }

    /// Whether it is our own `world`, with a child that we know.
    fn is_our_world(&self, root: NodeId) -> bool {
        let is_known = |child| self.meant_tag(child).is_some_and(|tag| tag != Tag::Comment);
        self.tree.tag(root) == Tag::World && self.tree.children(root).any(is_known)
    }

    /// Fails if the file has nothing to draw, and its elements are mostly unknown.
    pub(super) fn check_grammar(&self) -> Result<(), Diagnostic> {
        let tree = &*self.tree;
        let is_element = |&node: &NodeId| node != Tree::ROOT && tree.tag(node) != Tag::Comment;
        let elements = || tree.nodes().filter(is_element);
        let Some(root) = elements().next() else {
            return Ok(());
        };
        if self.is_our_world(root) || elements().any(|node| self.is_content(node)) {
            return Ok(());
        }

        let mut known = BTreeSet::new();
        let mut unknown = BTreeSet::new();
        for node in elements() {
            match self.meant_tag(node) {
                Some(tag) => known.insert(tag.name()),
                None => unknown.insert(tree.name(node)),
            };
        }
        // Any two grammars of scenes share words such as `scale` and `light`, so the root counts for much.
        let is_mostly_unknown = match self.meant_tag(root) {
            Some(_) => unknown.len() > known.len().max(2),
            None => known.is_empty() || 2 * unknown.len() > known.len().max(2),
        };
        if !is_mostly_unknown {
            return Ok(());
        }

        let names: Vec<&str> = unknown.iter().copied().take(LISTED).collect();
        let more = if unknown.len() > LISTED { ", …" } else { "" };
        let message = format!(
            "this XML has another grammar: it names no model, and has unknown elements ({}{more})",
            names.join(", ")
        );
        Err(Diagnostic::error(message).at(tree.place(root)).hint(
            "a scene is a `world` of `group`s with `model`s; `engine new scene.xml` writes one",
        ))
    }
}
