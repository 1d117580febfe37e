//! Many animation curves, evaluated together.

use orrery_generator::arithmetic::{FormulaBatch, TimeFormula};

use super::animation_curve::{AnimationCurve, Definition};

/// Fewer formulas of one program than this are quicker one by one.
const SMALLEST_BATCH: usize = 8;

/// Each curve comes with a `T`, which says what its value is for.
#[derive(Clone)]
pub struct CurveBatch<T> {
    batches: Vec<(FormulaBatch, Vec<T>)>,
    singles: Vec<(AnimationCurve, T)>,
}

fn formula_of(curve: &AnimationCurve) -> Option<&TimeFormula> {
    match curve.definition() {
        Definition::Formula(formula) => Some(formula),
        Definition::Keys { .. } | Definition::Closure(_) => None,
    }
}

impl<T: Copy> CurveBatch<T> {
    pub fn new(mut curves: Vec<(&AnimationCurve, T)>) -> Self {
        let program =
            |(curve, _): &(&AnimationCurve, T)| formula_of(curve).map(TimeFormula::program_id);
        curves.sort_by_key(program);

        let mut batches = Vec::new();
        let mut singles = Vec::new();
        for alike in curves.chunk_by(|a, b| program(a) == program(b)) {
            let formulas: Vec<&TimeFormula> = alike
                .iter()
                .filter_map(|(curve, _)| formula_of(curve))
                .collect();
            if formulas.len() < SMALLEST_BATCH {
                singles.extend(
                    alike
                        .iter()
                        .map(|&(curve, purpose)| (curve.clone(), purpose)),
                );
            } else {
                let purposes = alike.iter().map(|&(_, purpose)| purpose);
                batches.push((FormulaBatch::new(&formulas), purposes.collect()));
            }
        }
        Self { batches, singles }
    }

    pub fn is_empty(&self) -> bool {
        self.batches.is_empty() && self.singles.is_empty()
    }

    /// Calls `take` with each curve's `T` and its value, which may be NaN or infinite. The order is arbitrary.
    #[inline]
    pub fn evaluate(&self, time: f64, mut take: impl FnMut(&T, f64)) {
        let mut values = Vec::new();
        for (batch, purposes) in &self.batches {
            values.resize(purposes.len(), 0.0);
            batch.evaluate(time, &mut values);
            for (purpose, &value) in purposes.iter().zip(&values) {
                take(purpose, value);
            }
        }
        for (curve, purpose) in &self.singles {
            take(purpose, curve.at(time).unwrap_or(f64::NAN));
        }
    }
}
