//! Layouts in XML. Only the order of the tags matters, so no tree is built.

use super::soup::Soup;
use super::table::Table;
use super::{Layout, Reading, verdict};
use crate::input::{Diagnostic, Source, number, quote};
use crate::mesh::Mesh;

pub(super) fn read(source: &Source) -> Result<Reading, Diagnostic> {
    let reading = match read_by_names(source)? {
        Some(mesh) => Reading::new(Layout::Xml, mesh),
        None => verdict::infer(&all_numbers(source), None)
            .map_err(|error| error.hint("the file is cut off, or it is no model"))?,
    };
    Ok(Reading {
        layout: Layout::Xml,
        ..reading
    })
}

/// Every number in the file, from attributes and from text.
fn all_numbers(source: &Source) -> Table<'static> {
    let body = source.body().rsplit("?>").next().unwrap_or_default();
    let words = body.split(|c: char| c.is_whitespace() || "<>=\"'/,;".contains(c));
    Table::without_rows(words.filter_map(|word| word.parse().ok()))
}

/// `None` if the elements that we know by name do not make the whole model.
fn read_by_names(source: &Source) -> Result<Option<Mesh>, Diagnostic> {
    let mut has_indices = false;
    let mut lists = [const { Vec::new() }; 3];
    let mut rest = source.body();
    let mut depth = 0i64;
    let cut_off = |at: &str| {
        source
            .error(at, "the vertices make no whole triangles")
            .hint("the file is cut off, or it is no model")
    };
    while let Some((_, opened)) = rest.split_once('<') {
        let (tag, after) = opened
            .split_once(if opened.starts_with("!--") {
                "-->"
            } else {
                ">"
            })
            .ok_or_else(|| cut_off(opened))?;
        rest = after;
        if !tag.starts_with(['?', '!']) && !tag.ends_with('/') {
            depth += if tag.starts_with('/') { -1 } else { 1 };
        }
        let separates = |c: char| c.is_whitespace() || matches!(c, '=' | '"' | '\'' | '/');
        let mut words = tag.split(separates).filter(|word| !word.is_empty());
        let name = words.next().unwrap_or_default().to_ascii_lowercase();
        let list = match name.as_str() {
            _ if names_position(&name) => 0,
            "normal" => 1,
            _ if name.starts_with("tex") || name == "uv" => 2,
            _ => {
                let has_three_numbers =
                    words.filter(|word| word.parse::<u32>().is_ok()).count() >= 3;
                has_indices |= name.starts_with("ind")
                    || (has_three_numbers && (name.starts_with("tri") || name.starts_with("face")));
                continue;
            }
        };
        let mut values = [None; 8];
        while let (Some(key), Some(text)) = (words.next(), words.next()) {
            let slot = match key.to_ascii_lowercase().as_str() {
                "x" => [0, 3, 6][list],
                "y" => [1, 4, 7][list],
                "z" if list < 2 => [2, 5][list],
                "nx" => 3,
                "ny" => 4,
                "nz" => 5,
                "u" | "s" | "tx" => 6,
                "v" | "t" | "ty" => 7,
                _ => continue,
            };
            let value = number::parse(text).ok_or_else(|| {
                source.error(text, format!("expected a number, found {}", quote(text)))
            })?;
            values[slot] = Some(value as f32);
        }
        for (list, values) in lists.iter_mut().zip(values.chunks(3)) {
            if values.iter().any(Option::is_some) {
                list.extend(values.iter().map(|value| value.unwrap_or(0.0)));
            }
        }
    }
    if depth <= 0 && (has_indices || lists[0].is_empty()) {
        return Ok(None);
    }
    match Soup::of_lists(&lists).triangles() {
        Some(mesh) if depth <= 0 => Ok(Some(mesh)),
        _ => Err(cut_off(&rest[..0])),
    }
}

/// Whether an element of this lower-case name holds a position.
pub(super) fn names_position(name: &str) -> bool {
    matches!(name, "vertex" | "vertice" | "point" | "position")
}
