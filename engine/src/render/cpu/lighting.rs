//! Classic shading, as `light.glsl` has it.

use glam::Vec3A;

use crate::render::Frame;
use crate::render::prepare::ItemMaterial;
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
        material: &ItemMaterial,
    ) -> Vec3A {
        let [diffuse, specular] = [material.diffuse, material.specular].map(Vec3A::from_vec4);
        let mut colour = Vec3A::from_vec4(material.ambient + material.emissive);
        for ray in rays {
            let facing = normal.dot(ray.towards);
            colour += ray.diffuse * diffuse * facing.max(0.0);
            if specular != Vec3A::ZERO && facing > 0.0 {
                let cosine = normal
                    .dot((ray.towards + self.backwards).normalize())
                    .max(LEAST_COSINE);
                colour += ray.specular * specular * cosine.powf(material.specular.w);
            }
        }
        colour.max(Vec3A::ZERO).min(Vec3A::ONE)
    }
}
