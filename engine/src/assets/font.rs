//! The typeface of labels and captions.

use ab_glyph::{Font, FontRef, GlyphId};
use ttf_parser::gpos::{PairAdjustment, PositioningSubtable};
use ttf_parser::{Face, Tag};

const FONT_FILE: &[u8] = epaint_default_fonts::UBUNTU_LIGHT;
const KERNING_FEATURE: Tag = Tag::from_bytes(b"kern");

pub fn label_font() -> FontRef<'static> {
    FontRef::try_from_slice(FONT_FILE).expect("the built-in font is sound")
}

/// The first character of `text` for which the font has no glyph.
pub fn missing_letter(font: &FontRef, text: &str) -> Option<char> {
    text.chars()
        .find(|&letter| !letter.is_ascii() && font.glyph_id(letter) == GlyphId(0))
}

/// The font's pair kerning. It is in the OpenType table GPOS, which ab_glyph does not read.
pub struct Kerning(Vec<PairAdjustment<'static>>);

impl Kerning {
    pub fn read() -> Self {
        Self(pair_adjustments().expect("the built-in font has kerning"))
    }

    /// What to add to the advance of `left` when `right` follows it, in font units.
    pub fn between(&self, left: GlyphId, right: GlyphId) -> f32 {
        let [left, right] = [left, right].map(|glyph| ttf_parser::GlyphId(glyph.0));
        let adjustment = self.0.iter().find_map(|table| {
            let index = table.coverage().get(left)?;
            match table {
                PairAdjustment::Format1 { sets, .. } => sets.get(index)?.get(right),
                PairAdjustment::Format2 {
                    classes, matrix, ..
                } => matrix.get((classes.0.get(left), classes.1.get(right))),
            }
            .filter(|(of_left, _)| of_left.x_advance != 0)
        });
        adjustment.map_or(0.0, |(of_left, _)| of_left.x_advance.into())
    }
}

fn pair_adjustments() -> Option<Vec<PairAdjustment<'static>>> {
    let table = Face::parse(FONT_FILE, 0).ok()?.tables().gpos?;
    let feature = table
        .features
        .into_iter()
        .find(|feature| feature.tag == KERNING_FEATURE)?;
    let lookups = feature
        .lookup_indices
        .into_iter()
        .filter_map(|index| table.lookups.get(index));
    let subtables = lookups.flat_map(|lookup| lookup.subtables.into_iter());
    let pairs = subtables.filter_map(|subtable| match subtable {
        PositioningSubtable::Pair(pairs) => Some(pairs),
        _ => None,
    });
    Some(pairs.collect())
}
