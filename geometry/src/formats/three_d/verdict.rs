//! Chooses among the candidates, and says how sure the choice is.

use std::cmp::Reverse;

use glam::Vec3;

use super::candidate::{Candidate, sample};
use super::evidence::{FEW_TRIANGLES, MIN_JOINED, Normals, SAMPLE, Sample};
use super::plan::Attribute;
use super::soup::{Column, Soup};
use super::table::Table;
use super::{Layout, Reading, labelled, proposals};
use crate::input::Diagnostic;
use crate::mesh::{Faces, Mesh};

/// Such a file is no model; weighing all its plans would only take long.
const MAX_PLANS: usize = 20_000;
pub(super) const NO_STRIPS: &str =
    "write three vertices for each triangle, counter-clockwise, not strips or fans";
const CUT_OFF: &str = "the file is cut off or damaged; write it again";

/// `named`, unless it names the words round the numbers and says nothing of their order.
fn wanted_order(named: Option<Layout>) -> Option<Layout> {
    named.filter(|named| ![Layout::Report, Layout::Sections, Layout::Tagged].contains(named))
}

/// The ways to read the table, the best first.
pub(super) fn ranked<'a>(table: &'a Table, named: Option<Layout>) -> Vec<Candidate<'a>> {
    let (start, stated) = labelled::report_header(table);
    let wanted = wanted_order(named);
    let plans = proposals::propose(table, start, &stated)
        .into_iter()
        .take(MAX_PLANS);
    let mut candidates: Vec<Candidate> = plans
        .filter_map(|plan| Candidate::new(plan, table, &stated, wanted))
        .collect();
    // The sort is stable, so a tie goes to the commoner order of attributes, which is proposed first.
    candidates.sort_by_key(|candidate| Reverse(candidate.rank));
    candidates
}

pub(super) fn infer(table: &Table, named: Option<Layout>) -> Result<Reading, Diagnostic> {
    let (start, _) = labelled::report_header(table);
    let wanted = wanted_order(named);
    let candidates = ranked(table, named);
    let Some(best) = candidates.first() else {
        return Err(explain(table, start, wanted));
    };

    labelled::check_titles(table, &best.plan)?;
    best.check_indices(table)?;
    let warning = best
        .check_counts(table)
        .map_err(|()| explain(table, start, wanted))?;
    let doubt = if named.is_none() {
        best.doubt(table, &candidates)
    } else {
        None
    };
    let mesh = best
        .mesh(table)
        .ok_or_else(|| explain(table, start, wanted))?;

    let layout = match labelled::titled_layout(table) {
        Some(titled) if best.plan.indices.is_none() => titled,
        _ => best.layout,
    };
    Ok(Reading {
        layout,
        mesh,
        warning: warning.or(doubt),
        guesses_normals_first: best.plan.attributes().next() == Some(Attribute::Normal),
    })
}

