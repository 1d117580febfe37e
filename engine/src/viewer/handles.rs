//! Control points that can be dragged in the view, while the inspector is open.

use glam::{DAffine3, DVec2, DVec3};
use orrery_geometry::curve::Basis;

use super::session::{Session, Stage};
use crate::format::edit::{Polygon, Reshape};
use crate::scene::motion::{Shapes, Step};

/// With more points than this in a scene, only the selection's paths get handles.
const CROWD: usize = 200;
/// In points.
const GRAB_DISTANCE: f64 = 9.0;

#[derive(Default)]
pub struct Handles {
    /// The curve and the point.
    pub chosen: Option<(usize, usize)>,
    pub drag: Option<Drag>,
    /// The axis that new drags keep to.
    pub axis: Option<usize>,
}

pub struct Drag {
    /// As it was when the drag began.
    curve: Editable,
    point: usize,
    /// From the pointer to the point's middle, so that grabbing does not move it.
    grip: DVec2,
    pub axis: Option<usize>,
    /// Where the pointer has moved to since the last frame.
    pub pointer: Option<DVec2>,
}

#[derive(Clone)]
pub struct Editable {
    /// Among the scene's trails, or the sketch's curves.
    pub id: usize,
    pub polygon: Polygon,
    pub frame: DAffine3,
    /// Whether the points have only x and y.
    flat: bool,
}

impl Stage {
    pub fn editable_curves(&self) -> Vec<Editable> {
        let graph = &self.scene.graph;
        if let Some(sketch) = &self.scene.sketch {
            let curves = sketch
                .controls
                .iter()
                .zip(&sketch.bases)
                .enumerate()
                .filter(|(_, (controls, _))| !controls.is_empty());
            let editable = |(id, (controls, basis)): (
                usize,
                (&Vec<orrery_generator::swp::Control>, &Option<Basis>),
            )| {
                let points = controls.iter().map(|control| control.position).collect();
                let polygon = Polygon {
                    source: sketch.source.clone(),
                    points,
                    basis: (*basis)?,
                    closed: false,
                    origins: Vec::new(),
                    curve: id,
                };
                Some(Editable {
                    id,
                    polygon,
                    frame: DAffine3::IDENTITY,
                    flat: controls[0].spans.len() == 2,
                })
            };
            return curves.filter_map(editable).collect();
        }
        let crowded = graph
            .trails
            .iter()
            .map(|trail| trail.points.len())
            .sum::<usize>()
            > CROWD;
        let selected: Vec<_> = self
            .selection
            .iter()
            .flat_map(|selection| graph.ancestry(selection.group))
            .collect();
        let trails = graph.trails.iter().enumerate().filter(|(_, trail)| {
            !self.style.hides(trail.group) && (!crowded || selected.contains(&trail.group))
        });
        let curves = trails.filter_map(|(id, trail)| {
            let Step::Path(path) = &graph.steps[trail.step as usize] else {
                return None;
            };
            let Shapes::Fixed(points) = &path.shapes else {
                return None;
            };
            let points = points
                .iter()
                .step_by(if path.basis == Basis::Hermite { 2 } else { 1 })
                .copied()
                .collect();
            let source = graph.sources[trail.points.first()?.file as usize].clone();
            let polygon = Polygon {
                source,
                points,
                basis: path.basis,
                closed: path.closed,
                origins: trail.points.clone(),
                curve: 0,
            };
            Some(Editable {
                id,
                polygon,
                frame: self.pose.matrix_before(graph, trail),
                flat: false,
            })
        });
        curves.collect()
    }
}

impl Drag {
    /// Where the ray, in the curve's own frame, puts the point.
    fn destination(&self, start: DVec3, direction: DVec3) -> Option<DVec3> {
        let points = &self.curve.polygon.points;
        let from = self.curve.polygon.points[self.point];
        let normal = match self.axis {
            // The plane through the axis that faces the viewer best.
            Some(axis) => direction.reject_from(DVec3::AXES[axis]),
            None if self.curve.flat => DVec3::Z,
            None => {
                let area = points
                    .windows(2)
                    .map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0]))
                    .sum::<DVec3>();
                // Seen edge on, the curve's plane would throw the point far away.
                area.try_normalize()
                    .filter(|normal| normal.dot(direction).abs() > 0.1)
                    .unwrap_or(direction)
            }
        };
        let along = (from - start).dot(normal) / direction.dot(normal);
        let moved = start + direction * along - from;
        (along > 0.0 && along.is_finite())
            .then(|| from + self.axis.map_or(moved, |axis| moved * DVec3::AXES[axis]))
    }
}

