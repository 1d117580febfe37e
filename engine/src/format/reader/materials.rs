//! The terms of a `color` element.

use glam::Vec3;
use orrery_geometry::input::Diagnostic;

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::scene::{Colour, Material};

impl Reader<'_> {
    /// The material of an element that holds nothing but `color`s.
    pub(super) fn own_material(&mut self, element: &Element) -> Material {
        let mut material = Material::default();
        self.each_child_named(element, Tag::Color, |reader, child| {
            reader.material_terms(child, &mut material)
        });
        material
    }

    /// Sets the terms that a `color` element gives, and leaves the others.
    pub(super) fn material_terms(&mut self, element: &Element, material: &mut Material) {
        self.each_child(element, |reader, term| {
            let name = term.tag().name();
            if let Some((_, field)) = Material::COLOURS.iter().find(|(known, _)| *known == name) {
                *field(material) = Some(reader.colour_term(term));
                return true;
            }
            let Some(property) = Material::NUMBERS
                .iter()
                .find(|known| known.rule.name == name)
            else {
                return false;
            };
            let value = reader.number_in(term, Key::Value, property.rule.domain);
            (property.field)(material).set(value);
            true
        });
    }

    fn colour_term(&mut self, term: &Element) -> Colour {
        let without_channels = if term.has(Key::Intensity) {
            Colour::WHITE
        } else {
            Colour::BLACK
        };
        let colour = self.colour(term, without_channels);
        if term.tag() == Tag::Diffuse {
            self.advise_on_range(term, colour);
        }
        colour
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
