//! Riding a curve: where, how fast, and which way up.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use glam::{DAffine3, DMat3, DQuat, DVec3};
use orrery_geometry::curve::{ArcLength, Basis, Curve, Frames, Spline, level_frame};
use orrery_geometry::input::Diagnostic;

use super::control_points::ControlPoints;
use super::interface::{
    Channels, ControlPolygon, Motion, PathPoint, Trajectory, spline_sample_spacing,
};
use super::path_settings::{Pace, PathSettings, Upright};
use super::track::{Centreline, track_pieces};
use crate::report::Error;
use crate::scene::record::Record;
use crate::scene::timing::{Period, within_half_turn};

/// Banking follows the bend over this much of a piece on each side, which smooths it across joints.
const BANK_WINDOW: f64 = 0.2;
/// A gentler slope is rounding error.
const LEAST_SLOPE: f64 = 1e-6;
/// A curve swings out by up to this factor past the points at which it is measured.
const OVERSHOOT: f64 = 1.25;

#[derive(Debug)]
pub struct Path {
    points: ControlPoints,
    settings: PathSettings,
    /// The one in the settings, or else the one that suits the path.
    upright: Upright,
    cache: TableCache,
}

/// The table of a fixed path, or the latest one of a morphing path with its time.
#[derive(Debug, Default)]
struct TableCache {
    fixed: Option<Table>,
    latest: Mutex<Option<(f64, Arc<Table>)>>,
}

/// One shape of a path, tabulated.
#[derive(Debug)]
struct Table {
    spline: Spline,
    frames: Option<Frames>,
    progress: Option<ArcLength>,
    /// The energy per unit of mass, v²/2 + g y, which is conserved under gravity.
    energy: f64,
}

impl Path {
    pub fn new(points: ControlPoints, settings: PathSettings) -> Result<Self, Error> {
        settings.check()?;
        points.check(settings.basis)?;

        let suited = match points {
            ControlPoints::Fixed(_) if settings.track.is_some() => Upright::Closed,
            ControlPoints::Fixed(_) => Upright::Transport,
            // A frame carried round a changing shape would spin, so morphing paths keep a level horizon.
            _ => Upright::Fixed,
        };
        let path = Self {
            points,
            settings,
            upright: settings.upright.unwrap_or(suited),
            cache: TableCache::default(),
        };
        path.prepare().map_err(Error::invalid)
    }

    /// Tabulates whatever would otherwise need history.
    fn prepare(mut self) -> Result<Self, Diagnostic> {
        let table = self.tabulate(0.0)?;
        if let Pace::Gravity(start_speed) = self.settings.pace {
            if !self.morphs() {
                self.check_start_speed(&table.spline, start_speed)?;
            }
            self.settings.timing.period = table
                .progress
                .as_ref()
                .map_or(1.0, ArcLength::total)
                .max(1e-9);
        }
        if self.morphs() {
            self.cache.latest = Mutex::new(Some((0.0, Arc::new(table))));
        } else {
            self.cache.fixed = Some(table);
        }
        Ok(self)
    }

    fn check_start_speed(&self, spline: &Spline, start_speed: f64) -> Result<(), Diagnostic> {
        let climb = summit(spline) - spline.point(0.0).y;
        let needed = (2.0 * self.settings.gravity * climb).sqrt();
        let starts_downhill = spline
            .heading(0, 0.0)
            .is_some_and(|heading| heading.y < -LEAST_SLOPE);
        let rolls_off = starts_downhill && !self.settings.closed;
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
            .cache
            .fixed
            .as_ref()
            .and_then(|table| table.frames.as_ref());
        match frames {
            Some(frames) if self.settings.closed && self.upright == Upright::Transport => {
                frames.twist()
            }
            _ => 0.0,
        }
    }

    fn morphs(&self) -> bool {
        !matches!(self.points, ControlPoints::Fixed(_))
    }

