//! Riding a curve: where, how fast, and which way up.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use glam::{DQuat, DVec3};
use orrery_geometry::curve::{ArcLength, Basis, Curve, Frames, Spline, level_frame};
use orrery_geometry::input::Diagnostic;

use super::{ControlPoints, Timing, within_half_turn};

/// In metres per second squared.
pub const EARTH_GRAVITY: f64 = 9.8;

/// Banking follows the bend over this much of a piece on each side, which smooths it across joints.
const BANK_WINDOW: f64 = 0.2;
/// A gentler slope is rounding error.
const LEAST_SLOPE: f64 = 1e-6;

/// How fast a rider moves along a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pace {
    /// Equal time for each piece, as in the course.
    Uniform,
    /// Equal time for equal lengths.
    Constant,
    /// As a roller coaster that starts at this speed, in units a second. A lap then takes as long as it takes.
    Gravity(f64),
}

/// Which way is up for a rider whose +X follows a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Upright {
    /// Carried along with no twist, as in the course. Each lap may then add some roll.
    Transport,
    /// The same, with a lap's roll spread out so that every lap is alike.
    Closed,
    /// As near to +Y as can be.
    Fixed,
    /// Leaning into bends.
    Bank,
}

pub struct Path {
    pub points: ControlPoints,
    pub basis: Basis,
    pub closed: bool,
    /// With `Pace::Gravity`, [`Path::prepare`] sets the period.
    pub timing: Timing,
    pub pace: Pace,
    pub gravity: f64,
    pub align: bool,
    pub upright: Upright,
    /// Whether frames are needed though the rider is not aligned.
    pub has_track: bool,
    pub tables: Tables,
}

/// The course of a fixed path, or the latest one of a morphing path with its time.
#[derive(Default)]
pub struct Tables {
    fixed: Option<Course>,
    latest: Mutex<Option<(f64, Arc<Course>)>>,
}

/// One shape of a path, tabulated.
pub struct Course {
    pub spline: Spline,
    frames: Option<Frames>,
    progress: Option<ArcLength>,
    /// v^2/2 + g y.
    energy: f64,
}

impl Path {
    /// Checks the points and tabulates whatever would otherwise need history.
    pub fn prepare(mut self) -> Result<Self, Diagnostic> {
        let course = self.tabulate(0.0)?;
        if let Pace::Gravity(start_speed) = self.pace {
            if !self.morphs() {
                self.check_start_speed(&course.spline, start_speed)?;
            }
            self.timing.period = course
                .progress
                .as_ref()
                .map_or(1.0, ArcLength::total)
                .max(1e-9);
        }
        if self.morphs() {
            self.tables.latest = Mutex::new(Some((0.0, Arc::new(course))));
        } else {
            self.tables.fixed = Some(course);
        }
        Ok(self)
    }

    fn check_start_speed(&self, spline: &Spline, start_speed: f64) -> Result<(), Diagnostic> {
        let climb = summit(spline) - spline.point(0.0).y;
        let needed = (2.0 * self.gravity * climb).sqrt();
        let starts_downhill = spline
            .heading(0, 0.0)
            .is_some_and(|heading| heading.y < -LEAST_SLOPE);
        let rolls_off = starts_downhill && !self.closed;
        if start_speed > needed || start_speed == needed && rolls_off || needed.is_nan() {
            return Ok(());
        }

        let enough = (needed * 100.0 + 1.0).floor() / 100.0;
        let message = format!(
            "the track rises {climb:.2} above its start, \
 which needs a start speed of {enough:.2}, not {start_speed}"
        );
        Err(Diagnostic::error(message).hint(format!(
            "set start-speed=\"{enough:.2}\" or more, or lower the hill"
        )))
    }

    /// The radians by which each lap rolls a rider.
    pub fn roll_per_lap(&self) -> f64 {
        let frames = self
            .tables
            .fixed
            .as_ref()
            .and_then(|course| course.frames.as_ref());
        match frames {
            Some(frames) if self.closed && self.upright == Upright::Transport => frames.twist(),
            _ => 0.0,
        }
    }

    pub fn morphs(&self) -> bool {
        !matches!(self.points, ControlPoints::Fixed(_))
    }

    fn tabulate(&self, time: f64) -> Result<Course, Diagnostic> {
        let mut points = self.points.at(time);
        // Only a chain that ends on its first point has 3n + 1; rounding must not open it while it morphs.
        if self.basis == Basis::Bezier && self.closed && points.len() % 3 == 1 && time != 0.0 {
            points.pop();
        }
        let spline = Spline::new(self.basis, &points, self.closed)?;
        let carried = (self.align || self.has_track)
            && matches!(self.upright, Upright::Transport | Upright::Closed);
        let mut course = Course {
            frames: carried.then(|| Frames::new(&spline, DVec3::Y)),
            spline,
            progress: None,
            energy: 0.0,
        };
        if let Pace::Gravity(start_speed) = self.pace {
            // A morphing track lends its rider the energy for whatever hill grows under it.
            let base = if self.morphs() {
                summit(&course.spline)
            } else {
                course.spline.point(0.0).y
            };
            course.energy = start_speed * start_speed / 2.0 + self.gravity * base;
        }
        if self.pace != Pace::Uniform {
            course.progress = Some(ArcLength::weighted(&course.spline, |at| {
                self.slowness(&course, at)
            }));
        }
        Ok(course)
    }

