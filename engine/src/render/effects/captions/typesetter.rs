//! Sets text in lines. Lengths are in heights of the type, and Y points down.

use ab_glyph::{Font, FontRef, GlyphId};
use foldhash::HashMap;
use glam::Vec2;

use crate::assets::font::{Kerning, label_font};

/// From one baseline to the next.
pub const LINE_HEIGHT: f32 = 1.1;
/// A space as wide as a digit, at which no line breaks.
const FIGURE_SPACE: char = '\u{2007}';

#[derive(Clone, Copy)]
pub struct PositionedGlyph {
    pub id: GlyphId,
    /// On the baseline: from the text's top, and from the vertical that its lines are aligned on.
    pub origin: Vec2,
}

#[derive(Default)]
pub struct TextLayout {
    /// Without the spaces.
    pub glyphs: Vec<PositionedGlyph>,
    pub height: f32,
}

#[derive(Clone, Copy)]
struct Letter {
    /// `None` for a space of any kind.
    glyph: Option<GlyphId>,
    /// Whether a line may break here.
    is_break: bool,
    /// From the start of the paragraph, as if that were one line.
    left: f32,
    right: f32,
}

pub struct Typesetter {
    font: FontRef<'static>,
    kerning: Kerning,
    /// The kerning of the pairs met so far, since a search of the font's tables is slow.
    kerned_pairs: HashMap<[GlyphId; 2], f32>,
}

impl Typesetter {
    pub fn new() -> Self {
        Self {
            font: label_font(),
            kerning: Kerning::read(),
            kerned_pairs: HashMap::default(),
        }
    }

    /// Wraps `text` to `width`. `alignment` is 0 for flush left, 0.5 for centred and 1 for flush right.
    pub fn set(&mut self, text: &str, width: f32, alignment: f32) -> TextLayout {
        let ascent = self.font.ascent_unscaled() / self.font.height_unscaled();
        let mut glyphs = Vec::new();
        let mut top = 0.0;
        for paragraph in text.lines() {
            let letters = self.measure(paragraph);
            for line in wrap(&letters, width) {
                if let (Some(first), Some(last)) = (line.first(), line.last()) {
                    let aligned = first.left + alignment * (last.right - first.left);
                    glyphs.extend(line.iter().filter_map(|letter| {
                        Some(PositionedGlyph {
                            id: letter.glyph?,
                            origin: Vec2::new(letter.left - aligned, top + ascent),
                        })
                    }));
                }
                top += LINE_HEIGHT;
            }
        }
        TextLayout {
            glyphs,
            height: top - (LINE_HEIGHT - 1.0),
        }
    }

    fn measure(&mut self, paragraph: &str) -> Vec<Letter> {
        let unit = self.font.height_unscaled().recip();
        let mut letters = Vec::new();
        let mut pen = 0.0;
        let mut previous = None;
        for character in paragraph.chars() {
            let as_wide = match character {
                FIGURE_SPACE => '0',
                _ if character.is_whitespace() => ' ',
                _ => character,
            };
            let glyph = self.font.glyph_id(as_wide);

            // The font's digits are equally wide. Unkerned, they keep a running counter steady.
            let kernable = (!as_wide.is_ascii_digit()).then_some(glyph);
            if let (Some(left), Some(right)) = (previous, kernable) {
                pen += self.kern(left, right);
            }
            previous = kernable;

            let advance = self.font.h_advance_unscaled(glyph);
            letters.push(Letter {
                glyph: (!character.is_whitespace()).then_some(glyph),
                is_break: character.is_ascii_whitespace(),
                left: pen * unit,
                right: (pen + advance) * unit,
            });
            pen += advance;
        }
        letters
    }

    fn kern(&mut self, left: GlyphId, right: GlyphId) -> f32 {
        let pair = self.kerned_pairs.entry([left, right]);
        *pair.or_insert_with(|| self.kerning.between(left, right))
    }
}

/// Greedy line breaking at spaces. A word that is wider than a line is broken between letters.
fn wrap(paragraph: &[Letter], width: f32) -> Vec<&[Letter]> {
    let is_in_word = |letter: &Letter| !letter.is_break;
    let mut lines = Vec::new();
    let mut rest = paragraph;
    while let Some(overflow) = first_overflow(rest, width) {
        let last_space = rest[..=overflow].iter().rposition(|letter| letter.is_break);
        let (line, after) = rest.split_at(last_space.unwrap_or(overflow));
        let end = line.iter().rposition(is_in_word).map_or(0, |last| last + 1);
        lines.push(&line[..end]);
        rest = &after[after.iter().position(is_in_word).unwrap_or(after.len())..];
    }
    lines.push(rest);
    lines
}

/// The first letter that does not fit on a line. A line has at least one, however narrow it is.
fn first_overflow(letters: &[Letter], width: f32) -> Option<usize> {
    let limit = letters.first()?.left + width;
    (1..letters.len()).find(|&index| !letters[index].is_break && letters[index].right > limit)
}
