//! Attributes that stand for child elements: colours in their many forms, textures and included files.

use super::{Repair, aliases};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Attribute, Form, NodeId};

/// Colour attributes run from 0 to 1, or up to 4 when over-bright, unless one of an element's passes this.
pub const GREATEST_UNIT_VALUE: f64 = 10.0;
const TERMS: [Tag; 4] = [Tag::Diffuse, Tag::Ambient, Tag::Specular, Tag::Emissive];

fn short(value: f64) -> String {
    (value as f32).to_string()
}

impl Repair<'_> {
    /// Moves those of `foreign` that have a meaning into `kept` or into new children of `node`.
    pub(super) fn adopt_attributes(
        &mut self,
        node: NodeId,
        kept: &mut Vec<Attribute>,
        foreign: &mut Vec<Attribute>,
    ) {
        let tag = self.tree.tag(node);
        let coloured = matches!(tag, Tag::Model | Tag::Light | Tag::Color | Tag::Group);
        let mut channels: Vec<(Tag, Attribute)> = Vec::new();
        foreign.retain(|&attribute| {
            let name = self.tree.name_at(attribute.at as usize).to_owned();
            if let Some(rgb) = aliases::is_whole_colour(&name)
                .then(|| self.hex_channels(attribute))
                .flatten()
            {
                match tag {
                    _ if coloured => channels.extend(rgb.map(|channel| (Tag::Diffuse, channel))),
                    _ if tag.keys().contains(&Key::R)
                        && kept.iter().all(|own| !Key::RGB.contains(&own.key)) =>
                    {
                        kept.extend(rgb)
                    }
                    _ => return true,
                }
            } else if let Some((term, channel)) =
                aliases::colour_channel(&name).filter(|_| coloured)
            {
                channels.extend(
                    self.mend_value(tag, attribute.renamed(Key::RGB[channel]))
                        .map(|mended| (term, mended)),
                );
            } else if let Some((child, key)) =
                aliases::child(&name).filter(|_| matches!(tag, Tag::Model | Tag::Color))
            {
                if !self.tree.value(attribute).trim().is_empty() {
                    self.add_child(node, child, &[attribute.renamed(key)]);
                }
            } else if tag == Tag::Group && name.eq_ignore_ascii_case("file") {
                self.add_child(node, Tag::Include, &[attribute.renamed(Key::File)]);
            } else {
                return true;
            }
            false
        });
        let value = |attribute: Attribute| self.tree.value(attribute).parse::<f64>().ok();
        let unit = channels.iter().all(|(_, attribute)| {
            attribute.form == Form::Hex
                || value(*attribute).is_some_and(|value| value <= GREATEST_UNIT_VALUE)
        });
        for term in TERMS {
            let mut own: Vec<Attribute> = channels
                .iter()
                .filter(|entry| entry.0 == term)
                .map(|entry| entry.1)
                .collect();
            if unit && own.iter().all(|attribute| attribute.form != Form::Hex) {
                self.scale_up(&mut own);
            }
            if !own.is_empty() {
                self.add_child(node, term, &own);
            }
        }
    }

    fn add_child(&mut self, parent: NodeId, tag: Tag, attributes: &[Attribute]) {
        let child = self.tree.add(tag, parent);
        self.tree.set_attributes(child, attributes);
        let holder = if Tag::Color.may_hold(tag) && self.tree.tag(parent) != Tag::Color {
            self.colour_of(parent)
        } else {
            parent
        };
        self.tree.append(holder, child);
    }

    /// The element's `color`, which is added if there is none.
    fn colour_of(&mut self, node: NodeId) -> NodeId {
        self.tree.child(node, Tag::Color).unwrap_or_else(|| {
            let colour = self.tree.add(Tag::Color, node);
            let children: Vec<NodeId> = std::iter::once(colour)
                .chain(self.tree.children(node))
                .collect();
            self.tree.set_children(node, &children);
            colour
        })
    }

    /// From 0..1 to 0..255. The excess of an over-bright colour becomes its `intensity`.
    fn scale_up(&mut self, channels: &mut Vec<Attribute>) {
        let values: Vec<f64> = channels
            .iter()
            .map(|&channel| self.tree.value(channel).parse().unwrap_or(0.0))
            .collect();
        let excess = values.iter().copied().fold(1.0, f64::max);
        for (channel, value) in channels.iter_mut().zip(values) {
            *channel = self.tree.revalued(
                *channel,
                &short(255.0 * value / excess),
                if excess > 1.0 {
                    Form::Implied
                } else {
                    Form::Unit
                },
            );
        }
        if excess > 1.0 {
            channels.push(self.tree.revalued(
                channels[0].renamed(Key::Intensity),
                &short(excess),
                Form::Implied,
            ));
        }
    }

    fn hex_channels(&mut self, attribute: Attribute) -> Option<[Attribute; 3]> {
        let text = self.tree.value(attribute).trim();
        let digits = text.strip_prefix('#').unwrap_or(text);
        let digits: Vec<u32> = digits
            .chars()
            .map(|digit| digit.to_digit(16))
            .collect::<Option<_>>()?;
        let values = match digits[..] {
            [r, g, b] if text.starts_with('#') => [17 * r, 17 * g, 17 * b],
            [_, _, _, _, _, _] => [0, 2, 4].map(|high| 16 * digits[high] + digits[high + 1]),
            _ => return None,
        };
        Some([0, 1, 2].map(|channel| {
            self.tree.revalued(
                attribute.renamed(Key::RGB[channel]),
                &values[channel].to_string(),
                Form::Hex,
            )
        }))
    }
}
