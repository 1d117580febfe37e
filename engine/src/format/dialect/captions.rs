//! The text inside a `caption`, which becomes its `text` attribute.

use foldhash::HashMap;

use super::Cleaner;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, StrayText, decode_content, unknown_reference};

impl Cleaner<'_> {
    pub(super) fn adopt_caption_texts(&mut self) {
        if self.tree.stray_text.is_empty() {
            return;
        }
        let tree = &*self.tree;
        let captions = tree.nodes().filter(|&node| tree.tag(node) == Tag::Caption);
        let captions: Vec<NodeId> = captions.collect();
        let mut texts: HashMap<usize, Vec<StrayText>> = captions
            .iter()
            .map(|&node| (tree.offset(node), Vec::new()))
            .collect();

        for stray in std::mem::take(&mut self.tree.stray_text) {
            let own = stray.parent.and_then(|parent| texts.get_mut(&parent));
            own.unwrap_or(&mut self.tree.stray_text).push(stray);
        }
        for node in captions {
            let pieces = texts.remove(&self.tree.offset(node)).unwrap_or_default();
            self.adopt_text(node, pieces);
        }
        self.tree.stray_text.sort_by_key(|stray| stray.span.start);
    }

    /// Each line loses its indentation, and the text its blank lines at both ends.
    fn adopt_text(&mut self, caption: NodeId, pieces: Vec<StrayText>) {
        let source = self.tree.source.clone();
        let written = || {
            pieces
                .iter()
                .map(|piece| &source.text()[piece.span.clone()])
        };
        let Some(first) = written().next().map(str::trim) else {
            return;
        };
        if self.has(caption, Key::Text) {
            let warning = source.warning(
                first,
                "this text is skipped, since the `caption` has a `text` attribute",
            );
            self.report.add(warning.hint("keep one of the two"));
            return self.tree.stray_text.extend(pieces);
        }
        if let Some(name) = written().find_map(unknown_reference) {
            let warning = source.warning(name, format!("`&{name};` is shown as it is written"));
            self.report.add(warning.hint(
                "type the character itself; an entity of your own works in the `text` attribute",
            ));
        }

        let decoded: String = written().map(decode_content).collect();
        let lines: Vec<&str> = decoded.trim().lines().map(str::trim).collect();
        self.tree.add_content(
            caption,
            Key::Text,
            source.span_of(first).start,
            &lines.join("\n"),
        );
    }
}
