//! The table of shapes: their names, arguments and options.

use std::ops::RangeInclusive;

use orrery_geometry::input::{Diagnostic, quote};

use super::{Arguments, Recipe, Shape, arguments};
use crate::nearest_name;
use crate::shapes::{
    Asteroid, Cone, Cuboid, Cylinder, Fitted, Isosurface, Patch, Plane, Reshaped, Ring, Sphere,
    Subdivide, Swept, Torus, Volume,
};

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
        read: |arguments| Plane::read(arguments).map(Shape::Plane),
    },
    Rule {
        names: &["box", "cube", "caixa", "cubo"],
        usage: "LENGTH DIVISIONS",
        about: "A cube, or with three lengths a box",
        arity: 1..=4,
        options: &[],
        read: |arguments| Cuboid::read(arguments).map(Shape::Cuboid),
    },
    Rule {
        names: &["sphere", "esfera"],
        usage: "RADIUS SLICES STACKS",
        about: "A sphere",
        arity: 3..=3,
        options: &[],
        read: |arguments| Sphere::read(arguments).map(Shape::Sphere),
    },
    Rule {
        names: &["cone"],
        usage: "RADIUS HEIGHT SLICES STACKS",
        about: "A cone standing on y = 0",
        arity: 4..=4,
        options: &[],
        read: |arguments| Cone::read(arguments).map(Shape::Cone),
    },
    Rule {
        names: &["cylinder", "cilindro"],
        usage: "RADIUS HEIGHT SLICES [STACKS]",
        about: "A cylinder standing on y = 0",
        arity: 3..=4,
        options: &[],
        read: |arguments| Cylinder::read(arguments).map(Shape::Cylinder),
    },
    Rule {
        names: &["torus", "toro"],
        usage: "CENTRE_RADIUS TUBE_RADIUS SLICES STACKS",
        about: "A torus round the Y axis",
        arity: 4..=4,
        options: &[],
        read: |arguments| Torus::read(arguments).map(Shape::Torus),
    },
    Rule {
        names: &["ring", "anel"],
        usage: "INNER OUTER SLICES",
        about: "A flat, two-sided ring",
        arity: 3..=3,
        options: &[],
        read: |arguments| Ring::read(arguments).map(Shape::Ring),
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
        read: |arguments| Patch::read(arguments).map(Shape::Patch),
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
        read: |arguments| Swept::read(arguments).map(Shape::Swept),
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
        read: |arguments| Subdivide::read(arguments).map(Shape::Subdivide),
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
        read: |arguments| Asteroid::read(arguments).map(Shape::Asteroid),
    },
    Rule {
        names: &["isosurface"],
        usage: "FORMULA SIZE CELLS",
        about: "Where a formula in x, y and z is 0, in a centred cube",
        arity: 3..=usize::MAX,
        options: &[],
        read: |arguments| Isosurface::read(arguments).map(Shape::Isosurface),
    },
    Rule {
        names: &["volume"],
        usage: "FILE LEVEL",
        about: "The surface at a level of an NRRD file or a folder of slices",
        arity: 2..=2,
        options: &[[
            "spacing",
            "D",
            "The distance between slices, in pixels [default: 1]",
        ]],
        read: |arguments| Volume::read(arguments).map(Shape::Volume),
    },
    Rule {
        names: &["fit"],
        usage: "IN FACES",
        about: "A cage whose Loop surface fits a model",
        arity: 2..=2,
        options: &[],
        read: |arguments| Fitted::read(arguments).map(Shape::Fitted),
    },
    Rule {
        names: &["reshape"],
        usage: "MESH CAGE MOVED",
        about: "A model that follows the change from one cage to another",
        arity: 3..=3,
        options: &[],
        read: |arguments| Reshaped::read(arguments).map(Shape::Reshaped),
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
                let nearest = nearest_name(name, names).unwrap_or_default();
                Diagnostic::error(format!("unknown shape {}", quote(name))).hint(format!(
                    "did you mean `{nearest}`? The shapes are {}",
                    names.join(", ")
                ))
            })
    }

    pub fn apply(&self, mut arguments: Arguments) -> Result<Recipe, Diagnostic> {
        let usage = format!("write `{} {}`", self.names[0], self.usage);
        if !self.arity.contains(&arguments.remaining()) {
            return Err(Diagnostic::error(format!(
                "`{}` cannot take {} arguments",
                self.names[0],
                arguments.remaining()
            ))
            .hint(usage));
        }
        if let Some(name) = arguments
            .option_names()
            .find(|name| self.options.iter().all(|option| option[0] != *name))
        {
            return Err(
                Diagnostic::error(format!("`{}` has no option --{name}", self.names[0]))
                    .hint(usage),
            );
        }
        (self.read)(&mut arguments).map(Recipe).map_err(|error| {
            if error.hint.is_some() {
                error
            } else {
                error.hint(usage)
            }
        })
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
