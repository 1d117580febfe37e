//! Recipes for models whose files were never made: from a scene's comments, or from the file's name.

use orrery_geometry::input::{Diagnostic, number};

use super::{Arguments, Recipe, Rule, arguments};

/// The patch file that the course's `bezier_10.3d` is made from.
const COURSE_PATCH: &str = "teapot.patch";

/// The sizes are those that the course's own scenes use most.
const STAND_INS: &[(&[&str], &str)] = &[
    (
        &["sphere", "esfera", "ball", "bola", "icosphere"],
        "sphere 1 32 16",
    ),
    (&["box", "cube", "caixa", "cubo"], "box 2 3"),
    (&["plane", "plano"], "plane 2 3"),
    (&["cone"], "cone 1 2 32 4"),
    (&["cylinder", "cilindro"], "cylinder 1 2 32"),
    (&["torus", "toro"], "torus 1.8 0.3 48 12"),
    (
        &["ring", "rings", "anel", "aneis", "anéis"],
        "ring 1.3 2.2 64",
    ),
    (&["teapot", "bule", "bezier"], "patch teapot.patch 10"),
];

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

    /// A shape of about unit size for a name such as `esferaGrande.3d`, if one of its words is a shape.
    #[doc(hidden)]
    pub fn stand_in(file: &str) -> Option<Self> {
        let mut spaced = String::new();
        let mut previous = ' ';
        for letter in name_words(file).join(" ").chars() {
            if letter.is_uppercase() && previous.is_lowercase() {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase());
            previous = letter;
        }

        let mut words = spaced.split(|letter: char| !letter.is_alphabetic());
        let (_, recipe) =
            words.find_map(|word| STAND_INS.iter().find(|(names, _)| names.contains(&word)))?;
        recipe.parse().ok()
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
