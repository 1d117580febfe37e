//! `engine bench`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use orrery_geometry::output::print_line;
use serde_json::{Value, json};

use super::failure::Outcome;
use super::options::{Loading, Looks, load_for_drawing, scene_or_demo};
use crate::api::FrameStats;
use crate::assets::files::Bundle;
use crate::export::{image_format, save_image};

const FRAMES_PER_SECOND: f64 = 60.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// [default: the built-in solar system]
    scene: Option<PathBuf>,
    /// Frames to time after one to warm up; frame k shows the time k/60 s
    #[arg(long, value_name = "N", default_value = "60", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    /// Save the last frame
    #[arg(short, long, value_name = "LAST.png")]
    output: Option<PathBuf>,
    #[command(flatten)]
    looks: Looks,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    let launched = Instant::now();
    if let Some(path) = &arguments.output {
        image_format(path)?;
    }

    let options = arguments.looks.render_options();
    let loading = arguments.looks.load_options(&arguments.loading, bundle);
    let simplify = options.simplify.unwrap_or(true);
    let (scene, mut renderer) =
        load_for_drawing(&scene_or_demo(arguments.scene), &loading, simplify)?;

    let mut last = renderer.time_frame(&scene, -1.0 / FRAMES_PER_SECOND, &options)?;
    let first_frame = launched.elapsed();
    let mut total = FrameStats::default();
    for frame in 0..arguments.frames {
        last = renderer.time_frame(&scene, f64::from(frame) / FRAMES_PER_SECOND, &options)?;
        total.pose += last.pose;
        total.cull += last.cull;
        total.upload += last.upload;
        total.draw += last.draw;
    }

    if let Some(path) = &arguments.output
        && let Some(image) = renderer.timed_image()
    {
        save_image(image, path, false)?;
    }
    let mean = |spent: Duration| milliseconds(spent / arguments.frames);
    let results = json!({
        "ms_per_frame": mean(total.pose + total.cull + total.upload + total.draw),
        "pose_ms": mean(total.pose),
        "cull_ms": mean(total.cull),
        "upload_ms": mean(total.upload),
        "draw_ms": mean(total.draw),
        "first_frame_ms": milliseconds(first_frame),
        "draw_calls": last.draw_calls,
        "triangles": last.triangles,
        "points": last.points,
        "culled": last.culled,
        "renderer": renderer.name(),
    });
    print(&results, arguments.json)
}

fn milliseconds(spent: Duration) -> f64 {
    spent.as_micros() as f64 / 1000.0
}

fn print(results: &Value, as_json: bool) -> Outcome {
    if as_json {
        return Ok(print_line(results)?);
    }
    for (name, value) in results.as_object().into_iter().flatten() {
        let text = value.as_str().map_or_else(|| value.to_string(), Into::into);
        print_line(format_args!("{:<15} {text}", name.replace('_', " ")))?;
    }
    Ok(())
}
