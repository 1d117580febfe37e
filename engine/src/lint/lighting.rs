//! Explains why the models in view are dark.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;

use super::seen::{Face, Seen, as_attributes, note_at};
use super::sight::ANIMATION_MOMENTS;
use crate::format::source_map::SourceMap;
use crate::render::prepare::PreparedScene;
use crate::scene::view::View;
use crate::scene::{Light, LightKind};

/// An ambient colour above this was meant to show without any light.
const SELF_LIT: f32 = 0.3;

/// A light in world space.
struct Placed {
    light: Light,
    position: DVec3,
    direction: DVec3,
}

impl Placed {
    fn shines_on(&self, face: &Face) -> bool {
        match self.light.kind {
            LightKind::Directional => face.normal.dot(self.direction) > 0.0,
            // A face may be far larger than the lit spot, so `reaches` tests the cone against the bounding sphere.
            LightKind::Point | LightKind::Spot => face.is_facing(self.position),
        }
    }

    fn reaches(&self, seen: &Seen) -> bool {
        let to_model = seen.sphere.centre - self.position;
        let angular_radius = (seen.sphere.radius / to_model.length()).min(1.0).asin();
        let is_in_cone = to_model.length() <= seen.sphere.radius
            || to_model.angle_between(self.direction) - angular_radius
                < self.light.cutoff.to_radians();
        let is_aimed = self.light.kind != LightKind::Spot || is_in_cone;
        is_aimed
            && seen
                .faces()
                .any(|face| face.is_facing(seen.view.eye) && self.shines_on(&face))
    }
}

/// Nothing is said if animation lights the models at some other time.
pub(super) fn advise(
    scene: &PreparedScene,
    source_map: &SourceMap,
    visible: &[Seen],
) -> Option<Diagnostic> {
    let note = darkness(scene, source_map, visible)?;
    let is_dark_at = |time: f64| {
        let view = View::of(&scene.graph, &scene.graph.cameras[0], time);
        let later: Vec<Seen> = visible
            .iter()
            .map(|seen| Seen::new(scene, source_map, seen.item, view, time))
            .collect();
        darkness(scene, source_map, &later).is_some()
    };
    let mut moments = scene.graph.animation_moments(ANIMATION_MOMENTS).into_iter();
    moments.all(is_dark_at).then_some(note)
}

/// The items were all seen at one time.
fn darkness(scene: &PreparedScene, source_map: &SourceMap, visible: &[Seen]) -> Option<Diagnostic> {
    let graph = &scene.graph;
    let first = visible.first()?;
    let lights = graph.lights.iter().map(|light| {
        let light = light.at(first.time);
        let matrix = graph.world_matrix(light.group, first.time);
        Placed {
            light,
            position: matrix.transform_point3(light.position),
            direction: matrix.transform_vector3(light.direction),
        }
    });
    let lights: Vec<Placed> = lights.collect();
    let first_light = lights.first()?;
    let is_dark = |seen: &Seen| {
        let material = scene.own_material_at(seen.item, seen.time);
        let is_self_lit =
            material.emissive.max_element() > 0.0 || material.ambient.max_element() > SELF_LIT;
        let is_lit = || lights.iter().any(|light| light.reaches(seen));
        // A sky is lit by rules of its own.
        !is_self_lit && !is_lit() && !seen.surrounds_eye()
    };

    let holds_light = |seen: &&Seen| {
        lights.iter().any(|placed| {
            placed.light.kind != LightKind::Directional && seen.encloses(placed.position)
        })
    };
    if let Some(sun) = visible
        .iter()
        .filter(holds_light)
        .find(|seen| is_dark(seen))
    {
        let message = "this model is dark: its light is inside it, and it has no emissive colour";
        let hint =
            "to make it shine, give it <color><emissive R=\"255\" G=\"220\" B=\"120\"/></color>";
        return Some(note_at(source_map, sun.origin, message, hint));
    }
    if !visible.iter().all(is_dark) {
        return None;
    }

    let hint = match first_light.light.kind {
        LightKind::Directional => format!(
            "the direction points towards the light: try {}",
            as_attributes("dir", -first.view.forward())
        ),
        LightKind::Point => format!(
            "move it to the camera's side: try {}",
            as_attributes("pos", first.view.eye)
        ),
        LightKind::Spot => format!(
            "try {} {}",
            as_attributes("pos", first.view.eye),
            as_attributes("dir", first.sphere.centre - first.view.eye)
        ),
    };
    let message = "the image is dark: no light reaches any face that the camera sees";
    Some(note_at(source_map, source_map.lights.get(0), message, hint))
}
