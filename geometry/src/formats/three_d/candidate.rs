//! A plan with its score.
//!
//! Each piece of evidence adds to the score or takes from it. The weights are rough odds: that
//! triangles meet outweighs everything, then normals, then counts; habit only breaks ties.

use super::Layout;
use super::counts::Counts;
use super::evidence::{LEAST_JOINED, Normals, SAMPLE, Sample};
use super::faces::{self, Topology};
use super::plan::{Attribute, Block, Plan};
use super::soup::Soup;
use super::table::Table;

const ALL_EDGES_JOINED: f32 = 10.0;
const STRONG: f32 = 3.0;
const FAIR: f32 = 2.0;
const SLIGHT: f32 = 1.0;
const HABIT: f32 = 0.25;
/// More than half of the edges, which is more than separate quads have.
const WELL_JOINED: f32 = 0.55;

pub(super) struct Candidate<'a> {
    pub plan: Plan,
    pub layout: Layout,
    pub sample: Sample<'a>,
    pub counts: Counts,
    pub joined: f32,
    pub score: f32,
}

impl<'a> Candidate<'a> {
    /// `None` if the plan is not worth considering.
    pub fn weigh(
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

    pub fn counts_numbers(&self, table: &Table) -> bool {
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
                _ if sample.is_flat(sample.soup.positions) => -FAIR,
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
