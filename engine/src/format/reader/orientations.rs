//! `orientation`, whose keys are evenly spaced or each have a time.

use glam::{DQuat, DVec3};
use orrery_geometry::input::Diagnostic;

use super::animation::Keys;
use super::element::Element;
use super::state::Reader;
use super::transforms::PLACEHOLDER;
use crate::format::grammar::{Key, Tag};
use crate::scene::motion::{
    AxisAngle, KeyedOrientation, Orientation, Repeat, Step, Timing, yaw_pitch_roll,
};

/// The attributes in which a key gives its rotation.
pub(super) const ROTATION: [Key; 8] = [
    Key::X,
    Key::Y,
    Key::Z,
    Key::W,
    Key::Angle,
    Key::Yaw,
    Key::Pitch,
    Key::Roll,
];

impl Reader<'_> {
    pub(super) fn orientation(&mut self, element: &Element) -> Option<Step> {
        let period = self.checked(element, Timing::PERIOD);
        let timing = self.timing(element, period.unwrap_or(PLACEHOLDER));
        let closed = self.flag(element, Key::Closed).unwrap_or(true);

        let mut rotations = Vec::new();
        let mut timed = Keys::default();
        let mut first_untimed = None;
        self.each_child_named(element, Tag::Key, |reader, key| {
            let rotation = reader.rotation_of_key(key).unwrap_or_default();
            if !key.has(Key::At) {
                reader.warn_of_unused(key, &[Key::Ease], "has no `at`");
                first_untimed.get_or_insert_with(|| key.clone());
            } else if reader.key_time(key, &mut timed).is_none() {
                return;
            }
            rotations.push(rotation);
        });

        if timed.is_empty() {
            self.require(element, Key::Time);
            let orientation = self.accept(element, Orientation::new(&rotations, closed, timing))?;
            return Some(Step::of(orientation));
        }
        if let Some(key) = first_untimed {
            let error =
                Diagnostic::error("this `key` has no `at`, but others of its `orientation` do");
            self.complain(&key, None, error.hint("give every key its time, or none"));
            return None;
        }
        self.warn_of_unused(
            element,
            &[Key::Time, Key::Closed, Key::Phase],
            "has keys with `at`",
        );
        let repeat = if element.has(Key::Loop) {
            timing.repeat
        } else {
            Repeat::Once
        };
        let schedule = timed.schedule(timing.ease, repeat, timing.begin)?;
        let orientation = self.accept(element, KeyedOrientation::new(rotations, schedule))?;
        Some(Step::of(orientation))
    }

    fn rotation_of_key(&mut self, key: &Element) -> Option<DQuat> {
        self.count_path_points(key, 1);
        self.check_key_attributes(Tag::Orientation, key, &ROTATION);
        if let Some(w) = self.number(key, Key::W) {
            let quaternion = self.vector(key, Key::XYZ, 0.0).extend(w);
            self.accept(key, Orientation::key(DQuat::from_vec4(quaternion)))
        } else if let Some(degrees) = self.number(key, Key::Angle) {
            let axis = self.vector(key, Key::XYZ, 0.0);
            let step = self.rotation(key, AxisAngle { axis, degrees }, None)?;
            Some(step.value(0.0).rotation)
        } else {
            let angles: DVec3 = self.vector(key, [Key::Yaw, Key::Pitch, Key::Roll], 0.0);
            Some(yaw_pitch_roll(angles))
        }
    }
}
