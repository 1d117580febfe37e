//! Compares a scene with a reference image, which may be a screenshot of another engine's window.
//!
//! `reference` finds the viewport in the screenshot, and `difference` counts the pixels that are off.
//! `diagonals` and `moment` settle what a right scene leaves open: how its quads are cut, and the time.

mod diagonals;
mod difference;
mod moment;
mod reference;
mod sheet;
mod sight;

use image::RgbaImage;

use difference::Difference;
pub use moment::best_moment;
pub use reference::Reference;
pub use sheet::{ContactSheet, side_by_side};
use sight::Sight;

use crate::api::{Renderer, Scene};
use crate::render::RenderOptions;
use crate::report::Error;

pub struct Comparison {
    /// The scene as it is.
    pub image: RgbaImage,
    /// What is left once the diagonals are the reference's.
    pub difference: Difference,
    /// Whether the reference cuts some of a wireframe's quads along their other diagonal.
    pub diagonals_differ: bool,
}

/// Draws the scene at `time`. Its diagonals are examined only if over `tolerance` percent is off.
pub fn compare(
    renderer: &mut Renderer,
    scene: &Scene,
    time: f64,
    options: &RenderOptions,
    reference: &Reference,
    tolerance: f64,
) -> Result<Comparison, Error> {
    let image = renderer.render(scene, time, options)?;
    let sight = Sight::of(scene, time, options)?;
    let viewport = reference.viewport(&image);
    let mut comparison = Comparison {
        difference: Difference::between(&image, viewport, &sight),
        diagonals_differ: false,
        image,
    };
    if comparison.difference.percent <= tolerance || !sight.is_wireframe {
        return Ok(comparison);
    }

    let as_written = &comparison.difference;
    if let Some(recut) = diagonals::recut(scene, time, &sight, &as_written.viewport.image) {
        let image = renderer.render(&recut, time, options)?;
        let difference = Difference::between(&image, reference.viewport(&image), &sight);
        // In a wrong image, a few diagonals fit better by chance.
        if difference.percent <= tolerance.max(as_written.percent / 2.0) {
            comparison.difference = difference;
            comparison.diagonals_differ = true;
        }
    }
    Ok(comparison)
}