    /// Seconds per unit of length under gravity; 1 otherwise.
    fn slowness(&self, course: &Course, at: DVec3) -> f64 {
        if matches!(self.pace, Pace::Gravity(_)) {
            (2.0 * (course.energy - self.gravity * at.y))
                .max(1e-9)
                .sqrt()
                .recip()
        } else {
            1.0
        }
    }

    /// Calls `read` with the path's shape at `time`.
    pub fn with_course<T>(&self, time: f64, read: impl FnOnce(&Course) -> T) -> T {
        if let Some(course) = &self.tables.fixed {
            return read(course);
        }
        let mut latest = self
            .tables
            .latest
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if latest.as_ref().is_none_or(|(known, _)| *known != time)
            && let Ok(course) = self.tabulate(time)
        {
            *latest = Some((time, Arc::new(course)));
        }
        let course = latest
            .as_ref()
            .expect("`prepare` tabulates the first shape")
            .1
            .clone();
        drop(latest);
        read(&course)
    }

    /// The whole laps done, and the curve's parameter.
    pub fn progress(&self, course: &Course, time: f64) -> (f64, f64) {
        let (laps, share) = self.timing.at(time);
        let by_table = |table: &ArcLength| {
            table.parameter(
                &course.spline,
                |at| self.slowness(course, at),
                share * table.total(),
            )
        };
        (
            laps,
            course
                .progress
                .as_ref()
                .map_or(share * course.spline.pieces() as f64, by_table),
        )
    }

    /// The rider's position and, if aligned, its rotation.
    pub fn pose(&self, time: f64) -> (DVec3, Option<DQuat>) {
        self.with_course(time, |course| {
            let (laps, u) = self.progress(course, time);
            (
                course.spline.point(u),
                self.align.then(|| self.frame(course, u, laps)),
            )
        })
    }

    /// The rotation that takes +X along the curve at `u`, after `laps` whole laps.
    pub fn frame(&self, course: &Course, u: f64, laps: f64) -> DQuat {
        let spline = &course.spline;
        let (piece, t) = course.spline.locate(u);
        match &course.frames {
            Some(frames) if !self.closed => frames.at(spline, piece, t),
            Some(frames) if self.upright == Upright::Closed => frames.closed_at(spline, piece, t),
            Some(frames) => {
                frames.at(spline, piece, t)
                    * DQuat::from_rotation_x(TAU * within_half_turn(laps * frames.twist() / TAU))
            }
            None => {
                let heading = (0..spline.pieces())
                    .find_map(|ahead| spline.heading((piece + ahead) % spline.pieces(), t));
                let level = level_frame(heading.unwrap_or(DVec3::X), DVec3::Y);
                if self.upright == Upright::Bank {
                    level * DQuat::from_rotation_x(self.lean(course, u, level * DVec3::Z))
                } else {
                    level
                }
            }
        }
    }

    /// The roll towards `side` at which gravity and the turn together press the rider straight into its seat.
    fn lean(&self, course: &Course, u: f64, side: DVec3) -> f64 {
        let spline = &course.spline;
        let pieces = course.spline.pieces() as f64;
        let at = |u: f64| spline.point(if self.closed { u.rem_euclid(pieces) } else { u });
        let here = at(u);
        let behind = here - at(u - BANK_WINDOW);
        let ahead = at(u + BANK_WINDOW) - here;
        let span = (behind.length() + ahead.length()) / 2.0;
        let bend = (ahead.normalize() - behind.normalize()) / span;
        let speed = match (&course.progress, self.pace) {
            (Some(table), Pace::Constant) => table.total() / self.timing.period,
            (Some(_), _) => self.slowness(course, here).recip(),
            (None, _) => span / BANK_WINDOW * pieces / self.timing.period,
        };
        let lean = (speed * speed * bend.dot(side)).atan2(self.gravity);
        if lean.is_finite() { lean } else { 0.0 }
    }
}

/// The greatest height on a spline: at an end of a piece, or where its slope is zero.
fn summit(spline: &Spline) -> f64 {
    let tops = spline.cubics().iter().flat_map(|cubic| {
        let [_, start, bend] = cubic.jet(0.0);
        let end_bend = cubic.jet(1.0)[2];
        // The slope is a t^2 + b t + c; this form of its roots loses no digits.
        let a = (end_bend.y - bend.y) / 2.0;
        let b = bend.y;
        let c = start.y;
        let q = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
        [0.0, 1.0, q / a, c / q]
            .into_iter()
            .filter(|t| (0.0..=1.0).contains(t))
            .map(|t| cubic.jet(t)[0].y)
    });
    tops.fold(f64::MIN, f64::max)
}
