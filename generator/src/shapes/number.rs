//! The numbers that shapes are given, and the checks on them.

use orrery_geometry::input::{Diagnostic, number, quote};

/// An argument that has not been checked yet.
#[derive(Clone)]
pub enum Number {
    /// From a program.
    Value(f64),
    /// From a recipe. An error quotes it as the user wrote it.
    Word(String),
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self::Value(value)
    }
}

impl From<u32> for Number {
    fn from(value: u32) -> Self {
        Self::Value(value.into())
    }
}

impl Number {
    /// The value, if it fits single precision and `is_valid` holds. `need` says the same in words.
    pub fn check(
        self,
        name: &str,
        need: &str,
        is_valid: impl Fn(f64) -> bool,
    ) -> Result<f64, Diagnostic> {
        let value = match &self {
            Self::Value(value) => Some(*value),
            Self::Word(word) => number::parse(word),
        };
        let valid = value.filter(|&value| (value as f32).is_finite() && is_valid(value));
        valid.ok_or_else(|| {
            let found = match self {
                Self::Value(value) => value.to_string(),
                Self::Word(word) => word,
            };
            Diagnostic::error(format!("{name} must be {need}, found {}", quote(&found)))
        })
    }

    pub fn length(self, name: &str) -> Result<f64, Diagnostic> {
        self.check(name, "a number above 0", |value| value > 0.0)
    }

    pub fn at_least(self, name: &str, least: u32) -> Result<usize, Diagnostic> {
        let need = format!("a whole number of at least {least}, and under 2^32");
        self.whole(name, &need, least, u32::MAX)
    }

    pub fn one_to(self, name: &str, most: u32) -> Result<usize, Diagnostic> {
        self.whole(name, &format!("a whole number from 1 to {most}"), 1, most)
    }

    fn whole(self, name: &str, need: &str, least: u32, most: u32) -> Result<usize, Diagnostic> {
        let range = f64::from(least)..=f64::from(most);
        let is_valid = |value: f64| value.fract() == 0.0 && range.contains(&value);
        Ok(self.check(name, need, is_valid)? as usize)
    }
}
