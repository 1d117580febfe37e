//! Choosing the animation clip that a model plays.

use egui::{ComboBox, Ui};
use orrery_geometry::formats::ClipSummary;

use super::fields::{FieldState, Fields, row};
use crate::api::Scene;
use crate::format::grammar::Key;
use crate::format::source_map::Origin;
use crate::viewer::session::Session;

const AT_REST: &str = "at rest";

/// A row with the clips of the model with this index, if its file has any.
///
/// The choice goes into the element at `origin`. A lone model has none, and is loaded again instead.
pub(super) fn choose(
    ui: &mut Ui,
    session: &mut Session,
    memory: &mut FieldState,
    scene: &Scene,
    index: usize,
    origin: Option<Origin>,
) {
    let model = &scene.graph().models[index];
    let asset = scene.prepared.assets.meshes[model.mesh.index()].as_ref();
    let Some(clips) = asset
        .map(|asset| &asset.clips)
        .filter(|clips| !clips.is_empty())
    else {
        return;
    };
    let playback = scene
        .graph()
        .import_of(model)
        .and_then(|import| import.playback.as_ref());
    let playing = playback.and_then(|playback| ClipSummary::find(clips, &playback.clip));

    row(ui, Key::Animation.name(), |ui| {
        let can_choose = origin.is_some() || scene.prepared.is_preview;
        let chosen = ui
            .add_enabled_ui(can_choose, |ui| list(ui, clips, playing))
            .inner;
        if chosen == playing {
            return;
        }
        let reference = chosen.map_or(String::new(), |clip| ClipSummary::reference(clips, clip));
        match origin {
            Some(origin) => Fields::new(session, memory, origin, model.group)
                .set_text(Key::Animation, &reference),
            None => session.change_load_options(|options| options.animation = Some(reference)),
        }
    });
}

/// Returns the clip that is chosen now.
fn list(ui: &mut Ui, clips: &[ClipSummary], mut chosen: Option<usize>) -> Option<usize> {
    let label = |clip: Option<usize>| match clip {
        Some(clip) => format!(
            "{} ({:.2} s)",
            ClipSummary::reference(clips, clip),
            clips[clip].seconds
        ),
        None => AT_REST.into(),
    };
    let choices = ComboBox::from_id_salt("clips")
        .selected_text(label(chosen))
        .truncate();
    choices.show_ui(ui, |ui| {
        for clip in [None].into_iter().chain((0..clips.len()).map(Some)) {
            ui.selectable_value(&mut chosen, clip, label(clip));
        }
    });
    chosen
}
