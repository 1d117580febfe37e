//! The layout with `vertex` elements. Only the order of the tags matters, so no tree is built.

use super::soup::Soup;
use crate::input::{Diagnostic, Source, number, quote};
use crate::mesh::Mesh;

pub(super) fn read(source: &Source) -> Result<Mesh, Diagnostic> {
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
            "vertex" | "vertice" | "point" | "position" => 0,
            "normal" => 1,
            _ if name.starts_with("tex") || name == "uv" => 2,
            _ => continue,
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
    Soup::of_lists(&lists)
        .triangles()
        .filter(|_| depth <= 0)
        .ok_or_else(|| cut_off(&rest[..0]))
}
