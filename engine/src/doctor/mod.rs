//! Checks that a driver draws each effect correctly.
//!
//! A probe is a small scene and what a formula says its image must show. It is loaded and drawn
//! as a user's scene is, by [`Renderer::render`], which leaves all rasterisation to OpenGL.

mod measure;
mod models;
mod probe;
mod probes;
mod stage;
#[cfg(test)]
mod tests;
mod textures;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use image::RgbaImage;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::cannot_write;
pub use probe::{Probe, Reading};
pub use probes::all as probes;

use crate::{Error, Renderer, Scene};

/// Draws probes, one after another.
pub struct Doctor {
    renderer: Renderer,
    /// Holds the probes' textures and models, and the scene of the current one.
    folder: tempfile::TempDir,
}

/// What came of one probe.
pub enum Finding {
    Drawn {
        image: RgbaImage,
        readings: Vec<Reading>,
    },
    /// With the reason.
    NotDrawn(String),
}

impl Finding {
    pub fn passes(&self) -> bool {
        matches!(self, Self::Drawn { readings, .. } if readings.iter().all(Reading::passes))
    }
}

impl Doctor {
    /// Fails if there is no OpenGL 3.3, or nowhere to write temporary files.
    pub fn new() -> Result<Self, Error> {
        let renderer = Renderer::new()?;
        let folder =
            tempfile::tempdir().map_err(|cause| cannot_write(&std::env::temp_dir(), &cause))?;
        textures::write_all(folder.path())?;
        models::write_all(folder.path())?;
        Ok(Self { renderer, folder })
    }

    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    /// An error, a refused effect or a panic in one probe does not affect the next.
    pub fn examine(&mut self, probe: &Probe) -> Finding {
        // glium panics on some answers that it does not expect from a driver.
        let reason = match catch_unwind(AssertUnwindSafe(|| self.draw(probe))) {
            Ok(Ok(image)) if self.renderer.refusals().is_empty() => {
                let readings = probe.read(&image);
                return Finding::Drawn { image, readings };
            }
            Ok(Ok(_)) => self.describe_refusals(),
            Ok(Err(error)) => error.to_string(),
            Err(_) => "the engine panicked; its message is on standard error".into(),
        };

        // The old renderer leaves out what was refused, and its context may be lost.
        if let Ok(renderer) = Renderer::new() {
            self.renderer = renderer;
        }
        Finding::NotDrawn(reason)
    }

    /// Each with the whole of the driver's message, which may be a compiler's log.
    fn describe_refusals(&self) -> String {
        let refusals = self.renderer.refusals().iter();
        let lines: Vec<_> = refusals
            .map(|refusal| {
                format!(
                    "the driver refused {}: {}",
                    refusal.technique.name(),
                    refusal.cause.trim()
                )
            })
            .collect();
        lines.join("\n")
    }

    fn draw(&mut self, probe: &Probe) -> Result<RgbaImage, Error> {
        let path = self.folder.path().join("probe.xml");
        write_text(&path, &probe.xml())?;
        let scene = Scene::open(&path)?;
        self.renderer.render(&scene, stage::TIME, &probe.options)
    }
}

fn write_text(path: &Path, text: &str) -> Result<(), Diagnostic> {
    std::fs::write(path, text).map_err(|cause| cannot_write(path, &cause))
}
