//! A warning for labels that the font cannot show.

use orrery_geometry::input::{Diagnostic, quote};

use crate::assets::font::{label_font, missing_letter};
use crate::format::source_map::SourceMap;
use crate::scene::Graph;

/// Warns about the first label that has a character with no glyph.
pub fn missing_letters(graph: &Graph, source_map: &SourceMap) -> Option<Diagnostic> {
    let font = label_font();
    let names = if graph.settings.labels {
        &graph.names[..]
    } else {
        &[]
    };
    let mut labels = graph.labels.iter().chain(names);
    let (group, letter) =
        labels.find_map(|(group, text)| Some((group, missing_letter(&font, text)?)))?;

    let message = format!(
        "the font of labels has no letter {}, so it shows as a box",
        quote(&letter.to_string())
    );
    let warning = Diagnostic::warning(message)
        .hint("it has Latin, Greek and Cyrillic letters; a web page shows any");
    Some(match source_map.group(*group) {
        Some(origin) => warning.at(source_map.place(origin)),
        None => warning,
    })
}
