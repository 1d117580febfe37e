//! The selected group: its name, its parts and its model; and the chosen control point.

use egui::text::{CCursor, CCursorRange};
use egui::{Align, Layout, RichText, TextEdit, Ui};

use super::clips;
use super::controls::buttons;
use super::fields::{FieldState, Fields, row, rows};
use super::theme::heading;
use super::{keyframes, matrices, model};
use crate::api::Scene;
use crate::format::edit;
use crate::format::grammar::Key;
use crate::format::source_map::Origin;
use crate::scene::{CameraKind, GroupId};
use crate::viewer::editor::parts::{Owner, Part, parts_of};
use crate::viewer::session::Session;
use crate::viewer::session::actions::Action;
use crate::viewer::stage::Selection;

const UNITS_PER_POINT: f64 = 0.01;

#[derive(Default)]
pub(super) struct SelectionPanel {
    fields: FieldState,
    listing: Option<Listing>,
}

/// The selection's elements in the file.
///
/// During a gesture the fields read the text from before it, in which a new key has not yet
/// renumbered the elements that follow. So this too is kept from before it.
struct Listing {
    selection: Option<Selection>,
    parts: Vec<Part>,
    model: Option<Origin>,
}

impl SelectionPanel {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(4.0);
        ui.add_enabled_ui(!session.document.report().has_errors(), |ui| {
            self.contents(ui, session)
        });

        session.panels.renames = false;
        if !ui.input(|input| input.pointer.any_down())
            && !session.is_dragging()
            && !egui::Popup::is_any_open(ui.ctx())
        {
            session.document.end_gesture();
        }
    }

    fn contents(&mut self, ui: &mut Ui, session: &mut Session) -> Option<()> {
        let memory = &mut self.fields;
        let has_point = control_point(ui, session, memory).is_some();
        let stage = session.stage.as_ref()?;
        let selection = stage.selection();
        let scene = stage.scene().clone();
        let model = selection.and_then(|selection| selection.model);

        let is_in_gesture = session.document.editor().is_in_gesture();
        self.listing
            .take_if(|listing| !is_in_gesture || listing.selection != selection);
        let listing = self.listing.get_or_insert_with(|| Listing {
            selection,
            parts: parts_of(&mut session.document, stage),
            model: model.and_then(|index| scene.source_map.models.get(index)),
        });

        match selection {
            Some(selection) => group(ui, session, memory, selection)?,
            None if has_point => return None,
            None => {
                ui.weak("Click a model, a group or a control point.");
                if scene.prepared.is_preview && !scene.graph().models.is_empty() {
                    rows(ui, "lone model", |ui| {
                        clips::choose(ui, session, memory, &scene, 0, None)
                    });
                }
            }
        }
        if let (Some(selection), Some(stage)) = (selection, &session.stage) {
            matrices::show(ui, stage, selection.group);
        }
        let group = selection.map_or(GroupId::ROOT, |selection| selection.group);
        for (index, &listed) in listing.parts.iter().enumerate() {
            let is_new_owner = index == 0 || listing.parts[index - 1].owner != listed.owner;
            if let (true, Owner::Camera(camera)) = (is_new_owner, listed.owner) {
                camera_heading(ui, &scene, camera);
            }
            let mut fields = Fields::new(session, memory, listed.origin, group);
            fields.curves = listed.owner.curves(scene.graph(), listed.tag);
            ui.push_id(index, |ui| part(ui, &mut fields, listed));
        }
        let model = model?;
        heading(ui, "model");
        model::show(ui, session, memory, &scene, model, listing.model);
        Some(())
    }
}

fn camera_heading(ui: &mut Ui, scene: &Scene, index: usize) {
    let camera = scene.graph().cameras.get(index);
    let name = camera.and_then(|camera| camera.name.as_deref());
    ui.separator();
    ui.weak(format!("camera {}", name.unwrap_or_default()));
}

