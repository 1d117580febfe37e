//! The arithmetic inside `${...}`, compiled to postfix by the shunting-yard method.

use std::f64::consts::{E, PI, TAU};

use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::random::Random;

type Function = fn(&[f64]) -> f64;

/// Name, number of arguments, and meaning.
const FUNCTIONS: [(&str, usize, Function); 24] = [
    ("sin", 1, |x| x[0].sin()),
    ("cos", 1, |x| x[0].cos()),
    ("tan", 1, |x| x[0].tan()),
    ("asin", 1, |x| x[0].asin()),
    ("acos", 1, |x| x[0].acos()),
    ("atan", 1, |x| x[0].atan()),
    ("atan2", 2, |x| x[0].atan2(x[1])),
    ("rad", 1, |x| x[0].to_radians()),
    ("deg", 1, |x| x[0].to_degrees()),
    ("sqrt", 1, |x| x[0].sqrt()),
    ("pow", 2, |x| x[0].powf(x[1])),
    ("exp", 1, |x| x[0].exp()),
    ("log", 1, |x| x[0].ln()),
    ("log10", 1, |x| x[0].log10()),
    ("abs", 1, |x| x[0].abs()),
    ("sign", 1, |x| if x[0] == 0.0 { 0.0 } else { x[0].signum() }),
    ("floor", 1, |x| x[0].floor()),
    ("ceil", 1, |x| x[0].ceil()),
    ("round", 1, |x| x[0].round()),
    ("min", 2, |x| x[0].min(x[1])),
    ("max", 2, |x| x[0].max(x[1])),
    ("mod", 2, |x| x[0].rem_euclid(x[1])),
    ("clamp", 3, |x| x[0].max(x[1]).min(x[2])),
    ("mix", 3, |x| x[0] + (x[1] - x[0]) * x[2]),
];

/// Sign, binding strength, and meaning.
const OPERATORS: [(char, u8, Function); 6] = [
    ('+', 1, |x| x[0] + x[1]),
    ('-', 1, |x| x[0] - x[1]),
    ('*', 2, |x| x[0] * x[1]),
    ('/', 2, |x| x[0] / x[1]),
    ('%', 2, |x| x[0].rem_euclid(x[1])),
    ('^', POWER, |x| x[0].powf(x[1])),
];
const NEGATION: u8 = 3;
const POWER: u8 = 4;

enum Operation {
    Number(f64),
    Name(String),
    Apply(usize, Function),
    Random(usize),
}

enum Waiting<'a> {
    Operator(u8, Operation),
    /// An open bracket: the function before it, if any, and the commas so far.
    Bracket(&'a str, usize),
}

pub struct Expression(Vec<Operation>);

pub fn constant(name: &str) -> Option<f64> {
    [("pi", PI), ("tau", TAU), ("e", E)]
        .into_iter()
        .find(|known| known.0 == name)
        .map(|known| known.1)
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

fn call(name: &str, count: usize) -> Result<Option<Operation>, Diagnostic> {
    let wrong = |need: &str| {
        Err(Diagnostic::error(format!(
            "`{name}` takes {need} arguments, found {count}"
        )))
    };
    match (name, FUNCTIONS.iter().find(|known| known.0 == name)) {
        ("", _) if count == 1 => Ok(None),
        ("", _) => {
            Err(Diagnostic::error("brackets must hold one value")
                .hint("write decimals with a point"))
        }
        ("random", _) if count <= 2 => Ok(Some(Operation::Random(count))),
        ("random", _) => wrong("0 to 2"),
        (_, Some(&(_, arity, function))) if arity == count => {
            Ok(Some(Operation::Apply(arity, function)))
        }
        (_, Some(known)) => wrong(&known.1.to_string()),
        (_, None) => {
            let nearest = nearest_name(
                name,
                FUNCTIONS.iter().map(|known| known.0).chain(["random"]),
            )
            .unwrap_or_default();
            Err(Diagnostic::error(format!("unknown function `{name}`"))
                .hint(format!("did you mean `{nearest}`?")))
        }
    }
}

impl Expression {
    pub fn compile(text: &str) -> Result<Self, Diagnostic> {
        let mut out = Vec::new();
        let mut waiting = Vec::new();
        let unexpected = |rest: &str| {
            let found = if rest.is_empty() {
                "its end".into()
            } else {
                quote(rest)
            };
            Diagnostic::error(format!(
                "the expression {} goes wrong at {found}",
                quote(text)
            ))
            .hint("use numbers, names, + - * / % ^, brackets and functions")
        };
        let release = |waiting: &mut Vec<Waiting>, out: &mut Vec<Operation>, least: u8| {
            while let Some(Waiting::Operator(_, operation)) = waiting
                .pop_if(|top| matches!(top, Waiting::Operator(strength, _) if *strength >= least))
            {
                out.push(operation);
            }
        };
        let mut rest = text.trim();
        let mut wants_value = true;
        while let Some(sign) = rest.chars().next() {
            let name = leading_name(rest);
            let mut length = sign.len_utf8();
            let bracket = rest[name.len()..].trim_start().strip_prefix('(');
            match (wants_value, sign, bracket) {
                (true, '$' | '+', _) => {}
                (true, '-', _) => {
                    waiting.push(Waiting::Operator(NEGATION, Operation::Apply(1, |x| -x[0])))
                }
                (true, _, Some(inside)) => match inside.trim_start().strip_prefix(')') {
                    Some(after) => {
                        out.extend(call(name, 0)?);
                        length = rest.len() - after.len();
                        wants_value = false;
                    }
                    None => {
                        waiting.push(Waiting::Bracket(name, 0));
                        length = rest.len() - inside.len();
                    }
                },
                (true, _, None) if !name.is_empty() => {
                    out.push(Operation::Name(name.into()));
                    length = name.len();
                    wants_value = false;
                }
                (true, _, None) => {
                    let (number, digits) =
                        fast_float2::parse_partial(rest).map_err(|_| unexpected(rest))?;
                    out.push(Operation::Number(number));
                    length = digits;
                    wants_value = false;
                }
                (false, ',' | ')', _) => {
                    release(&mut waiting, &mut out, 0);
                    let Some(Waiting::Bracket(function, commas)) = waiting.pop() else {
                        return Err(unexpected(rest));
                    };
                    wants_value = sign == ',';
                    if wants_value {
                        waiting.push(Waiting::Bracket(function, commas + 1))
                    } else {
                        out.extend(call(function, commas + 1)?)
                    }
                }
                (false, ..) => {
                    let &(_, strength, function) = OPERATORS
                        .iter()
                        .find(|known| known.0 == sign)
                        .ok_or_else(|| unexpected(rest))?;
                    // Powers group from the right.
                    release(
                        &mut waiting,
                        &mut out,
                        strength + u8::from(strength == POWER),
                    );
                    waiting.push(Waiting::Operator(strength, Operation::Apply(2, function)));
                    wants_value = true;
                }
            }
            rest = rest[length..].trim_start();
        }
        release(&mut waiting, &mut out, 0);
        if wants_value || !waiting.is_empty() {
            Err(unexpected(""))
        } else {
            Ok(Self(out))
        }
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
                Operation::Apply(count, function) => {
                    (count, function(&stack[stack.len() - count..]))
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
