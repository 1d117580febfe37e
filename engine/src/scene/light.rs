//! Lights as a scene declares them.

use glam::{DVec3, Vec3};

use super::ids::GroupId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightKind {
    Point,
    Directional,
    Spot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub kind: LightKind,
    pub group: GroupId,
    pub position: DVec3,
    /// Towards a directional light; away from a spot.
    pub direction: DVec3,
    /// Half the cone's angle, in degrees.
    pub cutoff: f64,
    /// The share of the cone over which a spot fades, with modern shading.
    pub softness: f64,
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub ambient: Vec3,
    pub intensity: f32,
    /// The distance at which the light has fallen to half, with modern shading; 0 for never.
    pub falloff: f32,
    /// Softens the shadows of balls. A directional light's is an angle in degrees.
    pub radius: f32,
}

impl Light {
    /// With the defaults of the scene format.
    pub fn white(kind: LightKind, group: GroupId) -> Self {
        Self {
            kind,
            group,
            position: DVec3::ZERO,
            direction: DVec3::Y,
            cutoff: 45.0,
            softness: 0.15,
            diffuse: Vec3::ONE,
            specular: Vec3::ONE,
            ambient: Vec3::ZERO,
            intensity: 1.0,
            falloff: 0.0,
            radius: 0.0,
        }
    }
}
