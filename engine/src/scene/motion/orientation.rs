//! Smooth rotation through a list of orientations, by spherical Bézier curves (Shoemake 1985).

use glam::{DAffine3, DMat3};
use orrery_geometry::curve::Orientations;

use super::interface::{Channels, Motion, spline_sample_spacing};
use super::timing::{Period, Timing};

#[derive(Debug)]
pub struct Orientation {
    pub spline: Orientations,
    pub timing: Timing,
    /// The keys of an SWP file's camera rotate the world, so the camera takes their inverse.
    pub inverse: bool,
}

impl Motion for Orientation {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let (_, fraction) = self.timing.at(time);
        let key = self.spline.at(fraction);
        let rotation = if self.inverse { key.inverse() } else { key };
        matrix.matrix3 *= DMat3::from_quat(rotation);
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
        Some(spline_sample_spacing(
            self.timing.period,
            self.spline.pieces(),
        ))
    }
}
