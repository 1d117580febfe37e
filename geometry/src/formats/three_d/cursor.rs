//! Stepping through a table by rows and blocks.

use super::soup::Column;
use super::table::{Run, Table};

/// A place in a table. A step that does not fit gives `None` and leaves the place as it was.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub table: &'a Table<'a>,
    /// The next number's index.
    pub at: usize,
}

impl<'a> Cursor<'a> {
    fn runs_left(&self) -> &'a [Run<'a>] {
        &self.table.runs[self
            .table
            .runs
            .partition_point(|run| run.numbers().end <= self.at)..]
    }

    pub fn numbers_left(&self) -> usize {
        self.table.numbers.len() - self.at
    }

    pub fn is_done(&self) -> bool {
        self.numbers_left() == 0
    }

    /// The first number and the width of each remaining row.
    pub fn rows(self) -> impl Iterator<Item = (usize, usize)> + Clone + 'a {
        self.runs_left()
            .iter()
            .filter(|run| run.width > 0)
            .flat_map(move |run| {
                (run.first.max(self.at)..run.numbers().end)
                    .step_by(run.width)
                    .map(|first| (first, run.width))
            })
    }

    pub fn rows_left(&self) -> usize {
        let rows = |run: &Run| {
            (run.numbers().end - run.first.max(self.at))
                .checked_div(run.width)
                .unwrap_or(0)
        };
        self.runs_left().iter().map(rows).sum()
    }

    /// The next row's width; 0 at the end.
    pub fn width(&self) -> usize {
        self.runs_left().first().map_or(0, |run| run.width)
    }

    /// The first number of a single row that interrupts rows of another width.
    pub fn odd_row(&self) -> Option<usize> {
        let odd = |runs: &&[Run]| {
            runs[1].rows == 1
                && runs[1].width > 0
                && runs[0].width == runs[2].width
                && runs[0].rows + runs[2].rows > 4
        };
        self.runs_left()
            .windows(3)
            .find(odd)
            .map(|runs| runs[1].first)
    }

    /// `count` entries of `width` numbers, however the lines break.
    pub fn flat(&mut self, count: usize, width: usize) -> Option<Column<'a>> {
        let numbers = self
            .table
            .numbers
            .get(self.at..self.at.checked_add(count.checked_mul(width)?)?)?;
        self.at += numbers.len();
        Some(Column {
            numbers,
            stride: width,
        })
    }

    /// `count` rows that all have one of the `widths`.
    pub fn block(&mut self, count: usize, widths: &[usize]) -> Option<Column<'a>> {
        let run = self
            .runs_left()
            .first()
            .filter(|run| widths.contains(&run.width))?;
        let fits = count > 0
            && (self.at - run.first).is_multiple_of(run.width)
            && count <= (run.numbers().end - self.at) / run.width;
        if fits {
            self.flat(count, run.width)
        } else {
            None
        }
    }

    /// A row with nothing but a whole number.
    pub fn lone_count(&mut self) -> Option<usize> {
        let count = self.table.whole(self.at).filter(|_| self.width() == 1)?;
        self.at += 1;
        Some(count)
    }

    /// A row that gives `count` again, in entries or in numbers.
    pub fn recount(&mut self, count: usize) -> Option<()> {
        let mut ahead = *self;
        ahead
            .lone_count()
            .filter(|again| [1, 2, 3].map(|each| each * count).contains(again))?;
        *self = ahead;
        Some(())
    }

    /// Like [`Cursor::block`], after a row that may repeat the count.
    pub fn recounted_block(&mut self, count: usize, widths: &[usize]) -> Option<Column<'a>> {
        let mut ahead = *self;
        ahead.recount(count);
        let block = ahead.block(count, widths)?;
        *self = ahead;
        Some(block)
    }
}
