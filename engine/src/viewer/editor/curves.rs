//! The curves and cages whose control points get handles.

use std::sync::Arc;

use glam::DAffine3;
use orrery_geometry::curve::Basis;

use crate::format::edit::{Polygon, is_computed};
use crate::viewer::stage::Stage;

/// With more points than this in a scene, only the selection's paths get handles.
const MOST_POINTS_WITH_HANDLES: usize = 200;

#[derive(Clone)]
pub struct EditableCurve {
    /// An index into the scene's trails followed by its models, or into the curves of an SWP file.
    pub id: usize,
    pub polygon: Polygon,
    pub to_world: DAffine3,
    /// Whether the points have only x and y.
    pub is_flat: bool,
    /// The edges of a cage. A curve has none: its points form a chain.
    pub(super) cage_edges: Option<Arc<[[usize; 2]]>>,
}

impl EditableCurve {
    /// The edges of the control polygon, as pairs of point indices.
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

    /// A point whose element contains an expression cannot be dragged.
    pub fn can_drag(&self, point: usize) -> bool {
        self.polygon
            .origins
            .get(point)
            .is_none_or(|&origin| !is_computed(&self.polygon.source, origin))
    }
}

pub fn editable_curves(stage: &Stage) -> Vec<EditableCurve> {
    if let Some(sketch) = &stage.scene().prepared.sketch {
        return (0..sketch.controls.len())
            .filter_map(|id| sketch_curve(stage, id))
            .collect();
    }

    let graph = stage.graph();
    let point_count: usize = stage
        .scene()
        .source_map
        .trail_points
        .iter()
        .map(Vec::len)
        .sum();
    let selected: Vec<_> = stage
        .selection()
        .into_iter()
        .flat_map(|selection| graph.ancestry(selection.group))
        .collect();
    let has_handles = |&id: &usize| {
        let group = graph.trails[id].group;
        !stage.style.hides(group)
            && !stage.pose().is_absent(group)
            && (point_count <= MOST_POINTS_WITH_HANDLES || selected.contains(&group))
    };
    let paths = (0..graph.trails.len())
        .filter(has_handles)
        .filter_map(|id| path_curve(stage, id));
    paths.chain(selected_cage(stage)).collect()
}

fn selected_cage(stage: &Stage) -> Option<EditableCurve> {
    let graph = stage.graph();
    let group = stage.selection()?.group;
    let models = graph.models.iter().enumerate();
    let (index, cage) =
        models
            .filter(|(_, model)| model.group == group)
            .find_map(|(index, model)| {
                Some((
                    index,
                    stage.scene().prepared.assets.meshes[model.mesh.index()]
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
        to_world: stage.matrix(group),
        is_flat: false,
        cage_edges: Some(cage.edges.clone()),
    })
}

fn sketch_curve(stage: &Stage, id: usize) -> Option<EditableCurve> {
    let sketch = stage.scene().prepared.sketch.as_ref()?;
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

fn path_curve(stage: &Stage, id: usize) -> Option<EditableCurve> {
    let graph = stage.graph();
    let trail = &graph.trails[id];
    let origins = stage.scene().source_map.trail_points.get(id)?;
    let path = graph.steps[trail.step as usize]
        .motion()?
        .control_polygon()?;

    // The points of a `repeat` all come from one element, so they get no handles.
    if !origins.is_sorted_by(|a, b| a.file == b.file && a.element < b.element) {
        return None;
    }

    let polygon = Polygon {
        source: stage.scene().source_map.file(*origins.first()?).clone(),
        points: path.points,
        basis: path.basis,
        closed: path.closed,
        origins: origins.clone(),
        curve: 0,
    };
    Some(EditableCurve {
        id,
        polygon,
        to_world: stage.pose().matrix_before(graph, trail),
        is_flat: false,
        cage_edges: None,
    })
}
