//! `translate` along a curve.

use glam::DVec3;
use orrery_geometry::curve::Basis;
use orrery_geometry::input::Diagnostic;

use super::element::Element;
use super::state::Reader;
use super::transforms::PLACEHOLDER;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::report::Error;
use crate::scene::motion::{ControlPoints, Pace, Path, PathSettings, Step, Track, Wander};
use crate::scene::{Animated, Material, TrailStyle};

const VISIBLE_ROLL_DEGREES: f64 = 10.0;
const DEFAULT_MORPH_SECONDS: f64 = 5.0;

/// What the children of a `translate` say.
#[derive(Default)]
struct Contents {
    points: Vec<DVec3>,
    origins: Vec<Origin>,
    sets: Vec<Vec<DVec3>>,
    wander: Option<Wander>,
    has_keys: bool,
    material: Animated<Material>,
}

impl Contents {
    /// Fails if the kinds of children are mixed.
    fn take_control_points(&mut self, seconds: f64) -> Result<ControlPoints, Error> {
        let points = std::mem::take(&mut self.points);
        let sets = std::mem::take(&mut self.sets);
        match (points.is_empty(), sets.is_empty(), self.wander) {
            (_, true, None) => Ok(ControlPoints::Fixed(points)),
            (true, false, None) => Ok(ControlPoints::of_sets(sets, seconds)),
            (true, true, Some(wander)) => Ok(ControlPoints::Wander { wander, seconds }),
            _ => Err(ControlPoints::mismatch()),
        }
    }
}

