//! Captions, as a quad for each glyph.
//!
//! `typesetter` breaks a text into lines, `stacking` finds it room at its anchor, and `glyph_atlas` holds
//! the glyphs' distance fields. Nothing is rounded to whole pixels, so captions move and grow smoothly.

mod distance_field;
mod glyph_atlas;
mod stacking;
mod typesetter;

use std::iter::once;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use self::glyph_atlas::{AtlasFull, DISTANCE_RANGE, GlyphAtlas, RESOLUTIONS};
use self::stacking::{Cue, Stacks};
use self::typesetter::{LINE_HEIGHT, PositionedGlyph, Typesetter};
use super::atlas::Atlas;
use crate::render::Frame;
use crate::scene::ShownCaption;

const PERCENT: f32 = 0.01;
/// On each side, as a fraction of the frame. It leaves television's title-safe area of 90%.
const SAFE_MARGIN: f32 = 0.05;
/// In one frame. A 4K frame full of legible text has fewer.
const MOST_GLYPHS: usize = 100_000;
/// No glyph or halo reaches further from its origin, in heights of the type.
const GLYPH_REACH: f32 = 2.0;

// Outlines are dilated, in heights of the type. The font is light, so all strokes gain a little weight.
// Those of small type gain enough to be a pixel wide, but never so much that they fill the letters.
const LEAST_DILATION: f32 = 0.006;
const MOST_DILATION: f32 = 0.025;
const STROKE_WIDTH: f32 = 0.05;

// A halo's width is a fraction of the type's height, and some pixels more.
const HALO_FRACTION: f32 = 0.06;
const HALO_PIXELS: f32 = 1.5;
/// The weights of ITU-R BT.601.
const LUMA: Vec3 = Vec3::new(0.299, 0.587, 0.114);
// Text up to the first luma has a white halo, and text from the second a black one.
const DARK_TEXT: f32 = 0.2;
const LIGHT_TEXT: f32 = 0.28;

/// A glyph, or the halo behind one.
#[derive(Clone, Copy, Debug)]
pub struct GlyphQuad {
    /// In pixels from the image's top left.
    pub corner: [f32; 2],
    pub extent: [f32; 2],
    /// In the atlas: left, top, width and height.
    pub cell: [f32; 4],
    /// sRGB, with straight alpha.
    pub colour: [f32; 4],
    /// In pixels: the field's range of distances, the outline's dilation, and the halo's width, which is
    /// 0 for the glyph itself.
    pub edge: [f32; 3],
}

/// A caption's glyphs that are within the frame, with their origins in pixels.
struct PlacedCaption {
    glyphs: Vec<PositionedGlyph>,
    /// In pixels.
    font_size: f32,
    colour: Vec3,
    opacity: f32,
}

#[derive(Default)]
pub struct Captions {
    /// From back to front.
    pub quads: Vec<GlyphQuad>,
    /// Both are made for the first caption that shows.
    atlas: Option<Arc<GlyphAtlas>>,
    typesetter: Option<Typesetter>,
    /// The index of the finest resolution that fits. It lasts while any caption shows, so that a text
    /// that overflows the atlas does not do so again in each frame.
    coarseness: usize,
}

impl Captions {
    pub fn place(&mut self, frame: &Frame) {
        self.quads.clear();
        let cues = stacking::cues(frame);
        if cues.is_empty() {
            self.coarseness = 0;
            return;
        }
        let captions = lay_out(
            frame,
            &cues,
            self.typesetter.get_or_insert_with(Typesetter::new),
        );
        let atlas = Arc::make_mut(self.atlas.get_or_insert_default());

        // A full atlas is emptied of earlier frames' glyphs. If that is not enough, fields get coarser.
        let current = self.coarseness;
        for coarseness in once(current).chain(current..RESOLUTIONS.len()) {
            self.coarseness = coarseness;
            let finest = RESOLUTIONS[coarseness];
            let add = |caption: &PlacedCaption| caption.add_quads(atlas, finest, &mut self.quads);
            if captions.iter().try_for_each(add).is_ok() {
                return;
            }
            *atlas = GlyphAtlas::default();
            self.quads.clear();
        }
    }

    /// `None` if the frame has no quads.
    pub fn atlas(&self) -> Option<&Atlas<u16>> {
        let atlas = self.atlas.as_ref()?;
        (!self.quads.is_empty()).then_some(&atlas.distances)
    }

    /// All that drawing this frame needs. The atlas is shared, not copied.
    pub fn snapshot(&self) -> Self {
        Self {
            quads: self.quads.clone(),
            atlas: self.atlas.clone(),
            ..Self::default()
        }
    }
}

