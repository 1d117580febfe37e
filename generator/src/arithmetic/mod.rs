//! The arithmetic of scenes and of formulas, compiled to postfix by the shunting-yard method.

mod batch;
pub mod date;
mod formula;
mod functions;
mod time_formula;

use std::f64::consts::{E, PI, TAU};

pub use batch::FormulaBatch;
pub(crate) use formula::Formula;
use functions::{FUNCTIONS, Function, NEGATIVE, OPERATORS};
use orrery_geometry::input::{Diagnostic, quote};
pub use time_formula::{Binder, Operand, TIME, TimeFormula};

use crate::name_hint;

/// The years of the dates that scenes are likely to hold.
const USUAL_YEARS: std::ops::Range<u32> = 1900..2100;

// Precedences.
const COMPARISON: u8 = 1;
const SUM: u8 = 2;
const PRODUCT: u8 = 3;
const NEGATION: u8 = 4;
const POWER: u8 = 5;

/// A warning if `text` starts like 2026-3-5, which is a subtraction but was hardly meant as one.
fn short_date(text: &str) -> Option<Diagnostic> {
    let written = text
        .split(|c: char| !c.is_ascii_digit() && c != '-')
        .next()?;
    let fields: Option<Vec<u32>> = written.split('-').map(|field| field.parse().ok()).collect();
    let [year, month @ 1..=12, day @ 1..=31] = fields?[..] else {
        return None;
    };
    let warning = Diagnostic::warning(format!(
        "{} is a subtraction here, not a date",
        quote(written)
    ));
    let hint = format!("for the date, write {year}-{month:02}-{day:02}");
    USUAL_YEARS.contains(&year).then(|| warning.hint(hint))
}

#[derive(Clone)]
enum Operation {
    Number(f64),
    Name(String),
    Apply(&'static Function),
    Random(usize),
}

/// What the compiler has read but cannot emit yet.
enum Pending<'a> {
    Operator {
        precedence: u8,
        operation: Operation,
    },
    /// An open bracket, with the name of the function before it if there is one.
    Bracket { function: &'a str, commas: usize },
}

struct Compiler<'a> {
    text: &'a str,
    rest: &'a str,
    /// Whether a value comes next, rather than an operator.
    wants_value: bool,
    pending: Vec<Pending<'a>>,
    output: Vec<Operation>,
    warning: Option<Diagnostic>,
}

pub struct Expression {
    operations: Vec<Operation>,
    /// Set if a part of it may not mean what its author meant.
    pub warning: Option<Diagnostic>,
}

pub fn constant(name: &str) -> Option<f64> {
    match name {
        "pi" => Some(PI),
        "tau" => Some(TAU),
        "e" => Some(E),
        _ => None,
    }
}

/// The name that starts `text`; empty if none does.
pub fn leading_name(text: &str) -> &str {
    let length = text
        .find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(text.len());
    if text.starts_with(char::is_numeric) {
        ""
    } else {
        &text[..length]
    }
}

/// An expression and the format after its colon, if it has one. The colons in a time of day do not count.
pub fn split_format(text: &str) -> Option<(&str, &str)> {
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        if let Some(format) = rest.strip_prefix(':') {
            return Some((&text[..text.len() - rest.len()], format));
        }
        let length = date::leading(rest).map_or(next.len_utf8(), |(length, _)| length);
        rest = &rest[length..];
    }
    None
}

/// The operation for `name` with `count` arguments; `None` for plain brackets round one value.
fn call(name: &str, count: usize) -> Result<Option<Operation>, Diagnostic> {
    let wrong_count =
        |need: &str| Diagnostic::error(format!("`{name}` takes {need} arguments, found {count}"));
    match name {
        "" if count == 1 => return Ok(None),
        "" => {
            return Err(Diagnostic::error("brackets must hold one value")
                .hint("write decimals with a point"));
        }
        "random" if count <= 2 => return Ok(Some(Operation::Random(count))),
        "random" => return Err(wrong_count("0 to 2")),
        _ => {}
    }

    let Some(function) = FUNCTIONS.iter().find(|known| known.name == name) else {
        let names = FUNCTIONS.iter().map(|known| known.name).chain(["random"]);
        let hint = name_hint(name, names).unwrap_or_default();
        return Err(Diagnostic::error(format!("unknown function `{name}`")).hint(hint));
    };
    if function.arity != count {
        return Err(wrong_count(&function.arity.to_string()));
    }
    Ok(Some(Operation::Apply(function)))
}

impl<'a> Compiler<'a> {
    fn unexpected(&self) -> Diagnostic {
        let found = if self.rest.is_empty() {
            "its end".into()
        } else {
            quote(self.rest)
        };
        Diagnostic::error(format!(
            "the expression {} goes wrong at {found}",
            quote(self.text)
        ))
        .hint("use numbers, names, + - * / % ^, < <= > >= == !=, brackets and functions such as if(condition, a, b)")
    }

    /// Emits the pending operators that bind at least this tightly.
    fn emit_operators(&mut self, least: u8) {
        let is_due = |top: &mut Pending| matches!(top, Pending::Operator { precedence, .. } if *precedence >= least);
        while let Some(Pending::Operator { operation, .. }) = self.pending.pop_if(is_due) {
            self.output.push(operation);
        }
    }

