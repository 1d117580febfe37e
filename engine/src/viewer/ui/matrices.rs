//! The selected group's world matrix after each of its steps, as `engine pose --steps` prints them.

use egui::{CollapsingHeader, RichText, Ui};
use glam::{DMat4, DVec3};

use super::fields::{row, rows};
use crate::scene::GroupId;
use crate::scene::motion::PathPoint;
use crate::scene::trace::{GroupPaths, trace};
use crate::viewer::stage::Stage;

const DIGITS_HEIGHT: f32 = 11.0;

pub(super) fn show(ui: &mut Ui, stage: &Stage, group: GroupId) {
    CollapsingHeader::new("Matrices").show_unindented(ui, |ui| {
        let graph = stage.graph();
        let path = GroupPaths::new(graph).of(graph, group);
        ui.weak(format!("group {path} at {:.3} s", stage.pose().time()));
        ui.label("from its parent");
        matrix(ui, stage.matrix(graph.groups[group.index()].parent).into());

        let source_map = &stage.scene().source_map;
        for step in trace(graph, stage.pose(), group) {
            ui.label(match source_map.steps.get(step.index) {
                Some(origin) => {
                    let line = source_map.place(origin).line;
                    format!("after {}, line {line}", source_map.element_name(origin))
                }
                None => "after a step".into(),
            });
            if let Some(point) = step.on_path {
                rows(ui, step.index, |ui| path_rows(ui, point));
            }
            matrix(ui, step.matrix.into());
        }
    });
}

fn path_rows(ui: &mut Ui, point: PathPoint) {
    let segment = format!("{}, t = {:.3}", point.segment, point.parameter);
    row(ui, "segment", |ui| _ = ui.label(segment));
    let mut vector = |name, vector: DVec3| row(ui, name, |ui| numbers(ui, &vector.to_array()));
    vector("position", point.position);
    vector("tangent", point.tangent);
    if let Some(axes) = point.axes {
        vector("X", axes.x_axis);
        vector("Y", axes.y_axis);
        vector("Z", axes.z_axis);
    }
}

/// In rows, as on paper.
fn matrix(ui: &mut Ui, matrix: DMat4) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for index in 0..4 {
            numbers(ui, &matrix.row(index).to_array());
        }
    });
}

fn numbers(ui: &mut Ui, values: &[f64]) {
    let column = |value: &f64| format!("{value:8.3}").replace("-0.000", " 0.000");
    let columns: Vec<String> = values.iter().map(column).collect();
    let text = RichText::new(columns.join(" "));
    ui.label(text.monospace().size(DIGITS_HEIGHT));
}