    fn tabulate(&self, time: f64) -> Result<Table, Diagnostic> {
        let mut points = self.points.at(time);
        // Only a chain that ends on its first point has 3n + 1; rounding must not open it while it morphs.
        if self.settings.basis == Basis::Bezier
            && self.settings.closed
            && points.len() % 3 == 1
            && time != 0.0
        {
            points.pop();
        }
        let spline = Spline::new(self.settings.basis, &points, self.settings.closed)?;
        let carried = (self.settings.align || self.settings.track.is_some())
            && matches!(self.upright, Upright::Transport | Upright::Closed);
        let mut table = Table {
            frames: carried.then(|| Frames::new(&spline, DVec3::Y)),
            spline,
            progress: None,
            energy: 0.0,
        };
        if let Pace::Gravity(start_speed) = self.settings.pace {
            // A morphing track lends its rider the energy for whatever hill grows under it.
            let base = if self.morphs() {
                summit(&table.spline)
            } else {
                table.spline.point(0.0).y
            };
            table.energy = start_speed * start_speed / 2.0 + self.settings.gravity * base;
        }
        if self.settings.pace != Pace::Uniform {
            table.progress = Some(ArcLength::weighted(&table.spline, |at| {
                self.slowness(&table, at)
            }));
        }
        Ok(table)
    }

    /// Seconds per unit of length under gravity; 1 otherwise.
    fn slowness(&self, table: &Table, at: DVec3) -> f64 {
        if matches!(self.settings.pace, Pace::Gravity(_)) {
            (2.0 * (table.energy - self.settings.gravity * at.y))
                .max(1e-9)
                .sqrt()
                .recip()
        } else {
            1.0
        }
    }

    /// Calls `read` with the path's shape at `time`.
    fn with_table<T>(&self, time: f64, read: impl FnOnce(&Table) -> T) -> T {
        if let Some(table) = &self.cache.fixed {
            return read(table);
        }
        let mut latest = self
            .cache
            .latest
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if latest.as_ref().is_none_or(|(known, _)| *known != time)
            && let Ok(table) = self.tabulate(time)
        {
            *latest = Some((time, Arc::new(table)));
        }
        let table = latest
            .as_ref()
            .expect("`prepare` tabulates the first shape")
            .1
            .clone();
        drop(latest);
        read(&table)
    }

    /// The whole laps done, and the spline's parameter.
    fn progress(&self, table: &Table, time: f64) -> (f64, f64) {
        let (laps, fraction) = self.settings.timing.at(time);
        let Some(arc_length) = &table.progress else {
            return (laps, fraction * table.spline.pieces() as f64);
        };
        let slowness = |position| self.slowness(table, position);
        let covered = fraction * arc_length.total();
        (laps, arc_length.parameter(&table.spline, slowness, covered))
    }

    /// The rotation that takes +X along the curve at `u`, after `laps` whole laps.
    fn frame(&self, table: &Table, u: f64, laps: f64) -> DQuat {
        let spline = &table.spline;
        let (piece, t) = table.spline.locate(u);
        match &table.frames {
            Some(frames) if !self.settings.closed => frames.at(spline, piece, t),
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
                    level * DQuat::from_rotation_x(self.bank_angle(table, u, level * DVec3::Z))
                } else {
                    level
                }
            }
        }
    }

    /// The roll towards `side` at which gravity and the turn together press the rider straight into
    /// its seat: tan θ = v² κ / g, where κ is the curvature towards that side.
    fn bank_angle(&self, table: &Table, u: f64, side: DVec3) -> f64 {
        let spline = &table.spline;
        let pieces = table.spline.pieces() as f64;
        let at = |u: f64| {
            spline.point(if self.settings.closed {
                u.rem_euclid(pieces)
            } else {
                u
            })
        };
        let here = at(u);
        let behind = here - at(u - BANK_WINDOW);
        let ahead = at(u + BANK_WINDOW) - here;
        let span = (behind.length() + ahead.length()) / 2.0;
        let curvature = (ahead.normalize() - behind.normalize()) / span;
        let speed = match (&table.progress, self.settings.pace) {
            (Some(arc_length), Pace::Constant) => arc_length.total() / self.settings.timing.period,
            (Some(_), _) => self.slowness(table, here).recip(),
            (None, _) => span / BANK_WINDOW * pieces / self.settings.timing.period,
        };
        let angle = (speed * speed * curvature.dot(side)).atan2(self.settings.gravity);
        if angle.is_finite() { angle } else { 0.0 }
    }
}

