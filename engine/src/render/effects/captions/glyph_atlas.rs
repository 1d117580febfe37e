//! The distance fields of the glyphs that captions have shown.
//!
//! A field can be drawn at any size and place, so a caption that moves, grows or counts adds few.

use ab_glyph::{Font, GlyphId};
use foldhash::HashMap;
use glam::Vec2;

use super::distance_field::DistanceField;
use crate::assets::font::label_font;
use crate::render::effects::atlas::{Atlas, Cell};

/// The heights of type, in texels, at which fields are made. The first keeps the corners of a title
/// sharp, and at the last the atlas has room for the whole font.
pub const RESOLUTIONS: [u32; 4] = [256, 128, 64, 32];
/// In texels: the distances from the least value of a texel to the greatest. The outline is halfway.
pub const DISTANCE_RANGE: f32 = 64.0;
// The room for a halo round a glyph: a fraction of the type's height, and some texels more.
const MARGIN_FRACTION: f32 = 0.08;
const MARGIN_TEXELS: f32 = 8.0;

pub struct AtlasFull;

#[derive(Clone, Copy)]
pub struct GlyphField {
    pub cell: Cell,
    /// The cell's top left corner, in texels from the glyph's origin.
    pub corner: Vec2,
}

#[derive(Clone, Default)]
pub struct GlyphAtlas {
    pub distances: Atlas<u16>,
    /// By glyph and resolution.
    fields: HashMap<(GlyphId, u32), Option<GlyphField>>,
}

impl GlyphAtlas {
    /// How many texels a field extends beyond its outline.
    pub fn margin(resolution: u32) -> f32 {
        MARGIN_FRACTION * resolution as f32 + MARGIN_TEXELS
    }

    /// The glyph's field, which is made if it is new; `None` for a blank glyph.
    pub fn field(
        &mut self,
        glyph: GlyphId,
        resolution: u32,
    ) -> Result<Option<GlyphField>, AtlasFull> {
        if let Some(&known) = self.fields.get(&(glyph, resolution)) {
            return Ok(known);
        }

        let font = label_font();
        let scale = resolution as f32 / font.height_unscaled();
        let outline = font.outline(glyph);
        let field =
            outline.map(|outline| DistanceField::new(&outline, scale, Self::margin(resolution)));
        let stored = field.map(|field| self.store(&field)).transpose()?;
        self.fields.insert((glyph, resolution), stored);
        Ok(stored)
    }

    fn store(&mut self, field: &DistanceField) -> Result<GlyphField, AtlasFull> {
        let [width, rows] = field.size.to_array().map(|side| side as usize);
        let cell = self.distances.allocate(width, rows).ok_or(AtlasFull)?;
        for (y, distances) in field.distances.chunks(width).enumerate() {
            for (texel, distance) in self.distances.row_mut(cell, y).iter_mut().zip(distances) {
                let fraction = distance / DISTANCE_RANGE + 0.5;
                *texel = (fraction * f32::from(u16::MAX)).round() as u16;
            }
        }
        Ok(GlyphField {
            cell,
            corner: field.corner,
        })
    }
}
