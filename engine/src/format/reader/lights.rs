//! Lights.

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::scene::{Animated, GroupId, Light, LightKind, Naming};

impl Reader<'_> {
    pub(super) fn light(&mut self, element: &Element, group: GroupId) {
        let kind = self.choice(element, Key::Type).unwrap_or(LightKind::Point);
        let mut light = Animated::from(Light::white(kind, group));
        let mut terms = Animated::default();
        self.animated_with_children(
            element,
            Naming::Plain,
            &mut light,
            |reader, light| reader.properties(element, Light::NUMBERS, light),
            |reader, child, _| {
                let is_colour = child.tag() == Tag::Color;
                if is_colour {
                    reader.material_terms(child, &mut terms);
                }
                is_colour
            },
        );
        light.diffuse = terms.diffuse.unwrap_or(light.diffuse);
        light.specular = terms.specular;
        light.ambient = terms.ambient.unwrap_or(light.ambient);
        light.adopt_curves(&terms);

        let index = self.scene.graph().lights.len();
        let added = self.accept_with_warnings(element, |reader, warnings| {
            reader.scene.add_light(light, warnings)
        });
        if added.is_some() {
            self.source_map.lights.record(index, element.origin());
        }
    }
}