fn control_point(ui: &mut Ui, session: &mut Session, memory: &mut FieldState) -> Option<()> {
    let (curve, point) = session.handles.chosen_point(session.stage.as_ref()?)?;
    ui.label(
        RichText::new(format!(
            "Point {} of {}",
            point + 1,
            curve.polygon.points.len()
        ))
        .color(super::theme::ACCENT),
    );

    rows(ui, "point", |ui| {
        row(ui, "x y z", |ui| {
            let from = curve.polygon.points[point];
            for axis in 0..if curve.is_flat { 2 } else { 3 } {
                if let Some((value, gesture)) = memory.number(ui, from[axis], UNITS_PER_POINT) {
                    session.move_chosen_point(axis, value, gesture);
                }
            }
        });
        row(ui, "drag", |ui| {
            for (axis, label) in [
                (None, "in plane"),
                (Some(0), "X"),
                (Some(1), "Y"),
                (Some(2), "Z"),
            ] {
                ui.selectable_value(&mut session.handles.axis, axis, label);
            }
        });
    });
    ui.horizontal(|ui| {
        buttons(
            ui,
            session,
            &[
                ("Add a point after", "K", Action::AddPoint),
                ("Delete point", "Delete", Action::Delete),
            ],
        )
    });
    ui.separator();
    Some(())
}

fn group(
    ui: &mut Ui,
    session: &mut Session,
    memory: &mut FieldState,
    selection: Selection,
) -> Option<()> {
    let stage = session.stage.as_ref()?;
    let scene = stage.scene().clone();
    let graph = scene.graph();

    if let Some(origin) = scene.source_map.group(selection.group) {
        let place = scene.source_map.place(origin);
        let mut fields = Fields::new(session, memory, origin, selection.group);
        rows(ui, "group", |ui| {
            row(ui, "name", |ui| {
                name(ui, &mut fields, selection.describe(graph))
            });
            for key in [Key::From, Key::To] {
                if fields.has(key) {
                    row(ui, key.name(), |ui| fields.number(ui, key, f64::NAN));
                }
            }
            row(ui, "written in", |ui| {
                let file = place.file.file_name().unwrap_or_default().display();
                ui.add(
                    egui::Label::new(RichText::new(format!("{file}, line {}", place.line)).weak())
                        .truncate(),
                );
            });
        });
    } else {
        let position = stage.matrix(selection.group).translation;
        rows(ui, "group", |ui| {
            row(ui, "name", |ui| _ = ui.label(selection.describe(graph)));
            row(ui, "position", |ui| _ = ui.weak(format!("{position:.3}")));
        });
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        buttons(
            ui,
            session,
            &[
                ("Follow", "F", Action::Follow(CameraKind::Orbit)),
                ("Chase", "G", Action::Follow(CameraKind::Chase)),
                ("Ride", "H", Action::Follow(CameraKind::Ride)),
                ("Duplicate", "Ctrl+D", Action::Duplicate),
            ],
        );
        if ui.button("Delete").on_hover_text("Delete").clicked() {
            session.delete_selection();
        }
    });
    Some(())
}

fn name(ui: &mut Ui, fields: &mut Fields, hint: &str) {
    let Some(response) = fields.text(ui, Key::Name, hint) else {
        return;
    };
    if fields.session.panels.renames {
        response.request_focus();
        let mut state = TextEdit::load_state(ui.ctx(), response.id).unwrap_or_default();
        state.cursor.set_char_range(Some(CCursorRange::two(
            CCursor::new(0),
            CCursor::new(usize::MAX),
        )));
        state.store(ui.ctx(), response.id);
    }
}

/// One element with its keys, and buttons that add a key and remove it.
fn part(ui: &mut Ui, fields: &mut Fields, Part { tag, origin, .. }: Part) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new(tag.name()).strong())
            .on_hover_text(tag.about());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.small_button("🗙").on_hover_text("Remove").clicked() {
                fields.session.edit_element(origin, None, edit::delete);
            }
            keyframes::add_key(ui, fields);
        });
    });
    rows(ui, "part", |ui| {
        fields.all(ui, tag);
        keyframes::list(ui, fields);
    });
}
