//! Classic shading, as `light.glsl` has it.

use glam::Vec3A;

use crate::render::Frame;
use crate::scene::LightKind;

/// Zero to the power of zero is undefined in the shader.
const LEAST_COSINE: f32 = 1e-9;

struct Lamp {
    kind: LightKind,
    position: Vec3A,
    direction: Vec3A,
    /// The cosine at a spot's edge.
    edge: f32,
    diffuse: Vec3A,
    specular: Vec3A,
}

pub(super) struct Lamps {
    lamps: Vec<Lamp>,
    /// Towards the viewer, who is at infinity.
    backwards: Vec3A,
}

/// One lamp's light where it reaches a point.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    towards: Vec3A,
    diffuse: Vec3A,
    specular: Vec3A,
}

pub(super) struct Material {
    /// Ambient and emissive together.
    pub base: Vec3A,
    pub diffuse: Vec3A,
    pub specular: Vec3A,
    pub shininess: f32,
}

impl Lamps {
    pub fn new(frame: &Frame) -> Self {
        let lamps = frame.lights().map(|light| {
            let (position, direction) = frame.place_light(&light);
            Lamp {
                kind: light.kind,
                position: position.into(),
                direction: direction.into(),
                edge: light.cutoff.to_radians().cos() as f32,
                diffuse: (light.diffuse.rgb() * light.intensity).into(),
                specular: (light.specular().rgb() * light.intensity).into(),
            }
        });
        Self {
            lamps: lamps.collect(),
            backwards: -frame.view.forward().as_vec3a(),
        }
    }

    #[inline]
    pub fn rays(&self, point: Vec3A) -> impl Iterator<Item = Ray> {
        self.lamps.iter().filter_map(move |lamp| {
            let towards = if lamp.kind == LightKind::Directional {
                lamp.direction
            } else {
                (lamp.position - point).normalize()
            };
            let reaches = lamp.kind != LightKind::Spot || -towards.dot(lamp.direction) >= lamp.edge;
            reaches.then_some(Ray {
                towards,
                diffuse: lamp.diffuse,
                specular: lamp.specular,
            })
        })
    }

    #[inline]
    pub fn shade(
        &self,
        rays: impl Iterator<Item = Ray>,
        normal: Vec3A,
        material: &Material,
    ) -> Vec3A {
        let mut colour = material.base;
        for ray in rays {
            let facing = normal.dot(ray.towards);
            colour += ray.diffuse * material.diffuse * facing.max(0.0);
            if material.specular != Vec3A::ZERO && facing > 0.0 {
                let cosine = normal
                    .dot((ray.towards + self.backwards).normalize())
                    .max(LEAST_COSINE);
                colour += ray.specular * material.specular * cosine.powf(material.shininess);
            }
        }
        colour.max(Vec3A::ZERO).min(Vec3A::ONE)
    }
}
