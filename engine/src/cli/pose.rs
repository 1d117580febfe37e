//! `engine pose`.

use std::path::PathBuf;

use glam::DMat4;
use orrery_geometry::output::print_line;
use serde_json::{Map, Value, json};

use super::failure::Outcome;
use super::options::{Loading, Times};
use crate::assets::files::Bundle;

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

fn columns(matrix: DMat4) -> Value {
    // Adding zero turns -0 into 0.
    json!(matrix.to_cols_array().map(|value| value + 0.0))
}

pub fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    let times = arguments.times.all();
    let scene = arguments.loading.open(arguments.scene, bundle)?;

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
        print_line(line)?;
    }
    Ok(())
}
