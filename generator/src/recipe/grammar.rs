//! The table of shapes: their names, arguments and options.

use std::ops::RangeInclusive;

use orrery_geometry::input::{Diagnostic, quote};

use super::{Arguments, Recipe, Shape, arguments, read};
use crate::choices_hint;
use crate::shapes::{Fitted, Number, Reshaped, Ring, Sphere, Swept, Torus, Upright};

pub struct Rule {
    /// The proper name first.
    pub names: &'static [&'static str],
    pub usage: &'static str,
    pub about: &'static str,
    pub arity: RangeInclusive<usize>,
    /// Name, value and help.
    pub options: &'static [[&'static str; 3]],
    read: fn(&mut Arguments) -> Result<Shape, Diagnostic>,
}

pub const GRAMMAR: [Rule; 15] = [
    Rule {
        names: &["plane", "plano"],
        usage: "LENGTH DIVISIONS",
        about: "A square in the XZ plane",
        arity: 1..=3,
        options: &[],
        read: read::plane,
    },
    Rule {
        names: &["box", "cube", "caixa", "cubo"],
        usage: "LENGTH DIVISIONS",
        about: "A cube, or with three lengths a box",
        arity: 1..=4,
        options: &[],
        read: read::cuboid,
    },
    Rule {
        names: &["sphere", "esfera"],
        usage: "RADIUS SLICES STACKS",
        about: "A sphere",
        arity: 3..=3,
        options: &[],
        read: |words| {
            let [radius, slices, stacks] = words.numbers();
            Sphere::new(radius, slices, stacks).map(Shape::Sphere)
        },
    },
    Rule {
        names: &["cone"],
        usage: "RADIUS HEIGHT SLICES STACKS",
        about: "A cone standing on y = 0",
        arity: 4..=4,
        options: &[],
        read: |words| {
            let [radius, height, slices, stacks] = words.numbers();
            Upright::new(radius, height, slices, stacks).map(Shape::Cone)
        },
    },
    Rule {
        names: &["cylinder", "cilindro"],
        usage: "RADIUS HEIGHT SLICES [STACKS]",
        about: "A cylinder standing on y = 0",
        arity: 3..=4,
        options: &[],
        read: |words| {
            let [radius, height, slices, stacks] = words.numbers();
            Upright::new(radius, height, slices, stacks).map(Shape::Cylinder)
        },
    },
    Rule {
        names: &["torus", "toro"],
        usage: "CENTRE_RADIUS TUBE_RADIUS SLICES STACKS",
        about: "A torus round the Y axis",
        arity: 4..=4,
        options: &[],
        read: |words| {
            let [centre_radius, tube_radius, slices, stacks] = words.numbers();
            Torus::new(centre_radius, tube_radius, slices, stacks).map(Shape::Torus)
        },
    },
    Rule {
        names: &["ring", "anel"],
        usage: "INNER OUTER SLICES",
        about: "A flat, two-sided ring",
        arity: 3..=3,
        options: &[],
        read: |words| {
            let [inner, outer, slices] = words.numbers();
            Ring::new(inner, outer, slices).map(Shape::Ring)
        },
    },
    Rule {
        names: &[
            "patch",
            "bezier",
            "patches",
            "bezierpatch",
            "bezier_patch",
            "bezier-patch",
            "teapot",
        ],
        usage: "FILE LEVEL",
        about: "Bézier patches from a .patch file (also spelt bezier)",
        arity: 2..=2,
        options: &[],
        read: read::patch,
    },
    Rule {
        names: &["swp"],
        usage: "FILE",
        about: "Swept surfaces, or else curves, from an SWP file",
        arity: 1..=1,
        options: &[
            ["object", "NAME", "Write only this curve or surface"],
            [
                "tolerance",
                "E",
                "Sample as sparsely as stays within E of the true shape",
            ],
        ],
        read: |words| {
            let tolerance = words.option("tolerance").map(Number::Word);
            Swept::new(words.file(), words.option("object"), tolerance).map(Shape::Swept)
        },
    },
    Rule {
        names: &["subdivide"],
        usage: "loop|catmull-clark|doo-sabin IN LEVELS",
        about: "A subdivision surface",
        arity: 3..=3,
        options: &[
            [
                "weights",
                "warren|cosine",
                "Loop's vertex weights: 3/(8n), or his own [default: warren]",
            ],
            ["layout", "NAME", "The layout of IN, where it is ambiguous"],
        ],
        read: read::subdivide,
    },
    Rule {
        names: &["asteroid"],
        usage: "RADIUS LEVEL",
        about: "A fractal rock of 8 x 4^LEVEL triangles",
        arity: 2..=2,
        options: &[
            ["seed", "N", "Which rock [default: 1]"],
            [
                "method",
                "fbm|midpoint",
                "Fractal noise, or midpoint displacement [default: fbm]",
            ],
            ["roughness", "R", "From 0, a sphere, to 1 [default: 0.5]"],
        ],
        read: read::asteroid,
    },
    Rule {
        names: &["isosurface"],
        usage: "FORMULA SIZE CELLS",
        about: "Where a formula in x, y and z is 0, in a centred cube",
        arity: 3..=usize::MAX,
        options: &[],
        read: read::isosurface,
    },
    Rule {
        names: &["volume"],
        usage: "FILE LEVEL",
        about: "The surface at a level of an NRRD file, a TIFF or a folder of slices",
        arity: 2..=2,
        options: &[
            [
                "spacing",
                "D",
                "The distance between slices, in pixels [default: 1]",
            ],
            [
                "edge",
                "open|closed",
                "Whether to cap the surface where it meets the volume's edge [default: open]",
            ],
        ],
        read: read::volume,
    },
    Rule {
        names: &["fit"],
        usage: "IN FACES",
        about: "A cage whose Loop surface fits a model",
        arity: 2..=2,
        options: &[],
        read: |words| Fitted::new(words.file(), words.number()).map(Shape::Fitted),
    },
    Rule {
        names: &["reshape"],
        usage: "MESH CAGE MOVED",
        about: "A model that follows the change from one cage to another",
        arity: 3..=3,
        options: &[],
        read: |words| {
            let [mesh, cage, moved] = [words.file(), words.file(), words.file()];
            Ok(Shape::Reshaped(Reshaped { mesh, cage, moved }))
        },
    },
];

