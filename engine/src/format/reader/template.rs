//! Filling `$name` and `${...}` into attribute values.

use std::path::Path;
use std::rc::Rc;

use foldhash::HashMap;
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::random::Random;

use super::expression::{Expression, constant, leading_name};
use super::{Element, Reader};
use crate::format::grammar::{Key, Kind};
use crate::format::xml::Attribute;
use crate::scene::Parameter;
use crate::scene::limits;

#[derive(Clone)]
pub(super) enum Value {
    Number(f64),
    Text(Rc<str>),
    /// Its mistake has been reported where it was made.
    Broken,
}

impl Value {
    fn of(text: &str) -> Self {
        // Only text that prints back the same may be kept as a number: "007" could be part of a file name.
        text.parse()
            .ok()
            .filter(|number: &f64| number.is_finite() && number.to_string() == text)
            .map_or_else(|| Self::Text(text.into()), Self::Number)
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text) => fast_float2::parse(text.trim()).ok(),
            Self::Broken => None,
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Text(text) => text.to_string(),
            Self::Broken => String::new(),
        }
    }
}

enum Part {
    Fixed(Value),
    Name(String),
    Arithmetic(Expression),
}

/// Each part with its text as written.
type Template = Vec<(String, Result<Part, Diagnostic>)>;

pub(super) struct Variables {
    /// From `-D` and from `default`s under a root.
    globals: Vec<(Rc<str>, Value)>,
    /// From `use`, `repeat` and `let`, innermost last.
    pub locals: Vec<(Rc<str>, Value)>,
    pub random: Random,
    /// The names given by `-D`.
    given: Vec<String>,
    compiled: HashMap<(u32, u32), Rc<Template>>,
    stack: Vec<f64>,
}

fn compile(mut text: &str) -> Template {
    if !text.contains('$') {
        return vec![(text.into(), Ok(Part::Fixed(Value::of(text))))];
    }
    let mut parts = Vec::new();
    while !text.is_empty() {
        let fixed = |text: &str| Ok(Part::Fixed(Value::Text(text.into())));
        let (length, part) = match (text.find('$'), text.get(1..).map_or("", leading_name)) {
            (None, _) => (text.len(), fixed(text)),
            (Some(start @ 1..), _) => (start, fixed(&text[..start])),
            _ if text.starts_with("$$") => (2, fixed("$")),
            _ if text.starts_with("${") => match text
                .find('}')
                .map(|end| (end, text[2..end].trim()))
            {
                Some((end, inside)) if !inside.is_empty() && leading_name(inside) == inside => {
                    (end + 1, Ok(Part::Name(inside.into())))
                }
                Some((end, inside)) => (end + 1, Expression::compile(inside).map(Part::Arithmetic)),
                None => (
                    text.len(),
                    Err(Diagnostic::error("`${` is never closed").hint("add `}`")),
                ),
            },
            (_, "") => (1, fixed("$")),
            (_, name) => (1 + name.len(), Ok(Part::Name(name.into()))),
        };
        parts.push((text[..length].into(), part));
        text = &text[length..];
    }
    parts
}

impl Variables {
    pub fn new(defines: &[(String, String)]) -> Self {
        let globals = defines
            .iter()
            .map(|(name, value)| (name.as_str().into(), Value::of(value)))
            .collect();
        let given = defines.iter().map(|define| define.0.clone()).collect();
        Self {
            globals,
            locals: Vec::new(),
            random: Random::new(0, 0),
            given,
            compiled: HashMap::default(),
            stack: Vec::new(),
        }
    }

    /// The error is `None` for a value whose mistake is already reported.
    fn look_up(&self, name: &str) -> Result<Value, Option<Diagnostic>> {
        let all = self.globals.iter().chain(&self.locals);
        match all
            .clone()
            .rfind(|(known, _)| **known == *name)
            .map(|entry| entry.1.clone())
            .or_else(|| constant(name).map(Value::Number))
        {
            Some(Value::Broken) => Err(None),
            Some(value) => Ok(value),
            None => {
                let nearest = nearest_name(name, all.map(|entry| &*entry.0))
                    .map(|nearest| format!("did you mean `{nearest}`? Otherwise "));
                let hint = format!(
                    "{}declare it with `default`, or write `$$` for a dollar sign",
                    nearest.unwrap_or_default()
                );
                Err(Some(
                    Diagnostic::error(format!("there is no parameter `{name}`")).hint(hint),
                ))
            }
        }
    }

