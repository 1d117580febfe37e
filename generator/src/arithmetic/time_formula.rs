//! Binding an expression's names and random numbers, which leaves a number or a formula of the time.
//!
//! Whatever does not depend on the time is folded into constants. The
//! formulas that a `repeat` makes of one expression differ only in those, so they share a program.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::random::Random;

use super::functions::{Function, MOST_ARGUMENTS, NEGATIVE, OPERATORS};
use super::{Expression, Operation};

/// The name of the clock.
pub const TIME: &str = "t";
/// Names that stand for formulas are inlined, so a chain of them could otherwise grow exponentially.
const MOST_INSTRUCTIONS: usize = 2000;
/// The values that a formula may have on its stack.
const DEEPEST_STACK: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Instruction {
    Time,
    /// Pushes the next of the formula's constants.
    Constant,
    Apply(&'static Function),
}

/// A function of the time in seconds, as a postfix program.
#[derive(Clone, PartialEq)]
pub struct TimeFormula {
    pub(super) program: Arc<[Instruction]>,
    pub(super) constants: Arc<[f64]>,
    is_partial: bool,
}

/// What a name stands for, and what an expression comes to.
#[derive(Clone, Debug)]
pub enum Operand {
    Number(f64),
    Formula(TimeFormula),
}

impl TimeFormula {
    /// The time itself.
    pub fn time() -> Self {
        Self {
            program: [Instruction::Time].into(),
            constants: [].into(),
            is_partial: false,
        }
    }

    #[inline]
    pub fn at(&self, time: f64) -> f64 {
        // The spare entries stand in for the arguments that a function lacks.
        let mut stack = [0.0; DEEPEST_STACK + MOST_ARGUMENTS];
        let mut depth = 0;
        let mut constants = self.constants.iter();
        for instruction in self.program.iter() {
            let value = match instruction {
                Instruction::Time => time,
                Instruction::Constant => constants.next().copied().unwrap_or_default(),
                Instruction::Apply(function) => {
                    depth -= function.arity;
                    (function.of_one)([stack[depth], stack[depth + 1], stack[depth + 2]])
                }
            };
            stack[depth] = value;
            depth += 1;
        }
        stack[0]
    }

    /// The same for the formulas of one [`Binder`] that differ only in their constants.
    pub fn program_id(&self) -> usize {
        Arc::as_ptr(&self.program).addr()
    }

    /// Whether it may be NaN or infinite at some time, as a square root or a quotient may.
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }
}

/// An expression that reads back as the same formula.
impl fmt::Display for TimeFormula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut stack: Vec<String> = Vec::new();
        let mut constants = self.constants.iter().copied();
        for instruction in self.program.iter() {
            let text = match instruction {
                Instruction::Time => TIME.into(),
                Instruction::Constant => constant_text(constants.next().unwrap_or_default()),
                Instruction::Apply(function) => {
                    let arguments = stack.split_off(stack.len() - function.arity);
                    call_text(function, &arguments)
                }
            };
            stack.push(text);
        }
        let text = stack.concat();
        let inside = text
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'));
        out.write_str(inside.unwrap_or(&text))
    }
}

impl fmt::Debug for TimeFormula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

fn constant_text(number: f64) -> String {
    if number.is_nan() {
        "(0 / 0)".into()
    } else if number.is_infinite() {
        format!("({} / 0)", number.signum())
    } else if number.is_sign_negative() {
        format!("({number})")
    } else {
        number.to_string()
    }
}

fn call_text(function: &Function, arguments: &[String]) -> String {
    let name = function.name;
    if OPERATORS.contains(function) {
        format!("({} {name} {})", arguments[0], arguments[1])
    } else if name == "-" {
        format!("(-{})", arguments[0])
    } else {
        format!("{name}({})", arguments.join(", "))
    }
}

/// Whether `function` can turn finite arguments into NaN or infinity, given its last argument if
/// that is a constant.
fn is_partial(function: &Function, last_argument: Option<f64>) -> bool {
    match function.name {
        "/" | "%" | "mod" => last_argument.is_none_or(|divisor| divisor == 0.0),
        "^" | "pow" => !last_argument.is_some_and(|power| [2.0, 3.0, 4.0].contains(&power)),
        name => matches!(name, "sqrt" | "exp" | "log" | "log10" | "asin" | "acos"),
    }
}

/// Binds expressions. It remembers the programs that it has made, so that equal ones are shared.
#[derive(Default)]
pub struct Binder {
    programs: HashSet<Arc<[Instruction]>>,
    // The formula that is being made. Until the time comes into it, the program is empty, and the
    // constants are a plain stack of values.
    program: Vec<Instruction>,
    constants: Vec<f64>,
    is_partial: bool,
}

