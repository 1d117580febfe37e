//! A part of a scene in the words of the manual, from which a file can be written.

use std::fmt::Display;

use glam::DVec3;

use super::choice::Choice;
use super::property::{Property, XYZ};

/// The digits that are kept of a number that was worked back, and so has rounding errors.
const SIGNIFICANT_DIGITS: usize = 13;

#[derive(Clone, Debug)]
#[must_use]
pub struct Record {
    pub name: &'static str,
    pub attributes: Vec<(&'static str, String)>,
    /// Attributes whose values have `${...}` in them, and `$$` for a dollar sign.
    pub templates: Vec<(&'static str, String)>,
    pub children: Vec<Record>,
    /// Something of the part that a scene file cannot hold.
    pub obstacle: Option<&'static str>,
}

impl Record {
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            attributes: Vec::new(),
            templates: Vec::new(),
            children: Vec::new(),
            obstacle: None,
        }
    }

    pub fn with(mut self, name: &'static str, value: impl Display) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    /// It replaces a plain attribute of that name.
    pub fn with_template(mut self, name: &'static str, template: String) -> Self {
        self.attributes.retain(|(known, _)| *known != name);
        self.templates.push((name, template));
        self
    }

    pub fn with_some(self, name: &'static str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Leaves out a value that is the default.
    pub fn with_changed<T: Display + PartialEq>(
        self,
        name: &'static str,
        value: T,
        default: T,
    ) -> Self {
        self.with_some(name, (value != default).then_some(value))
    }

    pub fn with_choice<T: Choice>(self, name: &'static str, value: T, default: T) -> Self {
        self.with_changed(name, value.name(), default.name())
    }

    /// Adds those `properties` in which `owner` differs from `defaults`.
    pub fn with_properties<T>(
        mut self,
        properties: &[Property<T>],
        mut owner: T,
        mut defaults: T,
    ) -> Self {
        for Property { rule, field } in properties {
            let value = field(&mut owner);
            if value.get() != field(&mut defaults).get() {
                self.attributes.push((rule.name, value.text()));
            }
        }
        self
    }

    pub fn with_vector(self, vector: DVec3) -> Self {
        self.with_properties(XYZ, vector, DVec3::ZERO)
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    /// `None` if it says nothing.
    pub fn unless_empty(self) -> Option<Self> {
        let is_empty =
            self.attributes.is_empty() && self.templates.is_empty() && self.children.is_empty();
        (!is_empty || self.obstacle.is_some()).then_some(self)
    }
}

/// Turns 29.999999999999996 back into the 30 that it came from.
pub fn tidied(number: f64) -> f64 {
    let decimals = SIGNIFICANT_DIGITS - 1;
    format!("{number:.decimals$e}").parse().unwrap_or(number)
}
