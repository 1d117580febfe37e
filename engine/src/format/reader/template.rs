//! Filling `$name` and `${...}` into attribute values.

use std::cell::Cell;
use std::rc::Rc;

use foldhash::HashMap;
use orrery_generator::arithmetic::{Expression, constant, leading_name};
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::random::Random;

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
        // Only text that prints back the same may be kept as a number: "007" could be part of a name.
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() && number.to_string() == text => Self::Number(number),
            _ => Self::Text(text.into()),
        }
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
            // Adding zero turns -0 into 0.
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Text(text) => text.to_string(),
            Self::Broken => String::new(),
        }
    }
}

/// Why there is no value.
pub(super) enum Failure {
    New(Diagnostic),
    AlreadyReported,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::New(error)
    }
}

enum Meaning {
    Fixed(Value),
    Name(String),
    Arithmetic(Expression),
    Malformed(Diagnostic),
}

/// A stretch of an attribute's value.
struct Part {
    written: String,
    meaning: Meaning,
}

pub(super) struct Variables {
    /// From `-D` and from `default`s under a root.
    globals: Vec<(Rc<str>, Value)>,
    /// From `use`, `repeat` and `let`, innermost last.
    pub locals: Vec<(Rc<str>, Value)>,
    pub random: Random,
    /// The names given by `-D`.
    pub given: Vec<String>,
    /// By the attribute's file and offset.
    compiled: HashMap<(u32, u32), Rc<[Part]>>,
    /// Scratch space for arithmetic.
    stack: Vec<f64>,
    varying_reads: Cell<u64>,
}

fn compile(mut text: &str) -> Vec<Part> {
    if !text.contains('$') {
        return vec![Part {
            written: text.into(),
            meaning: Meaning::Fixed(Value::of(text)),
        }];
    }

    let mut parts = Vec::new();
    while !text.is_empty() {
        let (length, meaning) = first_part(text);
        parts.push(Part {
            written: text[..length].into(),
            meaning,
        });
        text = &text[length..];
    }
    parts
}

/// The length and the meaning of the part that starts `text`.
fn first_part(text: &str) -> (usize, Meaning) {
    let literal = |text: &str| Meaning::Fixed(Value::Text(text.into()));
    let Some(rest) = text.strip_prefix('$') else {
        let length = text.find('$').unwrap_or(text.len());
        return (length, literal(&text[..length]));
    };

    if rest.starts_with('$') {
        return ("$$".len(), literal("$"));
    }
    let Some(braced) = rest.strip_prefix('{') else {
        let name = leading_name(rest);
        let meaning = if name.is_empty() {
            literal("$")
        } else {
            Meaning::Name(name.into())
        };
        return ("$".len() + name.len(), meaning);
    };

    let Some((inside, _)) = braced.split_once('}') else {
        let error = Diagnostic::error("`${` is never closed").hint("add `}`");
        return (text.len(), Meaning::Malformed(error));
    };
    let formula = inside.trim();
    let meaning = if !formula.is_empty() && leading_name(formula) == formula {
        Meaning::Name(formula.into())
    } else {
        Expression::compile(formula).map_or_else(Meaning::Malformed, Meaning::Arithmetic)
    };
    ("${}".len() + inside.len(), meaning)
}

fn latest<'a>(variables: &'a [(Rc<str>, Value)], name: &str) -> Option<&'a Value> {
    variables
        .iter()
        .rfind(|(known, _)| **known == *name)
        .map(|(_, value)| value)
}

impl Variables {
    pub fn new(defines: &[(String, String)]) -> Self {
        Self {
            globals: defines
                .iter()
                .map(|(name, value)| (name.as_str().into(), Value::of(value)))
                .collect(),
            locals: Vec::new(),
            random: Random::new(0, 0),
            given: defines.iter().map(|(name, _)| name.clone()).collect(),
            compiled: HashMap::default(),
            stack: Vec::new(),
            varying_reads: Cell::new(0),
        }
    }

    /// Grows whenever a value draws on a local variable or on chance.
    pub fn varying_reads(&self) -> u64 {
        self.varying_reads.get()
    }

