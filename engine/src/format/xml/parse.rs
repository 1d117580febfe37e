//! Parsing each slice with roxmltree, and joining the results into one tree.

use std::sync::Arc;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, Encoding, Source};
use orrery_geometry::limits::check_memory;
use rayon::prelude::*;
use roxmltree::{Document, ParsingOptions};

use super::binary::check_is_text;
use super::repair::{Repair, STAND_IN, too_deep};
use super::slice::Slice;
use super::{Attribute, NodeId, Tree, lex};
use crate::format::grammar::{Key, Tag};
use crate::report::Report;
use crate::scene::limits;

/// The document of a slice this long stays in a core's cache.
const SLICE_BYTES: usize = 128 << 10;
/// A scene takes about this many times the size of its text.
const MEMORY_PER_BYTE: usize = 3;

/// An element or a comment.
struct FragmentNode {
    tag: Tag,
    /// 1 at the top of the file.
    depth: u16,
    attribute_count: u16,
    /// Where in the source its name or its text starts.
    at: u32,
}

/// What one slice holds, in document order.
#[derive(Default)]
struct Fragment {
    nodes: Vec<FragmentNode>,
    attributes: Vec<Attribute>,
    /// The values that differ from their text in the source, by index of attribute.
    decoded_values: Vec<(usize, String)>,
}

/// Mistakes that can be stepped over go into `report`; one that cannot is returned.
pub fn parse(source: &Arc<Source>, report: &mut Report) -> Result<Tree, Diagnostic> {
    parse_in_slices(source, SLICE_BYTES, report)
}

pub(super) fn parse_in_slices(
    source: &Arc<Source>,
    slice_bytes: usize,
    report: &mut Report,
) -> Result<Tree, Diagnostic> {
    check_is_text(source)?;
    report.extend(unknown_encoding(source));
    check_memory(MEMORY_PER_BYTE * source.text().len(), "the scene")
        .map_err(|error| error.in_file(source.path()))?;

    let parse_slice = |slice: Slice| Fragment::parse(source, &slice);
    let mut repair = Repair::new(source, slice_bytes, report);
    let mut fragments: Vec<(usize, Result<Fragment, Diagnostic>)> = repair
        .by_ref()
        .enumerate()
        .par_bridge()
        .map(|(number, slice)| (number, slice.and_then(parse_slice)))
        .collect();
    fragments.sort_unstable_by_key(|(number, _)| *number);

    let mut tree = Tree::new(source.clone(), repair.instructions, repair.doctype_end);
    tree.stray_text = repair.stray_text;
    let mut ancestry = vec![Tree::ROOT];
    for (_, fragment) in fragments {
        fragment?.append_to(&mut tree, &mut ancestry);
    }

    if tree
        .children(Tree::ROOT)
        .all(|node| tree.tag(node) == Tag::Comment)
    {
        let error = source.error(&source.body()[..0], "the file holds no scene");
        return Err(error.hint("a scene is XML that starts with `<world>`"));
    }
    Ok(tree)
}

/// The warning for text that was read as Windows-1252 only because its declaration was no help.
fn unknown_encoding(source: &Source) -> Option<Diagnostic> {
    if source.encoding() != Encoding::Windows1252 {
        return None;
    }
    let label = Encoding::unknown_label(source.text())?;
    let message = format!("the encoding `{label}` is unknown, so the text is read as Windows-1252");
    Some(
        source
            .warning(label, message)
            .hint("save the file as UTF-8"),
    )
}

