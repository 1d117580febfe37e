//! Typed attribute values. Each reader gives `None` for one that is absent, or wrong and reported.

use std::borrow::Cow;

use glam::DVec3;
use orrery_generator::arithmetic::TIME;
use orrery_generator::name_hint;
use orrery_geometry::input::Diagnostic;

use super::element::Element;
use super::parameter_value::Value;
use super::state::Reader;
use crate::assets::Site;
use crate::format::grammar::{Key, Kind, Tag};
use crate::format::source_map::Evaluation;
use crate::format::xml::Attribute;
use crate::scene::property::{Domain, Property, Rule, wrong_value};
use crate::scene::{Choice, Colour, Name};

impl Reader<'_> {
    fn refuse<T>(&mut self, element: &Element, key: Key, need: &str, found: &str) -> Option<T> {
        let hint = match element.tag().kind_of(key) {
            Kind::Flag => "write true or false".into(),
            Kind::Choice(choices) => name_hint(found, choices.iter().copied()).unwrap_or_default(),
            _ if need.starts_with("a number")
                && (found.contains(['$', '(', '{']) || found.trim() == TIME) =>
            {
                format!("put a whole formula inside one ${{...}}, as in ${{2 * sin({TIME})}}")
            }
            _ if need.starts_with("a number") && found.parse::<f64>().is_err() => {
                "write numbers like -1.25 or 3e8".into()
            }
            _ => element.purpose(),
        };
        let error = wrong_value(key.name(), need, found);
        self.complain(element, Some(key), error.hint(hint));
        None
    }

    /// Reports a formula of the time in an attribute that cannot have one.
    fn refuse_change<T>(&mut self, element: &Element, key: Key) -> Option<T> {
        let tag = element.tag();
        let error = Diagnostic::error(format!(
            "`{}` on this `{}` cannot change with time, but its value depends on `{TIME}`",
            key.name(),
            tag.name()
        ));
        let animated: Vec<&str> = tag.animated_keys().iter().map(|key| key.name()).collect();
        let hint = match tag {
            Tag::Key => "a key holds plain numbers; put a formula on the element round it".into(),
            Tag::Model if key == Key::Animation => {
                "to change clips, put the model in two groups, with `to` and `from`".into()
            }
            Tag::Model if [Key::Time, Key::Phase, Key::Begin].contains(&key) => {
                "a clip runs by the clock; `ease` varies its speed".into()
            }
            Tag::Model => "a mesh is made once; animate a `scale` to make it grow".into(),
            Tag::Repeat => "give the groups `from` and `to` to make them come and go".into(),
            Tag::Translate | Tag::Rotate if element.has(Key::Time) || element.has(Key::Speed) => {
                format!(
                    "a `{}` with `time` moves by itself; put the formula in another one",
                    tag.name()
                )
            }
            _ if !animated.is_empty() => format!("these can be animated: {}", animated.join(", ")),
            _ => {
                "transforms, colours, lights, cameras, render settings and captions can be animated"
                    .into()
            }
        };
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

    /// Requires `usual` or its `alternative`, and returns the one that counts.
    pub(super) fn require_either(
        &mut self,
        element: &Element,
        usual: Key,
        alternative: Key,
    ) -> Option<Key> {
        match (element.has(usual), element.has(alternative)) {
            (true, false) => Some(usual),
            (false, true) => Some(alternative),
            (true, true) => {
                self.warn_of_unused(element, &[alternative], &format!("has `{}`", usual.name()));
                Some(usual)
            }
            (false, false) => {
                let [tag, usual, alternative] =
                    [element.tag().name(), usual.name(), alternative.name()];
                let error = Diagnostic::error(format!("`{tag}` needs the attribute `{usual}`"));
                let hint = format!("add {usual}=\"...\", or else {alternative}=\"...\"");
                self.complain(element, None, error.hint(hint));
                None
            }
        }
    }

    pub(super) fn text<'e>(&mut self, element: &'e Element, key: Key) -> Option<Cow<'e, str>> {
        let attribute = element.attribute(key)?;
        let text = element.tree.value(attribute);
        if text.contains('$') {
            let value = self.value(element, attribute)?;
            if value.changes_with_time() {
                return self.refuse_change(element, key);
            }
            Some(value.text().into())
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

    /// The name of a group or a camera, which may come later in the scene.
    pub(super) fn name(&mut self, element: &Element, key: Key) -> Option<Name<Site>> {
        let text = self.text(element, key)?.into_owned();
        Some(Name {
            text,
            site: self.site(element, Some(key)),
        })
    }

    #[inline]
    fn evaluate(&mut self, element: &Element, attribute: Attribute, domain: Domain) -> Option<f64> {
        let text = element.tree.value(attribute);
        match fast_float2::parse(text) {
            Ok(number) if domain.contains(number) => Some(number),
            Ok(_) => self.refuse(element, attribute.key, domain.description, text),
            Err(_) => {
                let value = self.value(element, attribute)?;
                match value.number() {
                    Some(number) if domain.contains(number) => {
                        self.note_evaluation(element, attribute, number);
                        Some(number)
                    }
                    _ => self.keep_formula(element, attribute, &value, domain),
                }
            }
        }
    }

    /// Adds a formula to [`Reader::formulas`], and gives its value at time 0. Any other value is refused.
    #[cold]
    fn keep_formula(
        &mut self,
        element: &Element,
        attribute: Attribute,
        value: &Value,
        domain: Domain,
    ) -> Option<f64> {
        let out_of_range = || match value {
            Value::Cell(cell) => Some(
                wrong_value(attribute.key.name(), domain.description, &cell.text())
                    .at(cell.place()),
            ),
            _ => None,
        };
        if let Some(error) = value.fault().or_else(out_of_range) {
            self.complain(element, Some(attribute.key), error);
            return None;
        }
        let Some(formula) = value.formula() else {
            return self.refuse(element, attribute.key, domain.description, &value.text());
        };
        let may_change = element.tag().animated_keys().contains(&attribute.key);
        let Some(formulas) = self.formulas.as_mut().filter(|_| may_change) else {
            return self.refuse_change(element, attribute.key);
        };
        let start = formula.at(0.0);
        formulas.push((attribute, formula));
        start.is_finite().then(|| domain.nearest(start))
    }

    fn note_evaluation(&mut self, element: &Element, attribute: Attribute, value: f64) {
        const MOST_KEPT: usize = 200_000;
        if self.source_map.evaluations.len() < MOST_KEPT {
            let group = self.scene.graph().newest_group();
            self.source_map.evaluations.push(Evaluation {
                group,
                file: element.file,
                offset: attribute.at,
                value: value as f32,
            });
        }
    }

    pub(super) fn number_in(&mut self, element: &Element, key: Key, domain: Domain) -> Option<f64> {
        self.evaluate(element, element.attribute(key)?, domain)
    }

    pub(super) fn number(&mut self, element: &Element, key: Key) -> Option<f64> {
        self.number_in(element, key, Domain::ANY)
    }

    pub(super) fn whole(&mut self, element: &Element, key: Key) -> Option<u64> {
        let number = self.number_in(element, key, Domain::WHOLE)?;
        Some(number as u64)
    }

    /// The attribute that the rule names.
    pub(super) fn checked(&mut self, element: &Element, rule: Rule) -> Option<f64> {
        self.evaluate(element, element.attribute_named(rule.name)?, rule.domain)
    }

    /// Sets those of the `properties` of `owner` that the element gives, in their order.
    pub(super) fn properties<T>(
        &mut self,
        element: &Element,
        properties: &[Property<T>],
        owner: &mut T,
    ) {
        for property in properties {
            if let Some(number) = self.checked(element, property.rule) {
                (property.field)(owner).set(Some(number));
            }
        }
    }

    pub(super) fn vector(&mut self, element: &Element, keys: [Key; 3], absent: f64) -> DVec3 {
        keys.map(|key| self.number(element, key).unwrap_or(absent))
            .into()
    }

    /// `R`, `G`, `B` and `intensity`. With no channel at all, it has the channels of `fallback`.
    pub(super) fn colour(&mut self, element: &Element, fallback: Colour) -> Colour {
        let has_channels = Key::RGB.iter().any(|&key| element.has(key));
        let mut colour = if has_channels {
            Colour::BLACK
        } else {
            fallback
        };
        self.properties(element, Colour::CHANNELS, &mut colour);
        self.properties(element, Colour::INTENSITY, &mut colour);
        colour
    }

    pub(super) fn choice<T: Choice>(&mut self, element: &Element, key: Key) -> Option<T> {
        let text = self.text(element, key)?;
        let is_named = |(_, name): &&(T, &str)| name.eq_ignore_ascii_case(text.trim());
        match T::ALL.iter().find(is_named) {
            Some(&(value, _)) => Some(value),
            None => self.refuse(
                element,
                key,
                &format!("one of {}", T::NAMES.join(", ")),
                &text,
            ),
        }
    }

    pub(super) fn flag(&mut self, element: &Element, key: Key) -> Option<bool> {
        self.choice(element, key)
    }
}
