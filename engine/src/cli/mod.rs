//! The `engine` program: arguments in, calls of the library's public surface, text out.

mod bench;
mod check;
mod console;
mod doctor;
mod export;
mod failure;
mod new;
mod options;
mod pose;
mod reference;
mod render;
mod stderr;
mod typos;
mod upgrade;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::{Failure, Outcome};
use options::{Loading, Looks, Seconds, scene_or_demo};
use orrery_generator::cli::manual;
use orrery_geometry::output::print_line;

use crate::assets::files::Bundle;
use crate::digest;
use crate::format::grammar;
use crate::viewer::Viewer;

const EXAMPLES: &str = "Examples:
  engine                                   the solar system; F1 opens the inspector, ? lists the keys
  engine new scene.xml                     a scene to start from
  engine scene.xml                         a scene, reloaded whenever it is saved
  engine teapot.3d                         a model, patch or SWP file, framed
  engine render scene.xml -o image.png   needs no display
  engine export scene.xml -o page.html     a page to send to a friend, or a .glb for Blender
  engine check scene.xml                   says what is wrong with a scene
  engine doctor                            says what is wrong with the graphics driver";

/// Shows scenes written in XML, in a window or as images and videos
#[derive(Parser)]
#[command(name = "engine", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A scene, model, patch or SWP file [default: the built-in solar system]
    scene: Option<PathBuf>,
    /// The same as SCENE
    #[arg(long, value_name = "SCENE", conflicts_with = "scene")]
    input: Option<PathBuf>,
    /// Start the clock here
    #[arg(
        long,
        value_name = "T",
        default_value = "0",
        allow_hyphen_values = true
    )]
    time: Seconds,
    /// Print every message in full, rather than one of each kind
    #[arg(long, global = true)]
    all_messages: bool,
    #[command(flatten)]
    looks: Looks,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Subcommand)]
enum Command {
    /// Write a small solar system to start from
    New(new::Arguments),
    /// Draw an image or a video, with no display
    Render(render::Arguments),
    /// Write a scene as animated glTF, or as a web page
    Export(export::Arguments),
    /// Load scenes without OpenGL and report their problems
    Check(check::Arguments),
    /// Print the world matrices of named groups, or of every step, as JSON
    Pose(pose::Arguments),
    /// Time frames as the window would draw them, with no display
    Bench(bench::Arguments),
    /// Name the graphics driver, and check that it draws each effect correctly
    Doctor(doctor::Arguments),
    /// Rewrite a scene in the clean grammar, keeping its comments
    Upgrade(upgrade::Arguments),
    /// Print the XML Schema of the clean grammar, for editors
    Schema,
}

fn command() -> clap::Command {
    Arguments::command().subcommands(manual::commands())
}

/// Runs the program on the process's arguments.
///
/// `bundle` holds `scenes/solar_system.xml` and the files it names, by their paths in the repository.
pub fn main(bundle: &'static [(&'static str, &'static [u8])]) -> ExitCode {
    let has_own_console = console::is_our_own();
    stderr::set_up();

    let status = match parse_and_run(bundle) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    };
    if status != ExitCode::SUCCESS && has_own_console {
        console::wait_for_enter();
    }
    status
}

/// Turns `--all-messages check` round. Once clap has seen a flag, it takes a command's name for a scene.
fn put_command_first(arguments: &mut [OsString]) {
    if let [_, flag, name, ..] = arguments
        && *flag == "--all-messages"
        && command().find_subcommand(&*name).is_some()
    {
        std::mem::swap(flag, name);
    }
}

fn parse_and_run(bundle: Bundle) -> Outcome {
    // Windows' shells leave wildcards to the program.
    let mut arguments: Vec<_> = wild::args_os().collect();
    put_command_first(&mut arguments);
    if let Some(error) = typos::explain(&command(), &arguments) {
        return Err(Failure::Usage(error));
    }

    let matches = command()
        .try_get_matches_from(arguments)
        .map_err(Failure::Usage)?;
    match manual::run(&matches, command) {
        Some(outcome) => Ok(outcome?),
        None => run(
            Arguments::from_arg_matches(&matches).map_err(Failure::Usage)?,
            bundle,
        ),
    }
}

fn run(arguments: Arguments, bundle: Bundle) -> Outcome {
    if arguments.all_messages {
        digest::print_all_messages();
    }
    match arguments.command {
        Some(Command::New(arguments)) => new::run(&arguments),
        Some(Command::Render(arguments)) => render::run(&arguments, bundle),
        Some(Command::Export(arguments)) => export::run(arguments, bundle),
        Some(Command::Check(arguments)) => check::run(&arguments, bundle),
        Some(Command::Pose(arguments)) => pose::run(arguments, bundle),
        Some(Command::Bench(arguments)) => bench::run(arguments, bundle),
        Some(Command::Doctor(arguments)) => doctor::run(&arguments),
        Some(Command::Upgrade(arguments)) => upgrade::run(&arguments),
        Some(Command::Schema) => Ok(print_line(grammar::schema())?),
        None => {
            let viewer = Viewer::default()
                .start_at(arguments.time.0)
                .options(arguments.looks.render_options());
            let scene = scene_or_demo(arguments.scene.or(arguments.input));
            let loading = arguments.looks.load_options(&arguments.loading, bundle);
            crate::viewer::catch_termination();
            Ok(viewer.open(scene, &loading)?)
        }
    }
}
