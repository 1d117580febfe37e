//! Text between tags, which means nothing outside a caption.

use foldhash::HashMap;
use orrery_geometry::input::{Severity, quote};

use super::Cleaner;
use crate::format::grammar::Tag;

/// Whether text in it is likelier a remark than a value.
fn is_container(tag: Tag) -> bool {
    let holds_things = matches!(
        tag,
        Tag::World | Tag::Group | Tag::Models | Tag::Transform | Tag::Lights
    );
    holds_things || tag.is_template()
}

impl Cleaner<'_> {
    /// Once for each kind of element. Stray punctuation, such as a doubled `>`, is passed over.
    pub(super) fn warn_of_stray_text(&mut self) {
        let tree = &*self.tree;
        if tree.stray_text.is_empty() {
            return;
        }
        let written = tree.nodes().filter(|&node| !tree.is_added(node));
        let tags: HashMap<usize, Tag> = written
            .map(|node| (tree.offset(node), tree.tag(node)))
            .collect();

        for stray in &tree.stray_text {
            let text = tree.source.text()[stray.span.clone()].trim();
            let line = text.lines().next().unwrap_or_default();
            let Some(&tag) = stray.parent.and_then(|parent| tags.get(&parent)) else {
                continue;
            };
            let has_words = line.contains(char::is_alphanumeric) && !line.starts_with("<?");
            if !has_words || !tag.is_element() || tag == Tag::Caption {
                continue;
            }

            let name = tag.name();
            self.report.once(format!("text in {name}"), || {
                let message = format!("the text {} inside `{name}` has no effect", quote(line));
                let mut entry = tree.source.warning(line, message);
                if is_container(tag) {
                    entry.severity = Severity::Note;
                    return entry.hint("write a remark as <!-- … -->");
                }
                entry.hint(match (tag.keys().first(), tag.children().first()) {
                    (Some(key), _) => {
                        format!(
                            "values go in attributes, as in <{name} {}=\"…\"/>",
                            key.name()
                        )
                    }
                    (None, child) => format!(
                        "values go in the attributes of elements inside it, such as `{}`",
                        child.map_or("", |child| child.name())
                    ),
                })
            });
        }
    }
}
