//! Filling `$name` and `${...}` into attribute values.

use std::cell::Cell;
use std::rc::Rc;

use foldhash::HashMap;
use orrery_generator::arithmetic::{
    Binder, Expression, Operand, TIME, TimeFormula, constant, date, leading_name, split_format,
};
use orrery_generator::name_hint;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::random::Random;

use super::locals::Local;
use super::parameter_value::{Piece, Value};
use crate::scene::{NumberFormat, limits};

/// What an attribute's value may leave as it is written, in a scene that has no parameters.
///
/// Such a scene may well have a dollar sign in a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leniency {
    None,
    /// Whatever has no value.
    Mistakes,
    /// That, and whatever depends on the time.
    MistakesAndTime,
}

/// What will become of an attribute's value. It decides how a table's cell is joined to other text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Text,
    Numbers,
    /// It is a parameter's value, and so may become either.
    Parameter,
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
    Formatted(Expression, NumberFormat),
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
    pub locals: Vec<Local>,
    pub random: Random,
    /// The names given by `-D`.
    pub given: Vec<String>,
    /// By the attribute's file and offset.
    compiled: HashMap<(u32, u32), Rc<[Part]>>,
    /// Is set when leniency leaves a `${...}` that depends on the time as it is written.
    pub has_skipped_time: bool,
    /// A warning from an expression of the last value, which the caller takes and reports.
    pub warning: Option<Diagnostic>,
    /// Boxed, since it is taken out for each expression.
    binder: Option<Box<Binder>>,
    time: Value,
    today: Value,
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
    } else if let Some((formula, format)) = split_format(formula) {
        let formatted = Expression::compile(formula)
            .and_then(|expression| Ok(Meaning::Formatted(expression, format.parse()?)));
        formatted.unwrap_or_else(Meaning::Malformed)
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
            has_skipped_time: false,
            warning: None,
            binder: None,
            time: Value::Formula(TimeFormula::time().into()),
            today: Value::Text(date::date(date::today()).into()),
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
        leniency: Leniency,
        purpose: Purpose,
    ) -> Result<Value, Failure> {
        let compiled = self.compiled.entry(place);
        let parts = compiled.or_insert_with(|| compile(text).into()).clone();
        self.fill(&parts, leniency, purpose)
    }

    fn note_varying_read(&self) {
        self.varying_reads.set(self.varying_reads() + 1);
    }

    fn look_up(&self, name: &str) -> Result<Value, Failure> {
        let local = self.locals.iter().rev().find_map(|local| local.value(name));
        if local.is_some() {
            self.note_varying_read();
        }

        match local.or_else(|| self.global(name)) {
            Some(Value::Broken) => Err(Failure::AlreadyReported),
            Some(Value::Cell(cell)) if cell.length() > limits::VALUE_LENGTH => {
                let message = format!(
                    "this cell passes the limit of {} characters",
                    limits::VALUE_LENGTH
                );
                Err(Diagnostic::error(message).at(cell.place()).into())
            }
            Some(value) => Ok(value),
            None if name == TIME => Ok(self.time.clone()),
            None if name == date::TODAY => Ok(self.today.clone()),
            None => constant(name)
                .map(Value::Number)
                .ok_or_else(|| self.unknown(name).into()),
        }
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        const ADVICE: &str =
            "declare a new parameter with `default`; for a dollar sign, write `$$`";
        let globals = self.globals.iter().map(|(known, _)| &**known);
        let names = globals.chain(self.locals.iter().flat_map(Local::names));
        let hint = match name_hint(name, names) {
            _ if ["t", "time", "seconds", "clock"].contains(&name.to_lowercase().as_str()) => {
                format!("the time is `{TIME}`")
            }
            Some(names) => format!("{names}\n{ADVICE}"),
            None => ADVICE.into(),
        };
        let error = Diagnostic::error(format!("there is no parameter `{name}`")).hint(hint);
        match self
            .locals
            .iter()
            .rfind(|local| matches!(local, Local::Row(_)))
        {
            Some(Local::Row(row)) => {
                error.also("the table's header", row.table().place_of_header())
            }
            _ => error,
        }
    }

    fn look_up_operand(&self, name: &str) -> Result<Operand, Failure> {
        let value = self.look_up(name)?;
        let operand = value
            .number()
            .map(Operand::Number)
            .or_else(|| value.formula().map(Operand::Formula));
        let wrong = || {
            let message = format!("`{name}` is {}, not a number", quote(&value.text()));
            let error = Diagnostic::error(message)
                .hint("write numbers like -1.25 or 3e8, and dates like 2026-12-25");
            value.fault().unwrap_or(error)
        };
        Ok(operand.ok_or_else(wrong)?)
    }

    fn calculate(&mut self, expression: &Expression, written: &str) -> Result<Operand, Failure> {
        if expression.is_random() {
            self.note_varying_read();
        }
        if expression.warning.is_some() {
            self.warning.clone_from(&expression.warning);
        }
        let mut binder = self.binder.take().unwrap_or_default();
        let mut random = self.random;
        let operand = binder.bind(expression, &mut random, |name| self.look_up_operand(name))?;
        self.binder = Some(binder);
        self.random = random;

        if let Operand::Number(number) = operand
            && !number.is_finite()
        {
            let error = Diagnostic::error(format!("{} comes to {number}", quote(written)));
            return Err(error
                .hint("look for a division by zero, or a root of a negative number")
                .into());
        }
        Ok(operand)
    }

    fn meaning(&mut self, part: &Part) -> Result<Value, Failure> {
        Ok(match &part.meaning {
            Meaning::Fixed(value) => value.clone(),
            Meaning::Name(name) => self.look_up(name)?,
            Meaning::Arithmetic(expression) => self.calculate(expression, &part.written)?.into(),
            Meaning::Formatted(expression, format) => {
                match self.calculate(expression, &part.written)? {
                    Operand::Number(number) => Value::Text(format.apply(number).into()),
                    Operand::Formula(formula) => {
                        Value::TimedText([Piece::Formula(formula, Some(*format))].into())
                    }
                }
            }
            Meaning::Malformed(error) => return Err(error.clone().into()),
        })
    }

    fn evaluate(&mut self, part: &Part, leniency: Leniency) -> Result<Value, Failure> {
        let outcome = self.meaning(part);
        if leniency == Leniency::None || !self.globals.is_empty() || !self.locals.is_empty() {
            return outcome;
        }
        let is_meant = match &outcome {
            Ok(value) if value.changes_with_time() => {
                self.has_skipped_time |=
                    leniency != Leniency::Mistakes && part.written.starts_with("${");
                leniency == Leniency::Mistakes
            }
            Ok(_) => part.written.starts_with("${"),
            Err(_) => false,
        };
        if is_meant {
            outcome
        } else {
            Ok(Value::Text(part.written.as_str().into()))
        }
    }

    fn fill(
        &mut self,
        parts: &[Part],
        leniency: Leniency,
        purpose: Purpose,
    ) -> Result<Value, Failure> {
        if let [only] = parts {
            return self.evaluate(only, leniency);
        }

        let mut pieces: Vec<Piece> = Vec::new();
        let mut length = 0;
        for part in parts {
            let mut value = self.evaluate(part, leniency)?;
            if let Value::Cell(cell) = &value
                && cell.is_empty()
                && purpose == Purpose::Numbers
            {
                return Err(cell.error().into());
            }
            if purpose != Purpose::Text {
                value = value.delocalised()?;
            }
            for piece in value.pieces() {
                length += piece.length();
                match (pieces.last_mut(), piece) {
                    (Some(Piece::Text(text)), Piece::Text(more)) => *text += &more,
                    (_, piece) => pieces.push(piece),
                }
            }
            if length > limits::VALUE_LENGTH {
                let message = format!(
                    "the value passes the limit of {} characters",
                    limits::VALUE_LENGTH
                );
                return Err(Diagnostic::error(message).into());
            }
        }
        Ok(match &pieces[..] {
            // As in `x="-$depth"`, where the depth is negative.
            [Piece::Text(text)]
                if purpose != Purpose::Text
                    && let Some(positive) = text.strip_prefix("--")
                    && positive.parse::<f64>().is_ok() =>
            {
                Value::of(positive)
            }
            [Piece::Text(text)] => Value::Text(text.as_str().into()),
            // As in `x="-$wave"`.
            [Piece::Text(sign), Piece::Formula(formula, None)] if sign.trim() == "-" => {
                Value::Formula(self.binder.get_or_insert_default().negate(formula)?.into())
            }
            _ => Value::TimedText(pieces.into()),
        })
    }
}