impl Rule {
    pub fn named(name: &str) -> Result<&'static Self, Diagnostic> {
        GRAMMAR
            .iter()
            .find(|rule| {
                rule.names
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(name))
            })
            .ok_or_else(|| {
                let names = GRAMMAR.map(|rule| rule.names[0]);
                Diagnostic::error(format!("unknown shape {}", quote(name)))
                    .hint(choices_hint(name, "shapes", &names))
            })
    }

    pub fn apply(&self, mut arguments: Arguments) -> Result<Recipe, Diagnostic> {
        let name = self.names[0];
        let count = arguments.remaining();
        let is_unknown = |given: &&str| self.options.iter().all(|option| option[0] != *given);
        if !self.arity.contains(&count) {
            let message = format!("`{name}` cannot take {count} arguments");
            return Err(self.with_usage(Diagnostic::error(message)));
        }
        if let Some(option) = arguments.option_names().find(is_unknown) {
            let message = format!("`{name}` has no option --{option}");
            return Err(self.with_usage(Diagnostic::error(message)));
        }
        let shape = (self.read)(&mut arguments);
        shape.map(Recipe).map_err(|error| self.with_usage(error))
    }

    /// Gives `error` the shape's usage as its hint, unless it has a hint.
    pub(super) fn with_usage(&self, error: Diagnostic) -> Diagnostic {
        match error.hint {
            Some(_) => error,
            None => error.hint(format!("write `{} {}`", self.names[0], self.usage)),
        }
    }
}

impl Recipe {
    /// Reads a shape's name, then its arguments and options.
    pub fn from_words(words: &[&str]) -> Result<Self, Diagnostic> {
        let (name, rest) = words.split_first().unwrap_or((&"", &[]));
        Rule::named(name)?.apply(Arguments::from_words(rest)?)
    }
}

impl std::str::FromStr for Recipe {
    type Err = Diagnostic;

    /// Words are split at spaces, except inside single or double quotes.
    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Self::from_words(&arguments::split(text))
    }
}
