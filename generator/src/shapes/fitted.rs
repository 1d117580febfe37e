//! A cage fitted to a model file.

use std::path::PathBuf;

use orrery_geometry::formats::Model;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::subdivision::fit;

use super::Number;
use crate::inputs::{Inputs, read_model};

/// A larger cage would take minutes to fit, and nobody could edit it.
const MAX_FACES: u32 = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Fitted {
    pub file: PathBuf,
    pub faces: usize,
}

impl Fitted {
    pub fn new(file: PathBuf, faces: Number) -> Result<Self, Diagnostic> {
        let faces = faces.one_to("FACES", MAX_FACES)?;
        Ok(Self { file, faces })
    }

    pub fn model(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Model, Diagnostic> {
        let (path, model) = read_model(inputs, &self.file, None, warnings)?;
        let fitted = fit(&model.mesh, self.faces).map_err(|error| error.in_file(&path))?;

        let percent = 100.0 * fitted.error / model.mesh.bounds().size().length();
        warnings.push(Diagnostic::note(format!(
            "the RMS error is {:.5} ({percent:.3} % of the diagonal) and the greatest {:.5}, with {} triangles",
            fitted.error,
            fitted.worst,
            fitted.cage.face_count()
        )));
        let mut cage = Model::from(fitted.cage);
        cage.is_two_sided = model.shows_all_back_faces();
        Ok(cage)
    }
}
