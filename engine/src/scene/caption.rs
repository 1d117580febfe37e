//! Text that is shown over the frame.

use glam::{Vec2, Vec3};

use super::animated::{Animatable, Animated};
use super::choice::choices;
use super::colour::{Colour, colour_properties};
use super::ease::smoothstep;
use super::ids::GroupId;
use super::lifetime::Lifetime;
use super::property::{Domain, Property, Rule};
use super::timed_text::TimedText;
use super::timing::{Continuation, Period};
use crate::report::Error;

const SIZE: Domain = Domain::between(
    0.0,
    100.0,
    "a percentage of the image's height, from 0 to 100",
);

/// Where in the frame a caption stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Anchor {
    TopLeft,
    Top,
    TopRight,
    Left,
    Centre,
    Right,
    BottomLeft,
    Bottom,
    BottomRight,
}
choices!(Anchor:
    TopLeft "top-left",
    Top "top",
    TopRight "top-right",
    Left "left",
    Centre "center",
    Right "right",
    BottomLeft "bottom-left",
    Bottom "bottom",
    BottomRight "bottom-right",
);

impl Anchor {
    /// From (0, 0) at the top left to (1, 1) at the bottom right.
    pub(crate) fn alignment(self) -> Vec2 {
        let index = self as u8;
        Vec2::new(f32::from(index % 3), f32::from(index / 3)) / 2.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Caption {
    /// It shows only while this group does.
    pub group: GroupId,
    pub text: TimedText,
    pub lifetime: Lifetime,
    /// The seconds over which it fades in after `from`, and out before `to`.
    pub fade: f64,
    pub anchor: Anchor,
    /// The height of its type, in percent of the frame's height.
    pub size: f32,
    /// To the right and upwards from its anchor, in percent of the frame's width and height.
    pub offset: Vec2,
    pub colour: Colour,
    pub opacity: f32,
}

/// A caption as it looks at one time. Its numbers mean what those of [`Caption`] do.
#[derive(Clone, Debug, PartialEq)]
pub struct ShownCaption {
    /// It may have several lines.
    pub text: String,
    pub anchor: Anchor,
    pub size: f32,
    pub offset: Vec2,
    /// In sRGB, from 0 to 1.
    pub colour: Vec3,
    /// With the fade in it.
    pub opacity: f32,
}

impl ShownCaption {
    pub fn is_visible(&self) -> bool {
        self.opacity > 0.0 && self.size > 0.0 && !self.text.is_empty()
    }
}

impl Caption {
    pub const FADE: Rule = Rule::new("fade", Domain::NON_NEGATIVE);
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("size", SIZE, |caption| &mut caption.size),
        Property::new("x", Domain::ANY, |caption| &mut caption.offset.x),
        Property::new("y", Domain::ANY, |caption| &mut caption.offset.y),
        Property::new("opacity", Domain::FRACTION, |caption| &mut caption.opacity),
    ];

    /// With no text, and the defaults of the scene format.
    pub fn new(group: GroupId) -> Self {
        Self {
            group,
            text: TimedText::default(),
            lifetime: Lifetime::default(),
            fade: 0.0,
            anchor: Anchor::Bottom,
            size: 6.0,
            offset: Vec2::ZERO,
            colour: Colour::WHITE,
            opacity: 1.0,
        }
    }

    /// From 0 at the ends of its lifetime to 1, once it has faded in.
    fn faded(&self, time: f64) -> f64 {
        if self.fade == 0.0 {
            return 1.0;
        }
        let to_ends = self.lifetime.changes().map(|change| (time - change).abs());
        smoothstep(to_ends.fold(self.fade, f64::min) / self.fade)
    }
}

impl Animatable for Caption {
    const ANIMATABLE: &[&[Property<Self>]] = &[
        Self::NUMBERS,
        colour_properties!("", |caption| caption.colour),
    ];
}

impl Animated<Caption> {
    /// `None` if nothing of it shows at `time`.
    ///
    /// Its lifetime and its keys count from `start`, which is 0 except in a shot of a tour. `t` in a
    /// formula is always the scene's clock.
    pub fn shown_at(&self, time: f64, start: f64) -> Option<ShownCaption> {
        if !self.lifetime.contains(time - start) {
            return None;
        }
        self.appearance_at(time, start)
            .filter(ShownCaption::is_visible)
    }

    /// As [`Self::shown_at`], but also outside its lifetime and while it is invisible.
    /// `None` if one of its formulas has no value.
    pub fn appearance_at(&self, time: f64, start: f64) -> Option<ShownCaption> {
        if !self.is_defined_at(time) {
            return None;
        }
        let own_time = time - start;
        let caption = self.at_times(own_time, time);
        Some(ShownCaption {
            text: caption.text.at(time)?,
            anchor: caption.anchor,
            size: caption.size,
            offset: caption.offset,
            colour: caption.colour.rgb().min(Vec3::ONE),
            opacity: caption.opacity * caption.faded(own_time) as f32,
        })
    }

    /// Whether it is away from its anchor at any time.
    pub fn has_offset(&self) -> bool {
        self.offset != Vec2::ZERO || self.animates("x") || self.animates("y")
    }

    /// Those of its lifetime, its text and its numbers. Nothing changes after it has gone.
    pub(super) fn all_periods(&self) -> impl Iterator<Item = Period> {
        let of_text = self.text.curves().map(|curve| curve.period());
        let own = self
            .periods()
            .chain(of_text)
            .filter(|_| self.lifetime.to.is_none());
        let fade_in = self
            .lifetime
            .from
            .filter(|_| self.lifetime.to.is_none())
            .map(|begin| Period {
                begin,
                ..Period::new(self.fade, Continuation::Rest)
            });
        self.lifetime.periods().chain(own).chain(fade_in)
    }

    pub fn check(&self) -> Result<(), Error> {
        self.check_curves()?;
        self.lifetime.check()?;
        self.colour.check()?;
        Caption::FADE.check(&self.fade)?;
        Property::check_all(Caption::NUMBERS, Caption::clone(self))?;
        for curve in self.text.curves() {
            curve.check(Rule::new("text", Domain::ANY))?;
        }
        Ok(())
    }
}
