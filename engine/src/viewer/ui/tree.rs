//! The group tree. Only the rows in sight are laid out, so its size does not matter.

use egui::{
    Align, Button, Layout, Response, RichText, ScrollArea, Sense, Stroke, StrokeKind, TextEdit, Ui,
};

use super::outline::{Entry, Outline, Row};
use super::theme::ACCENT;
use crate::scene::{CameraKind, GroupId};
use crate::viewer::session::Session;
use crate::viewer::session::actions::Action;
use crate::viewer::stage::Stage;

// In points.
const ROW_HEIGHT: f32 = 18.0;
const INDENT: f32 = 12.0;
const DEEPEST_INDENT: u16 = 10;
/// Rows that stay in sight above one that is scrolled to.
const ROWS_ABOVE: f32 = 2.0;

#[derive(Default)]
pub(super) struct Tree {
    search: String,
    outline: Outline,
    scene_id: Option<u64>,
}

/// What the user did to a row. Selecting and hiding go straight to the stage instead.
enum RowAction {
    Toggle(Entry),
    Follow,
    Reparent { group: GroupId, parent: GroupId },
}

impl Tree {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(stage) = &mut session.stage else {
            return;
        };
        let scene = stage.scene().clone();
        let graph = scene.graph();

        let search = TextEdit::singleline(&mut self.search).hint_text("Search names and models");
        let mut is_stale = ui.add(search.desired_width(f32::INFINITY)).changed();
        if self.scene_id.replace(scene.prepared.id()) != Some(scene.prepared.id()) {
            self.outline
                .index(&scene, session.document.is_run_by_program());
            is_stale = true;
        }
        let newly_selected = stage.take_new_selection();
        if let Some(group) = newly_selected {
            self.outline.reveal(graph, group);
        }
        if is_stale || newly_selected.is_some() {
            self.outline.list(graph, &self.search);
        }

        let mut area = ScrollArea::vertical().id_salt("groups").auto_shrink(false);
        if let Some(row) = newly_selected.and_then(|group| {
            self.outline
                .rows
                .iter()
                .position(|row| row.entry == Entry::Group(group))
        }) {
            area = area.vertical_scroll_offset(
                (row as f32 - ROWS_ABOVE).max(0.0) * (ROW_HEIGHT + ui.spacing().item_spacing.y),
            );
        }
        let mut action = None;
        area.show_rows(ui, ROW_HEIGHT, 1 + self.outline.rows.len(), |ui, range| {
            for index in range {
                let done = match index.checked_sub(1) {
                    Some(index) => {
                        ui.horizontal(|ui| self.row(ui, stage, self.outline.rows[index]))
                            .inner
                    }
                    None => world_row(ui, stage),
                };
                action = action.take().or(done);
            }
        });
        // A row that was clicked is in sight already, so the tree need not scroll to it.
        stage.take_new_selection();

        match action {
            Some(RowAction::Toggle(entry)) => {
                self.outline.toggle(entry);
                self.outline.list(graph, &self.search);
            }
            Some(RowAction::Follow) => session.perform(Action::Follow(CameraKind::Orbit)),
            Some(RowAction::Reparent { group, parent }) => {
                _ = session.build(|builder| builder.reparent(group, parent))
            }
            None => {}
        }
    }

    fn row(&self, ui: &mut Ui, stage: &mut Stage, Row { entry, depth }: Row) -> Option<RowAction> {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.add_space(INDENT * f32::from(depth.min(DEEPEST_INDENT)));
        let (_, arrow) = ui.allocate_exact_size(egui::vec2(INDENT, INDENT), Sense::click());
        if let Some(is_open) = self.outline.is_open(entry)
            && self.search.is_empty()
        {
            egui::collapsing_header::paint_default_icon(ui, is_open.into(), &arrow);
            if arrow.clicked() {
                return Some(RowAction::Toggle(entry));
            }
        }

        let label = RichText::new(self.outline.label(stage.graph(), entry));
        let Entry::Group(group) = entry else {
            return name_button(ui, false, label.italics())
                .clicked()
                .then_some(RowAction::Toggle(entry));
        };
        let name = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            switches(ui, stage, group);
            let is_selected = stage
                .selection()
                .is_some_and(|selection| selection.group == group);
            let is_hidden = stage.style.hides(group) || stage.graph().hides(group);
            let is_dimmed = is_hidden || stage.pose().is_absent(group);
            name_button(
                ui,
                is_selected,
                if is_dimmed { label.weak() } else { label },
            )
        });

        name.inner.dnd_set_drag_payload(group);
        if name.inner.clicked() {
            stage.select(group);
        }
        dropped_on(ui, &name.inner, group)
            .or(name.inner.double_clicked().then_some(RowAction::Follow))
    }
}

fn world_row(ui: &mut Ui, stage: &mut Stage) -> Option<RowAction> {
    let name = name_button(
        ui,
        stage.selection().is_none(),
        RichText::new("world").strong(),
    )
    .on_hover_text("Drag a group onto another, or here, to move it there");
    if name.clicked() {
        stage.set_selection(None);
    }
    dropped_on(ui, &name, GroupId::ROOT)
}

fn name_button(ui: &mut Ui, is_selected: bool, label: RichText) -> Response {
    let button = Button::selectable(is_selected, label)
        .right_text("")
        .truncate()
        .sense(Sense::click_and_drag());
    ui.add(button.min_size(egui::vec2(ui.available_width(), ROW_HEIGHT)))
}

fn switches(ui: &mut Ui, stage: &mut Stage, group: GroupId) {
    let mut switch = |symbol: &str, tip: &str, is_on: bool| {
        let symbol = if is_on {
            RichText::new(symbol).color(ACCENT)
        } else {
            RichText::new(symbol).weak()
        };
        ui.add(
            Button::new(symbol)
                .frame(false)
                .min_size(egui::Vec2::splat(ROW_HEIGHT)),
        )
        .on_hover_text(tip)
        .clicked()
    };
    if switch("◎", "Solo: show only this", stage.is_solo(group)) {
        stage.toggle_solo(group);
    }
    let is_hidden = stage.is_hidden(group);
    if switch(if is_hidden { "🚫" } else { "👁" }, "Hide", is_hidden) {
        stage.set_hidden(group, !is_hidden);
    }
}

fn dropped_on(ui: &Ui, row: &Response, parent: GroupId) -> Option<RowAction> {
    let group = *row
        .dnd_hover_payload::<GroupId>()
        .filter(|group| **group != parent)?;
    ui.painter()
        .rect_stroke(row.rect, 2.0, Stroke::new(1.0, ACCENT), StrokeKind::Inside);
    row.dnd_release_payload::<GroupId>()
        .map(|_| RowAction::Reparent { group, parent })
}
