//! A cage fitted to a model file.

use std::fmt;
use std::path::PathBuf;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::fit;

use crate::inputs::{Inputs, read_model};
use crate::recipe::{Arguments, quoted};

/// More make no cage that anyone could edit, and take minutes.
const MOST_FACES: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Fitted {
    pub file: PathBuf,
    faces: usize,
}

impl Fitted {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let file = arguments.file("IN")?;
        let fits = |faces: f64| faces.fract() == 0.0 && (1.0..=MOST_FACES as f64).contains(&faces);
        let faces = arguments.number(
            "FACES",
            &format!("a whole number from 1 to {MOST_FACES}"),
            fits,
        )?;
        Ok(Self {
            file,
            faces: faces as usize,
        })
    }

    pub fn mesh(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Mesh, Diagnostic> {
        let (path, model) = read_model(inputs, &self.file, None, warnings)?;
        let fitted = fit(&model.mesh, self.faces).map_err(|error| error.in_file(&path))?;

        let percent = 100.0 * fitted.error / model.mesh.bounds().size().length();
        warnings.push(Diagnostic::note(format!(
            "the RMS error is {:.5} ({percent:.3} % of the diagonal) and the greatest {:.5}, with {} triangles",
            fitted.error,
            fitted.worst,
            fitted.cage.face_count()
        )));
        Ok(fitted.cage)
    }
}

impl fmt::Display for Fitted {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "fit {} {}",
            quoted(&self.file.to_string_lossy()),
            self.faces
        )
    }
}
