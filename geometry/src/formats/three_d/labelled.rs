//! The words among the numbers: labels that say what they are, titles, and typos.

use foldhash::HashMap;

use super::evidence::{MIN_JOINED, SAMPLE, Sample};
use super::plan::Plan;
use super::soup::Soup;
use super::table::{Run, Table};
use super::{Layout, Reading};
use crate::input::{Diagnostic, quote};

const MAX_STATED_COUNTS: usize = 8;
/// `Triangles: 18` is a count, and `Slices: 8` is not.
const COUNT_WORDS: [&str; 9] = [
    "vert", "vért", "tri", "face", "point", "pont", "ind", "count", "total",
];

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
    let error = Diagnostic::error(format!("expected a number, found {}", quote(run.word)));
    let hint = "mend the line, or write the model again";
    table.at_text(run.word, error.hint(hint))
}

/// Reads a file in which labels alone say what every number is.
///
/// Unlike inference, this copes with triangles that lack an attribute, and with sections that repeat.
pub(super) fn read(table: &Table) -> Option<Reading> {
    let runs = body(table)?;
    let worded = || runs.iter().filter(|run| !run.word.is_empty());
    let has_titles = worded().any(|run| run.width == 0) && !runs[0].word.is_empty();
    let has_tags = worded().any(|run| run.width > 1);
    if !(has_titles || has_tags) || worded().any(|run| kind(run).is_none()) {
        return None;
    }

    // Beside `vertices`, `triangles` means indices.
    let mut position_words = worded()
        .filter(|run| kind(run) == Some(Kind::Positions))
        .map(|run| run.word.to_lowercase());
    let names_triangles = position_words.clone().any(|word| word.contains("tri"));
    if names_triangles && position_words.any(|word| !word.contains("tri")) {
        return None;
    }

    let lists = sort_by_kind(runs, &table.numbers)?;
    let soup = Soup::of_lists(&lists);
    let is_interleaved = runs
        .iter()
        .any(|run| run.width == 6 && !run.word.is_empty() && kind(run) == Some(Kind::Positions));
    let is_cut_off = table.row_at(0).len() == 1
        && table.runs[0].word.is_empty()
        && table.integer(0) > Some(lists[0].len());
    // With no normals of their own, "positions" may have them mixed in.
    let is_surface = !lists[1].is_empty()
        || soup.count <= 3
        || Sample::of_corners(soup, SAMPLE).joined_fraction() > MIN_JOINED;
    if is_interleaved || is_cut_off || !is_surface {
        return None;
    }
    let layout = if has_tags {
        Layout::Tagged
    } else {
        titled_layout(table).unwrap_or(Layout::Sections)
    };
    Some(Reading::new(layout, soup.triangles()?))
}

/// The runs from the first vector on, with the title before it.
pub(super) fn body<'a>(table: &'a Table) -> Option<&'a [Run<'a>]> {
    let (start, _) = report_header(table);
    let first_numbers = table
        .runs
        .iter()
        .position(|run| run.first >= start && run.width > 1)?;
    Some(&table.runs[first_numbers.saturating_sub(1)..])
}

