//! Keys and formulas, which animate the numbers of any element in the same way.

use std::sync::Arc;

use orrery_generator::arithmetic::TimeFormula;
use orrery_geometry::input::{Diagnostic, quote};

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::Attribute;
use crate::scene::motion::{Repeat, Timing};
use crate::scene::property::Property;
use crate::scene::{Alarm, Animatable, Animated, AnimationCurve, Ease, KeyTime, Naming, Schedule};

/// The attributes that say how time passes.
pub(super) const TIMING: [Key; 3] = [Key::Ease, Key::Loop, Key::Begin];

/// A formula that may fail is tried at this many times a second, for this long, when it is read.
const TRIALS_PER_SECOND: u32 = 8;
const TRIAL_SECONDS: u32 = 60;
/// Of the formulas that a `repeat` makes of one attribute, only this many are tried.
const TRIED_INSTANCES: u32 = 100;

/// The `key`s of one element, as far as they have been read.
#[derive(Default)]
pub(super) struct Keys {
    /// The time of each, and its own ease.
    times: Vec<(f64, Option<Ease>)>,
    elements: Vec<Element>,
    /// The index of a key, one of its attributes, and the value of that.
    values: Vec<(usize, Key, f64)>,
    /// Whether any key was left out for a mistake.
    is_broken: bool,
}

impl Keys {
    pub fn is_empty(&self) -> bool {
        self.times.is_empty() && !self.is_broken
    }

    /// `usual_ease` is for the keys that have none. `None` if no key is sound.
    pub fn schedule(
        &self,
        usual_ease: Ease,
        repeat: Repeat,
        begin: Option<f64>,
    ) -> Option<Schedule> {
        let times = self.times.iter().map(|&(at, ease)| KeyTime {
            at,
            ease: ease.unwrap_or(usual_ease),
        });
        let keys: Vec<KeyTime> = times.collect();
        (!keys.is_empty()).then_some(Schedule {
            keys,
            repeat,
            begin,
        })
    }

    fn value(&self, index: usize, key: Key) -> Option<f64> {
        let first = self.values.partition_point(|value| value.0 < index);
        let mut own = self.values[first..]
            .iter()
            .take_while(|value| value.0 == index);
        own.find(|value| value.1 == key).map(|value| value.2)
    }
}

/// The property of `T` that this attribute of `element` holds.
fn property_of<T: Animatable>(
    element: &Element,
    naming: Naming,
    key: Key,
) -> Option<&'static Property<T>> {
    T::properties().find(|property| {
        naming.attribute(element.tag().name(), property.rule.name) == Some(key.name())
    })
}

