//! Control points that can be dragged in the view, while the inspector is open.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use orrery_geometry::curve::Basis;

use crate::format::edit::{Polygon, is_computed};
use crate::scene::view::View;
use crate::viewer::stage::Stage;

/// With more points than this in a scene, only the selection's paths get handles.
const MOST_POINTS_WITH_HANDLES: usize = 200;
/// In points.
const GRAB_DISTANCE: f64 = 9.0;
/// The sine of the least angle at which a plane is not seen edge on.
const LEAST_GRAZING_SINE: f64 = 0.1;

#[derive(Default)]
pub struct Handles {
    pub chosen: Option<Handle>,
    pub drag: Option<Drag>,
    /// The chosen point's curve and number, as they were before one of its fields was dragged.
    pub before_gesture: Option<(EditableCurve, usize)>,
    /// The axis that new drags keep to.
    pub axis: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Handle {
    pub curve: usize,
    pub point: usize,
}

pub struct Drag {
    /// As it was when the drag began.
    pub curve: EditableCurve,
    pub point: usize,
    /// From the pointer to the point's middle, so that grabbing does not move it.
    grab_offset: DVec2,
    pub axis: Option<usize>,
    /// Where the pointer has moved to since the last frame.
    pub pointer: Option<DVec2>,
}

#[derive(Clone)]
pub struct EditableCurve {
    /// Among the scene's trails and then its models, or among the sketch's curves.
    pub id: usize,
    pub polygon: Polygon,
    pub to_world: DAffine3,
    /// Whether the points have only x and y.
    pub is_flat: bool,
    /// A cage has these in place of one chain.
    cage_edges: Option<Arc<[[usize; 2]]>>,
}

impl EditableCurve {
    /// The sides of the control polygon, by their ends.
    pub fn edges(&self) -> Vec<[usize; 2]> {
        if let Some(edges) = &self.cage_edges {
            return edges.to_vec();
        }
        let count = self.polygon.points.len();
        let sides = if self.polygon.closed {
            count
        } else {
            count.saturating_sub(1)
        };
        (0..sides).map(|from| [from, (from + 1) % count]).collect()
    }

    /// A point whose element has an expression stays where that puts it.
    pub fn can_drag(&self, point: usize) -> bool {
        self.polygon
            .origins
            .get(point)
            .is_none_or(|&origin| !is_computed(&self.polygon.source, origin))
    }
}

impl Stage {
    pub fn editable_curves(&self) -> Vec<EditableCurve> {
        if let Some(sketch) = &self.scene.prepared.sketch {
            return (0..sketch.controls.len())
                .filter_map(|id| self.sketch_curve(id))
                .collect();
        }

        let graph = self.scene.graph();
        let point_count: usize = self
            .scene
            .source_map
            .trail_points
            .iter()
            .map(Vec::len)
            .sum();
        let selected: Vec<_> = self
            .selection
            .iter()
            .flat_map(|selection| graph.ancestry(selection.group))
            .collect();
        let has_handles = |&id: &usize| {
            let group = graph.trails[id].group;
            !self.style.hides(group)
                && (point_count <= MOST_POINTS_WITH_HANDLES || selected.contains(&group))
        };
        let paths = (0..graph.trails.len())
            .filter(has_handles)
            .filter_map(|id| self.path_curve(id));
        paths.chain(self.selected_cage()).collect()
    }

    fn selected_cage(&self) -> Option<EditableCurve> {
        let graph = self.scene.graph();
        let group = self.selection?.group;
        let models = graph.models.iter().enumerate();
        let (index, cage) =
            models
                .filter(|(_, model)| model.group == group)
                .find_map(|(index, model)| {
                    Some((
                        index,
                        self.scene.prepared.assets.meshes[model.mesh.index()]
                            .as_ref()?
                            .cage
                            .as_ref()?,
                    ))
                })?;
        let polygon = Polygon {
            source: cage.source.clone(),
            points: cage.points.clone(),
            basis: Basis::Linear,
            closed: false,
            origins: Vec::new(),
            curve: 0,
        };
        Some(EditableCurve {
            id: graph.trails.len() + index,
            polygon,
            to_world: self.matrix(group),
            is_flat: false,
            cage_edges: Some(cage.edges.clone()),
        })
    }

