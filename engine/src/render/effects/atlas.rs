//! A texture atlas in which each label's text is rasterised once.

use std::sync::atomic::{AtomicU64, Ordering};

use ab_glyph::{Font, OutlinedGlyph, ScaleFont, point};
use foldhash::HashMap;
use glam::Vec2;

use crate::assets::font::label_font;

const ATLAS_SIDE: usize = 2048;
const MOST_CHARACTERS: usize = 48;
/// Texels on each side of a text, for its dark edge.
const SIDE_MARGIN: usize = 3;
/// Rows below a text, for the same.
const FOOT_MARGIN: usize = 2;
/// Extra spacing between letters, as a fraction of the font's height. It keeps small text legible.
const TRACKING: f32 = 0.04;
/// Raising coverage to this power thickens thin strokes.
const STROKE_GAMMA: f32 = 0.75;

static VERSIONS: AtomicU64 = AtomicU64::new(1);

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

/// A text's rectangle of texels.
#[derive(Clone, Copy, Default)]
struct Cell {
    left: usize,
    top: usize,
    width: usize,
    rows: usize,
}

/// The texts shown so far, packed into rows (shelf packing).
#[derive(Clone, Default)]
pub struct LabelAtlas {
    /// Coverage, [`LabelAtlas::WIDTH`] to a row.
    pub texels: Vec<u8>,
    /// Differs between any two atlases that differ.
    pub version: u64,
    entries: HashMap<String, Label>,
    latest: Cell,
    height: f32,
}

impl LabelAtlas {
    pub const WIDTH: usize = ATLAS_SIDE;

    /// Starts afresh if the type's height in pixels has changed, or the atlas is filling up.
    pub fn prepare(&mut self, height: f32) {
        if self.height != height || self.texels.len() > ATLAS_SIDE * ATLAS_SIDE / 2 {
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

        let cell = self.allocate(pen as usize + SIDE_MARGIN)?;
        for outline in &outlines {
            self.draw(outline, cell);
        }
        self.version = VERSIONS.fetch_add(1, Ordering::Relaxed);

        let label = Label {
            corner: [0.0; 2],
            extent: [cell.width as f32, cell.rows as f32],
            source: [cell.left as f32, cell.top as f32],
        };
        self.entries.insert(text.into(), label);
        Some(label)
    }

    fn allocate(&mut self, width: usize) -> Option<Cell> {
        let mut cell = Cell {
            left: self.latest.left + self.latest.width,
            top: self.latest.top,
            width: width.min(ATLAS_SIDE),
            rows: self.height as usize + FOOT_MARGIN,
        };
        if cell.left + cell.width > ATLAS_SIDE {
            cell.left = 0;
            cell.top += cell.rows;
        }
        if cell.top + cell.rows > ATLAS_SIDE {
            return None;
        }

        self.texels.resize((cell.top + cell.rows) * ATLAS_SIDE, 0);
        self.latest = cell;
        Some(cell)
    }

    fn draw(&mut self, outline: &OutlinedGlyph, cell: Cell) {
        let low = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let x = (low.x + x as f32) as usize;
            let y = (low.y + y as f32) as usize;
            if x < cell.width && y < cell.rows {
                let texel = &mut self.texels[(cell.top + y) * ATLAS_SIDE + cell.left + x];
                *texel = texel.saturating_add((coverage.powf(STROKE_GAMMA) * 255.0) as u8);
            }
        });
    }
}
