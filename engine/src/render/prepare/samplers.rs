//! Which of a file's samplers each of a batch's maps is read with.

use orrery_geometry::formats::Sampler;

use super::Batch;
use crate::scene::Map;

impl Batch {
    pub fn sampler(&self, map: Map) -> Sampler {
        let samplers = &self.state.samplers;
        let own = match map {
            Map::Colour => samplers.colour,
            Map::Normal => samplers.normal,
            Map::Emissive => samplers.emissive,
            Map::Finish | Map::Specular => samplers.finish,
            Map::Occlusion => samplers.occlusion,
            Map::Night => None,
        };
        own.unwrap_or(Sampler::trilinear(self.state.wrap))
    }
}
