//! Suggests the right command for a command line that is nearly right.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use orrery_generator::likely_name;

use crate::export::SceneFormat;

/// A better message than clap's, if `arguments` lack a command or have it misspelt.
pub fn explain(command: &clap::Command, arguments: &[OsString]) -> Option<clap::Error> {
    let words: Vec<String> = arguments
        .iter()
        .skip(1)
        .map(|word| word.to_string_lossy().into())
        .collect();
    let (first, rest) = words.split_first()?;
    if command.find_subcommand(first).is_some() || first == "help" {
        return None;
    }

    let names = command.get_subcommands().map(clap::Command::get_name);
    let is_output =
        |word: &String| word == "-o" || word == "--output" || word.starts_with("--output=");
    let names_scene =
        |pair: &[String]| is_output(&pair[0]) && SceneFormat::of(Path::new(&pair[1])).is_ok();
    let (problem, name, rest) = match likely_name(first, names) {
        Some(name) if !Path::new(first).exists() && !first.contains(['.', '-']) => {
            (format!("there is no command or file `{first}`"), name, rest)
        }
        _ if words.iter().any(is_output) => {
            let (what, name) = if words.windows(2).any(names_scene) {
                ("scenes", "export")
            } else {
                ("images", "render")
            };
            let problem = format!("{what} are written by the command `{name}`");
            (problem, name, &words[..])
        }
        _ => return None,
    };

    let meant = [&[name.to_owned()], rest].concat();
    let quoted = meant.iter().map(|word| {
        if word.contains(' ') {
            format!("\"{word}\"")
        } else {
            word.clone()
        }
    });
    let line = quoted.collect::<Vec<_>>().join(" ");
    let message = format!("{problem}\n  hint: try `engine {line}`\n");
    Some(clap::Error::raw(ErrorKind::InvalidSubcommand, message))
}