impl Binder {
    /// Each `random` is drawn once, from left to right, even in the branch of an `if` that is not taken.
    pub fn bind<Fault: From<Diagnostic>>(
        &mut self,
        expression: &Expression,
        random: &mut Random,
        mut look_up: impl FnMut(&str) -> Result<Operand, Fault>,
    ) -> Result<Operand, Fault> {
        self.clear();
        for operation in &expression.operations {
            match *operation {
                Operation::Number(number) => self.push_constant(number),
                Operation::Name(ref name) => match look_up(name)? {
                    Operand::Number(number) => self.push_constant(number),
                    Operand::Formula(formula) => self.inline(&formula)?,
                },
                Operation::Apply(function) => self.apply(function),
                Operation::Random(count) => self.draw(count, random)?,
            }
        }
        if self.program.is_empty() {
            return Ok(Operand::Number(self.constants[0]));
        }
        Ok(Operand::Formula(self.finish()?))
    }

    pub fn negate(&mut self, formula: &TimeFormula) -> Result<TimeFormula, Diagnostic> {
        self.clear();
        self.inline(formula)?;
        self.apply(&NEGATIVE);
        self.finish()
    }

    #[inline]
    fn clear(&mut self) {
        self.program.clear();
        self.constants.clear();
        self.is_partial = false;
    }

    #[inline]
    fn push_constant(&mut self, number: f64) {
        if !self.program.is_empty() {
            self.program.push(Instruction::Constant);
        }
        self.constants.push(number);
    }

    /// Takes `count` arguments off the program, if they are all constants.
    #[inline]
    fn pop_constants(&mut self, count: usize) -> Option<[f64; MOST_ARGUMENTS]> {
        if !self.program.is_empty() {
            let first = self.program.len() - count;
            if self.program[first..]
                .iter()
                .any(|&last| last != Instruction::Constant)
            {
                return None;
            }
            self.program.truncate(first);
        }

        let kept = self.constants.len() - count;
        let arguments =
            std::array::from_fn(|index| self.constants.get(kept + index).copied().unwrap_or(0.0));
        self.constants.truncate(kept);
        Some(arguments)
    }

    fn inline(&mut self, formula: &TimeFormula) -> Result<(), Diagnostic> {
        if self.program.is_empty() {
            self.program
                .resize(self.constants.len(), Instruction::Constant);
        }
        self.program.extend_from_slice(&formula.program);
        self.constants.extend_from_slice(&formula.constants);
        self.is_partial |= formula.is_partial;
        self.check_length()
    }

    #[inline]
    fn apply(&mut self, function: &'static Function) {
        if let Some(arguments) = self.pop_constants(function.arity) {
            return self.push_constant((function.of_one)(arguments));
        }
        let ends_in_constant = self.program.last() == Some(&Instruction::Constant);
        let last_argument = self.constants.last().copied().filter(|_| ends_in_constant);
        self.is_partial |= is_partial(function, last_argument);
        self.program.push(Instruction::Apply(function));
    }

    #[inline]
    fn draw(&mut self, count: usize, random: &mut Random) -> Result<(), Diagnostic> {
        let Some([first, second, _]) = self.pop_constants(count) else {
            let error =
                Diagnostic::error("`random` is drawn once, so its range cannot change with time");
            return Err(
                error.hint("write t * random(), or noise(t, 0, 0) for a value that wanders")
            );
        };
        let (low, high) = match count {
            0 => (0.0, 1.0),
            1 => (0.0, first),
            _ => (first, second),
        };
        self.push_constant(random.between(low, high));
        Ok(())
    }

    fn check_length(&self) -> Result<(), Diagnostic> {
        if self.program.len() <= MOST_INSTRUCTIONS {
            return Ok(());
        }
        let message =
            format!("a formula of `{TIME}` passes the limit of {MOST_INSTRUCTIONS} terms");
        Err(Diagnostic::error(message)
            .hint("each use of a `let` counts all the terms of its value"))
    }

