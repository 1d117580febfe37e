//! The selected group: its name, its steps, its lights and its model; and the chosen control point.

use egui::text::{CCursor, CCursorRange};
use egui::{Align, Layout, RichText, TextEdit, Ui};

use super::controls::buttons;
use super::fields::{FieldState, Fields, row, rows};
use super::model;
use super::theme::heading;
use crate::format::edit;
use crate::format::grammar::Key;
use crate::format::source_map::Origin;
use crate::scene::{CameraKind, GroupId};
use crate::viewer::session::Session;
use crate::viewer::session::actions::Action;

/// The most steps that are shown, since a generated group may have thousands.
const MOST_STEPS: usize = 40;
const UNITS_PER_POINT: f64 = 0.01;

pub(super) fn show(ui: &mut Ui, session: &mut Session, memory: &mut FieldState) {
    ui.add_space(4.0);
    ui.add_enabled_ui(!session.document.report().has_errors(), |ui| {
        let has_point = control_point(ui, session, memory).is_some();
        if group(ui, session, memory).is_none() && !has_point {
            ui.weak("Click a model, a group or a control point.");
        }
    });

    session.panels.renames = false;
    if !ui.input(|input| input.pointer.any_down())
        && !session.is_dragging()
        && !egui::Popup::is_any_open(ui.ctx())
    {
        session.document.end_gesture();
    }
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

fn group(ui: &mut Ui, session: &mut Session, memory: &mut FieldState) -> Option<()> {
    let stage = session.stage.as_ref()?;
    let selection = stage.selection()?;
    let scene = stage.scene().clone();
    let graph = scene.graph();
    let group = &graph.groups[selection.group.index()];

    if let Some(origin) = scene.source_map.group(selection.group) {
        let place = scene.source_map.place(origin);
        let mut fields = Fields::new(session, memory, origin, selection.group);
        rows(ui, "group", |ui| {
            row(ui, "name", |ui| {
                name(ui, &mut fields, selection.describe(graph))
            });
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

    let steps = group
        .steps
        .clone()
        .take(MOST_STEPS)
        .filter_map(|step| scene.source_map.steps.get(step as usize));
    let lights = graph
        .lights
        .iter()
        .enumerate()
        .filter(|(_, light)| light.group == selection.group)
        .filter_map(|(index, _)| scene.source_map.lights.get(index));
    for (index, origin) in steps.chain(lights).enumerate() {
        ui.push_id(index, |ui| {
            part(ui, session, memory, origin, selection.group)
        });
    }
    if let Some(index) = selection.model {
        heading(ui, "model");
        model::show(ui, session, memory, &scene, index);
    }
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

/// A step or a light, with a button that removes it.
fn part(
    ui: &mut Ui,
    session: &mut Session,
    memory: &mut FieldState,
    origin: Origin,
    group: GroupId,
) {
    let mut fields = Fields::new(session, memory, origin, group);
    let Some(tag) = fields.tag() else { return };

    ui.add_space(4.0);
    let title = ui.horizontal(|ui| {
        ui.label(RichText::new(tag.name()).strong())
            .on_hover_text(tag.about());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.small_button("🗙").on_hover_text("Remove").clicked()
        })
        .inner
    });
    rows(ui, "part", |ui| fields.all(ui, tag));
    if title.inner {
        session.edit_element(origin, None, edit::delete);
    }
}
