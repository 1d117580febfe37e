//! The surfaces, or else the curves, of an SWP file.

use std::path::PathBuf;

use orrery_geometry::formats::Model;
use orrery_geometry::input::{Diagnostic, Source};
use orrery_geometry::limits;

use super::Number;
use crate::inputs::Inputs;
use crate::swp::Swp;

#[derive(Clone, Debug, PartialEq)]
pub struct Swept {
    pub file: PathBuf,
    pub object: Option<String>,
    pub tolerance: Option<f64>,
}

impl Swept {
    pub fn new(
        file: PathBuf,
        object: Option<String>,
        tolerance: Option<Number>,
    ) -> Result<Self, Diagnostic> {
        let tolerance = tolerance.map(|tolerance| tolerance.length("--tolerance"));
        Ok(Self {
            file,
            object,
            tolerance: tolerance.transpose()?,
        })
    }

    pub fn model(&self, inputs: &dyn Inputs) -> Result<Model, Diagnostic> {
        let (path, bytes) = inputs.read(&self.file, limits::FILE_BYTES)?;
        let swp = Swp::read(&Source::decode(&path, bytes))?;
        swp.model(self.object.as_deref(), self.tolerance)
            .map_err(|error| error.in_file(&path))
    }
}
