//! How a model looks.

use super::animated::{Animatable, Animated};
use super::choice::choices;
use super::colour::{Colour, colour_properties};
use super::ids::TextureId;
use super::property::{Domain, Property};
use crate::report::Error;

/// A term that is `None` comes from the model's file, or else from the course's defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Material {
    pub diffuse: Option<Colour>,
    pub ambient: Option<Colour>,
    pub specular: Option<Colour>,
    pub emissive: Option<Colour>,
    /// The Blinn-Phong exponent. A negative one counts as 0.
    pub shininess: Option<f32>,
    pub opacity: Option<f32>,
    pub metal: Option<f32>,
    pub roughness: Option<f32>,
    /// In the order of [`Map::ALL`].
    pub maps: [Option<TextureId>; Map::COUNT],
    pub atmosphere: Option<Atmosphere>,
    pub corona: Option<Corona>,
    pub casts_no_shadow: bool,
}

/// A term of a material that is a colour: its name, and its field.
pub type ColourTerm = (&'static str, fn(&mut Material) -> &mut Option<Colour>);

impl Material {
    pub const COLOURS: &[ColourTerm] = &[
        ("diffuse", |material| &mut material.diffuse),
        ("ambient", |material| &mut material.ambient),
        ("specular", |material| &mut material.specular),
        ("emissive", |material| &mut material.emissive),
    ];
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("shininess", Domain::ANY, |material| &mut material.shininess),
        Property::new("opacity", Domain::FRACTION, |material| {
            &mut material.opacity
        }),
        Property::new("metal", Domain::FRACTION, |material| &mut material.metal),
        Property::new("roughness", Domain::FRACTION, |material| {
            &mut material.roughness
        }),
    ];

    fn check(mut self) -> Result<(), Error> {
        for (_, field) in Self::COLOURS {
            field(&mut self).map_or(Ok(()), Colour::check)?;
        }
        if let Some(atmosphere) = self.atmosphere {
            atmosphere.colour.check()?;
            Property::check_all(Atmosphere::NUMBERS, atmosphere)?;
        }
        if let Some(corona) = self.corona {
            corona.colour.check()?;
            Property::check_all(Corona::NUMBERS, corona)?;
        }
        Property::check_all(Self::NUMBERS, self)
    }

    /// Equal for equal materials, and seldom for others.
    pub fn hash_hint(&self) -> u32 {
        let channels = self.diffuse.unwrap_or(Colour::BLACK).rgb();
        let [red, green, blue] = channels.to_array().map(f32::to_bits);
        red ^ (green >> 1) ^ (blue >> 2)
    }
}

impl Animatable for Material {
    const ANIMATABLE: &[&[Property<Self>]] = &[
        Self::NUMBERS,
        colour_properties!("diffuse.", optional diffuse),
        colour_properties!("ambient.", optional ambient),
        colour_properties!("specular.", optional specular),
        colour_properties!("emissive.", optional emissive),
        colour_properties!("atmosphere.", |material| material
            .atmosphere
            .get_or_insert_default()
            .colour),
        colour_properties!("corona.", |material| material
            .corona
            .get_or_insert_default()
            .colour),
        &[
            Property::new("atmosphere.height", Domain::POSITIVE, |material| {
                &mut material.atmosphere.get_or_insert_default().height
            }),
            Property::new("corona.size", ABOVE_ONE, |material| {
                &mut material.corona.get_or_insert_default().size
            }),
            Property::new("corona.rays", Domain::FRACTION, |material| {
                &mut material.corona.get_or_insert_default().rays
            }),
            Property::new("corona.glare", Domain::NON_NEGATIVE, |material| {
                &mut material.corona.get_or_insert_default().glare
            }),
        ],
    ];
}

impl Animated<Material> {
    /// Takes those of its colours and numbers that `other` gives, with their animation.
    pub fn set_terms(&mut self, other: &Self) {
        let mut given = **other;
        for (name, field) in Material::COLOURS {
            if let Some(colour) = *field(&mut given) {
                *field(self) = Some(colour);
                self.stop(|animated| animated.starts_with(name));
            }
        }
        for Property { rule, field } in Material::NUMBERS {
            if let Some(number) = field(&mut given).get() {
                field(self).set(Some(number));
                self.stop(|animated| animated == rule.name);
            }
        }
        self.stop(|animated| other.animates(animated));
        self.add_channels(other);
    }

    pub fn check(&self) -> Result<(), Error> {
        self.check_curves()?;
        Material::check(**self)
    }
}

/// What a texture on a model stands for. Classic shading shows only [`Map::Colour`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Map {
    /// Multiplies the model's colour; its alpha makes the model translucent.
    Colour,
    /// Bumps, as tangent-space normals with green pointing up the image.
    Normal,
    /// Multiplies the highlights.
    Specular,
    /// Light given off.
    Emissive,
    /// Light given off only where no light falls, as by cities.
    Night,
    /// Its green multiplies the roughness, and its blue the metal, as in glTF.
    Finish,
    /// Its red is the fraction of the ambient light that reaches each place.
    Occlusion,
}

impl Map {
    pub(crate) const COUNT: usize = 7;
    pub(crate) const ALL: [Self; Self::COUNT] = [
        Self::Colour,
        Self::Normal,
        Self::Specular,
        Self::Emissive,
        Self::Night,
        Self::Finish,
        Self::Occlusion,
    ];

    /// Whether its texels are colours as shown on screen, rather than linear data.
    pub(crate) fn is_colour(self) -> bool {
        matches!(self, Self::Colour | Self::Emissive | Self::Night)
    }
}

choices!(Map:
    Colour "color",
    Normal "normal",
    Specular "specular",
    Emissive "emissive",
    Night "night",
    Finish "metallic-roughness",
    Finish "finish",
    Occlusion "occlusion",
);

/// A glowing shell of air round a sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Atmosphere {
    pub colour: Colour,
    /// As a fraction of the model's radius.
    pub height: f32,
}

impl Atmosphere {
    pub const NUMBERS: &[Property<Self>] = &[Property::new("height", Domain::POSITIVE, |air| {
        &mut air.height
    })];
}

impl Default for Atmosphere {
    /// The Earth's, as it is usually drawn.
    fn default() -> Self {
        Self {
            colour: Colour::from_rgb(0.45, 0.65, 1.0),
            height: 0.04,
        }
    }
}

/// A halo round a sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corona {
    /// At the sphere's limb.
    pub colour: Colour,
    /// How far it reaches from the centre, in radii of the model.
    pub size: f32,
    /// From 0, an even haze, to 1, streamers.
    pub rays: f32,
    /// The strength of the glare, which shows over whatever is nearer.
    pub glare: f32,
}

/// From the first number that single precision does not round to 1.
const ABOVE_ONE: Domain = Domain::at_least(
    (1.0 + f32::EPSILON as f64 / 2.0).next_up(),
    "a number above 1",
);

impl Corona {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("size", ABOVE_ONE, |corona| &mut corona.size),
        Property::new("rays", Domain::FRACTION, |corona| &mut corona.rays),
        Property::new("glare", Domain::NON_NEGATIVE, |corona| &mut corona.glare),
    ];
}

impl Default for Corona {
    fn default() -> Self {
        Self {
            colour: Colour::from_rgb(1.0, 0.84, 0.62),
            size: 3.0,
            rays: 0.6,
            glare: 1.0,
        }
    }
}
