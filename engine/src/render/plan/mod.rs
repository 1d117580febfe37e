//! What to draw for one pose and one view, worked out without OpenGL.
//!
//! Positions here are offsets from the eye along the world's axes, so single precision is finest where
//! the viewer looks closest.

mod cull;
mod guides;
mod labels;
mod lettering;
mod particles;
mod pick;
mod placed;
mod shadows;
mod style;
mod trails;

pub use cull::{Impostor, Visible};
use glam::DVec2;
pub use guides::GuideVertex;
pub use lettering::{Label, LabelAtlas};
pub use particles::Particle;
pub use pick::pick;
pub use placed::Placed;
pub use shadows::Shadows;
pub use style::{Guides, Mode, Quality, Style, Tint};
pub use trails::{TrailVertex, trail_frames, trail_vertices};

use crate::load::Scene;
use crate::scene::Shading;
use crate::scene::pose::Pose;
use crate::scene::view::View;

/// One picture's inputs.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub scene: &'a Scene,
    pub pose: &'a Pose,
    pub view: View,
    /// In pixels.
    pub size: [u32; 2],
    pub style: &'a Style,
}

impl Frame<'_> {
    pub fn pixels(&self) -> DVec2 {
        self.size.map(f64::from).into()
    }

    pub fn aspect(&self) -> f64 {
        self.pixels().x / self.pixels().y
    }

    /// Whether shadows, glow and air are drawn.
    pub fn has_effects(&self) -> bool {
        self.is_modern()
            && self.style.mode == Mode::Fill
            && self.style.tint == Tint::Lit
            && !self.style.draft
    }

    pub fn is_modern(&self) -> bool {
        self.scene.graph.settings.shading == Shading::Modern
    }
}

/// Kept from frame to frame, so that its memory is reused.
#[derive(Default)]
pub struct DrawList {
    chunks: Vec<cull::Chunk>,
    order: Vec<(u64, u32, u32)>,
    /// Opaque meshes by batch and level, then translucent ones from far to near.
    pub meshes: Vec<Visible>,
    /// How many of `meshes` are opaque.
    pub opaque: usize,
    pub shadows: Shadows,
    pub guides: guides::GuideList,
    pub particles: Vec<Particle>,
    pub stars: Vec<Particle>,
    pub labels: labels::Labels,
}

impl DrawList {
    pub fn build(&mut self, frame: &Frame) {
        self.cull(frame);
        self.shadows.plan(frame, &mut self.meshes);
        guides::gather(frame, &self.meshes, &mut self.guides);
        particles::gather(frame, &mut self.particles);
        particles::gather_stars(frame, &mut self.stars);
        self.labels.place(frame, &self.meshes);
    }

    /// The bodies drawn as points.
    pub fn impostors(&self) -> impl Iterator<Item = &[Impostor]> + Clone {
        self.chunks.iter().map(|chunk| &chunk.impostors[..])
    }

    pub fn impostor_count(&self) -> usize {
        self.impostors().map(<[Impostor]>::len).sum()
    }
}

#[cfg(test)]
mod tests;
