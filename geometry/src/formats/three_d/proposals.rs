//! Every plan that accounts for all of a table's numbers, and respects its line breaks.

use std::ops::Range;

use foldhash::HashMap;

use super::faces::{self, Extent, Indices};
use super::plan::Attribute::{self, FaceNormal, Normal, Position, Uv, Uvw};
use super::plan::{Block, Plan, Record};
use super::table::Table;

const LONGEST_HEADER: usize = 6;
/// A file has few blocks, so only its first runs can be a whole block each.
const TELLING_RUNS: usize = 8;
/// The last indices name the last vertices.
const TELLING_TAIL: usize = 60;
const WIDEST_PADDED_ROW: usize = 12;
/// How many numbers a vertex may have in all, and in the blocks that follow the indices.
const VERTEX_LENGTHS: [usize; 5] = [3, 5, 6, 8, 9];
const TRAILING_LENGTHS: [usize; 5] = [0, 2, 3, 5, 6];
/// The most counts that may stand between the blocks.
const MAX_COUNTS: usize = 4;

/// What a block may hold for each vertex, and for each triangle. Commoner orders come first.
const BY_VERTEX: &[&[Attribute]] = &[
    &[Position],
    &[Position, Normal],
    &[Position, Uv],
    &[Position, Uvw],
    &[Position, Normal, Uv],
    &[Position, Uv, Normal],
    &[Position, Normal, Uvw],
    &[Position, Uvw, Normal],
    &[Normal, Position],
    &[Normal, Position, Uv],
    &[Uv, Normal, Position],
    &[Normal],
    &[Uv],
    &[Uvw],
    &[Normal, Uv],
];
const BY_TRIANGLE: &[&[Attribute]] = &[
    &[Position, Normal],
    &[Position, Uv],
    &[Position, Normal, Uv],
    &[Position, Uv, Normal],
    &[Position, Normal, Uvw],
    &[Position, FaceNormal],
    &[FaceNormal, Position],
];

struct Search<'a> {
    table: &'a Table<'a>,
    /// The counts from `Key: value` lines.
    stated_counts: &'a [usize],
    /// Vertex counts that the table suggests, whatever its header says.
    suggested_counts: Vec<usize>,
    extents: HashMap<Range<usize>, Option<Extent>>,
    pages: HashMap<usize, Option<Extent>>,
    plan: Plan,
    found: Vec<Plan>,
}

/// Finds the plans for the numbers from `start` on, by backtracking.
pub(super) fn propose(table: &Table, start: usize, stated_counts: &[usize]) -> Vec<Plan> {
    let mut search = Search {
        table,
        stated_counts,
        suggested_counts: suggested_counts(table, start),
        extents: HashMap::default(),
        pages: HashMap::default(),
        plan: Plan::default(),
        found: Vec::new(),
    };
    for end in start..table.numbers.len().min(start + LONGEST_HEADER + 1) {
        let has_count = (start..end).any(|offset| table.integer(offset) > Some(0));
        if end == start || has_count {
            search.plan.header = start..end;
            search.place_block(end, None);
        }
    }
    search.found
}

fn suggested_counts(table: &Table, start: usize) -> Vec<usize> {
    let mut counts = Vec::new();
    for run in table.runs_from(start).iter().take(TELLING_RUNS) {
        counts.extend([run.rows, run.rows / 2, run.rows / 3]);
        if run.rows <= 3 {
            counts.extend([2, 3, 6, 8].map(|length| run.width / length));
        }
    }

    // If there are indices, the highest tells how many vertices there are.
    let tail = table.numbers.len().saturating_sub(TELLING_TAIL);
    for numbers in [&table.numbers[start..], &table.numbers[tail..]] {
        let highest = numbers
            .iter()
            .fold(0.0, |highest: f32, &number| highest.max(number)) as usize;
        counts.extend([highest, highest.saturating_add(1)]);
    }
    counts
}

