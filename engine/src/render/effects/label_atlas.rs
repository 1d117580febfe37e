//! A texture atlas in which each label's text is rasterised once.

use ab_glyph::{Font, OutlinedGlyph, ScaleFont, point};
use foldhash::HashMap;
use glam::Vec2;

use super::atlas::{Atlas, Cell};
use crate::assets::font::label_font;

const MOST_CHARACTERS: usize = 48;
/// Texels on each side of a text, for its dark edge.
const SIDE_MARGIN: usize = 3;
/// Rows below a text, for the same.
const FOOT_MARGIN: usize = 2;
/// Extra spacing between letters, as a fraction of the font's height. It keeps small text legible.
const TRACKING: f32 = 0.04;
/// Raising coverage to this power thickens thin strokes.
const STROKE_GAMMA: f32 = 0.75;

/// Rectangles in pixels from the top left: in the image, and in the atlas.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub corner: [f32; 2],
    pub extent: [f32; 2],
    pub source: [f32; 2],
}

impl Label {
    pub fn overlaps(&self, corner: Vec2, extent: Vec2) -> bool {
        let own = Vec2::from(self.corner);
        corner.cmplt(own + Vec2::from(self.extent)).all() && own.cmplt(corner + extent).all()
    }
}

/// The texts shown so far.
#[derive(Clone, Default)]
pub struct LabelAtlas {
    pub coverage: Atlas<u8>,
    entries: HashMap<String, Label>,
    height: f32,
}

impl LabelAtlas {
    /// Starts afresh if the type's height in pixels has changed, or the atlas is filling up.
    pub fn prepare(&mut self, height: f32) {
        if self.height != height || self.coverage.is_half_full() {
            *self = Self {
                height,
                ..Self::default()
            };
        }
    }

    /// The text's place in the atlas, where it is drawn if new; `None` once the atlas is full.
    pub fn set(&mut self, text: &str) -> Option<Label> {
        if let Some(&known) = self.entries.get(text) {
            return Some(known);
        }

        let font = label_font();
        let font = font.as_scaled(self.height);
        let mut outlines = Vec::new();
        let mut pen = SIDE_MARGIN as f32;
        for letter in text.chars().take(MOST_CHARACTERS) {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = point(pen, font.ascent().round());
            pen += font.h_advance(glyph.id) + TRACKING * self.height;
            outlines.extend(font.outline_glyph(glyph));
        }

        let rows = self.height as usize + FOOT_MARGIN;
        let cell = self.coverage.allocate(pen as usize + SIDE_MARGIN, rows)?;
        for outline in &outlines {
            self.draw(outline, cell);
        }

        let label = Label {
            corner: [0.0; 2],
            extent: [cell.width as f32, cell.rows as f32],
            source: [cell.left as f32, cell.top as f32],
        };
        self.entries.insert(text.into(), label);
        Some(label)
    }

    fn draw(&mut self, outline: &OutlinedGlyph, cell: Cell) {
        let low = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let x = (low.x + x as f32) as usize;
            let y = (low.y + y as f32) as usize;
            if x < cell.width && y < cell.rows {
                let texel = &mut self.coverage.row_mut(cell, y)[x];
                *texel = texel.saturating_add((coverage.powf(STROKE_GAMMA) * 255.0) as u8);
            }
        });
    }
}