impl Candidate<'_> {
    fn check_indices(&self, table: &Table) -> Result<(), Diagnostic> {
        let Some(indices) = &self.plan.indices else {
            return Ok(());
        };
        let count = self.plan.vertex_count;
        let highest = indices.extent.highest;
        if highest - indices.base(count) < count {
            return Ok(());
        }
        let message = format!("index {highest} is out of range: there are {count} vertices");
        let hint = format!("indices run from 0 to {}", count - 1);
        let mut offsets = indices.span.clone();
        let offset = offsets.find(|&offset| table.integer(offset) == Some(highest));
        let error = Diagnostic::error(message).hint(hint);
        Err(table.at_number(offset.unwrap_or(indices.span.start), error))
    }

    /// Overrules a count that does not fit, unless the file may be cut off.
    fn check_counts(&self, table: &Table) -> Result<Option<Diagnostic>, ()> {
        let lacks_count = self.counts.explained == 0
            || (self.plan.indices.is_some()
                && !(self.counts.has_index_count && self.counts.has_vertex_count));
        let unexplained = self.counts.unexplained.iter();
        let declared = unexplained.filter_map(|&offset| Some((table.integer(offset)?, offset)));
        let Some((declared, offset)) = declared.max().filter(|_| lacks_count) else {
            return Ok(None);
        };
        let corners = self.plan.corner_count();
        if self.counts.explained > 0 && declared <= corners / 3 {
            return Ok(None);
        }

        let counts_numbers = self.counts_numbers(table);
        let is_closed = || sample(&self.plan, self.sample.soup, table, usize::MAX).is_closed();
        if counts_numbers && is_closed() {
            return Ok(None);
        }
        let may_be_cut_off =
            (declared > corners || self.plan.indices.is_some()) && !counts_numbers && !is_closed();
        if may_be_cut_off || starts_a_block_of_normals(table, self.plan.header.end, declared) {
            return Err(());
        }

        let warning = Diagnostic::warning(format!(
            "the count is {declared}, but {corners} vertices follow; all of them are used"
        ));
        let hint = format!("the count should be {corners}, unless the file is cut off");
        Ok(Some(table.at_number(offset, warning.hint(hint))))
    }

    fn doubt(&self, table: &Table, candidates: &[Self]) -> Option<Diagnostic> {
        let padding = self.plan.blocks[0].record.padding;
        if padding > 0 {
            return Some(Diagnostic::warning(format!(
                "the last {padding} numbers of each row have no known meaning, and are not used"
            )));
        }

        if let Some(indices) = &self.plan.indices
            && 4 * (indices.extent.highest + 1) < 3 * self.plan.vertex_count
        {
            return Some(Diagnostic::warning("the last vertices are in no triangle").hint(CUT_OFF));
        }
        let is_unguided = self.layout == Layout::OneLine && self.counts.explained == 0;
        if self.is_like_indices() || (is_unguided && self.rank.contradictions != Reverse(0)) {
            let warning = Diagnostic::warning(
                "the numbers make no likely surface, so they may have been misread",
            );
            return Some(warning.hint(format!(
                "if the shape is right, say so with layout=\"{}\"",
                self.layout.name()
            )));
        }

        let bits = |candidate: &Self| -> Vec<_> {
            let bits = |at: Vec3| at.to_array().map(f32::to_bits);
            candidate.sample.positions().map(bits).collect()
        };
        let differs = |other: &&Self| {
            other.plan.corner_count() != self.plan.corner_count() || bits(other) != bits(self)
        };
        let mut tied = candidates.iter().filter(|other| other.rank == self.rank);

        // Bare rows of three are most often all positions, and nothing in them can prove otherwise.
        let is_bare = self.counts.explained == 0
            && self.plan.indices.is_none()
            && table.runs.len() == 1
            && table.runs[0].width == 3;
        let other = match tied.find(differs) {
            Some(rival) => rival.layout,
            None if is_bare && self.plan.attributes().count() > 1 => Layout::Xyz,
            None => return None,
        };

        let what = match self.layout {
            Layout::Pairs => "positions and normals in turn",
            Layout::Lines333 => "a position, a normal and texture coordinates in turn",
            Layout::Blocks => "that the positions are followed by other attributes",
            _ => "the likeliest",
        };
        let taken = self.layout.name();
        let warning = Diagnostic::warning(format!(
            "the layout is ambiguous; assumed {what} (`{taken}`)"
        ));
        if other == self.layout {
            let hint = "check the model's shape; to be sure, write it again as OBJ";
            return Some(warning.hint(hint));
        }
        let other = other.name();
        Some(warning.hint(format!(
            "settle it with layout=\"{taken}\" or layout=\"{other}\" on the model, or --layout on the generator"
        )))
    }

    /// Whether the positions look like indices, as when a file is cut off after its indices.
    fn is_like_indices(&self) -> bool {
        let is_unproven = if self.plan.indices.is_some() {
            !self.counts.has_vertex_count
        } else {
            self.joined < MIN_JOINED
        };
        is_unproven
            && self.sample.triangles.len() > FEW_TRIANGLES / 2
            && self.sample.is_all_whole()
            && self.sample.positions().any(|at| at.max_element() > 1.0)
    }

    fn mesh(&self, table: &Table) -> Option<Mesh> {
        let soup = self.sample.soup;
        let Some(indices) = &self.plan.indices else {
            return soup.triangles();
        };
        let corners = indices
            .triangles(table, soup.count, usize::MAX)
            .into_flattened();
        let vertices = (0..soup.count).map(|index| soup.vertex(index)).collect();
        (!corners.is_empty()).then(|| Mesh::new(vertices, corners, Faces::TRIANGLES))
    }
}

/// Positions followed by some of their normals are a cut-off file, not a longer list of positions.
fn starts_a_block_of_normals(table: &Table, start: usize, count: usize) -> bool {
    let Some((positions, rest)) = table.numbers[start..].split_at_checked(count.saturating_mul(3))
    else {
        return false;
    };
    let soup = Soup {
        count: count.min(rest.len() / 3),
        normals: Some(Column::new(rest, 3)),
        ..Soup::of_positions(positions)
    };
    count.is_multiple_of(3) && Sample::of_corners(soup, SAMPLE).normals() == Some(Normals::Sure)
}

/// The likeliest reason why no plan will do.
fn explain(table: &Table, start: usize, wanted: Option<Layout>) -> Diagnostic {
    if start == table.numbers.len() {
        return Diagnostic::error("the model holds no triangles")
            .hint("write it again with the generator");
    }
    let last = table.numbers.len() - 1;
    if let Some(wanted) = wanted {
        let name = wanted.name();
        let message = format!("the numbers do not add up to the layout `{name}`");
        let hint = "leave the layout out to have it recognised";
        return table.at_number(last, Diagnostic::error(message).hint(hint));
    }

    let rows = table.count_rows_from(start);
    let numbers_after_first = last - start;
    let message = match table.integer(start) {
        Some(count)
            if !count.is_multiple_of(3) && count.checked_mul(3) == Some(numbers_after_first) =>
        {
            let error = Diagnostic::error(format!("{count} vertices make no whole triangles"));
            return table.at_number(start, error.hint(NO_STRIPS));
        }
        Some(count) if table.row_at(start).len() == 1 && rows == 2 => {
            format!(
                "the count {count} does not fit the {numbers_after_first} numbers that follow it"
            )
        }
        Some(count) if table.row_at(start).len() == 1 => format!(
            "the count {count} does not fit the {} rows that follow it",
            rows - 1
        ),
        _ if rows == 1 => format!(
            "these {} numbers make no surface in any layout",
            last + 1 - start
        ),
        _ => format!("these {rows} rows make no whole triangles in any layout"),
    };
    let odd_row = table.odd_row();
    let may_be_strips = odd_row.is_none() && (last + 1 - start).is_multiple_of(3);
    let hint = if may_be_strips {
        format!("{NO_STRIPS}; or else {CUT_OFF}")
    } else {
        CUT_OFF.into()
    };
    table.at_number(
        odd_row.unwrap_or(last),
        Diagnostic::error(message).hint(hint),
    )
}
