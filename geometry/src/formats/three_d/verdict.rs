//! Chooses among plans, and says how sure the choice is.
//!
//! Each piece of evidence adds to a plan's score or takes from it. The weights are rough odds: that
//! triangles meet outweighs everything, then normals, then counts; habit only breaks ties.

use super::evidence::{LEAST_JOINED, Normals, SAMPLE, Sample};
use super::faces::{self, Topology};
use super::plan::{Attribute, Block, Plan};
use super::soup::{Column, Soup};
use super::table::Table;
use super::{Layout, Reading, labelled, proposals};
use crate::input::Diagnostic;
use crate::mesh::{Faces, Mesh};

const ALL_EDGES_JOINED: f32 = 10.0;
const STRONG: f32 = 3.0;
const FAIR: f32 = 2.0;
const SLIGHT: f32 = 1.0;
const HABIT: f32 = 0.25;
/// A different shape that scores this near the best is worth a warning.
const DOUBT: f32 = 1.0;

/// With a smaller share of joined edges, more triangles than a few are loose.
const SCATTERED: f32 = 0.1;
const WELL_JOINED: f32 = 0.55;
const FEW_TRIANGLES: usize = 8;
/// Such a file is no model; weighing all its plans would only take long.
const MOST_PLANS: usize = 20_000;
const CUT_OFF: &str = "the file is cut off or damaged; write it again";

struct Candidate<'a> {
    plan: Plan,
    layout: Layout,
    sample: Sample<'a>,
    counts: Counts,
    joined: f32,
    score: f32,
}

/// How a plan explains the counts that the file declares.
#[derive(Default)]
struct Counts {
    explained: usize,
    /// The places of the header's other numbers.
    unexplained: Vec<usize>,
    has_index_count: bool,
    has_vertex_count: bool,
    /// Whether one is of vertices or faces, which is far commoner than one of rows or numbers.
    has_usual_count: bool,
}

impl Counts {
    fn of(plan: &Plan, table: &Table, stated: &[usize]) -> Self {
        let vertices = plan.vertex_count;
        let index_sizes = plan
            .indices
            .as_ref()
            .map_or([0; 3], |indices| indices.sizes(table));
        let mut sizes = vec![vertices];
        if plan.indices.is_none() {
            sizes.push(vertices / 3);
        }
        // A lone count of numbers would also fit a file that is cut off at a third, so it proves nothing.
        if plan.indices.is_some()
            || plan.blocks.len() > 1
            || plan
                .attributes()
                .any(|attribute| attribute == Attribute::Uv)
        {
            sizes.extend(plan.blocks.iter().map(|block| block.span.len()));
            sizes.push(3 * vertices);
        }
        if plan.indices.is_none()
            && plan.blocks.len() == 1
            && !table.is_free_form(&plan.blocks[0].span)
        {
            sizes.push(table.count_rows_from(plan.header.end));
        }

        let mut counts = Self::default();
        let mut note = |count: usize| {
            let is_of_indices = count > 0 && index_sizes.contains(&count);
            let is_explained = is_of_indices || sizes.contains(&count);
            counts.has_index_count |= is_of_indices;
            counts.has_usual_count |=
                is_of_indices || count == vertices || count.checked_mul(3) == Some(vertices);
            counts.has_vertex_count |= sizes.contains(&count);
            counts.explained += usize::from(is_explained);
            is_explained
        };
        for &count in plan.counts.iter().chain(stated) {
            note(count);
        }
        let unexplained = plan
            .header
            .clone()
            .filter(|&place| !table.whole(place).is_some_and(&mut note))
            .collect();
        Self {
            unexplained,
            ..counts
        }
    }
}

pub(super) fn infer(table: &Table, named: Option<Layout>) -> Result<Reading, Diagnostic> {
    let (start, stated) = labelled::report_header(table);
    // These name the words round the numbers, and say nothing of their order.
    let wanted =
        named.filter(|named| ![Layout::Report, Layout::Sections, Layout::Tagged].contains(named));

    let plans = proposals::propose(table, start, &stated)
        .into_iter()
        .take(MOST_PLANS);
    let mut candidates: Vec<Candidate> = plans
        .filter_map(|plan| Candidate::weigh(plan, table, &stated, wanted))
        .collect();
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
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
    })
}

