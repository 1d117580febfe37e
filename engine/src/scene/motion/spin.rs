//! Rotation about a fixed axis, turn after turn.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec3};

use super::interface::{Channels, ClosedForm, Motion, SAMPLES_PER_LAP};
use crate::scene::record::{Record, tidied};
use crate::scene::timing::{Period, Timing, within_half_turn};

/// It turns at a constant rate, for all time.
#[derive(Clone, Copy, Debug)]
pub struct Spin {
    /// Of unit length.
    pub axis: DVec3,
    /// The turns done at time 0.
    pub phase: f64,
    /// Seconds per turn; negative runs backwards.
    pub period: f64,
}

impl Motion for Spin {
    #[inline]
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let turns = within_half_turn(time / self.period + self.phase);
        matrix.matrix3 *= DMat3::from_axis_angle(self.axis, TAU * turns);
    }

    fn record(&self) -> Option<Record> {
        let record = Record::new("rotate")
            .with("time", self.period)
            .with_changed("angle", tidied(360.0 * self.phase), 0.0);
        Some(record.with_vector(self.axis.map(tidied)))
    }

    fn channels(&self) -> Channels {
        Channels::ROTATION
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        found(Period::repeating(self.period));
    }

    fn reach(&self, _: f64) -> f64 {
        0.0
    }

    fn sample_spacing(&self) -> Option<f64> {
        Some(self.period.abs() / SAMPLES_PER_LAP)
    }

    fn closed_form(&self) -> Option<ClosedForm> {
        let DVec3 { x, y, z } = self.axis;
        Some(ClosedForm {
            name: "spin",
            coefficients: vec![x, y, z, self.phase, self.period],
        })
    }

    fn course_period(&self) -> Option<f64> {
        Some(self.period)
    }
}

/// A spin that begins late, eases, bounces or stops. Each turn is a lap.
#[derive(Debug)]
pub struct TimedSpin {
    /// Of unit length.
    pub axis: DVec3,
    /// The angle at which a lap starts.
    pub degrees: f64,
    pub timing: Timing,
}

impl Motion for TimedSpin {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let (_, turns) = self.timing.overshooting_at(time);
        matrix.matrix3 *=
            DMat3::from_axis_angle(self.axis, self.degrees.to_radians() + TAU * turns);
    }

    fn record(&self) -> Option<Record> {
        let record = Record::new("rotate")
            .with("time", self.timing.period)
            .with_changed("angle", self.degrees, 0.0)
            .with_vector(self.axis.map(tidied));
        Some(self.timing.describe(record))
    }

    fn channels(&self) -> Channels {
        Channels::ROTATION
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        found(self.timing.whole_period());
    }

    fn reach(&self, _: f64) -> f64 {
        0.0
    }

    fn sample_spacing(&self) -> Option<f64> {
        Some(self.timing.period.abs() / SAMPLES_PER_LAP)
    }
}
