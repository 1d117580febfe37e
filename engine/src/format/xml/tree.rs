//! The tree: flat arrays of nodes and attributes, whose text stays in the source.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use orrery_geometry::input::{Place, Source};

use super::lex;
use crate::format::grammar::{Key, Tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

/// Node 0 is the root, which is nobody's child or sibling.
const NO_NODE: u32 = 0;

#[derive(Clone, Copy)]
struct Node {
    tag: Tag,
    /// Made by a repair; `at` then points to what gave rise to it.
    added: bool,
    attribute_count: u16,
    first_attribute: u32,
    /// Where its name, or a comment's text, starts.
    at: u32,
    first_child: u32,
    next: u32,
}

/// How an attribute's value relates to what the file says, which an edit must know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// The same number or text.
    Plain,
    /// A colour written from 0 to 1.
    Unit,
    /// One channel of `#rrggbb`.
    Hex,
    /// Not in the file as a value of its own.
    Implied,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub key: Key,
    pub form: Form,
    /// Where its name starts.
    pub at: u32,
    /// Offsets past the end of the source lie in the tree's own text.
    start: u32,
    end: u32,
}

impl Attribute {
    pub(super) fn new(key: Key, at: usize, value: Range<usize>) -> Self {
        Self {
            key,
            form: Form::Plain,
            at: at as u32,
            start: value.start as u32,
            end: value.end as u32,
        }
    }

    pub fn renamed(self, key: Key) -> Self {
        Self { key, ..self }
    }
}

pub struct Tree {
    pub source: Arc<Source>,
    nodes: Vec<Node>,
    pub(super) attributes: Vec<Attribute>,
    repaired_text: String,
    /// Comments to print in place of those in the source.
    pub rewritten_comments: foldhash::HashMap<NodeId, String>,
}

impl Tree {
    /// The document itself, which holds the top-level elements.
    pub const ROOT: NodeId = NodeId(0);

    pub(super) fn new(source: Arc<Source>) -> Self {
        let mut tree = Self {
            source,
            nodes: Vec::new(),
            attributes: Vec::new(),
            repaired_text: String::new(),
            rewritten_comments: Default::default(),
        };
        tree.push(Tag::World, 0, 0);
        tree.nodes[0].added = true;
        tree
    }

    /// Adds a node that owns the last `attribute_count` attributes.
    pub(super) fn push(&mut self, tag: Tag, at: usize, attribute_count: u16) -> NodeId {
        let first_attribute = self.attributes.len() as u32 - u32::from(attribute_count);
        self.nodes.push(Node {
            tag,
            added: false,
            attribute_count,
            first_attribute,
            at: at as u32,
            first_child: NO_NODE,
            next: NO_NODE,
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Puts `child` after `previous`, or first in `parent`.
    pub(super) fn link(&mut self, parent: NodeId, previous: Option<NodeId>, child: NodeId) {
        match previous {
            Some(previous) => self.node_mut(previous).next = child.0,
            None => self.node_mut(parent).first_child = child.0,
        }
    }

    fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn tag(&self, id: NodeId) -> Tag {
        self.node(id).tag
    }

    pub fn set_tag(&mut self, id: NodeId, tag: Tag) {
        self.node_mut(id).tag = tag;
    }

    pub fn offset(&self, id: NodeId) -> usize {
        self.node(id).at as usize
    }

    pub fn is_added(&self, id: NodeId) -> bool {
        self.node(id).added
    }

    pub fn first_child(&self, id: NodeId) -> Option<NodeId> {
        Some(NodeId(self.node(id).first_child)).filter(|child| child.0 != NO_NODE)
    }

    pub fn next(&self, id: NodeId) -> Option<NodeId> {
        Some(NodeId(self.node(id).next)).filter(|next| next.0 != NO_NODE)
    }

    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        std::iter::successors(self.first_child(id), |&child| self.next(child))
    }

    pub fn child(&self, id: NodeId, tag: Tag) -> Option<NodeId> {
        self.children(id).find(|&child| self.tag(child) == tag)
    }

    pub fn set_children(&mut self, id: NodeId, children: &[NodeId]) {
        let mut next = NO_NODE;
        for &child in children.iter().rev() {
            self.node_mut(child).next = std::mem::replace(&mut next, child.0);
        }
        self.node_mut(id).first_child = next;
    }

    pub fn append(&mut self, id: NodeId, child: NodeId) {
        self.node_mut(child).next = NO_NODE;
        self.link(id, self.children(id).last(), child);
    }

    /// A new, unattached element that messages place at `origin`.
    pub fn add(&mut self, tag: Tag, origin: NodeId) -> NodeId {
        let id = self.push(tag, self.offset(origin), 0);
        self.node_mut(id).added = true;
        id
    }

    /// An unattached twin that shares the element's attributes and children.
    pub fn share(&mut self, id: NodeId) -> NodeId {
        self.nodes.push(Node {
            next: NO_NODE,
            ..*self.node(id)
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn attributes(&self, id: NodeId) -> &[Attribute] {
        let node = self.node(id);
        &self.attributes[node.first_attribute as usize..][..usize::from(node.attribute_count)]
    }

    pub fn attribute(&self, id: NodeId, key: Key) -> Option<Attribute> {
        self.attributes(id)
            .iter()
            .copied()
            .find(|attribute| attribute.key == key)
    }

    pub fn set_attributes(&mut self, id: NodeId, attributes: &[Attribute]) {
        if attributes.len() > self.attributes(id).len() {
            self.node_mut(id).first_attribute = self.attributes.len() as u32;
            self.attributes.extend_from_slice(attributes);
        }
        self.node_mut(id).attribute_count = attributes.len() as u16;
        let first = self.node(id).first_attribute as usize;
        self.attributes[first..][..attributes.len()].copy_from_slice(attributes);
    }

    /// `attribute` with another value.
    pub fn revalued(&mut self, attribute: Attribute, value: &str, form: Form) -> Attribute {
        let start = (self.source.text().len() + self.repaired_text.len()) as u32;
        self.repaired_text += value;
        Attribute {
            form,
            start,
            end: start + value.len() as u32,
            ..attribute
        }
    }

    /// A value with its entities still escaped.
    #[inline]
    pub fn raw(&self, attribute: Attribute) -> &str {
        let text = self.source.text();
        let start = attribute.start as usize;
        let end = attribute.end as usize;
        if end <= text.len() {
            &text[start..end]
        } else {
            &self.repaired_text[start - text.len()..end - text.len()]
        }
    }

    pub fn value(&self, attribute: Attribute) -> Cow<'_, str> {
        lex::unescape(self.raw(attribute))
    }

    /// The name that stands at `offset`, as written.
    pub fn name_at(&self, offset: usize) -> &str {
        let text = self.source.text();
        &text[offset..lex::name_end(text, offset)]
    }

    pub fn comment(&self, id: NodeId) -> &str {
        let rest = &self.source.text()[self.offset(id)..];
        &rest[..lex::comment_length(rest).unwrap_or(rest.len())]
    }

    pub fn place(&self, id: NodeId) -> Place {
        self.source.place_of(self.name_at(self.offset(id)))
    }

    pub fn place_of_value(&self, attribute: Attribute) -> Place {
        self.source
            .place(lex::value_span(self.source.text(), attribute.at as usize))
    }
}
