//! Rotation about a fixed axis at a constant rate.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec3};

use super::interface::{Channels, ClosedForm, Motion, SAMPLES_PER_LAP};
use crate::scene::record::{Record, tidied};
use crate::scene::timing::{Period, within_half_turn};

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
