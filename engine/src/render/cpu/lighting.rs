//! Classic Blinn-Phong lighting, which matches `add_light` in `light.glsl`.

use glam::Vec3A;

use crate::render::Frame;
use crate::render::prepare::ItemMaterial;
use crate::scene::LightKind;

/// Zero to the power of zero is undefined in the shader.
const LEAST_COSINE: f32 = 1e-9;

struct Light {
    kind: LightKind,
    position: Vec3A,
    direction: Vec3A,
    /// The cosine of a spot's cutoff angle.
    cos_cutoff: f32,
    diffuse: Vec3A,
    specular: Vec3A,
}

pub(super) struct Lights {
    lights: Vec<Light>,
    /// The direction towards the viewer, who is at infinity.
    v: Vec3A,
}

/// The light that arrives at a point from one source.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    l: Vec3A,
    diffuse: Vec3A,
    specular: Vec3A,
}

impl Lights {
    pub fn new(frame: &Frame) -> Self {
        let lights = frame.lights().map(|light| {
            let (position, direction) = frame.place_light(&light);
            Light {
                kind: light.kind,
                position: position.into(),
                direction: direction.into(),
                cos_cutoff: light.cutoff.to_radians().cos() as f32,
                diffuse: (light.diffuse.rgb() * light.intensity).into(),
                specular: (light.specular().rgb() * light.intensity).into(),
            }
        });
        Self {
            lights: lights.collect(),
            v: -frame.view.forward().as_vec3a(),
        }
    }

    #[inline]
    pub fn rays(&self, point: Vec3A) -> impl Iterator<Item = Ray> {
        self.lights.iter().filter_map(move |light| {
            let l = if light.kind == LightKind::Directional {
                light.direction
            } else {
                (light.position - point).normalize()
            };
            let reaches =
                light.kind != LightKind::Spot || -l.dot(light.direction) >= light.cos_cutoff;
            reaches.then_some(Ray {
                l,
                diffuse: light.diffuse,
                specular: light.specular,
            })
        })
    }

    /// emissive + ambient + the sum of (diffuse * max(n.l, 0) + specular * (n.h)^shininess).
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
            let n_dot_l = normal.dot(ray.l);
            colour += ray.diffuse * diffuse * n_dot_l.max(0.0);
            if specular != Vec3A::ZERO && n_dot_l > 0.0 {
                let n_dot_h = normal.dot((ray.l + self.v).normalize()).max(LEAST_COSINE);
                colour += ray.specular * specular * n_dot_h.powf(material.specular.w);
            }
        }
        colour.max(Vec3A::ZERO).min(Vec3A::ONE)
    }
}
