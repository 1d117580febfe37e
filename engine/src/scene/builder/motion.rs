//! Spins, paths, orbits and orientations.

use glam::{DQuat, DVec3};
use orrery_geometry::curve::Basis;

use super::material::Material;
use crate::report::Error;
use crate::scene::motion::{
    self, ControlPoints, KeyedOrientation, OrbitDescription, Pace, PathSettings, Repeat, Step,
    Timing, Track, TrackKind, Upright, Wander,
};
use crate::scene::{self, Animated, Colour, Ease, KeyTime, Schedule, TrailStyle};

/// A step, and how its curve shows.
pub(super) type Built = (Step, Option<TrailStyle>);

fn vectors(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Vec<DVec3> {
    points.into_iter().map(Into::into).collect()
}

/// Turns about an axis, for [`Group::turn`](crate::Group::turn).
#[derive(Clone, Debug)]
#[must_use]
pub struct Spin {
    pub(super) axis: DVec3,
    pub(super) timing: Timing,
}

impl Spin {
    /// One turn about `axis` in every `seconds`, which may be negative but not 0.
    pub fn new(seconds: f64, axis: impl Into<DVec3>) -> Self {
        Self {
            axis: axis.into(),
            timing: Timing::repeating(seconds),
        }
    }

    /// What happens at the end of a turn.
    pub fn repeat(mut self, repeat: Repeat) -> Self {
        self.timing.repeat = repeat;
        self
    }

    /// The time until which it stands still.
    pub fn begin(mut self, seconds: f64) -> Self {
        self.timing.begin = Some(seconds);
        self
    }

    /// How each turn is spread over its time.
    pub fn ease(mut self, ease: Ease) -> Self {
        self.timing.ease = ease;
        self
    }
}

/// A curve to move along, and how.
#[derive(Clone, Debug)]
#[must_use]
pub struct Path {
    points: ControlPoints,
    settings: PathSettings,
    shown: Option<bool>,
    material: Animated<scene::Material>,
}

impl Path {
    fn of(seconds: f64, points: ControlPoints) -> Self {
        Self {
            points,
            settings: PathSettings::new(seconds),
            shown: None,
            material: Animated::default(),
        }
    }

    /// The course's path: a closed Catmull-Rom curve through at least 4 `points`, with a lap in
    /// `seconds`. That may not be 0; if it is negative, the rider runs backwards.
    pub fn new(seconds: f64, points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self::of(seconds, ControlPoints::Fixed(vectors(points)))
    }

    /// A path that takes `morph_seconds` to change from each set of points to the next. All the
    /// sets have the same size.
    pub fn morphing(
        seconds: f64,
        morph_seconds: f64,
        sets: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<DVec3>>>,
    ) -> Self {
        let sets = sets.into_iter().map(vectors).collect();
        Self::of(seconds, ControlPoints::of_sets(sets, morph_seconds))
    }

    /// A path that changes into a new random loop every `morph_seconds`. Each loop has `count`
    /// points (4 or more) within `radius` of the Y axis, from 0 to `height` above the origin.
    pub fn wandering(
        seconds: f64,
        morph_seconds: f64,
        count: u32,
        radius: f64,
        height: f64,
        seed: u32,
    ) -> Self {
        let wander = Wander {
            count: count as usize,
            radius,
            height,
            seed: seed.into(),
        };
        Self::of(
            seconds,
            ControlPoints::Wander {
                wander,
                seconds: morph_seconds,
            },
        )
    }

    /// What the points mean, and so how many are needed. With [`Basis::Hermite`] each is followed
    /// by the velocity there, which is zero if the last lacks it.
    pub fn basis(mut self, basis: Basis) -> Self {
        self.settings.basis = basis;
        self
    }

    /// Whether the curve returns to its first point; it does unless set.
    pub fn closed(mut self, closed: bool) -> Self {
        self.settings.closed = closed;
        self
    }

    /// Turns the rider so that its +X follows the curve. Where the curve stops, it keeps its heading.
    pub fn align(mut self, upright: Upright) -> Self {
        self.settings.align = true;
        self.settings.upright = Some(upright);
        self
    }

    /// How fast the rider moves. Under gravity it must start fast enough for the highest hill.
    pub fn pace(mut self, pace: Pace) -> Self {
        self.settings.pace = pace;
        self
    }

    /// What happens at the end of a lap.
    pub fn repeat(mut self, repeat: Repeat) -> Self {
        self.settings.timing.repeat = repeat;
        self
    }

    /// The laps already done at time 0.
    pub fn phase(mut self, laps: f64) -> Self {
        self.settings.timing.phase = laps;
        self
    }

    /// The time until which the rider waits at its start.
    pub fn begin(mut self, seconds: f64) -> Self {
        self.settings.timing.begin = Some(seconds);
        self
    }

    /// How each lap is spread over its time.
    pub fn ease(mut self, ease: Ease) -> Self {
        self.settings.timing.ease = ease;
        self
    }

    /// Whether the curve is drawn among the guides. Unless set, it is if it has no track.
    pub fn shown(mut self, shown: bool) -> Self {
        self.shown = Some(shown);
        self
    }

    /// The acceleration along -Y with [`Pace::Gravity`] and [`Upright::Bank`]: above 0, and 9.8 unless set.
    pub fn gravity(mut self, gravity: f64) -> Self {
        self.settings.gravity = gravity;
        self
    }

    /// Lays a tube of this radius along the curve.
    pub fn tube(mut self, radius: f64) -> Self {
        self.settings.track = Some(Track {
            radius,
            ..Track::default()
        });
        self
    }

    /// Lays two rails of this radius along the curve, `gauge` apart.
    pub fn rails(mut self, radius: f64, gauge: f64) -> Self {
        self.settings.track = Some(Track {
            kind: TrackKind::Rails,
            radius,
            gauge,
        });
        self
    }

    /// The material of its track. Its line has the diffuse colour.
    pub fn material(mut self, material: Material) -> Self {
        self.material.set_terms(&material.0);
        self
    }

    pub(super) fn point_count(&self) -> usize {
        self.points.count()
    }

    pub(super) fn build(&self) -> Result<Built, Error> {
        let mut points = self.points.clone();
        if self.settings.basis == Basis::Hermite {
            let sets = match &mut points {
                ControlPoints::Fixed(set) => std::slice::from_mut(set),
                ControlPoints::Cycle { sets, .. } => sets,
                ControlPoints::Wander { .. } => &mut [],
            };
            for set in sets {
                set.resize(set.len().next_multiple_of(2), DVec3::ZERO);
            }
        }

        let path = motion::Path::new(points, self.settings)?;
        let style = TrailStyle {
            shown: self.shown.unwrap_or(self.settings.track.is_none()),
            material: self.material.clone(),
        };
        Ok((Step::of(path), Some(style)))
    }
}

/// A Kepler ellipse, parabola or hyperbola with a focus at the origin. The ecliptic is the XZ plane, with north on +Y.
#[derive(Clone, Debug)]
#[must_use]
pub struct Orbit {
    elements: OrbitDescription,
    shown: bool,
    colour: Option<Colour>,
}

impl Orbit {
    /// A circle that starts on +X and runs counter-clockwise as seen from +Y.
    ///
    /// `semi_major_axis` is above 0. A lap takes `seconds`, which may be negative but not 0.
    pub fn new(semi_major_axis: f64, seconds: f64) -> Self {
        Self::of(OrbitDescription {
            semi_major_axis: Some(semi_major_axis),
            period: Some(seconds),
            ..OrbitDescription::default()
        })
    }

    /// An orbit that comes within `distance` of the origin, and is open if its eccentricity is 1 or more.
    ///
    /// `year` is the period of a circle of radius 1, in seconds. Kepler's third law gives this orbit's pace from it.
    ///
    /// ```
    /// # use orrery_engine as orrery;
    /// use orrery::{Group, Orbit, SceneBuilder};
    ///
    /// let flyby = Orbit::from_periapsis(2.0, 10.0).eccentricity(3.4).epoch(5.0);
    /// let scene = SceneBuilder::new().group(Group::named("comet").orbit(flyby)).build()?;
    /// assert_eq!(scene.pose(5.0).matrix("comet").unwrap().w_axis.x, 2.0);
    /// # Ok::<(), orrery::Error>(())
    /// ```
    pub fn from_periapsis(distance: f64, year: f64) -> Self {
        Self::of(OrbitDescription {
            periapsis_distance: Some(distance),
            year: Some(year),
            ..OrbitDescription::default()
        })
    }

    fn of(elements: OrbitDescription) -> Self {
        Self {
            elements,
            shown: true,
            colour: None,
        }
    }

    /// From 0, a circle, to below 1; after [`Orbit::from_periapsis`], also 1 or more.
    pub fn eccentricity(mut self, eccentricity: f64) -> Self {
        self.elements.eccentricity = eccentricity;
        self
    }

    /// The tilt of its plane against the ecliptic, in degrees.
    pub fn inclination(mut self, degrees: f64) -> Self {
        self.elements.inclination = degrees;
        self
    }

    /// The longitude of the ascending node, in degrees from +X.
    pub fn node(mut self, degrees: f64) -> Self {
        self.elements.node = degrees;
        self
    }

    /// The argument of periapsis, in degrees from the ascending node.
    pub fn periapsis(mut self, degrees: f64) -> Self {
        self.elements.periapsis = degrees;
        self
    }

    /// The mean anomaly at the epoch, in degrees.
    pub fn anomaly(mut self, degrees: f64) -> Self {
        self.elements.anomaly = degrees;
        self
    }

    /// The time at which it has its anomaly; 0 unless set. With no anomaly, it then passes its periapsis.
    pub fn epoch(mut self, seconds: f64) -> Self {
        self.elements.epoch = seconds;
        self
    }

    /// Whether its line is drawn among the guides; it is unless set.
    pub fn shown(mut self, shown: bool) -> Self {
        self.shown = shown;
        self
    }

    /// The colour of that line.
    pub fn colour(mut self, colour: impl Into<Colour>) -> Self {
        self.colour = Some(colour.into());
        self
    }

    pub(super) fn build(&self) -> Result<Built, Error> {
        let step = self.elements.step()?;
        let style = self.shown.then(|| TrailStyle {
            shown: true,
            material: scene::Material {
                diffuse: self.colour,
                ..Default::default()
            }
            .into(),
        });
        Ok((step, style))
    }
}

/// A rotation through a list of keys. It stands still between two that are equal.
#[derive(Clone, Debug)]
#[must_use]
pub struct Orientation {
    keys: Vec<DQuat>,
    /// `None` if the keys are evenly spaced.
    times: Option<Vec<f64>>,
    closed: bool,
    timing: Timing,
}

impl Orientation {
    /// Smoothly through at least one key and back to the first, in `seconds`, which may be negative but not 0.
    pub fn new(seconds: f64, keys: impl IntoIterator<Item = DQuat>) -> Self {
        Self {
            keys: keys.into_iter().collect(),
            times: None,
            closed: true,
            timing: Timing::repeating(seconds),
        }
    }

    /// Through keys that each have a time in seconds, the short way round. The times must increase.
    ///
    /// Unless set, it plays once, at a constant speed between keys. `closed` and `phase` do nothing to it.
    pub fn keyed(keys: impl IntoIterator<Item = (f64, DQuat)>) -> Self {
        let (times, keys): (Vec<f64>, Vec<DQuat>) = keys.into_iter().unzip();
        Self {
            times: Some(times),
            ..Self::new(1.0, keys).repeat(Repeat::Once)
        }
    }

    /// The time until which it waits at its start.
    pub fn begin(mut self, seconds: f64) -> Self {
        self.timing.begin = Some(seconds);
        self
    }

    /// How each lap is spread over its time; or each interval, if the keys have times.
    pub fn ease(mut self, ease: Ease) -> Self {
        self.timing.ease = ease;
        self
    }

    /// Whether it returns to its first key; it does unless set.
    pub fn closed(mut self, closed: bool) -> Self {
        self.closed = closed;
        self
    }

    /// What happens at the end of a lap.
    pub fn repeat(mut self, repeat: Repeat) -> Self {
        self.timing.repeat = repeat;
        self
    }

    /// The laps already done at time 0.
    pub fn phase(mut self, laps: f64) -> Self {
        self.timing.phase = laps;
        self
    }

    pub(super) fn key_count(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn build(&self) -> Result<Built, Error> {
        let keys = self.keys.iter().copied().map(motion::Orientation::key);
        let keys: Vec<DQuat> = keys.collect::<Result<_, _>>()?;
        let Some(times) = &self.times else {
            let orientation = motion::Orientation::new(&keys, self.closed, self.timing)?;
            return Ok((Step::of(orientation), None));
        };

        let Timing {
            repeat,
            begin,
            ease,
            ..
        } = self.timing;
        let schedule = Schedule {
            keys: times.iter().map(|&at| KeyTime { at, ease }).collect(),
            repeat,
            begin,
        };
        Ok((Step::of(KeyedOrientation::new(keys, schedule)?), None))
    }
}
