//! Lights.

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::Key;
use crate::scene::{GroupId, Light, LightKind};

impl Reader<'_> {
    pub(super) fn light(&mut self, element: &Element, group: GroupId) {
        let kind = self.choice(element, Key::Type).unwrap_or(LightKind::Point);
        let mut light = Light::white(kind, group);
        self.properties(element, Light::NUMBERS, &mut light);
        let terms = self.own_material(element);
        light.diffuse = terms.diffuse.unwrap_or(light.diffuse);
        light.specular = terms.specular;
        light.ambient = terms.ambient.unwrap_or(light.ambient);

        let index = self.scene.graph().lights.len();
        let added = self.accept_with_warnings(element, |reader, warnings| {
            reader.scene.add_light(light.into(), warnings)
        });
        if added.is_some() {
            self.source_map.lights.record(index, element.origin());
        }
    }
}
