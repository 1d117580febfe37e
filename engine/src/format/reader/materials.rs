//! The terms of a `color` element.

use glam::Vec3;
use orrery_geometry::input::Diagnostic;

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::scene::property::Property;
use crate::scene::{Animated, Colour, ColourTerm, Material, Naming};

impl Reader<'_> {
    /// The material of an element that holds nothing but `color`s.
    pub(super) fn own_material(&mut self, element: &Element) -> Animated<Material> {
        let mut material = Animated::default();
        self.each_child_named(element, Tag::Color, |reader, child| {
            reader.material_terms(child, &mut material)
        });
        material
    }

    /// Sets the terms that a `color` element gives, and leaves the others.
    pub(super) fn material_terms(&mut self, element: &Element, material: &mut Animated<Material>) {
        self.each_child(element, |reader, term| {
            let name = term.tag().name();
            if let Some(&colour) = Material::COLOURS.iter().find(|(known, _)| *known == name) {
                reader.colour_term(term, colour, material);
            } else if let Some(number) = Material::NUMBERS
                .iter()
                .find(|known| known.rule.name == name)
            {
                reader.number_term(term, number, material);
            } else {
                return false;
            }
            true
        });
    }

    fn number_term(
        &mut self,
        term: &Element,
        property: &Property<Material>,
        material: &mut Animated<Material>,
    ) {
        // An opacity that no key gives is that of a solid model.
        let has_keys = term.tree.child(term.node, Tag::Key).is_some();
        let default = (term.tag() == Tag::Opacity && has_keys).then_some(1.0);
        self.animated(term, Naming::ByElement, material, |reader, material| {
            let value = reader.number_in(term, Key::Value, property.rule.domain);
            (property.field)(material).set(value.or(default));
        });
    }

    /// A colour that has an intensity and no channels is white.
    fn colour_term(
        &mut self,
        term: &Element,
        (name, field): ColourTerm,
        material: &mut Animated<Material>,
    ) {
        let without_channels = if term.has(Key::Intensity) {
            Colour::WHITE
        } else {
            Colour::BLACK
        };
        self.animated(term, Naming::ByElement, material, |reader, material| {
            *field(material) = Some(reader.colour(term, without_channels));
        });

        let animated = material
            .curves()
            .filter_map(|(property, _)| Naming::ByElement.attribute(name, property));
        let animated: Vec<&str> = animated.collect();
        let Some(colour) = field(material) else {
            return;
        };
        if animated == [Key::Intensity.name()] && !Key::RGB.iter().any(|&key| term.has(key)) {
            colour.channels = Colour::WHITE.channels;
        } else if animated.is_empty() && term.tag() == Tag::Diffuse {
            self.advise_on_range(term, *colour);
        }
    }

    /// OpenGL's own colours run from 0 to 1, and a scene's from 0 to 255.
    fn advise_on_range(&mut self, term: &Element, colour: Colour) {
        let written = colour.rgb() * 255.0;
        if written == Vec3::ZERO || written.max_element() > 1.0 || term.has(Key::Intensity) {
            return;
        }
        self.report.once("colours to 1".into(), || {
            let meant = (written * 255.0).round();
            let note = Diagnostic::note(
                "this colour is nearly black: colours run from 0 to 255, not from 0 to 1",
            );
            note.at(term.place(None)).hint(format!(
                "write R=\"{}\" G=\"{}\" B=\"{}\"",
                meant.x, meant.y, meant.z
            ))
        });
    }
}
