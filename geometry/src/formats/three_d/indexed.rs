//! Layouts with a table of vertices and a table of indices.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashSet;

use super::soup::{Column, Soup};
use super::{Cursor, Layout, Reading, Wanted};
use crate::input::Diagnostic;
use crate::mesh::{Faces, Mesh};

/// A reading whose counts add up, before its indices have been checked.
struct Candidate<'a> {
    soup: Soup<'a>,
    /// At the first index.
    start: Cursor<'a>,
    end: usize,
    /// Whether each row is a triangle strip.
    strips: bool,
    /// Whether the counts say so little that the indices must prove it, by using every vertex.
    doubtful: bool,
}

/// Normals such as 0 1 0 are whole numbers too, but never name three different vertices.
fn is_proper<T: PartialEq>(triangle: &[T]) -> bool {
    triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[0] != triangle[2]
}

impl Candidate<'_> {
    fn span(&self) -> Range<usize> {
        self.start.at..self.end
    }

    /// The indices, counted from 0, if all are whole numbers.
    fn indices(&self) -> Option<Vec<usize>> {
        let mut indices: Vec<usize> = self
            .span()
            .map(|index| self.start.table.whole(index))
            .collect::<Option<_>>()?;
        if indices.iter().min() == Some(&1)
            && indices.iter().max() == Some(&self.soup.positions.len())
        {
            for index in indices.iter_mut() {
                *index -= 1;
            }
        }
        indices.windows(3).any(is_proper).then_some(indices)
    }

    fn reading(&self) -> Option<Reading> {
        let count = self.soup.positions.len();
        let indices = self
            .indices()
            .filter(|indices| indices.iter().all(|&index| index < count))?;
        if self.doubtful && indices.iter().collect::<HashSet<_>>().len() < count {
            return None;
        }
        let mut corners: Vec<u32> = indices.iter().map(|&index| index as u32).collect();
        if self.strips {
            let mut triangles = Vec::new();
            for (first, width) in self.start.rows().take_while(|&(first, _)| first < self.end) {
                for (k, t) in corners[first - self.start.at..][..width]
                    .windows(3)
                    .enumerate()
                {
                    if is_proper(t) {
                        triangles.extend(if k % 2 == 0 {
                            [t[0], t[1], t[2]]
                        } else {
                            [t[1], t[0], t[2]]
                        });
                    }
                }
            }
            corners = triangles;
        }
        let vertices = (0..count).map(|index| self.soup.vertex(index)).collect();
        Some(Reading::new(
            Layout::Indexed,
            Mesh::new(vertices, corners, Faces::TRIANGLES),
        ))
    }
}

/// Where the indices may end if `count` counts indices, triangles or strips, and whether they are strips.
fn index_ends(cursor: Cursor, count: usize) -> Vec<(usize, bool)> {
    let mut ends = Vec::new();
    if count == 0 || cursor.table.whole(cursor.at).is_none() {
        return ends;
    }
    let rows = cursor.rows().take(count);
    if count <= cursor.rows_left()
        && rows.clone().all(|(_, width)| width >= 3)
        && rows.clone().any(|(_, width)| width > 3)
    {
        ends.extend(rows.last().map(|(first, width)| (first + width, true)));
    }
    let lengths = [count, 3 * count]
        .into_iter()
        .filter(|length| length.is_multiple_of(3) && *length <= cursor.numbers_left());
    ends.extend(lengths.map(|length| (cursor.at + length, false)));
    ends
}

/// Takes the next block as normals or texture coordinates, whichever is missing and fits.
fn attribute<'a>(cursor: &mut Cursor<'a>, soup: &mut Soup<'a>) -> Option<()> {
    let count = soup.positions.len();
    let one_per_line = soup.positions.stride == 3 && cursor.width() == 1;
    let mut take = |width: usize, widths: &[usize]| {
        cursor.recounted_block(count, widths).or_else(|| {
            let mut ahead = *cursor;
            ahead
                .block(count * width, &[1])
                .filter(|_| one_per_line)
                .and_then(|_| cursor.flat(count, width))
        })
    };
    if soup.normals.is_none()
        && let Some(normals) = take(3, &[3])
    {
        soup.normals = Some(normals);
    } else if soup.uvs.is_none() {
        soup.uvs = Some(take(2, &[2, 3])?);
    } else {
        return None;
    }
    Some(())
}

/// The ways to read a header: the cursor after it, the vertex count, and the second count if it has one.
fn headers(start: Cursor) -> Vec<(Cursor, usize, Option<usize>)> {
    let first = start.table.whole(start.at);
    let second = start.table.whole(start.at + 1);
    let after = |numbers: usize| Cursor {
        at: start.at + numbers,
        ..start
    };
    let mut headers = Vec::new();
    if let (Some(first), 1) = (first, start.width()) {
        headers.push((after(1), first, None));
        if first.is_multiple_of(3) {
            headers.push((after(1), first / 3, None));
        }
    }
    if let (Some(first), Some(second)) = (first, second) {
        let length = if start.width() == 1 && after(1).width() == 1 {
            2
        } else {
            start.width()
        };
        if (2..=4).contains(&length) {
            headers.extend([
                (after(length), first, Some(second)),
                (after(length), second, Some(first)),
            ]);
        }
    }
    headers
}