impl<'a> Candidate<'a> {
    /// `None` if the plan is not worth considering.
    fn weigh(
        plan: Plan,
        table: &'a Table,
        stated: &[usize],
        wanted: Option<Layout>,
    ) -> Option<Self> {
        let layout = plan.layout(table);
        if wanted.is_some_and(|wanted| {
            wanted != layout && (wanted, layout) != (Layout::Xyz, Layout::CountXyz)
        }) {
            return None;
        }
        let counts = Counts::of(&plan, table, stated);
        // A row that counts nothing, and is like those after it, is one of them.
        let last_row = table.row_at(plan.header.end.saturating_sub(1));
        let counts_nothing = last_row
            .clone()
            .all(|place| counts.unexplained.contains(&place));
        if counts_nothing
            && last_row.len() > 1
            && last_row.len() == table.row_at(plan.header.end).len()
        {
            return None;
        }

        // Where line breaks say nothing, a header is only as long as the counts that it explains.
        if table.is_free_form(&plan.blocks[0].span)
            && table.row_at(plan.header.start).len() != plan.header.len()
            && counts.unexplained.len() > counts.explained.max(1)
        {
            return None;
        }

        let soup = plan.soup(table)?;
        let sample = sample(&plan, soup, table, SAMPLE);
        // Rare orders are believed only if their normals prove them.
        let record = plan.blocks[0].record;
        if record.attributes.contains(&Attribute::FaceNormal)
            && !sample.are_face_normals(soup.normals?)
        {
            return None;
        }
        if record.attributes[0] != Attribute::Position
            && (!sample.is_unit(soup.normals?)
                || sample.judge_normals(soup.normals?) != Normals::Sure)
        {
            return None;
        }
        if plan.header.is_empty() && wanted.is_none() && sample.starts_with_a_count() {
            return None;
        }

        // Shared indices join their triangles even if the positions are misread, so those are judged apart.
        let shared = if plan.indices.is_some() {
            sample.shared_edge_share()
        } else {
            0.0
        };
        let joined = if shared > WELL_JOINED || (shared > 0.0 && sample.triangles.len() <= 2) {
            shared
        } else {
            sample.joined_share()
        };
        let mut candidate = Self {
            plan,
            layout,
            sample,
            counts,
            joined,
            score: 0.0,
        };
        if wanted.is_none() && joined < LEAST_JOINED && !candidate.is_vouched_for(table) {
            return None;
        }
        candidate.score = ALL_EDGES_JOINED * joined
            + candidate.index_score(table)?
            + candidate.count_score(table)
            + candidate.attribute_score();
        Some(candidate)
    }

    /// Whether its counts or its rows speak for it, even if its triangles do not.
    fn is_vouched_for(&self, table: &Table) -> bool {
        let Block { span, record } = &self.plan.blocks[0];
        let is_free_form = table.is_free_form(span) && table.numbers.len() > 9;
        if is_free_form && self.counts.explained == 0 {
            return false;
        }
        let has_unlikely_normals = || {
            self.sample
                .soup
                .normals
                .is_some_and(|normals| self.sample.judge_normals(normals) == Normals::Unlikely)
        };
        let rows_show_record =
            !is_free_form && !record.is_triangle && table.row_at(span.start).len() > 3;
        let is_interleaved = record.attributes.len() > 1;
        if is_interleaved
            && !rows_show_record
            && !record.attributes.contains(&Attribute::Uv)
            && has_unlikely_normals()
        {
            return false;
        }

        let header_width = table.row_at(self.plan.header.start).len();
        match self.counts.explained {
            0 => self.plan.indices.is_none() && self.plan.header.len() <= 1,
            // Two counts, of which one is left over, are those of a table that has lost its indices.
            explained => {
                self.plan.indices.is_some()
                    || self.counts.unexplained.len() < explained
                    || header_width >= 3
            }
        }
    }

    fn counts_numbers(&self, table: &Table) -> bool {
        self.plan.header.len() == 1
            && table.whole(self.plan.header.start)
                == Some(table.numbers.len() - self.plan.header.end)
    }

    fn count_score(&self, table: &Table) -> f32 {
        let Counts {
            explained,
            unexplained,
            ..
        } = &self.counts;
        let absent_blocks = self.plan.counts.iter().filter(|&&count| count == 0).count();
        let first = match (explained, unexplained.len()) {
            (0, 0) => 0.0,
            (0, 1) if self.counts_numbers(table) => SLIGHT,
            (0, _) => -SLIGHT,
            _ if self.counts.has_usual_count => FAIR - HABIT,
            _ => SLIGHT - HABIT,
        };
        first + HABIT * (*explained as f32 - absent_blocks as f32)
            - 2.0 * HABIT * unexplained.len() as f32
    }

