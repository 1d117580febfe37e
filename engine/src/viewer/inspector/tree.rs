//! The group tree. Only the rows in sight are laid out, so its size does not matter.

use egui::{Button, ScrollArea, Sense, TextEdit, Ui};

use crate::scene::{CameraKind, Graph, GroupId};
use crate::viewer::actions::Action;
use crate::viewer::session::Session;
use crate::viewer::stage::Selection;

const ROW_HEIGHT: f32 = 18.0;
const INDENT: f32 = 12.0;

#[derive(Clone, Copy, Default)]
struct Node {
    first_model: Option<u32>,
    has_children: bool,
    open: bool,
}

#[derive(Default)]
pub(super) struct Tree {
    search: String,
    nodes: Vec<Node>,
    /// Each with its depth.
    rows: Vec<(GroupId, u16)>,
    scene_id: u64,
    /// The selection that the tree was last opened to.
    revealed: Option<GroupId>,
}

impl Tree {
    fn index(&mut self, graph: &Graph) {
        let known = self.nodes.len();
        self.nodes.resize(graph.groups.len(), Node::default());
        for (index, group) in graph.groups.iter().enumerate() {
            let open = if index < known {
                self.nodes[index].open
            } else {
                group.parent == Graph::ROOT && graph.groups.len() < 50
            };
            self.nodes[index] = Node {
                open,
                ..Node::default()
            };
            self.nodes[group.parent.index()].has_children |= group.origin.is_some();
        }
        for (index, model) in graph.models.iter().enumerate().rev() {
            self.nodes[model.group.index()].first_model = Some(index as u32);
        }
    }

    fn label<'a>(&self, graph: &'a Graph, group: GroupId) -> &'a str {
        let model = self.nodes[group.index()].first_model.map(|model| {
            graph.meshes[graph.models[model as usize].mesh.index()]
                .text
                .as_str()
        });
        graph.name_of(group).or(model).unwrap_or("group")
    }

    fn list(&mut self, graph: &Graph) {
        let wanted = self.search.to_lowercase();
        let mut rows = Vec::new();
        // The depth at which a group's children show, if they do. Unwritten groups are seen through.
        let mut inner = vec![Some(0u16); graph.groups.len()];
        for (index, group) in graph.groups.iter().enumerate().skip(1) {
            let depth = inner[group.parent.index()];
            let id = GroupId(index as u32);
            inner[index] = if group.origin.is_none() {
                depth
            } else {
                depth
                    .filter(|_| self.nodes[index].open)
                    .map(|depth| depth.saturating_add(1))
            };
            let depth = if wanted.is_empty() {
                depth
            } else {
                self.label(graph, id)
                    .to_lowercase()
                    .contains(&wanted)
                    .then_some(0)
            };
            rows.extend(
                depth
                    .filter(|_| group.origin.is_some())
                    .map(|depth| (id, depth)),
            );
        }
        self.rows = rows;
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(stage) = &mut session.stage else {
            return;
        };
        let graph = &stage.scene.graph;
        let selected = stage.selection.map(|selection| selection.group);
        let mut stale = ui
            .add(
                TextEdit::singleline(&mut self.search)
                    .hint_text("Search names and models")
                    .desired_width(f32::INFINITY),
            )
            .changed();
        if std::mem::replace(&mut self.scene_id, stage.scene.id) != stage.scene.id {
            self.index(graph);
            stale = true;
        }
        let reveal =
            selected.filter(|_| std::mem::replace(&mut self.revealed, selected) != selected);
        for group in reveal
            .into_iter()
            .flat_map(|group| graph.ancestry(group).skip(1))
        {
            self.nodes[group.index()].open = true;
        }
        if stale || reveal.is_some() {
            self.list(graph);
        }
        let mut area = ScrollArea::both()
            .id_salt("groups")
            .max_height(170.0)
            .min_scrolled_height(170.0)
            .auto_shrink([false, true]);
        if let Some(row) = reveal.and_then(|group| self.rows.iter().position(|row| row.0 == group))
        {
            area = area.vertical_scroll_offset(
                (row as f32 - 3.0).max(0.0) * (ROW_HEIGHT + ui.spacing().item_spacing.y),
            );
        }
        let mut toggled = None;
        let mut follow = false;
        area.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, range| {
            for &(group, depth) in &self.rows[range] {
                let node = self.nodes[group.index()];
                ui.horizontal(|ui| {
                    ui.add_space(INDENT * f32::from(depth.min(30)));
                    let (_, arrow) =
                        ui.allocate_exact_size(egui::vec2(INDENT, INDENT), Sense::click());
                    if node.has_children && self.search.is_empty() {
                        egui::collapsing_header::paint_default_icon(
                            ui,
                            f32::from(u8::from(node.open)),
                            &arrow,
                        );
                        toggled = toggled.or(arrow.clicked().then_some(group));
                    }
                    let text = egui::RichText::new(self.label(graph, group));
                    let text = if stage.style.hides(group) {
                        text.weak()
                    } else {
                        text
                    };
                    let row = ui.add(
                        Button::selectable(selected == Some(group), text)
                            .right_text("")
                            .min_size(egui::vec2(180.0, 0.0)),
                    );
                    follow |= row.double_clicked();
                    if row.clicked() {
                        stage.selection = Some(Selection {
                            group,
                            model: node.first_model.map(|model| model as usize),
                        });
                    }
                });
            }
        });
        self.revealed = stage.selection.map(|selection| selection.group);
        if let Some(group) = toggled {
            self.nodes[group.index()].open = !self.nodes[group.index()].open;
            self.list(graph);
        }
        if follow {
            session.perform(Action::Watch(CameraKind::Orbit));
        }
    }
}
