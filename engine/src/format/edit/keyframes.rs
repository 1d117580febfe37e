//! Splices that set, add, move and delete the keys of any element that can have them.

use glam::{DQuat, DVec3, EulerRot};

use super::additions::with_numbers;
use super::curves::Curves;
use super::file_style::{End, FileStyle};
use super::splices::{Refusal, Splice, removal};
use super::values::{OLD_FORM, add_term, own_term, read_only_reason, remove_attribute};
use super::values::{set_numbers, set_text};
use super::written_keys::{TICK, WrittenKeys, rounded_time, timed_keys, times_showing_keys};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Form, NodeId, Tree};
use crate::scene::{Ease, Record};

/// A value that is worked out for a key keeps this many decimals, and as many significant digits.
const DIGITS: i32 = 4;
/// Attributes that are keyed together, even if the keys so far give only some of them.
const VECTORS: [[Key; 3]; 4] = [Key::XYZ, Key::RGB, Key::POSITION, Key::DIRECTION];
/// The attributes that mean nothing without keys.
const TIMING: [Key; 3] = [Key::Ease, Key::Loop, Key::Begin];

type Splices = Result<Vec<Splice>, Refusal>;

/// A change to an element at the current time, or to its key with an index.
#[derive(Clone, Debug)]
pub enum KeyEdit {
    /// Sets the key at the current time if these numbers are keyed, and otherwise their attributes.
    SetValues(Vec<(Key, f64)>),
    /// Sets the key of an `orientation` at the current time.
    SetRotation(DQuat),
    /// Adds a key at the current time, with the values that the element has then.
    Add,
    /// Gives a key another `at`. It stops short of its neighbours.
    Move(usize, f64),
    SetEase(usize, Ease),
    Delete(usize),
}

/// An element of the file, with the `curves` that were loaded from it, at a `time` on the scene's clock.
#[derive(Clone, Copy)]
pub struct ElementAtTime<'a> {
    pub tree: &'a Tree,
    pub node: NodeId,
    pub curves: &'a Curves,
    pub time: f64,
}

/// What an attribute that is left out stands for, or NaN if that depends on more than the tag.
pub fn absent_value(tag: Tag) -> f64 {
    match tag {
        Tag::Scale => 1.0,
        Tag::Translate | Tag::Rotate | Tag::Position | Tag::LookAt | Tag::Up => 0.0,
        _ => f64::NAN,
    }
}

fn rounded(value: f64) -> f64 {
    let magnitude = value.abs().log10().floor().clamp(-12.0, 0.0) as i32;
    let factor = 10f64.powi(DIGITS.max(DIGITS - 1 - magnitude));
    (value * factor).round() / factor
}

/// `key`, and the others of its vector if it is part of one.
fn with_siblings(key: &Key) -> &[Key] {
    let vector = VECTORS
        .as_slice()
        .iter()
        .find(|vector| vector.contains(key));
    vector.map_or(std::slice::from_ref(key), |vector| vector)
}

/// In degrees. In gimbal lock, where yaw and roll turn about one axis, the roll is 0.
fn yaw_pitch_roll_of(rotation: DQuat) -> DVec3 {
    const LOCKED_PITCH: f64 = 89.999;
    let (yaw, pitch, roll) = rotation.to_euler(EulerRot::YZX);
    let angles = DVec3::new(yaw, pitch, roll).map(f64::to_degrees);
    if angles.y.abs() < LOCKED_PITCH {
        return angles;
    }
    let side = rotation * DVec3::Z;
    DVec3::new(side.x.atan2(side.z).to_degrees(), angles.y, 0.0)
}

fn key_record(at: f64, values: impl IntoIterator<Item = (Key, f64)>) -> Record {
    // Adding zero turns -0 into 0.
    with_numbers(Record::new("key").with("at", at + 0.0), values)
}

/// Gives a `term` of a model's colour its first key. `values` are for a term that is not written yet.
pub fn add_key_to_term(model: ElementAtTime, term: Tag, values: &[(Key, f64)]) -> Splices {
    if let Some(node) = own_term(model.tree, model.node, term) {
        return ElementAtTime { node, ..model }.splices(&KeyEdit::Add);
    }
    let key = key_record(rounded_time(model.time), values.iter().copied());
    add_term(
        model.tree,
        model.node,
        Record::new(term.name()).holding([key]),
    )
}

