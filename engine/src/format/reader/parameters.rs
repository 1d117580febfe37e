//! Parameters, and the attributes that use them.

use std::path::Path;

use orrery_generator::arithmetic::leading_name;
use orrery_generator::name_hint;
use orrery_geometry::input::{Diagnostic, quote};

use super::element::Element;
use super::parameter_value::Value;
use super::state::Reader;
use super::template::{Failure, Leniency, Purpose};
use crate::format::grammar::{Key, Kind};
use crate::format::source_map::Parameter;
use crate::format::xml::Attribute;

impl Reader<'_> {
    /// An attribute's value with its parameters filled in; `None` once a mistake is reported.
    pub(super) fn value(&mut self, element: &Element, attribute: Attribute) -> Option<Value> {
        let text = element.tree.value(attribute);
        let kind = element.tag().kind_of(attribute.key);
        let leniency = match attribute.key {
            Key::Text | Key::Ease => Leniency::None,
            _ if kind != Kind::Text => Leniency::None,
            Key::Value | Key::Other | Key::Generate => Leniency::Mistakes,
            _ => Leniency::MistakesAndTime,
        };
        let purpose = match attribute.key {
            _ if kind == Kind::Number => Purpose::Numbers,
            Key::Generate => Purpose::Numbers,
            Key::Value | Key::Other => Purpose::Parameter,
            _ => Purpose::Text,
        };
        let outcome =
            self.variables
                .substitute(text, (element.file, attribute.at), leniency, purpose);
        if let Some(warning) = self.variables.warning.take() {
            let topic = format!("expression at {} {}", element.file, attribute.at);
            self.report
                .once(topic, || warning.at(element.tree.place_of_value(attribute)));
        }
        match outcome {
            Ok(value) => {
                if std::mem::take(&mut self.variables.has_skipped_time) {
                    let message = format!(
                        "`{}` cannot change with time, so it is taken as it is written",
                        attribute.key.name()
                    );
                    let warning = Diagnostic::warning(message)
                        .hint("a `caption` can show a number that changes");
                    self.complain_at(|| element.tree.place_of_value(attribute), warning);
                }
                Some(value)
            }
            Err(Failure::AlreadyReported) => None,
            Err(Failure::New(error)) => {
                self.complain_at(|| element.tree.place_of_value(attribute), error);
                None
            }
        }
    }

    /// What a `let` or a `default` gives its name.
    pub(super) fn required_value(&mut self, element: &Element) -> Value {
        let attribute = self.require(element, Key::Value);
        attribute
            .and_then(|attribute| self.value(element, attribute))
            .unwrap_or(Value::Broken)
    }

    /// A `default` under a root.
    pub(super) fn parameter(&mut self, element: &Element) {
        let Some(name) = self.required_text(element, Key::Name) else {
            return;
        };
        if leading_name(&name) != name {
            let error = Diagnostic::error(format!("{} cannot name a parameter", quote(&name)))
                .hint("use letters, digits and _, starting with a letter");
            return self.complain(element, Some(Key::Name), error);
        }
        if self
            .source_map
            .parameters
            .iter()
            .any(|known| known.name == name)
        {
            return;
        }

        let value = match self.variables.global(&name) {
            Some(given) => given,
            None => self.required_value(element),
        };
        let min = self.number(element, Key::Min);
        let max = self.number(element, Key::Max);
        self.source_map.parameters.push(Parameter {
            name: name.to_string(),
            value: value.text(),
            min,
            max,
        });
        self.variables.set_global(&name, value);
    }

    /// Reports each `-D` that the scene has no use for.
    pub(super) fn check_defines(&mut self, path: &Path) {
        let declared: Vec<&str> = self
            .source_map
            .parameters
            .iter()
            .map(|parameter| parameter.name.as_str())
            .collect();
        for name in &self.variables.given {
            if declared.contains(&name.as_str()) {
                continue;
            }
            let hint = name_hint(name, declared.iter().copied())
                .unwrap_or_else(|| "declare it with `default` under the root".into());
            let warning = Diagnostic::warning(format!(
                "-D sets `{name}`, which the scene does not declare"
            ));
            self.report.add(warning.in_file(path).hint(hint));
        }
    }
}
