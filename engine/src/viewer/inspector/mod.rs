//! All that egui draws: the inspector's panels, messages, questions and handles.

mod controls;
mod overlays;
mod parameters;
mod selection;
mod tree;

use std::time::Duration;

use egui::{CollapsingHeader, Color32, Context, ScrollArea, SidePanel, TopBottomPanel, Ui};

use super::session::Session;
use crate::render::gl::DrawStats;

const ACCENT: Color32 = Color32::from_rgb(255, 170, 60);

pub struct Statistics<'a> {
    pub frame_time: Duration,
    pub stats: DrawStats,
    pub meshes: usize,
    pub impostors: usize,
    pub renderer: &'a str,
}

#[derive(Default)]
pub struct Inspector {
    /// The pixels at the window's left that the panel takes from the view.
    pub covered: u32,
    tree: tree::Tree,
    sliders: parameters::Sliders,
    can_take_drops: bool,
}

/// Whether there is anything for egui to show.
pub fn is_needed(session: &Session) -> bool {
    session.panels.inspector
        || session.panels.help
        || session.question.is_some()
        || session.notice.is_some()
        || session.report.has_errors()
        || session.stage.is_none()
        || !session.advice().is_empty()
}

pub fn set_theme(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.style_mut(|style| {
        style.visuals.panel_fill = Color32::from_rgb(22, 24, 30);
        style.visuals.window_fill = Color32::from_rgb(28, 30, 38);
        style.visuals.selection.bg_fill = Color32::from_rgb(58, 88, 140);
        style.visuals.selection.stroke.color = Color32::WHITE;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(185);
        style.visuals.text_cursor.blink = false;
        style.animation_time = 0.0;
    });
}

fn section(ui: &mut Ui, title: &str, open: bool, contents: impl FnOnce(&mut Ui)) {
    let id = title.split(' ').next();
    CollapsingHeader::new(egui::RichText::new(title).strong())
        .id_salt(id)
        .default_open(open)
        .show_unindented(ui, contents);
    ui.separator();
}

impl Inspector {
    pub fn new(can_take_drops: bool) -> Self {
        Self {
            can_take_drops,
            ..Self::default()
        }
    }

    pub fn show(&mut self, context: &Context, session: &mut Session, statistics: &Statistics) {
        if session.panels.inspector {
            TopBottomPanel::bottom("timeline").show(context, |ui| controls::timeline(ui, session));
            SidePanel::left("inspector")
                .default_width(280.0)
                .width_range(220.0..=520.0)
                .show(context, |ui| {
                    ScrollArea::vertical()
                        .auto_shrink(false)
                        .show(ui, |ui| self.sections(ui, session, statistics));
                });
            overlays::handles(context, session);
        }
        self.covered =
            (context.available_rect().left() * context.pixels_per_point()).round() as u32;
        overlays::messages(context, session);
        overlays::advice(context, session);
        overlays::help(context, session, self.can_take_drops);
        overlays::question(context, session);
    }

    fn sections(&mut self, ui: &mut Ui, session: &mut Session, statistics: &Statistics) {
        ui.add_space(4.0);
        controls::file_buttons(ui, session);
        ui.separator();
        section(ui, "Groups", true, |ui| self.tree.show(ui, session));
        section(ui, "Selection", true, |ui| selection::show(ui, session));
        if session
            .stage
            .as_ref()
            .is_some_and(|stage| !stage.scene.graph.parameters.is_empty())
        {
            section(ui, "Parameters", false, |ui| self.sliders.show(ui, session));
        }
        section(ui, "Cameras", false, |ui| controls::cameras(ui, session));
        section(ui, "Display", false, |ui| controls::display(ui, session));
        section(ui, "Frame", true, |ui| {
            controls::statistics(ui, session, statistics)
        });
        let entries = session.report.entries();
        section(ui, &format!("Messages ({})", entries.len()), false, |ui| {
            for entry in entries.iter() {
                overlays::diagnostic(ui, entry);
            }
        });
    }
}
