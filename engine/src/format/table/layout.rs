//! Telling a table's separator, its header and the names of its columns.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use foldhash::{HashMap, HashSet};
use orrery_geometry::input::{Diagnostic, Source};

use super::grid::{Grid, unquoted};
use super::number::{self, Reading};

/// Of those that fit equally well, the first is taken: cells hold commas far more often than tabs.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// ASCII's unit separator, which no cell holds.
const OF_ONE_COLUMN: u8 = 0x1f;
/// The separator and the header are told from this many rows.
const SAMPLE_ROWS: usize = 1000;
const COMBINING_ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';

/// How often each number above 1 occurs.
fn tally(numbers: impl Iterator<Item = usize>) -> HashMap<usize, usize> {
    let mut counts = HashMap::default();
    for number in numbers.filter(|&number| number > 1) {
        *counts.entry(number).or_default() += 1;
    }
    counts
}

/// The text after Excel's line `sep=;`, and the separator that it names.
fn declared_separator(body: &str) -> Option<(&str, u8)> {
    let line = body.split(['\n', '\r']).next()?;
    let (word, named) = line.trim_matches('"').split_once('=')?;
    let separator = named.bytes().next().filter(u8::is_ascii)?;
    word.eq_ignore_ascii_case("sep")
        .then_some((&body[line.len()..], separator))
}

/// Such a table has no semicolon to show that it is of that kind.
fn is_one_column_of_decimal_commas(source: &Source) -> bool {
    let lines = source.lines().take(SAMPLE_ROWS);
    let mut with_commas = lines.filter(|line| line.contains(',')).peekable();
    with_commas.peek().is_some() && with_commas.all(|line| number::read(line) != Reading::Text)
}

/// The text of the rows, and the separator that gives the most of them an equal number of cells.
pub(super) fn separator(source: &Source) -> (&str, u8) {
    let body = source.body();
    let fit = |separator: u8| {
        // A damaged table is split again with its separator, which reports the damage.
        let grid = Grid::split(source, body, separator, SAMPLE_ROWS).ok();
        let Some(grid) = grid else {
            let lines = source.lines().take(SAMPLE_ROWS);
            return lines
                .filter(|line| line.as_bytes().contains(&separator))
                .count()
                .div_ceil(2);
        };
        // A text of nothing but this separator is an empty table.
        if grid.rows() == 0 {
            return 1;
        }
        let widths = tally((0..grid.rows()).map(|row| grid.width(row)));
        // In a table of one column, a single row may hold anything.
        let is_stray = grid.rows() > 1 && widths.values().sum::<usize>() == 1;
        widths
            .into_values()
            .max()
            .filter(|_| !is_stray)
            .unwrap_or(0)
    };
    declared_separator(body).unwrap_or_else(|| {
        if is_one_column_of_decimal_commas(source) {
            return (body, b';');
        }
        let fits = SEPARATORS.map(|separator| (separator, fit(separator)));
        let fitting = fits.into_iter().filter(|&(_, rows)| rows > 0);
        let best = fitting.min_by_key(|&(_, rows)| Reverse(rows));
        (body, best.map_or(OF_ONE_COLUMN, |(separator, _)| separator))
    })
}

/// The row that names the columns. `used` are the names that the scene may be asking for.
///
/// The table's shape alone cannot tell a title from a header with a gap or a year in it. So an earlier
/// row is taken if it has one of those names, and the likeliest row has none.
pub(super) fn header(
    source: &Source,
    grid: &Grid,
    used: &HashSet<&str>,
) -> Result<usize, Diagnostic> {
    let likeliest = likeliest_header(source, grid)?;
    let has_used_name = |row: &usize| {
        let mut headings = grid.cells(source, *row);
        headings.any(|heading| used.contains(name_of(heading).as_str()))
    };
    Ok((0..=likeliest).rfind(has_used_name).unwrap_or(likeliest))
}

/// A warning if a row between the first and the header holds a number, and so may be data.
pub(super) fn skipped_data(source: &Source, grid: &Grid, header: usize) -> Option<Diagnostic> {
    let is_number = |cell: &str| number::read(unquoted(cell)) != Reading::Text;
    let is_data = |row: &usize| {
        !grid.line(source, *row).starts_with('#') && grid.cells(source, *row).any(is_number)
    };
    let row = (1..header).find(is_data)?;
    let warning = source.warning(
        grid.line(source, row),
        "this row is above the header, so it is skipped",
    );
    let header = source.place_of(grid.line(source, header));
    Some(
        warning
            .hint("a file holds one table; start a remark with #")
            .also("the header", header),
    )
}

