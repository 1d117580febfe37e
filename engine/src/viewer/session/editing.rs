//! From what is done to handles and to the gizmo, to edits of the scene's text.

use glam::DVec2;

use super::Session;
use crate::format::edit::{GestureId, Reshape};
use crate::viewer::editor::handles::{EditableCurve, Handle};

const POINT_DRAG: GestureId = GestureId(1);

impl Session {
    /// Whether the scene on stage is that of the text, so that its positions in the text hold.
    pub fn is_editable(&self) -> bool {
        !self.is_loading() && !self.report.has_errors()
    }

    /// Starts dragging the handle, or the part of the gizmo, at `pointer`, if there is one.
    pub fn grab(&mut self, pointer: DVec2, size: [u32; 2]) {
        if !self.panels.inspector || !self.is_editable() {
            return;
        }
        let Some(mut drag) = self
            .stage
            .as_ref()
            .and_then(|stage| stage.drag_at(pointer, size))
        else {
            return self.grab_gizmo(pointer, size);
        };

        self.editor.end_gesture();
        drag.axis = self.handles.axis;
        self.handles.chosen = Some(Handle {
            curve: drag.curve.id,
            point: drag.point,
        });
        self.handles.drag = Some(drag);
    }

    /// Moves the dragged point to the pointer; called once a frame, however many events came.
    pub fn follow_drag(&mut self, size: [u32; 2]) {
        self.follow_gizmo(size);
        let (Some(stage), Some(drag)) = (&self.stage, &mut self.handles.drag) else {
            return;
        };
        let Some(pointer) = drag.pointer.take() else {
            return;
        };
        let Some(destination) =
            drag.destination(pointer, &stage.view(), stage.frame(size).pixels())
        else {
            return;
        };

        let outcome = self.editor.reshape(
            &drag.curve.polygon,
            drag.point,
            Reshape::Move(destination),
            Some(POINT_DRAG),
        );
        self.after_edit(outcome);
    }

    /// Gives the chosen point another `value` on one axis.
    pub fn move_chosen_point(&mut self, axis: usize, value: f64, gesture: Option<GestureId>) {
        // A gesture's edits all start from the text, and so from the points, that it began with.
        if !self.editor.is_in_gesture() {
            self.handles.before_gesture = self.chosen_point();
        }
        let Some((curve, point)) = &self.handles.before_gesture else {
            return;
        };

        let mut to = curve.polygon.points[*point];
        to[axis] = value;
        let outcome = self
            .editor
            .reshape(&curve.polygon, *point, Reshape::Move(to), gesture);
        self.after_edit(outcome);
    }

    /// Adds or deletes at the chosen point.
    pub fn reshape(&mut self, reshape: Reshape) {
        if !self.is_editable() || self.handles.drag.is_some() {
            return;
        }
        let Some((curve, point)) = self.chosen_point() else {
            return self.tell("open the inspector and click a control point first");
        };

        let outcome = self.editor.reshape(&curve.polygon, point, reshape, None);
        if outcome.is_ok() {
            self.handles.chosen = match reshape {
                Reshape::AddAfter => Some(Handle {
                    curve: curve.id,
                    point: point + 1,
                }),
                _ => None,
            };
        }
        self.after_edit(outcome);
    }

    pub fn chosen_point(&self) -> Option<(EditableCurve, usize)> {
        if !self.panels.inspector {
            return None;
        }
        let handle = self.handles.chosen?;
        let curves = self.stage.as_ref()?.editable_curves();
        let holds_it = |curve: &EditableCurve| {
            curve.id == handle.curve && handle.point < curve.polygon.points.len()
        };
        Some((curves.into_iter().find(holds_it)?, handle.point))
    }
}
