//! A model file that follows the change from one cage to another.

use std::path::PathBuf;

use orrery_geometry::formats::Model;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::subdivision::reshape;

use crate::inputs::{Inputs, read_model};

#[derive(Clone, Debug, PartialEq)]
pub struct Reshaped {
    pub mesh: PathBuf,
    pub cage: PathBuf,
    pub moved: PathBuf,
}

impl Reshaped {
    pub fn model(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Model, Diagnostic> {
        let (mesh_path, mut model) = read_model(inputs, &self.mesh, None, warnings)?;
        let (_, cage) = read_model(inputs, &self.cage, None, warnings)?;
        let (moved_path, moved) = read_model(inputs, &self.moved, None, warnings)?;

        reshape(&mut model.mesh, &cage.mesh, &moved.mesh)
            .map_err(|error| error.in_file(&moved_path))?;
        if !model.lines.is_empty() || !model.points.is_empty() {
            warnings.push(
                Diagnostic::warning("only faces follow the cage; lines and points stay")
                    .in_file(&mesh_path),
            );
        }
        Ok(model)
    }
}