impl ElementAtTime<'_> {
    /// False for a spin or a path, which moves by itself.
    pub fn can_have_keys(&self) -> bool {
        if self.tag() == Tag::Orientation {
            return !self.has(Key::Time) || timed_keys(self.tree, self.node).next().is_some();
        }
        let is_path = self.has(Key::Speed) || self.tree.child(self.node, Tag::Point).is_some();
        !self.tag().animated_keys().is_empty() && !self.has(Key::Time) && !is_path
    }

    pub fn keys(&self) -> Result<WrittenKeys, Refusal> {
        WrittenKeys::of(self.tree, self.node, self.curves)
    }

    /// Whether a change of this attribute goes into a key.
    pub fn is_keyed(&self, key: Key) -> bool {
        let is_given = |&key: &Key| self.curves.has_keys_for(key) || self.is_in_a_key(key);
        self.can_have_keys()
            && self.tag().animated_keys().contains(&key)
            && with_siblings(&key).iter().any(is_given)
    }

    /// Why the attribute's value at this time cannot be changed, if it cannot.
    pub fn read_only_reason(&self, key: Key) -> Option<Refusal> {
        if !self.is_keyed(key) {
            return read_only_reason(self.tree, self.node, key);
        }
        let keys = match self.keys() {
            Ok(keys) => keys,
            Err(refusal) => return Some(refusal),
        };
        if !self.is_in_a_key(key) {
            return read_only_reason(self.tree, self.node, key);
        }
        read_only_reason(self.tree, keys.nodes[keys.index_at(self.time)?], key)
    }

    /// If `edit` writes the key at the current time, the exact time on the clock of that key.
    pub fn time_of_key_set_by(&self, edit: &KeyEdit) -> Option<f64> {
        let sets_key = match edit {
            KeyEdit::SetValues(values) => values.iter().any(|&(key, _)| self.is_keyed(key)),
            KeyEdit::SetRotation(_) | KeyEdit::Add => true,
            KeyEdit::Move(..) | KeyEdit::SetEase(..) | KeyEdit::Delete(_) => false,
        };
        let keys = sets_key.then(|| self.keys().ok())??;
        Some(keys.snapped(self.time))
    }

    pub fn splices(&self, edit: &KeyEdit) -> Splices {
        match *edit {
            KeyEdit::SetValues(ref values) => self.set_values(values),
            _ if !self.can_have_keys() => Err("this moves by itself, and takes no keys".into()),
            KeyEdit::SetRotation(rotation) => self.set_rotation(&self.keys()?, rotation),
            KeyEdit::Add => self.add(&self.keys()?),
            KeyEdit::Move(index, at) => self.move_key(&self.keys_with(index)?, index, at),
            KeyEdit::SetEase(index, ease) => {
                let key = self.keys_with(index)?.nodes[index];
                set_text(self.tree, key, Key::Ease, &ease.to_string())
            }
            KeyEdit::Delete(index) => self.delete(&self.keys_with(index)?, index),
        }
    }

    fn tag(&self) -> Tag {
        self.tree.tag(self.node)
    }

    fn has(&self, key: Key) -> bool {
        self.tree.attribute(self.node, key).is_some()
    }

    fn is_in_a_key(&self, key: Key) -> bool {
        timed_keys(self.tree, self.node).any(|node| self.tree.attribute(node, key).is_some())
    }

    fn keys_with(&self, index: usize) -> Result<WrittenKeys, Refusal> {
        let keys = self.keys()?;
        if index < keys.nodes.len() {
            Ok(keys)
        } else {
            Err("that key is gone".into())
        }
    }

    /// What a key that leaves this attribute out stands for, or NaN if the text does not tell.
    fn own_value(&self, key: Key) -> f64 {
        match self.tree.attribute(self.node, key) {
            Some(attribute) => self.tree.value(attribute).parse().unwrap_or(f64::NAN),
            None => absent_value(self.tag()),
        }
    }

    fn set_values(&self, values: &[(Key, f64)]) -> Splices {
        let allowed = |&(key, value): &(Key, f64)| (key, self.curves.nearest_allowed(key, value));
        let mut values: Vec<(Key, f64)> = values.iter().map(allowed).collect();
        if !values.iter().any(|&(key, _)| self.is_keyed(key)) {
            return set_numbers(self.tree, self.node, &values, absent_value(self.tag()));
        }

        let keys = self.keys()?;
        values.retain(|&(key, value)| self.is_in_a_key(key) || value != self.own_value(key));
        let mut splices = Vec::new();
        for &(key, _) in values.iter().filter(|(key, _)| !self.is_in_a_key(*key)) {
            read_only_reason(self.tree, self.node, key).map_or(Ok(()), Err)?;
            splices.extend(self.pin_in_other_keys(&keys, key)?);
        }
        splices.extend(self.set_key(&keys, &values)?);
        Ok(splices)
    }

    /// Writes an attribute's default into the keys at other times, since keying it may change that default.
    /// An `emissive` with only an intensity is white, but turns black once a key gives `R`.
    fn pin_in_other_keys(&self, keys: &WrittenKeys, key: Key) -> Splices {
        let mut splices = Vec::new();
        if !self.own_value(key).is_nan() {
            return Ok(splices);
        }
        let current = keys.index_at(self.time);
        for (index, time) in times_showing_keys(&keys.schedule).into_iter().enumerate() {
            if let Some(value) = self
                .curves
                .value(key, time)
                .filter(|_| current != Some(index))
            {
                let values = [(key, rounded(value))];
                splices.extend(set_numbers(
                    self.tree,
                    keys.nodes[index],
                    &values,
                    f64::NAN,
                )?);
            }
        }
        Ok(splices)
    }

    /// Writes `values` into the key at the current time, which is added if there is none.
    fn set_key(&self, keys: &WrittenKeys, values: &[(Key, f64)]) -> Splices {
        let Some(index) = keys.index_at(self.time) else {
            let value_of = |&key: &Key| {
                let given = values.iter().find(|(known, _)| *known == key).copied();
                given.or_else(|| Some((key, self.interpolated(keys, key)?)))
            };
            let values = self.tag().animated_keys().iter().filter_map(value_of);
            return Ok(vec![self.insertion(keys, values)]);
        };
        let node = keys.nodes[index];
        let is_needed = |&(key, value): &(Key, f64)| {
            self.tree.attribute(node, key).is_some() || value as f32 != self.own_value(key) as f32
        };
        let needed: Vec<(Key, f64)> = values.iter().copied().filter(is_needed).collect();
        set_numbers(self.tree, node, &needed, f64::NAN)
    }

    /// The value that leaves a keyed attribute as it is at the time of a new key.
    fn interpolated(&self, keys: &WrittenKeys, key: Key) -> Option<f64> {
        if !self.is_in_a_key(key) {
            return None;
        }
        let value = self
            .curves
            .value(key, keys.first_time(keys.at(self.time)))?;
        // Rounding the value of another key would turn a hold into a drift.
        let mut times = keys.schedule.times();
        let is_held = times.any(|time| self.curves.value(key, time) == Some(value));
        Some(if is_held { value } else { rounded(value) })
    }

    /// A new key at the current time. It takes the ease of the interval that it splits.
    fn insertion(
        &self,
        keys: &WrittenKeys,
        values: impl IntoIterator<Item = (Key, f64)>,
    ) -> Splice {
        let before = keys.nodes[..keys.passed(self.time)].last().copied();
        let ease = before.and_then(|before| self.tree.attribute(before, Key::Ease));
        let ease = ease.map(|attribute| self.tree.value(attribute));
        let record = key_record(keys.at(self.time), values).with_some("ease", ease);

        let style = FileStyle::of(self.tree);
        let write = |indent: Option<&str>| style.write(&record, indent);
        match (before, keys.nodes.first()) {
            (Some(before), _) => style.after_line_of(before, write),
            (None, Some(&first)) => style.beside(first, End::First, write),
            (None, None) => style.within(self.node, End::Last, write),
        }
    }

    /// Writes a quaternion, an axis and an angle, or Euler angles, whichever the key at or before this time has.
    fn set_rotation(&self, keys: &WrittenKeys, rotation: DQuat) -> Splices {
        let example = keys.nodes.get(keys.passed(self.time).saturating_sub(1));
        let uses = |key| example.is_some_and(|&node| self.tree.attribute(node, key).is_some());
        let (names, numbers) = if uses(Key::W) {
            (&[Key::X, Key::Y, Key::Z, Key::W][..], rotation.to_array())
        } else if uses(Key::Angle) {
            let (axis, angle) = rotation.to_axis_angle();
            let numbers = axis.extend(angle.to_degrees()).to_array();
            (&[Key::X, Key::Y, Key::Z, Key::Angle][..], numbers)
        } else {
            let numbers = yaw_pitch_roll_of(rotation).extend(0.0).to_array();
            (&[Key::Yaw, Key::Pitch, Key::Roll][..], numbers)
        };
        let factor = 10f64.powi(DIGITS);
        let numbers = numbers.map(|number| (number * factor).round() / factor);
        let values: Vec<(Key, f64)> = names.iter().copied().zip(numbers).collect();

        match keys.index_at(self.time) {
            Some(index) => set_numbers(self.tree, keys.nodes[index], &values, 0.0),
            None => Ok(vec![self.insertion(keys, values)]),
        }
    }

    fn add(&self, keys: &WrittenKeys) -> Splices {
        if keys.index_at(self.time).is_some() {
            return Err("there is a key at this time already".into());
        }
        if self.tag() == Tag::Orientation {
            let rotation = self.curves.rotation(keys.first_time(keys.at(self.time)));
            return self.set_rotation(keys, rotation.unwrap_or_default());
        }
        let mut attributes = self.tag().animated_keys().iter();
        if attributes.any(|&key| self.is_in_a_key(key)) {
            self.set_key(keys, &[])
        } else {
            self.add_first(keys)
        }
    }

    /// Moves the element's plain numbers into a key.
    fn add_first(&self, keys: &WrittenKeys) -> Splices {
        let animated = self.tag().animated_keys();
        let is_bare = !animated.iter().any(|&key| self.has(key));
        let is_wanted = |key: &Key| match self.tag() {
            Tag::Rotate => *key == Key::Angle,
            Tag::Render if is_bare => *key == Key::Exposure,
            _ => is_bare || with_siblings(key).iter().any(|&key| self.has(key)),
        };

        let mut splices = Vec::new();
        let mut values = Vec::new();
        let mut refusal = None;
        for key in animated.iter().copied().filter(is_wanted) {
            if let Some(reason) = read_only_reason(self.tree, self.node, key) {
                refusal = Some(reason);
                continue;
            }
            if let Some(attribute) = self.tree.attribute(self.node, key) {
                if attribute.form != Form::Plain {
                    return Err(OLD_FORM.into());
                }
                splices.push(remove_attribute(self.tree, attribute));
            }
            let written = Some(self.own_value(key)).filter(|value| !value.is_nan());
            let value = written.or_else(|| self.curves.value(key, self.time));
            values.extend(value.map(|value| (key, value)));
        }
        if values.is_empty() {
            return Err(refusal.unwrap_or("give this a value first".into()));
        }
        splices.push(self.insertion(keys, values));
        Ok(splices)
    }

    fn move_key(&self, keys: &WrittenKeys, index: usize, at: f64) -> Splices {
        let times = &keys.schedule.keys;
        let earlier = times[..index].last().map_or(f64::MIN, |key| key.at);
        let later = times.get(index + 1).map_or(f64::MAX, |key| key.at);
        let at = rounded_time(at.max(earlier + TICK).min(later - TICK));
        if !(earlier < at && at < later) {
            return Err("there is no room between the keys before and after this one".into());
        }
        set_text(
            self.tree,
            keys.nodes[index],
            Key::At,
            &(at + 0.0).to_string(),
        )
    }

    fn delete(&self, keys: &WrittenKeys, index: usize) -> Splices {
        let key = keys.nodes[index];
        if keys.nodes.len() > 1 {
            return Ok(vec![removal(
                self.tree.source.text(),
                self.tree.span(key).whole,
            )]);
        }
        if self.tag() == Tag::Orientation {
            return Err("an `orientation` needs a key; remove the whole step instead".into());
        }

        let mut splices = vec![self.removal_of_only_key(key)];
        for &name in self.tag().animated_keys() {
            let Some(attribute) = self.tree.attribute(key, name) else {
                continue;
            };
            let text = self.tree.value(attribute);
            if text.parse() != Ok(self.own_value(name)) {
                splices.extend(set_text(self.tree, self.node, name, text)?);
            }
        }
        let timing = TIMING.map(|name| self.tree.attribute(self.node, name));
        let timing = timing.into_iter().flatten();
        splices.extend(timing.map(|attribute| remove_attribute(self.tree, attribute)));
        Ok(splices)
    }

    /// An element that holds nothing else, not even a comment, is closed with `/>`.
    fn removal_of_only_key(&self, key: NodeId) -> Splice {
        let text = self.tree.source.text();
        let outer = self.tree.span(self.node);
        let inner = self.tree.span(key).whole;
        let before = text[outer.start_tag_end..inner.start].trim();
        let after = text[inner.end..outer.whole.end].trim_start();
        if before.is_empty() && after.starts_with("</") {
            (outer.attributes_end..outer.whole.end, "/>".into())
        } else {
            removal(text, inner)
        }
    }
}
