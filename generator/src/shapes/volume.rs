//! The surface at one level of a scan.

use std::fmt;
use std::path::PathBuf;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use crate::implicit::{read_nrrd, read_slices};
use crate::inputs::Inputs;
use crate::recipe::{Arguments, quoted};

#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    pub file: PathBuf,
    level: f64,
    spacing: Option<f64>,
}

impl Volume {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        Ok(Self {
            file: arguments.file("FILE")?,
            level: arguments.number("LEVEL", "a number", |_| true)?,
            spacing: arguments.option("spacing", |value| value.length("--spacing"))?,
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
                    Diagnostic::error("--spacing applies only to a folder of pictures")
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

impl fmt::Display for Volume {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "volume {} {}",
            quoted(&self.file.to_string_lossy()),
            self.level
        )?;
        self.spacing
            .map_or(Ok(()), |spacing| write!(out, " --spacing {spacing}"))
    }
}
