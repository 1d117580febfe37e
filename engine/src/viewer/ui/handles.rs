//! What can be dragged in the view: control points and the gizmo.

use egui::epaint::Vertex;
use egui::{Area, Color32, Context, Frame, Id, LayerId, Mesh, Painter, Pos2, Rect, Rgba, Stroke};
use glam::{DVec2, DVec3};

use super::keys::spelled;
use super::theme::ACCENT;
use crate::viewer::editor::curves::{EditableCurve, editable_curves};
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::editor::handles::Handle;
use crate::viewer::session::Session;
use crate::viewer::stage::Stage;

/// The most handles that one curve gets, since more would hide it.
const MOST_HANDLES: usize = 2000;
// In points.
const HANDLE_RADIUS: f32 = 4.5;
const CHOSEN_RADIUS: f32 = 6.0;

pub(super) fn show(context: &Context, session: &mut Session) {
    if session.document.report().has_errors() || session.document.is_run_by_program() {
        return;
    }
    let Some(stage) = &session.stage else { return };
    let free = context.available_rect();
    let painter = context
        .layer_painter(LayerId::background())
        .with_clip_rect(free);
    // The scene goes on behind the timeline.
    let view = free.with_max_y(context.content_rect().bottom());

    let size = view.size() * context.pixels_per_point();
    if let Some(gizmo) = session
        .gizmo
        .draw(stage, [size.x.round() as u32, size.y.round() as u32])
    {
        let vertex = |(place, [r, g, b, a]): ([f32; 2], [f32; 4])| Vertex {
            pos: view.min + place.into(),
            uv: Pos2::ZERO,
            color: Rgba::from_rgba_premultiplied(r, g, b, a).into(),
        };
        let vertices = gizmo
            .vertices
            .into_iter()
            .zip(gizmo.colors)
            .map(vertex)
            .collect();
        painter.add(Mesh {
            indices: gizmo.indices,
            vertices,
            ..Mesh::default()
        });
    }
    for curve in editable_curves(stage) {
        control_points(&painter, view, stage, &curve, session.handles.chosen);
    }
    if stage.selection().is_some() {
        tools(context, session, free);
    }
}

fn control_points(
    painter: &Painter,
    view: Rect,
    stage: &Stage,
    curve: &EditableCurve,
    chosen: Option<Handle>,
) {
    let size = DVec2::new(view.width().into(), view.height().into());
    let project = |&point: &DVec3| {
        let place = stage
            .view()
            .project(curve.to_world.transform_point3(point), size)?;
        Some(view.min + <[f32; 2]>::from(place.as_vec2()).into())
    };
    let places: Vec<Option<Pos2>> = curve
        .polygon
        .points
        .iter()
        .take(MOST_HANDLES)
        .map(project)
        .collect();

    for [from, to] in curve.edges() {
        if let (Some(&Some(from)), Some(&Some(to))) = (places.get(from), places.get(to)) {
            painter.line_segment([from, to], Stroke::new(1.0, ACCENT.gamma_multiply(0.3)));
        }
    }
    for (point, place) in places.into_iter().enumerate() {
        let Some(place) = place.filter(|_| curve.can_drag(point)) else {
            continue;
        };
        let is_chosen = chosen
            == Some(Handle {
                curve: curve.id,
                point,
            });
        let (radius, colour) = if is_chosen {
            (CHOSEN_RADIUS, Color32::WHITE)
        } else {
            (HANDLE_RADIUS, ACCENT)
        };
        painter.circle(place, radius, colour, Stroke::new(1.0, Color32::BLACK));
    }
}

fn tools(context: &Context, session: &mut Session, free: Rect) {
    let area = Area::new(Id::new("tools"))
        .pivot(egui::Align2::LEFT_BOTTOM)
        .fixed_pos(free.left_bottom() + egui::vec2(8.0, -8.0));
    area.show(context, |ui| {
        Frame::popup(ui.style()).inner_margin(3.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                for (tool, label, key) in [
                    (Tool::Translate, "Move", "1"),
                    (Tool::Rotate, "Rotate", "2"),
                    (Tool::Scale, "Scale", "3"),
                ] {
                    if ui
                        .selectable_label(session.gizmo.tool() == tool, label)
                        .on_hover_text(key)
                        .clicked()
                    {
                        session.gizmo.choose(tool);
                    }
                }
                ui.checkbox(&mut session.gizmo.snaps, "Snap")
                    .on_hover_text(spelled("Or hold Ctrl while dragging"));
            });
        });
    });
}
