//! `engine render`.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::print_line;

use super::failure::{Failure, Outcome, wrong_usage};
use super::options::{Loading, Looks, Times, load_for_drawing, scene_or_demo};
use crate::assets::files::Bundle;
use crate::export::{
    Destination, Difference, Reference, Video, catch_interrupts, difference_path, save_image,
};

const TIME_HELP: &str = "One time in seconds, or the times A + k/N below B \
    [default: 0, or for a .gif, .mp4 or .webm all of a scene that ends]";

#[derive(clap::Args)]
#[command(mut_arg("time", |time| time.help(TIME_HELP)))]
pub struct Arguments {
    /// A scene, model, patch or SWP file [default: the built-in solar system]
    scene: Option<PathBuf>,
    /// A .png or .jpg image, numbered ones (frames/%04d.png), or a .gif, .mp4 or .webm video
    #[arg(short, long, value_name = "OUT", required_unless_present = "reference")]
    output: Option<PathBuf>,
    #[command(flatten)]
    times: Times,
    /// Samples per pixel [default: 1 with classic shading or for a lone model, else set by --quality]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    samples: Option<u32>,
    /// Make the background transparent
    #[arg(long)]
    transparent: bool,
    /// Draw only every Nth of the numbered images, starting with the Kth (1 to N)
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Leave numbered images that are already there
    #[arg(long)]
    skip_existing: bool,
    /// Compare with this image; the exit status is 1 if they differ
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

/// Every `step`th frame, from the `first`, counted from 1.
#[derive(Clone, Copy)]
struct Shard {
    first: usize,
    step: usize,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    const FORM: &str = "write K/N, with K from 1 to N";
    let (first, step) = text.split_once('/').ok_or(FORM)?;
    match (first.parse(), step.parse()) {
        (Ok(first), Ok(step)) if (1..=step).contains(&first) => Ok(Shard { first, step }),
        _ => Err(FORM),
    }
}

/// Ends the program if the flags do not go together.
fn check_usage(arguments: &Arguments, frames: usize, destination: Option<&Destination>) {
    let takes_one_image =
        arguments.reference.is_some() || matches!(destination, Some(Destination::Still(_)));
    if frames > 1 && takes_one_image {
        wrong_usage(
            "a range of times needs numbered images (-o frames/%04d.png) \
             or a .gif, .mp4 or .webm, and no --reference",
        );
    }
    let is_numbered = matches!(destination, Some(Destination::Numbered(_)));
    if (arguments.shard.is_some() || arguments.skip_existing) && !is_numbered {
        wrong_usage("--shard and --skip-existing need numbered images, as in -o frames/%04d.png");
    }
    if arguments.transparent && destination.is_some_and(|output| !output.keeps_transparency()) {
        wrong_usage("--transparent needs .png, .gif or .webm");
    }
}

/// The numbers of the frames to draw.
fn schedule(arguments: &Arguments, frames: usize, destination: Option<&Destination>) -> Vec<usize> {
    let Shard { first, step } = arguments.shard.unwrap_or(Shard { first: 1, step: 1 });
    let mut numbers: Vec<usize> = (first - 1..frames).step_by(step).collect();
    if arguments.skip_existing
        && let Some(destination) = destination
    {
        numbers.retain(|&number| !destination.path(number).is_file());
    }
    numbers
}

fn progress_bar(frames: usize) -> ProgressBar {
    if frames <= 1 {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left");
    ProgressBar::new(frames as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

pub fn run(arguments: &Arguments, bundle: Bundle) -> Outcome {
    let asked_frames = arguments.times.all().len();
    let destination = match &arguments.output {
        Some(path) => Some(Destination::of(path, asked_frames > 1)?),
        None => None,
    };
    check_usage(arguments, asked_frames, destination.as_ref());

    let transparent = arguments.transparent;
    let mut options = arguments.looks.render_options().transparent(transparent);
    if let Some(samples) = arguments.samples {
        options = options.samples(samples);
    }
    let path = scene_or_demo(arguments.scene.clone());
    let loading = arguments.looks.load_options(&arguments.loading, bundle);
    let simplifies = options
        .clone()
        .for_video(asked_frames > 1)
        .simplifies_images();
    let (scene, mut renderer) = load_for_drawing(&path, &loading, simplifies)?;

    let is_video_file = matches!(
        destination,
        Some(Destination::Gif(_) | Destination::Video(..))
    );
    let plays_whole_scene = is_video_file && arguments.reference.is_none();
    let length = scene.length().filter(|_| plays_whole_scene);
    let times = arguments.times.all_or_until(length);
    let is_video = times.len() > 1;
    let options = options.for_video(is_video);
    if is_video_file && !is_video {
        Diagnostic::note("this video has only one frame")
            .hint("give a range of seconds, as in --time 0..10, or give the `world` a `length`")
            .print();
    }
    let numbers = schedule(arguments, times.len(), destination.as_ref());
    let reference = match &arguments.reference {
        Some(path) => Some(Reference::read(path, scene.size())?),
        None => None,
    };

    catch_interrupts();
    let start = |output| Video::start(output, scene.size(), arguments.times.fps, transparent);
    let mut video = destination.map(start).transpose()?;
    let progress = progress_bar(numbers.len());
    let mut difference = None;
    for number in numbers {
        let image = renderer.render(&scene, times[number], &options)?;
        if let Some(reference) = &reference {
            difference = Some(reference.compare(&image));
        }
        if let Some(video) = &mut video {
            video.add_as(number, image)?;
        }
        progress.inc(1);
    }

    if let Some(video) = video {
        video.finish()?;
    }
    progress.finish_and_clear();
    match difference {
        Some(difference) => report_difference(arguments, &path, difference),
        None => Ok(()),
    }
}

fn report_difference(arguments: &Arguments, scene: &Path, difference: Difference) -> Outcome {
    let (percent, pixels) = (difference.percent, difference.pixels);
    let path = arguments.diff.clone().unwrap_or_else(|| {
        let scene_name = Path::new(scene.file_name().unwrap_or_default());
        let beside = arguments.output.as_deref().unwrap_or(scene_name);
        difference_path(beside, difference.sheet.dimensions())
    });
    save_image(difference.sheet, &path, false)?;

    let matches = percent <= arguments.tolerance;
    let verdict = if matches { "matches" } else { "differs from" };
    print_line(format_args!(
        "{verdict} the reference: {pixels} pixels are off, {percent:.2} % of those drawn; see {}",
        path.display()
    ))?;
    Failure::unless(matches)
}
