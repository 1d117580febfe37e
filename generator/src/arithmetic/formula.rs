//! An expression in x, y and z, worked out for a whole row of points at once.

use orrery_geometry::input::{Diagnostic, quote};

use super::functions::{Function, MOST_ARGUMENTS, QUICK_WAVES, SMALL_POWERS};
use super::{Expression, Operation, constant};

const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone)]
pub(super) enum Instruction {
    Number(f64),
    /// Values that are the same for every row.
    Row(Vec<f64>),
    Axis(usize),
    Apply(&'static Function),
}

impl Instruction {
    /// A number, if the row has only one value.
    pub fn of_row(row: Vec<f64>) -> Self {
        if row.iter().all(|&value| value == row[0]) {
            Self::Number(row[0])
        } else {
            Self::Row(row)
        }
    }
}

#[derive(Clone)]
pub(crate) struct Formula(pub(super) Vec<Instruction>);

/// A formula with its scratch space.
pub(crate) struct Calculator<'a> {
    formula: &'a Formula,
    /// A value that is the same all along the row, or `None` for one that is in `rows` at the same depth.
    stack: Vec<Option<f64>>,
    rows: Vec<Vec<f64>>,
}

impl Formula {
    pub fn compile(text: &str) -> Result<Self, Diagnostic> {
        let mut program = Vec::new();
        for operation in Expression::compile(text)?.operations {
            let instruction = match operation {
                Operation::Number(number) => Instruction::Number(number),
                Operation::Name(name) => named(&name)?,
                Operation::Apply(function) => Instruction::Apply(function),
                Operation::Random(_) => {
                    return Err(Diagnostic::error("a formula cannot use `random`")
                        .hint("use noise(x, y, z)"));
                }
            };
            program.push(instruction);
        }
        Ok(Self(program).quickened())
    }

    /// With the quickest form of each function, which may differ in the last digits.
    pub(super) fn quickened(self) -> Self {
        let mut program = Vec::new();
        for mut instruction in self.0 {
            if let Instruction::Apply(function) = &mut instruction {
                *function = cheapest(function, &mut program);
            }
            program.push(instruction);
        }
        Self(program)
    }

    /// The same formula for rows that all have these `xs`, with what depends on x alone worked out once.
    pub fn along(&self, xs: &[f64]) -> Self {
        let is_known = |instruction: &Instruction| {
            matches!(instruction, Instruction::Number(_) | Instruction::Row(_))
        };
        let mut program = Vec::new();
        for instruction in &self.0 {
            let mut instruction = instruction.clone();
            match instruction {
                Instruction::Axis(0) => instruction = Instruction::Row(xs.into()),
                Instruction::Apply(function)
                    if program[program.len() - function.arity..]
                        .iter()
                        .all(is_known) =>
                {
                    let mut part = program.split_off(program.len() - function.arity);
                    part.push(instruction);
                    let mut row = vec![0.0; xs.len()];
                    Self(part).calculator().evaluate([&[]; 3], &mut row);
                    instruction = Instruction::of_row(row);
                }
                _ => {}
            }
            program.push(instruction);
        }
        Self(program)
    }

    pub fn calculator(&self) -> Calculator<'_> {
        Calculator {
            formula: self,
            stack: Vec::new(),
            rows: Vec::new(),
        }
    }
}

fn named(name: &str) -> Result<Instruction, Diagnostic> {
    let axis = AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name));
    let known = axis
        .map(Instruction::Axis)
        .or(constant(name).map(Instruction::Number));
    known.ok_or_else(|| {
        Diagnostic::error(format!("the formula has the unknown name {}", quote(name)))
            .hint("it may use x, y, z, pi, tau and e; write a product as x*y, and a scene's parameter as $name")
    })
}

/// A quicker form of `function`. A small whole exponent is taken off the end of the program, and built in.
fn cheapest(function: &'static Function, program: &mut Vec<Instruction>) -> &'static Function {
    if let Some(&Instruction::Number(exponent)) = program.last()
        && matches!(function.name, "^" | "pow")
        && let Some((_, power)) = SMALL_POWERS.iter().find(|(known, _)| *known == exponent)
    {
        program.pop();
        return power;
    }
    QUICK_WAVES
        .iter()
        .find(|quick| quick.name == function.name)
        .unwrap_or(function)
}

impl Calculator<'_> {
    /// Each of the `axes` has a coordinate for each of the `values`, or a single one for them all.
    pub fn evaluate(&mut self, axes: [&[f64]; 3], values: &mut [f64]) {
        self.stack.clear();
        for instruction in &self.formula.0 {
            let depth = self.stack.len();
            if self.rows.len() <= depth {
                self.rows.push(Vec::new());
            }
            match *instruction {
                Instruction::Number(number) => self.stack.push(Some(number)),
                Instruction::Axis(axis) if axes[axis].len() == 1 => {
                    self.stack.push(Some(axes[axis][0]))
                }
                Instruction::Axis(axis) => {
                    axes[axis].clone_into(&mut self.rows[depth]);
                    self.stack.push(None);
                }
                Instruction::Row(ref row) => {
                    row.clone_into(&mut self.rows[depth]);
                    self.stack.push(None);
                }
                Instruction::Apply(function) => self.apply(function, values),
            }
        }
        match self.stack[0] {
            Some(value) => values.fill(value),
            None => values.copy_from_slice(&self.rows[0]),
        }
    }

    /// `spare` is any row of the right length; it stands in for the arguments that the function lacks.
    fn apply(&mut self, function: &Function, spare: &[f64]) {
        let first = self.stack.len() - function.arity;
        let arguments = &self.stack[first..];

        let mut result = None;
        if arguments.iter().all(Option::is_some) {
            let numbers: [f64; MOST_ARGUMENTS] =
                std::array::from_fn(|index| arguments.get(index).copied().flatten().unwrap_or(0.0));
            result = Some((function.of_one)(numbers));
        } else {
            let rows = &mut self.rows[first..first + function.arity];
            for (row, argument) in rows.iter_mut().zip(arguments) {
                if let Some(value) = *argument {
                    row.clear();
                    row.resize(spare.len(), value);
                }
            }
            let (results, others) = rows.split_at_mut(1);
            let other = |index: usize| others.get(index).map_or(spare, Vec::as_slice);
            (function.of_rows)(&mut results[0], other(0), other(1));
        }
        self.stack.truncate(first);
        self.stack.push(result);
    }
}
