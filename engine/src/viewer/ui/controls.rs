//! The toolbar, cameras, display toggles and frame figures.

use std::time::Duration;

use egui::{Button, ComboBox, Grid, Ui};

use super::keys::spelled;
use super::theme::heading;
use crate::format::edit;
use crate::render::gl::DrawStats;
use crate::scene::Choice;
use crate::viewer::session::actions::Action;
use crate::viewer::session::{Dialog, Session};

const MOST_CAMERAS: usize = 100;

pub struct Statistics<'a> {
    pub frame_time: Duration,
    pub stats: DrawStats,
    pub meshes: usize,
    pub impostors: usize,
    pub renderer: &'a str,
}

pub(super) fn buttons(ui: &mut Ui, session: &mut Session, entries: &[(&str, &str, Action)]) {
    for &(label, tip, action) in entries {
        let enabled = match action {
            Action::Save => session.document.editor().is_dirty() || session.saving.is_typing(),
            Action::Undo => session.document.editor().can_undo(),
            Action::Redo => session.document.editor().can_redo(),
            _ => true,
        };
        if ui
            .add_enabled(enabled, Button::new(label))
            .on_hover_text(spelled(tip))
            .clicked()
        {
            session.perform(action);
        }
    }
}

pub(super) fn toolbar(ui: &mut Ui, session: &mut Session) {
    let entries = [
        (
            "Add…",
            "A group, shape, model, light or motion (Ctrl+N)",
            Action::Open(Dialog::Add),
        ),
        ("Undo", "Ctrl+Z", Action::Undo),
        ("Redo", "Ctrl+Y", Action::Redo),
        ("Save", "Ctrl+S", Action::Save),
        (
            "Export…",
            "A video, a web page or glTF (Ctrl+E)",
            Action::Open(Dialog::Export),
        ),
        ("?", "The keys", Action::Help),
    ];
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        buttons(ui, session, &entries);
    });
}

pub(super) fn view(ui: &mut Ui, session: &mut Session, figures: &Statistics) {
    heading(ui, "Cameras");
    cameras(ui, session);
    ui.horizontal_wrapped(|ui| {
        buttons(
            ui,
            session,
            &[
                (
                    "Keep this view",
                    "Write it into the file's camera (Ctrl+K)",
                    Action::KeepView,
                ),
                ("Frame everything", "O", Action::FrameAll),
                ("Screenshot", "F12", Action::Screenshot),
            ],
        );
    });

    heading(ui, "Display");
    display(ui, session);
    heading(ui, "Frame");
    statistics(ui, session, figures);

    let count = session.document.report().entries().len();
    if ui
        .add_enabled(count > 0, Button::new(format!("Messages ({count})")))
        .clicked()
    {
        session.panels.messages = true;
    }
}

fn cameras(ui: &mut Ui, session: &mut Session) {
    let Some(stage) = &mut session.stage else {
        return;
    };
    ui.horizontal_wrapped(|ui| {
        for index in 0..stage.graph().cameras.len().min(MOST_CAMERAS) {
            let name = stage.graph().cameras[index]
                .name
                .clone()
                .unwrap_or_else(|| format!("camera {}", index + 1));
            if ui
                .selectable_label(stage.rig.index() == Some(index), name)
                .clicked()
            {
                stage.look_through(index, session.clock.time);
            }
        }
    });
    let mut free = stage.rig.is_free();
    if ui.checkbox(&mut free, "Free mode").changed() {
        stage.rig.set_free(free);
    }
    if ui.button("Copy this view as XML").clicked() {
        ui.ctx().copy_text(edit::camera_xml(&stage.rig.view()));
        session.notice.tell("copied a camera element");
    }
}

/// Shows a drop-down list as a row of a grid. Returns whether the value was changed.
fn choice<T: Choice>(ui: &mut Ui, label: &str, value: &mut T) -> bool {
    let before = *value;
    ui.label(label);
    ComboBox::from_id_salt(label)
        .selected_text(before.name().replace('-', " "))
        .show_ui(ui, |ui| {
            for &(option, name) in T::ALL {
                ui.selectable_value(value, option, name.replace('-', " "));
            }
        });
    ui.end_row();
    before != *value
}

fn display(ui: &mut Ui, session: &mut Session) {
    let Some(stage) = &mut session.stage else {
        return;
    };
    let mut shading = stage.scene().shading();
    let style = &mut stage.style;
    let guides = &mut style.guides;
    let toggles = [
        (&mut guides.axes, "Axes"),
        (&mut guides.paths, "Paths"),
        (&mut guides.normals, "Normals, frames"),
        (&mut guides.faults, "Faulty triangles"),
        (&mut guides.control_net, "Control net"),
        (&mut guides.bounds, "Bounds"),
        (&mut guides.lights, "Lights"),
        (&mut guides.labels, "Labels"),
        (&mut guides.names, "Names"),
        (&mut guides.focus, "Look-at point"),
        (&mut style.cull, "Culling"),
        (&mut style.simplify, "Level of detail"),
    ];
    let mut is_quality_chosen = false;
    let reshaded = Grid::new("display").show(ui, |ui| {
        for (index, (value, label)) in toggles.into_iter().enumerate() {
            ui.checkbox(value, label);
            if index % 2 == 1 {
                ui.end_row();
            }
        }
        choice(ui, "Draw mode", &mut style.mode);
        choice(ui, "Colour by", &mut style.tint);
        is_quality_chosen = choice(ui, "Quality", &mut style.quality);
        choice(ui, "Shading", &mut shading)
    });
    if is_quality_chosen {
        let quality = style.quality;
        session.choose_quality(quality);
    }
    if reshaded.inner {
        session.change_load_options(|options| options.shading = Some(shading));
    }
}

fn statistics(ui: &mut Ui, session: &Session, statistics: &Statistics) {
    let Statistics {
        frame_time,
        stats,
        meshes,
        impostors,
        renderer,
    } = statistics;
    let culled = session.stage.as_ref().map_or(0, |stage| {
        stage
            .scene()
            .prepared
            .items
            .len()
            .saturating_sub(meshes + impostors)
    });
    ui.label(format!(
        "{:.1} ms, {} draws, {} triangles",
        1e3 * frame_time.as_secs_f64(),
        stats.draw_calls,
        stats.triangles
    ));
    ui.label(format!(
        "{meshes} meshes, {impostors} points, {culled} culled"
    ));
    ui.weak(*renderer);
}
