//! Many formulas of the time that share a program, evaluated together.

use super::formula::{Formula, Instruction as RowInstruction};
use super::time_formula::{Instruction, TimeFormula};

/// It runs each instruction along a row that has a value for each formula, which the compiler can
/// vectorise. Its values are those of [`TimeFormula::at`], but for rounding.
#[derive(Clone)]
pub struct FormulaBatch(Formula);

/// Whether a tiny change of an argument may change the instruction's result by much.
fn may_jump(instruction: &Instruction) -> bool {
    const SMOOTH: [&str; 13] = [
        "+", "-", "*", "/", "^", "pow", "sin", "cos", "abs", "min", "max", "mix", "clamp",
    ];
    matches!(instruction, Instruction::Apply(function) if !SMOOTH.contains(&function.name))
}

impl FormulaBatch {
    /// There must be some `formulas`, all with the same [`TimeFormula::program_id`].
    pub fn new(formulas: &[&TimeFormula]) -> Self {
        let program = &formulas[0].program;
        let mut next_constant = 0;
        let by_rows = program.iter().map(|instruction| match *instruction {
            Instruction::Time => RowInstruction::Axis(0),
            Instruction::Apply(function) => RowInstruction::Apply(function),
            Instruction::Constant => {
                let row = formulas
                    .iter()
                    .map(|formula| formula.constants[next_constant])
                    .collect();
                next_constant += 1;
                RowInstruction::of_row(row)
            }
        });
        let exact = Formula(by_rows.collect());

        // In `floor(cos(t))` or `1 / (1 - cos(t))`, the last digit of the cosine matters.
        let is_sensitive =
            program.iter().any(may_jump) || formulas.iter().any(|formula| formula.is_partial());
        Self(if is_sensitive {
            exact
        } else {
            exact.quickened()
        })
    }

    /// Fills `values`, which has a place for each formula.
    pub fn evaluate(&self, time: f64, values: &mut [f64]) {
        self.0.calculator().evaluate([&[time], &[], &[]], values);
    }
}
