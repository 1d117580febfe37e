//! Classic shading computes light only at vertices, so a level of detail that keeps a model's shape
//! may still lose its lighting. A flat floor would become two triangles, and miss a spot's pool.

use glam::Vec3A;

use super::placed::Placed;
use crate::assets::Shape;
use crate::render::Frame;
use crate::scene::{Light, LightKind};

/// A point light varies much over a model whose radius is this fraction of its distance.
const NEAR_POINT: f32 = 0.5;
/// A spot's cone may end within a model whose radius is this fraction of the cone's, at its distance.
const FRACTION_OF_CONE: f32 = 0.25;
/// On a model of a smaller radius in pixels, little of the pattern would show.
const SMALLEST: f32 = 32.0;
/// This many triangles show any pool of light well enough.
const ENOUGH_TRIANGLES: usize = 20_000;

/// The position of each light that has one, and the ratio of radius to distance from which it varies
/// over a model. There are none with modern shading.
pub(super) struct VertexLights(Vec<(Vec3A, f32)>);

impl VertexLights {
    pub fn new(frame: &Frame) -> Self {
        let describe = |light: Light| {
            let ratio = match light.kind {
                LightKind::Directional => return None,
                LightKind::Point => NEAR_POINT,
                LightKind::Spot => {
                    FRACTION_OF_CONE * light.cutoff.min(90.0).to_radians().sin() as f32
                }
            };
            let (position, _) = frame.place_light(&light);
            Some((position.into(), ratio))
        };
        Self(
            frame
                .lights()
                .filter(|_| !frame.is_modern())
                .filter_map(describe)
                .collect(),
        )
    }

    /// `level`, or a finer one if the light varies over the model. `pixels` is its radius on screen.
    #[inline]
    pub fn refine(&self, level: u8, shape: &Shape, placed: &Placed, pixels: f32) -> u8 {
        let varies = |&(position, ratio): &(Vec3A, f32)| {
            placed.radius > ratio * placed.centre.distance(position)
        };
        if pixels < SMALLEST || !self.0.iter().any(varies) {
            return level;
        }
        let has_enough = |&level: &u8| {
            shape
                .lod(level)
                .is_some_and(|lod| lod.indices.len() / 3 >= ENOUGH_TRIANGLES)
        };
        (1..=level).rev().find(has_enough).unwrap_or(0)
    }
}