impl Reader<'_> {
    /// Reads an element that holds nothing but keys. `read` sets the numbers that its attributes give.
    #[inline]
    pub(super) fn animated<T: Animatable>(
        &mut self,
        element: &Element,
        naming: Naming,
        part: &mut Animated<T>,
        read: impl FnOnce(&mut Self, &mut T),
    ) {
        self.animated_with_children(element, naming, part, read, |_, _, _| false);
    }

    /// Like [`Self::animated`]. `read_child` gets each child but the keys, as in [`Self::each_child`].
    #[inline]
    pub(super) fn animated_with_children<T: Animatable>(
        &mut self,
        element: &Element,
        naming: Naming,
        part: &mut Animated<T>,
        read: impl FnOnce(&mut Self, &mut T),
        mut read_child: impl FnMut(&mut Self, &Element, &mut Animated<T>) -> bool,
    ) {
        // A second `diffuse` replaces all of the first, but a second `render` only the attributes that it has.
        part.stop(|name| match naming.attribute(element.tag().name(), name) {
            Some(attribute) => {
                matches!(naming, Naming::ByElement) || element.has(Key::named(attribute))
            }
            None => false,
        });
        self.formulas = Some(Vec::new());
        read(self, part);
        let formulas = self.formulas.take().unwrap_or_default();

        let mut keys = Keys::default();
        if element.tree.first_child(element.node).is_some() {
            self.each_child(element, |reader, child| {
                if child.tag() != Tag::Key {
                    return read_child(reader, child, part);
                }
                reader.valued_key::<T>(element, naming, child, &mut keys);
                true
            });
        }

        if keys.is_empty() {
            self.warn_of_unused(element, &TIMING, "has no `key`s");
        } else {
            self.animate_by_keys(element, naming, &keys, &formulas, part);
        }
        for (attribute, formula) in formulas {
            if let Some(property) = property_of::<T>(element, naming, attribute.key) {
                part.animate(
                    property.rule.name,
                    self.formula_curve(element, attribute, formula),
                );
            }
        }
    }

    /// Warns of each of these attributes that the element has. `reason` completes "this element...".
    #[inline]
    pub(super) fn warn_of_unused(&mut self, element: &Element, unused: &[Key], reason: &str) {
        for attribute in element.tree.attributes(element.node) {
            if unused.contains(&attribute.key) {
                let message = format!(
                    "`{}` does nothing, since this `{}` {reason}",
                    attribute.key.name(),
                    element.tag().name()
                );
                self.complain(
                    element,
                    Some(attribute.key),
                    Diagnostic::warning(message).hint("remove it"),
                );
            }
        }
    }

    pub(super) fn ease(&mut self, element: &Element) -> Option<Ease> {
        let parsed = self.text(element, Key::Ease)?.parse();
        self.accept_at(element, Some(Key::Ease), parsed)
    }

    /// Adds the time and the ease of a `key`. `None` if it is left out.
    pub(super) fn key_time(&mut self, key: &Element, keys: &mut Keys) -> Option<()> {
        let at = self.checked(key, Schedule::AT);
        let ease = self.ease(key);
        let earlier = keys.times.last().map_or(f64::NEG_INFINITY, |&(at, _)| at);
        let at = at.filter(|&at| {
            self.accept_at(key, Some(Key::At), Schedule::check_order(earlier, at))
                .is_some()
        });
        keys.is_broken |= at.is_none();
        keys.times.push((at?, ease));
        keys.elements.push(key.clone());
        Some(())
    }

    /// Warns of each attribute of a `key` that is none of those `allowed` in its `holder`.
    pub(super) fn check_key_attributes(&mut self, holder: Tag, key: &Element, allowed: &[Key]) {
        for attribute in key.tree.attributes(key.node) {
            if !matches!(attribute.key, Key::At | Key::Ease | Key::Other)
                && !allowed.contains(&attribute.key)
            {
                let message = format!(
                    "`{}` means nothing on a `key` of `{}`, and is skipped",
                    attribute.key.name(),
                    holder.name()
                );
                let names: Vec<&str> = allowed.iter().map(|key| key.name()).collect();
                let hint = format!("it may have at, ease, {}", names.join(", "));
                self.complain(
                    key,
                    Some(attribute.key),
                    Diagnostic::warning(message).hint(hint),
                );
            }
        }
    }

    fn valued_key<T: Animatable>(
        &mut self,
        holder: &Element,
        naming: Naming,
        key: &Element,
        keys: &mut Keys,
    ) {
        if !key.has(Key::At) {
            let warning = Diagnostic::warning("this `key` has no `at`, so it is skipped");
            keys.is_broken = true;
            return self.complain(
                key,
                None,
                warning.hint("give its time in seconds, as in at=\"2\""),
            );
        }
        self.count_path_points(key, 1);
        let index = keys.times.len();
        if self.key_time(key, keys).is_none() {
            return;
        }

        let animated = holder.tag().animated_keys();
        self.check_key_attributes(holder.tag(), key, animated);
        for &attribute in animated.iter().filter(|&&attribute| key.has(attribute)) {
            let property = property_of::<T>(holder, naming, attribute);
            let value =
                property.and_then(|property| self.number_in(key, attribute, property.rule.domain));
            keys.values
                .extend(value.map(|value| (index, attribute, value)));
        }
    }

    fn animate_by_keys<T: Animatable>(
        &mut self,
        element: &Element,
        naming: Naming,
        keys: &Keys,
        formulas: &[(Attribute, TimeFormula)],
        part: &mut Animated<T>,
    ) -> Option<()> {
        let ease = self.ease(element).unwrap_or_default();
        let repeat = self.choice(element, Key::Loop).unwrap_or(Repeat::Once);
        let begin = self.checked(element, Timing::BEGIN);
        let schedule = Arc::new(keys.schedule(ease, repeat, begin)?);
        let mut own = T::clone(part);
        for &key in element.tag().animated_keys() {
            let Some(&(first, ..)) = keys.values.iter().find(|value| value.1 == key) else {
                continue;
            };
            if formulas.iter().any(|(attribute, _)| attribute.key == key) {
                let error =
                    Diagnostic::error(format!("`{}` has both a formula and keys", key.name()));
                let error =
                    error.also("a key gives it here", keys.elements[first].place(Some(key)));
                self.complain(
                    element,
                    Some(key),
                    error.hint("keep one of them; two transforms in a row add up"),
                );
                continue;
            }

            let property = property_of::<T>(element, naming, key)?;
            let own_value = (property.field)(&mut own).get();
            if let Some(values) = self.key_values(element, keys, key, own_value) {
                part.animate(
                    property.rule.name,
                    AnimationCurve::scheduled(schedule.clone(), values),
                );
            }
        }
        Some(())
    }

    /// What a key leaves out is the element's own value, if it has one.
    fn key_values(
        &mut self,
        element: &Element,
        keys: &Keys,
        key: Key,
        own_value: Option<f64>,
    ) -> Option<Arc<[f64]>> {
        let values = keys
            .elements
            .iter()
            .enumerate()
            .map(|(index, key_element)| {
                let value = keys.value(index, key).or(own_value);
                if value.is_none() && !key_element.has(key) {
                    let error = Diagnostic::error(format!(
                        "this `key` needs `{}`, since `{}` gives none",
                        key.name(),
                        element.tag().name()
                    ));
                    self.complain(
                        key_element,
                        None,
                        error.hint(format!("add {}=\"...\" to one of them", key.name())),
                    );
                }
                value
            });
        values.collect()
    }

    pub(super) fn formula_curve(
        &mut self,
        element: &Element,
        attribute: Attribute,
        formula: TimeFormula,
    ) -> AnimationCurve {
        let alarm = formula
            .is_partial()
            .then(|| self.alarm(element, attribute, &formula));
        AnimationCurve::of_formula(formula, alarm)
    }

    /// The attribute's alarm. The formula is tried at once, so that `check` finds most failures.
    fn alarm(
        &mut self,
        element: &Element,
        attribute: Attribute,
        formula: &TimeFormula,
    ) -> Arc<Alarm> {
        let (alarm, instances) = self
            .alarms
            .entry((element.file, attribute.at))
            .or_insert_with(|| {
                let place = element.tree.place_of_value(attribute);
                (
                    Arc::new(Alarm::new(
                        quote(element.tree.value(attribute)),
                        Some(place),
                    )),
                    0,
                )
            });
        *instances += 1;
        if *instances > TRIED_INSTANCES {
            return alarm.clone();
        }

        let graph = self.scene.graph();
        let lifetimes = [
            graph.inherited_lifetime(self.open_group),
            self.caption_lifetime,
        ];
        let matters = |time: f64| {
            graph.plays_at(time) && lifetimes.iter().all(|lifetime| lifetime.contains(time))
        };
        let mut times = (0..=TRIAL_SECONDS * TRIALS_PER_SECOND)
            .map(|trial| f64::from(trial) / f64::from(TRIALS_PER_SECOND));
        if let Some(time) = times.find(|&time| matters(time) && !formula.at(time).is_finite()) {
            self.report.extend(alarm.raise(formula.at(time), time));
        }
        alarm.clone()
    }
}
