//! `engine render`.

use std::path::{Path, PathBuf};

use orrery_geometry::input::Diagnostic;

use super::failure::{Outcome, wrong_usage};
use super::options::{Loading, Looks, Times, load_for_drawing, progress_bar, scene_or_demo};
use super::reference::{Judge, ReferenceFlags, replaces_reference};
use crate::api::Renderer;
use crate::assets::files::Bundle;
use crate::export::{Destination, Video, catch_interrupts};
use crate::render::RenderOptions;

const TIME_HELP: &str = "One time in seconds, or the times A + k/N below B; with --reference, the range to search \
    [default: 0, or for a .gif, .mp4 or .webm all of a scene that ends]";

#[derive(clap::Args)]
#[command(mut_arg("time", |time| time.help(TIME_HELP)))]
pub struct Arguments {
    /// A scene, model, patch or SWP file, or several with a folder of references [default: the built-in solar system]
    #[arg(value_name = "SCENE")]
    scenes: Vec<PathBuf>,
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
    #[command(flatten)]
    reference_flags: ReferenceFlags,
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
    let reference = arguments.reference_flags.reference.as_deref();
    let is_still = matches!(destination, Some(Destination::Still(_)));
    if frames > 1 && is_still && reference.is_none() {
        wrong_usage(
            "a range of times needs numbered images (-o frames/%04d.png) \
             or a .gif, .mp4 or .webm",
        );
    }
    let has_folder = reference.is_some_and(Path::is_dir);
    let compares_many = has_folder || frames > 1 && reference.is_some();
    if compares_many && destination.is_some() && !is_still {
        wrong_usage("--reference gives one image, so -o needs a .png or a .jpg");
    }
    if arguments.scenes.len() > 1 && !has_folder {
        wrong_usage("several scenes need --reference with a folder of images");
    }
    if has_folder && arguments.scenes.is_empty() {
        wrong_usage("name the scenes to compare with the folder's images");
    }
    if has_folder && arguments.output.is_some() && arguments.reference_flags.diff.is_some() {
        wrong_usage("with a folder of references, -o and --diff both name the contact sheet");
    }
    let image = destination.map(|destination| destination.path(0));
    for output in image.iter().chain(&arguments.reference_flags.diff) {
        if reference.is_some_and(|reference| replaces_reference(output, reference)) {
            wrong_usage(&format!(
                "writing {} would replace a reference; choose another name",
                output.display()
            ));
        }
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
fn schedule(arguments: &Arguments, frames: usize, destination: &Destination) -> Vec<usize> {
    let Shard { first, step } = arguments.shard.unwrap_or(Shard { first: 1, step: 1 });
    let mut numbers: Vec<usize> = (first - 1..frames).step_by(step).collect();
    if arguments.skip_existing {
        numbers.retain(|&number| !destination.path(number).is_file());
    }
    numbers
}

pub fn run(arguments: &Arguments, bundle: Bundle) -> Outcome {
    let asked_frames = arguments.times.all().len();
    let destination = match &arguments.output {
        Some(path) => Some(Destination::of(path, asked_frames > 1)?),
        None => None,
    };
    check_usage(arguments, asked_frames, destination.as_ref());

    let mut options = arguments.looks.render_options();
    options = options.transparent(arguments.transparent);
    if let Some(samples) = arguments.samples {
        options = options.samples(samples);
    }
    match (&arguments.reference_flags.reference, destination) {
        (Some(reference), output) => compare(arguments, bundle, options, reference, output),
        (None, Some(output)) => draw(arguments, bundle, options, output),
        (None, None) => wrong_usage("name the output with -o"),
    }
}

fn draw(
    arguments: &Arguments,
    bundle: Bundle,
    options: RenderOptions,
    destination: Destination,
) -> Outcome {
    let path = scene_or_demo(arguments.scenes.first().cloned());
    let loading = arguments.looks.load_options(&arguments.loading, bundle);
    let simplifies = options
        .clone()
        .for_video(arguments.times.all().len() > 1)
        .simplifies_images();
    let (scene, mut renderer) = load_for_drawing(&path, &loading, simplifies)?;

    let is_video_file = matches!(destination, Destination::Gif(_) | Destination::Video(..));
    let length = scene.length().filter(|_| is_video_file);
    let times = arguments.times.all_or_until(length);
    let is_video = times.len() > 1;
    let options = options.for_video(is_video);
    if is_video_file && !is_video {
        Diagnostic::note("this video has only one frame")
            .hint("give a range of seconds, as in --time 0..10, or give the `world` a `length`")
            .print();
    }
    let numbers = schedule(arguments, times.len(), &destination);

    catch_interrupts();
    let mut video = arguments.start(destination, scene.size())?;
    let progress = progress_bar(numbers.len());
    for number in numbers {
        let image = renderer.render(&scene, times[number], &options)?;
        video.add_as(number, image)?;
        progress.inc(1);
    }
    video.finish()?;
    progress.finish_and_clear();
    Ok(())
}

fn compare(
    arguments: &Arguments,
    bundle: Bundle,
    options: RenderOptions,
    reference: &Path,
    destination: Option<Destination>,
) -> Outcome {
    let loading = arguments.looks.load_options(&arguments.loading, bundle);
    let output = arguments.output.as_deref();
    let judge = |renderer| Judge {
        flags: &arguments.reference_flags,
        times: &arguments.times,
        options,
        renderer,
    };
    if reference.is_dir() {
        let mut judge = judge(Renderer::new()?);
        catch_interrupts();
        return judge.compare_all(&arguments.scenes, reference, loading, output);
    }

    let path = scene_or_demo(arguments.scenes.first().cloned());
    let compared = load_for_drawing(&path, &loading, false).and_then(|(scene, renderer)| {
        let mut judge = judge(renderer);
        catch_interrupts();
        let verdict = judge.compare(&scene, reference)?;
        Ok((scene, judge, verdict))
    });
    if let Err(failure) = &compared {
        arguments.reference_flags.report_failure(&path, failure)?;
    }
    let (scene, judge, verdict) = compared?;
    if let Some(destination) = destination {
        let mut file = arguments.start(destination, scene.size())?;
        file.add(verdict.comparison.image.clone())?;
        file.finish()?;
    }
    judge.report(&path, &verdict, output)
}

impl Arguments {
    fn start(&self, destination: Destination, size: [u32; 2]) -> Result<Video, Diagnostic> {
        Video::start(destination, size, self.times.fps, self.transparent)
    }
}
