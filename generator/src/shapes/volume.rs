//! The isosurface of a volume, such as a CT scan.

use std::path::PathBuf;

use image::ImageFormat;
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
    /// With none, the surface is open, and a note says so.
    pub edge: Option<Boundary>,
}

/// What becomes of a solid where the volume ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    Open,
    Closed,
}

impl Boundary {
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Closed => "closed",
        }
    }
}

impl Volume {
    pub fn new(
        file: PathBuf,
        level: Number,
        spacing: Option<Number>,
        edge: Option<Boundary>,
    ) -> Result<Self, Diagnostic> {
        let spacing = spacing.map(|spacing| spacing.length("--spacing"));
        Ok(Self {
            file,
            level: level.check("LEVEL", "a number", |_| true)?,
            spacing: spacing.transpose()?,
            edge,
        })
    }

    pub fn mesh(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Mesh, Diagnostic> {
        let is_tiff =
            ImageFormat::from_path(&self.file).is_ok_and(|format| format == ImageFormat::Tiff);
        let images = inputs
            .list(&self.file)
            .or(is_tiff.then(|| vec![self.file.clone()]));
        let voxels = match images {
            Some(files) => read_slices(
                &self.file,
                files,
                self.spacing.map(|spacing| spacing as f32),
                inputs,
                warnings,
            )?,
            None if self.spacing.is_some() => {
                return Err(Diagnostic::error(
                    "--spacing applies only to a TIFF or a folder of images",
                )
                .hint("an NRRD file gives its own"));
            }
            None => read_nrrd(&self.file, inputs, warnings)?,
        };

        let level = self.level as f32;
        if self.edge.is_none() && voxels.is_cut_open(level) {
            let note =
                Diagnostic::note("the surface is open where it meets the edge of the volume");
            warnings.push(
                note.in_file(&self.file)
                    .hint("add `--edge closed` to cap it"),
            );
        }
        voxels
            .surface(level, self.edge == Some(Boundary::Closed))
            .map_err(|error| error.in_file(&self.file))
    }
}
