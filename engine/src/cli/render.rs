//! `engine render`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use orrery_geometry::output::print_line;

use super::options::{Loading, Looks, Times, load_for_drawing};
use super::{Failure, Outcome, scene_or_demo, wrong_usage};
use crate::assets::files::Bundle;
use crate::export::{Destination, Film, Reference, catch_interrupts, save_picture};
use crate::render::gl::Capture;
use crate::render::plan::{Frame, Quality, Style};
use crate::scene::Shading;
use crate::scene::pose::Pose;
use crate::scene::view::View;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene, model, patch or SWP file [default: the built-in solar system]
    scene: Option<PathBuf>,
    /// A .png or .jpg picture, numbered ones (frames/%04d.png), or a .gif, .mp4 or .webm film
    #[arg(short, long, value_name = "OUT", required_unless_present = "reference")]
    output: Option<PathBuf>,
    #[command(flatten)]
    times: Times,
    /// Samples to a pixel [default: 1 with classic shading, else as --quality suits]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    samples: Option<u32>,
    /// Keep the background clear
    #[arg(long)]
    transparent: bool,
    /// Draw only every Nth of the numbered pictures, starting with the Kth (1 to N)
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// Leave numbered pictures that are already there
    #[arg(long)]
    skip_existing: bool,
    /// Compare with this picture; the exit status is 1 if they differ
    #[arg(long, value_name = "REF.png")]
    reference: Option<PathBuf>,
    /// Where the comparison goes, side by side [default: OUT or SCENE with -diff.png, in the working folder without OUT]
    #[arg(long, value_name = "DIFF.png", requires = "reference")]
    diff: Option<PathBuf>,
    /// The percentage of drawn pixels that may differ from the reference
    #[arg(
        long,
        value_name = "PERCENT",
        default_value = "3",
        requires = "reference"
    )]
    tolerance: f64,
    #[command(flatten)]
    looks: Looks,
    #[command(flatten)]
    loading: Loading,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
    parts
        .filter(|(k, n)| (1..=*n).contains(k))
        .ok_or("write K/N, with K from 1 to N")
}

/// The frames to draw, by number and time.
fn schedule(arguments: &Arguments, destination: Option<&Destination>) -> Vec<(usize, f64)> {
    let times = arguments.times.all();
    let numbered = matches!(destination, Some(Destination::Numbered(..)));
    if times.len() > 1
        && (arguments.reference.is_some() || matches!(destination, Some(Destination::Still(_))))
    {
        wrong_usage(
            "a range of times needs numbered pictures (-o frames/%04d.png) or a .gif, .mp4 or .webm, and no --reference",
        );
    }
    if (arguments.shard.is_some() || arguments.skip_existing) && !numbered {
        wrong_usage("--shard and --skip-existing need numbered pictures, as in -o frames/%04d.png");
    }
    let extension = arguments
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .unwrap_or_default()
        .to_ascii_lowercase();
    if arguments.transparent
        && ["mp4", "jpg", "jpeg"]
            .iter()
            .any(|opaque| extension == *opaque)
    {
        wrong_usage("--transparent needs .png, .gif or .webm");
    }
    let (first, step) = arguments.shard.unwrap_or((1, 1));
    let is_done = |number: usize| {
        arguments.skip_existing
            && destination.is_some_and(|destination| destination.path(number).is_file())
    };
    times
        .into_iter()
        .enumerate()
        .skip(first - 1)
        .step_by(step)
        .filter(|&(number, _)| !is_done(number))
        .collect()
}

pub fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    let destination = arguments
        .output
        .as_deref()
        .map(Destination::of)
        .transpose()?;
    let frames = schedule(&arguments, destination.as_ref());
    let preferences = arguments.looks.preferences();
    let request = arguments.looks.request(
        &arguments.loading,
        scene_or_demo(arguments.scene.clone()),
        bundle,
    );
    let (scene, mut renderer) = load_for_drawing(&request, preferences.simplify == Some(true))?;
    let size = scene.graph.settings.size;
    let camera = &scene.graph.cameras[scene.camera_named(preferences.camera.as_deref())?];
    let mut style = Style {
        transparent: arguments.transparent,
        ..preferences.style(&scene, Quality::High, false)
    };
    let modern = scene.graph.settings.shading == Shading::Modern;
    if modern {
        style.scale = (size[1] as f32 / 900.0).max(0.8);
        style.line_width = style.scale.max(1.0);
    }
    let reference = arguments
        .reference
        .as_deref()
        .map(|path| Reference::read(path, size))
        .transpose()?;
    let samples = arguments.samples.unwrap_or(if modern {
        style
            .quality
            .pick([1, 4, if frames.len() > 1 { 4 } else { 16 }])
    } else {
        1
    });
    let mut capture = Capture::new(&renderer, size, samples)?;
    catch_interrupts();
    let mut film = destination
        .map(|destination| {
            Film::start(
                destination,
                size,
                arguments.times.fps,
                arguments.transparent,
            )
        })
        .transpose()?;
    let progress = if frames.len() > 1 {
        ProgressBar::new(frames.len() as u64)
    } else {
        ProgressBar::hidden()
    };
    progress.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let mut pose = Pose::new(&scene.graph, 0.0);
    let mut difference = None;
    for (number, time) in frames {
        pose.set_time(&scene.graph, time);
        let frame = Frame {
            scene: &scene,
            pose: &pose,
            view: View::of(&scene.graph, camera, time),
            size,
            style: &style,
        };
        let picture = capture.take(&mut renderer, &frame)?;
        difference = reference
            .as_ref()
            .map(|reference| reference.compare(&picture));
        film.as_mut()
            .map(|film| film.add(number, picture))
            .transpose()?;
        progress.inc(1);
    }
    film.map(Film::finish).transpose()?;
    progress.finish_and_clear();
    let Some(difference) = difference else {
        return Ok(());
    };
    let path = arguments.diff.unwrap_or_else(|| {
        let named = arguments
            .output
            .unwrap_or_else(|| request.path.file_name().unwrap_or_default().into());
        named.with_file_name(format!(
            "{}-diff.png",
            named.file_stem().unwrap_or_default().display()
        ))
    });
    save_picture(difference.sheet, &path, false)?;
    let matches = difference.percent <= arguments.tolerance;
    let percent = difference.percent;
    let verdict = if matches { "matches" } else { "differs from" };
    print_line(format_args!(
        "{verdict} the reference: {} pixels are off, {percent:.2} % of those drawn; see {}",
        difference.pixels,
        path.display()
    ))?;
    if matches {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}
