//! A recipe's words, taken one at a time. The caller has checked how many there are.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::PathBuf;

use orrery_geometry::input::{Diagnostic, number};

use crate::shapes::Number;

pub struct Arguments {
    positional: VecDeque<OsString>,
    options: Vec<(String, String)>,
}

pub(super) fn split(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let quoted = ['"', '\'']
            .into_iter()
            .find_map(|mark| rest.strip_prefix(mark)?.split_once(mark));
        let (word, after) = quoted
            .or_else(|| rest.split_once(char::is_whitespace))
            .unwrap_or((rest, ""));
        words.push(word);
        rest = after.trim_start();
    }
    words
}

impl Arguments {
    pub fn new(
        positional: impl IntoIterator<Item = OsString>,
        options: Vec<(String, String)>,
    ) -> Self {
        Self {
            positional: positional.into_iter().collect(),
            options,
        }
    }

    pub fn from_words(words: &[&str]) -> Result<Self, Diagnostic> {
        let mut arguments = Self::new([], Vec::new());
        let mut words = words.iter().copied();
        while let Some(word) = words.next() {
            let Some(option) = word.strip_prefix("--") else {
                arguments.positional.push_back(word.into());
                continue;
            };
            let (name, value) = option
                .split_once('=')
                .or_else(|| Some((option, words.next()?)))
                .ok_or_else(|| Diagnostic::error(format!("{word} needs a value")))?;
            arguments.options.push((name.into(), value.into()));
        }
        Ok(arguments)
    }

    pub fn remaining(&self) -> usize {
        self.positional.len()
    }

    pub fn option_names(&self) -> impl Iterator<Item = &str> {
        self.options.iter().map(|(name, _)| name.as_str())
    }

    /// The value of the option `name`. If it was given twice, the last one counts.
    pub fn option(&self, name: &str) -> Option<String> {
        let (_, value) = self.options.iter().rfind(|(given, _)| given == name)?;
        Some(value.clone())
    }

    pub fn next_is_number(&self) -> bool {
        self.positional
            .front()
            .and_then(|word| number::finite(word.to_str()?))
            .is_some()
    }

    pub fn file(&mut self) -> PathBuf {
        self.positional.pop_front().unwrap_or_default().into()
    }

    pub fn word(&mut self) -> String {
        self.file().to_string_lossy().into_owned()
    }

    /// The next argument. Only a last count may be left out, and it is then 1.
    pub fn number(&mut self) -> Number {
        if self.positional.is_empty() {
            return Number::Value(1.0);
        }
        Number::Word(self.word())
    }

    pub fn numbers<const N: usize>(&mut self) -> [Number; N] {
        std::array::from_fn(|_| self.number())
    }
}