    fn sketch_curve(&self, id: usize) -> Option<EditableCurve> {
        let sketch = self.scene.prepared.sketch.as_ref()?;
        let controls = &sketch.controls[id];
        let is_flat = controls.first()?.spans.len() == 2;
        let polygon = Polygon {
            source: sketch.source.clone(),
            points: controls.iter().map(|control| control.position).collect(),
            basis: sketch.bases[id]?,
            closed: false,
            origins: Vec::new(),
            curve: id,
        };
        Some(EditableCurve {
            id,
            polygon,
            to_world: DAffine3::IDENTITY,
            is_flat,
            cage_edges: None,
        })
    }

    fn path_curve(&self, id: usize) -> Option<EditableCurve> {
        let graph = self.scene.graph();
        let trail = &graph.trails[id];
        let origins = self.scene.source_map.trail_points.get(id)?;
        let path = graph.steps[trail.step as usize]
            .motion()?
            .control_polygon()?;

        // Points from a `repeat` fraction one element.
        if !origins.is_sorted_by(|a, b| a.file == b.file && a.element < b.element) {
            return None;
        }

        let polygon = Polygon {
            source: self.scene.source_map.file(*origins.first()?).clone(),
            points: path.points,
            basis: path.basis,
            closed: path.closed,
            origins: origins.clone(),
            curve: 0,
        };
        Some(EditableCurve {
            id,
            polygon,
            to_world: self.pose.matrix_before(graph, trail),
            is_flat: false,
            cage_edges: None,
        })
    }

    /// A drag of the handle nearest to `pointer`, if one is within reach.
    pub fn drag_at(&self, pointer: DVec2, size: [u32; 2]) -> Option<Drag> {
        let pixels = self.frame(size).pixels();
        let mut reach = GRAB_DISTANCE * f64::from(self.style.scale);
        let mut nearest = None;
        for curve in self.editable_curves() {
            for (point, &local) in curve.polygon.points.iter().enumerate() {
                let Some(on_screen) = self
                    .view()
                    .project(curve.to_world.transform_point3(local), pixels)
                else {
                    continue;
                };
                let grab_offset = on_screen - pointer;
                if grab_offset.length() < reach && curve.can_drag(point) {
                    reach = grab_offset.length();
                    nearest = Some(Drag {
                        curve: curve.clone(),
                        point,
                        grab_offset,
                        axis: None,
                        pointer: None,
                    });
                }
            }
        }
        nearest
    }
}

impl Drag {
    /// Where `pointer` puts the point, in the curve's own frame.
    pub fn destination(&self, pointer: DVec2, view: &View, pixels: DVec2) -> Option<DVec3> {
        let to_local = self.curve.to_world.inverse();
        let (ray_start, ray_direction) = view.ray(pointer + self.grab_offset, pixels);
        let local_direction = to_local.transform_vector3(ray_direction);
        let from = self.curve.polygon.points[self.point];
        let to = self.under_ray(
            from,
            to_local.transform_point3(ray_start),
            local_direction.try_normalize()?,
        )?;

        // As many decimals as a pixel is worth, and none changed on an axis that hardly moved.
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

    fn under_ray(&self, from: DVec3, start: DVec3, direction: DVec3) -> Option<DVec3> {
        let normal = self.plane_normal(direction);
        let distance = (from - start).dot(normal) / direction.dot(normal);
        if !distance.is_finite() || distance <= 0.0 {
            return None;
        }

        let moved = start + direction * distance - from;
        Some(from + self.axis.map_or(moved, |axis| moved * DVec3::AXES[axis]))
    }

    /// Of the plane in which the point moves, when seen along `direction`.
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
