//! The stages of a frame, in order.
//!
//! `prepare` uploads the frame's data, and draws what does not depend on the surface: shadow maps
//! and bloom. `draw_part` then only draws, once for each tile and each jittered sample. What is soft,
//! or lies over everything, comes last, in `draw_resolved`, where a multisampled image has one sample to a pixel.

use std::time::Instant;

use glam::Vec4;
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

    /// Draws the part of a prepared frame that the pass's canvas shows, on a surface of one sample.
    pub(super) fn draw_part(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        clear(surface, pass);
        self.draw_geometry(surface, pass)?;
        self.draw_resolved(surface, pass)
    }

    /// The stages that gain from multisampling, or need the depth buffer.
    pub(super) fn draw_geometry<S: Surface>(&mut self, surface: &mut S, pass: &Pass) -> Outcome {
        let allows = |technique| pass.frame.allows(technique);
        let has_details = !pass.frame.style.draft;
        let detail = |technique| has_details && allows(technique);
        let stages: [(bool, Stage<S>); _] = [
            (allows(Technique::Guides), Self::draw_guides),
            (allows(Technique::Guides), Self::draw_loose_points),
            (true, Self::draw_opaque_meshes),
            // After those, so that the depth test spares the pixels that they cover.
            (!pass.defers_sky(), Self::draw_sky),
            (detail(Technique::Particles), Self::draw_stars),
            (has_details, Self::draw_impostors),
            (detail(Technique::Guides), Self::draw_trails),
            (
                detail(Technique::Translucency),
                Self::draw_translucent_meshes,
            ),
            (detail(Technique::Atmospheres), Self::draw_atmospheres),
            (detail(Technique::Particles), Self::draw_particles),
            (detail(Technique::Coronas), Self::draw_coronas),
        ];
        self.draw_stages(surface, pass, &stages)
    }

    /// The stages that follow, which need neither.
    pub(super) fn draw_resolved<S: Surface>(&mut self, surface: &mut S, pass: &Pass) -> Outcome {
        let detail = |technique| !pass.frame.style.draft && pass.frame.allows(technique);
        let stages: [(bool, Stage<S>); _] = [
            (pass.defers_sky(), Self::draw_sky),
            (detail(Technique::Coronas), Self::draw_glare),
            (detail(Technique::Bloom), Self::add_glow),
            (detail(Technique::Guides), Self::draw_markers),
            (detail(Technique::Labels), Self::draw_labels),
            (detail(Technique::Captions), Self::draw_captions),
        ];
        self.draw_stages(surface, pass, &stages)
    }

    fn draw_stages<S>(
        &mut self,
        surface: &mut S,
        pass: &Pass,
        stages: &[(bool, Stage<S>)],
    ) -> Outcome {
        let mut wanted = stages.iter().filter(|(is_wanted, _)| *is_wanted);
        wanted.try_for_each(|(_, stage)| stage(self, surface, pass))
    }
}

pub(super) fn clear(surface: &mut impl Surface, pass: &Pass) {
    let background = if pass.defers_sky() {
        Vec4::ZERO
    } else {
        pass.frame.background()
    };
    surface.clear_color_srgb_and_depth(background.into(), pass.depth.farthest());
}
