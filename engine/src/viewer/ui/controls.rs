//! The timeline, cameras, display toggles and frame figures.

use std::time::Duration;

use egui::{Button, ComboBox, DragValue, Grid, Slider, Ui};

use super::keys::spelled;
use super::theme::heading;
use crate::format::edit;
use crate::render::gl::DrawStats;
use crate::scene::Choice;
use crate::viewer::session::actions::Action;
use crate::viewer::session::{Dialog, Session};
use crate::viewer::stage::clock::FASTEST;

/// The timeline shows this many seconds at a time.
const TIMELINE_SECONDS: f64 = 60.0;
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

pub(super) fn timeline(ui: &mut Ui, session: &mut Session) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        let play = (
            if session.clock.paused { "▶" } else { "⏸" },
            "Play or pause (Space)",
            Action::Pause,
        );
        let back = ("⏴", "Step back (Left)", Action::Step(-1.0));
        let on = ("⏵", "Step on (Right)", Action::Step(1.0));
        buttons(
            ui,
            session,
            &[
                ("⏮", "Reset view and clock (R)", Action::Reset),
                back,
                play,
                on,
                ("⟲", "Reverse (B)", Action::MultiplySpeed(-1.0)),
            ],
        );
        let clock = &mut session.clock;
        ui.add(
            DragValue::new(&mut clock.speed)
                .speed(0.02)
                .range(-FASTEST..=FASTEST)
                .max_decimals(3)
                .prefix("× "),
        )
        .on_hover_text("Speed ([ and ])");
        ui.add_sized(
            [78.0, 18.0],
            DragValue::new(&mut clock.time)
                .speed(0.05)
                .range(-1e12..=1e12)
                .fixed_decimals(2)
                .suffix(" s"),
        );
        let start = (clock.time / TIMELINE_SECONDS).floor() * TIMELINE_SECONDS;
        ui.spacing_mut().slider_width = ui.available_width() - 4.0;
        ui.add(
            Slider::new(&mut clock.time, start..=start + TIMELINE_SECONDS - 1e-6)
                .show_value(false)
                .smart_aim(false)
                .trailing_fill(true),
        );
    });
    ui.add_space(1.0);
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
