//! Splitting a table's text into cells. Only their offsets are kept, four bytes for each.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use orrery_geometry::input::{Diagnostic, Source};

use crate::scene::limits;

/// Takes the parser's copy of a cell, which is not needed.
const SCRATCH_BYTES: usize = 1024;

pub(super) struct Grid {
    pub separator: u8,
    /// For each row that is not empty: where it starts, and where each cell ends with its separator.
    bounds: Vec<u32>,
    /// Where each row starts among the `bounds`, and where the last one ends.
    row_starts: Vec<u32>,
}

/// Old exports pad their cells with NUL, and end with Ctrl-Z.
fn trimmed(text: &str) -> &str {
    let is_plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
        return text;
    }
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}'))
}

/// A cell without the quotes round it. Those inside stay doubled.
pub(super) fn unquoted(cell: &str) -> &str {
    let inside = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, trimmed)
}

/// A quote that is never closed takes in the rows after it, up to the next quote or the end of the file.
fn is_unclosed(cell: &str) -> bool {
    let has_break = || cell.contains(['\n', '\r']);
    let has_lone_quote = || unquoted(cell).replace("\"\"", "").contains('"');
    let is_alone = || cell.matches('"').count() % 2 == 1;
    cell.starts_with('"') && (is_alone() || has_break() && has_lone_quote())
}

/// Where the cell that starts at `at` ends, and whether it is the last of its row.
fn end_of_cell(
    parser: &mut Reader,
    text: &[u8],
    mut at: usize,
    scratch: &mut [u8],
) -> (usize, bool) {
    // The parser would not see a quote that follows a space.
    while text.get(at) == Some(&b' ') {
        at += 1;
    }
    loop {
        let (outcome, read, _) = parser.read_field(&text[at..], scratch);
        at += read;
        match outcome {
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            ReadFieldResult::Field { record_end } => return (at, record_end),
            ReadFieldResult::End => return (at, true),
        }
    }
}

impl Grid {
    /// Splits the first `most_rows` of `body`, which is the end of the source's text.
    pub fn split(
        source: &Source,
        body: &str,
        separator: u8,
        most_rows: usize,
    ) -> Result<Self, Diagnostic> {
        let mut parser = ReaderBuilder::new().delimiter(separator).build();
        let mut scratch = [0; SCRATCH_BYTES];
        let mut grid = Self {
            separator,
            bounds: Vec::new(),
            row_starts: vec![0],
        };
        let text = source.text().as_bytes();
        let mut at = text.len() - body.len();
        while at < text.len() && grid.rows() < most_rows {
            if matches!(text[at], b'\n' | b'\r' | b' ') {
                at += 1;
                continue;
            }
            grid.bounds.push(at as u32);
            let (mut width, mut is_last) = (0, false);
            while !is_last && width <= limits::TABLE_COLUMNS {
                (at, is_last) = end_of_cell(&mut parser, text, at, &mut scratch);
                grid.bounds.push(at as u32);
                width += 1;
            }
            grid.end_row(source)?;
        }
        Ok(grid)
    }

    /// Keeps the row that has just been split, unless it is empty.
    fn end_row(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let row = self.rows();
        self.row_starts.push(self.bounds.len() as u32);
        for (count, limit, what) in [
            (self.width(row), limits::TABLE_COLUMNS, "columns"),
            (row, limits::REPETITIONS, "rows"),
            (self.bounds.len() - row, limits::TABLE_CELLS, "cells"),
        ] {
            if count > limit {
                let message = format!("the table passes the limit of {limit} {what}");
                return Err(source.error(self.line(source, row), message));
            }
        }

        if self
            .cells(source, row)
            .all(|cell| unquoted(cell).is_empty())
        {
            self.row_starts.pop();
            self.bounds.truncate(self.row_starts[row] as usize);
        } else if self.line(source, row).contains('"')
            && let Some(cell) = self.cells(source, row).find(|cell| is_unclosed(cell))
        {
            let error = source.error(cell, "the quote that opens this cell is not closed");
            return Err(error.hint("put one at each end of the cell, and double those inside it"));
        }
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.row_starts.len() - 1
    }

    fn bounds(&self, row: usize) -> &[u32] {
        &self.bounds[self.row_starts[row] as usize..self.row_starts[row + 1] as usize]
    }

    /// The number of cells in a row, with the empty ones.
    pub fn width(&self, row: usize) -> usize {
        self.bounds(row).len() - 1
    }

    pub fn line<'s>(&self, source: &'s Source, row: usize) -> &'s str {
        let bounds = self.bounds(row);
        source.text()[bounds[0] as usize..bounds[bounds.len() - 1] as usize].trim_end()
    }

    /// Whether an empty row stands between this one and the next.
    pub fn has_gap_after(&self, source: &Source, row: usize) -> bool {
        let end = source.span_of(self.line(source, row)).end;
        let between = &source.text()[end..self.bounds(row + 1)[0] as usize];
        between.replace("\r\n", "\n").matches(['\n', '\r']).count() > 1
    }

    /// Where a cell is in the text, with its blanks and its separator.
    pub fn span(&self, row: usize, column: usize) -> Option<Range<usize>> {
        let bounds = self.bounds(row).get(column..column + 2)?;
        Some(bounds[0] as usize..bounds[1] as usize)
    }

    /// With its quotes. A cell that a short row lacks is the empty text at the row's end.
    pub fn cell<'s>(&self, source: &'s Source, row: usize, column: usize) -> &'s str {
        let Some(span) = self.span(row, column) else {
            let line = self.line(source, row);
            return &line[line.len()..];
        };
        let cell = &source.text()[span];
        let has_separator = cell.as_bytes().last() == Some(&self.separator);
        trimmed(&cell[..cell.len() - usize::from(has_separator)])
    }

    pub fn cells<'s>(
        &self,
        source: &'s Source,
        row: usize,
    ) -> impl DoubleEndedIterator<Item = &'s str> + ExactSizeIterator {
        (0..self.width(row)).map(move |column| self.cell(source, row, column))
    }
}
