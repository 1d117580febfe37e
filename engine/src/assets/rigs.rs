//! Gives each placed model the nodes of its file, and starts the clip that it is to play.

use std::sync::Arc;

use foldhash::HashMap;
use orrery_generator::near_name;
use orrery_geometry::formats::ClipSummary;
use orrery_geometry::input::{Diagnostic, quote};

use super::MeshAsset;
use crate::report::Error;
use crate::scene::motion::{Clip, Player};
use crate::scene::{Graph, MeshId, MeshRequest, MeshSource};

/// Adds the nodes of the models from index `first` on. Returns each problem with the index of its model.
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
                    let clip = find_clip(asset, &playback.clip, &graph.meshes[model.mesh.index()]);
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

fn find_clip(
    asset: &MeshAsset,
    wanted: &str,
    request: &MeshRequest,
) -> Result<Arc<Clip>, Diagnostic> {
    let Some(rig) = asset.rig.as_ref().filter(|rig| !rig.clips.is_empty()) else {
        return Err(no_clips(asset, request));
    };
    let model = quote(&request.text);
    let indices = ClipSummary::select(&asset.clips, wanted).map_err(|unknown| {
        let error = Diagnostic::error(format!("{model} has no animation {}", quote(unknown)));
        error.hint(hint_for(unknown, &asset.clips))
    })?;

    let cannot_play = |mut error: Diagnostic| {
        error.message = format!(
            "cannot play {} of {model}: {}",
            quote(wanted),
            error.message
        );
        error
    };
    let clips = indices.into_iter().map(|index| rig.clips[index].as_ref());
    let clips: Vec<_> = clips
        .collect::<Result<_, _>>()
        .map_err(|cause| cannot_play(cause.clone()))?;
    match Clip::new(&clips) {
        Ok(clip) => Ok(clip.into()),
        Err(cause) => Err(cannot_play(Diagnostic::error(cause.to_string()))),
    }
}

fn no_clips(asset: &MeshAsset, request: &MeshRequest) -> Diagnostic {
    let message = format!("{} has no animation to play", quote(&request.text));
    // Only the first is an error, since other models took the attribute with a warning in released scenes.
    match request.source {
        MeshSource::File(..) if asset.is_gltf => Diagnostic::error(message)
            .hint("export the file again with its animations, or remove `animation`"),
        MeshSource::Recipe(_) => Diagnostic::warning(message)
            .hint("a recipe makes a rigid mesh; name a glTF model in `file`"),
        _ => Diagnostic::warning(message).hint("only glTF files (.glb, .gltf) hold animations"),
    }
}

fn hint_for(unknown: &str, clips: &[ClipSummary]) -> String {
    let all = ClipSummary::list(clips);
    if unknown.parse::<f64>().is_ok() {
        return format!(
            "its clips are numbered from 0 to {}: {all}",
            clips.len() - 1
        );
    }
    // Exporters often put the armature's name before the clip's, as in "Armature|Run".
    let names = || clips.iter().filter_map(|clip| clip.name.as_deref());
    let holder = names()
        .find(|name| !unknown.is_empty() && name.to_lowercase().contains(&unknown.to_lowercase()));
    match holder.or_else(|| near_name(unknown, names())) {
        Some(nearest) if clips.len() > 1 => {
            format!("did you mean {}? It has {all}", quote(nearest))
        }
        _ => format!("it has {all}"),
    }
}
