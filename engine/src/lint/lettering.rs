//! A warning for labels and captions that the font cannot show.

use orrery_geometry::input::{Diagnostic, quote};

use crate::assets::font::{label_font, missing_letter};
use crate::format::source_map::SourceMap;
use crate::scene::{Caption, Graph, TextPart};

/// Warns about the first label or caption that has a character with no glyph.
pub fn missing_letters(graph: &Graph, source_map: &SourceMap) -> Option<Diagnostic> {
    let names = if graph.settings.labels {
        &graph.names[..]
    } else {
        &[]
    };
    let labels = graph.labels.iter().chain(names);
    let of_labels = labels.map(|(group, text)| (&text[..], source_map.group(*group)));
    let of_captions = graph
        .captions
        .iter()
        .enumerate()
        .flat_map(|(index, caption)| {
            literals(caption).map(move |text| (text, source_map.captions.get(index)))
        });
    let of_shots = graph
        .shot_captions
        .iter()
        .flat_map(|caption| literals(caption))
        .map(|text| (text, None));

    let font = label_font();
    let mut texts = of_labels.chain(of_captions).chain(of_shots);
    let (letter, origin) =
        texts.find_map(|(text, origin)| Some((missing_letter(&font, text)?, origin)))?;

    let message = format!(
        "the font of labels and captions has no letter {}, so it shows as a box",
        quote(&letter.to_string())
    );
    let warning = Diagnostic::warning(message)
        .hint("it has Latin, Greek and Cyrillic letters; a web page shows any");
    Some(match origin {
        Some(origin) => warning.at(source_map.place(origin)),
        None => warning,
    })
}

/// A caption's text, less its numbers.
fn literals(caption: &Caption) -> impl Iterator<Item = &str> {
    caption.text.0.iter().filter_map(|part| match part {
        TextPart::Literal(text) => Some(text.as_str()),
        TextPart::Number(..) => None,
    })
}
