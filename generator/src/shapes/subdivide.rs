//! A model file, subdivided.

use std::path::PathBuf;

use orrery_geometry::formats::{Layout, Model};
use orrery_geometry::input::Diagnostic;

use orrery_geometry::subdivision::Scheme;

use crate::inputs::{Inputs, read_model};

#[derive(Clone, Debug, PartialEq)]
pub struct Subdivide {
    pub scheme: Scheme,
    pub file: PathBuf,
    pub layout: Option<Layout>,
    pub levels: u32,
}

impl Subdivide {
    pub fn model(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Model, Diagnostic> {
        let (path, mut model) = read_model(inputs, &self.file, self.layout, warnings)?;
        if self.levels > 0 {
            warnings.extend(
                model
                    .subdivision_warning()
                    .map(|warning| warning.in_file(&path)),
            );
        }
        model
            .subdivide(self.scheme, self.levels)
            .map_err(|error| error.in_file(&path))?;
        Ok(model)
    }
}
