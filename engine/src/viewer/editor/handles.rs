//! Control points that can be dragged in the view, while the inspector is open.

use glam::{DVec2, DVec3};

use super::curves::{EditableCurve, editable_curves};
use super::document::{Document, Outcome};
use crate::format::edit::{GestureId, Reshape};
use crate::scene::view::View;
use crate::viewer::stage::Stage;

const POINT_DRAG: GestureId = GestureId(1);
/// In points.
const GRAB_DISTANCE: f64 = 9.0;
/// A plane counts as seen edge on if the sine of its angle to the line of sight is below this.
const LEAST_GRAZING_SINE: f64 = 0.1;

#[derive(Default)]
pub struct Handles {
    pub chosen: Option<Handle>,
    drag: Option<Drag>,
    /// The chosen point's curve and number, as they were before one of its fields was dragged.
    before_gesture: Option<(EditableCurve, usize)>,
    /// The axis to which new drags are constrained.
    pub axis: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Handle {
    pub curve: usize,
    pub point: usize,
}

struct Drag {
    /// The curve as it was when the drag began.
    curve: EditableCurve,
    point: usize,
    /// The offset from the pointer to the handle's centre, so that grabbing does not move it.
    grab_offset: DVec2,
    axis: Option<usize>,
    /// Where the pointer has moved to since the last frame.
    pointer: Option<DVec2>,
}

impl Handles {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// The chosen point's curve, and its index in that.
    pub fn chosen_point(&self, stage: &Stage) -> Option<(EditableCurve, usize)> {
        let handle = self.chosen?;
        let holds_it = |curve: &EditableCurve| {
            curve.id == handle.curve && handle.point < curve.polygon.points.len()
        };
        Some((
            editable_curves(stage).into_iter().find(holds_it)?,
            handle.point,
        ))
    }

    /// Starts dragging the handle nearest to `pointer`. Returns whether one is within reach.
    pub fn grab(&mut self, stage: &Stage, pointer: DVec2, size: [u32; 2]) -> bool {
        let frame = stage.frame(size);
        let mut reach = GRAB_DISTANCE * f64::from(stage.style.scale);
        self.drag = None;
        for curve in editable_curves(stage) {
            for (point, &local) in curve.polygon.points.iter().enumerate() {
                let in_world = curve.to_world.transform_point3(local);
                let Some(on_screen) = frame.view.project(in_world, frame.pixels()) else {
                    continue;
                };
                let grab_offset = on_screen - pointer;
                if grab_offset.length() < reach && curve.can_drag(point) {
                    reach = grab_offset.length();
                    self.chosen = Some(Handle {
                        curve: curve.id,
                        point,
                    });
                    self.drag = Some(Drag {
                        curve: curve.clone(),
                        point,
                        grab_offset,
                        axis: self.axis,
                        pointer: None,
                    });
                }
            }
        }
        self.is_dragging()
    }

    pub fn drag_to(&mut self, pointer: DVec2) {
        if let Some(drag) = &mut self.drag {
            drag.pointer = Some(pointer);
        }
    }

    /// Constrains the present drag to one axis.
    pub fn constrain_drag(&mut self, axis: usize) {
        if let Some(drag) = &mut self.drag {
            drag.axis = Some(axis);
        }
    }

    /// Returns whether a handle was being dragged.
    pub fn release(&mut self) -> bool {
        self.drag.take().is_some()
    }

    /// Moves the dragged point to the pointer. It is called once a frame, however many events came.
    pub fn follow(&mut self, document: &mut Document, stage: &Stage, size: [u32; 2]) -> Outcome {
        let Some(drag) = &mut self.drag else {
            return Ok(());
        };
        let frame = stage.frame(size);
        let pointer = drag.pointer.take();
        let Some(to) =
            pointer.and_then(|pointer| drag.destination(pointer, &frame.view, frame.pixels()))
        else {
            return Ok(());
        };
        let polygon = &drag.curve.polygon;
        document
            .edit(|editor| editor.reshape(polygon, drag.point, Reshape::Move(to), Some(POINT_DRAG)))
    }

