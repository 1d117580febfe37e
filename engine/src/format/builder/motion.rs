//! Paths and orbits.

use glam::DVec3;
use orrery_geometry::curve::Basis;

use super::element::Element;
use crate::format::grammar::{Key, Tag};
use crate::scene::motion::{Pace, Repeat, Upright};

/// A curve to move along, and how.
#[derive(Clone, Debug)]
#[must_use]
pub struct Path {
    element: Element,
    seconds: f64,
    basis: Basis,
    pace: Pace,
    points: Vec<DVec3>,
}

impl Path {
    /// The course's path: a closed Catmull-Rom curve through at least 4 `points`, with a lap in
    /// `seconds`. That may not be 0; if it is negative, the rider runs backwards.
    pub fn new(seconds: f64, points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self {
            element: Element::new(Tag::Translate),
            seconds,
            basis: Basis::CatmullRom,
            pace: Pace::Uniform,
            points: points.into_iter().map(Into::into).collect(),
        }
    }

    /// What the points mean, and so how many are needed. With [`Basis::Hermite`] each is followed
    /// by the velocity there, which is zero if the last lacks it.
    pub fn basis(mut self, basis: Basis) -> Self {
        self.basis = basis;
        self
    }

    /// Whether the curve returns to its first point; it does unless set.
    pub fn closed(mut self, closed: bool) -> Self {
        self.element = self.element.with(Key::Closed, closed);
        self
    }

    /// Turns the rider so that its +X follows the curve. Where the curve stops, it keeps its heading.
    pub fn align(mut self, upright: Upright) -> Self {
        self.element = self.element.with_choice(Key::Up, upright);
        self
    }

    /// How fast the rider moves. Under gravity it must start fast enough for the highest hill.
    pub fn pace(mut self, pace: Pace) -> Self {
        self.pace = pace;
        self
    }

    /// What happens at the end of a lap.
    pub fn repeat(mut self, repeat: Repeat) -> Self {
        self.element = self.element.with_choice(Key::Loop, repeat);
        self
    }

    /// The laps already done at time 0.
    pub fn phase(mut self, laps: f64) -> Self {
        self.element = self.element.with(Key::Phase, laps);
        self
    }

    /// Whether the curve is drawn among the guides; it is unless set.
    pub fn shown(mut self, shown: bool) -> Self {
        self.element = self.element.with(Key::Show, shown);
        self
    }

    pub(super) fn finish(self) -> Element {
        let element = self.element.with_choice(Key::Curve, self.basis);
        let mut element = match self.pace {
            Pace::Uniform => element.with(Key::Time, self.seconds),
            Pace::Constant => element
                .with(Key::Time, self.seconds)
                .with(Key::Speed, "constant"),
            Pace::Gravity(speed) => element
                .with(Key::Speed, "gravity")
                .with(Key::StartSpeed, speed),
        };

        let entries_per_point = if self.basis == Basis::Hermite { 2 } else { 1 };
        for entries in self.points.chunks(entries_per_point) {
            let mut point = Element::new(Tag::Point).with_vector(Key::XYZ, entries[0]);
            if let Some(&velocity) = entries.get(1) {
                point = point.with_vector([Key::Tx, Key::Ty, Key::Tz], velocity);
            }
            element = element.holding(point);
        }
        element
    }
}

/// A Kepler ellipse with a focus at the origin. The ecliptic is the XZ plane, with north on +Y.
#[derive(Clone, Debug)]
#[must_use]
pub struct Orbit(Element);

impl Orbit {
    /// A circle that starts on +X and runs counter-clockwise as seen from +Y.
    ///
    /// `semi_major_axis` is above 0. A lap takes `seconds`, which may be negative but not 0.
    pub fn new(semi_major_axis: f64, seconds: f64) -> Self {
        Self(
            Element::new(Tag::Orbit)
                .with(Key::A, semi_major_axis)
                .with(Key::Time, seconds),
        )
    }

    /// From 0, a circle, to below 1.
    pub fn eccentricity(self, eccentricity: f64) -> Self {
        Self(self.0.with(Key::E, eccentricity))
    }

    /// The tilt of its plane against the ecliptic, in degrees.
    pub fn inclination(self, degrees: f64) -> Self {
        Self(self.0.with(Key::Inclination, degrees))
    }

    /// The longitude of the ascending node, in degrees from +X.
    pub fn node(self, degrees: f64) -> Self {
        Self(self.0.with(Key::Node, degrees))
    }

    /// The argument of periapsis, in degrees from the ascending node.
    pub fn periapsis(self, degrees: f64) -> Self {
        Self(self.0.with(Key::Periapsis, degrees))
    }

    /// The mean anomaly at time 0, in degrees.
    pub fn anomaly(self, degrees: f64) -> Self {
        Self(self.0.with(Key::Anomaly, degrees))
    }

    /// Whether the ellipse is drawn among the guides; it is unless set.
    pub fn shown(self, shown: bool) -> Self {
        Self(self.0.with(Key::Show, shown))
    }

    pub(super) fn finish(self) -> Element {
        self.0
    }
}
