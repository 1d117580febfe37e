//! `engine pose`.

use std::path::PathBuf;

use glam::{DMat4, DVec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::print_line;
use serde_json::{Map, Value, json};

use super::failure::Outcome;
use super::options::{Loading, Times};
use crate::api::Scene;
use crate::assets::files::Bundle;
use crate::scene::pose::Pose;
use crate::scene::trace::{GroupPaths, TracedStep, trace};
use crate::scene::{GroupId, Role};

#[derive(clap::Args)]
pub struct Arguments {
    /// [default: the built-in solar system]
    scene: Option<PathBuf>,
    #[command(flatten)]
    times: Times,
    /// Also print the matrix of the camera of this name, which looks along its -Z
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// Also print every group's world matrix after each of its steps, whether it has a name or not
    #[arg(long)]
    steps: bool,
    #[command(flatten)]
    loading: Loading,
}

fn columns(matrix: DMat4) -> Value {
    // Adding zero turns -0 into 0.
    json!(matrix.to_cols_array().map(|value| value + 0.0))
}

fn components(vector: DVec3) -> Value {
    json!(vector.to_array().map(|value| value + 0.0))
}

fn step_as_json(scene: &Scene, step: &TracedStep) -> Value {
    let source_map = &scene.source_map;
    let origin = source_map.steps.get(step.index);
    let place = origin.map(|origin| source_map.place(origin));
    let mut entry = json!({
        "element": origin.map(|origin| source_map.element_name(origin)),
        "file": place.as_ref().map(|place| place.file.to_string_lossy()),
        "line": place.as_ref().map(|place| place.line),
        "matrix": columns(step.matrix.into()),
    });
    if let Some(point) = step.on_path {
        entry["segment"] = json!(point.segment);
        entry["parameter"] = json!(point.parameter);
        entry["position"] = components(point.position);
        entry["tangent"] = components(point.tangent);
        let axes = point
            .axes
            .map(|axes| [axes.x_axis, axes.y_axis, axes.z_axis]);
        entry["axes"] = json!(axes.map(|axes| axes.map(components)));
    }
    entry
}

/// From each group's path to its steps.
fn steps(scene: &Scene, pose: &Pose) -> Value {
    let graph = scene.graph();
    let paths = GroupPaths::new(graph);
    let mut groups = Map::new();
    for (id, group) in (0..).map(GroupId).zip(&graph.groups) {
        let is_listed = match group.role {
            Role::Authored => true,
            Role::Implicit => !group.steps.is_empty(),
            Role::Track | Role::Imported => false,
        };
        if is_listed
            && let Value::Array(list) = groups.entry(paths.of(graph, id)).or_insert(json!([]))
        {
            let traced = trace(graph, pose, id);
            list.extend(traced.iter().map(|step| step_as_json(scene, step)));
        }
    }
    groups.into()
}

pub fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    let times = arguments.times.all();
    let scene = arguments.loading.open(arguments.scene, bundle)?;
    if !arguments.steps && arguments.camera.is_none() && scene.group_names().next().is_none() {
        Diagnostic::note("no group has a name")
            .hint("--steps prints the matrices of all groups")
            .print();
    }

    let mut pose = scene.pose(times.first().copied().unwrap_or_default());
    for time in times {
        pose.set_time(time);
        let mut groups = Map::new();
        for (name, matrix) in pose.groups() {
            groups.entry(name).or_insert_with(|| columns(matrix));
        }

        let mut line = json!({ "time": time, "groups": groups });
        let absent: Vec<&str> = pose.absent_groups().collect();
        if !absent.is_empty() {
            line["absent"] = json!(absent);
        }
        if let Some(name) = &arguments.camera {
            line["camera"] = columns(pose.camera(Some(name))?);
        }
        if arguments.steps {
            line["steps"] = steps(&scene, &pose.pose);
        }
        print_line(line)?;
    }
    Ok(())
}