impl Session {
    /// Starts dragging the handle at `pointer`, if there is one.
    pub fn grab(&mut self, pointer: DVec2, size: [u32; 2]) {
        let Some(stage) = self
            .stage
            .as_ref()
            .filter(|_| self.inspecting && !self.loading && !self.report.has_errors())
        else {
            return;
        };
        let curves = stage.editable_curves();
        let pixels = stage.frame(size).pixels();
        let handles = curves.iter().flat_map(|curve| {
            let on_screen = move |(point, &at)| {
                Some((
                    curve,
                    point,
                    stage
                        .rig
                        .view
                        .project(curve.frame.transform_point3(at), pixels)?
                        - pointer,
                ))
            };
            curve
                .polygon
                .points
                .iter()
                .enumerate()
                .filter_map(on_screen)
        });
        let nearest = handles.min_by(|a, b| a.2.length().total_cmp(&b.2.length()));
        if let Some((curve, point, grip)) = nearest
            .filter(|handle| handle.2.length() < GRAB_DISTANCE * f64::from(stage.style.scale))
        {
            self.editor.end_gesture();
            self.handles.chosen = Some((curve.id, point));
            self.handles.drag = Some(Drag {
                curve: curve.clone(),
                point,
                grip,
                axis: self.handles.axis,
                pointer: None,
            });
        }
    }

    /// Moves the dragged point to the pointer; called once a frame, however many events came.
    pub fn follow_drag(&mut self, size: [u32; 2]) -> Option<()> {
        let stage = self.stage.as_ref()?;
        let drag = self.handles.drag.as_mut()?;
        let view = stage.rig.view;
        let pixels = stage.frame(size).pixels();
        let to_local = drag.curve.frame.inverse();
        let (start, direction) = view.ray(drag.pointer.take()? + drag.grip, pixels);
        let from = drag.curve.polygon.points[drag.point];
        let local_direction = to_local.transform_vector3(direction);
        let to = drag.destination(
            to_local.transform_point3(start),
            local_direction.try_normalize()?,
        )?;
        // As many decimals as a pixel is worth, and none changed on an axis that hardly moved.
        let pixel = view.pixel_size(
            drag.curve.frame.transform_point3(from).distance(view.eye),
            pixels.y,
        ) * local_direction.length();
        let unit = 10f64.powf(pixel.log10().floor());
        let rounded = DVec3::select(
            (to - from).abs().cmplt(DVec3::splat(unit)),
            from,
            (to / unit).round() * unit,
        );
        let outcome = self
            .editor
            .reshape(&drag.curve.polygon, drag.point, Reshape::Move(rounded));
        self.after_edit(outcome);
        Some(())
    }

    /// Adds or deletes at the chosen point.
    pub fn reshape(&mut self, reshape: Reshape) {
        if self.loading || self.handles.drag.is_some() || self.report.has_errors() {
            return;
        }
        let chosen =
            self.stage
                .as_ref()
                .zip(self.handles.chosen)
                .and_then(|(stage, (id, point))| {
                    Some((
                        stage
                            .editable_curves()
                            .into_iter()
                            .find(|curve| curve.id == id && point < curve.polygon.points.len())?,
                        point,
                    ))
                });
        let Some((curve, point)) = chosen.filter(|_| self.inspecting) else {
            return self.tell("open the inspector and click a control point first");
        };
        self.editor.end_gesture();
        let outcome = self.editor.reshape(&curve.polygon, point, reshape);
        self.editor.end_gesture();
        if outcome.is_ok() {
            self.handles.chosen =
                matches!(reshape, Reshape::AddAfter).then_some((curve.id, point + 1));
        }
        self.after_edit(outcome);
    }

    pub fn after_edit(&mut self, outcome: Result<(), String>) {
        match outcome {
            Ok(()) => self.reload(),
            Err(refusal) => self.tell(refusal),
        }
    }
}
