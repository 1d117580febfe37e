//! A plan with its rank among the other plans for the same file.

use std::cmp::Reverse;

use super::Layout;
use super::counts::Counts;
use super::evidence::{MIN_JOINED, Normals, SAMPLE, Sample};
use super::faces::{self, Indices, Topology};
use super::plan::{Attribute, Block, Plan};
use super::soup::Soup;
use super::table::Table;

/// More than half of the edges, which is more than separate quads have.
const WELL_JOINED: f32 = 0.55;

/// The greatest rank wins. A field counts only where all those before it are equal.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    is_surface: bool,
    has_proper_triangles: bool,
    /// How many of the plan's claims the numbers contradict, such as normals that fit no face.
    pub contradictions: Reverse<usize>,
    is_well_joined: bool,
    /// How many of its claims they confirm.
    confirmations: usize,
    has_sure_normals: bool,
    /// The counts that it explains, less those that it does not.
    net_counts: isize,
    /// The fraction of joined edges, rounded because it comes from a sample.
    joined_tenths: u8,
    starts_with_position: bool,
}

pub(super) struct Candidate<'a> {
    pub plan: Plan,
    pub layout: Layout,
    pub sample: Sample<'a>,
    pub counts: Counts,
    pub joined: f32,
    pub rank: Rank,
}

impl<'a> Candidate<'a> {
    /// `None` if the plan is not worth considering.
    pub fn new(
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
        // A header row that counts nothing, and is as wide as the next row, is really data.
        let last_row = table.row_at(plan.header.end.saturating_sub(1));
        let counts_nothing = last_row
            .clone()
            .all(|offset| counts.unexplained.contains(&offset));
        if counts_nothing
            && last_row.len() > 1
            && last_row.len() == table.row_at(plan.header.end).len()
        {
            return None;
        }

        // Where line breaks carry no information, a header is only as long as the counts that it explains.
        if table.is_free_form(&plan.blocks[0].span)
            && table.row_at(plan.header.start).len() != plan.header.len()
            && counts.unexplained.len() > counts.explained.max(1)
        {
            return None;
        }

        let soup = plan.soup(table)?;
        let sample = sample(&plan, soup, table, SAMPLE);
        // Rare orders are believed only if their normals prove them.
        let is_believed = match plan.blocks[0].record.attributes {
            order if order.contains(&Attribute::FaceNormal) => {
                sample.are_face_normals(soup.normals?)
            }
            [Attribute::Position, ..] => true,
            _ => sample.is_unit(soup.normals?) && sample.normals() == Some(Normals::Sure),
        };
        if !is_believed {
            return None;
        }
        if plan.header.is_empty() && wanted.is_none() && sample.starts_with_a_count() {
            return None;
        }

        // Shared indices join their triangles even if the positions are misread, so those are judged apart.
        let shared = if plan.indices.is_some() {
            sample.joined_fraction_by_index()
        } else {
            0.0
        };
        let joined = if shared > WELL_JOINED || (shared > 0.0 && sample.triangles.len() <= 2) {
            shared
        } else {
            sample.joined_fraction()
        };
        let mut candidate = Self {
            plan,
            layout,
            sample,
            counts,
            joined,
            rank: Rank::default(),
        };
        if wanted.is_none() && joined < MIN_JOINED && !candidate.has_other_evidence(table) {
            return None;
        }
        candidate.rank = candidate.rank(table)?;
        Some(candidate)
    }

