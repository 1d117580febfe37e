//! Explains why an image is empty or dark, at the line to change and with a value that would work.
//!
//! Advice is only ever a note. Each check stops at the first sign that all is well, so a good scene
//! pays almost nothing.

mod lettering;
mod lighting;
mod models;
mod no_effect;
mod seen;
mod sight;
mod units;

pub use lettering::missing_letters;
pub use models::faulty_models;
pub use no_effect::{modern_features, unmapped_textures};
use orrery_geometry::input::Diagnostic;

use crate::format::source_map::SourceMap;
use crate::render::prepare::PreparedScene;

pub fn advise(scene: &PreparedScene, source_map: &SourceMap) -> Vec<Diagnostic> {
    let mut advice = units::advise(&scene.graph, source_map);
    match sight::visible_items(scene, source_map) {
        Ok(visible) => advice.extend(lighting::advise(scene, source_map, &visible)),
        Err(why_not) => advice.insert(0, why_not),
    }
    advice
}
