//! A recipe's words, read one at a time with a message for each way they can be wrong.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::PathBuf;

use orrery_geometry::formats::Layout;
use orrery_geometry::input::{Diagnostic, number, quote};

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

/// The word as it must be written to be split off whole.
pub fn quoted(word: &str) -> String {
    if !word.is_empty() && !word.starts_with(['"', '\'']) && !word.contains(char::is_whitespace) {
        word.into()
    } else if word.contains('\'') {
        format!("\"{word}\"")
    } else {
        format!("'{word}'")
    }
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

    /// Reads the option `name`, if it was given, as `read` would read an argument.
    pub fn option<T>(
        &self,
        name: &str,
        read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Diagnostic> {
        let given = self.options.iter().rfind(|(given, _)| given == name);
        given
            .map(|(_, value)| read(&mut Self::new([value.into()], Vec::new())))
            .transpose()
    }

    pub fn next_is_number(&self) -> bool {
        self.positional
            .front()
            .and_then(|word| number::finite(word.to_str()?))
            .is_some()
    }

    pub fn file(&mut self, name: &str) -> Result<PathBuf, Diagnostic> {
        self.positional
            .pop_front()
            .map(PathBuf::from)
            .ok_or_else(|| Diagnostic::error(format!("{name} is missing")))
    }

    pub fn word(&mut self, name: &str) -> Result<String, Diagnostic> {
        Ok(self.file(name)?.to_string_lossy().into_owned())
    }

    /// A number for which `fits` holds; `need` says the same in words.
    pub fn number(
        &mut self,
        name: &str,
        need: &str,
        fits: impl Fn(f64) -> bool,
    ) -> Result<f64, Diagnostic> {
        let word = self.word(name)?;
        number::finite(&word)
            .filter(|&value| fits(value))
            .ok_or_else(|| {
                Diagnostic::error(format!("{name} must be {need}, found {}", quote(&word)))
            })
    }

    pub fn length(&mut self, name: &str) -> Result<f64, Diagnostic> {
        self.number(name, "a number above 0", |value| value > 0.0)
    }

    pub fn count(&mut self, name: &str, least: u32) -> Result<usize, Diagnostic> {
        let fits = |value: f64| {
            value.fract() == 0.0 && (f64::from(least)..=f64::from(u32::MAX)).contains(&value)
        };
        Ok(self.number(
            name,
            &format!("a whole number of at least {least}, and under 2^32"),
            fits,
        )? as usize)
    }

    /// A count that is 1 if left out.
    pub fn optional_count(&mut self, name: &str) -> Result<usize, Diagnostic> {
        if self.positional.is_empty() {
            Ok(1)
        } else {
            self.count(name, 1)
        }
    }

    pub fn choice<T: Copy>(&mut self, name: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let word = self.word(name)?;
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&word))
            .map(|choice| choice.1)
            .ok_or_else(|| {
                let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
                Diagnostic::error(format!(
                    "{name} must be {}, found {}",
                    names.join(" or "),
                    quote(&word)
                ))
            })
    }

    pub fn layout(&mut self) -> Result<Layout, Diagnostic> {
        let word = self.word("--layout")?;
        word.parse().map_err(|known: String| {
            Diagnostic::error(format!("unknown layout {}", quote(&word))).hint(known)
        })
    }
}
