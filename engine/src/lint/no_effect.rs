//! Finds what a scene asks for in vain.

use foldhash::HashSet;
use glam::Vec2;
use orrery_geometry::input::{Diagnostic, quote};

use crate::assets::MeshAsset;
use crate::format::source_map::{Origin, SourceMap};
use crate::render::prepare::PreparedScene;
use crate::scene::{Graph, Light, Map, Settings, Shading};

const MODERN_HINT: &str = "add <render shading=\"modern\"/> to the `world`";

fn placed(entry: Diagnostic, origin: Option<Origin>, source_map: &SourceMap) -> Diagnostic {
    match origin {
        Some(origin) => entry.at(source_map.place(origin)),
        None => entry,
    }
}

/// A note on the first use of each feature that only modern shading draws, if the scene's is classic.
pub fn modern_features(graph: &Graph, source_map: &SourceMap) -> Vec<Diagnostic> {
    if graph.settings.shading == Shading::Modern {
        return Vec::new();
    }
    let mut seen = HashSet::default();
    let mut notes = Vec::new();
    let mut note = |features: &[(&'static str, bool)], origin: &dyn Fn() -> Option<Origin>| {
        for &(name, is_used) in features {
            if is_used && seen.insert(name) {
                let message = format!("`{name}` needs modern shading, so it has no effect");
                let entry = Diagnostic::note(message).hint(MODERN_HINT);
                notes.push(placed(entry, origin(), source_map));
            }
        }
    };

    let settings = &graph.settings;
    let usual = Settings::default();
    let of_render = [
        ("shadows", settings.shadows),
        ("reach", settings.shadow_reach != usual.shadow_reach),
        ("exposure", settings.exposure != usual.exposure),
        ("bloom", settings.bloom != usual.bloom),
        ("ambient", settings.ambient != usual.ambient),
    ];
    let of_render = of_render.map(|(name, is_set)| (name, is_set || settings.animates(name)));
    note(&of_render, &|| source_map.render);

    for (index, light) in graph.lights.iter().enumerate() {
        let of_light = [
            ("softness", light.softness != Light::SOFTNESS),
            ("falloff", light.falloff > 0.0),
            ("radius", light.radius > 0.0),
        ];
        let of_light = of_light.map(|(name, is_set)| (name, is_set || light.animates(name)));
        note(&of_light, &|| source_map.lights.get(index));
    }

    for (index, model) in graph.models.iter().enumerate() {
        let material = &graph.materials[model.material.index()];
        let is_modern = |map: &Map| *map != Map::Colour && material.maps[*map as usize].is_some();
        let of_model = [
            ("atmosphere", material.atmosphere.is_some()),
            ("corona", material.corona.is_some()),
            ("map", Map::ALL.iter().any(is_modern)),
        ];
        note(&of_model, &|| source_map.models.get(index));
    }
    notes
}

/// A model without texture coordinates has (0, 0) at every vertex. Any other constant picks a palette's texel.
fn lacks_uvs(asset: &MeshAsset) -> bool {
    let mut vertices = asset.parts.iter().flat_map(|part| &part.shape.vertices);
    !asset.parts.is_empty() && vertices.all(|vertex| vertex.uv == Vec2::ZERO)
}

/// For each mesh, whether the scene gives it a texture that has loaded.
fn textured_meshes(scene: &PreparedScene) -> Vec<bool> {
    let graph = &scene.graph;
    let mut is_textured = vec![false; graph.meshes.len()];
    for model in graph.models.iter() {
        let mut textures = graph.materials[model.material.index()]
            .maps
            .iter()
            .flatten();
        is_textured[model.mesh.index()] |=
            textures.any(|texture| scene.assets.textures[texture.index()].is_some());
    }
    is_textured
}

/// A note for each mesh that is given a texture and has no texture coordinates.
pub fn unmapped_textures(scene: &PreparedScene, source_map: &SourceMap) -> Vec<Diagnostic> {
    let is_textured = textured_meshes(scene);
    let note = |mesh: usize| {
        let asset = scene.assets.meshes[mesh].as_ref()?;
        (is_textured[mesh] && lacks_uvs(asset)).then(|| {
            let message = format!(
                "{} has no texture coordinates, or only zeros, so its texture shows as one flat colour",
                quote(&scene.graph.meshes[mesh].text)
            );
            let hint =
                "have your generator write an s and a t for each vertex, and make the model again";
            source_map.assets.at_mesh(mesh, Diagnostic::note(message).hint(hint))
        })
    };
    (0..is_textured.len()).filter_map(note).collect()
}
