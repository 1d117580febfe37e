//! Repaired text, in pieces that are each a well-formed document.
//!
//! A slice is a stretch of the source with some replacements. Before it stand the file's entities,
//! a root of our own, and start tags for the elements that are open there; after it, the closing
//! tags for whatever is still open.

use std::ops::Range;

/// A file may have several elements at its top, and a document only one.
const ROOT: &str = "_root";

/// From `output` on, a slice's text is a copy of the source from `source` on.
#[derive(Clone, Copy)]
struct Anchor {
    output: usize,
    source: usize,
}

#[derive(Default)]
pub(super) struct Slice {
    pub text: String,
    /// The start tags that only stand in for elements of earlier slices.
    pub reopened: Range<usize>,
    anchors: Vec<Anchor>,
}

impl Slice {
    /// Where in the source the byte at `offset` of this text came from.
    #[inline]
    pub fn source_offset(&self, offset: usize) -> usize {
        let following = self
            .anchors
            .partition_point(|anchor| anchor.output <= offset);
        match following.checked_sub(1) {
            Some(index) => self.anchors[index].source + offset - self.anchors[index].output,
            None => 0,
        }
    }

    fn anchor(&mut self, source: usize) {
        self.anchors.push(Anchor {
            output: self.text.len(),
            source,
        });
    }
}

/// Copies the source into a slice, but for what it is told to replace.
pub(super) struct SliceWriter<'a> {
    source: &'a str,
    slice: Slice,
    /// The source before this is in the slice already.
    copied: usize,
}

impl<'a> SliceWriter<'a> {
    /// Starts at `start`, inside the elements `open`. `entities` are declarations in the source.
    pub fn new(
        source: &'a str,
        start: usize,
        entities: &[Range<usize>],
        open: impl Iterator<Item = &'a str>,
    ) -> Self {
        let mut slice = Slice::default();
        if !entities.is_empty() {
            slice.text.extend(["<!DOCTYPE ", ROOT, " ["]);
            for declaration in entities {
                slice.anchor(declaration.start);
                slice.text += &source[declaration.clone()];
            }
            slice.text += "]>";
        }

        slice.reopened.start = slice.text.len();
        for name in std::iter::once(ROOT).chain(open) {
            slice.text.extend(["<", name, ">"]);
        }
        slice.reopened.end = slice.text.len();

        slice.anchor(start);
        Self {
            source,
            slice,
            copied: start,
        }
    }

    /// The bytes written before the stretch of source.
    pub fn overhead(&self) -> usize {
        self.slice.reopened.end
    }

    /// Writes `text` in place of `span`, which must not come before an earlier one.
    pub fn replace(&mut self, span: Range<usize>, text: &str) {
        self.slice.text += &self.source[self.copied..span.start];
        self.slice.text += text;
        self.copied = span.end;
        self.slice.anchor(span.end);
    }

    /// Ends at `end`, inside the elements `open`.
    pub fn finish(mut self, end: usize, open: impl DoubleEndedIterator<Item = &'a str>) -> Slice {
        self.slice.text += &self.source[self.copied..end];
        for name in open.rev().chain([ROOT]) {
            self.slice.text.extend(["</", name, ">"]);
        }
        self.slice
    }
}
