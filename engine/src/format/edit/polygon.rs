//! What moving, adding or deleting a control point does to a curve, whatever file it is in.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use orrery_geometry::curve::{Basis, Cubic, Curve, Spline};
use orrery_geometry::input::Source;

use super::splices::Refusal;
use crate::format::source_map::Origin;

/// A curve's control points, and where they are written.
#[derive(Clone)]
pub struct Polygon {
    pub source: Arc<Source>,
    pub points: Vec<DVec3>,
    pub basis: Basis,
    pub closed: bool,
    /// The `point` elements; empty in an SWP or OBJ file.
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

/// The changes that a reshaping makes, by index of control point.
#[derive(Default)]
pub(super) struct Plan {
    pub moved: Vec<(usize, DVec3)>,
    pub added: Option<Insertion>,
    pub deleted: Range<usize>,
}

pub(super) struct Insertion {
    pub after: usize,
    pub points: Vec<DVec3>,
    /// The tangent of a new point on a Hermite curve.
    pub tangent: Option<DVec3>,
}

impl Polygon {
    pub(super) fn plan(&self, index: usize, reshape: Reshape) -> Result<Plan, Refusal> {
        let plan = match reshape {
            Reshape::Move(to) => self.plan_move(index, to),
            Reshape::AddAfter if self.basis == Basis::Bezier => self.plan_split(index),
            Reshape::AddAfter => self.plan_midpoint(index),
            Reshape::Delete => self.plan_deletion(index)?,
        };

        let entries_per_point = if self.basis == Basis::Hermite { 2 } else { 1 };
        let remaining =
            vec![DVec3::ZERO; (self.points.len() - plan.deleted.len()) * entries_per_point];
        Spline::new(self.basis, &remaining, self.closed).map_err(|error| error.message)?;
        Ok(plan)
    }

    /// Past its last point, a closed polygon wraps round and an open one is extrapolated linearly.
    fn point(&self, index: usize) -> DVec3 {
        let count = self.points.len();
        if index < count || self.closed {
            self.points[index % count]
        } else {
            2.0 * self.points[count - 1] - self.points[count - 2]
        }
    }

    fn plan_move(&self, index: usize, to: DVec3) -> Plan {
        let count = self.points.len();
        let from = self.points[index];
        let is_bezier = self.basis == Basis::Bezier;

        // Points that coincide to close a curve are twins, and move together. An open curve is closed
        // by repeating points, and a Bézier chain by ending on its first point.
        let may_have_twins = !self.closed || (is_bezier && count % 3 == 1);
        let is_twin = |other: usize| {
            may_have_twins && self.points[other] == from && (!is_bezier || other % 3 == index % 3)
        };
        let twins: Vec<usize> = (0..count)
            .filter(|&other| other == index || is_twin(other))
            .collect();
        let mut moved: Vec<(usize, DVec3)> = twins.iter().map(|&twin| (twin, to)).collect();

        if is_bezier && index.is_multiple_of(3) {
            let wraps = self.closed && count.is_multiple_of(3);
            for anchor in twins {
                let before = anchor.checked_sub(1).or(wraps.then_some(count - 1));
                let handles = before
                    .into_iter()
                    .chain([anchor + 1])
                    .filter(|&handle| handle < count);
                moved.extend(handles.map(|handle| (handle, self.points[handle] + (to - from))));
            }
        }
        Plan {
            moved,
            ..Plan::default()
        }
    }

    /// Splits a Bézier segment at t = 1/2 by de Casteljau's algorithm, which keeps its shape.
    fn plan_split(&self, index: usize) -> Plan {
        let last_segment = self.points.len() / 3 - 1;
        let first = 3 * (index / 3).min(last_segment);
        let segment = Cubic([0, 1, 2, 3].map(|offset| self.point(first + offset)));
        let (Cubic(left), Cubic(right)) = segment.split(0.5);

        Plan {
            moved: vec![(first + 1, left[1]), (first + 2, right[2])],
            added: Some(Insertion {
                after: first + 1,
                points: vec![left[2], left[3], right[1]],
                tangent: None,
            }),
            ..Plan::default()
        }
    }

    fn plan_midpoint(&self, index: usize) -> Plan {
        let from = self.point(index);
        let to = self.point(index + 1);
        let addition = Insertion {
            after: index,
            points: vec![self.segment_midpoint(index).unwrap_or(from.midpoint(to))],
            tangent: (self.basis == Basis::Hermite).then_some(to - from),
        };
        Plan {
            added: Some(addition),
            ..Plan::default()
        }
    }

    /// The point at t = 1/2 of a segment of an interpolating spline. A new point elsewhere would dent it.
    fn segment_midpoint(&self, segment: usize) -> Option<DVec3> {
        if !matches!(self.basis, Basis::CatmullRom | Basis::Centripetal) {
            return None;
        }
        let spline = Spline::new(self.basis, &self.points, self.closed).ok()?;
        (segment < spline.pieces()).then(|| spline.point(segment as f64 + 0.5))
    }

    fn plan_deletion(&self, index: usize) -> Result<Plan, Refusal> {
        let mut deleted = index..index + 1;
        if self.basis == Basis::Bezier {
            // An anchor goes with both of its handles.
            let anchor = (index + 1) / 3 * 3;
            if anchor == 0 || anchor + 2 > self.points.len() {
                return Err("the first and last points of a Bézier chain cannot be deleted".into());
            }
            deleted = anchor - 1..anchor + 2;
        }
        Ok(Plan {
            deleted,
            ..Plan::default()
        })
    }
}
