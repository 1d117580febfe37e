//! `engine check`.

use std::path::PathBuf;

use orrery_geometry::input::{Diagnostic, Place, Severity};
use orrery_geometry::output::print_line;
use serde_json::{Value, json};

use super::options::Loading;
use super::{Failure, Outcome};
use crate::assets::Cache;
use crate::assets::files::Bundle;
use crate::load::Scene;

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

/// The groups and models that the author wrote, and those models' triangles.
fn census(scene: &Scene) -> [usize; 3] {
    let graph = &scene.graph;
    let written = !scene.graph.sources.is_empty();
    let placed = graph
        .models
        .iter()
        .filter(|model| model.origin.is_some() || !written);
    let meshes = placed.filter_map(|model| scene.assets.meshes[model.mesh.index()].as_ref());
    [
        graph
            .groups
            .iter()
            .filter(|group| group.origin.is_some())
            .count(),
        meshes.clone().count(),
        meshes.map(|mesh| mesh.triangles()).sum(),
    ]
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
    located(
        json!({ "severity": entry.severity.name(), "message": entry.message, "hint": entry.hint, "related": related }),
        entry.place.as_deref(),
    )
}

pub fn run(arguments: &Arguments, bundle: Bundle) -> Outcome {
    let mut all_pass = true;
    for path in &arguments.scenes {
        let loaded = arguments
            .loading
            .request(path.clone(), bundle)
            .load(&Cache::default());
        let [groups, models, triangles] = loaded.scene.as_ref().map_or([0; 3], census);
        let [errors, warnings] =
            [Severity::Error, Severity::Warning].map(|severity| loaded.report.count(severity));
        let passes = errors == 0 && !(arguments.strict && warnings > 0);
        all_pass &= passes;
        if arguments.json {
            let diagnostics: Vec<Value> =
                loaded.report.entries().into_iter().map(as_json).collect();
            let scene = path.to_string_lossy();
            print_line(
                json!({ "scene": scene, "ok": passes, "groups": groups, "models": models, "triangles": triangles, "diagnostics": diagnostics }),
            )?;
        } else {
            loaded.report.print();
            let counts = [
                (groups, "group"),
                (models, "model"),
                (triangles, "triangle"),
                (errors, "error"),
                (warnings, "warning"),
            ];
            let counts = counts.map(|(count, what)| {
                format!("{count} {what}{}", if count == 1 { "" } else { "s" })
            });
            print_line(format_args!(
                "{}: {} ({})",
                path.display(),
                if passes { "ok" } else { "failed" },
                counts.join(", ")
            ))?;
        }
    }
    if all_pass {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}
