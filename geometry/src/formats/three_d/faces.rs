//! Blocks of indices.

use std::ops::Range;

use foldhash::HashMap;

use super::table::Table;

/// How many indices are looked at before the whole block is.
const PREVIEW: usize = 300;
const PAGE: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Topology {
    Triangles,
    /// A triangle strip on each row.
    Strips,
    /// A polygon on each row.
    Polygons,
    /// The same, after the number of its corners.
    CountedPolygons,
}

#[derive(Clone)]
pub(super) struct Indices {
    pub span: Range<usize>,
    pub topology: Topology,
    pub extent: Extent,
}

#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub lowest: usize,
    pub highest: usize,
}

/// Whether a triangle has three different corners.
pub(super) fn is_proper<T: PartialEq>([a, b, c]: &[T; 3]) -> bool {
    a != b && b != c && a != c
}

impl Extent {
    const EMPTY: Self = Self {
        lowest: usize::MAX,
        highest: 0,
    };

    /// `None` if the numbers in `span` cannot be indices.
    pub fn of(
        table: &Table,
        span: Range<usize>,
        pages: &mut HashMap<usize, Option<Self>>,
    ) -> Option<Self> {
        // Normals such as 0 1 0 are whole numbers too, but never name three different vertices.
        let preview = &table.numbers.get(span.clone())?[..span.len().min(PREVIEW)];
        let is_index = |number: &f32| number.fract() == 0.0 && number.is_sign_positive();
        if !preview.iter().all(is_index) || !preview.array_windows().any(is_proper) {
            return None;
        }

        let mut extent = Self::EMPTY;
        let mut offset = span.start;
        while offset < span.end {
            // Many spans are tried, and each whole page of numbers is looked through only once.
            let end = (offset + 1).next_multiple_of(PAGE).min(span.end);
            let piece = if end - offset == PAGE {
                *pages
                    .entry(offset)
                    .or_insert_with(|| Self::of_each(table, offset..end))
            } else {
                Self::of_each(table, offset..end)
            };
            extent = extent.joined(piece?);
            offset = end;
        }
        Some(extent)
    }

    fn of_each(table: &Table, mut span: Range<usize>) -> Option<Self> {
        span.try_fold(Self::EMPTY, |extent, offset| {
            let index = table.integer(offset)?;
            Some(extent.joined(Self {
                lowest: index,
                highest: index,
            }))
        })
    }

    fn joined(self, other: Self) -> Self {
        Self {
            lowest: self.lowest.min(other.lowest),
            highest: self.highest.max(other.highest),
        }
    }
}

impl Indices {
    /// The index of the first vertex: 1 if no index is 0 and the highest equals the count, and otherwise 0.
    pub fn base(&self, vertex_count: usize) -> usize {
        usize::from(self.extent.lowest > 0 && self.extent.highest == vertex_count)
    }

    /// The values that a count before this block could have: of indices, triangles or rows.
    pub fn sizes(&self, table: &Table) -> [usize; 3] {
        let rows = table.count_rows_from(self.span.start) - table.count_rows_from(self.span.end);
        let length = self.span.len();
        match self.topology {
            Topology::Triangles => [length, length / 3, length],
            _ => [length, length / 3, rows],
        }
    }

    /// At least the first `wanted` triangles, or all that there are.
    pub fn triangles(&self, table: &Table, vertex_count: usize, wanted: usize) -> Vec<[u32; 3]> {
        let base = self.base(vertex_count);
        let index = |offset: usize| table.integer(offset).unwrap_or(0).saturating_sub(base) as u32;
        if self.topology == Topology::Triangles {
            let firsts = self.span.clone().step_by(3).take(wanted);
            return firsts
                .map(|first| [first, first + 1, first + 2].map(index))
                .collect();
        }

        let mut triangles = Vec::new();
        for row in table.rows_in(&self.span).take(wanted) {
            let first = row.start + usize::from(self.topology == Topology::CountedPolygons);
            let corners = |last: usize| match self.topology {
                Topology::Strips if (last - first).is_multiple_of(2) => [last - 2, last - 1, last],
                Topology::Strips => [last - 1, last - 2, last],
                _ => [first, last - 1, last],
            };
            let offsets = (first + 2..row.end).take(wanted).map(corners);
            triangles.extend(offsets.map(|offsets| offsets.map(index)).filter(is_proper));
            if triangles.len() >= wanted {
                break;
            }
        }
        triangles
    }
}

/// The ways in which the rows of `span` could be faces.
pub(super) fn topologies(table: &Table, span: &Range<usize>) -> Vec<Topology> {
    let is_free_form = table.is_free_form(span);
    let has_whole_rows = table.starts_row(span.start) && table.starts_row(span.end);
    let runs = || table.runs_in(span).filter(|run| run.width > 0);

    let mut found = Vec::new();
    if span.len().is_multiple_of(3)
        && (is_free_form || (has_whole_rows && runs().all(|run| run.width.is_multiple_of(3))))
    {
        found.push(Topology::Triangles);
    }
    if has_whole_rows && runs().all(|run| run.width >= 3) && runs().any(|run| run.width > 3) {
        let mut rows = table.rows_in(span);
        if rows.all(|row| table.integer(row.start) == Some(row.len() - 1)) {
            return vec![Topology::CountedPolygons];
        }
        found.extend([Topology::Strips, Topology::Polygons]);
    }
    found
}