/// Titles fill fewer cells than the table's rows do. Of the rows up to the first full one, the header has the most words.
fn likeliest_header(source: &Source, grid: &Grid) -> Result<usize, Diagnostic> {
    let cells = |row: usize| {
        grid.cells(source, row)
            .map(unquoted)
            .filter(|cell| !cell.is_empty())
    };
    let filled = |row: usize| cells(row).count();
    let words = |row: usize| {
        cells(row)
            .filter(|cell| number::read(cell) == Reading::Text)
            .count()
    };

    let mut sample = 0..grid.rows().min(SAMPLE_ROWS);
    // One overfull row is a mistake, and not the table's width.
    let counts = tally(sample.clone().map(filled));
    let widest = counts
        .into_iter()
        .max_by_key(|&(cells, rows)| (rows > 1, cells));
    let full = widest.map_or(1, |(cells, _)| cells);

    // A title with commas in it is as full as the header. A gap or a number gives it away.
    let last_with_number = sample.clone().rfind(|&row| words(row) < filled(row));
    let is_full_title = |row: usize| {
        last_with_number.is_some_and(|last| last > row + 1)
            && words(row + 1) >= full
            && (words(row) < filled(row) || grid.has_gap_after(source, row))
    };
    let is_comment = |row: usize| grid.line(source, row).starts_with('#') || is_full_title(row);

    let last = sample.clone().last();
    let Some(first_full) = sample
        .find(|&row| filled(row) >= full && !is_comment(row))
        .or(last)
    else {
        let error = Diagnostic::error("the table is empty").in_file(source.path());
        return Err(
            error.hint("it needs a row that names the columns, and then a row for each thing")
        );
    };

    // Scripts put comments above the header, or make the header their last comment.
    let rank = |row: usize| {
        let precedence = if is_comment(row) { row } else { usize::MAX };
        (words(row).min(full), filled(row) > 1, precedence)
    };
    let header = (0..=first_full).min_by_key(|&row| Reverse(rank(row)));
    header.filter(|&row| words(row) > 0).ok_or_else(|| {
        let error = source.error(grid.line(source, 0), "the table has no header");
        error.hint("add a first row that names the columns")
    })
}

/// "Radius (km)" is `radius_km`. A name may not start with a digit, so "2nd" is `_2nd`.
fn name_of(heading: &str) -> String {
    // macOS may write an accent as a character of its own, which must not split the word.
    let lower = heading
        .to_lowercase()
        .replace(|c| COMBINING_ACCENTS.contains(&c), "");
    let words = lower.split(|c: char| !c.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    if name.starts_with(char::is_numeric) {
        format!("_{name}")
    } else {
        name
    }
}

/// The column of each name. The second `r` is `r_2`.
pub(super) fn names(
    source: &Source,
    grid: &Grid,
    header: usize,
    warnings: &mut Vec<Diagnostic>,
) -> HashMap<String, u32> {
    let mut columns = HashMap::default();
    let mut namesakes = Vec::new();
    for (column, heading) in (0..).zip(grid.cells(source, header)) {
        let name = name_of(heading);
        if !name.is_empty() && *columns.entry(name.clone()).or_insert(column) != column {
            namesakes.push((column, heading, name));
        }
    }

    let mut unused = HashMap::default();
    for (column, heading, name) in namesakes {
        let numbers = unused.entry(name.clone()).or_insert(2..);
        let mut numbered = numbers.map(|number| format!("{name}_{number}"));
        let own = numbered
            .find(|own| !columns.contains_key(own))
            .unwrap_or_default();
        let message = format!("an earlier column is `{name}` too, so this one is `{own}`");
        warnings.push(
            source
                .warning(heading, message)
                .hint("give it a heading of its own"),
        );
        columns.insert(own, column);
    }
    columns
}

/// Refuses a row with more cells than the header, since a stray separator has shifted them.
pub(super) fn check_widths(source: &Source, grid: &Grid, header: usize) -> Result<(), Diagnostic> {
    let is_filled = |cell: &str| !unquoted(cell).is_empty();
    let headed = grid
        .cells(source, header)
        .rposition(is_filled)
        .map_or(0, |last| last + 1);
    let wide_rows = (header + 1..grid.rows()).filter(|&row| grid.width(row) > grid.width(header));
    for row in wide_rows {
        if let Some(cell) = grid
            .cells(source, row)
            .skip(headed)
            .find(|cell| is_filled(cell))
        {
            let message = format!("this row has more cells than the {headed} of the header");
            let hint = format!(
                "put quotes round a cell that holds {:?}",
                char::from(grid.separator)
            );
            let header = source.place_of(grid.line(source, header));
            return Err(source
                .error(cell, message)
                .hint(hint)
                .also("the header", header));
        }
    }
    Ok(())
}
