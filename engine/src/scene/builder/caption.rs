//! Captions.

use glam::Vec2;

use crate::scene::{
    self, Anchor, Animated, AnimationCurve, Calendar, Colour, GroupId, NumberFormat, TextPart,
};

/// Text over the frame. Unless set, it is white, stands at the bottom, and is always there.
///
/// ```
/// # use orrery_engine as orrery;
/// use orrery::{Anchor, AnimationCurve, Caption, SceneBuilder};
///
/// let title = Caption::new("Saturn").from(1.0).to(4.0).fade(0.5).size(12.0).place(Anchor::Centre);
/// let clock = Caption::new("Day ").number(AnimationCurve::expression("t / 2")?, 1);
/// let scene = SceneBuilder::new().caption(title).caption(clock).build()?;
/// # Ok::<(), orrery::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Caption(pub(crate) Animated<scene::Caption>);

impl Caption {
    /// A line break in `text` starts a new line, and so does the edge of the frame.
    pub fn new(text: &str) -> Self {
        Self(scene::Caption::new(GroupId::ROOT).into()).text(text)
    }

    /// Adds more text.
    pub fn text(mut self, text: &str) -> Self {
        if !text.is_empty() {
            self.0.text.0.push(TextPart::Literal(text.into()));
        }
        self
    }

    /// Adds a number that follows a curve, with this many decimals.
    pub fn number(mut self, curve: AnimationCurve, decimals: u8) -> Self {
        let format = NumberFormat {
            precision: Some(decimals.into()),
            ..NumberFormat::default()
        };
        self.0.text.0.push(TextPart::Number(curve, format));
        self
    }

    /// Adds a date such as 2026-12-25. The curve gives the days from noon on 1 January 2000.
    pub fn date(mut self, days: AnimationCurve) -> Self {
        let format = NumberFormat::of_calendar(Calendar::Date);
        self.0.text.0.push(TextPart::Number(days, format));
        self
    }

    /// The time at which it appears.
    pub fn from(mut self, seconds: f64) -> Self {
        self.0.lifetime.from = Some(seconds);
        self
    }

    /// The time at which it has gone, which is later than `from`.
    pub fn to(mut self, seconds: f64) -> Self {
        self.0.lifetime.to = Some(seconds);
        self
    }

    /// The seconds over which it fades in after `from`, and out before `to`; 0 unless set.
    pub fn fade(mut self, seconds: f64) -> Self {
        self.0.fade = seconds;
        self
    }

    /// Where in the frame it stands.
    pub fn place(mut self, anchor: Anchor) -> Self {
        self.0.anchor = anchor;
        self
    }

    /// Moves it to the right and upwards, in percent of the frame's width and height.
    pub fn offset(mut self, x: f64, y: f64) -> Self {
        self.0.offset = Vec2::new(x as f32, y as f32);
        self
    }

    /// The height of its type, in percent of the frame's height; 6 unless set.
    pub fn size(mut self, percent: f64) -> Self {
        self.0.size = percent as f32;
        self
    }

    /// The colour of its letters.
    pub fn colour(mut self, colour: impl Into<Colour>) -> Self {
        self.0.colour = colour.into();
        self
    }

    /// From 0, invisible, to 1, solid.
    pub fn opacity(mut self, opacity: f64) -> Self {
        self.0.opacity = opacity as f32;
        self
    }

    /// Has one number follow a curve: `size`, `x`, `y`, `opacity`, or `R`, `G` or `B` (0 to 255).
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        self.0.animate(property, curve);
        self
    }
}
