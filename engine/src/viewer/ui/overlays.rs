//! What is drawn over the view: messages, the list of keys and questions.

use egui::{
    Align2, Area, Button, Color32, Context, Frame, Grid, Id, Key, Label, Modal, ProgressBar,
    RichText, ScrollArea, Ui, Window,
};

use orrery_geometry::input::{Diagnostic, Severity};

use super::keys::{HELP, spelled};
use super::theme::ACCENT;
use crate::viewer::editor::saving::{Answer, Question};
use crate::viewer::session::Session;

const WARNING: Color32 = Color32::from_rgb(240, 200, 90);
/// In points, from the edges of the view.
const MARGIN: f32 = 8.0;
/// The notice is this many points above the bottom, clear of the gizmo's tools and of the badge.
const NOTICE_HEIGHT: f32 = 44.0;

fn diagnostic(ui: &mut Ui, entry: &Diagnostic) {
    let colour = [
        Color32::LIGHT_BLUE,
        WARNING,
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

pub(super) fn errors(context: &Context, session: &Session) {
    let free = context.available_rect();
    if session.document.report().has_errors() {
        Area::new(Id::new("errors"))
            .fixed_pos(free.min + egui::Vec2::splat(MARGIN))
            .show(context, |ui| {
                Frame::popup(ui.style()).show(ui, |ui| {
                    ui.set_width((free.width() - 32.0).clamp(100.0, 720.0));
                    ScrollArea::vertical()
                        .max_height(0.4 * free.height())
                        .min_scrolled_height(0.4 * free.height())
                        .show(ui, |ui| {
                            for entry in session
                                .document
                                .report()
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
}

pub(super) fn notice(context: &Context, session: &mut Session) {
    let free = context.available_rect();
    if let Some((path, percent)) = session.recorder.progress() {
        let name = path.file_name().unwrap_or_default().display();
        let text = format!("{name} {percent} %");
        let bar = ProgressBar::new(percent as f32 / 100.0)
            .text(text)
            .desired_width(200.0);
        let area = Area::new(Id::new("recording"))
            .pivot(Align2::CENTER_TOP)
            .fixed_pos(free.center_top() + egui::vec2(0.0, MARGIN));
        let row = area.show(context, |ui| {
            ui.horizontal(|ui| {
                ui.add(bar);
                ui.button("Cancel").clicked()
            })
        });
        if row.inner.inner {
            session.recorder.cancel();
        }
    }

    let loading = (session.stage.is_none() && session.document.is_loading()).then_some("loading…");
    if let Some(text) = session.notice.text().or(loading) {
        let area = Area::new(Id::new("notice"))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(free.center_bottom() - egui::vec2(0.0, NOTICE_HEIGHT))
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
    let area = Area::new(Id::new("advice")).fixed_pos(free.min + egui::Vec2::splat(MARGIN));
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

/// A quiet badge that stays for as long as there are warnings, and the list that it opens.
pub(super) fn warnings(context: &Context, session: &mut Session) {
    let free = context.available_rect();
    let count = session.document.report().count(Severity::Warning);
    if count > 0 {
        let text = RichText::new(format!(
            "⚠ {count} warning{}",
            if count == 1 { "" } else { "s" }
        ))
        .color(WARNING);
        let area = Area::new(Id::new("warnings"))
            .pivot(Align2::RIGHT_BOTTOM)
            .fixed_pos(free.max - egui::Vec2::splat(MARGIN));
        let badge = area.show(context, |ui| {
            ui.add(
                Button::new(text)
                    .fill(Color32::from_black_alpha(160))
                    .wrap_mode(egui::TextWrapMode::Extend),
            )
        });
        session.panels.messages ^= badge.inner.clicked();
    }

    let mut entries = session.document.report().entries();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.severity));
    session.panels.messages &= !entries.is_empty();
    let window = Window::new("Messages")
        .open(&mut session.panels.messages)
        .collapsible(false)
        .vscroll(true);
    let window = window
        .anchor(Align2::CENTER_TOP, [0.0, 4.0 * MARGIN])
        .default_width((free.width() - 4.0 * MARGIN).min(640.0));
    window
        .default_height(0.5 * free.height())
        .show(context, |ui| {
            for entry in entries {
                diagnostic(ui, entry);
            }
        });
}

pub(super) fn help(context: &Context, session: &mut Session, can_take_drops: bool) {
    Window::new("Keys")
        .open(&mut session.panels.help)
        .anchor(Align2::CENTER_CENTER, [0.0; 2])
        .collapsible(false)
        .resizable(false)
        .vscroll(true)
        .default_height(context.content_rect().height() - 8.0 * MARGIN)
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
    let Some(question) = session.saving.question_mut() else {
        return;
    };
    let (text, choices): (String, &[(&str, Answer)]) = match question {
        Question::Unsaved(_) => (
            "There are unsaved edits.".into(),
            &[
                ("Save (S)", Answer::Mine),
                ("Discard (D)", Answer::Theirs),
                ("Cancel (Esc)", Answer::Cancel),
            ],
        ),
        Question::Conflict(file) => (
            format!(
                "{} has changed on disk, on lines that have unsaved edits here. The version that you do not keep is saved beside it.",
                file.display()
            ),
            &[
                ("Save my edits (S)", Answer::Mine),
                ("Take the one on disk (D)", Answer::Theirs),
                ("Later (Esc)", Answer::Cancel),
            ],
        ),
        Question::ReadOnly { file, .. } => (
            format!(
                "{} is read-only. Save it under another name?",
                file.display()
            ),
            &[
                ("Save (Enter)", Answer::Mine),
                ("Cancel (Esc)", Answer::Cancel),
            ],
        ),
    };

    let mut chosen = None;
    Modal::new(Id::new("question")).show(context, |ui| {
        ui.set_max_width(380.0);
        ui.label(text);
        if let Question::ReadOnly { name, .. } = question {
            ui.text_edit_singleline(name).request_focus();
            if ui.input(|input| input.key_pressed(Key::Enter)) {
                chosen = Some(Answer::Mine);
            }
        }
        ui.add_space(MARGIN);
        ui.horizontal_wrapped(|ui| {
            for &(label, answer) in choices {
                if ui.button(label).clicked() {
                    chosen = Some(answer);
                }
            }
        });
    });
    if let Some(answer) = chosen {
        session.answer(answer);
    }
}
