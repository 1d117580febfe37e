//! Tables, as spreadsheets save them.
//!
//! `grid` splits the text into cells, `layout` finds the separator and the header, and `number` reads numbers with
//! either decimal mark. A cell stays a span of the text until it is used.

mod grid;
mod layout;
mod number;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use orrery_generator::arithmetic::{TIME, date};
use orrery_geometry::input::{Diagnostic, Place, Source, quote};

use grid::{Grid, unquoted};
use number::{Evidence, Mark, Reading};

/// The first cell of a last row that probably sums up the others.
const TOTALS: [&str; 4] = ["total", "totals", "sum", "grand total"];
/// How the files of Excel, LibreOffice and Numbers start.
const WORKBOOK_MAGIC: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub struct Table {
    source: Source,
    grid: Grid,
    /// The header's row in the grid. The table's own rows follow it.
    header: usize,
    columns: HashMap<String, u32>,
    /// For each column, the decimal marks that it has. They are looked for only when a number needs them.
    evidence: Vec<OnceCell<Evidence>>,
    evidence_of_all: OnceCell<Evidence>,
}

#[derive(Clone)]
pub struct Row {
    table: Rc<Table>,
    /// In the grid.
    index: u32,
}

#[derive(Clone)]
pub struct Cell {
    table: Rc<Table>,
    row: u32,
    column: u32,
}

impl Table {
    /// `used` are the names that the scene may be asking for.
    pub fn read(
        path: &Path,
        bytes: Vec<u8>,
        used: &HashSet<&str>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        if WORKBOOK_MAGIC.iter().any(|magic| bytes.starts_with(magic)) {
            let error = Diagnostic::error("this is a workbook or an archive, not a table of text");
            let hint = "open it in a spreadsheet program, and save the sheet as CSV";
            return Err(error.in_file(path).hint(hint));
        }
        let source = Source::decode(path, bytes);
        let (body, separator) = layout::separator(&source);
        let grid = Grid::split(&source, body, separator, usize::MAX)?;
        let header = layout::header(&source, &grid, used)?;
        warnings.extend(layout::skipped_data(&source, &grid, header));
        let columns = layout::names(&source, &grid, header, warnings);
        layout::check_widths(&source, &grid, header)?;

        let table = Self {
            evidence: vec![OnceCell::new(); grid.width(header)],
            evidence_of_all: OnceCell::new(),
            source,
            grid,
            header,
            columns,
        };
        warnings.extend(table.surprises());
        Ok(table)
    }

    fn surprises(&self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let last = self.written(self.grid.rows() - 1, 0);
        let is_total =
            |word: &&str| word.eq_ignore_ascii_case(unquoted(last).trim_end_matches(':'));
        if self.rows() == 0 {
            found.push(
                self.source
                    .warning(last, "the table has no rows below this header"),
            );
        } else if TOTALS.iter().any(is_total) {
            let warning = self
                .source
                .warning(last, "a row of totals is repeated like any other");
            found.push(warning.hint("remove it from the table"));
        }
        if let Some(&column) = self.columns.get(TIME) {
            let note = Diagnostic::note(format!(
                "inside the `repeat`, `{TIME}` is this column and not the time"
            ));
            let hint = format!(
                "to use both, put <let name=\"clock\" value=\"${TIME}\"/> before the `repeat`"
            );
            let place = self
                .source
                .place_of(self.written(self.header, column as usize));
            found.push(note.at(place).hint(hint));
        }
        found
    }

    /// Those below the header that are not empty.
    pub fn rows(&self) -> usize {
        self.grid.rows() - self.header - 1
    }

    pub fn row(self: &Rc<Self>, index: usize) -> Row {
        Row {
            table: self.clone(),
            index: (self.header + 1 + index) as u32,
        }
    }

