//! The arithmetic of scenes and of formulas, compiled to postfix by the shunting-yard method.

mod formula;
mod functions;

use std::f64::consts::{E, PI, TAU};

pub(crate) use formula::Formula;
use functions::{FUNCTIONS, Function, MOST_ARGUMENTS, NEGATIVE, OPERATORS};
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::random::Random;

use crate::nearest_name;

// Precedences.
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const NEGATION: u8 = 3;
const POWER: u8 = 4;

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
}

pub struct Expression(Vec<Operation>);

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
        let nearest = nearest_name(name, names).unwrap_or_default();
        return Err(Diagnostic::error(format!("unknown function `{name}`"))
            .hint(format!("did you mean `{nearest}`?")));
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
        .hint("use numbers, names, + - * / % ^, brackets and functions")
    }

    /// Emits the pending operators that bind at least this tightly.
    fn emit_operators(&mut self, least: u8) {
        let is_due = |top: &mut Pending| matches!(top, Pending::Operator { precedence, .. } if *precedence >= least);
        while let Some(Pending::Operator { operation, .. }) = self.pending.pop_if(is_due) {
            self.output.push(operation);
        }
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

    /// Reads the `sign` that follows a value. Returns the text after it.
    fn operator(&mut self, sign: char) -> Result<&'a str, Diagnostic> {
        if let Some(function) = OPERATORS.iter().find(|known| known.name.starts_with(sign)) {
            let precedence = match sign {
                '+' | '-' => SUM,
                '^' => POWER,
                _ => PRODUCT,
            };
            // Powers group from the right, so one does not release another.
            self.emit_operators(if precedence == POWER {
                POWER + 1
            } else {
                precedence
            });
            let operation = Operation::Apply(function);
            self.pending.push(Pending::Operator {
                precedence,
                operation,
            });
        } else {
            self.emit_operators(SUM);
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
        }
        self.wants_value = sign != ')';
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
        };
        while let Some(next) = compiler.rest.chars().next() {
            let after = if compiler.wants_value {
                compiler.value()?
            } else {
                compiler.operator(next)?
            };
            compiler.rest = after.trim_start();
        }

        compiler.emit_operators(SUM);
        if compiler.wants_value || !compiler.pending.is_empty() {
            return Err(compiler.unexpected());
        }
        Ok(Self(compiler.output))
    }

    pub fn is_random(&self) -> bool {
        self.0
            .iter()
            .any(|operation| matches!(operation, Operation::Random(_)))
    }

    /// `stack` is scratch space.
    pub fn evaluate<Fault>(
        &self,
        stack: &mut Vec<f64>,
        random: &mut Random,
        mut look_up: impl FnMut(&str) -> Result<f64, Fault>,
    ) -> Result<f64, Fault> {
        stack.clear();
        for operation in &self.0 {
            let (taken, value) = match *operation {
                Operation::Number(number) => (0, number),
                Operation::Name(ref name) => (0, look_up(name)?),
                Operation::Apply(function) => {
                    let mut arguments = [0.0; MOST_ARGUMENTS];
                    arguments[..function.arity]
                        .copy_from_slice(&stack[stack.len() - function.arity..]);
                    (function.arity, (function.of_one)(arguments))
                }
                Operation::Random(count) => match stack[stack.len() - count..] {
                    [low, high] => (count, random.between(low, high)),
                    [high] => (count, random.between(0.0, high)),
                    _ => (count, random.between(0.0, 1.0)),
                },
            };
            stack.truncate(stack.len() - taken);
            stack.push(value);
        }
        Ok(stack[0])
    }
}
