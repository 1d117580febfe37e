//! The typeface of labels.

use ab_glyph::{Font, FontRef, GlyphId};

pub fn label_font() -> FontRef<'static> {
    FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is sound")
}

/// The first character of `text` for which the font has no glyph.
pub fn missing_letter(font: &FontRef, text: &str) -> Option<char> {
    text.chars()
        .find(|&letter| !letter.is_ascii() && font.glyph_id(letter) == GlyphId(0))
}