    /// From left to right.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.columns.keys().map(String::as_str).collect();
        names.sort_by_key(|&name| self.columns[name]);
        names
    }

    pub fn place_of_header(&self) -> Place {
        self.source
            .place_of(self.grid.line(&self.source, self.header))
    }

    fn written(&self, row: usize, column: usize) -> &str {
        self.grid.cell(&self.source, row, column)
    }

    fn evidence(&self, column: usize) -> Evidence {
        *self.evidence[column].get_or_init(|| {
            let rows = self.header + 1..self.grid.rows();
            let cells = rows.map(|row| unquoted(self.written(row, column)));
            cells.map(Evidence::of).sum()
        })
    }

    /// The decimal mark of a `column` that has a number such as 1,234, in which `written` may also part thousands.
    fn decimal_mark(&self, column: usize, written: Mark) -> Option<Mark> {
        let own = self.evidence(column);
        if own != Evidence::default() {
            return own.mark();
        }
        // Spreadsheets that write decimal commas part their cells with semicolons or tabs.
        let separator = self.grid.separator;
        if written == Mark::Point && separator == b',' {
            return Some(Mark::Point);
        }
        let all = *self.evidence_of_all.get_or_init(|| {
            let rows = self.header + 1..self.grid.rows();
            let cells = rows.flat_map(|row| self.grid.cells(&self.source, row));
            cells.map(unquoted).map(Evidence::of).sum()
        });
        if all == Evidence::default() && written == Mark::Point && separator != b';' {
            return Some(Mark::Point);
        }
        all.mark()
    }
}

impl Row {
    pub fn table(&self) -> &Table {
        &self.table
    }

    pub fn cell(&self, name: &str) -> Option<Cell> {
        Some(Cell {
            column: *self.table.columns.get(name)?,
            row: self.index,
            table: self.table.clone(),
        })
    }

    pub fn place(&self) -> Place {
        let Table { source, grid, .. } = &*self.table;
        source.place_of(grid.line(source, self.index as usize))
    }
}

impl Cell {
    fn written(&self) -> &str {
        self.table.written(self.row as usize, self.column as usize)
    }

    /// In bytes, with its separator.
    pub fn length(&self) -> usize {
        let span = self
            .table
            .grid
            .span(self.row as usize, self.column as usize);
        span.map_or(0, |span| span.len())
    }

    pub fn is_empty(&self) -> bool {
        unquoted(self.written()).is_empty()
    }

    /// As it is spelt, less its quotes and the blanks round it.
    pub fn text(&self) -> String {
        let written = self.written();
        let text = unquoted(written);
        if text.len() == written.len() {
            return text.into();
        }
        let text = text.replace("\"\"", "\"");
        text.replace("\r\n", "\n").replace('\r', "\n")
    }

    /// A date counts as days from J2000.
    pub fn number(&self) -> Option<f64> {
        let text = unquoted(self.written());
        match number::read(text) {
            Reading::Number(number) => Some(number),
            Reading::Ambiguous(written) => {
                let mark = self.table.decimal_mark(self.column as usize, written)?;
                number::with_mark(text, mark)
            }
            Reading::Text => date::parse(text)?.ok(),
        }
    }

    /// Whether it is a number that means something else, or nothing, where decimals have a point and thousands no mark.
    pub fn is_localised_number(&self) -> bool {
        let text = unquoted(self.written());
        number::read(text) != Reading::Text
            && self.number() != Some(text.parse().unwrap_or(f64::NAN))
    }

    pub fn place(&self) -> Place {
        self.table.source.place_of(self.written())
    }

    /// Why it has no [`Cell::number`].
    pub fn error(&self) -> Diagnostic {
        let text = self.text();
        let heading = quote(unquoted(
            self.table.written(self.table.header, self.column as usize),
        ));
        let error = if text.is_empty() {
            Diagnostic::error(format!("this row has nothing under {heading}, where a number is needed"))
                .hint("fill the cell in, or give empty cells a value with a `default` inside the `repeat`")
        } else if let Some(Err(error)) = date::parse(&text) {
            error
        } else if matches!(number::read(&text), Reading::Ambiguous(_)) {
            let whole = text.replace(['.', ','], "");
            Diagnostic::error(format!(
                "{} could have decimals or thousands, and the table does not show which",
                quote(&text)
            ))
            .hint(format!("write {text}0 or {whole}"))
        } else {
            Diagnostic::error(format!("{} under {heading} is not a number", quote(&text)))
                .hint("write numbers like -1.25 or 3e8, with their unit in the header, and dates like 2026-12-25")
        };
        error.at(self.place())
    }
}
