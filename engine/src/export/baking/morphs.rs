//! Bakes the weights of an item's morph targets, which share their keyframes.

use super::interpolate::Interpolate;
use super::sample_times::SampleTimes;
use super::tracks::{Baker, Track};
use crate::render::prepare::{Item, PreparedScene};
use crate::report::Error;

/// A weight may be off by this much.
const WEIGHT_TOLERANCE: f64 = 2e-3;

/// An item's weights at one time. A keyframe must be `Copy`, so they are evaluated when asked for.
#[derive(Clone, Copy)]
pub struct MorphWeights<'a> {
    scene: &'a PreparedScene,
    item: &'a Item,
    time: f64,
}

impl MorphWeights<'_> {
    pub fn values(self) -> Vec<f32> {
        self.scene.morph_weights(self.item, self.time)
    }
}

impl PartialEq for MorphWeights<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

impl Interpolate for MorphWeights<'_> {
    fn error(self, from: Self, to: Self, t: f64) -> f64 {
        let [exact, from, to] = [self, from, to].map(Self::values);
        let error = |target: usize| {
            f64::from(exact[target]).error(from[target].into(), to[target].into(), t)
        };
        (0..exact.len()).map(error).fold(0.0, f64::max)
    }
}

impl Baker {
    pub fn morph_weights<'a>(
        &self,
        scene: &'a PreparedScene,
        item: &'a Item,
    ) -> Result<Track<MorphWeights<'a>>, Error> {
        let player = scene
            .graph
            .player_of(&scene.graph.models[item.model as usize]);
        let morphed = scene
            .deformable(item)
            .map(|own| &own.deformation)
            .filter(|own| !own.targets.is_empty());

        let mut times = SampleTimes::default();
        if let Some((player, deformation)) = player.zip(morphed)
            && let Some((period, spacing)) = player.period().zip(player.sample_spacing())
            && let Some(keys) = player.weight_times(deformation.morph_node)
        {
            times.follow_keys(&keys, &[period], spacing);
        }
        self.track(&times, WEIGHT_TOLERANCE, |time| MorphWeights {
            scene,
            item,
            time,
        })
    }
}
