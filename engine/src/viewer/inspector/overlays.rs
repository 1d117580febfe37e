//! What is drawn over the view: handles, messages, the list of keys and questions.

use egui::{
    Align2, Area, Color32, Context, Frame, Grid, Id, Label, LayerId, Modal, Pos2, RichText,
    ScrollArea, Stroke, Ui, Window,
};
use glam::DVec2;
use orrery_geometry::input::Diagnostic;

use super::ACCENT;
use crate::viewer::actions::Answer;
use crate::viewer::handles::Handle;
use crate::viewer::keys::{HELP, spelled};
use crate::viewer::session::{Question, Session};

/// On one curve; more would hide it.
const MOST_HANDLES: usize = 2000;

pub(super) fn handles(context: &Context, session: &Session) {
    let Some(stage) = &session.stage else { return };
    let free = context.available_rect();
    let painter = context
        .layer_painter(LayerId::background())
        .with_clip_rect(free);
    let screen = egui::vec2(free.width(), context.content_rect().height());
    for curve in stage.editable_curves() {
        let project = |&at| {
            stage.rig.view.project(
                curve.to_world.transform_point3(at),
                DVec2::new(screen.x.into(), screen.y.into()),
            )
        };
        let spots: Vec<Option<Pos2>> = curve
            .polygon
            .points
            .iter()
            .take(MOST_HANDLES)
            .map(|at| project(at).map(|at| Pos2::new(free.left() + at.x as f32, at.y as f32)))
            .collect();
        for ends in spots
            .windows(2)
            .filter_map(|pair| Some([pair[0]?, pair[1]?]))
        {
            painter.line_segment(ends, Stroke::new(1.0, ACCENT.gamma_multiply(0.25)));
        }
        for (index, spot) in spots
            .into_iter()
            .enumerate()
            .filter_map(|(index, spot)| Some((index, spot?)))
        {
            let chosen = session.handles.chosen
                == Some(Handle {
                    curve: curve.id,
                    point: index,
                });
            painter.circle(
                spot,
                if chosen { 6.0 } else { 4.5 },
                if chosen { Color32::WHITE } else { ACCENT },
                Stroke::new(1.0, Color32::BLACK),
            );
        }
    }
}

pub(super) fn diagnostic(ui: &mut Ui, entry: &Diagnostic) {
    let colour = [
        Color32::LIGHT_BLUE,
        Color32::from_rgb(240, 200, 90),
        Color32::from_rgb(255, 125, 115),
    ][entry.severity as usize];
    let text = entry.to_string();
    let (headline, rest) = text.split_once('\n').unwrap_or((&text, ""));
    ui.add(Label::new(RichText::new(headline).color(colour)).wrap());
    if !rest.is_empty() {
        ScrollArea::horizontal().id_salt(&text).show(ui, |ui| {
            ui.add(Label::new(RichText::new(rest).monospace()).extend())
        });
    }
}

pub(super) fn messages(context: &Context, session: &Session) {
    let free = context.available_rect();
    if session.report.has_errors() {
        Area::new(Id::new("errors"))
            .fixed_pos(free.min + egui::vec2(8.0, 8.0))
            .show(context, |ui| {
                Frame::popup(ui.style()).show(ui, |ui| {
                    ui.set_width((free.width() - 32.0).clamp(100.0, 720.0));
                    ScrollArea::vertical()
                        .max_height(0.4 * free.height())
                        .min_scrolled_height(0.4 * free.height())
                        .show(ui, |ui| {
                            for entry in session
                                .report
                                .entries()
                                .into_iter()
                                .filter(|entry| entry.is_error())
                            {
                                diagnostic(ui, entry);
                            }
                        });
                    ui.weak(if session.stage.is_some() {
                        "This is the last scene that worked. Save the file to try again."
                    } else {
                        "Save the file to try again."
                    });
                });
            });
    }
    let loading = (session.stage.is_none() && session.is_loading()).then_some("loading…");
    if let Some(text) = session
        .notice
        .as_ref()
        .map(|notice| notice.text.as_str())
        .or(loading)
    {
        let area = Area::new(Id::new("notice"))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(free.center_bottom() - egui::vec2(0.0, 12.0))
            .interactable(false);
        area.show(context, |ui| {
            ui.set_max_width(free.width() - 32.0);
            Frame::popup(ui.style()).show(ui, |ui| ui.label(text))
        });
    }
}

pub(super) fn advice(context: &Context, session: &mut Session) {
    let advice = session.advice().to_vec();
    if advice.is_empty() {
        return;
    }

    let free = context.available_rect();
    let area = Area::new(Id::new("advice")).fixed_pos(free.min + egui::vec2(8.0, 8.0));
    area.show(context, |ui| {
        Frame::popup(ui.style()).show(ui, |ui| {
            ui.set_width((free.width() - 32.0).clamp(100.0, 720.0));
            for entry in &advice {
                diagnostic(ui, entry);
            }
            if ui.button("Close").clicked() {
                session.panels.read_advice = advice;
            }
        });
    });
}

pub(super) fn help(context: &Context, session: &mut Session, can_take_drops: bool) {
    Window::new("Keys")
        .open(&mut session.panels.help)
        .anchor(Align2::CENTER_CENTER, [0.0; 2])
        .collapsible(false)
        .resizable(false)
        .show(context, |ui| {
            Grid::new("keys").striped(true).show(ui, |ui| {
                for (keys, meaning) in HELP {
                    ui.label(RichText::new(spelled(keys)).color(ACCENT));
                    ui.label(*meaning);
                    ui.end_row();
                }
            });
            ui.weak(if can_take_drops {
                "Drop a file on the window to open it."
            } else {
                "Files cannot be dropped on the window under Wayland."
            });
        });
}

pub(super) fn question(context: &Context, session: &mut Session) {
    let (text, labels) = match &session.question {
        None => return,
        Some(Question::Unsaved(_)) => (
            "There are unsaved edits.".into(),
            ["Save (S)", "Discard (D)", "Cancel (Esc)"],
        ),
        Some(Question::Conflict(file)) => (
            format!(
                "{} has changed on disk, and has unsaved edits here. The version that you do not keep is saved beside it.",
                file.display()
            ),
            [
                "Save my edits (S)",
                "Take the one on disk (D)",
                "Later (Esc)",
            ],
        ),
    };
    Modal::new(Id::new("question")).show(context, |ui| {
        ui.set_max_width(380.0);
        ui.label(text);
        ui.add_space(8.0);
        ui.horizontal_wrapped(|ui| {
            for (label, answer) in
                labels
                    .into_iter()
                    .zip([Some(Answer::Mine), Some(Answer::Theirs), None])
            {
                if ui.button(label).clicked() {
                    session.answer(answer);
                }
            }
        });
    });
}
