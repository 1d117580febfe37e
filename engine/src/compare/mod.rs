//! Compares a scene with a reference image, which may be a screenshot of another engine's window.
//!
//! `reference` finds the viewport in the screenshot, and `difference` counts the pixels that are off.
//! `diagonals` and `moment` settle what a right scene leaves open: how its quads are cut, and the time.

mod clipping;
mod diagonals;
mod difference;
mod moment;
mod projection;
mod reference;
mod sheet;

use std::borrow::Cow;

use image::RgbaImage;

use difference::{Difference, lacks_an_axis};
pub use moment::best_moment;
use projection::Projection;
pub use reference::Reference;
pub use sheet::{ContactSheet, side_by_side};

use crate::api::{Renderer, Scene};
use crate::render::RenderOptions;
use crate::report::Error;

pub struct Comparison {
    /// The scene with its own diagonals.
    pub image: RgbaImage,
    /// What is left once the diagonals are the reference's.
    pub difference: Difference,
    /// Whether the reference cuts some of a wireframe's quads along their other diagonal.
    pub diagonals_differ: bool,
    /// Whether the reference has no axes, so that the scene's were left out.
    pub omits_axes: bool,
}

/// Draws the scene at `time`. Its axes and diagonals are examined only if over `tolerance` percent is off.
pub fn compare(
    renderer: &mut Renderer,
    scene: &Scene,
    time: f64,
    options: &RenderOptions,
    reference: &Reference,
    tolerance: f64,
) -> Result<Comparison, Error> {
    let mut projection = Projection::of(scene, time, options)?;
    let mut measure = |scene: &Scene, projection: &Projection| -> Result<Comparison, Error> {
        let image = renderer.render(scene, time, options)?;
        let clipped = clipping::clipped_edges(scene, time, projection);
        Ok(Comparison {
            difference: Difference::between(
                &image,
                reference.viewport(&image),
                projection,
                &clipped,
            ),
            diagonals_differ: false,
            omits_axes: false,
            image,
        })
    };
    let mut best = measure(scene, &projection)?;
    let mut scene = Cow::Borrowed(scene);

    if best.difference.percent > tolerance
        && projection.shows_axes
        && lacks_an_axis(&best.difference.viewport.image, &best.image)
    {
        let mut bare = scene.clone().into_owned();
        bare.prepared.graph.settings.axes = false;
        projection.shows_axes = false;
        let without_axes = measure(&bare, &projection)?;
        if without_axes.difference.pixels < best.difference.pixels {
            scene = Cow::Owned(bare);
            best = without_axes;
            best.omits_axes = true;
        }
        projection.shows_axes = !best.omits_axes;
    }

    if best.difference.percent > tolerance
        && projection.is_wireframe
        && let Some(recut) =
            diagonals::recut(&scene, time, &projection, &best.difference.viewport.image)
    {
        let difference = measure(&recut, &projection)?.difference;
        // In a wrong image, a few diagonals fit better by chance.
        if difference.percent <= tolerance.max(best.difference.percent / 2.0) {
            best.difference = difference;
            best.diagonals_differ = true;
        }
    }
    Ok(best)
}
