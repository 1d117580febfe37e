//! Recipes for models whose files were never made: from a scene's comments, or from the file's name.

use orrery_geometry::input::{Diagnostic, number};

use super::{Arguments, Recipe, Rule, arguments};

/// The patch file that the course's `bezier_10.3d` is made from.
const COURSE_PATCH: &str = "teapot.patch";

fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The words of a name such as `box_2_3.3d`.
fn name_words(file: &str) -> Vec<&str> {
    let name = base_name(file);
    name.rsplit_once('.')
        .map_or(name, |(stem, _)| stem)
        .split(['_', '-'])
        .collect()
}

impl Recipe {
    /// The file that a line such as `generator box 2 3 box.3d` writes, without its folder, and its recipe.
    ///
    /// `None` if the line is no such command. A missing shape is taken from the file's name.
    pub fn from_command(line: &str) -> Option<(&str, Result<Self, Diagnostic>)> {
        let words = arguments::split(line);
        let is_program = |word: &&str| {
            let name = base_name(word).to_lowercase();
            ["generator", "generate", "gerador"]
                .contains(&name.trim_end_matches(".exe").trim_end_matches(':'))
        };
        let words = &words[words.iter().position(is_program)? + 1..];
        let output = words.iter().rposition(|word| {
            [".3d", ".obj", ".glb"]
                .iter()
                .any(|end| word.to_lowercase().ends_with(end))
        })?;
        let options = words[output + 1..]
            .iter()
            .skip_while(|word| !word.starts_with("--"));
        let mut rest: Vec<&str> = words[..output].iter().chain(options).copied().collect();
        let shapeless = rest
            .first()
            .is_none_or(|first| number::finite(first).is_some() || first.contains('.'));
        let shape = if shapeless {
            name_words(words[output])[0]
        } else {
            rest.remove(0)
        };
        Some((
            base_name(words[output]),
            Rule::named(shape).and_then(|rule| rule.apply(Arguments::from_words(&rest)?)),
        ))
    }

    /// The recipe that a name such as `box_2_1.3d` spells out, if it does.
    pub fn from_file_name(file: &str) -> Option<Self> {
        let mut words = name_words(file);
        let rule = Rule::named(words.remove(0)).ok()?;
        if words.iter().any(|word| number::finite(word).is_none()) {
            return None;
        }
        // A lone number, as in `box_2`, is as likely a serial number as a size.
        match rule.names[0] {
            "patch" => words.insert(0, COURSE_PATCH),
            _ if words.len() < 2 => return None,
            _ => {}
        }
        rule.apply(Arguments::from_words(&words).ok()?).ok()
    }
}
