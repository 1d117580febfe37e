//! Estimates the depth complexity of the translucent models, which is the number of depth peeling
//! passes.
//!
//! Convex models that do not touch are correct when drawn back to front, and need only one pass.

use super::visible::Visible;
use crate::render::{Frame, Mode, Technique};

/// At low, medium and high quality. Past the last layer, what is left is blended in the order of its models.
const MOST_LAYERS: [usize; 3] = [4, 6, 12];
/// A line of sight seldom meets more front faces of one model that is not convex.
const LAYERS_IN_A_CONCAVE_MODEL: usize = 4;
/// Each model is tried against this many of its neighbours in depth, on each side.
const NEIGHBOURS: usize = 32;
/// The order of layers does not show on a model of a smaller radius, in pixels.
const SMALLEST: f32 = 2.0;

/// `translucent` is sorted from far to near.
pub fn count(frame: &Frame, translucent: &[Visible]) -> usize {
    if frame.style.mode != Mode::Fill || !frame.allows(Technique::Peeling) {
        return 1;
    }
    let own_layers = |visible: &Visible| {
        if frame.batch(visible).shape.form().is_convex {
            1
        } else {
            LAYERS_IN_A_CONCAVE_MODEL
        }
    };
    let layers_at = |(index, visible): (usize, &Visible)| -> usize {
        let near = &translucent
            [index.saturating_sub(NEIGHBOURS)..translucent.len().min(index + NEIGHBOURS + 1)];
        let touches = |other: &&Visible| {
            other.placed.centre.distance(visible.placed.centre)
                <= other.placed.radius + visible.placed.radius
        };
        near.iter().filter(touches).map(own_layers).sum()
    };

    let large = translucent
        .iter()
        .enumerate()
        .filter(|(_, visible)| visible.pixels >= SMALLEST);
    large
        .map(layers_at)
        .max()
        .unwrap_or(1)
        .clamp(1, frame.style.quality.pick(MOST_LAYERS))
}