impl Fragment {
    fn parse(source: &Source, slice: &Slice) -> Result<Self, Diagnostic> {
        let options = ParsingOptions {
            allow_dtd: true,
            // With no resolver, roxmltree has no way to read an external entity.
            entity_resolver: None,
            ..ParsingOptions::default()
        };
        let document = Document::parse_with_options(&slice.text, options)
            .map_err(|cause| explain(source, slice, &cause))?;

        let mut fragment = Self::default();
        let mut names = Names {
            text: source.text(),
            tags: HashMap::default(),
            keys: HashMap::default(),
        };
        let mut ancestors = Vec::new();
        for node in document.root_element().descendants() {
            if !node.is_element() && !node.is_comment() {
                continue;
            }
            let parent = node.parent().map(|parent| parent.id());
            while ancestors
                .pop_if(|ancestor| Some(*ancestor) != parent)
                .is_some()
            {}
            let depth = ancestors.len();
            ancestors.push(node.id());
            if slice.reopened.contains(&node.range().start) {
                continue;
            }

            let start = node.range().start;
            let (tag, at) = if node.is_comment() {
                (Tag::Comment, slice.source_offset(start) + "<!--".len())
            } else {
                let at = slice.source_offset(start + "<".len());
                (names.tag(node.tag_name().name(), at), at)
            };
            // Only an entity can nest deeper than the repair allows.
            if depth > limits::NESTING && node.is_element() {
                return Err(too_deep().at(source.place(at..at)));
            }

            fragment.nodes.push(FragmentNode {
                tag,
                depth: depth as u16,
                attribute_count: node.attributes().len() as u16,
                at: at as u32,
            });
            for attribute in node.attributes() {
                let at = slice.source_offset(attribute.range().start);
                let key = names.key(attribute.name(), at);
                let value_start = slice.source_offset(attribute.range_value().start);
                fragment.add_attribute(source.text(), key, at, value_start, attribute.value());
            }
        }
        Ok(fragment)
    }

    /// A value that the source spells out at `value_start`, as nearly all are, is not copied.
    #[inline]
    fn add_attribute(&mut self, text: &str, key: Key, at: usize, value_start: usize, value: &str) {
        let span = value_start..value_start + value.len();
        if text.get(span.clone()) != Some(value) {
            self.decoded_values
                .push((self.attributes.len(), value.into()));
        }
        self.attributes.push(Attribute::new(key, at, span));
    }

    /// `ancestry` runs from the root to the tree's latest node.
    fn append_to(mut self, tree: &mut Tree, ancestry: &mut Vec<NodeId>) {
        for (index, value) in self.decoded_values {
            let attribute = self.attributes[index];
            self.attributes[index] = tree.revalued(attribute, &value, attribute.form);
        }

        let mut attributes = &self.attributes[..];
        for node in self.nodes {
            let (own, later) = attributes.split_at(node.attribute_count.into());
            attributes = later;

            let depth = usize::from(node.depth);
            let id = tree.push(node.tag, node.at as usize, own);
            tree.link(ancestry[depth - 1], ancestry.get(depth).copied(), id);
            ancestry.truncate(depth);
            ancestry.push(id);
        }
    }
}

/// Looks each distinct name up in the grammar once.
struct Names<'a> {
    text: &'a str,
    tags: HashMap<&'a str, Tag>,
    keys: HashMap<&'a str, Key>,
}

impl<'a> Names<'a> {
    #[inline]
    fn written(&self, parsed: &'a str, at: usize) -> &'a str {
        if parsed.starts_with(STAND_IN) {
            &self.text[at..lex::name_end(self.text, at)]
        } else {
            parsed
        }
    }

    fn tag(&mut self, parsed: &'a str, at: usize) -> Tag {
        let name = self.written(parsed, at);
        *self.tags.entry(name).or_insert_with(|| Tag::named(name))
    }

    fn key(&mut self, parsed: &'a str, at: usize) -> Key {
        let name = self.written(parsed, at);
        *self.keys.entry(name).or_insert_with(|| Key::named(name))
    }
}

/// The repair leaves entities as they are, so that is where roxmltree can still find fault.
fn explain(source: &Source, slice: &Slice, cause: &roxmltree::Error) -> Diagnostic {
    let position = cause.pos();
    let earlier_lines = slice
        .text
        .split_inclusive('\n')
        .take(position.row as usize - 1);
    let line_start: usize = earlier_lines.map(str::len).sum();
    let earlier_characters = slice.text[line_start..]
        .chars()
        .take(position.col as usize - 1);
    let offset = line_start + earlier_characters.map(char::len_utf8).sum::<usize>();
    let at = slice.source_offset(offset).min(source.text().len());

    let (cause, hint) = match cause {
        roxmltree::Error::EntityReferenceLoop(_) => (
            "it passes the limit of 255 references inside one entity".into(),
            "multiply things with `define`, `use` and `repeat`",
        ),
        _ => (
            cause.to_string().replace(&format!(" at {position}"), ""),
            "an entity must be well-formed XML by itself, and refer only to entities in this file",
        ),
    };
    Diagnostic::error(format!("cannot expand an entity: {cause}"))
        .at(source.place(at..at))
        .hint(hint)
}
