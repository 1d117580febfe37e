//! The surfaces, or else the curves, of an SWP file.

use std::fmt;
use std::path::PathBuf;

use orrery_geometry::formats::Model;
use orrery_geometry::input::{Diagnostic, Source};
use orrery_geometry::limits;

use crate::inputs::Inputs;
use crate::recipe::{Arguments, quoted};
use crate::swp::Swp;

#[derive(Clone, Debug, PartialEq)]
pub struct Swept {
    pub file: PathBuf,
    object: Option<String>,
    tolerance: Option<f64>,
}

impl Swept {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        Ok(Self {
            file: arguments.file("FILE")?,
            object: arguments.option("object", |value| value.word("--object"))?,
            tolerance: arguments.option("tolerance", |value| value.length("--tolerance"))?,
        })
    }

    pub fn model(&self, inputs: &dyn Inputs) -> Result<Model, Diagnostic> {
        let (path, bytes) = inputs.read(&self.file, limits::FILE_BYTES)?;
        let swp = Swp::read(&Source::decode(&path, bytes))?;
        swp.model(self.object.as_deref(), self.tolerance)
            .map_err(|error| error.in_file(&path))
    }
}

impl fmt::Display for Swept {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            file,
            object,
            tolerance,
        } = self;
        write!(out, "swp {}", quoted(&file.to_string_lossy()))?;
        if let Some(object) = object {
            write!(out, " --object {}", quoted(object))?;
        }
        if let Some(tolerance) = tolerance {
            write!(out, " --tolerance {tolerance}")?;
        }
        Ok(())
    }
}
