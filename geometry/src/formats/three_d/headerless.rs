//! Independent triangles in rows, told apart by the rows' widths and contents.

use super::soup::{Column, Soup};
use super::{Cursor, Layout, Reading, Wanted};
use crate::input::Diagnostic;

/// Reads all remaining rows.
pub(super) fn rows(cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    let mut ahead = cursor;
    match ahead.block(cursor.rows_left(), &[3, 5, 6, 8, 9, 24]) {
        Some(rows) => even(rows, wanted),
        None => lines332(cursor)
            .or_else(|| triangle_by_triangle(cursor))
            .or_else(|| mixed(cursor, wanted))
            .or_else(|| uncounted_blocks(cursor)),
    }
}

/// Reads rows of one width.
pub(super) fn even(rows: Column, wanted: Wanted) -> Option<Reading> {
    let plain = |layout, stride| {
        Some(Reading::new(
            layout,
            Soup::interleaved(Column { stride, ..rows }).triangles()?,
        ))
    };
    match rows.stride {
        3 => rows_of_three(rows, wanted),
        5 => plain(Layout::Rows5, 5),
        6 => plain(Layout::Rows6, 6),
        9 => {
            let corners = Soup::interleaved(Column { stride: 3, ..rows });
            let is_vertex =
                rows.shifted(6).is_flat() && Soup::interleaved(rows).is_likelier_than(&corners);
            if wanted.picks(Layout::Rows8, || is_vertex) {
                plain(Layout::Rows8, 9)
            } else {
                plain(Layout::TriPerLine, 3)
            }
        }
        24 => {
            let lists = split_triangles(rows);
            let corners = Column { stride: 8, ..rows };
            let split = Soup::of_lists(&lists);
            if wanted.picks(Layout::TriPerLine, || {
                split.is_likelier_than(&Soup::interleaved(corners))
            }) {
                Some(Reading::new(Layout::TriPerLine, split.triangles()?))
            } else {
                even(corners, wanted)
            }
        }
        _ => {
            if !wanted.picks(Layout::Rows8UvFirst, || {
                rows.shifted(5).is_unit() && !rows.shifted(3).is_unit()
            }) {
                return plain(Layout::Rows8, 8);
            }
            let soup = Soup {
                positions: rows,
                uvs: Some(rows.shifted(3)),
                normals: Some(rows.shifted(5)),
            };
            let reading = Reading::new(Layout::Rows8UvFirst, soup.triangles()?);
            Some(reading.assumed(
                wanted,
                "texture coordinates before each normal",
                Layout::Rows8,
            ))
        }
    }
}

/// Rows of three may hide normals and texture coordinates among the positions.
fn rows_of_three(rows: Column, wanted: Wanted) -> Option<Reading> {
    hidden_blocks(rows, wanted)
        .or_else(|| hidden_attributes(rows, wanted))
        .or_else(|| {
            Some(Reading::new(
                Layout::Xyz,
                Soup::interleaved(rows).triangles()?,
            ))
        })
}

/// The positions, followed by as many normals.
fn hidden_blocks(rows: Column, wanted: Wanted) -> Option<Reading> {
    let soup = Soup::in_blocks(rows.numbers, rows.len() / 2);
    let taken = rows.len().is_multiple_of(6)
        && wanted.picks(Layout::Blocks, || soup.is_in_blocks() && rows.len() > 6);
    let reading = Reading::new(Layout::Blocks, taken.then(|| soup.triangles())??);
    Some(reading.assumed(
        wanted,
        "that the second half of the rows are normals",
        Layout::Xyz,
    ))
}

/// Each position, followed by its normal and perhaps its texture coordinates.
pub(super) fn hidden_attributes(rows: Column, wanted: Wanted) -> Option<Reading> {
    let [triples, pairs] = [9, 6].map(|stride| Soup::interleaved(Column { stride, ..rows }));
    let like_triples = || {
        let normals = triples.positions.shifted(3);
        let uvs = triples.positions.shifted(6);
        uvs.is_flat()
            && !rows.is_flat()
            && (normals.is_unit() && !triples.positions.is_unit() && uvs.len() > 3
                || triples.normals_fit_faces())
    };
    let like_pairs = || {
        let unit = pairs.positions.shifted(3).is_unit() && !pairs.positions.is_unit();
        pairs.normals_are_radial() || pairs.normals_fit_faces() && (unit || never_swap(&pairs))
    };
    let is_meant = |soup: &Soup, by_normals: &dyn Fn() -> bool| {
        soup.positions
            .joins_better_than(rows)
            .unwrap_or_else(by_normals)
    };
    if rows.len().is_multiple_of(9)
        && wanted.picks(Layout::Lines333, || {
            is_meant(&triples, &like_triples)
                && triples.positions.joins_better_than(pairs.positions) != Some(false)
        })
    {
        let what = "a position, a normal and texture coordinates in turn";
        Some(
            Reading::new(Layout::Lines333, triples.triangles()?).assumed(wanted, what, Layout::Xyz),
        )
    } else if rows.len().is_multiple_of(6)
        && wanted.picks(Layout::Pairs, || is_meant(&pairs, &like_pairs))
    {
        Some(Reading::new(Layout::Pairs, pairs.triangles()?).assumed(
            wanted,
            "positions and normals in turn",
            Layout::Xyz,
        ))
    } else {
        None
    }
}