    fn check_depth(&self) -> Result<(), Diagnostic> {
        let mut depth = 0;
        for instruction in &self.program {
            if let Instruction::Apply(function) = instruction {
                depth -= function.arity;
            }
            depth += 1;
            if depth > DEEPEST_STACK {
                return Err(Diagnostic::error(format!(
                    "a formula of `{TIME}` is nested past the limit of {DEEPEST_STACK} levels"
                )));
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<TimeFormula, Diagnostic> {
        let program = match self.programs.get(self.program.as_slice()) {
            Some(known) => known.clone(),
            None => {
                self.check_length()?;
                self.check_depth()?;
                let program: Arc<[Instruction]> = self.program.as_slice().into();
                self.programs.insert(program.clone());
                program
            }
        };
        let may_overflow = |&constant: &f64| !(constant as f32).is_finite();
        Ok(TimeFormula {
            program,
            constants: self.constants.as_slice().into(),
            is_partial: self.is_partial || self.constants.iter().any(may_overflow),
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn bind(binder: &mut Binder, text: &str, time: Operand) -> Result<Operand, Diagnostic> {
        binder.bind(&Expression::compile(text)?, &mut Random::new(1, 2), |_| {
            Ok(time.clone())
        })
    }

    fn formula(text: &str) -> TimeFormula {
        match bind(
            &mut Binder::default(),
            text,
            Operand::Formula(TimeFormula::time()),
        ) {
            Ok(Operand::Formula(formula)) => formula,
            other => panic!("{text}: {other:?}"),
        }
    }

    fn expression() -> impl Strategy<Value = String> {
        let leaf = prop::sample::select(&["t", "t", "2", "0.5", "0", "-3", "random(4)"][..]);
        leaf.prop_map(String::from)
            .prop_recursive(4, 24, 3, |inner| {
                let sign =
                    prop::sample::select(&["+", "-", "*", "/", "%", "^", "<", ">=", "=="][..]);
                let name = prop::sample::select(&["sin", "sqrt", "log", "floor", "-"][..]);
                prop_oneof![
                    (inner.clone(), sign, inner.clone())
                        .prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
                    (name, inner.clone()).prop_map(|(name, a)| format!("{name}({a})")),
                    [inner.clone(), inner.clone(), inner]
                        .prop_map(|[a, b, c]| format!("if({a}, {b}, {c})")),
                ]
            })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1000,
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_formula_agrees_with_its_expression_and_with_its_own_text(text in expression(), time in -9.0..9.0) {
            let text = format!("t + {text}");
            let Ok(Operand::Number(expected)) = bind(&mut Binder::default(), &text, Operand::Number(time)) else {
                panic!("{text}");
            };
            let bound = formula(&text);
            for value in [bound.at(time), formula(&bound.to_string()).at(time)] {
                prop_assert!(value == expected || value.is_nan() && expected.is_nan(), "{text} as {bound}");
            }
            prop_assert!(expected.is_finite() || bound.is_partial());
        }

        #[test]
        fn a_batch_agrees_with_each_of_its_formulas(time in -900.0..900.0) {
            let expression = Expression::compile("random() * sin(3 * t + random(6)) ^ 2 + max(cos(t), random())").unwrap();
            let (mut binder, mut random) = (Binder::default(), Random::new(3, 4));
            let formulas = [(); 5].map(|()| {
                match binder.bind(&expression, &mut random, |_| Ok::<_, Diagnostic>(Operand::Formula(TimeFormula::time()))) {
                    Ok(Operand::Formula(formula)) => formula,
                    other => panic!("{other:?}"),
                }
            });
            let mut values = [0.0; 5];
            crate::arithmetic::FormulaBatch::new(&formulas.each_ref()).evaluate(time, &mut values);
            for (formula, value) in formulas.iter().zip(values) {
                prop_assert!((formula.at(time) - value).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn comparisons_bind_loosest_and_choose() {
        for (text, values) in [
            ("t + 1 < 2 * 1.5", [1.0, 0.0, 0.0]),
            ("t <= 2", [1.0, 1.0, 0.0]),
            ("-t != -2", [1.0, 0.0, 1.0]),
            ("(1 < t) * (t < 3)", [0.0, 1.0, 0.0]),
            ("if(t >= 2, sqrt(t - 2), 7)", [7.0, 0.0, 1.0]),
        ] {
            assert_eq!(
                [1.0, 2.0, 3.0].map(|time| formula(text).at(time)),
                values,
                "{text}"
            );
        }
    }

    #[test]
    fn formulas_of_one_expression_share_their_program() {
        let expression = Expression::compile("sin(t * random())").unwrap();
        let mut binder = Binder::default();
        let mut random = Random::new(0, 0);
        let [first, second] = [(); 2].map(|()| {
            let time = |_: &str| Ok::<_, Diagnostic>(Operand::Formula(TimeFormula::time()));
            match binder.bind(&expression, &mut random, time) {
                Ok(Operand::Formula(formula)) => formula,
                other => panic!("{other:?}"),
            }
        });
        assert!(Arc::ptr_eq(&first.program, &second.program) && first != second);
        assert!(!first.is_partial());
    }

    #[test]
    fn what_cannot_be_bound_is_refused() {
        let deep = format!("{}t{}", "1 + (".repeat(40), ")".repeat(40));
        let long = "t + ".repeat(1500) + "t";
        for (text, words) in [
            ("1 < t < 3", "chains"),
            ("t = 3", "goes wrong"),
            ("random(t)", "drawn once"),
            (&deep, "32 levels"),
            (&long, "2000 terms"),
        ] {
            let outcome = bind(
                &mut Binder::default(),
                text,
                Operand::Formula(TimeFormula::time()),
            );
            assert!(outcome.unwrap_err().message.contains(words), "{text}");
        }
    }
}
