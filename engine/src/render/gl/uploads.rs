//! Everything that goes to the GPU anew in each frame. Each buffer is written once, before any draw.

use std::iter::once;
use std::rc::Rc;

use glium::backend::Context;
use glium::implement_vertex;

use super::Outcome;
use super::atlas::AtlasTexture;
use super::impostors::Impostors;
use super::instances::Instances;
use super::lines::Lines;
use super::stream::StreamBuffer;
use crate::render::effects::{
    CoronaSprite, GlyphQuad, GuideVertex, Label, Particle, StreakVertex, TrailVertex,
    has_feathered_trails,
};
use crate::render::{DrawList, Frame, Technique};

implement_vertex!(GuideVertex, position, colour);
implement_vertex!(Label, corner, extent, source);
implement_vertex!(GlyphQuad, corner, extent, cell, colour, edge);
implement_vertex!(Particle, centre, radius, glow);
implement_vertex!(TrailVertex, position, colour);
implement_vertex!(StreakVertex, centre, side, glow);
implement_vertex!(CoronaSprite, centre, radius, glow, style);

#[derive(Default)]
pub struct Uploads {
    pub instances: Instances,
    pub impostors: Impostors,
    pub stars: StreamBuffer<Particle>,
    pub particles: StreamBuffer<Particle>,
    pub lines: Lines<GuideVertex>,
    pub overlaid_lines: Lines<GuideVertex>,
    pub markers: StreamBuffer<GuideVertex>,
    pub points: StreamBuffer<GuideVertex>,
    pub labels: StreamBuffer<Label>,
    pub label_atlas: AtlasTexture,
    pub glyphs: StreamBuffer<GlyphQuad>,
    pub glyph_atlas: AtlasTexture,
    pub trails: Lines<TrailVertex>,
    pub streaks: StreamBuffer<StreakVertex>,
    pub coronas: StreamBuffer<CoronaSprite>,
}

impl Uploads {
    pub fn send(&mut self, context: &Rc<Context>, frame: &Frame, list: &DrawList) -> Outcome {
        self.instances.send(context, frame, list)?;
        self.impostors.send(context, frame, list)?;

        self.streaks.fill(context, &list.streaks)?;
        self.coronas.fill(context, &list.coronas)?;
        self.stars.fill(context, &list.stars)?;
        self.particles.fill(context, &list.particles)?;
        let are_wide = frame.has_wide_lines();
        let has_wide_trails = are_wide || has_feathered_trails(frame);
        self.trails
            .fill(context, list.trails.vertices(), has_wide_trails)?;
        self.lines
            .fill(context, once(&list.guides.lines[..]), are_wide)?;
        self.overlaid_lines
            .fill(context, once(&list.guides.overlaid[..]), are_wide)?;
        self.markers.fill(context, &list.guides.markers)?;
        self.points.fill(context, &list.guides.points)?;
        self.labels.fill(context, &list.labels.shown)?;
        self.glyphs.fill(context, &list.captions.quads)?;

        if !list.labels.shown.is_empty() && frame.allows(Technique::Labels) {
            self.label_atlas
                .update(context, &list.labels.atlas.coverage)?;
        }
        if let Some(atlas) = list.captions.atlas()
            && frame.allows(Technique::Captions)
        {
            self.glyph_atlas.update(context, atlas)?;
        }
        Ok(())
    }
}
