//! `generator info`.

use orrery_geometry::formats::{ClipSummary, Model};
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::output::print_line;
use serde_json::{Value, json};

/// Single precision's shortest text, rather than its long expansion as a double.
fn tidy(value: f64) -> Value {
    (value as f32)
        .to_string()
        .parse::<f64>()
        .map_or(Value::Null, Value::from)
}

fn animations(clips: &[ClipSummary]) -> Vec<Value> {
    let describe = |(number, clip): (usize, &ClipSummary)| {
        let seconds = tidy(clip.seconds);
        json!({ "number": number, "name": clip.name, "seconds": seconds })
    };
    clips.iter().enumerate().map(describe).collect()
}

fn print_animations(clips: &[ClipSummary]) -> Result<(), Diagnostic> {
    clips.iter().enumerate().try_for_each(|(number, clip)| {
        let heading = format!("animation {number}");
        let name = clip.name.as_deref().map_or("no name".into(), quote);
        print_line(format_args!("{heading:<15} {name}, {:.2} s", clip.seconds))
    })
}

pub(super) fn print(model: &Model, as_json: bool) -> Result<(), Diagnostic> {
    let mesh = &model.mesh;
    let (topology, (area, volume, bounds)) = rayon::join(
        || mesh.topology(),
        || (mesh.area(), mesh.volume(), mesh.bounds()),
    );
    let [min, max] = [bounds.min, bounds.max].map(|corner| corner.as_dvec3().to_array().map(tidy));
    let facts = json!({
        "layout": model.layout,
        "vertices": mesh.vertices.len(),
        "positions": topology.vertices,
        "edges": topology.edges,
        "faces": mesh.face_count(),
        "triangles": mesh.triangle_count(),
        "lines": model.lines.len(),
        "points": model.points.len(),
        "bounds": { "min": min, "max": max },
        "area": tidy(area),
        "volume": tidy(volume),
        "closed": topology.closed,
        "boundary_loops": topology.boundary_loops,
        "components": topology.components,
        "genus": topology.genus,
        "animations": animations(&model.clips),
    });
    if as_json {
        return print_line(facts);
    }
    facts
        .as_object()
        .into_iter()
        .flatten()
        .try_for_each(|(name, value)| {
            if name == "animations" {
                return print_animations(&model.clips);
            }
            let text = match value {
                Value::String(text) => text.clone(),
                Value::Bool(yes) => if *yes { "yes" } else { "no" }.into(),
                Value::Null => "undefined".into(),

                Value::Object(corners) => {
                    format!("{} to {}", corners["min"], corners["max"]).replace(',', ", ")
                }
                number => number.to_string(),
            };
            print_line(format_args!("{:<15} {text}", name.replace('_', " ")))
        })
}
