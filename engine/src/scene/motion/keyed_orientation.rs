//! Rotation through orientations that each have a time.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use orrery_geometry::curve::spherical_bezier;

use super::interface::{Channels, Motion};
use crate::report::Error;
use crate::scene::animated::SAMPLE_SPACING;
use crate::scene::ease::Ease;
use crate::scene::record::Record;
use crate::scene::schedule::{Position, Schedule};
use crate::scene::timing::Period;

/// Two keys that are this many radians apart differ only by rounding.
const SAME_ANGLE: f64 = 1e-9;

#[derive(Debug)]
pub struct KeyedOrientation {
    keys: Vec<DQuat>,
    /// For each interval, the rotation vector from its start to its end.
    turns: Vec<DVec3>,
    schedule: Arc<Schedule>,
}

/// The rotation that takes `from` to `to` the short way round, as its axis times its angle.
fn rotation_vector(from: DQuat, to: DQuat) -> DVec3 {
    let turn = to * from.inverse();
    let turn = if turn.w < 0.0 { -turn } else { turn };
    turn.to_scaled_axis()
}

impl KeyedOrientation {
    /// `keys` are unit quaternions, one for each key of the schedule.
    pub fn new(keys: Vec<DQuat>, schedule: impl Into<Arc<Schedule>>) -> Result<Self, Error> {
        let schedule = schedule.into();
        schedule.check()?;
        let intervals = keys.array_windows();
        let turns = intervals
            .map(|&[from, to]| rotation_vector(from, to))
            .collect();
        Ok(Self {
            keys,
            turns,
            schedule,
        })
    }

    /// At a key of a smooth curve. Each component is the slope of a monotone cubic.
    fn angular_velocity(&self, key: usize) -> DVec3 {
        let is_closed =
            rotation_vector(self.keys[0], self.keys[self.keys.len() - 1]).length() < SAME_ANGLE;
        let slope = |axis: usize| {
            self.schedule
                .monotone_slope(key, is_closed, |interval| self.turns[interval][axis])
        };
        [0, 1, 2].map(slope).into()
    }

    fn at(&self, time: f64) -> DQuat {
        let (index, fraction) = match self.schedule.locate(time) {
            Position::Key(index) => return self.keys[index],
            Position::Interval { index, fraction } => (index, fraction),
        };
        let (start, end) = (self.keys[index], self.keys[index + 1]);
        let ease = self.schedule.keys[index].ease;
        if ease != Ease::Smooth {
            // This is slerp, in a form that lets an ease overshoot.
            return DQuat::from_scaled_axis(self.turns[index] * ease.progress(fraction)) * start;
        }

        // A Bézier curve's inner control points lie a third of the interval along its tangents.
        let third = self.schedule.duration(index) / 3.0;
        let after_start = DQuat::from_scaled_axis(self.angular_velocity(index) * third) * start;
        let before_end = DQuat::from_scaled_axis(self.angular_velocity(index + 1) * -third) * end;
        spherical_bezier([start, after_start, before_end, end], fraction)
    }
}

impl Motion for KeyedOrientation {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        matrix.matrix3 *= DMat3::from_quat(self.at(time));
    }

    fn record(&self) -> Option<Record> {
        let quaternion = |index: usize, key: Record| {
            key.with_vector(self.keys[index].xyz())
                .with("w", self.keys[index].w)
        };
        Some(
            self.schedule
                .describe(Record::new("orientation"), quaternion),
        )
    }

    fn channels(&self) -> Channels {
        Channels::ROTATION
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        found(self.schedule.period());
    }

    fn key_times(&self, found: &mut dyn FnMut(f64)) {
        self.schedule.times().for_each(found);
    }

    fn reach(&self, _: f64) -> f64 {
        0.0
    }

    fn sample_spacing(&self) -> Option<f64> {
        Some(SAMPLE_SPACING)
    }
}
