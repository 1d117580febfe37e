//! `engine pose`.

use std::path::PathBuf;

use glam::{DAffine3, DMat4};
use orrery_geometry::output::print_line;
use serde_json::{Map, Value, json};

use super::options::{Loading, Times, load};
use super::{Outcome, scene_or_demo};
use crate::assets::files::Bundle;
use crate::scene::pose::Pose;
use crate::scene::view::View;

#[derive(clap::Args)]
pub struct Arguments {
    /// [default: the built-in solar system]
    scene: Option<PathBuf>,
    #[command(flatten)]
    times: Times,
    /// Also print the matrix of the camera of this name, which looks along its -Z
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    #[command(flatten)]
    loading: Loading,
}

fn columns(frame: DAffine3) -> Value {
    json!(DMat4::from(frame).to_cols_array().map(|value| value + 0.0))
}

pub fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    let times = arguments.times.all();
    let scene = load(
        &arguments
            .loading
            .request(scene_or_demo(arguments.scene), bundle),
    )?;
    let camera = arguments
        .camera
        .as_deref()
        .map(|name| scene.camera_named(Some(name)))
        .transpose()?;
    let graph = &scene.graph;
    let mut pose = Pose::new(&scene.graph, 0.0);
    for time in times {
        pose.set_time(graph, time);
        let mut groups = Map::new();
        for (group, name) in &graph.names {
            groups
                .entry(name)
                .or_insert_with(|| columns(*pose.matrix(*group)));
        }
        let mut line = json!({ "time": time, "groups": groups });
        if let Some(camera) = camera {
            let view = View::of(graph, &graph.cameras[camera], time);
            line["camera"] = columns(DAffine3::from_rotation_translation(view.rotation, view.eye));
        }
        print_line(line)?;
    }
    Ok(())
}
