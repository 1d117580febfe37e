//! One element's numbers as functions of the time, taken from the scene that has loaded.

use glam::DQuat;

use crate::format::grammar::{Key, Tag};
use crate::scene::motion::Step;
use crate::scene::property::Domain;
use crate::scene::{Animatable, Animated, AnimationCurve, Naming, Schedule};

#[derive(Clone, Default)]
pub struct Curves {
    numbers: Vec<Number>,
    /// Kept for an `orientation`, whose value is a rotation rather than numbers.
    step: Option<Step>,
}

#[derive(Clone)]
struct Number {
    key: Key,
    domain: Domain,
    /// Its value wherever no curve gives one.
    rest: Option<f64>,
    curve: Option<AnimationCurve>,
}

impl Curves {
    /// Of those numbers of `part` that an element with this `tag` holds.
    pub fn of<T: Animatable>(part: &Animated<T>, tag: Tag) -> Self {
        let mut rest = T::clone(part);
        let number = |&key: &Key| {
            let named = |naming: Naming| {
                T::properties().find(|property| {
                    naming.attribute(tag.name(), property.rule.name) == Some(key.name())
                })
            };
            let property = named(Naming::ByElement).or_else(|| named(Naming::Plain))?;
            let curve = part.curves().find(|(name, _)| *name == property.rule.name);
            Some(Number {
                key,
                domain: property.rule.domain,
                rest: (property.field)(&mut rest).get(),
                curve: curve.map(|(_, curve)| curve.clone()),
            })
        };
        Self {
            numbers: tag.animated_keys().iter().filter_map(number).collect(),
            step: None,
        }
    }

    /// It knows only the animated numbers, since a step does not keep the others as they are written.
    pub fn of_step(step: &Step) -> Self {
        let numbers = step.curves().map(|(name, curve)| Number {
            key: Key::named(name),
            domain: Domain::ANY,
            rest: None,
            curve: Some(curve.clone()),
        });
        Self {
            numbers: numbers.collect(),
            step: Some(step.clone()),
        }
    }

    pub fn value(&self, key: Key, time: f64) -> Option<f64> {
        let number = self.number(key)?;
        let Some(curve) = &number.curve else {
            return number.rest;
        };
        curve.at(time).map(|value| number.domain.nearest(value))
    }

    /// The value nearest to `value` that the attribute may have.
    pub fn nearest_allowed(&self, key: Key, value: f64) -> f64 {
        self.number(key)
            .map_or(value, |number| number.domain.nearest(value))
    }

    pub fn rotation(&self, time: f64) -> Option<DQuat> {
        Some(self.step.as_ref()?.value(time).rotation)
    }

    pub fn is_constant(&self) -> bool {
        self.numbers.iter().all(|number| number.curve.is_none())
    }

    pub fn animates(&self, key: Key) -> bool {
        self.curve(key).is_some()
    }

    pub fn has_keys_for(&self, key: Key) -> bool {
        self.curve(key).and_then(AnimationCurve::schedule).is_some()
    }

    pub fn has_formula_for(&self, key: Key) -> bool {
        self.animates(key) && !self.has_keys_for(key)
    }

    /// The schedule of its keyed numbers, which all have the same.
    pub fn schedule(&self) -> Option<&Schedule> {
        let mut numbers = self.numbers.iter();
        numbers.find_map(|number| number.curve.as_ref()?.schedule())
    }

    fn number(&self, key: Key) -> Option<&Number> {
        self.numbers.iter().find(|number| number.key == key)
    }

    fn curve(&self, key: Key) -> Option<&AnimationCurve> {
        self.number(key)?.curve.as_ref()
    }
}