    /// Gives the chosen point another `value` on one axis.
    pub fn move_chosen(
        &mut self,
        document: &mut Document,
        stage: &Stage,
        axis: usize,
        value: f64,
        gesture: Option<GestureId>,
    ) -> Outcome {
        // All the edits of a gesture start from the text, and so from the points, that it began with.
        if !document.editor().is_in_gesture() {
            self.before_gesture = self.chosen_point(stage);
        }
        let Some((curve, point)) = &self.before_gesture else {
            return Ok(());
        };

        let mut to = curve.polygon.points[*point];
        to[axis] = value;
        document.edit(|editor| editor.reshape(&curve.polygon, *point, Reshape::Move(to), gesture))
    }

    /// Adds a point after the chosen one, or deletes the chosen one.
    pub fn reshape(
        &mut self,
        document: &mut Document,
        stage: &Stage,
        reshape: Reshape,
        is_inspector_open: bool,
    ) -> Outcome {
        document.check_is_editable()?;
        if self.is_dragging() {
            return Ok(());
        }
        let chosen = self.chosen_point(stage).filter(|_| is_inspector_open);
        let (curve, point) = chosen.ok_or("open the inspector and click a control point first")?;

        document.edit(|editor| editor.reshape(&curve.polygon, point, reshape, None))?;
        let added = Handle {
            curve: curve.id,
            point: point + 1,
        };
        self.chosen = matches!(reshape, Reshape::AddAfter).then_some(added);
        Ok(())
    }
}

impl Drag {
    /// Where `pointer` puts the point, in the curve's own frame.
    fn destination(&self, pointer: DVec2, view: &View, pixels: DVec2) -> Option<DVec3> {
        let to_local = self.curve.to_world.inverse();
        let (ray_start, ray_direction) = view.ray(pointer + self.grab_offset, pixels);
        let local_direction = to_local.transform_vector3(ray_direction);
        let from = self.curve.polygon.points[self.point];
        let to = self.under_ray(
            from,
            to_local.transform_point3(ray_start),
            local_direction.try_normalize()?,
        )?;

        // Coordinates are rounded to about a pixel. One that moved by less stays exactly as it was.
        let distance = self
            .curve
            .to_world
            .transform_point3(from)
            .distance(view.eye);
        let pixel = view.pixel_size(distance, pixels.y) * local_direction.length();
        let unit = 10f64.powf(pixel.log10().floor());
        let hardly_moved = (to - from).abs().cmplt(DVec3::splat(unit));
        Some(DVec3::select(
            hardly_moved,
            from,
            (to / unit).round() * unit,
        ))
    }

    /// Intersects the ray with the drag plane: t = ((from - start) . n) / (direction . n).
    fn under_ray(&self, from: DVec3, start: DVec3, direction: DVec3) -> Option<DVec3> {
        let normal = self.plane_normal(direction);
        let distance = (from - start).dot(normal) / direction.dot(normal);
        if !distance.is_finite() || distance <= 0.0 {
            return None;
        }

        let moved = start + direction * distance - from;
        Some(from + self.axis.map_or(moved, |axis| moved * DVec3::AXES[axis]))
    }

    /// The normal of the plane in which the point moves, when it is seen along `direction`.
    fn plane_normal(&self, direction: DVec3) -> DVec3 {
        if let Some(axis) = self.axis {
            // The plane through the axis that faces the viewer best.
            return direction.reject_from(DVec3::AXES[axis]);
        }
        if self.curve.is_flat {
            return DVec3::Z;
        }
        if self.curve.cage_edges.is_some() {
            return direction;
        }

        let points = &self.curve.polygon.points;
        // The sum over a triangle fan is twice the polygon's vector area, which is normal to it.
        let area: DVec3 = points
            .windows(2)
            .map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0]))
            .sum();
        match area.try_normalize() {
            // Seen edge on, the curve's plane would throw the point far away.
            Some(normal) if normal.dot(direction).abs() > LEAST_GRAZING_SINE => normal,
            _ => direction,
        }
    }
}