    fn attribute_score(&self) -> f32 {
        let sample = &self.sample;
        let normals =
            sample
                .soup
                .normals
                .map_or(0.0, |normals| match sample.judge_normals(normals) {
                    Normals::Sure => STRONG,
                    Normals::Likely => SLIGHT + HABIT,
                    Normals::Unset => -SLIGHT - HABIT,
                    Normals::Unlikely => -STRONG,
                });
        let uvs = sample.soup.uvs.map_or(0.0, |uvs| {
            match (
                uvs.width,
                sample.is_flat(uvs),
                sample.is_in_unit_square(uvs),
            ) {
                (2, _, true) => SLIGHT,
                (2, _, false) => -FAIR,
                (_, false, _) => -STRONG,
                _ if sample.is_flat(sample.soup.positions) => -SLIGHT - HABIT,
                (_, _, true) => FAIR,
                (_, _, false) => HABIT,
            }
        });

        let roles: Vec<Attribute> = self.plan.attributes().map(Attribute::role).collect();
        let record = self.plan.blocks[0].record;
        let oddities = [
            (roles[0] != Attribute::Position, FAIR),
            (roles.ends_with(&[Attribute::Uv, Attribute::Normal]), HABIT),
            (record.is_triangle, HABIT),
            (record.attributes.contains(&Attribute::FaceNormal), HABIT),
            (record.padding > 0, FAIR),
        ];
        normals + uvs
            - oddities
                .iter()
                .filter(|(holds, _)| *holds)
                .map(|(_, cost)| cost)
                .sum::<f32>()
    }

    /// `None` if the indices are beyond belief.
    fn index_score(&self, table: &Table) -> Option<f32> {
        let Some(indices) = &self.plan.indices else {
            return Some(0.0);
        };
        let vertices = self.plan.vertex_count;
        let named = indices.extent.highest + 1 - indices.base(vertices);
        let is_all_sampled = self.sample.triangles.len() < SAMPLE;
        let used = if is_all_sampled && named == vertices {
            self.sample.distinct_vertices()
        } else {
            named
        };
        let is_counted = self.counts.has_index_count
            && self.counts.has_vertex_count
            && self.counts.explained >= 2;
        // A strip's triangles meet whatever its indices are, so rows that could be plain triangles must do much better.
        let could_be_triangles =
            faces::topologies(table, &indices.span).contains(&Topology::Triangles);
        let topology = match indices.topology {
            Topology::Triangles | Topology::CountedPolygons => 0.0,
            Topology::Strips | Topology::Polygons if could_be_triangles => -STRONG - FAIR,
            Topology::Strips => -SLIGHT,
            Topology::Polygons => -SLIGHT - HABIT,
        };

        let count_of_indices = if is_counted { SLIGHT } else { 0.0 };
        let shape = topology + count_of_indices + FAIR * self.sample.compactness();
        let stands_apart = table.runs_from(indices.span.start)[0].first == indices.span.start;
        let is_one_face = indices.topology != Topology::Triangles && indices.sizes(table)[2] == 1;
        if !is_counted && (is_one_face || indices.span.len() < vertices) {
            None
        } else if used == vertices {
            Some(shape + FAIR)
        } else if is_counted
            || (used < vertices
                && self.joined > LEAST_JOINED
                && (self.counts.has_vertex_count || stands_apart))
        {
            Some(shape - SLIGHT)
        } else {
            None
        }
    }

    fn check_indices(&self, table: &Table) -> Result<(), Diagnostic> {
        let Some(indices) = &self.plan.indices else {
            return Ok(());
        };
        let count = self.plan.vertex_count;
        let highest = indices.extent.highest;
        if highest - indices.base(count) < count {
            return Ok(());
        }
        let error = Diagnostic::error(format!(
            "index {highest} is out of range: there are {count} vertices"
        ));
        Err(table.at_number(
            indices.extent.place_of_highest,
            error.hint(format!("indices run from 0 to {}", count - 1)),
        ))
    }

