//! A model file, subdivided.

use std::fmt;
use std::path::PathBuf;

use orrery_geometry::formats::{Layout, Model};
use orrery_geometry::input::Diagnostic;

use orrery_geometry::subdivision::Scheme;

use crate::inputs::{Inputs, read_model};
use crate::recipe::{Arguments, quoted};

#[derive(Clone, Debug, PartialEq)]
pub struct Subdivide {
    scheme: Scheme,
    pub file: PathBuf,
    layout: Option<Layout>,
    pub levels: u32,
}

impl Subdivide {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let scheme = arguments.choice(
            "the scheme",
            &[
                ("loop", Scheme::Loop),
                ("catmull-clark", Scheme::CatmullClark),
                ("doo-sabin", Scheme::DooSabin),
            ],
        )?;
        let weights = arguments.option("weights", |value| {
            value.choice(
                "--weights",
                &[("warren", Scheme::Loop), ("cosine", Scheme::LoopCosine)],
            )
        })?;
        if weights.is_some() && scheme != Scheme::Loop {
            return Err(Diagnostic::error("--weights applies only to `loop`")
                .hint("leave it out for the other schemes"));
        }
        Ok(Self {
            scheme: weights.unwrap_or(scheme),
            file: arguments.file("IN")?,
            layout: arguments.option("layout", Arguments::layout)?,
            levels: arguments.count("LEVELS", 0)? as u32,
        })
    }

    pub fn model(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Model, Diagnostic> {
        let (path, mut model) = read_model(inputs, &self.file, self.layout, warnings)?;
        model
            .subdivide(self.scheme, self.levels)
            .map_err(|error| error.in_file(&path))?;
        Ok(model)
    }
}

impl fmt::Display for Subdivide {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            scheme,
            file,
            layout,
            levels,
        } = self;
        let (name, weights) = scheme_words(*scheme);
        write!(
            out,
            "subdivide {name} {} {levels}",
            quoted(&file.to_string_lossy())
        )?;
        if let Some(weights) = weights {
            write!(out, " --weights {weights}")?;
        }
        if let Some(layout) = layout {
            write!(out, " --layout {}", layout.name())?;
        }
        Ok(())
    }
}

/// The scheme's name in a recipe, and its `--weights` if it needs any.
pub fn scheme_words(scheme: Scheme) -> (&'static str, Option<&'static str>) {
    match scheme {
        Scheme::CatmullClark => ("catmull-clark", None),
        Scheme::DooSabin => ("doo-sabin", None),
        Scheme::LoopCosine => ("loop", Some("cosine")),
        _ => ("loop", None),
    }
}
