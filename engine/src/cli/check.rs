//! `engine check`.

use std::path::{Path, PathBuf};

use orrery_geometry::input::{Diagnostic, Place};
use orrery_geometry::output::print_line;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::options::Loading;
use crate::api::{Check, Scene};
use crate::assets::files::Bundle;
use crate::digest;

#[derive(clap::Args)]
pub struct Arguments {
    /// Scenes, models, patches or SWP files
    #[arg(required = true, value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// Print one line of JSON for each, with its messages
    #[arg(long)]
    json: bool,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    loading: Loading,
}

fn located(mut entry: Value, place: Option<&Place>) -> Value {
    let known = |number: usize| Some(number).filter(|&number| number > 0);
    entry["file"] = json!(place.map(|place| place.file.to_string_lossy()));
    entry["line"] = json!(place.and_then(|place| known(place.line)));
    entry["column"] = json!(place.and_then(|place| known(place.column)));
    entry
}

fn as_json(entry: &Diagnostic) -> Value {
    let related: Vec<Value> = entry
        .related
        .iter()
        .map(|(role, place)| located(json!({ "message": role }), Some(place)))
        .collect();
    let fields = json!({
        "severity": entry.severity.name(),
        "message": entry.message,
        "hint": entry.hint,
        "related": related,
    });
    located(fields, entry.place.as_deref())
}

pub fn run(arguments: &Arguments, bundle: Bundle) -> Outcome {
    let options = arguments.loading.options(bundle);
    let mut all_pass = true;
    for path in &arguments.scenes {
        let check = Scene::check(path, &options);
        let passes = check.errors == 0 && !(arguments.strict && check.warnings > 0);
        all_pass &= passes;
        if arguments.json {
            print_json(path, &check, passes)?;
        } else {
            print_text(path, &check, passes)?;
        }
    }
    Failure::unless(all_pass)
}

fn print_json(path: &Path, check: &Check, passes: bool) -> Result<(), Diagnostic> {
    let diagnostics: Vec<Value> = check.diagnostics.iter().map(as_json).collect();
    print_line(json!({
        "scene": path.to_string_lossy(),
        "ok": passes,
        "groups": check.counts.groups,
        "models": check.counts.models,
        "triangles": check.counts.triangles,
        "diagnostics": diagnostics,
    }))
}

fn print_text(path: &Path, check: &Check, passes: bool) -> Result<(), Diagnostic> {
    digest::print(&check.diagnostics);

    let counted = |count: usize, what: &str| match count {
        1 => format!("1 {what}"),
        _ => format!("{count} {what}s"),
    };
    let counts = [
        counted(check.counts.groups, "group"),
        counted(check.counts.models, "model"),
        counted(check.counts.triangles, "triangle"),
        counted(check.errors, "error"),
        counted(check.warnings, "warning"),
    ];
    let verdict = if passes { "ok" } else { "failed" };
    print_line(format_args!(
        "{}: {verdict} ({})",
        path.display(),
        counts.join(", ")
    ))
}
