//! The small pieces of text that edits are made of.

use std::ops::Range;

/// Text to put in place of a range.
pub type Splice = (Range<usize>, String);
/// Why an edit cannot be made, in a sentence for the user.
pub type Refusal = String;

/// Spells a number as a person wrote it, or a computed one with the fewest digits that give the same `f32`.
pub(super) fn number_text(value: f64) -> String {
    /// A number with more digits than this has been computed.
    const MOST_WRITTEN_DIGITS: usize = 12;
    // Adding zero turns -0 into 0.
    let exact = (value + 0.0).to_string();
    if exact.matches(char::is_numeric).count() <= MOST_WRITTEN_DIGITS {
        exact
    } else {
        (value as f32 + 0.0).to_string()
    }
}

/// What separates a new sibling from the one at `start`: its line break and indent, or a space.
pub(super) fn separator(text: &str, start: usize) -> &str {
    let line = text[..start].trim_end_matches([' ', '\t']);
    let previous = line
        .strip_suffix("\r\n")
        .or_else(|| line.strip_suffix(['\n', '\r']));
    previous.map_or(" ", |previous| &text[previous.len()..start])
}

/// Removes `span`, with its line if it has one to itself.
pub(super) fn removal(text: &str, mut span: Range<usize>) -> Splice {
    let gap = separator(text, span.start);
    let ends_its_line = text[span.end..]
        .trim_start_matches([' ', '\t'])
        .starts_with(['\r', '\n']);
    if text[..span.start].ends_with(gap) && (gap == " " || ends_its_line) {
        span.start -= gap.len();
    }
    (span, String::new())
}

/// `text` after the `splices`, and where the first one's text stands in it. It fails if they overlap.
pub(super) fn spliced(text: &str, splices: &[Splice]) -> Result<(String, Range<usize>), Refusal> {
    let mut order: Vec<usize> = (0..splices.len()).collect();
    order.sort_by_key(|&index| (splices[index].0.start, splices[index].0.end));

    let mut result = String::with_capacity(text.len());
    let mut first = 0..0;
    let mut copied = 0;
    for index in order {
        let (range, new) = &splices[index];
        result += text
            .get(copied..range.start)
            .ok_or("this would change one piece of the text twice; edit the file instead")?;
        if index == 0 {
            first = result.len()..result.len() + new.len();
        }
        result += new;
        copied = range.end;
    }
    Ok((result + &text[copied..], first))
}
