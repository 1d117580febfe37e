//! The stages of a frame, in order.
//!
//! `prepare` uploads the frame's data, and draws what does not depend on the surface: shadow maps
//! and bloom. `draw_part` then only draws, once for each tile and each jittered sample.

use std::time::Instant;

use glium::Surface;

use super::pass::{Canvas, Pass};
use super::{DrawStats, GlRenderer, Outcome};
use crate::render::{DrawList, Frame, Technique};

/// Draws one kind of thing on a surface.
type Stage<S> = fn(&mut GlRenderer, &mut S, &Pass) -> Outcome;

impl GlRenderer {
    /// Draws a whole frame straight into a window.
    pub fn draw(&mut self, surface: &mut impl Surface, frame: &Frame, list: &DrawList) -> Outcome {
        self.prepare(frame, list)?;
        let canvas = Canvas::plain(frame.size);
        self.draw_part(surface, &Pass::new(frame, list, canvas, &self.driver))
    }

    pub(super) fn prepare(&mut self, frame: &Frame, list: &DrawList) -> Outcome {
        if self.scene_id.replace(frame.scene.id()) != Some(frame.scene.id()) {
            self.resources.sweep();
        }
        self.programs.set_lights(frame.lights());

        let began = Instant::now();
        self.uploads.send(&self.gl.context, frame, list)?;
        self.stats = DrawStats {
            upload: began.elapsed(),
            ..DrawStats::default()
        };

        let canvas = Canvas {
            has_float_depth: true,
            ..Canvas::plain(frame.size)
        };
        let pass = Pass::new(frame, list, canvas, &self.driver);
        self.draw_shadow_maps(&pass)?;
        self.gather_glow(&pass)
    }

    /// Draws the part of a prepared frame that the pass's canvas shows.
    pub(super) fn draw_part(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        surface.clear_color_srgb_and_depth(pass.frame.background().into(), pass.depth.farthest());
        self.draw_over(surface, pass)
    }

    pub(super) fn draw_over<S: Surface>(&mut self, surface: &mut S, pass: &Pass) -> Outcome {
        let allows = |technique| pass.frame.allows(technique);
        let solid: [(bool, Stage<S>); _] = [
            (allows(Technique::Guides), Self::draw_guides),
            (allows(Technique::Guides), Self::draw_loose_points),
            (true, Self::draw_opaque_meshes),
            // Last, so that the depth test spares the pixels that models cover.
            (allows(Technique::Sky), Self::draw_sky),
        ];
        let details: [(bool, Stage<S>); _] = [
            (allows(Technique::Particles), Self::draw_stars),
            (true, Self::draw_impostors),
            (allows(Technique::Guides), Self::draw_trails),
            (
                allows(Technique::Translucency),
                Self::draw_translucent_meshes,
            ),
            (allows(Technique::Atmospheres), Self::draw_atmospheres),
            (allows(Technique::Particles), Self::draw_particles),
            (allows(Technique::Coronas), Self::draw_coronas),
            (allows(Technique::Bloom), Self::add_glow),
            (allows(Technique::Guides), Self::draw_markers),
            (allows(Technique::Labels), Self::draw_labels),
            (allows(Technique::Captions), Self::draw_captions),
        ];

        let details = details.into_iter().filter(|_| !pass.frame.style.draft);
        for (is_wanted, stage) in solid.into_iter().chain(details) {
            if is_wanted {
                stage(self, surface, pass)?;
            }
        }
        Ok(())
    }
}
