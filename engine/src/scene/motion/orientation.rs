//! Smooth rotation through evenly spaced orientations, by spherical Bézier curves (Shoemake 1985).

use glam::{DAffine3, DMat3, DQuat, DVec3, DVec4, EulerRot};
use orrery_geometry::curve::QuaternionSpline;
use orrery_geometry::input::Diagnostic;

use super::interface::{Channels, Motion, spline_sample_spacing};
use crate::report::Error;
use crate::scene::record::Record;
use crate::scene::timing::{Period, Timing};

/// Bézier handles of this length make the spline turn as a Catmull-Rom curve runs.
const CATMULL_ROM_HANDLE: f64 = 1.0 / 6.0;
/// The length of the handles in the course's viewer of SWP files.
const SWP_HANDLE: f64 = 0.2;

/// For something that faces +X: yaw about Y, then pitch about its Z, then roll about its X.
pub fn yaw_pitch_roll(degrees: DVec3) -> DQuat {
    let [yaw, pitch, roll] = degrees.to_array().map(f64::to_radians);
    DQuat::from_euler(EulerRot::YZX, yaw, pitch, roll)
}

#[derive(Debug)]
pub struct Orientation {
    keys: Vec<DQuat>,
    closed: bool,
    spline: QuaternionSpline,
    timing: Timing,
    inverse: bool,
}

impl Orientation {
    /// Through `keys`, which are unit quaternions, in one lap.
    pub fn new(keys: &[DQuat], closed: bool, timing: Timing) -> Result<Self, Error> {
        timing.check()?;
        let Some(spline) = QuaternionSpline::new(keys, closed, CATMULL_ROM_HANDLE) else {
            let error = Diagnostic::error("`orientation` needs at least one `key`");
            return Err(Error::invalid(
                error.hint("add <key angle=\"90\" y=\"1\"/>"),
            ));
        };
        Ok(Self {
            keys: keys.to_vec(),
            closed,
            spline: spline.holding_equal_keys(closed),
            timing,
            inverse: false,
        })
    }

    /// The keys of an SWP file's camera rotate the world, so the camera takes their inverse.
    pub fn of_swp_camera(keys: &[DQuat], timing: Timing) -> Option<Self> {
        let spline = QuaternionSpline::new(keys, true, SWP_HANDLE)?;
        Some(Self {
            keys: keys.to_vec(),
            closed: true,
            spline,
            timing,
            inverse: true,
        })
    }

    /// Makes a key of any quaternion but zero.
    pub fn key(quaternion: DQuat) -> Result<DQuat, Error> {
        let unit = DVec4::from(quaternion).try_normalize();
        unit.map(DQuat::from_vec4).ok_or_else(|| {
            let what = if quaternion.is_finite() {
                "of zeros"
            } else {
                "that is not finite"
            };
            let error = Diagnostic::error(format!("a quaternion {what} is no rotation"));
            Error::invalid(error.hint("no rotation is w=\"1\""))
        })
    }
}

impl Motion for Orientation {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        let (_, fraction) = self.timing.at(time);
        let key = self.spline.at(fraction);
        let rotation = if self.inverse { key.inverse() } else { key };
        matrix.matrix3 *= DMat3::from_quat(rotation);
    }

    fn record(&self) -> Option<Record> {
        let key = |&key: &DQuat| {
            let key = if self.inverse { key.inverse() } else { key };
            Record::new("key").with_vector(key.xyz()).with("w", key.w)
        };
        let record = Record::new("orientation")
            .with("time", self.timing.period)
            .with_changed("closed", self.closed, true);
        Some(
            self.timing
                .describe(record)
                .holding(self.keys.iter().map(key)),
        )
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