    /// The value of a `default` under a root, or of a `-D`.
    pub fn global(&self, name: &str) -> Option<Value> {
        latest(&self.globals, name).cloned()
    }

    pub fn set_global(&mut self, name: &str, value: Value) {
        self.globals.push((name.into(), value));
    }

    /// An attribute's `text` with its parameters filled in. It is compiled once for each `place`,
    /// which is the attribute's file and offset.
    pub fn substitute(
        &mut self,
        text: &str,
        place: (u32, u32),
        is_text: bool,
    ) -> Result<Value, Failure> {
        let compiled = self.compiled.entry(place);
        let parts = compiled.or_insert_with(|| compile(text).into()).clone();
        self.fill(&parts, is_text)
    }

    fn note_varying_read(&self) {
        self.varying_reads.set(self.varying_reads() + 1);
    }

    fn look_up(&self, name: &str) -> Result<Value, Failure> {
        let local = latest(&self.locals, name);
        if local.is_some() {
            self.note_varying_read();
        }

        match local.or_else(|| latest(&self.globals, name)) {
            Some(Value::Broken) => Err(Failure::AlreadyReported),
            Some(value) => Ok(value.clone()),
            None => constant(name)
                .map(Value::Number)
                .ok_or_else(|| self.unknown(name).into()),
        }
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        const ADVICE: &str = "declare it with `default`, or write `$$` for a dollar sign";
        let names = self
            .globals
            .iter()
            .chain(&self.locals)
            .map(|(known, _)| &**known);
        let hint = match nearest_name(name, names) {
            Some(nearest) => format!("did you mean `{nearest}`? Otherwise {ADVICE}"),
            None => ADVICE.into(),
        };
        Diagnostic::error(format!("there is no parameter `{name}`")).hint(hint)
    }

    fn look_up_number(&self, name: &str) -> Result<f64, Failure> {
        let value = self.look_up(name)?;
        let wrong = || {
            Diagnostic::error(format!(
                "`{name}` is {}, not a number",
                quote(&value.text())
            ))
        };
        Ok(value.number().ok_or_else(wrong)?)
    }

    fn calculate(&mut self, expression: &Expression, written: &str) -> Result<Value, Failure> {
        if expression.is_random() {
            self.note_varying_read();
        }
        let mut stack = std::mem::take(&mut self.stack);
        let mut random = self.random;
        let number =
            expression.evaluate(&mut stack, &mut random, |name| self.look_up_number(name))?;
        self.stack = stack;
        self.random = random;

        if !number.is_finite() {
            let error = Diagnostic::error(format!("{} comes to {number}", quote(written)));
            return Err(error
                .hint("look for a division by zero, or a root of a negative number")
                .into());
        }
        Ok(Value::Number(number))
    }

    fn evaluate(&mut self, part: &Part, is_text: bool) -> Result<Value, Failure> {
        let outcome = match &part.meaning {
            Meaning::Fixed(value) => Ok(value.clone()),
            Meaning::Name(name) => self.look_up(name),
            Meaning::Arithmetic(expression) => self.calculate(expression, &part.written),
            Meaning::Malformed(error) => Err(error.clone().into()),
        };

        // Scenes that know nothing of parameters may well have a dollar sign in a name.
        let is_lenient = is_text && self.globals.is_empty() && self.locals.is_empty();
        let is_sound_arithmetic = outcome.is_ok() && part.written.starts_with("${");
        if is_lenient && !is_sound_arithmetic {
            return Ok(Value::Text(part.written.as_str().into()));
        }
        outcome
    }

    fn fill(&mut self, parts: &[Part], is_text: bool) -> Result<Value, Failure> {
        if let [only] = parts {
            return self.evaluate(only, is_text);
        }

        let mut text = String::new();
        for part in parts {
            text += &self.evaluate(part, is_text)?.text();
            if text.len() > limits::VALUE_LENGTH {
                let message = format!(
                    "the value passes the limit of {} characters",
                    limits::VALUE_LENGTH
                );
                return Err(Diagnostic::error(message).into());
            }
        }
        Ok(Value::Text(text.into()))
    }
}
