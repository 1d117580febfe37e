//! `generator check`.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};
use orrery_geometry::check::{self, Finding, ModelCheck};
use orrery_geometry::formats::Format;
use orrery_geometry::input::{Diagnostic, Severity};
use orrery_geometry::mesh::Mesh;
use orrery_geometry::output::print_line;
use serde_json::{Value, json};

use crate::{Disk, Recipe};

/// `input` are the model and its layout, as other commands take them.
pub(super) fn command([model, layout]: [Arg; 2]) -> Command {
    let against = Arg::new("against")
        .long("against")
        .value_name("MODEL|RECIPE")
        .help("The right model: a file, or a recipe in quotes such as \"sphere 1 10 10\"")
        .value_parser(value_parser!(PathBuf));
    // The words of an unquoted recipe are accepted only so that the error can say to quote them.
    let surplus = Arg::new("surplus")
        .num_args(1..)
        .allow_negative_numbers(true)
        .hide(true);
    Command::new("check")
        .about("Say what is wrong with a model, and the likely mistake in the code that wrote it")
        .arg(model.value_name("MODEL"))
        .arg(surplus)
        .arg(against)
        .arg(layout.help("The layout of MODEL, where it is ambiguous"))
}

/// Returns whether the model is right.
pub(super) fn run(
    path: &Path,
    given: &ArgMatches,
    warnings: &mut Vec<Diagnostic>,
) -> Result<bool, Diagnostic> {
    let outcome = check(path, given, warnings);
    if let Err(error) = &outcome
        && given.get_flag("json")
    {
        print_json(path, &ModelCheck::default(), Some(error))?;
    }
    let check = outcome?;

    // Doubts about how the file was read come before what is said of it.
    warnings.drain(..).for_each(|warning| warning.print());
    if given.get_flag("json") {
        print_json(path, &check, None)?;
    } else {
        print_text(path, &check)?;
    }
    Ok(check.is_ok())
}

fn check(
    path: &Path,
    given: &ArgMatches,
    warnings: &mut Vec<Diagnostic>,
) -> Result<ModelCheck, Diagnostic> {
    let against = given.get_one::<PathBuf>("against");
    if let Some(words) = given.get_many::<String>("surplus") {
        let words = words.map(String::as_str).collect::<Vec<_>>().join(" ");
        let hint = match against {
            Some(first) => format!(
                "put the recipe in quotes: --against \"{} {words}\"",
                first.display()
            ),
            None => {
                "give one model, and the right model or a recipe in quotes after --against".into()
            }
        };
        return Err(Diagnostic::error(format!("unexpected `{words}`")).hint(hint));
    }
    let reference = against
        .map(|named| reference(named, warnings))
        .transpose()?;
    let layout = given.get_one("layout").copied();
    ModelCheck::of_file(path, layout, reference.as_ref(), warnings)
}

fn reference(named: &Path, warnings: &mut Vec<Diagnostic>) -> Result<Mesh, Diagnostic> {
    let text = named.to_string_lossy();
    let is_file_name = Format::of(named).is_ok() && !text.contains(' ');
    let model = if named.is_file() || is_file_name {
        check::open_as_written(named, None, warnings)?
    } else {
        recipe(&text)?.build(&Disk, warnings)?
    };
    if model.mesh.area() == 0.0 {
        return Err(Diagnostic::error(format!(
            "`{text}` has no surface to check against"
        )));
    }
    Ok(model.mesh)
}

/// Also accepts a whole command, as in the teachers' comments: `generator sphere 1 10 10 sphere.3d`.
fn recipe(text: &str) -> Result<Recipe, Diagnostic> {
    let text = text.trim();
    let is_program = |word: &str| {
        Path::new(word)
            .file_stem()
            .is_some_and(|stem| stem == "generator")
    };
    let text = match text.split_once(' ') {
        Some((first, rest)) if is_program(first) => rest,
        _ => text,
    };
    // A recipe may itself end in a model's name, so the last word is dropped only if it must be.
    text.parse().or_else(|error| match text.rsplit_once(' ') {
        Some((rest, last)) if Format::of(Path::new(last)).is_ok() => rest.parse(),
        _ => Err(error),
    })
}

fn print_json(
    path: &Path,
    check: &ModelCheck,
    error: Option<&Diagnostic>,
) -> Result<(), Diagnostic> {
    let entry = |finding: &Finding| {
        json!({
            "kind": finding.kind.name(),
            "message": finding.message,
            "hint": finding.hint,
            "triangles": finding.triangles.len(),
            "first_triangle": finding.triangles.first().map(|first| first + 1),
            "line": finding.place.as_ref().map(|place| place.line),
        })
    };
    let entries = |findings: &[Finding]| findings.iter().map(entry).collect::<Value>();
    print_line(json!({
        "model": path.to_string_lossy(),
        "ok": check.is_ok() && error.is_none(),
        "error": error.map(|error| &error.message),
        "triangles": check.triangles,
        "findings": entries(&check.findings),
        "notes": entries(&check.notes),
    }))
}

fn print_text(path: &Path, check: &ModelCheck) -> Result<(), Diagnostic> {
    for (findings, severity) in [
        (&check.findings, Severity::Error),
        (&check.notes, Severity::Note),
    ] {
        for finding in findings {
            let mut entry = Diagnostic::note(&finding.message).hint(&finding.hint);
            entry.severity = severity;
            match (&finding.place, finding.triangles.first()) {
                (Some(place), _) => entry = entry.at(place.clone()),
                (None, Some(first)) => entry.message += &format!(" (from triangle {})", first + 1),
                (None, None) => {}
            }
            entry.message += &format!(" [{}]", finding.kind.name());
            entry.in_file(path).print();
        }
    }

    let counted = |count: usize, what: &str| match count {
        1 => format!("1 {what}"),
        _ => format!("{count} {what}s"),
    };
    let skipped = match check.skipped {
        count if count > 0 && !check.is_ok() => format!(", of which {count} skipped"),
        _ => String::new(),
    };
    print_line(format_args!(
        "{}: {} ({}{skipped}, {})",
        path.display(),
        if check.is_ok() { "ok" } else { "failed" },
        counted(check.triangles, "triangle"),
        counted(check.findings.len(), "finding")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_command_is_a_recipe() {
        let wanted = recipe("box 2 3").unwrap().to_string();
        for text in [
            "generator box 2 3 box_2_3.3d",
            "./generator box 2 3",
            "box 2 3 b.3d",
        ] {
            assert_eq!(recipe(text).unwrap().to_string(), wanted);
        }
    }

    #[test]
    fn an_unquoted_recipe_gets_a_hint_to_quote_it() {
        let words = "generator check a.3d --against box 2 3".split(' ');
        let matches = crate::cli::command().get_matches_from(words);
        let given = matches.subcommand_matches("check").unwrap();
        let error = check("a.3d".as_ref(), given, &mut Vec::new()).unwrap_err();
        assert!(error.to_string().contains("--against \"box 2 3\""));
    }
}
