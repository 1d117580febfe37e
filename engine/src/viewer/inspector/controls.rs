//! The timeline, parameters, cameras, display toggles and frame figures.

use std::ops::RangeInclusive;

use egui::{Button, ComboBox, DragValue, Grid, Slider, Ui};
use foldhash::HashMap;

use super::Statistics;
use crate::scene::Choice;
use crate::viewer::actions::Action;
use crate::viewer::session::Session;

/// The timeline shows this many seconds at a time.
const PAGE: f64 = 60.0;

fn buttons(ui: &mut Ui, session: &mut Session, entries: &[(&str, &str, Action)]) {
    for &(label, tip, action) in entries {
        let enabled = action != Action::Save || session.editor.is_dirty();
        if ui
            .add_enabled(enabled, Button::new(label))
            .on_hover_text(tip)
            .clicked()
        {
            session.perform(action);
        }
    }
}

pub(super) fn file_buttons(ui: &mut Ui, session: &mut Session) {
    let entries = [
        ("Save", "Ctrl+S", Action::Save),
        ("Undo", "Ctrl+Z", Action::Undo),
        ("Redo", "Ctrl+Y", Action::Redo),
        ("Picture", "F12", Action::Screenshot),
        ("Keys", "?", Action::Help),
    ];
    ui.horizontal_wrapped(|ui| buttons(ui, session, &entries));
}

pub(super) fn timeline(ui: &mut Ui, session: &mut Session) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        let play = (
            if session.clock.paused { "▶" } else { "⏸" },
            "Play or pause (Space)",
            Action::Pause,
        );
        let [back, on] = [
            ("⏴", "Step back (Left)", Action::Step(-1.0)),
            ("⏵", "Step on (Right)", Action::Step(1.0)),
        ];
        buttons(
            ui,
            session,
            &[
                ("⏮", "Reset view and clock (R)", Action::Reset),
                back,
                play,
                on,
                ("⟲", "Reverse (B)", Action::Hasten(-1.0)),
            ],
        );
        let clock = &mut session.clock;
        ui.add(
            DragValue::new(&mut clock.speed)
                .speed(0.02)
                .range(-1024.0..=1024.0)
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
        let start = (clock.time / PAGE).floor() * PAGE;
        ui.spacing_mut().slider_width = ui.available_width() - 4.0;
        ui.add(
            Slider::new(&mut clock.time, start..=start + PAGE - 1e-6)
                .show_value(false)
                .smart_aim(false)
                .trailing_fill(true),
        );
    });
    ui.add_space(1.0);
}

/// Each slider keeps the range that it was first given, however its value moves.
#[derive(Default)]
pub(super) struct Sliders(HashMap<String, (RangeInclusive<f64>, bool)>);

impl Sliders {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (Some(stage), mut changed) = (&session.stage, None) else {
            return;
        };
        for parameter in &stage.scene.graph.parameters {
            let given = session
                .request
                .options
                .parameters
                .iter()
                .rfind(|define| define.0 == parameter.name);
            let mut text = given.map_or(&parameter.value, |define| &define.1).clone();
            let edited = if let Ok(mut value) = text.parse::<f64>() {
                let (range, whole) = self.0.entry(parameter.name.clone()).or_insert_with(|| {
                    let reach = 4.0 * if value == 0.0 { 1.0 } else { value.abs() };
                    let range = parameter
                        .min
                        .unwrap_or(if value < 0.0 { -reach } else { 0.0 })
                        ..=parameter.max.unwrap_or(reach);
                    let whole = [value, *range.start(), *range.end()]
                        .iter()
                        .all(|number| number.fract() == 0.0)
                        && range.end() - range.start() > 4.0;
                    (range, whole)
                });
                let slider = Slider::new(&mut value, range.clone())
                    .text(&parameter.name)
                    .clamping(egui::SliderClamping::Never)
                    .logarithmic(*range.end() >= 1e4);
                ui.add(if *whole {
                    slider.step_by(1.0).fixed_decimals(0)
                } else {
                    slider
                })
                .changed()
                .then(|| text = value.to_string())
                .is_some()
            } else {
                ui.horizontal(|ui| {
                    (
                        ui.label(&parameter.name),
                        ui.text_edit_singleline(&mut text),
                    )
                        .1
                        .changed()
                })
                .inner
            };
            changed = changed.or(edited.then(|| (parameter.name.clone(), text)));
        }
        if let Some(define) = changed {
            session
                .request
                .options
                .parameters
                .retain(|other| other.0 != define.0);
            session.request.options.parameters.push(define);
            session.reload();
        }
    }
}

pub(super) fn cameras(ui: &mut Ui, session: &mut Session) {
    let Some(stage) = &mut session.stage else {
        return;
    };
    ui.horizontal_wrapped(|ui| {
        for index in 0..stage.scene.graph.cameras.len().min(100) {
            let name = stage.scene.graph.cameras[index]
                .name
                .clone()
                .unwrap_or_else(|| format!("camera {}", index + 1));
            if ui
                .selectable_label(stage.rig.index == Some(index), name)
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
        ui.ctx().copy_text(stage.rig.as_xml());
        session.tell("copied a camera element");
    }
}

/// A row of a grid; true if the value was changed.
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

pub(super) fn display(ui: &mut Ui, session: &mut Session) {
    let Some(stage) = &mut session.stage else {
        return;
    };
    let style = &mut stage.style;
    let mut shading = stage.scene.graph.settings.shading;
    let guides = &mut style.guides;
    let toggles = [
        (&mut guides.axes, "Axes"),
        (&mut guides.paths, "Paths"),
        (&mut guides.normals, "Normals, frames"),
        (&mut guides.bounds, "Bounds"),
        (&mut guides.lights, "Lights"),
        (&mut guides.labels, "Labels"),
        (&mut style.cull, "Culling"),
        (&mut style.simplify, "Level of detail"),
    ];
    let reshaded = Grid::new("display").show(ui, |ui| {
        for (index, (value, label)) in toggles.into_iter().enumerate() {
            ui.checkbox(value, label);
            if index % 2 == 1 {
                ui.end_row();
            }
        }
        choice(ui, "Draw mode", &mut style.mode);
        choice(ui, "Colour by", &mut style.tint);
        choice(ui, "Quality", &mut style.quality);
        choice(ui, "Shading", &mut shading)
    });
    if reshaded.inner {
        session.request.options.shading = Some(shading);
        session.reload();
    }
}

pub(super) fn statistics(ui: &mut Ui, session: &Session, statistics: &Statistics) {
    let Statistics {
        frame_time,
        stats,
        meshes,
        impostors,
        renderer,
    } = statistics;
    let culled = session.stage.as_ref().map_or(0, |stage| {
        stage.scene.items.len().saturating_sub(meshes + impostors)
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
