//! `.patch` files: a count, rows of 16 indices, a count, rows of 3 coordinates. The rows are trusted over the counts.

use glam::DVec3;
use orrery_geometry::curve::CubicBezier;
use orrery_geometry::input::{Diagnostic, Source, number, quote};

const SHAPE: &str =
    "a patch file has a count, rows of 16 indices, a count, and rows of 3 coordinates";

/// Each patch as its four rows of control points.
pub fn read(
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<[CubicBezier; 4]>, Diagnostic> {
    let mut patches = Vec::<Vec<&str>>::new();
    let mut points = Vec::<DVec3>::new();
    let mut counts = [None; 2];
    for line in source.lines() {
        let line = line
            .split("//")
            .next()
            .and_then(|code| code.split('#').next())
            .unwrap_or_default();
        let words: Vec<&str> = line
            .split(|c: char| c.is_whitespace() || ",;".contains(c))
            .filter(|word| !word.is_empty())
            .collect();
        let wrong = |word: &str| {
            source
                .error(word, format!("expected a number, found {}", quote(word)))
                .hint(SHAPE)
        };
        let values: Vec<f64> = words
            .iter()
            .map(|word| number::finite(word).ok_or_else(|| wrong(word)))
            .collect::<Result<_, _>>()?;
        let section = usize::from(!patches.is_empty());
        match values[..] {
            [] => {}
            [count] if counts[section].is_none() && points.is_empty() => {
                counts[section] = Some((count, words[0]))
            }
            [x, y, z] if section == 1 => points.push(DVec3::new(x, y, z)),
            _ if values.len() >= 16 && points.is_empty() => {
                if let Some(extra) = words.get(16) {
                    let count = words.len();
                    let message = format!("this row has {count} indices; the first 16 are used");
                    warnings.push(source.warning(extra, message).hint("remove the others"));
                }
                patches.push(words);
            }
            _ => {
                let message = format!("a row of {} numbers does not belong here", values.len());
                return Err(source.error(line, message).hint(SHAPE));
            }
        }
    }
    if patches.is_empty() {
        return Err(Diagnostic::error("the file holds no patches")
            .in_file(source.path())
            .hint(SHAPE));
    }
    let point = |word: &str| {
        let index = number::finite(word).filter(|index| *index >= 0.0 && index.fract() == 0.0);
        let point = index.and_then(|index| points.get(index as usize).copied());
        point.ok_or_else(|| {
            let count = points.len();
            let message = format!("index {word} is out of range: there are {count} points");
            let hint =
                "indices are whole numbers that count from 0; points may be missing at the end";
            source.error(word, message).hint(hint)
        })
    };
    let mut resolved = Vec::new();
    for words in &patches {
        let mut rows = [CubicBezier([DVec3::ZERO; 4]); 4];
        for (index, word) in words[..16].iter().enumerate() {
            rows[index / 4].0[index % 4] = point(word)?;
        }
        resolved.push(rows);
    }
    for (count, (found, what)) in counts
        .into_iter()
        .zip([(patches.len(), "patches"), (points.len(), "points")])
    {
        if let Some((_, word)) = count.filter(|&(declared, _)| declared != found as f64) {
            let warning = source.warning(
                word,
                format!("the count is {word}, but {found} {what} follow; all of them are used"),
            );
            warnings.push(warning.hint(format!("change it to {found}")));
        }
    }
    Ok(resolved)
}
