//! The `generator` program's command line.

mod check;
mod info;
#[doc(hidden)]
pub mod manual;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use orrery_geometry::formats::{self, Format, Layout, Model};
use orrery_geometry::input::Diagnostic;

use crate::Disk;
use crate::recipe::{Arguments, GRAMMAR, Rule};

const EXAMPLES: &str = "OUT's extension picks the format: .3d, .obj, .glb, .stl or .ply.

Examples:
  generator sphere 1 32 16 sphere.3d
  generator patch teapot.patch 10 teapot.3d
  generator asteroid 1 6 rock.glb --seed 7
  generator isosurface \"x^4 + y^4 + z^4 - 1\" 2.5 64 die.obj
  generator info teapot.3d
  generator check mine.3d --against \"sphere 1 10 10\"";

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .help(help)
        .action(ArgAction::SetTrue)
}

fn positions_only() -> Arg {
    flag(
        "positions-only",
        "Write a .3d file without normals and texture coordinates",
    )
}

fn shape_command(rule: &Rule) -> Command {
    let words = Arg::new("ARGUMENTS")
        .num_args(1..)
        .allow_negative_numbers(true)
        .value_parser(value_parser!(OsString));

    Command::new(rule.names[0])
        .aliases(&rule.names[1..])
        .about(format!("{}: {} OUT", rule.about, rule.usage))
        .override_usage(format!(
            "generator {} {} OUT [OPTIONS]",
            rule.names[0], rule.usage
        ))
        .arg(words.action(ArgAction::Append).hide(true))
        .args(rule.options.iter().map(|&[name, value, help]| {
            Arg::new(name)
                .long(name)
                .value_name(value)
                .help(help)
                .allow_negative_numbers(true)
        }))
        .arg(positions_only())
}

fn command() -> Command {
    let file = |name: &'static str, help: &'static str| {
        Arg::new(name)
            .help(help)
            .required(true)
            .value_parser(value_parser!(PathBuf))
    };
    let layout = Arg::new("layout")
        .long("layout")
        .value_name("NAME")
        .help("The layout of IN, where it is ambiguous");
    let input = [
        file("IN", "A .3d, OBJ, glTF, STL or PLY model"),
        layout.value_parser(str::parse::<Layout>),
    ];
    let convert = Command::new("convert")
        .about("Write a model in another format")
        .args(input.clone());
    let check = check::command(input.clone());
    let info = Command::new("info")
        .about("Print a model's layout, counts, bounds, area, volume and topology")
        .args(input);
    Command::new("generator")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Writes models for Orrery's engine")
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(GRAMMAR.iter().map(shape_command))
        .subcommand(
            convert
                .arg(file("OUT", "The file to write"))
                .arg(positions_only()),
        )
        .subcommand(info.arg(flag("json", "Print one line of JSON")))
        .subcommand(check.arg(flag("json", "Print one line of JSON")))
        .subcommands(manual::commands())
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    // Without a handler an interrupt only leaves a hidden temporary file, so going on is right.
    let _ = ctrlc::set_handler(|| orrery_geometry::output::abandon_writing_and_exit());
    let mut warnings = Vec::new();
    let outcome = run(&command().get_matches_from(arguments()), &mut warnings);
    warnings
        .iter()
        .chain(outcome.as_ref().err())
        .for_each(Diagnostic::print);
    ExitCode::from(u8::from(outcome != Ok(true)))
}

/// The process's arguments, with a space before a formula's leading minus, which would pass for an option.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if arguments.get(1).is_some_and(|shape| shape == "isosurface") {
        for argument in &mut arguments[2..] {
            let text = argument.to_string_lossy();
            if text.starts_with('-') && !text.starts_with("--") && text != "-h" {
                *argument = format!(" {text}").into();
            }
        }
    }
    arguments
}

/// Returns false if a check has found a mistake.
fn run(matches: &ArgMatches, warnings: &mut Vec<Diagnostic>) -> Result<bool, Diagnostic> {
    if let Some(outcome) = manual::run(matches, command) {
        return outcome.map(|()| true);
    }
    let Some((name, given)) = matches.subcommand() else {
        return Ok(true);
    };
    let path = |name: &str| {
        given
            .get_one::<PathBuf>(name)
            .map_or(Path::new(""), PathBuf::as_path)
    };
    let mut load = || formats::open(path("IN"), given.get_one("layout").copied(), warnings);
    match name {
        "check" => return check::run(path("IN"), given, warnings),
        "info" => info::print(&load()?, given.get_flag("json"))?,
        "convert" => {
            let format = format(path("OUT"), given)?;
            let model = load()?;
            write(&model, format, path("OUT"), warnings)?;
        }
        shape => generate(Rule::named(shape)?, given, warnings)?,
    }
    Ok(true)
}

fn generate(
    rule: &Rule,
    given: &ArgMatches,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut words: Vec<OsString> = given
        .get_many("ARGUMENTS")
        .into_iter()
        .flatten()
        .cloned()
        .collect();
    let output = PathBuf::from(words.pop().unwrap_or_default());
    if !rule.arity.contains(&words.len())
        || output
            .to_str()
            .is_some_and(|last| last.parse::<f64>().is_ok())
    {
        let message = format!(
            "`{}` takes {} and then the output file",
            rule.names[0], rule.usage
        );
        shape_command(rule)
            .error(ErrorKind::WrongNumberOfValues, message)
            .exit();
    }
    let options = rule
        .options
        .iter()
        .filter_map(|[name, ..]| Some((name.to_string(), given.get_one::<String>(name)?.clone())));
    let recipe = rule.apply(Arguments::new(words, options.collect()))?;
    let format = format(&output, given)?;
    let model = recipe.build(&Disk, warnings)?;
    write(&model, format, &output, warnings)
}

/// Writes the model. A two-sided model's winding starts to matter if the format has only one side.
fn write(
    model: &Model,
    format: Format,
    output: &Path,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    format.write(model, output)?;
    let keeps_two_sides = matches!(format, Format::Glb | Format::Stl | Format::Ply);
    if !keeps_two_sides && model.shows_all_back_faces() {
        let note = model.inside_out_note();
        warnings.extend(note.map(|note| note.in_file(output)));
    }
    Ok(())
}

fn format(output: &Path, given: &ArgMatches) -> Result<Format, Diagnostic> {
    match (Format::of(output)?, given.get_flag("positions-only")) {
        (format, false) => Ok(format),
        (Format::ThreeD, true) => Ok(Format::ThreeDPositions),
        _ => command()
            .error(
                ErrorKind::ArgumentConflict,
                "--positions-only applies only to .3d files",
            )
            .exit(),
    }
}