impl Search<'_> {
    /// Goes on after a block that ends at `at`.
    fn extend(&mut self, at: usize) {
        if at == self.table.numbers.len() {
            let mut blocks = self.plan.blocks.iter();
            let has_whole_triangles = match self.plan.indices {
                Some(_) => blocks.all(|block| !block.record.is_triangle),
                None => self.plan.vertex_count.is_multiple_of(3),
            };
            if !self.plan.blocks.is_empty() && has_whole_triangles {
                self.found.push(self.plan.clone());
            }
            return;
        }

        self.place_block(at, None);
        let stands_apart = self.table.row_at(at).len() == 1 || !self.table.starts_row(at + 1);
        if let Some(count) = self.table.integer(at)
            && stands_apart
            && self.plan.counts.len() < MAX_COUNTS
        {
            self.plan.counts.push(count);
            if count == 0 {
                self.extend(at + 1)
            } else {
                self.place_block(at + 1, Some(count))
            }
            self.plan.counts.pop();
        }
    }

    /// Tries every block that could start at `at`, and that fits the count before it if it has one.
    fn place_block(&mut self, at: usize, count: Option<usize>) {
        let known_count = self.plan.vertex_count;
        let records = self.records(at);
        for vertex_count in self.vertex_counts(at, count) {
            self.plan.vertex_count = vertex_count;
            for record in &records {
                self.place_vertices(at, count, *record);
            }
        }
        self.plan.vertex_count = known_count;

        if self.plan.indices.is_none() && self.table.integer(at).is_some() {
            for length in self.index_lengths(at, count) {
                self.place_indices(at..at + length, count);
            }
        }
    }

    fn place_vertices(&mut self, at: usize, count: Option<usize>, record: Record) {
        let vertex_count = self.plan.vertex_count;
        let span = at..at + vertex_count / record.vertices() * record.length();
        let fits_count = count.is_none_or(|count| {
            [vertex_count, span.len()].contains(&count)
                || count.checked_mul(3) == Some(vertex_count)
        });
        let fits_table =
            span.end <= self.table.numbers.len() && vertex_count.is_multiple_of(record.vertices());
        if fits_count && fits_table && self.table.rows_suit(&span, &record) {
            let end = span.end;
            self.plan.blocks.push(Block { span, record });
            self.extend(end);
            self.plan.blocks.pop();
        }
    }

    fn place_indices(&mut self, span: Range<usize>, count: Option<usize>) {
        let table = self.table;
        let Some(extent) = *self
            .extents
            .entry(span.clone())
            .or_insert_with(|| Extent::of(table, span.clone(), &mut self.pages))
        else {
            return;
        };
        for topology in faces::topologies(table, &span) {
            let indices = Indices {
                span: span.clone(),
                topology,
                extent,
            };
            if count.is_none_or(|count| indices.sizes(table).contains(&count)) {
                self.plan.indices = Some(indices);
                self.extend(span.end);
                self.plan.indices = None;
            }
        }
    }

    /// The first block has the positions, and each later one something new.
    fn records(&self, at: usize) -> Vec<Record> {
        let record = |is_triangle: bool| {
            move |&attributes: &&'static [Attribute]| Record {
                attributes,
                is_triangle,
                padding: 0,
            }
        };
        let mut records: Vec<Record> = BY_VERTEX
            .iter()
            .map(record(false))
            .chain(BY_TRIANGLE.iter().map(record(true)))
            .collect();
        let is_new = |attribute: &Attribute| {
            self.plan
                .attributes()
                .all(|known| known.role() != attribute.role())
        };
        records.retain(|record| {
            record.attributes.iter().all(is_new)
                && record.attributes.contains(&Position) == self.plan.blocks.is_empty()
        });

        let width = self.table.row_at(at).len();
        if self.plan.blocks.is_empty()
            && width <= WIDEST_PADDED_ROW
            && !VERTEX_LENGTHS.contains(&width)
        {
            let shorter = records
                .iter()
                .filter(|record| !record.is_triangle && record.length() < width);
            let padded: Vec<Record> = shorter
                .map(|record| Record {
                    padding: width - record.length(),
                    ..*record
                })
                .collect();
            records.extend(padded);
        }
        records
    }

    fn declared_counts(&self, count: Option<usize>) -> Vec<usize> {
        let header = self.plan.header.clone();
        let mut counts: Vec<usize> = header
            .filter_map(|offset| self.table.integer(offset))
            .collect();
        counts.extend(count.iter().chain(self.stated_counts));
        counts.retain(|&count| count <= self.table.numbers.len());
        counts
    }

    fn vertex_counts(&self, at: usize, count: Option<usize>) -> Vec<usize> {
        if self.plan.vertex_count > 0 {
            return vec![self.plan.vertex_count];
        }

        let left = self.table.numbers.len() - at;
        let mut counts = self.suggested_counts.clone();
        for declared in self.declared_counts(count) {
            // Writers count vertices, triangles or numbers.
            counts.extend([declared, 3 * declared]);
            let quotient = |length| declared.is_multiple_of(length).then(|| declared / length);
            counts.extend(VERTEX_LENGTHS.into_iter().filter_map(quotient));
        }
        // A triangle with one normal has four numbers to a vertex.
        let lengths = VERTEX_LENGTHS
            .into_iter()
            .chain([4, self.table.row_at(at).len().max(1)]);
        counts.extend(lengths.map(|length| left / length));
        if let Some(indices) = &self.plan.indices {
            counts.extend([indices.extent.highest, indices.extent.highest + 1]);
        }
        distinct_within(counts, 3..left / 3 + 1)
    }

    fn index_lengths(&self, at: usize, count: Option<usize>) -> Vec<usize> {
        let table = self.table;
        let left = table.numbers.len() - at;
        let mut lengths = vec![table.row_at(at).end - at];
        let first_run = table.runs_from(at).first();
        lengths.extend(first_run.map(|run| run.numbers().end - at));
        for declared in self.declared_counts(count) {
            lengths.extend([declared, 3 * declared]);
            if table.row_at(at).len() >= 3 {
                let last_row = table.rows_from(at).take(declared).last();
                lengths.extend(last_row.map(|row| row.end - at));
            }
        }
        let before = |vertex_count: usize| {
            move |length: &usize| left.checked_sub(length.checked_mul(vertex_count)?)
        };
        if self.plan.vertex_count > 0 {
            let trailing = TRAILING_LENGTHS.iter();
            lengths.extend(trailing.filter_map(before(self.plan.vertex_count)));
        } else {
            for &vertex_count in &self.suggested_counts {
                lengths.extend(VERTEX_LENGTHS.iter().filter_map(before(vertex_count)));
            }
        }
        distinct_within(lengths, 3..left + 1)
    }
}

fn distinct_within(mut numbers: Vec<usize>, range: Range<usize>) -> Vec<usize> {
    numbers.retain(|number| range.contains(number));
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
