//! What to draw for one pose and one view. It is computed without OpenGL.
//!
//! Positions are relative to the eye, along the world's axes (camera-relative rendering). Single
//! precision is then most accurate near the viewer.

use super::effects::{
    CoronaSprite, Particle, Shadows, StreakVertex, captions, coronas, guides, labels, particles,
    stars, trails,
};
use super::frame::Frame;
use super::visibility::{Culling, Points, Visible, layers};

/// Kept from frame to frame, so that its memory is reused.
#[derive(Default)]
pub struct DrawList {
    culling: Culling,
    /// The models that are drawn as point impostors.
    pub points: Vec<Points>,
    /// Opaque meshes by batch and level, then translucent ones from far to near.
    pub meshes: Vec<Visible>,
    /// How many of `meshes` are opaque.
    pub opaque: usize,
    pub shadows: Shadows,
    pub guides: guides::GuideList,
    /// The number of depth peeling passes, which is at least 1.
    pub layers: usize,
    /// The depth of the farthest thing that is drawn.
    pub farthest: f32,
    pub trails: trails::Trails,
    pub coronas: Vec<CoronaSprite>,
    /// Three to a triangle.
    pub streaks: Vec<StreakVertex>,
    pub particles: Vec<Particle>,
    pub stars: Vec<Particle>,
    pub labels: labels::Labels,
    pub captions: captions::Captions,
}

impl DrawList {
    pub fn build(&mut self, frame: &Frame) {
        frame.pose.warn_of_undefined(&frame.scene.graph);
        self.farthest = self.culling.cull(frame, &mut self.points);
        self.opaque = self.culling.sort_into(frame, &mut self.meshes);
        self.shadows.plan(frame, &mut self.meshes);

        guides::gather(frame, &self.meshes, &mut self.guides);
        self.layers = layers::count(frame, &self.meshes[self.opaque..]);
        self.trails.gather(frame);
        coronas::gather(frame, &self.meshes[..self.opaque], &mut self.coronas);
        particles::gather(frame, &mut self.particles, &mut self.streaks);
        stars::gather(frame, &mut self.stars);
        self.labels.place(frame, &self.meshes);
        self.captions.place(frame);
    }

    pub fn impostor_count(&self) -> usize {
        self.points
            .iter()
            .map(|points| points.impostors.len())
            .sum()
    }

    pub fn has_translucent_impostors(&self) -> bool {
        self.points.iter().any(|points| points.has_translucent)
    }
}
