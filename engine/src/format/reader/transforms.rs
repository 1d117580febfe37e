//! The steps of a transform.

use std::sync::Arc;

use glam::{DQuat, DVec3, EulerRot};
use orrery_geometry::curve::Orientations;
use orrery_geometry::input::Diagnostic;

use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::motion::{Orbit, OrbitalElements, Orientation, Repeat, Spin, Step, Timing};
use crate::scene::{GroupId, Trail, limits};

/// In the order of the grammar's choices.
pub const REPEATS: [Repeat; 3] = [Repeat::Again, Repeat::Bounce, Repeat::Once];
/// Handles of this reach make orientations turn as a Catmull-Rom curve runs.
const CATMULL_ROM_REACH: f64 = 1.0 / 6.0;

impl Reader<'_> {
    /// Adds a step to `group`, which is the newest.
    pub(super) fn step(&mut self, element: &Element, group: GroupId) {
        let has_children = || {
            element
                .tree
                .children(element.node)
                .any(|child| element.tree.tag(child).is_element())
        };
        let step = match element.tag() {
            Tag::Translate if element.has(Key::Time) || element.has(Key::Speed) => {
                self.path(element, group)
            }
            Tag::Translate if has_children() => Some(self.path_without_time(element)),
            Tag::Translate => Some(Step::translate(self.vector(element, Key::XYZ, 0.0))),
            Tag::Scale => Some(Step::scale(self.vector(element, Key::XYZ, 1.0))),
            Tag::Rotate => self.rotate(element),
            Tag::Orbit => self.orbit(element, group),
            _ => self.orientation(element),
        };
        if let Some(step) = step {
            self.source_map
                .steps
                .record(self.graph.steps.len(), element.origin());
            self.graph.add_step(step);
        }
        self.within(
            element,
            self.graph.steps.len(),
            limits::TRANSFORMS,
            "transforms",
        );
    }

    /// It stands still: at its own x, y and z if it has any, or else at its first point.
    fn path_without_time(&mut self, element: &Element) -> Step {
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
        Step::translate(offset.unwrap_or_default())
    }

    /// The unit axis; `None`, with a warning if `matters`, where it is zero.
    fn axis(&mut self, element: &Element, matters: bool) -> Option<DVec3> {
        let axis = self.vector(element, Key::XYZ, 0.0).try_normalize();
        if axis.is_none() && matters {
            let warning =
                Diagnostic::warning("the axis of this rotation is zero, so it is skipped");
            self.complain(element, None, warning.hint("give x, y or z, as in y=\"1\""));
        }
        axis
    }

    fn rotate(&mut self, element: &Element) -> Option<Step> {
        let degrees = self.number(element, Key::Angle).unwrap_or(0.0);
        let period = self.period(element, Key::Time);
        let axis = self.axis(element, degrees != 0.0 || period.is_some())?;
        Some(match period {
            Some(period) => Step::spin(Spin {
                axis,
                phase: degrees / 360.0,
                period,
            }),
            None => Step::rotate(DQuat::from_axis_angle(axis, degrees.to_radians())),
        })
    }

    fn orbit(&mut self, element: &Element, group: GroupId) -> Option<Step> {
        self.require(element, Key::A);
        let semi_major_axis = self.positive(element, Key::A);
        let eccentricity = self.checked(element, Key::E, "a number from 0 to below 1", |e| {
            (0.0..1.0).contains(&e)
        });
        let [inclination, node, periapsis, anomaly] =
            [Key::Inclination, Key::Node, Key::Periapsis, Key::Anomaly]
                .map(|key| self.number(element, key).unwrap_or(0.0));
        let period = self.required_period(element);
        let shown = self.flag(element, Key::Show).unwrap_or(true);
        let colours = self.own_colours(element);

        let orbit = Orbit::new(&OrbitalElements {
            semi_major_axis: semi_major_axis?,
            eccentricity: eccentricity.unwrap_or(0.0),
            inclination,
            node,
            periapsis,
            anomaly,
            period: period?,
        });
        if shown {
            self.graph.trails.push(Trail {
                group,
                step: self.graph.steps.len() as u32,
                shown,
                colour: colours.diffuse,
            });
            self.source_map.trail_points.push(Vec::new());
        }
        Some(Step::moving(Arc::new(orbit)))
    }

    /// `loop` and `phase`, with `period` seconds to a lap.
    pub(super) fn timing(&mut self, element: &Element, period: Option<f64>) -> Option<Timing> {
        let repeat = self
            .choice(element, Key::Loop, &REPEATS)
            .unwrap_or(Repeat::Again);
        Some(Timing {
            phase: self.number(element, Key::Phase).unwrap_or(0.0),
            repeat,
            period: period?,
        })
    }

    fn orientation(&mut self, element: &Element) -> Option<Step> {
        let period = self.required_period(element);
        let timing = self.timing(element, period);
        let closed = self.flag(element, Key::Closed).unwrap_or(true);
        let mut keys = Vec::new();
        self.each_child_named(element, Tag::Key, |reader, child| {
            keys.push(reader.key(child))
        });

        let Some(orientations) = Orientations::new(&keys, closed, CATMULL_ROM_REACH) else {
            self.complain(
                element,
                None,
                Diagnostic::error("`orientation` needs at least one `key`")
                    .hint("add <key angle=\"90\" y=\"1\"/>"),
            );
            return None;
        };
        Some(Step::moving(Arc::new(Orientation {
            spline: orientations,
            timing: timing?,
            inverse: false,
        })))
    }

    fn key(&mut self, element: &Element) -> DQuat {
        self.count_path_points(element, 1);
        if let Some(w) = self.number(element, Key::W) {
            let unit = self
                .vector(element, Key::XYZ, 0.0)
                .extend(w)
                .try_normalize()
                .map(DQuat::from_vec4);
            if unit.is_none() {
                self.complain(
                    element,
                    None,
                    Diagnostic::error("a quaternion of zeros is no rotation")
                        .hint("no rotation is w=\"1\""),
                );
            }
            unit.unwrap_or_default()
        } else if let Some(degrees) = self.number(element, Key::Angle) {
            self.axis(element, degrees != 0.0)
                .map_or(DQuat::IDENTITY, |axis| {
                    DQuat::from_axis_angle(axis, degrees.to_radians())
                })
        } else {
            self.yaw_pitch_roll(element)
        }
    }

    /// For something that faces +X: yaw about Y, then pitch about its Z, then roll about its X.
    pub(super) fn yaw_pitch_roll(&mut self, element: &Element) -> DQuat {
        let [yaw, pitch, roll] = self
            .vector(element, [Key::Yaw, Key::Pitch, Key::Roll], 0.0)
            .to_array()
            .map(f64::to_radians);
        DQuat::from_euler(EulerRot::YZX, yaw, pitch, roll)
    }
}
