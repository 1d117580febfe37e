//! Lights as a scene declares them.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;

use super::animated::{Animatable, Animated};
use super::choice::choices;
use super::colour::{Colour, colour_properties};
use super::ids::GroupId;
use super::property::{Domain, Property};
use crate::report::Error;

const CUTOFF: Domain = Domain::between(0.0, 180.0, "an angle from 0 to 180");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightKind {
    Point,
    Directional,
    Spot,
}
choices!(LightKind: Point "point", Directional "directional", Spot "spot");

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub kind: LightKind,
    pub group: GroupId,
    pub position: DVec3,
    /// Towards a directional light; away from a spot. It may have any length.
    pub direction: DVec3,
    /// Half the cone's angle, in degrees.
    pub cutoff: f64,
    /// The fraction of the cone over which a spot fades, with modern shading.
    pub softness: f64,
    pub intensity: f32,
    /// The distance at which the light has fallen to half, with modern shading; 0 for never.
    pub falloff: f32,
    /// Gives the shadows of spheres a penumbra. A directional light's is an angle in degrees.
    pub radius: f32,
    pub diffuse: Colour,
    /// `None` is the same as `diffuse`.
    pub specular: Option<Colour>,
    pub ambient: Colour,
}

impl Light {
    /// The softness of a spot that is given none.
    pub const SOFTNESS: f64 = 0.15;
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("posx", Domain::ANY, |light| &mut light.position.x),
        Property::new("posy", Domain::ANY, |light| &mut light.position.y),
        Property::new("posz", Domain::ANY, |light| &mut light.position.z),
        Property::new("dirx", Domain::ANY, |light| &mut light.direction.x),
        Property::new("diry", Domain::ANY, |light| &mut light.direction.y),
        Property::new("dirz", Domain::ANY, |light| &mut light.direction.z),
        Property::new("cutoff", CUTOFF, |light| &mut light.cutoff),
        Property::new("softness", Domain::FRACTION, |light| &mut light.softness),
        Property::new("intensity", Domain::NON_NEGATIVE, |light| {
            &mut light.intensity
        }),
        Property::new("falloff", Domain::NON_NEGATIVE, |light| &mut light.falloff),
        Property::new("radius", Domain::NON_NEGATIVE, |light| &mut light.radius),
    ];

    /// With the defaults of the scene format.
    pub fn white(kind: LightKind, group: GroupId) -> Self {
        Self {
            kind,
            group,
            position: DVec3::ZERO,
            direction: DVec3::ZERO,
            cutoff: 45.0,
            softness: Self::SOFTNESS,
            intensity: 1.0,
            falloff: 0.0,
            radius: 0.0,
            diffuse: Colour::WHITE,
            specular: None,
            ambient: Colour::BLACK,
        }
    }

    /// The same light, switched off.
    pub fn off(self) -> Self {
        Self {
            intensity: 0.0,
            ambient: Colour::BLACK,
            ..self
        }
    }

    /// Zero if it has none.
    pub fn unit_direction(&self) -> DVec3 {
        self.direction.normalize_or_zero()
    }

    pub fn specular(&self) -> Colour {
        self.specular.unwrap_or(self.diffuse)
    }
}

impl Animatable for Light {
    const ANIMATABLE: &[&[Property<Self>]] = &[
        Self::NUMBERS,
        colour_properties!("diffuse.", |light| light.diffuse),
        colour_properties!("specular.", |light| light
            .specular
            .get_or_insert(light.diffuse)),
        colour_properties!("ambient.", |light| light.ambient),
    ];
}

impl Animated<Light> {
    /// The light as a graph holds it. One that needs a direction and has none gets OpenGL's default.
    pub fn checked(mut self, warnings: &mut Vec<Diagnostic>) -> Result<Self, Error> {
        self.check_curves()?;
        Property::check_all(Light::NUMBERS, *self)?;
        for colour in [self.diffuse, self.specular(), self.ambient] {
            colour.check()?;
        }

        let turns = self.animates_any("dir");
        if self.kind != LightKind::Point && !turns && self.direction.try_normalize().is_none() {
            self.direction = if self.kind == LightKind::Spot {
                -DVec3::Z
            } else {
                DVec3::Z
            };
            let warning = Diagnostic::warning("this light has no direction, so it shines along -Z");
            warnings.push(warning.hint("give dirx, diry or dirz"));
        }
        Ok(self)
    }
}