/// Whether no normal is also a position. Were all rows positions, shared corners would turn up as both.
fn never_swap(soup: &Soup) -> bool {
    let vertices: Vec<_> = (0..soup.positions.len().min(600))
        .map(|index| soup.vertex(index))
        .collect();
    vertices.len() > 6
        && vertices.iter().all(|a| {
            vertices
                .iter()
                .all(|b| !a.normal.abs_diff_eq(b.position, 1e-6))
        })
}

/// Whether the rows' widths go round and round `widths`.
fn repeats(cursor: Cursor, widths: &[usize]) -> bool {
    cursor.rows_left().is_multiple_of(widths.len())
        && cursor
            .rows()
            .zip(widths.iter().cycle())
            .all(|((_, found), &width)| found == width)
}

/// A triangle's three positions, its three normals and its three pairs of texture coordinates.
fn triangle_by_triangle(mut cursor: Cursor) -> Option<Reading> {
    if !(repeats(cursor, &[9, 9, 6]) || repeats(cursor, &[3, 3, 3, 3, 3, 3, 2, 2, 2])) {
        return None;
    }
    let lists = split_triangles(cursor.flat(cursor.numbers_left() / 24, 24)?);
    Some(Reading::new(
        Layout::TriPerLine,
        Soup::of_lists(&lists).triangles()?,
    ))
}

fn split_triangles(rows: Column) -> [Vec<f32>; 3] {
    [0..9, 9..18, 18..24].map(|part| {
        rows.numbers
            .chunks(24)
            .flat_map(|row| &row[part.clone()])
            .copied()
            .collect()
    })
}

fn lines332(mut cursor: Cursor) -> Option<Reading> {
    let uv_first = repeats(cursor, &[3, 2, 3]);
    if !(uv_first || repeats(cursor, &[3, 3, 2])) {
        return None;
    }
    let rows = cursor.flat(cursor.numbers_left() / 8, 8)?;
    let swapped = Soup {
        positions: rows,
        uvs: Some(rows.shifted(3)),
        normals: Some(rows.shifted(5)),
    };
    Some(Reading::new(
        Layout::Lines332,
        if uv_first {
            swapped
        } else {
            Soup::interleaved(rows)
        }
        .triangles()?,
    ))
}

fn mixed(cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    let known =
        |width: usize| [6, 8].contains(&width) || width >= 3 && wanted.0 == Some(Layout::RowsMixed);
    if !cursor.rows().all(|(_, width)| known(width)) {
        return None;
    }
    let numbers: Vec<f32> = cursor
        .rows()
        .flat_map(|(first, _)| &cursor.table.numbers[first..first + 3])
        .copied()
        .collect();
    let mut reading = Reading::new(
        Layout::RowsMixed,
        Soup::interleaved(Column {
            numbers: &numbers,
            stride: 3,
        })
        .triangles()?,
    );
    if wanted.0.is_none() {
        let (other, _) = cursor.rows().find(|&(_, width)| width != cursor.width())?;
        let warning = Diagnostic::warning(
            "rows of 6 and 8 numbers are mixed, so only the positions are used",
        );
        reading.warning = Some(
            warning
                .at(cursor.table.place_of_number(other))
                .hint("give every vertex the same attributes"),
        );
    }
    Some(reading)
}

/// Positions, normals and texture coordinates in blocks, whose sizes give the missing count.
fn uncounted_blocks(mut cursor: Cursor) -> Option<Reading> {
    let count = cursor.rows_left() / 3;
    let positions = cursor.block(count, &[3])?;
    let normals = cursor.block(count, &[3])?;
    let uvs = cursor.block(count, &[2])?;
    let soup = Soup {
        positions,
        normals: Some(normals),
        uvs: Some(uvs),
    };
    cursor
        .is_done()
        .then(|| soup.triangles())
        .flatten()
        .map(|mesh| Reading::new(Layout::Blocks, mesh))
}
