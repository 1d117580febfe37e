//! Captions, and the lifetimes that they and groups have.

use orrery_geometry::input::Diagnostic;

use super::element::Element;
use super::parameter_value::Piece;
use super::state::Reader;
use crate::format::grammar::Key;
use crate::scene::{Animated, Caption, GroupId, Lifetime, Naming, TextPart, TimedText};

impl Reader<'_> {
    pub(super) fn lifetime(&mut self, element: &Element) -> Lifetime {
        let mut lifetime = Lifetime::default();
        self.properties(element, Lifetime::NUMBERS, &mut lifetime);
        lifetime
    }

    pub(super) fn caption(&mut self, element: &Element, group: GroupId) {
        let Some(caption) = self.read_caption(element, group) else {
            return;
        };
        if caption.lifetime.is_eternal() {
            self.warn_of_unused(element, &[Key::Fade], "has no `from` or `to`");
        }
        let index = self.scene.graph().captions.len();
        let added = self.scene.add_caption(caption);
        if self.accept(element, added).is_some() {
            self.source_map.captions.record(index, element.origin());
        }
    }

    /// `None` if it has no text to show.
    pub(super) fn read_caption(
        &mut self,
        element: &Element,
        group: GroupId,
    ) -> Option<Animated<Caption>> {
        let mut caption = Animated::from(Caption::new(group));
        caption.lifetime = self.lifetime(element);
        self.caption_lifetime = caption.lifetime;
        caption.fade = self.checked(element, Caption::FADE).unwrap_or(caption.fade);
        caption.anchor = self.choice(element, Key::Place).unwrap_or(caption.anchor);
        self.animated(element, Naming::Plain, &mut caption, |reader, caption| {
            reader.properties(element, Caption::NUMBERS, caption);
            caption.colour = reader.colour(element, caption.colour);
        });
        let text = self.timed_text(element);
        self.caption_lifetime = Lifetime::default();
        caption.text = text?;
        Some(caption)
    }

    fn timed_text(&mut self, element: &Element) -> Option<TimedText> {
        let Some(attribute) = element.attribute(Key::Text) else {
            let warning = Diagnostic::warning("this `caption` has no text, so it is skipped");
            self.complain(
                element,
                None,
                warning.hint("write <caption>The text</caption>"),
            );
            return None;
        };
        let pieces = self.value(element, attribute)?.pieces();
        let parts = pieces.into_iter().map(|piece| match piece {
            Piece::Text(text) => TextPart::Literal(text),
            Piece::Formula(formula, format) => TextPart::Number(
                self.formula_curve(element, attribute, formula),
                format.unwrap_or_default(),
            ),
        });
        Some(TimedText(parts.collect()))
    }
}