    /// Overrules a count that does not fit, unless the file may be cut off.
    fn check_counts(&self, table: &Table) -> Result<Option<Diagnostic>, ()> {
        let lacks_count = self.counts.explained == 0
            || (self.plan.indices.is_some()
                && !(self.counts.has_index_count && self.counts.has_vertex_count));
        let declared = self
            .counts
            .unexplained
            .iter()
            .filter_map(|&place| Some((table.whole(place)?, place)))
            .max();
        let Some((declared, place)) = declared.filter(|_| lacks_count) else {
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
        Ok(Some(table.at_number(
            place,
            warning.hint(format!(
                "the count should be {corners}, unless the file is cut off"
            )),
        )))
    }

    fn doubt(&self, table: &Table, candidates: &[Self]) -> Option<Diagnostic> {
        if self.plan.blocks[0].record.padding > 0 {
            let message = format!(
                "the last {} numbers of each row have no known meaning, and are not used",
                self.plan.blocks[0].record.padding
            );
            return Some(Diagnostic::warning(message));
        }

        if let Some(indices) = &self.plan.indices
            && 4 * (indices.extent.highest + 1) < 3 * self.plan.vertex_count
        {
            return Some(Diagnostic::warning("the last vertices are in no triangle").hint(CUT_OFF));
        }
        let is_scattered = self.joined < SCATTERED
            && self.sample.triangles.len() > FEW_TRIANGLES
            && self.sample.soup.normals.is_none();
        if (is_scattered && self.counts.explained == 0) || self.is_like_indices() {
            let warning = Diagnostic::warning(
                "the numbers make no likely surface, so they may have been misread",
            );
            return Some(warning.hint(format!(
                "if the shape is right, say so with layout=\"{}\"",
                self.layout.name()
            )));
        }

        let positions = |candidate: &'_ Self| {
            candidate
                .sample
                .entries(candidate.sample.soup.positions)
                .map(|position| position.to_array().map(f32::to_bits))
                .collect::<Vec<_>>()
        };
        let differs = |other: &&Self| {
            other.plan.corner_count() != self.plan.corner_count()
                || positions(other) != positions(self)
        };
        let rival = candidates
            .iter()
            .take_while(|other| other.score > self.score - DOUBT)
            .find(differs);

        // Bare rows of three are most often all positions, and nothing in them can prove otherwise.
        let is_bare = self.counts.explained == 0
            && self.plan.indices.is_none()
            && table.runs.len() == 1
            && table.runs[0].width == 3;
        let other = match rival {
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
        Some(warning.hint(if other == self.layout {
   "check the model's shape; to be sure, write it again as OBJ".into()
  } else {
   format!("settle it with layout=\"{taken}\" or layout=\"{}\" on the model, or --layout on the generator", other.name())
  }))
    }

    /// As when a file that starts with its indices is cut off after them.
    fn is_like_indices(&self) -> bool {
        let is_unproven = if self.plan.indices.is_some() {
            !self.counts.has_vertex_count
        } else {
            self.joined < LEAST_JOINED
        };
        is_unproven
            && self.sample.triangles.len() > FEW_TRIANGLES / 2
            && self.sample.is_all_whole()
            && self
                .sample
                .entries(self.sample.soup.positions)
                .any(|position| position.max_element() > 1.0)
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

fn sample<'a>(plan: &Plan, soup: Soup<'a>, table: &Table, most: usize) -> Sample<'a> {
    match &plan.indices {
        Some(indices) => Sample {
            soup,
            triangles: indices.triangles(table, soup.count, most),
        },
        None => Sample::of_corners(soup, most),
    }
}

/// Positions followed by some of their normals are a cut-off file, not a longer list of positions.
fn starts_a_block_of_normals(table: &Table, start: usize, count: usize) -> bool {
    let Some((positions, rest)) = table.numbers[start..].split_at_checked(count.saturating_mul(3))
    else {
        return false;
    };
    let normals = Column::new(rest, 3);
    let soup = Soup {
        count: count.min(rest.len() / 3),
        positions: Column::new(positions, 3),
        normals: Some(normals),
        uvs: None,
    };
    count.is_multiple_of(3)
        && Sample::of_corners(soup, SAMPLE).judge_normals(normals) == Normals::Sure
}

/// The likeliest reason why no plan will do.
fn explain(table: &Table, start: usize, wanted: Option<Layout>) -> Diagnostic {
    if start == table.numbers.len() {
        return Diagnostic::error("the model holds no triangles")
            .hint("write it again with the generator");
    }
    let last = table.numbers.len() - 1;
    if let Some(wanted) = wanted {
        let error = Diagnostic::error(format!(
            "the numbers do not add up to the layout `{}`",
            wanted.name()
        ));
        return table.at_number(
            last,
            error.hint("leave the layout out to have it recognised"),
        );
    }

    let rows = table.count_rows_from(start);
    let message = match table.whole(start) {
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
    table.at_number(
        table.odd_row().unwrap_or(last),
        Diagnostic::error(message).hint(CUT_OFF),
    )
}
