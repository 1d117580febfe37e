//! The `completions` and `man` commands, which both programs have.

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use clap_mangen::Man;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::print_line;

/// The two commands, to add to a program's own.
pub fn commands() -> [Command; 2] {
    let shell = Arg::new("SHELL")
        .required(true)
        .value_parser(value_parser!(Shell));
    let topic = Arg::new("COMMAND").help("Print this command's page instead");
    [
        Command::new("completions")
            .about("Print a completion script for a shell")
            .arg(shell),
        Command::new("man")
            .about("Print the manual page")
            .arg(topic),
    ]
}

/// Carries out either command for `program`; `None` if `matches` holds another.
pub fn run(
    matches: &ArgMatches,
    program: impl FnOnce() -> Command,
) -> Option<Result<(), Diagnostic>> {
    let (name, given) = matches
        .subcommand()
        .filter(|(name, _)| ["completions", "man"].contains(name))?;
    let mut program = program();
    let mut text = Vec::new();
    program.build();
    if name == "man" {
        let page = match given.get_one::<String>("COMMAND") {
            Some(topic) => program
                .find_subcommand(topic)
                .cloned()
                .ok_or_else(|| format!("there is no command `{topic}`")),
            None => Ok(program),
        };
        if let Err(cause) = page.and_then(|page| {
            Man::new(page)
                .render(&mut text)
                .map_err(|cause| cause.to_string())
        }) {
            return Some(Err(Diagnostic::error(cause)));
        }
    } else {
        let called = program.get_name().to_owned();
        clap_complete::generate(
            *given.get_one::<Shell>("SHELL")?,
            &mut program,
            called,
            &mut text,
        );
    }
    Some(print_line(String::from_utf8_lossy(&text).trim_end()))
}
