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
        self.animated(term, Naming::ByElement, material, |reader, material| {
            *field(material) = Some(reader.colour(term, Colour::BLACK));
        });

        let is_animated = |key: Key| {
            let mut attributes = material
                .curves()
                .map(|(property, _)| Naming::ByElement.attribute(name, property));
            attributes.any(|attribute| attribute == Some(key.name()))
        };
        let is_given = |key: Key| term.has(key) || is_animated(key);
        let is_white = is_given(Key::Intensity) && !Key::RGB.into_iter().any(is_given);
        let is_constant = !term.tag().animated_keys().iter().copied().any(is_animated);
        let Some(colour) = field(material) else {
            return;
        };
        if is_white {
            colour.channels = Colour::WHITE.channels;
        } else if is_constant && term.tag() == Tag::Diffuse {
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