impl Reader<'_> {
    pub(super) fn path(&mut self, element: &Element) -> Option<()> {
        let mut settings = PathSettings::new(PLACEHOLDER);
        settings.basis = self.choice(element, Key::Curve).unwrap_or(settings.basis);
        settings.pace = self.pace(element);
        let period = self.lap_time(element, settings.pace);
        settings.timing = self.timing(element, period.unwrap_or(PLACEHOLDER));
        settings.upright = self.choice(element, Key::Up);
        settings.track = self.track(element);
        let shown = self
            .flag(element, Key::Show)
            .unwrap_or(settings.track.is_none());
        let morph_seconds = self
            .checked(element, ControlPoints::MORPH)
            .unwrap_or(DEFAULT_MORPH_SECONDS);
        settings.closed = self.flag(element, Key::Closed).unwrap_or(settings.closed);
        settings.gravity = self
            .checked(element, PathSettings::GRAVITY)
            .unwrap_or(settings.gravity);
        settings.align = self
            .flag(element, Key::Align)
            .unwrap_or(settings.upright.is_some());
        if self.vector(element, Key::XYZ, 0.0) != DVec3::ZERO {
            let warning =
                Diagnostic::warning("x, y and z mean nothing on a `translate` that follows points");
            self.complain(
                element,
                None,
                warning.hint("put them in a `translate` of their own"),
            );
        }

        let mut contents = self.contents(element, settings.basis);
        if contents.origins.len() == 1 && contents.sets.is_empty() && contents.wander.is_none() {
            return self.stand_still(element, contents.points, settings);
        }
        let points = self.accept(element, contents.take_control_points(morph_seconds))?;
        if self.walk.abandoned || period.is_none() {
            return None;
        }
        if contents.has_keys && points.count() == 0 {
            let error = Diagnostic::error(
                "a `translate` with `time` follows `point`s, but this one has keys",
            );
            self.complain(element, None, error.hint("remove `time`"));
            return None;
        }
        let path = self.accept(element, Path::new(points, settings))?;
        if settings.upright.is_none() {
            self.advise_on_roll(element, &path);
        }

        let style = TrailStyle {
            shown,
            material: contents.material,
        };
        self.add_step(element, Step::of(path), Some((&style, contents.origins)))
    }

    fn stand_still(
        &mut self,
        element: &Element,
        points: Vec<DVec3>,
        settings: PathSettings,
    ) -> Option<()> {
        let point = points[0];
        let mut warning =
            Diagnostic::warning("this path has only one point, so it stands still there");
        // The curve's own refusal says how many points its basis needs.
        if let Err(refusal) = Path::new(ControlPoints::Fixed(points), settings) {
            warning.hint = refusal
                .diagnostics()
                .first()
                .map(|entry| entry.message.clone());
        }
        self.complain(element, None, warning);
        let step = self.accept(element, Step::translation(point))?;
        self.add_step(element, step, None)
    }

    fn advise_on_roll(&mut self, element: &Element, path: &Path) {
        let roll = path.roll_per_lap().to_degrees().abs();
        if roll > VISIBLE_ROLL_DEGREES {
            self.report.once("roll".into(), || {
                let note = Diagnostic::note(format!(
                    "each lap of this path rolls its rider by {roll:.0}°"
                ));
                note.at(element.place(Some(Key::Align)))
                    .hint("up=\"closed\" makes every lap the same; up=\"transport\" keeps the roll")
            });
        }
    }

    fn pace(&mut self, element: &Element) -> Pace {
        let start_speed = self.checked(element, PathSettings::START_SPEED);
        match (self.choice(element, Key::Speed), start_speed) {
            (Some(Pace::Gravity(_)), Some(start_speed)) => Pace::Gravity(start_speed),
            (pace, _) => pace.unwrap_or(Pace::Uniform),
        }
    }

    fn lap_time(&mut self, element: &Element, pace: Pace) -> Option<f64> {
        if !matches!(pace, Pace::Gravity(_)) {
            return self.required_period(element);
        }
        if element.has(Key::Time) {
            let message =
                "`time` is not used: with speed=\"gravity\" the track decides how long a lap takes";
            self.complain(
                element,
                Some(Key::Time),
                Diagnostic::warning(message).hint("remove it"),
            );
        }
        Some(PLACEHOLDER)
    }

    fn track(&mut self, element: &Element) -> Option<Track> {
        let mut track = Track::default();
        self.properties(element, Track::NUMBERS, &mut track);
        track.kind = self.choice(element, Key::Track)?;
        Some(track)
    }

    fn contents(&mut self, element: &Element, basis: Basis) -> Contents {
        let mut found = Contents::default();
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Point => {
                    reader.point(child, basis, &mut found.points);
                    found.origins.push(child.origin());
                }
                Tag::Points => {
                    let mut set = Vec::new();
                    reader.each_child_named(child, Tag::Point, |reader, point| {
                        reader.point(point, basis, &mut set);
                    });
                    found.sets.push(set);
                }
                Tag::Wander => found.wander = Some(reader.wander(child)),
                Tag::Color => reader.material_terms(child, &mut found.material),
                Tag::Key => {
                    found.has_keys = true;
                    reader.skip_key(element, child);
                }
                _ => return false,
            }
            true
        });
        found
    }

    fn wander(&mut self, element: &Element) -> Wander {
        let mut wander = Wander::default();
        let (count, _) = self.read_size(|reader| reader.checked(element, Wander::COUNT));
        wander.count = count.map_or(wander.count, |count| count as usize);
        self.count_path_points(element, wander.count);
        self.properties(element, Wander::NUMBERS, &mut wander);
        wander
    }

    fn point(&mut self, element: &Element, basis: Basis, points: &mut Vec<DVec3>) {
        self.count_path_points(element, 1);
        points.push(self.vector(element, Key::XYZ, 0.0));
        let tangent = self.vector(element, [Key::Tx, Key::Ty, Key::Tz], 0.0);
        if basis == Basis::Hermite {
            points.push(tangent);
        }
    }

    pub(super) fn count_path_points(&mut self, element: &Element, more: usize) {
        let counted = self.scene.count_path_points(more);
        self.accept(element, counted);
    }
}