/// Positions, normals and texture coordinates in a list each. `numbers` has an entry for each of the table's.
pub(super) fn sort_by_kind<T: Copy + Default>(runs: &[Run], numbers: &[T]) -> Option<[Vec<T>; 3]> {
    let mut lists = [const { Vec::new() }; 3];
    let mut section = Kind::Positions;
    let mut previous = Kind::Positions;
    let mut leader = None;
    for run in runs {
        let own = if run.word.is_empty() {
            section
        } else {
            kind(run)?
        };
        if run.width <= 1 {
            section = own;
            continue;
        }
        let numbers = &numbers[run.numbers()];
        // Triangles that lack an attribute get zeros, so that the lists stay in step. That can
        // be seen only where each starts with its positions.
        let positions_lead = *leader.get_or_insert(own) == Kind::Positions;
        let stride = if own == Kind::Uvs { 2 } else { 3 };
        if positions_lead && own == Kind::Positions && previous != own {
            let corners = lists[0].len() / 3;
            lists[1].resize(corners * 3, T::default());
            lists[2].resize(corners * 2, T::default());
        } else if positions_lead
            && own != Kind::Positions
            && !run.word.is_empty()
            && run.width == 3 * stride
            && run.rows == 1
        {
            let start = (lists[0].len() / 3).saturating_sub(3) * stride;
            lists[own as usize].resize(start.max(lists[own as usize].len()), T::default());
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

/// The name for a file that starts with a line of words.
pub(super) fn titled_layout(table: &Table) -> Option<Layout> {
    let first = table.runs[..header_runs(table)].first()?;
    Some(if kind(first).is_some() {
        Layout::Sections
    } else {
        Layout::Report
    })
}

fn is_header_line(run: &Run) -> bool {
    let starts_with_word =
        !run.word.is_empty() && run.first_line().trim_start().starts_with(run.word);
    let is_statement = run.rows == 1 && (run.width == 1 || run.first_line().contains([':', '=']));
    starts_with_word && (run.width == 0 || is_statement)
}

/// The number of leading runs that are titles or `Key: value` lines.
fn header_runs(table: &Table) -> usize {
    let is_label = |run: &Run| run.width > 1 && kind(run).is_some();
    let is_header = |run: &&Run| is_header_line(run) && !is_label(run);
    table.runs.iter().take_while(is_header).count()
}

/// Where the numbers start after a title and `Key: value` lines, and the counts among those.
pub(super) fn report_header(table: &Table) -> (usize, Vec<usize>) {
    let (header, body) = table.runs.split_at(header_runs(table));
    let start = body.first().map_or(table.numbers.len(), |run| run.first);
    let is_count = |run: &&Run| {
        let line = run.first_line().to_lowercase();
        run.width == 1 && COUNT_WORDS.iter().any(|word| line.contains(word))
    };
    let counts = header.iter().filter(is_count).take(MAX_STATED_COUNTS);
    let counts = counts.filter_map(|run| table.integer(run.first));
    (start, counts.collect())
}

/// The rows after the header with a word that no other row has, and that names no attribute.
fn lone_words<'a>(table: &'a Table) -> impl Iterator<Item = &'a Run<'a>> {
    let worded = || {
        table.runs[header_runs(table)..]
            .iter()
            .filter(|run| !run.word.is_empty())
    };
    let mut uses: HashMap<&str, usize> = HashMap::default();
    for run in worded() {
        *uses.entry(run.word).or_default() += run.rows;
    }
    worded().filter(move |run| uses[run.word] == 1 && kind(run).is_none())
}

/// Refuses a word that stands where a number should.
pub(super) fn check_words(table: &Table) -> Result<(), Diagnostic> {
    if table.numbers.is_empty()
        && let Some(run) = table.runs.first()
    {
        return Err(stray(table, run));
    }
    let is_amid_numbers = |run: &&Run| {
        let line = run.first_line().trim();
        !run.word.is_empty()
            && !line.starts_with(run.word)
            && !line.ends_with(run.word)
            && kind(run).is_none()
    };
    let is_typo = |run: &&Run| {
        run.width > 1 && !run.word.ends_with([':', '=']) && !run.word.eq_ignore_ascii_case("f")
    };
    let amid = table.runs[header_runs(table)..]
        .iter()
        .filter(|run| run.width > 0 && !run.word.ends_with('='))
        .find(is_amid_numbers);
    match amid.or_else(|| lone_words(table).find(is_typo)) {
        Some(run) => Err(stray(table, run)),
        None => Ok(()),
    }
}

/// Refuses a word that interrupts one of the plan's blocks. Between blocks, any word is a title.
pub(super) fn check_titles(table: &Table, plan: &Plan) -> Result<(), Diagnostic> {
    let blocks = plan.blocks.iter().map(|block| &block.span);
    let spans = blocks.chain(plan.indices.iter().map(|indices| &indices.span));
    let interrupts = |run: &&Run| {
        spans
            .clone()
            .any(|span| span.start < run.first && run.first < span.end)
    };
    let found = lone_words(table).find(interrupts);
    found.map_or(Ok(()), |run| Err(stray(table, run)))
}
