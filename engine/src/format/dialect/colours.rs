//! Attributes that stand for child elements: colours in their many forms, textures and included files.

use super::{Cleaner, aliases, parts};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Attribute, Form, NodeId};

/// An element's colour attributes are read on the scale 0 to 1 (more is over-bright) unless one of them exceeds this.
pub const GREATEST_UNIT_VALUE: f64 = 10.0;
const TERMS: [Tag; 4] = [Tag::Diffuse, Tag::Ambient, Tag::Specular, Tag::Emissive];

/// One of red, green and blue, in one term of a colour.
struct Channel {
    term: Tag,
    attribute: Attribute,
}

fn takes_colours(tag: Tag) -> bool {
    matches!(tag, Tag::Model | Tag::Light | Tag::Color | Tag::Group)
}

fn short(value: f64) -> String {
    (value as f32).to_string()
}

impl Cleaner<'_> {
    /// Moves those of `foreign` that have a meaning into `kept` or into new children of `node`.
    pub(super) fn adopt_attributes(
        &mut self,
        node: NodeId,
        kept: &mut Vec<Attribute>,
        foreign: &mut Vec<Attribute>,
    ) {
        let bare_term = self.take_stated_term(node, foreign).unwrap_or(Tag::Diffuse);
        let mut channels = Vec::new();
        foreign.retain(|&attribute| {
            let adopted = self.adopt_whole_colour(node, attribute, kept, &mut channels)
                || self.adopt_channel(node, attribute, bare_term, &mut channels)
                || self.adopt_as_child(node, attribute);
            !adopted
        });
        self.add_terms(node, &channels);
    }

    /// The term of `<material type="Emissive" …>`.
    fn take_stated_term(&self, node: NodeId, foreign: &mut Vec<Attribute>) -> Option<Tag> {
        if self.tree.tag(node) != Tag::Color {
            return None;
        }
        let is_type = |attribute: &Attribute| {
            let name = self.tree.name_of(*attribute);
            name.eq_ignore_ascii_case("type") || name.eq_ignore_ascii_case("tipo")
        };
        let place = foreign.iter().position(is_type)?;
        let term = parts::colour_term(self.tree.value(foreign[place]))?;
        foreign.remove(place);
        Some(term)
    }

    /// Reads `color="#rrggbb"`. This method and the next two return whether they recognised the attribute.
    fn adopt_whole_colour(
        &mut self,
        node: NodeId,
        attribute: Attribute,
        kept: &mut Vec<Attribute>,
        channels: &mut Vec<Channel>,
    ) -> bool {
        let tag = self.tree.tag(node);
        if !aliases::is_whole_colour(self.tree.name_of(attribute)) {
            return false;
        }
        let Some(rgb) = self.hex_channels(attribute) else {
            return false;
        };

        let lacks_channels =
            tag.keys().contains(&Key::R) && kept.iter().all(|own| !Key::RGB.contains(&own.key));
        if takes_colours(tag) {
            channels.extend(rgb.map(|attribute| Channel {
                term: Tag::Diffuse,
                attribute,
            }));
        } else if lacks_channels {
            kept.extend(rgb);
        } else {
            return false;
        }
        true
    }

    /// Reads one channel, such as `diffR="0.5"`.
    fn adopt_channel(
        &mut self,
        node: NodeId,
        attribute: Attribute,
        bare_term: Tag,
        channels: &mut Vec<Channel>,
    ) -> bool {
        let tag = self.tree.tag(node);
        let name = self.tree.name_of(attribute);
        if takes_colours(tag)
            && let Some((term, channel)) = aliases::colour_channel(tag, name)
        {
            let term = term.unwrap_or(bare_term);
            if let Some(attribute) = self.mend_value(tag, attribute.renamed(Key::RGB[channel])) {
                channels.push(Channel { term, attribute });
            }
            return true;
        }
        false
    }

    /// Reads `texture="earth.jpg"` on a model, or `file="moons.xml"` on a group.
    fn adopt_as_child(&mut self, node: NodeId, attribute: Attribute) -> bool {
        let name = self.tree.name_of(attribute);
        match self.tree.tag(node) {
            Tag::Model | Tag::Color if let Some((child, key)) = parts::child(name) => {
                if !self.tree.value(attribute).trim().is_empty() {
                    self.add_child(node, child, &[attribute.renamed(key)]);
                }
            }
            Tag::Group if name.eq_ignore_ascii_case("file") => {
                self.add_child(node, Tag::Include, &[attribute.renamed(Key::File)]);
            }
            _ => return false,
        }
        true
    }

    fn add_terms(&mut self, node: NodeId, channels: &[Channel]) {
        let fits_unit_scale = |Channel { attribute, .. }: &Channel| {
            let value = self.tree.value(*attribute).parse::<f64>();
            attribute.form == Form::Hex || value.is_ok_and(|value| value <= GREATEST_UNIT_VALUE)
        };
        let on_unit_scale = channels.iter().all(fits_unit_scale);

        for term in TERMS {
            let of_term = channels.iter().filter(|channel| channel.term == term);
            let mut attributes: Vec<Attribute> = of_term.map(|channel| channel.attribute).collect();
            if attributes.is_empty() {
                continue;
            }
            let is_hex = |attribute: &Attribute| attribute.form == Form::Hex;
            if on_unit_scale && !attributes.iter().any(is_hex) {
                self.scale_up(&mut attributes);
            }
            self.add_child(node, term, &attributes);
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

    /// Rescales from 0..1 to 0..255. The excess of an over-bright colour becomes its `intensity`.
    fn scale_up(&mut self, channels: &mut Vec<Attribute>) {
        let values: Vec<f64> = channels
            .iter()
            .map(|&channel| self.tree.value(channel).parse().unwrap_or(0.0))
            .collect();
        let excess = values.iter().copied().fold(1.0, f64::max);
        let form = if excess > 1.0 {
            Form::Implied
        } else {
            Form::Unit
        };

        for (channel, value) in channels.iter_mut().zip(values) {
            *channel = self
                .tree
                .revalued(*channel, &short(255.0 * value / excess), form);
        }
        if excess > 1.0 {
            let intensity = channels[0].renamed(Key::Intensity);
            channels.push(self.tree.revalued(intensity, &short(excess), form));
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
            [r, g, b] if text.starts_with('#') => [r, g, b].map(|digit| 16 * digit + digit),
            [_, _, _, _, _, _] => [0, 2, 4].map(|high| 16 * digits[high] + digits[high + 1]),
            _ => return None,
        };
        Some([0, 1, 2].map(|channel| {
            let attribute = attribute.renamed(Key::RGB[channel]);
            self.tree
                .revalued(attribute, &values[channel].to_string(), Form::Hex)
        }))
    }
}
