//! What the line breaks among a table's numbers allow.

use std::ops::Range;

use super::plan::Record;
use super::soup::Soup;
use super::table::{Run, Table};
use super::{Layout, Reading};
use crate::input::Diagnostic;

/// A run's rows fall on a record in a pattern that repeats within this many.
const LONGEST_PATTERN: usize = 24;

impl Table<'_> {
    /// Each row's numbers, from the row that holds number `index`.
    pub fn rows_from(&self, index: usize) -> impl Iterator<Item = Range<usize>> {
        let runs = self.runs_from(index).iter().filter(|run| run.width > 0);
        runs.flat_map(move |run| {
            let skipped = index.saturating_sub(run.first) / run.width;
            (skipped..run.rows)
                .map(|row| run.first + row * run.width..run.first + (row + 1) * run.width)
        })
    }

    /// The rows that hold any of the numbers in `span`.
    pub fn rows_in(&self, span: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.rows_from(span.start)
            .take_while(|row| row.start < span.end)
    }

    /// The runs that hold any of the numbers in `span`.
    pub fn runs_in(&self, span: &Range<usize>) -> impl Iterator<Item = &Run<'_>> {
        let runs = self.runs_from(span.start).iter();
        runs.take_while(|run| run.first < span.end)
    }

    /// The row that holds number `index`; empty past the end.
    pub fn row_at(&self, index: usize) -> Range<usize> {
        self.rows_from(index).next().unwrap_or(index..index)
    }

    pub fn starts_row(&self, index: usize) -> bool {
        self.row_at(index).start == index
    }

    pub fn count_rows_from(&self, index: usize) -> usize {
        let runs = self.runs_from(index).iter().filter(|run| run.width > 0);
        runs.map(|run| (run.numbers().end - run.first.max(index)).div_ceil(run.width))
            .sum()
    }

    /// Whether the line breaks in `span` say nothing: there are none, or one after every number.
    pub fn is_free_form(&self, span: &Range<usize>) -> bool {
        self.row_at(span.start).end >= span.end || self.runs_in(span).all(|run| run.width <= 1)
    }

    /// Whether each row in `span` is whole attributes of one record, or whole records.
    pub fn rows_suit(&self, span: &Range<usize>, record: &Record) -> bool {
        if self.is_free_form(span) {
            return true;
        }
        if !self.starts_row(span.start) || !self.starts_row(span.end) {
            return false;
        }

        let length = record.length();
        let suits = |row: Range<usize>| {
            let offset = (row.start - span.start) % length;
            if offset + row.len() <= length {
                return record.can_break_at(offset + row.len());
            }
            offset == 0 && row.len().is_multiple_of(3 * length)
        };
        self.runs_in(span).all(|run| {
            let first = run.first.max(span.start);
            let starts = (first..run.numbers().end.min(span.end)).step_by(run.width.max(1));
            starts
                .take(LONGEST_PATTERN)
                .all(|start| suits(start..start + run.width))
        })
    }

    /// The first number of a single row that interrupts rows of another width.
    pub fn odd_row(&self) -> Option<usize> {
        self.runs.array_windows().find_map(|[before, run, after]| {
            let interrupts = before.width == after.width && before.rows + after.rows > 4;
            (run.rows == 1 && run.width > 0 && interrupts).then_some(run.first)
        })
    }
}

/// Rows that all start with a position, and follow no one pattern after it.
pub(super) fn read_mixed(table: &Table, named: Option<Layout>) -> Option<Reading> {
    let widths_allowed = match named {
        None => [6, 8].as_slice(),
        Some(Layout::RowsMixed) => &[3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
        Some(_) => return None,
    };
    let has_count = table.row_at(0).len() == 1;
    let rows = || table.rows_from(usize::from(has_count));
    let is_complete = !has_count || table.integer(0)? <= rows().count();
    if !is_complete || !rows().all(|row| widths_allowed.contains(&row.len())) {
        return None;
    }

    let positions: Vec<f32> = rows()
        .flat_map(|row| &table.numbers[row.start..row.start + 3])
        .copied()
        .collect();
    let soup = Soup::of_positions(&positions);
    let mut reading = Reading::new(Layout::RowsMixed, soup.triangles()?);
    if named.is_none() {
        let first_width = rows().next()?.len();
        let other = rows().find(|row| row.len() != first_width)?;
        let message = "rows of 6 and 8 numbers are mixed, so only the positions are used";
        let warning = Diagnostic::warning(message).hint("give every vertex the same attributes");
        reading.warning = Some(table.at_number(other.start, warning));
    }
    Some(reading)
}