fn candidates(start: Cursor) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (after_header, count, second) in headers(start).into_iter().filter(|header| header.1 >= 3) {
        // A count of numbers, not of vertices, is a guess.
        let doubtful = second.is_none() && start.table.whole(start.at) != Some(count);
        for flat_width in [None, Some(3), Some(8), Some(6)] {
            let mut cursor = after_header;
            let rows = match flat_width {
                None => cursor.block(count, &[3, 5, 6, 8]),
                Some(width) if cursor.width() == 1 || cursor.width() == count * width => {
                    cursor.flat(count, width)
                }
                Some(_) => None,
            };
            let Some(mut soup) = rows.map(Soup::interleaved) else {
                continue;
            };
            // The indices may come after none, one or both of the other blocks.
            loop {
                let mut start = cursor;
                let ends = second
                    .or_else(|| start.lone_count())
                    .map(|count| index_ends(start, count));
                for (end, strips) in ends.unwrap_or_default() {
                    let mut rest = Cursor { at: end, ..start };
                    let mut soup = soup;
                    while !rest.is_done() && attribute(&mut rest, &mut soup).is_some() {}
                    if rest.is_done() {
                        found.push(Candidate {
                            soup,
                            start,
                            end,
                            strips,
                            doubtful,
                        });
                    }
                }
                if attribute(&mut cursor, &mut soup).is_none() {
                    break;
                }
            }
        }
    }
    found
}

/// One or two counts, the vertices, and the indices somewhere among their attributes.
pub(super) fn with_header(cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    if !wanted.allows(Layout::Indexed) {
        return None;
    }
    // Rows of indices can pass for normals, and the reverse. The truth has the most real triangles.
    let proper = |reading: &Reading| {
        reading
            .mesh
            .corners
            .chunks(3)
            .filter(|triangle| is_proper(triangle))
            .count()
    };
    candidates(cursor)
        .iter()
        .filter_map(Candidate::reading)
        .min_by_key(|reading| Reverse(proper(reading)))
}

/// The vertex count, the vertices, and indices to the end of the file.
pub(super) fn uncounted(mut start: Cursor, _: Wanted) -> Option<Reading> {
    let count = start.lone_count()?;
    let soup = Soup::interleaved(start.block(count, &[3, 5, 6, 8])?);
    if !start.numbers_left().is_multiple_of(3) {
        return None;
    }
    Candidate {
        soup,
        start,
        end: start.table.numbers.len(),
        strips: false,
        doubtful: true,
    }
    .reading()
}

/// A line of positions, a line of indices, and perhaps a line of normals and one of texture coordinates.
pub(super) fn one_line_each(mut cursor: Cursor, _: Wanted) -> Option<Reading> {
    if !(2..=4).contains(&cursor.rows_left()) || cursor.rows().all(|(_, width)| width == 9) {
        return None;
    }
    fn line<'a>(cursor: &mut Cursor<'a>, stride: usize) -> Option<Column<'a>> {
        let width = cursor.width();
        (width > 0 && width.is_multiple_of(stride))
            .then(|| cursor.flat(width / stride, stride))
            .flatten()
    }
    let positions = line(&mut cursor, 3)?;
    let start = cursor;
    line(&mut cursor, 3)?;
    let end = cursor.at;
    let normals = if cursor.width() == 3 * positions.len() {
        line(&mut cursor, 3)
    } else {
        None
    };
    let soup = Soup {
        positions,
        normals,
        uvs: line(&mut cursor, 2),
    };
    cursor
        .is_done()
        .then(|| {
            Candidate {
                soup,
                start,
                end,
                strips: false,
                doubtful: false,
            }
            .reading()
        })
        .flatten()
}

/// The index count, the indices, and vertices to the end of the file.
pub(super) fn indices_first(mut start: Cursor, _: Wanted) -> Option<Reading> {
    let count = start.lone_count()?;
    index_ends(start, count)
        .into_iter()
        .find_map(|(end, strips)| {
            let mut cursor = Cursor { at: end, ..start };
            let count = cursor.lone_count().unwrap_or_else(|| cursor.rows_left());
            let mut soup = Soup::interleaved(cursor.block(count, &[3, 5, 6, 8])?);
            let doubtful = soup.positions.stride == start.width() || !cursor.is_done();
            while attribute(&mut cursor, &mut soup).is_some() {}
            cursor.is_done().then(|| {
                Candidate {
                    soup,
                    start,
                    end,
                    strips,
                    doubtful,
                }
                .reading()
            })?
        })
}

/// The error for a file that would be an indexed layout but for an index past the last vertex.
pub(super) fn index_out_of_range(cursor: Cursor) -> Option<Diagnostic> {
    candidates(cursor).iter().find_map(|candidate| {
        let count = candidate.soup.positions.len();
        let (at, index) = candidate
            .span()
            .zip(candidate.indices()?)
            .max_by_key(|&(_, index)| index)?;
        let error = Diagnostic::error(format!(
            "index {index} is out of range: there are {count} vertices"
        ));
        (index >= count).then(|| {
            error
                .at(cursor.table.place_of_number(at))
                .hint(format!("indices run from 0 to {}", count - 1))
        })
    })
}