    fn evaluate(
        &mut self,
        written: &str,
        part: &Result<Part, Diagnostic>,
    ) -> Result<Value, Option<Diagnostic>> {
        match part.as_ref().map_err(|error| Some(error.clone()))? {
            Part::Fixed(value) => Ok(value.clone()),
            Part::Name(name) => self.look_up(name),
            Part::Arithmetic(expression) => {
                let mut stack = std::mem::take(&mut self.stack);
                let mut random = self.random;
                let number = expression.evaluate(&mut stack, &mut random, |name| {
                    let value = self.look_up(name)?;
                    value.number().ok_or_else(|| {
                        Some(Diagnostic::error(format!(
                            "`{name}` is {}, not a number",
                            quote(&value.text())
                        )))
                    })
                })?;
                self.stack = stack;
                self.random = random;
                let undefined = || {
                    Some(
                        Diagnostic::error(format!("{} comes to {number}", quote(written)))
                            .hint("look for a division by zero, or a root of a negative number"),
                    )
                };
                number
                    .is_finite()
                    .then_some(Value::Number(number))
                    .ok_or_else(undefined)
            }
        }
    }

    fn fill(&mut self, template: &Template, is_text: bool) -> Result<Value, Option<Diagnostic>> {
        // Scenes that know nothing of parameters may well have a dollar sign in a name.
        let lenient = is_text && self.globals.is_empty();
        let mut part = |(written, part): &(String, Result<Part, Diagnostic>)| match self
            .evaluate(written, part)
        {
            Err(Some(_)) if lenient && self.locals.is_empty() => {
                Ok(Value::Text(written.as_str().into()))
            }
            Ok(_) if lenient && self.locals.is_empty() && !written.starts_with("${") => {
                Ok(Value::Text(written.as_str().into()))
            }
            outcome => outcome,
        };
        if let [only] = &template[..] {
            return part(only);
        }
        let mut text = String::new();
        for entry in template {
            text += &part(entry)?.text();
            if text.len() > limits::VALUE_LENGTH {
                return Err(Some(Diagnostic::error(format!(
                    "the value passes the limit of {} characters",
                    limits::VALUE_LENGTH
                ))));
            }
        }
        Ok(Value::Text(text.into()))
    }
}

impl Reader<'_> {
    /// An attribute's value with its parameters filled in; `None` once a mistake is reported.
    pub(super) fn value(&mut self, element: &Element, attribute: Attribute) -> Option<Value> {
        let compiled = self.variables.compiled.entry((element.file, attribute.at));
        let template = compiled
            .or_insert_with(|| Rc::new(compile(element.tree.value(attribute))))
            .clone();
        let filled = self
            .variables
            .fill(&template, attribute.key.kind() == Kind::Text);
        filled
            .map_err(|error| {
                error
                    .map(|error| self.complain_at(|| element.tree.place_of_value(attribute), error))
            })
            .ok()
    }

    /// A `default` under a root.
    pub(super) fn parameter(&mut self, element: &Element) {
        let Some(name) = self.required_text(element, Key::Name) else {
            return;
        };
        if leading_name(&name) != name {
            let error = Diagnostic::error(format!("{} cannot name a parameter", quote(&name)));
            return self.complain(
                element,
                Some(Key::Name),
                error.hint("use letters, digits and _, starting with a letter"),
            );
        }
        if self.graph.parameters.iter().any(|known| known.name == name) {
            return;
        }
        let given = self
            .variables
            .globals
            .iter()
            .rfind(|(known, _)| **known == *name)
            .map(|entry| entry.1.clone());
        let value = given
            .or_else(|| {
                self.require(element, Key::Value)
                    .and_then(|attribute| self.value(element, attribute))
            })
            .unwrap_or(Value::Broken);
        let min = self.number(element, Key::Min);
        let max = self.number(element, Key::Max);
        self.graph.parameters.push(Parameter {
            name: name.to_string(),
            value: value.text(),
            min,
            max,
        });
        self.variables.globals.push((name.into(), value));
    }

    /// Reports each `-D` that the scene has no use for.
    pub(super) fn check_defines(&mut self, path: &Path) {
        let declared = self
            .graph
            .parameters
            .iter()
            .map(|parameter| parameter.name.as_str());
        for name in self
            .variables
            .given
            .iter()
            .filter(|&name| !declared.clone().any(|known| known == name))
        {
            let hint = nearest_name(name, declared.clone()).map_or(
                "declare it with `default` under the root".into(),
                |nearest| format!("did you mean `{nearest}`?"),
            );
            self.report.add(
                Diagnostic::warning(format!(
                    "-D sets `{name}`, which the scene does not declare"
                ))
                .in_file(path)
                .hint(hint),
            );
        }
    }
}
