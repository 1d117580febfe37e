//! Typed attribute values. Each reader gives `None` for one that is absent, or wrong and reported.

use std::borrow::Cow;

use glam::{DVec3, Vec3};
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, Place, quote};

use super::{Element, Reader};
use crate::assets::Site;
use crate::format::grammar::{Key, Kind};
use crate::format::source_map::Evaluation;
use crate::format::xml::Attribute;
use crate::scene::GroupId;

impl Element {
    fn attribute(&self, key: Key) -> Option<Attribute> {
        debug_assert!(
            self.tag().keys().contains(&key),
            "the grammar lacks {key:?} on {:?}",
            self.tag()
        );
        self.tree.attribute(self.node, key)
    }

    /// The schema's sentence, as a hint.
    fn purpose(&self) -> String {
        format!("about `{}`: {}", self.tag().name(), self.tag().about())
    }

    pub(super) fn place(&self, key: Option<Key>) -> Place {
        let attribute = key.and_then(|key| self.attribute(key));
        attribute.map_or_else(
            || self.tree.place(self.node),
            |attribute| self.tree.place_of_value(attribute),
        )
    }
}

impl Reader<'_> {
    pub(super) fn site(&self, element: &Element, key: Option<Key>) -> Site {
        Site {
            place: element.place(key),
            trace: self.walk.trace(),
        }
    }

    /// Reports a problem with the value of `key`, or else with the element.
    pub(super) fn complain(&mut self, element: &Element, key: Option<Key>, entry: Diagnostic) {
        self.complain_at(|| element.place(key), entry);
    }

    pub(super) fn complain_at(&mut self, place: impl FnOnce() -> Place, entry: Diagnostic) {
        if entry.is_error() {
            self.walk.count_error();
        }
        if !self.report.is_full(entry.severity) {
            self.report.add(
                Site {
                    place: place(),
                    trace: self.walk.trace(),
                }
                .locate(entry),
            );
        }
    }

    fn refuse<T>(&mut self, element: &Element, key: Key, need: &str, found: &str) -> Option<T> {
        let hint = match key.kind() {
            Kind::Flag => "write true or false".into(),
            Kind::Choice(choices) => format!(
                "the nearest is `{}`",
                nearest_name(found, choices.iter().copied()).unwrap_or_default()
            ),
            _ if need.starts_with("a number") && found.parse::<f64>().is_err() => {
                "write numbers like -1.25 or 3e8".into()
            }
            _ => element.purpose(),
        };
        let error = Diagnostic::error(format!(
            "`{}` must be {need}, found {}",
            key.name(),
            quote(found)
        ));
        self.complain(element, Some(key), error.hint(hint));
        None
    }

    pub(super) fn require(&mut self, element: &Element, key: Key) -> Option<Attribute> {
        if !element.has(key) {
            let error = Diagnostic::error(format!(
                "`{}` needs the attribute `{}`",
                element.tag().name(),
                key.name()
            ));
            self.complain(
                element,
                None,
                error.hint(format!("add {}=\"...\"", key.name())),
            );
        }
        element.attribute(key)
    }

    pub(super) fn text<'e>(&mut self, element: &'e Element, key: Key) -> Option<Cow<'e, str>> {
        let attribute = element.attribute(key)?;
        let text = element.tree.value(attribute);
        if text.contains('$') {
            self.value(element, attribute)
                .map(|value| value.text().into())
        } else {
            Some(text.into())
        }
    }

    pub(super) fn required_text<'e>(
        &mut self,
        element: &'e Element,
        key: Key,
    ) -> Option<Cow<'e, str>> {
        self.require(element, key)?;
        let text = self.text(element, key)?;
        if text.is_empty() {
            self.refuse(element, key, "some text", "")
        } else {
            Some(text)
        }
    }

    /// A number for which `fits` holds; `need` says the same in words.
    #[inline]
    pub(super) fn checked(
        &mut self,
        element: &Element,
        key: Key,
        need: &str,
        fits: impl Fn(f64) -> bool,
    ) -> Option<f64> {
        let attribute = element.attribute(key)?;
        let fits = |number: f64| (number as f32).is_finite() && fits(number);
        let text = element.tree.value(attribute);
        match fast_float2::parse(text) {
            Ok(number) if fits(number) => Some(number),
            Ok(_) => self.refuse(element, key, need, text),
            Err(_) => {
                let value = self.value(element, attribute)?;
                match value.number() {
                    Some(number) if fits(number) => {
                        self.note_evaluation(element, attribute, number);
                        Some(number)
                    }
                    _ => self.refuse(element, key, need, &value.text()),
                }
            }
        }
    }

    fn note_evaluation(&mut self, element: &Element, attribute: Attribute, value: f64) {
        const MOST_KEPT: usize = 200_000;
        if self.source_map.evaluations.len() < MOST_KEPT {
            let group = GroupId(self.graph.groups.len() as u32 - 1);
            self.source_map.evaluations.push(Evaluation {
                group,
                file: element.file,
                offset: attribute.at,
                value: value as f32,
            });
        }
    }

    pub(super) fn number(&mut self, element: &Element, key: Key) -> Option<f64> {
        self.checked(element, key, "a number", |_| true)
    }

    pub(super) fn positive(&mut self, element: &Element, key: Key) -> Option<f64> {
        self.checked(element, key, "a number above 0", |number| {
            number as f32 > 0.0
        })
    }

    pub(super) fn amount(&mut self, element: &Element, key: Key) -> Option<f64> {
        self.checked(element, key, "a number of 0 or more", |number| {
            number >= 0.0
        })
    }

    pub(super) fn share(&mut self, element: &Element, key: Key) -> Option<f64> {
        self.checked(element, key, "a number from 0 to 1", |number| {
            (0.0..=1.0).contains(&number)
        })
    }

    pub(super) fn period(&mut self, element: &Element, key: Key) -> Option<f64> {
        self.checked(element, key, "a number of seconds other than 0", |number| {
            number as f32 != 0.0
        })
    }

    pub(super) fn rgb(&mut self, element: &Element) -> Vec3 {
        (self.vector(element, Key::RGB, 0.0).as_vec3() / 255.0).clamp(Vec3::ZERO, Vec3::ONE)
    }

    pub(super) fn required_period(&mut self, element: &Element) -> Option<f64> {
        self.require(element, Key::Time)?;
        self.period(element, Key::Time)
    }

    pub(super) fn whole(&mut self, element: &Element, key: Key, least: u64) -> Option<u64> {
        element.attribute(key)?;
        let fits = |number: f64| number.fract() == 0.0 && number >= least as f64;
        self.checked(
            element,
            key,
            &format!("a whole number of {least} or more"),
            fits,
        )
        .map(|number| number as u64)
    }

    pub(super) fn vector(&mut self, element: &Element, keys: [Key; 3], absent: f64) -> DVec3 {
        keys.map(|key| self.number(element, key).unwrap_or(absent))
            .into()
    }

    /// `R`, `G` and `B` from 0 to 255, times `intensity`; `fallback` if no channel is given.
    pub(super) fn colour(&mut self, element: &Element, fallback: Vec3) -> Vec3 {
        let given = Key::RGB.iter().any(|&key| element.has(key));
        let colour = if given { self.rgb(element) } else { fallback };
        colour * self.amount(element, Key::Intensity).unwrap_or(1.0) as f32
    }

    /// The one of `meanings` that stands where the value does among the key's choices.
    pub(super) fn choice<T: Copy>(
        &mut self,
        element: &Element,
        key: Key,
        meanings: &[T],
    ) -> Option<T> {
        let text = self.text(element, key)?;
        let choices = if let Kind::Choice(choices) = key.kind() {
            choices
        } else {
            &["true", "false"]
        };
        debug_assert_eq!(choices.len(), meanings.len());
        match choices
            .iter()
            .position(|choice| choice.eq_ignore_ascii_case(text.trim()))
        {
            Some(index) => Some(meanings[index]),
            None => self.refuse(
                element,
                key,
                &format!("one of {}", choices.join(", ")),
                &text,
            ),
        }
    }

    pub(super) fn flag(&mut self, element: &Element, key: Key) -> Option<bool> {
        self.choice(element, key, &[true, false])
    }
}