    /// Whether its counts or its rows support the plan, although few of its triangles join.
    fn has_other_evidence(&self, table: &Table) -> bool {
        let Block { span, record } = &self.plan.blocks[0];
        let is_free_form = table.is_free_form(span) && table.numbers.len() > 9;
        if is_free_form && self.counts.explained == 0 {
            return false;
        }
        let rows_show_record =
            !is_free_form && !record.is_triangle && table.row_at(span.start).len() > 3;
        let is_interleaved = record.attributes.len() > 1;
        if is_interleaved
            && !rows_show_record
            && !record.attributes.contains(&Attribute::Uv)
            && self.sample.normals_fit() == Some(false)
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

    pub fn counts_numbers(&self, table: &Table) -> bool {
        self.plan.header.len() == 1
            && table.integer(self.plan.header.start)
                == Some(table.numbers.len() - self.plan.header.end)
    }

    /// Returns `None` if the indices are implausible.
    fn rank(&self, table: &Table) -> Option<Rank> {
        let (plan, sample) = (&self.plan, &self.sample);
        // Each is `Some(true)` if the numbers confirm it, and `Some(false)` if they contradict it.
        let mut claims = vec![
            self.counts_fit(table),
            sample.normals_fit(),
            sample.uvs_fit(),
            (plan.blocks[0].record.padding > 0).then_some(false),
        ];
        let mut is_well_joined = self.joined > WELL_JOINED;
        if let Some(indices) = &plan.indices {
            claims.push(Some(self.uses_every_vertex(indices, table)?));
            // The triangles of a strip or a polygon meet whatever its indices are.
            if matches!(indices.topology, Topology::Strips | Topology::Polygons) {
                is_well_joined = false;
                let topologies = faces::topologies(table, &indices.span);
                claims.push(topologies.contains(&Topology::Triangles).then_some(false));
            }
        }

        let tally = |verdict| claims.iter().filter(|&&fits| fits == verdict).count();
        let absent_blocks = plan.counts.iter().filter(|&&count| count == 0).count();
        let idle_counts = self.counts.unexplained.len() + absent_blocks;
        Some(Rank {
            is_surface: self.joined >= MIN_JOINED,
            has_proper_triangles: self.joined > 0.0 || sample.has_proper_triangles(),
            contradictions: Reverse(tally(Some(false))),
            is_well_joined,
            confirmations: tally(Some(true)),
            has_sure_normals: sample.normals() == Some(Normals::Sure),
            net_counts: self.counts.explained as isize - idle_counts as isize,
            joined_tenths: (10.0 * self.joined).round() as u8,
            starts_with_position: plan.attributes().next() == Some(Attribute::Position),
        })
    }

    fn counts_fit(&self, table: &Table) -> Option<bool> {
        if self.counts.has_usual_count {
            return Some(true);
        }
        // Many plans fit a count of rows or of numbers by chance, so it fails with their attributes.
        let is_contradicted = match self.counts.explained {
            0 => !self.counts.unexplained.is_empty() && !self.counts_numbers(table),
            _ => self.sample.normals_fit().or(self.sample.uvs_fit()) == Some(false),
        };
        is_contradicted.then_some(false)
    }

    /// Returns `None` if the indices are implausible.
    fn uses_every_vertex(&self, indices: &Indices, table: &Table) -> Option<bool> {
        let vertices = self.plan.vertex_count;
        let named = indices.extent.highest + 1 - indices.base(vertices);
        let is_all_sampled = self.sample.triangles.len() < SAMPLE;
        let used = if is_all_sampled && named == vertices {
            self.sample.distinct_vertices()
        } else {
            named
        };
        if self.counts.has_index_count && self.counts.has_vertex_count && self.counts.explained >= 2
        {
            return Some(used == vertices);
        }

        let is_one_face = indices.topology != Topology::Triangles && indices.sizes(table)[2] == 1;
        if is_one_face || indices.span.len() < vertices || used > vertices {
            return None;
        }
        let stands_apart = table.runs_from(indices.span.start)[0].first == indices.span.start;
        let may_leave_some =
            self.joined > MIN_JOINED && (self.counts.has_vertex_count || stands_apart);
        (used == vertices || may_leave_some).then_some(used == vertices)
    }
}

pub(super) fn sample<'a>(plan: &Plan, soup: Soup<'a>, table: &Table, most: usize) -> Sample<'a> {
    match &plan.indices {
        Some(indices) => Sample {
            soup,
            triangles: indices.triangles(table, soup.count, most),
        },
        None => Sample::of_corners(soup, most),
    }
}
