//! Repairs to one element's attributes.

use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, Severity, quote};

use super::{Repair, aliases, numbers};
use crate::format::grammar::{Key, Kind, Tag};
use crate::format::xml::{Attribute, Form, NodeId};

const FLAGS: &[&str] = &["true", "false"];

fn kind(tag: Tag, key: Key) -> Kind {
    if matches!(tag, Tag::Shininess | Tag::Opacity) && key == Key::Value {
        Kind::Number
    } else {
        key.kind()
    }
}

impl Repair<'_> {
    pub(super) fn attributes(&mut self, node: NodeId) {
        let tag = self.tree.tag(node);
        let written = self.tree.attributes(node);
        let mut seen = 0u128;
        let clean = written.iter().all(|&attribute| {
            let bit = 1 << attribute.key as u8;
            let text = self.tree.value(attribute);
            let fresh = seen & bit == 0;
            seen |= bit;
            fresh
                && tag.keys().contains(&attribute.key)
                && match kind(tag, attribute.key) {
                    Kind::Number => numbers::is_plain(text),
                    Kind::Text => attribute.key != Key::File || !text.contains('\\'),
                    Kind::Flag => FLAGS.contains(&text),
                    Kind::Choice(choices) => choices.contains(&text),
                }
        });
        if !clean {
            self.rename_attributes(node);
        }
        match tag {
            Tag::Light => self.complete_light(node),
            Tag::Rotate | Tag::Translate => self.still_time_zero(node),
            _ => {}
        }
    }

    fn rename_attributes(&mut self, node: NodeId) {
        let tag = self.tree.tag(node);
        let mut kept = Vec::<Attribute>::new();
        let mut foreign = Vec::new();
        for attribute in self.tree.attributes(node).to_vec() {
            let name = self.tree.name_at(attribute.at as usize);
            let alias = || {
                aliases::attribute(tag, name).filter(|&key| tag != Tag::Use && !self.has(node, key))
            };
            match Some(attribute.key)
                .filter(|key| tag.keys().contains(key))
                .or_else(alias)
            {
                Some(key) if kept.iter().any(|earlier| earlier.key == key) => {
                    let warning = self.tree.source.warning(
                        name,
                        format!("`{name}` is given twice; the first value is used"),
                    );
                    self.report
                        .add(warning.hint("remove one, or mend its name"));
                }
                Some(key) => kept.extend(self.mend_value(tag, attribute.renamed(key))),
                None if name.starts_with("xmlns") || name.starts_with("xsi:") => {}
                None => foreign.push(attribute.renamed(Key::Other)),
            }
        }
        self.adopt_attributes(node, &mut kept, &mut foreign);
        for attribute in foreign.iter().filter(|_| tag != Tag::Use) {
            let name = self.tree.name_at(attribute.at as usize);
            let source = &self.tree.source;
            self.report
                .once(format!("{} {}", tag.name(), name.to_lowercase()), || {
                    let hint = match nearest_name(name, tag.keys().iter().map(|key| key.name())) {
                        Some(nearest) => format!("the nearest known name is `{nearest}`"),
                        None => format!("`{}` takes no attributes", tag.name()),
                    };
                    source
                        .warning(
                            name,
                            format!("unknown attribute `{name}` on `{}` is skipped", tag.name()),
                        )
                        .hint(hint)
                });
        }
        kept.extend(foreign);
        self.tree.set_attributes(node, &kept);
    }

    /// The attribute with its value in clean spelling; `None` if it is to be left out.
    pub(super) fn mend_value(&mut self, tag: Tag, attribute: Attribute) -> Option<Attribute> {
        let text = self.tree.value(attribute);
        let kind = kind(tag, attribute.key);
        if text.contains('$') || kind == Kind::Number && numbers::is_plain(text) {
            return Some(attribute);
        }
        let name = self.tree.name_at(attribute.at as usize);
        let mut warn = |message: String, hint: &str| {
            if !self.report.is_full(Severity::Warning) {
                self.report.add(
                    Diagnostic::warning(message)
                        .at(self.tree.place_of_value(attribute))
                        .hint(hint),
                );
            }
        };
        let mended = match kind {
            Kind::Text => (attribute.key == Key::File).then(|| text.trim().replace('\\', "/")),
            _ if text.trim().is_empty() => {
                warn(
                    format!(
                        "`{name}` on `{}` is empty, so its default is used",
                        tag.name()
                    ),
                    "give it a value, or remove it",
                );
                return None;
            }
            Kind::Flag => aliases::value(FLAGS, text.trim()).map(Into::into),
            // Other engines have `speed="2"` and `loop="true"`.
            Kind::Choice(choices)
                if attribute.key != Key::Type
                    && (numbers::is_plain(text) || aliases::value(FLAGS, text).is_some()) =>
            {
                warn(
                    format!("`{name}` cannot be {}, so it is skipped", quote(text)),
                    &format!("it is one of {}", choices.join(", ")),
                );
                return None;
            }
            Kind::Choice(choices) => aliases::value(choices, text.trim()).map(Into::into),
            Kind::Number => numbers::mend(text).map(|(number, doubt)| {
                if let Some(hint) = doubt {
                    warn(format!("{} is read as {number}", quote(text)), hint);
                }
                number
            }),
        };
        Some(mended.map_or(attribute, |text| {
            self.tree.revalued(attribute, &text, Form::Plain)
        }))
    }

    /// Gives a light its type, and a directional light with only a position its direction.
    fn complete_light(&mut self, node: NodeId) {
        let mut attributes = self.tree.attributes(node).to_vec();
        let [placed, aimed] =
            [Key::POSITION, Key::DIRECTION].map(|keys| keys.iter().any(|&key| self.has(node, key)));
        match self.tree.attribute(node, Key::Type) {
            Some(kind) if self.tree.value(kind) == "directional" && !aimed => {
                for attribute in &mut attributes {
                    attribute.key = Key::POSITION
                        .iter()
                        .position(|&key| key == attribute.key)
                        .map_or(attribute.key, |axis| Key::DIRECTION[axis]);
                }
            }
            None if !attributes.is_empty() => {
                let kind = [["point", "point"], ["directional", "spot"]][usize::from(aimed)]
                    [usize::from(placed)];
                attributes.insert(
                    0,
                    self.tree
                        .revalued(attributes[0].renamed(Key::Type), kind, Form::Implied),
                );
            }
            _ => {}
        }
        self.tree.set_attributes(node, &attributes);
    }

    /// Some engines take `time="0"` to mean "not animated".
    fn still_time_zero(&mut self, node: NodeId) {
        let is_zero = |time: &Attribute| {
            self.tree
                .value(*time)
                .bytes()
                .all(|byte| matches!(byte, b'0' | b'.' | b'-'))
        };
        let Some(time) = self.tree.attribute(node, Key::Time).filter(is_zero) else {
            return;
        };
        if self
            .tree
            .children(node)
            .any(|child| self.tree.tag(child) != Tag::Comment)
        {
            return;
        }
        let warning = Diagnostic::warning("a `time` of 0 is no period, so this does not move");
        self.report.add(
            warning
                .at(self.tree.place_of_value(time))
                .hint("give the seconds that one turn takes, or remove `time`"),
        );
        let others: Vec<Attribute> = self
            .tree
            .attributes(node)
            .iter()
            .copied()
            .filter(|other| other.key != Key::Time)
            .collect();
        self.tree.set_attributes(node, &others);
    }
}
