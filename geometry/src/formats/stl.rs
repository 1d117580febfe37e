//! Reading STL, as text or binary.

use std::path::Path;
use std::str::SplitWhitespace;

use glam::Vec3;

use super::{CUT_OFF, Model};
use crate::input::{Diagnostic, Source, number};
use crate::limits;
use crate::mesh::{Mesh, Vertex};

const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
/// A normal, three corners and two spare bytes.
const TRIANGLE_BYTES: usize = 50;
const VECTOR_BYTES: usize = 12;

/// Prefixes of the keywords that the reader skips, since only vertices matter.
const SKIPPED_KEYWORDS: [&str; 6] = ["facet", "normal", "outer", "loop", "end", "color"];
/// Prefixes of the keywords that a solid's name follows.
const NAMING_KEYWORDS: [&str; 2] = ["solid", "endsolid"];
/// A line that starts with one of these is a comment or padding.
const COMMENT_MARKS: [&str; 4] = ["#", "//", ";", "\0"];

pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let corners = if is_text(&bytes) {
        read_text(&Source::decode(path, bytes), warnings)?
    } else {
        read_binary(&bytes)?
    };

    // The file's normals are flat, and often wrong, so they are worked out afresh.
    let mesh = Mesh::from_corners(corners.len(), |index| Vertex::at(corners[index]));
    Ok(Model {
        layout: "stl",
        is_two_sided: true,
        ..mesh.into()
    })
}

fn starts(text: impl AsRef<[u8]>, word: &str) -> bool {
    let start = text.as_ref().get(..word.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

/// Many binary files start with `solid` too. But text has zeros only as padding, in its name or at its end.
fn is_text(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|&byte| byte != 0).unwrap_or(0);
    let body = bytes.get(TITLE_BYTES..end).unwrap_or_default();
    let has_keyword = || {
        let mut words = bytes.split(u8::is_ascii_whitespace);
        words.any(|word| starts(word, "solid") || starts(word, "facet"))
    };
    !body.contains(&0) && has_keyword()
}

fn read_binary(bytes: &[u8]) -> Result<Vec<Vec3>, Diagnostic> {
    let count = bytes
        .get(TITLE_BYTES..)
        .and_then(<[u8]>::first_chunk)
        .map_or(0, |&word| u32::from_le_bytes(word) as usize);
    let Some(triangles) = bytes.get(HEADER_BYTES..HEADER_BYTES + count * TRIANGLE_BYTES) else {
        let message = format!(
            "the STL header claims {count} triangles, which do not fit the file's {} bytes",
            bytes.len()
        );
        return Err(Diagnostic::error(message).hint(CUT_OFF));
    };
    limits::check_triangles(count as f64)?;

    let mut corners = Vec::with_capacity(3 * count);
    for triangle in triangles.as_chunks::<TRIANGLE_BYTES>().0 {
        for corner in triangle[VECTOR_BYTES..].as_chunks::<VECTOR_BYTES>().0 {
            let floats = corner.as_chunks().0;
            corners.push(
                [0, 1, 2]
                    .map(|axis| f32::from_le_bytes(floats[axis]))
                    .into(),
            );
        }
    }
    Ok(corners)
}

/// The words of a line, without comments and without the names of solids.
///
/// A name runs to the end of the line or to the next facet, since whole solids may share a line.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_comment = COMMENT_MARKS.iter().any(|mark| line.starts_with(mark));
    let mut rest = if is_comment { "" } else { line }.split_whitespace();
    std::iter::from_fn(move || {
        let word = rest.next()?;
        if NAMING_KEYWORDS.iter().any(|keyword| starts(word, keyword)) {
            while !starts_facet(rest.clone()) {
                rest.next()?;
            }
            return rest.next();
        }
        Some(word)
    })
}

/// Whether the next `words` are `facet normal` and a number.
fn starts_facet(mut words: SplitWhitespace) -> bool {
    let mut next_is = |keyword: &str| {
        words
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    };
    let has_keywords = next_is("facet") && next_is("normal");
    has_keywords && words.next().and_then(number::in_any_locale).is_some()
}

/// Programs vary the keywords round a facet, so a facet is taken to be a run of `vertex x y z`.
fn read_text(source: &Source, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Vec3>, Diagnostic> {
    let last_line = source.lines().last().unwrap_or(source.text());
    let expected = |what: &str, word: Option<&str>| match word {
        Some(word) => source.expected(what, word),
        None => source
            .error(last_line, format!("expected {what}, and the file ends"))
            .hint(CUT_OFF),
    };

    let mut corners = Vec::new();
    let mut last_facet_end = 0;
    let mut words = source.lines().flat_map(words);
    while let Some(first) = words.next() {
        let is_vertex = |word: &str| word.eq_ignore_ascii_case("vertex");
        if !is_vertex(first) {
            let is_keyword = SKIPPED_KEYWORDS.iter().any(|start| starts(first, start));
            if is_keyword || number::in_any_locale(first).is_some() {
                continue;
            }
            return Err(expected("`facet` or `vertex`", Some(first)));
        }

        let mut polygon = Vec::new();
        let mut keyword = Some(first);
        while keyword.is_some_and(is_vertex) {
            let mut coordinate = || {
                let word = words.next();
                let value = word.and_then(number::in_any_locale);
                value
                    .map(|value| value as f32)
                    .ok_or_else(|| expected("a number", word))
            };
            polygon.push(Vec3::new(coordinate()?, coordinate()?, coordinate()?));
            keyword = words.next();
        }
        if polygon.len() < 3 {
            return Err(expected("`vertex`", keyword));
        }
        let Some(closing) = keyword.filter(|word| starts(word, "end")) else {
            return Err(expected("`endloop`", keyword));
        };
        last_facet_end = source.span_of(closing).end;
        for pair in polygon[1..].windows(2) {
            corners.extend([polygon[0], pair[0], pair[1]]);
        }
    }

    let tail = source.text()[last_facet_end..].to_ascii_lowercase();
    if !corners.is_empty() && !tail.replace(' ', "").contains("endsolid") {
        warnings.push(
            source
                .warning(last_line, "the file ends with no `endsolid`")
                .hint("it may be cut off"),
        );
    }
    Ok(corners)
}
