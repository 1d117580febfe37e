//! Colours as a scene gives them.

use glam::Vec3;

use super::property::{Domain, Property};
use crate::report::Error;

/// The value of a channel at full strength.
const FULL: f32 = 255.0;

/// Red, green and blue as they show on screen, and how strongly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// In sRGB, from 0 to 255. A value outside that range counts as its nearer end.
    pub(crate) channels: Vec3,
    pub(crate) intensity: f32,
}

impl Colour {
    pub(crate) const BLACK: Self = Self::from_rgb(0.0, 0.0, 0.0);
    pub(crate) const WHITE: Self = Self::from_rgb(1.0, 1.0, 1.0);

    pub(crate) const CHANNELS: &[Property<Self>] = &[
        Property::new("R", Domain::ANY, |colour| &mut colour.channels.x),
        Property::new("G", Domain::ANY, |colour| &mut colour.channels.y),
        Property::new("B", Domain::ANY, |colour| &mut colour.channels.z),
    ];
    pub(crate) const INTENSITY: &[Property<Self>] =
        &[Property::new("intensity", Domain::NON_NEGATIVE, |colour| {
            &mut colour.intensity
        })];

    /// From channels that run from 0 to 1.
    pub(crate) const fn from_rgb(red: f32, green: f32, blue: f32) -> Self {
        Self {
            channels: Vec3::new(red * FULL, green * FULL, blue * FULL),
            intensity: 1.0,
        }
    }

    /// Multiplies the colour by 0 or more. With modern shading, an emissive colour above 1 glows.
    #[must_use]
    pub fn intensity(self, intensity: f64) -> Self {
        Self {
            intensity: intensity as f32,
            ..self
        }
    }

    /// The sRGB channels from 0 to 1, times the intensity.
    pub(crate) fn rgb(self) -> Vec3 {
        (self.channels / FULL).clamp(Vec3::ZERO, Vec3::ONE) * self.intensity
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        Property::check_all(Self::CHANNELS, self)?;
        Property::check_all(Self::INTENSITY, self)
    }
}

/// The properties `R`, `G`, `B` and `intensity` of a colour, each after a prefix such as `diffuse.`.
///
/// If an optional colour is not set, a channel starts it from black and the intensity from white, as
/// in a scene file.
macro_rules! colour_properties {
    ($prefix:literal, optional $field:ident) => {
        colour_properties!(
            $prefix,
            |owner| owner.$field.get_or_insert(Colour::BLACK),
            owner.$field.get_or_insert(Colour::WHITE)
        )
    };
    ($prefix:literal, |$owner:ident| $colour:expr) => {
        colour_properties!($prefix, |$owner| $colour, $colour)
    };
    ($prefix:literal, |$owner:ident| $for_channels:expr, $for_intensity:expr) => {
        &[
            Property::new(concat!($prefix, "R"), Domain::ANY, |$owner| {
                &mut $for_channels.channels.x
            }),
            Property::new(concat!($prefix, "G"), Domain::ANY, |$owner| {
                &mut $for_channels.channels.y
            }),
            Property::new(concat!($prefix, "B"), Domain::ANY, |$owner| {
                &mut $for_channels.channels.z
            }),
            Property::new(
                concat!($prefix, "intensity"),
                Domain::NON_NEGATIVE,
                |$owner| &mut $for_intensity.intensity,
            ),
        ]
    };
}
pub(super) use colour_properties;

impl From<[u8; 3]> for Colour {
    fn from(channels: [u8; 3]) -> Self {
        Self {
            channels: channels.map(f32::from).into(),
            intensity: 1.0,
        }
    }
}
