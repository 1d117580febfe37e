//! Gives each placed model the nodes of its file, and starts the clip that it is to play.

use std::sync::Arc;

use foldhash::HashMap;
use orrery_generator::nearest_name;
use orrery_geometry::formats::ClipSummary;
use orrery_geometry::input::{Diagnostic, Severity, quote};

use super::MeshAsset;
use crate::report::Error;
use crate::scene::motion::{Clip, Player};
use crate::scene::{Graph, MeshId};

/// Does it for the models from `first` on. Returns what is wrong, each with the index of a model.
///
/// A model whose clip cannot be played is at rest.
pub fn attach_rigs<'a>(
    graph: &mut Graph,
    first: usize,
    asset_of: impl Fn(MeshId) -> Option<&'a MeshAsset>,
) -> Result<Vec<(usize, Diagnostic)>, Error> {
    let rigs = graph.models[first..]
        .iter()
        .filter_map(|model| asset_of(model.mesh)?.rig.as_ref());
    graph.check_room_for_nodes(rigs.map(|rig| rig.nodes.len()).sum())?;

    let mut problems = Vec::new();
    let mut clips: HashMap<(MeshId, String), Option<Arc<Clip>>> = HashMap::default();
    for index in first..graph.models.len() {
        let model = graph.models[index];
        let Some(asset) = asset_of(model.mesh) else {
            continue;
        };
        let playback = graph
            .import_of(&model)
            .and_then(|import| import.playback.as_ref());
        let player = playback.and_then(|playback| {
            let clip = clips
                .entry((model.mesh, playback.clip.clone()))
                .or_insert_with(|| {
                    let clip = find_clip(
                        asset,
                        &playback.clip,
                        &graph.meshes[model.mesh.index()].text,
                    );
                    clip.map_err(|problem| problems.push((index, problem))).ok()
                });
            let clip = clip.clone()?;
            let timing = playback.timing(clip.seconds);
            Some(Arc::new(Player { clip, timing }))
        });
        if let Some(rig) = &asset.rig {
            graph.add_nodes(index, rig, player);
        }
    }
    Ok(problems)
}

/// `model` is the name by which the scene asks for the asset.
fn find_clip(asset: &MeshAsset, wanted: &str, model: &str) -> Result<Arc<Clip>, Diagnostic> {
    let index = ClipSummary::find(&asset.clips, wanted);
    let Some((index, rig)) = index.zip(asset.rig.as_ref()) else {
        return Err(no_such_clip(asset, wanted, model));
    };
    let cannot_play = |cause: Diagnostic| {
        let mut error = cause;
        error.message = format!(
            "cannot play {} of {}: {}",
            quote(wanted),
            quote(model),
            error.message
        );
        error
    };
    let keys = rig.clips[index]
        .as_ref()
        .map_err(|cause| cannot_play(cause.clone()))?;
    match Clip::new(keys) {
        Ok(clip) => Ok(clip.into()),
        Err(cause) => Err(cannot_play(Diagnostic::error(cause.to_string()))),
    }
}

fn no_such_clip(asset: &MeshAsset, wanted: &str, model: &str) -> Diagnostic {
    let mut error = Diagnostic::error(format!(
        "{} has no animation {}",
        quote(model),
        quote(wanted)
    ));
    if !asset.is_gltf {
        // Scenes from before clips could be played may have the attribute, and must still open.
        error.severity = Severity::Warning;
        return error.hint("only glTF files (.glb, .gltf) hold animations");
    }
    if asset.clips.is_empty() {
        return error.hint(
            "the file holds no animations; export it again with them, or remove `animation`",
        );
    }
    let names = asset.clips.iter().filter_map(|clip| clip.name.as_deref());
    let all = ClipSummary::list(&asset.clips);
    error.hint(match nearest_name(wanted, names) {
        Some(nearest) if asset.clips.len() > 1 => {
            format!("did you mean {}? It has {all}", quote(nearest))
        }
        _ => format!("it has {all}; a number counts from 0"),
    })
}
