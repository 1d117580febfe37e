//! An element of one of the scene's files.

use std::rc::Rc;

use orrery_geometry::input::Place;

use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::format::xml::{Attribute, NodeId, Tree};

#[derive(Clone)]
pub(super) struct Element {
    pub tree: Rc<Tree>,
    pub file: u32,
    pub node: NodeId,
}

impl Element {
    pub fn tag(&self) -> Tag {
        self.tree.tag(self.node)
    }

    pub fn origin(&self) -> Origin {
        Origin {
            file: self.file,
            element: self.node.0,
            offset: self.tree.offset(self.node) as u32,
        }
    }

    pub fn has(&self, key: Key) -> bool {
        self.tree.attribute(self.node, key).is_some()
    }

    pub fn attribute(&self, key: Key) -> Option<Attribute> {
        debug_assert!(
            self.tag().keys().contains(&key),
            "the grammar lacks {key:?} on {:?}",
            self.tag()
        );
        self.tree.attribute(self.node, key)
    }

    pub fn attribute_named(&self, name: &str) -> Option<Attribute> {
        debug_assert!(
            self.tag().keys().contains(&Key::named(name)),
            "the grammar lacks {name} on {:?}",
            self.tag()
        );
        let attributes = self.tree.attributes(self.node);
        attributes
            .iter()
            .copied()
            .find(|attribute| attribute.key.name() == name)
    }

    /// The schema's sentence, as a hint.
    pub fn purpose(&self) -> String {
        format!("about `{}`: {}", self.tag().name(), self.tag().about())
    }

    pub fn place(&self, key: Option<Key>) -> Place {
        let attribute = key.and_then(|key| self.attribute(key));
        attribute.map_or_else(
            || self.tree.place(self.node),
            |attribute| self.tree.place_of_value(attribute),
        )
    }
}
