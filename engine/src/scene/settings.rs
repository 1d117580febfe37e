//! What a scene says about its image as a whole.

use glam::{DQuat, DVec3, Vec3};

use super::animated::{Animatable, Animated};
use super::choice::choices;
use super::colour::Colour;
use super::ids::TextureId;
use super::light::Light;
use super::limits;
use super::motion::yaw_pitch_roll;
use super::property::{Domain, Property, Rule};
use crate::report::Error;

const IMAGE_SIDE: Domain = Domain::between(
    1.0,
    limits::IMAGE_SIDE as f64,
    "a number of pixels from 1 to the limit of 32768",
);
const _: () = assert!(
    limits::IMAGE_SIDE == 32_768,
    "the message above names the limit"
);

/// How surfaces are lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// The course's lighting: OpenGL's fixed-function formula, at each vertex.
    Classic,
    /// Light at each pixel, in linear colour, with maps, shadows and glow.
    Modern,
}

choices!(Shading: Classic "classic", Modern "modern");

impl Shading {
    /// A scene's colour as this shading computes with it. Intensity above white stays proportional.
    pub(crate) fn working_colour(self, shown: Vec3) -> Vec3 {
        match self {
            Self::Classic => shown,
            Self::Modern => orrery_geometry::srgb::to_linear(shown),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sky {
    pub texture: Option<TextureId>,
    pub stars: usize,
    pub intensity: f32,
    /// Yaw, pitch and roll, in degrees.
    pub angles: DVec3,
}

impl Sky {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("intensity", Domain::NON_NEGATIVE, |sky| &mut sky.intensity),
        Property::new("yaw", Domain::ANY, |sky| &mut sky.angles.x),
        Property::new("pitch", Domain::ANY, |sky| &mut sky.angles.y),
        Property::new("roll", Domain::ANY, |sky| &mut sky.angles.z),
        Property::new("stars", Domain::WHOLE, |sky| &mut sky.stars),
    ];

    pub fn rotation(&self) -> DQuat {
        yaw_pitch_roll(self.angles)
    }

    pub fn check(self) -> Result<(), Error> {
        Property::check_all(Self::NUMBERS, self)?;
        limits::check(self.stars, limits::STARS, "stars")
    }
}

impl Default for Sky {
    fn default() -> Self {
        Self {
            texture: None,
            stars: 0,
            intensity: 1.0,
            angles: DVec3::ZERO,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub size: [u32; 2],
    pub shading: Shading,
    pub shadows: bool,
    /// How far behind its caster a shadow still falls.
    pub shadow_reach: f32,
    pub exposure: f32,
    pub bloom: f32,
    /// The light that reaches everything, with modern shading.
    pub ambient: f32,
    /// Whether every named group gets a label.
    pub labels: bool,
    pub axes: bool,
    pub sky: Option<Sky>,
    pub background: Colour,
    /// In seconds, if the author says how long the scene plays.
    pub length: Option<f64>,
}

impl Settings {
    pub const LENGTH: Rule = Rule::new("length", Domain::POSITIVE);
    pub const SIZE: &[Property<Self>] = &[
        Property::new("width", IMAGE_SIDE, |settings| &mut settings.size[0]),
        Property::new("height", IMAGE_SIDE, |settings| &mut settings.size[1]),
    ];
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("reach", Domain::POSITIVE, |settings| {
            &mut settings.shadow_reach
        }),
        Property::new("exposure", Domain::POSITIVE, |settings| {
            &mut settings.exposure
        }),
        Property::new("bloom", Domain::NON_NEGATIVE, |settings| {
            &mut settings.bloom
        }),
        Property::new("ambient", Domain::NON_NEGATIVE, |settings| {
            &mut settings.ambient
        }),
    ];

    /// The light that reaches everything, which multiplies a material's ambient colour.
    pub fn ambient_light(&self, lights: impl Iterator<Item = Light>) -> Vec3 {
        let everywhere = if self.shading == Shading::Modern {
            self.ambient
        } else {
            1.0
        };
        everywhere + lights.map(|light| light.ambient.rgb()).sum::<Vec3>()
    }
}

impl Animatable for Settings {
    const ANIMATABLE: &[&[Property<Self>]] = &[
        Self::NUMBERS,
        &[
            Property::new("background.R", Domain::ANY, |settings| {
                &mut settings.background.channels.x
            }),
            Property::new("background.G", Domain::ANY, |settings| {
                &mut settings.background.channels.y
            }),
            Property::new("background.B", Domain::ANY, |settings| {
                &mut settings.background.channels.z
            }),
            Property::new("sky.intensity", Domain::NON_NEGATIVE, |settings| {
                &mut settings.sky.get_or_insert_default().intensity
            }),
            Property::new("sky.yaw", Domain::ANY, |settings| {
                &mut settings.sky.get_or_insert_default().angles.x
            }),
            Property::new("sky.pitch", Domain::ANY, |settings| {
                &mut settings.sky.get_or_insert_default().angles.y
            }),
            Property::new("sky.roll", Domain::ANY, |settings| {
                &mut settings.sky.get_or_insert_default().angles.z
            }),
        ],
    ];
}

impl Animated<Settings> {
    /// Stars follow the sky's intensity only if that is animated. Stored scenes rely on a constant one leaving them alone.
    pub fn star_brightness(&self, time: f64) -> f32 {
        let sky = self.at(time).sky.filter(|_| self.animates("sky.intensity"));
        sky.map_or(1.0, |sky| sky.intensity)
    }
    pub fn check(&self) -> Result<(), Error> {
        self.check_curves()?;
        Property::check_all(Settings::SIZE, **self)?;
        Property::check_all(Settings::NUMBERS, **self)?;
        Settings::LENGTH.check(&self.length)?;
        self.background.check()?;
        self.sky.map_or(Ok(()), Sky::check)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: [800, 800],
            shading: Shading::Classic,
            shadows: false,
            shadow_reach: f32::MAX,
            exposure: 1.0,
            bloom: 1.0,
            ambient: 1.0,
            labels: false,
            axes: true,
            sky: None,
            background: Colour::BLACK,
            length: None,
        }
    }
}
