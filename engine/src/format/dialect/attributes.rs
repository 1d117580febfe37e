//! Bringing the names and values of one element's attributes into the clean grammar.

use orrery_generator::arithmetic::date;
use orrery_generator::near_name;
use orrery_geometry::input::{Diagnostic, Severity, quote};

use super::foreign::COPIES_HINT;
use super::{Cleaner, aliases, numbers, parts};
use crate::format::grammar::{Key, Kind, Tag};
use crate::format::xml::{Attribute, Form, NodeId};

const FLAGS: &[&str] = &["true", "false"];

/// Whether files from before the attribute existed may have it with another meaning, so that a value
/// which cannot be read is skipped rather than refused.
fn may_be_foreign(tag: Tag, key: Key) -> bool {
    match key {
        Key::From | Key::To => tag == Tag::Group,
        Key::Loop => !matches!(tag, Tag::Translate | Tag::Orientation),
        _ => matches!(key, Key::Begin | Key::Length),
    }
}

impl Cleaner<'_> {
    pub(super) fn attributes(&mut self, node: NodeId) {
        if !self.has_clean_attributes(node) {
            self.rename_attributes(node);
        }
        match self.tree.tag(node) {
            Tag::Light => self.complete_light(node),
            Tag::Rotate | Tag::Translate => self.drop_time_of_zero(node),
            _ => {}
        }
    }

    /// The quick test that nearly every element of a large scene passes.
    fn has_clean_attributes(&self, node: NodeId) -> bool {
        let tag = self.tree.tag(node);
        let attributes = self.tree.attributes(node);
        attributes.iter().enumerate().all(|(index, &attribute)| {
            let key = attribute.key;
            let text = self.tree.value(attribute);
            let has_clean_value = match tag.kind_of(key) {
                Kind::Number => numbers::is_plain(text),
                Kind::Text if key == Key::Ease => false,
                Kind::Text => key != Key::File || !text.contains('\\'),
                Kind::Flag => FLAGS.contains(&text),
                Kind::Choice(choices) => choices.contains(&text),
            };
            let is_first = attributes[..index].iter().all(|earlier| earlier.key != key);
            has_clean_value && is_first && tag.keys().contains(&key)
        })
    }

    fn rename_attributes(&mut self, node: NodeId) {
        let tag = self.tree.tag(node);
        let mut kept: Vec<Attribute> = Vec::new();
        let mut foreign = Vec::new();
        for attribute in self.tree.attributes(node).to_vec() {
            match self.meaning(node, attribute) {
                Some(key) if kept.iter().any(|earlier| earlier.key == key) => {
                    self.warn_of_double(attribute)
                }
                Some(key) => kept.extend(self.mend_value(tag, attribute.renamed(key))),
                None => foreign.push(attribute.renamed(Key::Other)),
            }
        }

        if tag == Tag::Model && self.adopt_as_sky(node, &foreign) {
            return;
        }
        self.adopt_attributes(node, &mut kept, &mut foreign);
        // The other attributes of a `use` are its parameters.
        if tag != Tag::Use {
            for &attribute in &foreign {
                self.warn_of_unknown(tag, attribute);
            }
        }
        kept.extend(foreign);
        self.tree.set_attributes(node, &kept);
    }

    fn meaning(&self, node: NodeId, attribute: Attribute) -> Option<Key> {
        let tag = self.tree.tag(node);
        if tag.keys().contains(&attribute.key) {
            return Some(attribute.key);
        }
        if tag == Tag::Use {
            return None;
        }
        let name = self.tree.name_of(attribute);
        aliases::attribute(tag, name).filter(|&key| !self.has(node, key))
    }

    fn warn_of_double(&mut self, attribute: Attribute) {
        let name = self.tree.name_of(attribute);
        let message = format!("`{name}` is given twice; the first value is used");
        let warning = self.tree.source.warning(name, message);
        self.report
            .add(warning.hint("remove one, or mend its name"));
    }

    fn warn_of_unknown(&mut self, tag: Tag, attribute: Attribute) {
        let name = self.tree.name_of(attribute);
        if Key::belongs_to_xml(name) {
            return;
        }

        let topic = format!("{} {}", tag.name(), name.to_lowercase());
        self.report.once(topic, || {
            let known: Vec<&str> = tag.keys().iter().map(|key| key.name()).collect();
            let child = aliases::element(name).unwrap_or(Tag::named(name));
            let hint = match near_name(name, known.iter().copied()) {
                _ if let Some(hint) = aliases::animation_hint(tag, name) => hint.into(),
                _ if matches!(tag, Tag::Group | Tag::Models | Tag::Model)
                    && parts::asks_for_copies(name) =>
                {
                    COPIES_HINT.into()
                }
                _ if tag.children().contains(&child) => {
                    let [outer, inner] = [tag.name(), child.name()];
                    format!("it is an element: write <{inner}> inside the `{outer}`")
                }
                Some(nearest) => format!("the nearest known name is `{nearest}`"),
                None if known.is_empty() => format!("`{}` takes no attributes", tag.name()),
                None => format!("`{}` takes {}", tag.name(), known.join(", ")),
            };
            let message = format!("unknown attribute `{name}` on `{}` is skipped", tag.name());
            self.tree.source.warning(name, message).hint(hint)
        });
    }

    fn warn_of_value(&mut self, attribute: Attribute, message: String, hint: &str) {
        if !self.report.is_full(Severity::Warning) {
            let place = self.tree.place_of_value(attribute);
            self.report
                .add(Diagnostic::warning(message).at(place).hint(hint));
        }
    }

    /// The attribute with its value in clean spelling; `None` if it is to be left out.
    pub(super) fn mend_value(&mut self, tag: Tag, attribute: Attribute) -> Option<Attribute> {
        let text = self.tree.value(attribute);
        let kind = tag.kind_of(attribute.key);
        if text.contains('$') || kind == Kind::Number && numbers::is_plain(text) {
            return Some(attribute);
        }

        let name = self.tree.name_of(attribute);
        let is_number_or_flag = || numbers::is_plain(text) || aliases::value(FLAGS, text).is_some();
        let mended = match kind {
            Kind::Text if attribute.key == Key::File => Some(text.trim().replace('\\', "/")),
            // Other engines have `ease="true"`.
            Kind::Text if attribute.key == Key::Ease && is_number_or_flag() => {
                return self.skip_value(
                    attribute,
                    Kind::Choice(&["linear", "ease-in-out", "step", "..."]),
                );
            }
            Kind::Text => None,
            _ if text.trim().is_empty() => {
                let message = format!(
                    "`{name}` on `{}` is empty, so its default is used",
                    tag.name()
                );
                self.warn_of_value(attribute, message, "give it a value, or remove it");
                return None;
            }
            Kind::Flag => aliases::value(FLAGS, text.trim()).map(Into::into),
            // Other engines have `speed="2"` and `loop="true"`.
            Kind::Choice(_) if attribute.key != Key::Type && is_number_or_flag() => {
                return self.skip_value(attribute, kind);
            }
            Kind::Choice(choices) => aliases::value(choices, text.trim()).map(Into::into),
            Kind::Number => self.mend_number(attribute),
        };

        if mended.is_none() && may_be_foreign(tag, attribute.key) {
            return self.skip_value(attribute, kind);
        }
        // What cannot be mended is left for the reader to refuse.
        Some(match mended {
            Some(text) => self.tree.revalued(attribute, &text, Form::Plain),
            None => attribute,
        })
    }

    fn skip_value(&mut self, attribute: Attribute, kind: Kind) -> Option<Attribute> {
        let name = self.tree.name_of(attribute);
        let message = format!(
            "`{name}` cannot be {}, so it is skipped",
            quote(self.tree.value(attribute))
        );
        let hint = match kind {
            Kind::Choice(choices) => format!("it is one of {}", choices.join(", ")),
            _ => "it is a number of seconds".into(),
        };
        self.warn_of_value(attribute, message, &hint);
        None
    }

    fn mend_number(&mut self, attribute: Attribute) -> Option<String> {
        let text = self.tree.value(attribute);
        let is_date = date::parse(text.trim()).is_some();
        if is_date && matches!(attribute.key, Key::Min | Key::Max) {
            return None;
        }
        let numbers::Mended { number, doubt } = numbers::mend(text)?;
        if let Some(mut hint) = doubt {
            if is_date {
                hint = "a date counts as days only in arithmetic, as in ${2026-03-20 - date}";
            }
            let message = format!("{} is read as {number}", quote(text));
            self.warn_of_value(attribute, message, hint);
        }
        Some(number)
    }

    /// Gives a light its type, and a directional light with only a position its direction.
    fn complete_light(&mut self, node: NodeId) {
        let mut attributes = self.tree.attributes(node).to_vec();
        let is_placed = Key::POSITION.iter().any(|&key| self.has(node, key));
        let is_aimed = Key::DIRECTION.iter().any(|&key| self.has(node, key));

        match self.tree.attribute(node, Key::Type) {
            Some(kind) if self.tree.value(kind) == "directional" && !is_aimed => {
                for attribute in &mut attributes {
                    if let Some(axis) = Key::POSITION.iter().position(|&key| key == attribute.key) {
                        attribute.key = Key::DIRECTION[axis];
                    }
                }
            }
            None if !attributes.is_empty() => {
                let kind = match (is_aimed, is_placed) {
                    (false, _) => "point",
                    (true, false) => "directional",
                    (true, true) => "spot",
                };
                let implied =
                    self.tree
                        .revalued(attributes[0].renamed(Key::Type), kind, Form::Implied);
                attributes.insert(0, implied);
            }
            _ => {}
        }
        self.tree.set_attributes(node, &attributes);
    }

    /// Some engines take `time="0"` to mean "not animated".
    fn drop_time_of_zero(&mut self, node: NodeId) {
        let Some(time) = self.tree.attribute(node, Key::Time) else {
            return;
        };
        let is_zero = self
            .tree
            .value(time)
            .bytes()
            .all(|byte| matches!(byte, b'0' | b'.' | b'-'));
        if !is_zero
            || self
                .tree
                .children(node)
                .any(|child| self.tree.tag(child) != Tag::Comment)
        {
            return;
        }

        let message = "a `time` of 0 is no period, so this does not move".into();
        let hint = "give the seconds that one turn takes, or remove `time`";
        self.warn_of_value(time, message, hint);
        let mut others = self.tree.attributes(node).to_vec();
        others.retain(|other| other.key != Key::Time);
        self.tree.set_attributes(node, &others);
    }
}
