//! Layouts in which words say what the numbers are.

use super::soup::{Column, Soup};
use super::table::{Run, Table};
use super::{Cursor, Layout, Reading, Wanted, headerless};
use crate::input::{Diagnostic, quote};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Positions,
    Normals,
    Uvs,
}

/// What a run's word announces. `t` and `v` mean different things to different writers; widths decide.
fn kind(run: &Run) -> Option<Kind> {
    let word = run
        .word
        .trim_matches(|c: char| !c.is_alphabetic())
        .to_lowercase();
    let starts = |stems: &[&str]| stems.iter().any(|stem| word.starts_with(stem));
    match word.as_str() {
        "t" | "v" if matches!(run.width, 2 | 6) => Some(Kind::Uvs),
        "t" if run.width != 9 => Some(Kind::Uvs),
        "p" | "t" | "v" | "new" => Some(Kind::Positions),
        "n" | "vn" => Some(Kind::Normals),
        _ if starts(&["norm"]) => Some(Kind::Normals),
        _ if starts(&["tex", "uv", "vt"]) => Some(Kind::Uvs),
        _ if starts(&["point", "pont", "pos", "vert", "vért", "tri"]) => Some(Kind::Positions),
        _ => None,
    }
}

fn stray(table: &Table, run: &Run) -> Diagnostic {
    table
        .source
        .error(
            run.word,
            format!("expected a number, found {}", quote(run.word)),
        )
        .hint("mend the line, or write the model again")
}

/// Reads a file whose words all name attributes; `None` if it has other words, or none.
pub(super) fn read(table: &Table) -> Result<Option<Reading>, Diagnostic> {
    let mut worded = table.runs.iter().filter(|run| !run.word.is_empty());
    // `Vertices: 36` is a report's line, not a label.
    if worded.clone().all(|run| run.width == 1) || worded.clone().any(|run| kind(run).is_none()) {
        return Ok(None);
    }
    let cut_off = || {
        let error = Diagnostic::error("the labelled rows make no whole triangles")
            .hint("the file is cut off or damaged; write it again");
        table
            .numbers
            .len()
            .checked_sub(1)
            .map_or(error.clone(), |last| error.at(table.place_of_number(last)))
    };
    if let Some(run) = table
        .runs
        .iter()
        .find(|run| run.width == 8 && !run.word.is_empty())
    {
        let declared = Cursor { table, at: 0 }.lone_count();
        let complete = run.numbers().end == table.numbers.len()
            && run.first <= 1
            && declared.is_none_or(|count| count <= run.rows);
        let rows = Column {
            numbers: &table.numbers[run.numbers()],
            stride: 8,
        };
        let reading = headerless::even(rows, Wanted(None))
            .filter(|_| complete)
            .ok_or_else(cut_off)?;
        return Ok(Some(Reading {
            layout: Layout::Rows8P,
            ..reading
        }));
    }
    let layout = if worded.any(|run| run.width > 1) {
        Layout::Tagged
    } else {
        Layout::Sections
    };
    let lists = sort_by_kind(table).ok_or_else(cut_off)?;
    let mut soup = Soup::of_lists(&lists);
    let [positions, normals, uvs] = lists.each_ref().map(Vec::len);
    let paired = table.runs[0].word.is_empty() && normals == 0 && positions == 3 * uvs;
    if paired {
        soup = Soup {
            uvs: soup.uvs,
            ..Soup::interleaved(Column {
                stride: 6,
                ..soup.positions
            })
        };
    }
    Ok(Some(Reading::new(
        if paired { Layout::PairsThenUv } else { layout },
        soup.triangles().ok_or_else(cut_off)?,
    )))
}

/// Positions, normals and texture coordinates in a list each.
fn sort_by_kind(table: &Table) -> Option<[Vec<f32>; 3]> {
    let mut lists = [const { Vec::new() }; 3];
    let mut section = Kind::Positions;
    let mut previous = Kind::Positions;
    for run in &table.runs {
        let own = if run.word.is_empty() {
            section
        } else {
            kind(run)?
        };
        if run.width <= 1 {
            section = own;
            continue;
        }
        let numbers = &table.numbers[run.numbers()];
        // Triangles that lack an attribute get zeros, so that the lists stay in step.
        let stride = if own == Kind::Uvs { 2 } else { 3 };
        if own == Kind::Positions && previous != own {
            let corners = lists[0].len() / 3;
            lists[1].resize(corners * 3, 0.0);
            lists[2].resize(corners * 2, 0.0);
        } else if own != Kind::Positions
            && !run.word.is_empty()
            && run.width == 3 * stride
            && run.rows == 1
        {
            let start = (lists[0].len() / 3).saturating_sub(3) * stride;
            lists[own as usize].resize(start.max(lists[own as usize].len()), 0.0);
        }
        previous = own;
        match own {
            Kind::Uvs if matches!(run.width, 3 | 9) => {
                lists[2].extend(numbers.chunks(3).flat_map(|uvw| &uvw[..2]))
            }
            _ if run.width.is_multiple_of(stride) => lists[own as usize].extend_from_slice(numbers),
            _ => return None,
        }
    }
    Some(lists)
}

/// The place after a title and `Key: value` lines, and whether there were any. Later words are errors.
pub(super) fn after_report_header<'a>(table: &'a Table) -> Result<(Cursor<'a>, bool), Diagnostic> {
    let is_header = |run: &&Run| {
        let line = run.text.split(['\n', '\r']).next().unwrap_or_default();
        !run.word.is_empty()
            && line.trim_start().starts_with(run.word)
            && (run.width == 0 || line.contains([':', '=']))
    };
    let header = table.runs.iter().take_while(is_header).count();
    if let Some(run) = table.runs[header..]
        .iter()
        .find(|run| !run.word.is_empty())
        .or(table.runs.first().filter(|_| header == table.runs.len()))
    {
        return Err(stray(table, run));
    }
    Ok((
        Cursor {
            table,
            at: table.runs.get(header).map_or(0, |run| run.first),
        },
        header > 0,
    ))
}
