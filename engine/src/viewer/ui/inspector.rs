//! The layout of the inspector, and the order in which the panels are drawn.

use egui::{Context, Frame, ScrollArea, SidePanel, TopBottomPanel, Ui};
use orrery_geometry::input::Severity;

use super::controls::{self, Statistics};
use super::{dialogs, handles, overlays, parameters, selection, timeline, tree};
use crate::viewer::session::Session;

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

#[derive(Default)]
pub struct Inspector {
    /// The pixels at the window's left that the panel takes from the view.
    pub covered: u32,
    tab: Tab,
    tree: tree::Tree,
    timeline: timeline::Timeline,
    selection: selection::SelectionPanel,
    dialogs: dialogs::Dialogs,
    sliders: parameters::Sliders,
    can_take_drops: bool,
}

/// Whether there is anything for egui to show.
pub fn is_needed(session: &Session) -> bool {
    session.panels.inspector
        || session.panels.help
        || session.saving.question().is_some()
        || session.notice.text().is_some()
        || session.recorder.is_busy()
        || session.document.report().count(Severity::Warning) > 0
        || session.document.report().has_errors()
        || session.stage.is_none()
        || !session.advice().is_empty()
}

impl Inspector {
    pub fn new(can_take_drops: bool) -> Self {
        Self {
            can_take_drops,
            ..Self::default()
        }
    }

    pub fn show(&mut self, context: &Context, session: &mut Session, statistics: &Statistics) {
        // A field commits its value when it loses the keyboard.
        if session.saving.count_frame() {
            context.memory_mut(|memory| memory.stop_text_input());
        }

        if session.panels.inspector {
            TopBottomPanel::bottom("timeline").show(context, |ui| self.timeline.show(ui, session));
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
        session
            .saving
            .set_typing(session.panels.inspector && context.wants_keyboard_input());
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
                    scrolling.show(ui, |ui| self.selection.show(ui, session))
                });
                self.tree.show(ui, session);
            }
            Tab::Parameters => _ = scrolling.show(ui, |ui| self.sliders.show(ui, session)),
            Tab::View => _ = scrolling.show(ui, |ui| controls::view(ui, session, statistics)),
        }
    }
}
