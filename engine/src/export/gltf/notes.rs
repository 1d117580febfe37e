//! What a user should know about a scene's glTF file.

use glam::Vec3;
use orrery_geometry::input::Diagnostic;

use super::lights;
use super::pointers::{self, Pointer};
use crate::export::job::{Job, left_out};
use crate::scene::{Map, Shading};

pub(super) fn of_omissions(job: &Job) -> Option<Diagnostic> {
    let scene = job.scene;
    let graph = &scene.graph;
    let settings = &graph.settings;
    let batches = || scene.batches.iter();
    let has_map = |map: Map| {
        scene.shading() == Shading::Modern && batches().any(|batch| batch.map(map).is_some())
    };
    let material_animates = |prefix: &str| {
        (0..scene.items.len()).any(|item| job.material_of(item).animates_any(prefix))
    };
    let light_animates = |prefix: &str| graph.lights.iter().any(|light| light.animates_any(prefix));

    let has_atmospheres = batches().any(|batch| batch.state.has_atmosphere);
    let has_background =
        settings.background.rgb() != Vec3::ZERO || settings.animates_any("background.");
    let has_labels = job.guides && (settings.labels || !graph.labels.is_empty());
    let has_captions = !graph.captions.is_empty() || !graph.shot_captions.is_empty();
    let ambient_changes = graph.animates_ambient_light() || material_animates("ambient.");
    let specular_changes = material_animates("specular.") || light_animates("specular.");
    left_out(
        "glTF",
        &[
            ("particles", !graph.emitters.is_empty()),
            ("atmospheres", has_atmospheres),
            ("coronas", !scene.coronas.is_empty()),
            ("the sky", settings.sky.is_some()),
            ("the background", has_background),
            ("labels", has_labels),
            ("captions", has_captions),
            ("night maps", has_map(Map::Night)),
            ("specular maps", has_map(Map::Specular)),
            ("changes of exposure", settings.animates("exposure")),
            ("changes of bloom", settings.animates("bloom")),
            ("changes of ambient light", ambient_changes),
            ("changes of specular colour", specular_changes),
        ],
    )
}

pub(super) fn of_pointers(pointers: &[Pointer]) -> Option<Diagnostic> {
    let of_lights = format!("/extensions/{}/", lights::EXTENSION);
    let kinds = [
        ("materials", "/materials/"),
        ("lights", of_lights.as_str()),
        ("lenses", "/cameras/"),
    ];
    let is_animated = |prefix: &str| {
        pointers
            .iter()
            .any(|pointer| pointer.path.starts_with(prefix))
    };
    let animated = kinds.into_iter().filter(|(_, prefix)| is_animated(prefix));
    let names: Vec<&str> = animated.map(|(name, _)| name).collect();
    if names.is_empty() {
        return None;
    }
    let message = format!(
        "these are animated with {}, which only some viewers play: {}",
        pointers::EXTENSION,
        names.join(", ")
    );
    Some(Diagnostic::note(message).hint("other viewers show them as they are at the start"))
}
