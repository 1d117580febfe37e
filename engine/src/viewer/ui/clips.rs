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
    let playing = playback.map_or("", |playback| &playback.clip);

    row(ui, Key::Animation.name(), |ui| {
        let can_choose = origin.is_some() || scene.prepared.is_preview;
        let chosen = ui
            .add_enabled_ui(can_choose, |ui| list(ui, clips, playing))
            .inner;
        let Some(reference) = chosen else { return };
        match origin {
            Some(origin) => Fields::new(session, memory, origin, model.group)
                .set_text(Key::Animation, &reference),
            None => session.change_load_options(|options| options.animation = Some(reference)),
        }
    });
}

/// Returns the text for `animation`, if the user has just chosen another than the one that is `playing`.
fn list(ui: &mut Ui, clips: &[ClipSummary], playing: &str) -> Option<String> {
    let mut choices = vec![(String::new(), AT_REST.to_owned())];
    for (index, clip) in clips.iter().enumerate() {
        let reference = ClipSummary::reference(clips, index);
        let label = format!("{reference} ({:.2} s)", clip.seconds);
        choices.push((reference, label));
    }
    if clips.len() > 1 {
        choices.push((ClipSummary::ALL.into(), "all together".into()));
    }

    let selected = ClipSummary::select(clips, playing).ok();
    let is_playing = |reference: &str| ClipSummary::select(clips, reference).ok() == selected;
    let current = choices.iter().find(|(reference, _)| is_playing(reference));
    let shown = current.map_or(playing, |(_, label)| label);

    let mut chosen = None;
    let menu = ComboBox::from_id_salt("clips")
        .selected_text(shown)
        .truncate();
    menu.show_ui(ui, |ui| {
        for (reference, label) in &choices {
            let is_current = is_playing(reference);
            if ui.selectable_label(is_current, label).clicked() && !is_current {
                chosen = Some(reference.clone());
            }
        }
    });
    chosen
}
