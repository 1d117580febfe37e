//! The steps of a transform.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;

use super::animation::TIMING;
use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::scene::motion::{AnimatedStep, AxisAngle, OrbitDescription, Repeat, Step, Timing};
use crate::scene::{Animated, Naming, TrailStyle};

/// Stands in for a required number that is missing or wrong, so that the rest can be checked.
pub(super) const PLACEHOLDER: f64 = 1.0;

impl Reader<'_> {
    /// Adds a step to the newest group.
    pub(super) fn step(&mut self, element: &Element) -> Option<()> {
        let step = match element.tag() {
            Tag::Translate if element.has(Key::Time) || element.has(Key::Speed) => {
                return self.path(element);
            }
            Tag::Orbit => return self.orbit(element),
            Tag::Translate => self.translate(element),
            Tag::Scale => self.scale(element),
            Tag::Rotate if element.has(Key::Time) => self.spin(element),
            Tag::Rotate => self.rotate(element),
            _ => self.orientation(element),
        };
        self.add_step(element, step?, None)
    }

    /// A trail comes with the elements of its control points.
    pub(super) fn add_step(
        &mut self,
        element: &Element,
        step: Step,
        trail: Option<(&TrailStyle, Vec<Origin>)>,
    ) -> Option<()> {
        let index = self.scene.graph().steps.len();
        let (style, points) = trail.unzip();
        let added = self.scene.add_step(step, style);
        self.accept(element, added)?;
        self.source_map.steps.record(index, element.origin());
        self.source_map.trail_points.extend(points);
        Some(())
    }

    /// One that has points but no `time` stands at its own x, y and z if it has any, or else at its first point.
    fn translate(&mut self, element: &Element) -> Option<Step> {
        let mut offset = Animated::from(DVec3::ZERO);
        let mut is_path = false;
        let mut is_placed = false;
        self.animated_with_children(
            element,
            Naming::Plain,
            &mut offset,
            |reader, offset| *offset = reader.vector(element, Key::XYZ, 0.0),
            |reader, child, offset| {
                is_path = true;
                is_placed |= Key::XYZ.iter().any(|&key| element.has(key));
                if child.tag() == Tag::Point && !std::mem::replace(&mut is_placed, true) {
                    **offset = reader.vector(child, Key::XYZ, 0.0);
                }
                true
            },
        );
        if is_path {
            let warning = Diagnostic::warning(
                "this `translate` has points but no `time`, so it does not move",
            );
            self.complain(
                element,
                None,
                warning.hint("give the seconds that one lap takes, as in time=\"10\""),
            );
        }

        if offset.is_constant() {
            return self.accept(element, Step::translation(*offset));
        }
        self.animated_step(element, AnimatedStep::Translation(offset))
    }

    fn scale(&mut self, element: &Element) -> Option<Step> {
        let mut factors = Animated::from(DVec3::ONE);
        self.animated(element, Naming::Plain, &mut factors, |reader, factors| {
            *factors = reader.vector(element, Key::XYZ, 1.0);
        });
        if factors.is_constant() {
            return self.accept(element, Step::scale(*factors));
        }
        self.animated_step(element, AnimatedStep::Scale(factors))
    }

    fn rotate(&mut self, element: &Element) -> Option<Step> {
        let mut rotation = Animated::from(AxisAngle::default());
        self.animated(element, Naming::Plain, &mut rotation, |reader, rotation| {
            rotation.degrees = reader.checked(element, Step::ANGLE).unwrap_or(0.0);
            rotation.axis = reader.vector(element, Key::XYZ, 0.0);
        });
        if rotation.is_constant() {
            return self.rotation(element, *rotation, None);
        }
        if rotation.degrees == 0.0 && !rotation.animates("angle") {
            let warning = Diagnostic::warning("this `rotate` has no `angle`, so it does not turn");
            self.complain(
                element,
                None,
                warning.hint(
                    "x, y and z are its axis: write <rotate y=\"1\"> and give its keys an `angle`",
                ),
            );
        }
        self.animated_step(element, AnimatedStep::Rotation(rotation))
    }

    fn spin(&mut self, element: &Element) -> Option<Step> {
        let degrees = self.checked(element, Step::ANGLE).unwrap_or(0.0);
        let period = self.checked(element, Timing::PERIOD);
        let axis = self.vector(element, Key::XYZ, 0.0);
        let timing = self.timing(element, period.unwrap_or(PLACEHOLDER));
        if element.tree.first_child(element.node).is_some() {
            self.each_child_named(element, Tag::Key, |reader, key| {
                reader.skip_key(element, key)
            });
        }
        self.rotation(element, AxisAngle { axis, degrees }, Some(timing))
    }

    /// Warns of a `key` in a spin or a path.
    pub(super) fn skip_key(&mut self, holder: &Element, key: &Element) {
        let message = format!(
            "a `{}` with `time` moves by itself, so its keys are skipped",
            holder.tag().name()
        );
        let warning =
            Diagnostic::warning(message).hint("remove `time`, since each key has its own in `at`");
        self.report
            .once(format!("keys at {:?}", holder.origin()), || {
                warning.at(key.place(None))
            });
    }

    pub(super) fn rotation(
        &mut self,
        element: &Element,
        rotation: AxisAngle,
        timing: Option<Timing>,
    ) -> Option<Step> {
        self.accept_with_warnings(element, |_, warnings| {
            Step::rotation(rotation.axis, rotation.degrees, timing, warnings)
        })?
    }

    fn animated_step(&mut self, element: &Element, step: AnimatedStep) -> Option<Step> {
        self.accept_with_warnings(element, |_, warnings| Step::animated(step, warnings))?
    }

    fn orbit(&mut self, element: &Element) -> Option<()> {
        self.require_either(element, Key::A, Key::Q);
        self.require_either(element, Key::Time, Key::Year);
        let mut orbit = OrbitDescription::default();
        self.properties(element, OrbitDescription::NUMBERS, &mut orbit);
        orbit.periapsis_distance.get_or_insert(PLACEHOLDER);
        let style = TrailStyle {
            shown: self.flag(element, Key::Show).unwrap_or(true),
            material: self.own_material(element),
        };

        let step = self.accept_at(element, Some(Key::E), orbit.step())?;
        let trail = style.shown.then(|| (&style, Vec::new()));
        self.add_step(element, step, trail)
    }

    pub(super) fn required_period(&mut self, element: &Element) -> Option<f64> {
        self.require(element, Key::Time)?;
        self.checked(element, Timing::PERIOD)
    }

    /// `loop`, `phase`, `begin` and `ease`, with `period` seconds per lap.
    #[inline]
    pub(super) fn timing(&mut self, element: &Element, period: f64) -> Timing {
        let attributes = element.tree.attributes(element.node);
        if !attributes
            .iter()
            .any(|attribute| attribute.key == Key::Phase || TIMING.contains(&attribute.key))
        {
            return Timing::repeating(period);
        }
        let repeat = self.choice(element, Key::Loop).unwrap_or(Repeat::Again);
        // Only attributes in the element's grammar may be read, and a spin has no `phase`.
        let phase = element
            .has(Key::Phase)
            .then(|| self.checked(element, Timing::PHASE));
        Timing {
            period,
            repeat,
            phase: phase.flatten().unwrap_or(0.0),
            begin: self.checked(element, Timing::BEGIN),
            ease: self.ease(element).unwrap_or_default(),
        }
    }
}
