//! The rows that list an element's keys, and the button that adds one.

use egui::{Button, ComboBox, Ui};

use super::fields::Fields;
use crate::format::edit::{KeyEdit, TICK, times_showing_keys};
use crate::scene::{Ease, KeyTime};

/// With more keys than this, only those round the current time are listed.
const MOST_ROWS: usize = 8;
/// In points.
const EASE_WIDTH: f32 = 92.0;

/// Returns whether it was clicked. A `refusal` says why it is disabled.
pub(super) fn add_button(ui: &mut Ui, refusal: Option<&str>) -> bool {
    ui.add_enabled(refusal.is_none(), Button::new("+ key").small())
        .on_hover_text("Add a key at the current time")
        .on_disabled_hover_text(refusal.unwrap_or_default())
        .clicked()
}

/// The button, if the element is one that can have keys.
pub(super) fn add_key(ui: &mut Ui, fields: &mut Fields) {
    let refusal = fields.inspect(|element| {
        element.can_have_keys().then(|| match element.keys() {
            Ok(keys) => keys
                .index_at(element.time)
                .map(|_| "There is a key at this time".into()),
            Err(refusal) => Some(refusal),
        })
    });
    if let Some(refusal) = refusal.flatten()
        && add_button(ui, refusal.as_deref())
    {
        fields.edit_keys(&KeyEdit::Add, None);
    }
}

/// Rows of a grid: for each key its time, its ease and a button that deletes it.
pub(super) fn list(ui: &mut Ui, fields: &mut Fields) {
    let keys = fields.inspect(|element| element.can_have_keys().then(|| element.keys()));
    let keys = match keys.flatten() {
        Some(Ok(keys)) => keys,
        Some(Err(refusal)) if fields.curves.schedule().is_some() => {
            ui.label("keys");
            ui.weak("change them in the file").on_hover_text(refusal);
            return ui.end_row();
        }
        _ => return,
    };

    let time = fields.session.clock.time;
    let times = times_showing_keys(&keys.schedule);
    let first = keys.passed(time).saturating_sub(MOST_ROWS / 2);
    let first = first.min(times.len().saturating_sub(MOST_ROWS));
    for (index, &key) in keys
        .schedule
        .keys
        .iter()
        .enumerate()
        .skip(first)
        .take(MOST_ROWS)
    {
        let is_current = keys.index_at(time) == Some(index);
        let name = ui.selectable_label(is_current, format!("key {}", index + 1));
        if name.on_hover_text("Go to this key").clicked() {
            fields.session.clock.pause_at(times[index]);
        }
        ui.horizontal(|ui| key_fields(ui, fields, index, key));
        ui.end_row();
    }
}

fn key_fields(ui: &mut Ui, fields: &mut Fields, index: usize, key: KeyTime) {
    ui.spacing_mut().item_spacing.x = 3.0;
    if let Some((at, gesture)) = fields.memory.number(ui, key.at, TICK) {
        fields.edit_keys(&KeyEdit::Move(index, at), gesture);
    }

    let named = Ease::NAMED.iter().find(|(ease, _)| *ease == key.ease);
    let eases = ComboBox::from_id_salt(("ease", index))
        .width(EASE_WIDTH)
        .selected_text(named.map_or("cubic-bezier", |(_, name)| name));
    let list = eases.show_ui(ui, |ui| {
        for &(ease, name) in Ease::NAMED {
            if ui.selectable_label(ease == key.ease, name).clicked() && ease != key.ease {
                fields.edit_keys(&KeyEdit::SetEase(index, ease), None);
            }
        }
    });
    list.response
        .on_hover_text("The ease from this key to the next");

    if ui
        .small_button("🗙")
        .on_hover_text("Delete this key")
        .clicked()
    {
        fields.edit_keys(&KeyEdit::Delete(index), None);
    }
}
