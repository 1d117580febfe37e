//! All that egui draws: the inspector's panels, messages, questions and handles.

mod controls;
mod dialogs;
mod fields;
mod handles;
pub mod keys;
mod model;
pub mod outline;
mod overlays;
mod parameters;
mod selection;
mod tree;

use std::time::Duration;

use egui::{Color32, Context, Frame, RichText, ScrollArea, SidePanel, TopBottomPanel, Ui};

use orrery_geometry::input::Severity;

use super::session::Session;
use crate::render::gl::DrawStats;

const ACCENT: Color32 = Color32::from_rgb(255, 170, 60);

/// In points, until the user drags its edge.
pub const WIDTH: f32 = 290.0;
/// The fraction of the panel's height that the selection starts with.
const SELECTION_FRACTION: f32 = 0.58;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Scene,
    Parameters,
    View,
}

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
    tab: Tab,
    tree: tree::Tree,
    fields: fields::FieldState,
    dialogs: dialogs::Dialogs,
    sliders: parameters::Sliders,
    can_take_drops: bool,
}

/// Whether there is anything for egui to show.
pub fn is_needed(session: &Session) -> bool {
    session.panels.inspector
        || session.panels.help
        || session.question.is_some()
        || session.notice.is_some()
        || session.recording.is_some()
        || session.report.count(Severity::Warning) > 0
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
        style.visuals.disabled_alpha = 0.45;
    });
}

fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(title).strong());
}

impl Inspector {
    pub fn new(can_take_drops: bool) -> Self {
        Self {
            can_take_drops,
            ..Self::default()
        }
    }

    pub fn show(&mut self, context: &Context, session: &mut Session, statistics: &Statistics) {
        if let Some(deferred) = &mut session.deferred
            && deferred.frames > 0
        {
            deferred.frames -= 1;
            // A field gives up its value when it loses the keyboard.
            if deferred.frames == 0 {
                context.memory_mut(|memory| memory.stop_text_input());
            }
        }

        if session.panels.inspector {
            TopBottomPanel::bottom("timeline").show(context, |ui| controls::timeline(ui, session));
            let panel = SidePanel::left("inspector")
                .default_width(WIDTH)
                .width_range(240.0..=560.0);
            panel.show(context, |ui| self.panel(ui, session, statistics));
            handles::show(context, session);
            self.dialogs.show(context, session);
        }
        self.covered =
            (context.available_rect().left() * context.pixels_per_point()).round() as u32;

        overlays::errors(context, session);
        overlays::notice(context, session);
        overlays::advice(context, session);
        overlays::warnings(context, session);
        overlays::help(context, session, self.can_take_drops);
        overlays::question(context, session);
        session.panels.is_typing = context.wants_keyboard_input();
    }

    fn panel(&mut self, ui: &mut Ui, session: &mut Session, statistics: &Statistics) {
        ui.add_space(4.0);
        controls::toolbar(ui, session);
        if session.panels.renames {
            self.tab = Tab::Scene;
        }
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.tab, Tab::Scene, "Scene");
            ui.selectable_value(&mut self.tab, Tab::Parameters, "Parameters");
            ui.selectable_value(&mut self.tab, Tab::View, "View");
        });
        ui.separator();

        let scrolling = ScrollArea::vertical().auto_shrink(false);
        match self.tab {
            Tab::Scene => {
                let height = ui.available_height();
                let lower = TopBottomPanel::bottom("selection")
                    .resizable(true)
                    .frame(Frame::NONE);
                let lower = lower
                    .default_height(SELECTION_FRACTION * height)
                    .height_range(0.15 * height..=0.85 * height);
                lower.show_inside(ui, |ui| {
                    scrolling.show(ui, |ui| selection::show(ui, session, &mut self.fields))
                });
                self.tree.show(ui, session);
            }
            Tab::Parameters => _ = scrolling.show(ui, |ui| self.sliders.show(ui, session)),
            Tab::View => _ = scrolling.show(ui, |ui| controls::view(ui, session, statistics)),
        }
    }
}
