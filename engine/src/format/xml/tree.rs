//! The tree: flat arrays of nodes and attributes, whose text stays in the source.

use std::ops::Range;
use std::sync::Arc;

use orrery_geometry::input::{Place, Source};

use super::{ElementSpan, lex, value_span};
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
    /// The text between the element's tags.
    Content,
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

/// Text between tags, which means nothing except in a caption.
pub struct StrayText {
    pub span: Range<usize>,
    /// Where the name of the element around it starts.
    pub parent: Option<usize>,
}

pub struct Tree {
    pub source: Arc<Source>,
    /// Processing instructions, such as the one that names a schema.
    pub instructions: Vec<Range<usize>>,
    /// In the order of the source.
    pub stray_text: Vec<StrayText>,
    /// Comments to print in place of those in the source.
    pub rewritten_comments: foldhash::HashMap<NodeId, String>,
    nodes: Vec<Node>,
    attributes: Vec<Attribute>,
    /// The values that the source does not spell out.
    own_text: String,
    /// Elements written before this are part of an entity.
    doctype_end: usize,
}

impl Tree {
    /// The document itself, which holds the top-level elements.
    pub const ROOT: NodeId = NodeId(0);

    pub(super) fn new(
        source: Arc<Source>,
        instructions: Vec<Range<usize>>,
        doctype_end: usize,
    ) -> Self {
        let mut tree = Self {
            source,
            instructions,
            stray_text: Vec::new(),
            rewritten_comments: Default::default(),
            nodes: Vec::new(),
            attributes: Vec::new(),
            own_text: String::new(),
            doctype_end,
        };
        let root = tree.push(Tag::World, 0, &[]);
        tree.node_mut(root).added = true;
        tree
    }

    /// Adds a node that is nobody's child yet.
    pub(super) fn push(&mut self, tag: Tag, at: usize, attributes: &[Attribute]) -> NodeId {
        self.nodes.push(Node {
            tag,
            added: false,
            attribute_count: attributes.len() as u16,
            first_attribute: self.attributes.len() as u32,
            at: at as u32,
            first_child: NO_NODE,
            next: NO_NODE,
        });
        self.attributes.extend_from_slice(attributes);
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

    pub fn is_in_entity(&self, id: NodeId) -> bool {
        self.offset(id) < self.doctype_end
    }

    /// The node of this number, if there is one and its tag `is_wanted`.
    pub fn find(&self, number: u32, is_wanted: impl Fn(Tag) -> bool) -> Option<NodeId> {
        let node = self.nodes.get(number as usize)?;
        is_wanted(node.tag).then_some(NodeId(number))
    }

    /// Every node, attached or not.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn span(&self, id: NodeId) -> ElementSpan {
        ElementSpan::of(self.source.text(), self.offset(id))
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
        let id = self.push(tag, self.offset(origin), &[]);
        self.node_mut(id).added = true;
        id
    }

    /// An unattached copy that refers to the same attributes and children.
    pub fn shallow_copy(&mut self, id: NodeId) -> NodeId {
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

    /// Gives the element an attribute whose value is its content, which starts at the offset `at`.
    pub fn add_content(&mut self, id: NodeId, key: Key, at: usize, value: &str) {
        let content = self.revalued(Attribute::new(key, at, 0..0), value, Form::Content);
        let attributes = [self.attributes(id), &[content]].concat();
        self.set_attributes(id, &attributes);
    }

    /// `attribute` with another value.
    pub fn revalued(&mut self, attribute: Attribute, value: &str, form: Form) -> Attribute {
        let start = (self.source.text().len() + self.own_text.len()) as u32;
        self.own_text += value;
        Attribute {
            form,
            start,
            end: start + value.len() as u32,
            ..attribute
        }
    }

    #[inline]
    pub fn value(&self, attribute: Attribute) -> &str {
        let text = self.source.text();
        let start = attribute.start as usize;
        let end = attribute.end as usize;
        if end <= text.len() {
            &text[start..end]
        } else {
            &self.own_text[start - text.len()..end - text.len()]
        }
    }

    /// The element's name as it is written.
    pub fn name(&self, id: NodeId) -> &str {
        self.name_at(self.offset(id))
    }

    /// The attribute's name as it is written.
    pub fn name_of(&self, attribute: Attribute) -> &str {
        self.name_at(attribute.at as usize)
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
        self.source.place_of(self.name(id))
    }

    pub fn place_of_value(&self, attribute: Attribute) -> Place {
        let text = self.source.text();
        let at = attribute.at as usize;
        if attribute.form == Form::Content {
            let length = text[at..].find(['<', '\r', '\n']).unwrap_or(0);
            return self.source.place(at..at + length);
        }
        self.source.place(value_span(text, at))
    }
}