impl Centreline for Path {
    fn frames_at(&self, parameters: [f64; 2], time: f64) -> [(DVec3, DQuat); 2] {
        self.with_table(time, |table| {
            parameters.map(|u| (table.spline.point(u), self.frame(table, u, 0.0)))
        })
    }

    fn control_points(&self) -> &ControlPoints {
        &self.points
    }
}

impl Motion for Path {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        self.with_table(time, |table| {
            let (laps, u) = self.progress(table, time);
            matrix.translation += matrix.matrix3 * table.spline.point(u);
            if self.settings.align {
                matrix.matrix3 *= DMat3::from_quat(self.frame(table, u, laps));
            }
        });
    }

    fn record(&self) -> Option<Record> {
        Some(
            self.points
                .describe(self.settings.record(), self.settings.basis),
        )
    }

    fn channels(&self) -> Channels {
        Channels {
            rotation: self.settings.align,
            ..Channels::TRANSLATION
        }
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        found(self.settings.timing.whole_period());
        self.points.period().into_iter().for_each(found);
    }

    fn reach(&self, time: f64) -> f64 {
        self.with_table(time, |table| {
            let halves = 0..=2 * table.spline.pieces();
            let distances = halves.map(|half| table.spline.point(half as f64 / 2.0).length());
            OVERSHOOT * distances.fold(0.0, f64::max)
        })
    }

    fn sample_spacing(&self) -> Option<f64> {
        let pieces = self.with_table(0.0, |table| table.spline.pieces());
        let of_lap = spline_sample_spacing(self.settings.timing.period, pieces);
        Some(of_lap.min(self.points.sample_spacing().unwrap_or(f64::INFINITY)))
    }

    fn trajectory(&self, time: f64, read: &mut dyn FnMut(&Trajectory)) {
        self.with_table(time, |table| {
            let pieces = table.spline.pieces();
            let end = pieces as f64;
            let (laps, u) = self.progress(table, time);
            read(&Trajectory {
                pieces,
                point: &|fraction| table.spline.point(fraction * end),
                frame: Some(&|fraction| self.frame(table, fraction * end, laps)),
                rider: u / end,
                runs_backwards: self.settings.timing.period < 0.0,
                periapsis_distance: None,
            });
        });
    }

    fn path_point(&self, time: f64) -> Option<PathPoint> {
        self.with_table(time, |table| {
            let (laps, u) = self.progress(table, time);
            let (segment, parameter) = table.spline.locate(u);
            let [position, tangent, _] = table.spline.jet(segment, parameter);
            let axes = || DMat3::from_quat(self.frame(table, u, laps));
            Some(PathPoint {
                segment,
                parameter,
                position,
                tangent,
                axes: self.settings.align.then(axes),
            })
        })
    }

    fn track(self: Arc<Self>) -> Option<Box<dyn Iterator<Item = Arc<dyn Motion>>>> {
        let track = self.settings.track?;
        let spans = self.with_table(0.0, |table| table.spline.pieces());
        Some(Box::new(track_pieces(track, self, spans)))
    }

    fn control_polygon(&self) -> Option<ControlPolygon> {
        let ControlPoints::Fixed(points) = &self.points else {
            return None;
        };
        // A Hermite path has a tangent after each point.
        let stride = if self.settings.basis == Basis::Hermite {
            2
        } else {
            1
        };
        Some(ControlPolygon {
            points: points.iter().step_by(stride).copied().collect(),
            basis: self.settings.basis,
            closed: self.settings.closed,
        })
    }

    fn course_period(&self) -> Option<f64> {
        Some(self.settings.timing.period)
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
