//! `engine export`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::failure::{Outcome, wrong_usage};
use super::options::{Loading, Span};
use crate::assets::files::Bundle;
use crate::export::{ExportOptions, SceneFormat, catch_interrupts, export};

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene, model, patch or SWP file [default: the built-in solar system]
    scene: Option<PathBuf>,
    /// A .glb with the animation, or an .html page that plays it
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The seconds to export, or one moment [default: the scene's length, one loop, or else up to a minute]
    #[arg(long, value_name = "A..B|T", allow_hyphen_values = true)]
    time: Option<Span>,
    /// Leave out paths, axes and labels
    #[arg(long)]
    no_guides: bool,
    /// Put the camera of this name first
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// Where the page gets three.js: the address of its npm package, or a folder to copy it in from
    #[arg(long, value_name = "URL|DIR")]
    three_js: Option<String>,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    let format = SceneFormat::of(&arguments.output)?;
    let mut options = ExportOptions::default().guides(!arguments.no_guides);
    if let Some(Span { start, end }) = arguments.time {
        options = options.time(start..end.unwrap_or(start));
    }
    if let Some(name) = &arguments.camera {
        options = options.camera(name);
    }
    if let Some(place) = &arguments.three_js {
        if format != SceneFormat::Page {
            wrong_usage("--three-js needs an .html output");
        }
        options = options.three_js(place);
    }
    let scene = arguments.loading.open(arguments.scene, bundle)?;

    let style = ProgressStyle::with_template("{wide_bar} {percent} %, {eta} left");
    let bar =
        ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let shown = bar.clone();
    let options = options.on_progress(move |_, total| {
        shown.set_length(total as u64);
        shown.inc(1);
    });

    catch_interrupts();
    let notes = export(&scene, &arguments.output, &options);
    bar.finish_and_clear();
    for note in notes? {
        note.print();
    }
    Ok(())
}
