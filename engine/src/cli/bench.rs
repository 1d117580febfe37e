//! `engine bench`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::print_line;
use serde_json::json;

use super::options::{Loading, Looks, load_for_drawing};
use super::{Outcome, scene_or_demo};
use crate::assets::files::Bundle;
use crate::export::{picture_format, save_picture};
use crate::render::gl::Target;
use crate::render::plan::{DrawList, Frame};
use crate::scene::pose::Pose;
use crate::scene::view::View;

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
    let preferences = arguments.looks.preferences();
    arguments
        .output
        .as_deref()
        .map(picture_format)
        .transpose()?;
    let request =
        arguments
            .looks
            .request(&arguments.loading, scene_or_demo(arguments.scene), bundle);
    let (scene, mut renderer) = load_for_drawing(&request, preferences.simplify != Some(false))?;
    let size = scene.graph.settings.size;
    let camera = &scene.graph.cameras[scene.camera_named(preferences.camera.as_deref())?];
    let style = preferences.style(&scene, renderer.suited_quality(), true);
    let target = Target::new(&renderer, size, style.is_antialiased(&scene))?;
    let mut pose = Pose::new(&scene.graph, -1.0 / 60.0);
    let mut list = DrawList::default();
    // The time spent on posing, culling, uploading and drawing.
    let mut draw = |time: f64| -> Result<[Duration; 4], Diagnostic> {
        let began = Instant::now();
        pose.set_time(&scene.graph, time);
        let frame = Frame {
            scene: &scene,
            pose: &pose,
            view: View::of(&scene.graph, camera, time),
            size,
            style: &style,
        };
        let posed = Instant::now();
        list.build(&frame);
        let culled = Instant::now();
        target.draw(&mut renderer, &frame, &list)?;
        renderer.finish();
        Ok([
            posed - began,
            culled - posed,
            renderer.stats.upload,
            culled.elapsed().saturating_sub(renderer.stats.upload),
        ])
    };
    draw(-1.0 / 60.0)?;
    let first_frame = launched.elapsed();
    let mut totals = [Duration::ZERO; 4];
    for frame in 0..arguments.frames {
        for (total, spent) in totals.iter_mut().zip(draw(f64::from(frame) / 60.0)?) {
            *total += spent;
        }
    }
    let milliseconds = |spent: Duration| spent.as_micros() as f64 / 1000.0;
    let [posing, culling, uploading, drawing] =
        totals.map(|total| milliseconds(total / arguments.frames));
    let stats = json!({
        "ms_per_frame": milliseconds(totals.iter().sum::<Duration>() / arguments.frames),
        "pose_ms": posing,
        "cull_ms": culling,
        "upload_ms": uploading,
        "draw_ms": drawing,
        "first_frame_ms": milliseconds(first_frame),
        "draw_calls": renderer.stats.draw_calls,
        "triangles": renderer.stats.triangles,
        "points": list.impostor_count(),
        "culled": scene.items.len() - list.meshes.len() - list.impostor_count(),
        "renderer": renderer.name(),
    });
    arguments
        .output
        .map(|path| save_picture(target.read(), &path, false))
        .transpose()?;
    if arguments.json {
        return Ok(print_line(stats)?);
    }
    let mut rows = stats.as_object().into_iter().flatten();
    Ok(rows.try_for_each(|(name, value)| {
        print_line(format_args!(
            "{:<15} {}",
            name.replace('_', " "),
            value.to_string().trim_matches('"')
        ))
    })?)
}
