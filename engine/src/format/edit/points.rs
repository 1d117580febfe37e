//! Moving, adding and deleting a curve's control points.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use orrery_geometry::curve::{Basis, Cubic, Spline};
use orrery_geometry::input::Source;

use super::{Editor, Refusal, Splice, set_numbers, swp, written};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::element_span;
use crate::scene::Origin;

/// A curve's control points, and where they are written.
#[derive(Clone)]
pub struct Polygon {
    pub source: Arc<Source>,
    pub points: Vec<DVec3>,
    pub basis: Basis,
    pub closed: bool,
    /// The `point` elements; empty in an SWP file.
    pub origins: Vec<Origin>,
    /// Which of an SWP file's curves this is.
    pub curve: usize,
}

#[derive(Clone, Copy)]
pub enum Reshape {
    Move(DVec3),
    AddAfter,
    Delete,
}

/// What a reshaping comes to, by index of control point.
#[derive(Default)]
pub(super) struct Plan {
    pub moved: Vec<(usize, DVec3)>,
    /// New points, and the one that they follow.
    pub added: Option<(usize, Vec<DVec3>)>,
    /// For a new Hermite point.
    pub tangent: Option<DVec3>,
    pub deleted: Range<usize>,
}

impl Polygon {
    fn plan(&self, index: usize, reshape: Reshape) -> Result<Plan, Refusal> {
        let points = &self.points;
        let count = self.points.len();
        let mut plan = Plan::default();
        let at = |index: usize| {
            if index < count || self.closed {
                points[index % count]
            } else {
                2.0 * points[count - 1] - points[count - 2]
            }
        };
        match (reshape, self.basis) {
            // A curve closes by repeating points, so twins move together.
            (Reshape::Move(to), _) => plan.moved.extend(
                (0..count)
                    .filter(|&other| {
                        other == index || !self.closed && points[other] == points[index]
                    })
                    .map(|other| (other, to)),
            ),
            (Reshape::AddAfter, Basis::Bezier) => {
                let first = 3 * (index / 3).min(count / 3 - 1);
                let (Cubic(early), Cubic(late)) =
                    Cubic([0, 1, 2, 3].map(|offset| at(first + offset))).split(0.5);
                plan.moved = vec![(first + 1, early[1]), (first + 2, late[2])];
                plan.added = Some((first + 1, vec![early[2], early[3], late[1]]));
            }
            (Reshape::AddAfter, _) => {
                plan.added = Some((index, vec![at(index).midpoint(at(index + 1))]));
                plan.tangent = (self.basis == Basis::Hermite).then(|| at(index + 1) - at(index));
            }
            (Reshape::Delete, Basis::Bezier) => {
                plan.deleted = ((index + 1) / 3 * 3).saturating_sub(1)..(index + 1) / 3 * 3 + 2
            }
            (Reshape::Delete, _) => plan.deleted = index..index + 1,
        }
        if self.basis == Basis::Bezier
            && !plan.deleted.is_empty()
            && (plan.deleted.start == 0 || plan.deleted.end > count)
        {
            return Err("the first and last points of a Bézier chain cannot be deleted".into());
        }
        let left = vec![
            DVec3::ZERO;
            (count - plan.deleted.len())
                * if self.basis == Basis::Hermite { 2 } else { 1 }
        ];
        Spline::new(self.basis, &left, self.closed)
            .map(|_| plan)
            .map_err(|error| error.message)
    }
}

/// The line break and indent before `start` if it begins its line, else a space: what separates a new sibling.
pub(super) fn separator(text: &str, start: usize) -> &str {
    let line = text[..start].trim_end_matches([' ', '\t']);
    let previous = line
        .strip_suffix("\r\n")
        .or_else(|| line.strip_suffix(['\n', '\r']));
    previous.map_or(" ", |previous| &text[previous.len()..start])
}

/// Removes `span`, with its line if it has one to itself.
pub(super) fn removal(text: &str, span: Range<usize>) -> Splice {
    let gap = separator(text, span.start);
    let alone = text[..span.start].ends_with(gap)
        && (gap == " "
            || text[span.end..]
                .trim_start_matches([' ', '\t'])
                .starts_with(['\r', '\n']));
    (
        span.start - if alone { gap.len() } else { 0 }..span.end,
        String::new(),
    )
}

impl Editor {
    pub fn reshape(
        &mut self,
        polygon: &Polygon,
        index: usize,
        reshape: Reshape,
    ) -> Result<(), Refusal> {
        let plan = polygon.plan(index, reshape)?;
        let splices = if polygon.origins.is_empty() {
            swp::splices(&self.source(&polygon.source), polygon, &plan)?
        } else {
            self.xml_splices(polygon, &plan)?
        };
        self.splice(&polygon.source, splices);
        Ok(())
    }

    fn xml_splices(&mut self, polygon: &Polygon, plan: &Plan) -> Result<Vec<Splice>, Refusal> {
        let tree = self.tree(&polygon.source)?;
        let text = tree.source.text();
        let origins = &polygon.origins;
        let is_point = |origin: &Origin| {
            origin.file == origins[0].file
                && (origin.node.0 as usize) < tree.len()
                && tree.tag(origin.node) == Tag::Point
        };
        if !origins.iter().all(is_point)
            || origins
                .windows(2)
                .any(|pair| pair[0].node.0 >= pair[1].node.0)
        {
            return Err(
                "these points come from a `repeat` or a `use`; change them in the file".into(),
            );
        }
        let span = |index: usize| element_span(text, tree.offset(origins[index].node)).0;
        let mut splices: Vec<Splice> = plan
            .deleted
            .clone()
            .map(|index| removal(text, span(index)))
            .collect();
        for &(index, to) in &plan.moved {
            // An axis that has not moved may well be an expression.
            let changed = (0..3).filter(|&axis| {
                to[axis] != polygon.points[index][axis]
                    || super::read_only_reason(tree, origins[index].node, Key::XYZ[axis]).is_none()
            });
            splices.extend(set_numbers(
                tree,
                origins[index].node,
                &changed
                    .map(|axis| (Key::XYZ[axis], to[axis]))
                    .collect::<Vec<_>>(),
                0.0,
            )?);
        }
        if let Some((after, points)) = &plan.added {
            let attributes = |prefix: &str, vector: DVec3| {
                (0..3)
                    .map(|axis| {
                        format!(
                            " {prefix}{}=\"{}\"",
                            Key::XYZ[axis].name(),
                            written(vector[axis])
                        )
                    })
                    .collect::<String>()
            };
            let sibling = span(*after);
            let tangent = plan
                .tangent
                .map_or(String::new(), |tangent| attributes("t", tangent));
            let elements = points.iter().map(|&point| {
                format!(
                    "{}<point{}{tangent}/>",
                    separator(text, sibling.start),
                    attributes("", point)
                )
            });
            splices.push((sibling.end..sibling.end, elements.collect()));
        }
        Ok(splices)
    }
}
