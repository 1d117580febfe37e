//! The isosurface of a volume, such as a CT scan.

use std::path::PathBuf;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::implicit::{read_nrrd, read_slices};
use crate::inputs::Inputs;

#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    pub file: PathBuf,
    pub level: f64,
    pub spacing: Option<f64>,
}

impl Volume {
    pub fn new(file: PathBuf, level: Number, spacing: Option<Number>) -> Result<Self, Diagnostic> {
        let spacing = spacing.map(|spacing| spacing.length("--spacing"));
        Ok(Self {
            file,
            level: level.check("LEVEL", "a number", |_| true)?,
            spacing: spacing.transpose()?,
        })
    }

    pub fn mesh(&self, inputs: &dyn Inputs) -> Result<Mesh, Diagnostic> {
        let voxels = match inputs.list(&self.file) {
            Some(files) => read_slices(
                &self.file,
                files,
                self.spacing.unwrap_or(1.0) as f32,
                inputs,
            )?,
            None if self.spacing.is_some() => {
                return Err(
                    Diagnostic::error("--spacing applies only to a folder of images")
                        .hint("an NRRD file gives its own"),
                );
            }
            None => read_nrrd(&self.file, inputs)?,
        };
        voxels
            .surface(self.level as f32)
            .map_err(|error| error.in_file(&self.file))
    }
}