fn lay_out(frame: &Frame, cues: &[Cue], typesetter: &mut Typesetter) -> Vec<PlacedCaption> {
    let frame_size = frame.pixels().as_vec2();
    let safe_size = (1.0 - 2.0 * SAFE_MARGIN) * frame_size;
    let mut stacks = Stacks::default();
    let mut placed = Vec::new();
    let mut glyphs_left = MOST_GLYPHS;
    for cue in cues {
        let Some(caption) = cue.appearance(frame) else {
            continue;
        };
        let alignment = caption.anchor.alignment();
        let font_size = caption.size * PERCENT * frame_size.y;
        let text = typesetter.set(&caption.text, safe_size.x / font_size, alignment.x);

        let height = text.height * font_size;
        let leading = (LINE_HEIGHT - 1.0) * font_size;
        let top = stacks.insert(cue, height, leading);
        if !cue.is_present(frame) || !caption.is_visible() {
            continue;
        }

        let origin = anchor_point(&caption, frame_size) + top * Vec2::Y;
        let in_pixels = text.glyphs.into_iter().map(|glyph| PositionedGlyph {
            origin: origin + glyph.origin * font_size,
            ..glyph
        });
        let reach = frame_size / 2.0 + GLYPH_REACH * font_size;
        let in_frame =
            in_pixels.filter(|glyph| (glyph.origin - frame_size / 2.0).abs().cmplt(reach).all());
        let glyphs: Vec<_> = in_frame.take(glyphs_left).collect();
        glyphs_left -= glyphs.len();
        placed.push(PlacedCaption {
            glyphs,
            font_size,
            colour: caption.colour,
            opacity: caption.opacity,
        });
    }
    placed
}

/// In pixels, with the caption's offset.
fn anchor_point(caption: &ShownCaption, frame_size: Vec2) -> Vec2 {
    let in_safe_area = SAFE_MARGIN + (1.0 - 2.0 * SAFE_MARGIN) * caption.anchor.alignment();
    let offset = PERCENT * Vec2::new(caption.offset.x, -caption.offset.y);
    (in_safe_area + offset) * frame_size
}

impl PlacedCaption {
    /// Adds all its halos and then all its glyphs, so that no halo darkens a neighbouring glyph.
    fn add_quads(
        &self,
        atlas: &mut GlyphAtlas,
        finest: u32,
        quads: &mut Vec<GlyphQuad>,
    ) -> Result<(), AtlasFull> {
        let resolution = self.resolution().min(finest);
        let texel_size = self.font_size / resolution as f32;
        let dilation = self.dilation();
        let room = GlyphAtlas::margin(resolution) * texel_size - dilation;
        let halo_width = (HALO_FRACTION * self.font_size + HALO_PIXELS).min(room);

        for (colour, halo_width) in [(self.halo_colour(), halo_width), (self.colour, 0.0)] {
            for glyph in &self.glyphs {
                let Some(field) = atlas.field(glyph.id, resolution)? else {
                    continue;
                };
                let cell = field.cell;
                let texels = Vec2::new(cell.width as f32, cell.rows as f32);
                quads.push(GlyphQuad {
                    corner: (glyph.origin + field.corner * texel_size).into(),
                    extent: (texels * texel_size).into(),
                    cell: [cell.left as f32, cell.top as f32, texels.x, texels.y],
                    colour: colour.extend(self.opacity).into(),
                    edge: [DISTANCE_RANGE * texel_size, dilation, halo_width],
                });
            }
        }
        Ok(())
    }

    /// The coarsest that has two texels to a pixel, or else the finest.
    fn resolution(&self) -> u32 {
        let enough = RESOLUTIONS
            .into_iter()
            .rfind(|&texels| texels as f32 >= 2.0 * self.font_size);
        enough.unwrap_or(RESOLUTIONS[0])
    }

    /// In pixels, on each side of a stroke.
    fn dilation(&self) -> f32 {
        let to_one_pixel = (1.0 - STROKE_WIDTH * self.font_size) / 2.0;
        to_one_pixel.clamp(
            LEAST_DILATION * self.font_size,
            MOST_DILATION * self.font_size,
        )
    }

    /// It passes through grey, so that it does not flash as an animated colour darkens.
    fn halo_colour(&self) -> Vec3 {
        let darkness = (LIGHT_TEXT - self.colour.dot(LUMA)) / (LIGHT_TEXT - DARK_TEXT);
        Vec3::splat(darkness.clamp(0.0, 1.0))
    }
}