    /// The length and the value of the date that comes next, if one does.
    ///
    /// Stored scenes may hold a subtraction such as `1920-10-10`. A time, a leading zero or a year
    /// that nobody would subtract from tells a date from that.
    fn date(&mut self) -> Option<(usize, Result<f64, Diagnostic>)> {
        let Some((length, days)) = date::leading(self.rest) else {
            self.warning = short_date(self.rest).or(self.warning.take());
            return None;
        };
        let (written, after) = self.rest.split_at(length);
        if after.starts_with(|next: char| next.is_ascii_digit() || matches!(next, '.' | 'e' | 'E'))
        {
            return None;
        }
        let year: u32 = written.split('-').next()?.parse().ok()?;
        let is_plainly_a_year = USUAL_YEARS.contains(&year) && !year.is_multiple_of(10);
        if length > date::DAY_LENGTH || written.contains("-0") || is_plainly_a_year {
            return Some((length, days));
        }

        let message = format!("{} is a subtraction here, not a date", quote(written));
        let hint = format!(
            "for the date, write {written}T00:00; to subtract, put spaces round the minus signs"
        );
        self.warning = Some(Diagnostic::warning(message).hint(hint));
        None
    }

    /// Reads a value, or something that comes before one. Returns the text after it.
    fn value(&mut self) -> Result<&'a str, Diagnostic> {
        if let Some(after) = self.rest.strip_prefix(['$', '+']) {
            return Ok(after);
        }
        if let Some(after) = self.rest.strip_prefix('-') {
            let operation = Operation::Apply(&NEGATIVE);
            self.pending.push(Pending::Operator {
                precedence: NEGATION,
                operation,
            });
            return Ok(after);
        }

        let name = leading_name(self.rest);
        let after_name = &self.rest[name.len()..];
        let after = if let Some(inside) = after_name.trim_start().strip_prefix('(') {
            let Some(after) = inside.trim_start().strip_prefix(')') else {
                self.pending.push(Pending::Bracket {
                    function: name,
                    commas: 0,
                });
                return Ok(inside);
            };
            self.output.extend(call(name, 0)?);
            after
        } else if let Some((length, days)) = self.date() {
            self.output.push(Operation::Number(days?));
            &self.rest[length..]
        } else if name.is_empty() {
            let (number, length) =
                fast_float2::parse_partial(self.rest).map_err(|_| self.unexpected())?;
            self.output.push(Operation::Number(number));
            &self.rest[length..]
        } else {
            self.output.push(Operation::Name(name.into()));
            after_name
        };
        self.wants_value = false;
        Ok(after)
    }

    /// Reads an operator between two values. Returns the text after it.
    fn operator(&mut self, function: &'static Function) -> Result<&'a str, Diagnostic> {
        let precedence = match function.name {
            "+" | "-" => SUM,
            "*" | "/" | "%" => PRODUCT,
            "^" => POWER,
            _ => COMPARISON,
        };
        // Powers group from the right, so one does not release another. Comparisons do not group.
        let groups_from_left = matches!(precedence, SUM | PRODUCT);
        self.emit_operators(precedence + u8::from(!groups_from_left));
        if precedence == COMPARISON && matches!(self.pending.last(), Some(Pending::Operator { .. }))
        {
            let message = format!("the expression {} chains comparisons", quote(self.text));
            return Err(Diagnostic::error(message).hint("for 1 < x < 3, write (1 < x) * (x < 3)"));
        }

        self.pending.push(Pending::Operator {
            precedence,
            operation: Operation::Apply(function),
        });
        self.wants_value = true;
        Ok(&self.rest[function.name.len()..])
    }

    /// Reads the comma or the bracket that ends an argument. Returns the text after it.
    fn end_of_argument(&mut self, sign: char) -> Result<&'a str, Diagnostic> {
        self.emit_operators(COMPARISON);
        match (sign, self.pending.pop()) {
            (',', Some(Pending::Bracket { function, commas })) => {
                self.pending.push(Pending::Bracket {
                    function,
                    commas: commas + 1,
                });
            }
            (')', Some(Pending::Bracket { function, commas })) => {
                self.output.extend(call(function, commas + 1)?);
            }
            _ => return Err(self.unexpected()),
        }
        self.wants_value = sign == ',';
        Ok(&self.rest[sign.len_utf8()..])
    }
}

impl Expression {
    pub fn compile(text: &str) -> Result<Self, Diagnostic> {
        let mut compiler = Compiler {
            text,
            rest: text.trim(),
            wants_value: true,
            pending: Vec::new(),
            output: Vec::new(),
            warning: None,
        };
        while let Some(next) = compiler.rest.chars().next() {
            let is_next = |operator: &&Function| compiler.rest.starts_with(operator.name);
            let after = if compiler.wants_value {
                compiler.value()?
            } else if let Some(operator) = OPERATORS.iter().find(is_next) {
                compiler.operator(operator)?
            } else {
                compiler.end_of_argument(next)?
            };
            compiler.rest = after.trim_start();
        }

        compiler.emit_operators(COMPARISON);
        if compiler.wants_value || !compiler.pending.is_empty() {
            return Err(compiler.unexpected());
        }
        Ok(Self {
            operations: compiler.output,
            warning: compiler.warning,
        })
    }

    pub fn is_random(&self) -> bool {
        self.operations
            .iter()
            .any(|operation| matches!(operation, Operation::Random(_)))
    }
}
