//! Texts set in type, once each, in one atlas.

use std::sync::atomic::{AtomicU64, Ordering};

use ab_glyph::{Font, FontRef, ScaleFont, point};
use foldhash::HashMap;

const ATLAS_SIDE: usize = 2048;
const MOST_CHARACTERS: usize = 48;

static VERSIONS: AtomicU64 = AtomicU64::new(1);

/// Rectangles in pixels from the top left: in the picture, and in the atlas.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub corner: [f32; 2],
    pub extent: [f32; 2],
    pub source: [f32; 2],
}

/// The pictures of the texts shown so far, side by side in rows.
#[derive(Default)]
pub struct LabelAtlas {
    /// Coverage, [`LabelAtlas::WIDTH`] to a row.
    pub atlas: Vec<u8>,
    /// Differs between any two atlases that differ.
    pub version: u64,
    entries: HashMap<String, Label>,
    cursor: [usize; 2],
    height: f32,
}

impl LabelAtlas {
    pub const WIDTH: usize = ATLAS_SIDE;

    /// Starts afresh if the type's height in pixels has changed, or the atlas is filling up.
    pub(super) fn prepare(&mut self, height: f32) {
        if self.height != height || self.atlas.len() > ATLAS_SIDE * ATLAS_SIDE / 2 {
            *self = Self {
                height,
                ..Self::default()
            };
        }
    }

    /// The text's place in the atlas, where it is drawn if new; `None` once the atlas is full.
    pub(super) fn set(&mut self, text: &str) -> Option<Label> {
        if let Some(&known) = self.entries.get(text) {
            return Some(known);
        }
        let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok()?;
        let font = font.as_scaled(self.height);
        let rows = self.height as usize + 2;
        let glyphs = || {
            text.chars()
                .take(MOST_CHARACTERS)
                .map(|letter| font.scaled_glyph(letter))
        };
        let advance = |glyph: &ab_glyph::Glyph| font.h_advance(glyph.id) + 0.04 * self.height;
        let width =
            (glyphs().map(|glyph| advance(&glyph)).sum::<f32>() as usize + 6).min(ATLAS_SIDE);
        let [left, top] = if self.cursor[0] + width > ATLAS_SIDE {
            [0, self.cursor[1] + rows]
        } else {
            self.cursor
        };
        if top + rows > ATLAS_SIDE {
            return None;
        }
        self.atlas.resize((top + rows) * ATLAS_SIDE, 0);
        let mut pen = 3.0;
        for mut glyph in glyphs() {
            glyph.position = point(pen, font.ascent().round());
            pen += advance(&glyph);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let low = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                let x = (low.x + x as f32) as usize;
                let y = (low.y + y as f32) as usize;
                if x < width && y < rows {
                    let texel = &mut self.atlas[(top + y) * ATLAS_SIDE + left + x];
                    *texel = texel.saturating_add((coverage.powf(0.75) * 255.0) as u8);
                }
            });
        }
        self.cursor = [left + width, top];
        self.version = VERSIONS.fetch_add(1, Ordering::Relaxed);
        let label = Label {
            corner: [0.0; 2],
            extent: [width as f32, rows as f32],
            source: [left as f32, top as f32],
        };
        self.entries.insert(text.into(), label);
        Some(label)
    }
}
