//! Many formulas of the time that share a program, evaluated together.

use super::formula::{Formula, Instruction as RowInstruction};
use super::time_formula::{Instruction, TimeFormula};

/// It runs each instruction along a row that has a value for each formula, which the compiler can
/// vectorise. Its sines and cosines are within 1e-11 of those of [`TimeFormula::at`].
#[derive(Clone)]
pub struct FormulaBatch(Formula);

impl FormulaBatch {
    /// The `formulas` must all have the same [`TimeFormula::program_id`].
    pub fn new(formulas: &[&TimeFormula]) -> Self {
        let mut next_constant = 0;
        let program = formulas
            .iter()
            .take(1)
            .flat_map(|first| first.program.iter());
        Self(Formula::of(program.map(|instruction| match *instruction {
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
        })))
    }

    /// Fills `values`, which has a place for each formula.
    pub fn evaluate(&self, time: f64, values: &mut [f64]) {
        self.0.calculator().evaluate([&[time], &[], &[]], values);
    }
}
