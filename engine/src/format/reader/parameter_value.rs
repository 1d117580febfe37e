//! What a parameter stands for, and what an attribute comes to once its parameters are filled in.

use std::rc::Rc;

use orrery_generator::arithmetic::{Operand, TimeFormula, date};
use orrery_geometry::input::Diagnostic;

use crate::format::table::Cell;
use crate::scene::NumberFormat;

#[derive(Clone)]
pub(super) enum Value {
    Number(f64),
    Text(Rc<str>),
    /// A number or text, as its use demands.
    Cell(Cell),
    Formula(Rc<TimeFormula>),
    /// Text with at least one formula in it.
    TimedText(Rc<[Piece]>),
    /// Its mistake has been reported where it was made.
    Broken,
}

#[derive(Clone)]
pub(super) enum Piece {
    Text(String),
    Formula(TimeFormula, Option<NumberFormat>),
}

impl Value {
    pub fn of(text: &str) -> Self {
        // Only text that prints back the same may be kept as a number: "007" could be part of a name.
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() && number.to_string() == text => Self::Number(number),
            _ => Self::Text(text.into()),
        }
    }

    pub fn changes_with_time(&self) -> bool {
        matches!(self, Self::Formula(_) | Self::TimedText(_))
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text) => match text.trim() {
                date::TODAY => Some(date::today()),
                text => fast_float2::parse(text)
                    .ok()
                    .or_else(|| date::parse(text)?.ok()),
            },
            Self::Cell(cell) => cell.number(),
            Self::Formula(_) | Self::TimedText(_) | Self::Broken => None,
        }
    }

    /// Why it has no [`Value::number`], if there is more to say than that.
    pub fn fault(&self) -> Option<Diagnostic> {
        match self {
            Self::Text(text) => date::parse(text.trim())?.err(),
            Self::Cell(cell) => cell.number().is_none().then(|| cell.error()),
            _ => None,
        }
    }

    /// For text that will be read as numbers: a cell's 1,5 becomes 1.5.
    pub fn delocalised(self) -> Result<Self, Diagnostic> {
        match &self {
            Self::Cell(cell) if cell.is_localised_number() => {
                cell.number().map(Self::Number).ok_or_else(|| cell.error())
            }
            _ => Ok(self),
        }
    }

    pub fn is_empty_cell(&self) -> bool {
        matches!(self, Self::Cell(cell) if cell.is_empty())
    }

    /// Like a number, a formula may have blanks round it.
    pub fn formula(&self) -> Option<TimeFormula> {
        let pieces = match self {
            Self::Formula(formula) => return Some(TimeFormula::clone(formula)),
            Self::TimedText(pieces) => pieces,
            _ => return None,
        };
        let is_blank =
            |piece: &&Piece| matches!(piece, Piece::Text(text) if text.trim().is_empty());
        let pieces: Vec<&Piece> = pieces.iter().filter(|piece| !is_blank(piece)).collect();
        match pieces[..] {
            [Piece::Formula(formula, None)] => Some(formula.clone()),
            _ => None,
        }
    }

    pub fn pieces(&self) -> Vec<Piece> {
        match self {
            Self::Formula(formula) => vec![Piece::Formula(TimeFormula::clone(formula), None)],
            Self::TimedText(pieces) => pieces.to_vec(),
            _ => vec![Piece::Text(self.text())],
        }
    }

    /// A formula is spelt out, which is only good for showing it.
    pub fn text(&self) -> String {
        match self {
            // Adding zero turns -0 into 0.
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Text(text) => text.to_string(),
            Self::Cell(cell) => cell.text(),
            Self::Formula(_) | Self::TimedText(_) => {
                self.pieces().iter().map(Piece::text).collect()
            }
            Self::Broken => String::new(),
        }
    }
}

impl From<Operand> for Value {
    fn from(operand: Operand) -> Self {
        match operand {
            Operand::Number(number) => Self::Number(number),
            Operand::Formula(formula) => Self::Formula(formula.into()),
        }
    }
}

impl Piece {
    /// The characters that it counts for against the limit on a value's length.
    pub fn length(&self) -> usize {
        /// About what a number takes.
        const OF_FORMULA: usize = 8;
        match self {
            Self::Text(text) => text.len(),
            Self::Formula(..) => OF_FORMULA,
        }
    }
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Formula(formula, None) => format!("${{{formula}}}"),
            Self::Formula(formula, Some(format)) => format!("${{{formula}:{format}}}"),
        }
    }
}
