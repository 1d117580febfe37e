//! The steps of a transform.

use glam::{DQuat, DVec3};
use orrery_geometry::input::Diagnostic;

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::scene::TrailStyle;
use crate::scene::motion::{
    Orbit, OrbitalElements, Orientation, Repeat, Step, Timing, yaw_pitch_roll,
};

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

    fn translate(&mut self, element: &Element) -> Option<Step> {
        let mut children = element.tree.children(element.node);
        let offset = if children.any(|child| element.tree.tag(child).is_element()) {
            self.path_without_time(element)
        } else {
            self.vector(element, Key::XYZ, 0.0)
        };
        self.accept(element, Step::translation(offset))
    }

    fn scale(&mut self, element: &Element) -> Option<Step> {
        let factors = self.vector(element, Key::XYZ, 1.0);
        self.accept(element, Step::scale(factors))
    }

    /// It stands still: at its own x, y and z if it has any, or else at its first point.
    fn path_without_time(&mut self, element: &Element) -> DVec3 {
        let warning =
            Diagnostic::warning("this `translate` has points but no `time`, so it does not move");
        self.complain(
            element,
            None,
            warning.hint("give the seconds that one lap takes, as in time=\"10\""),
        );

        let mut offset = None;
        if Key::XYZ.iter().any(|&key| element.has(key)) {
            offset = Some(self.vector(element, Key::XYZ, 0.0));
        }
        self.each_child(element, |reader, child| {
            if offset.is_none() && child.tag() == Tag::Point {
                offset = Some(reader.vector(child, Key::XYZ, 0.0));
            }
            true
        });
        offset.unwrap_or_default()
    }

    fn rotate(&mut self, element: &Element) -> Option<Step> {
        let degrees = self.checked(element, Step::ANGLE).unwrap_or(0.0);
        let period = self.checked(element, Timing::PERIOD);
        self.rotation_about_axis(element, degrees, period)
    }

    fn rotation_about_axis(
        &mut self,
        element: &Element,
        degrees: f64,
        period: Option<f64>,
    ) -> Option<Step> {
        let axis = self.vector(element, Key::XYZ, 0.0);
        self.accept_with_warnings(element, |_, warnings| {
            Step::rotation(axis, degrees, period, warnings)
        })?
    }

    fn orbit(&mut self, element: &Element) -> Option<()> {
        self.require(element, Key::A);
        self.require(element, Key::Time);
        let mut elements = OrbitalElements::circle(PLACEHOLDER, PLACEHOLDER);
        self.properties(element, OrbitalElements::NUMBERS, &mut elements);
        let style = TrailStyle {
            shown: self.flag(element, Key::Show).unwrap_or(true),
            material: self.own_material(element).into(),
        };

        let orbit = self.accept(element, Orbit::new(elements))?;
        let trail = style.shown.then(|| (&style, Vec::new()));
        self.add_step(element, Step::of(orbit), trail)
    }

    pub(super) fn required_period(&mut self, element: &Element) -> Option<f64> {
        self.require(element, Key::Time)?;
        self.checked(element, Timing::PERIOD)
    }

    /// `loop` and `phase`, with `period` seconds per lap.
    pub(super) fn timing(&mut self, element: &Element, period: Option<f64>) -> Option<Timing> {
        let repeat = self.choice(element, Key::Loop).unwrap_or(Repeat::Again);
        let phase = self.checked(element, Timing::PHASE).unwrap_or(0.0);
        Some(Timing {
            period: period?,
            phase,
            repeat,
        })
    }

    fn orientation(&mut self, element: &Element) -> Option<Step> {
        let period = self.required_period(element).unwrap_or(PLACEHOLDER);
        let timing = self.timing(element, Some(period))?;
        let closed = self.flag(element, Key::Closed).unwrap_or(true);
        let mut keys = Vec::new();
        self.each_child_named(element, Tag::Key, |reader, child| {
            keys.push(reader.key(child).unwrap_or_default())
        });

        let orientation = self.accept(element, Orientation::new(&keys, closed, timing))?;
        Some(Step::of(orientation))
    }

    fn key(&mut self, element: &Element) -> Option<DQuat> {
        self.count_path_points(element, 1);
        if let Some(w) = self.number(element, Key::W) {
            let quaternion = self.vector(element, Key::XYZ, 0.0).extend(w);
            self.accept(element, Orientation::key(DQuat::from_vec4(quaternion)))
        } else if let Some(degrees) = self.number(element, Key::Angle) {
            let step = self.rotation_about_axis(element, degrees, None)?;
            Some(step.value(0.0).rotation)
        } else {
            let angles = self.vector(element, [Key::Yaw, Key::Pitch, Key::Roll], 0.0);
            Some(yaw_pitch_roll(angles))
        }
    }
}
