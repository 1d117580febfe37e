//! The last level of detail: a body as one point, lit like a ball of the same area.

use std::f32::consts::PI;

use glam::{Vec3A, Vec4};

use super::Placed;
use super::frustum::{Frustum, TOLERANCE};
use crate::assets::LodChain;
use crate::load::{Batch, ItemMaterial};
use crate::scene::Map;

/// Anything with a smaller radius, in pixels, is an impostor whatever its shape.
const ALWAYS: f32 = 1.2;
/// Nothing with a larger radius, in pixels, is one.
pub(super) const LARGEST: f32 = 6.0;

// How much each trait counts towards looking unlike a plain ball, as an error in radii.
const FLATTENING_WEIGHT: f32 = 0.5;
const CONTRAST_WEIGHT: f32 = 2.0;
const HIGHLIGHT_WEIGHT: f32 = 0.2;

/// The visible normals of a ball average to a length of two thirds, and those of a flat face to
/// one. From this length on, a body begins to be lit as flat.
const LEAST_FLAT: f32 = 0.75;

#[derive(Clone, Copy, Debug)]
pub struct Impostor {
    pub centre: [f32; 3],
    /// In pixels.
    pub radius: f32,
    /// With the opacity last.
    pub diffuse: [f32; 4],
    /// Ambient and emissive together.
    pub base: [f32; 3],
    /// The mean normal, scaled by how flat the body is from 0, a ball, to 1.
    pub facing: [f32; 3],
    /// With the shininess last.
    pub specular: [f32; 4],
}

/// A body that is small on screen.
pub(super) struct Candidate<'a> {
    pub placed: &'a Placed,
    pub batch: &'a Batch,
    pub lods: &'a LodChain,
    pub material: &'a ItemMaterial,
    /// The radius of its bounds on screen.
    pub pixels: f32,
}

impl Candidate<'_> {
    /// The disc that stands for it, if the difference would not show.
    #[inline]
    pub fn impostor(&self, frustum: &Frustum, is_modern: bool) -> Option<Impostor> {
        let Self {
            placed,
            batch,
            lods,
            material,
            ..
        } = *self;
        let cofactors = placed.cofactors();
        let volume = cofactors.x_axis.dot(placed.axes.x_axis);
        if is_modern && material.glows() || !self.passes_for_a_ball(volume) {
            return None;
        }

        let centre = placed.point(lods.silhouette.centre);
        let towards_eye = if frustum.perspective {
            -centre.normalize()
        } else {
            frustum.backwards
        };
        // Its length is the factor by which areas that face the eye are stretched.
        let local_view = cofactors.transpose() * towards_eye * volume.signum();
        let outline = lods.silhouette.seen_from(local_view);
        let radius = (outline.area * local_view.length() / PI).sqrt();

        let mean_normal = Vec3A::from(outline.mean_normal);
        let flatness = (mean_normal.length() - LEAST_FLAT) / (1.0 - LEAST_FLAT);
        let mut facing = Vec3A::ZERO;
        if flatness > 0.0 {
            facing = (cofactors * mean_normal).normalize_or_zero() * flatness * volume.signum();
        }

        // Classic shading interpolates light between vertices, which dims a coarse mesh.
        let gain = if is_modern {
            Vec4::ONE
        } else {
            Vec3A::splat(lods.brightness).extend(1.0)
        };
        let emissive = if batch.map(Map::Night).is_some() {
            Vec4::ZERO
        } else {
            material.emissive
        };
        Some(Impostor {
            centre: centre.into(),
            radius: radius * frustum.magnification(-centre.dot(frustum.backwards)),
            diffuse: (material.diffuse * batch.tint * gain).into(),
            base: ((material.ambient + emissive) * batch.tint)
                .truncate()
                .into(),
            facing: facing.into(),
            specular: (material.specular * batch.tint.with_w(1.0)).into(),
        })
    }

    /// `volume` is the factor by which its matrix scales volumes.
    #[inline]
    fn passes_for_a_ball(&self, volume: f32) -> bool {
        if self.pixels <= ALWAYS {
            return true;
        }

        let flattening = 1.0 - volume.abs() / self.placed.stretch.powi(3);
        let error = self.lods.silhouette.error / self.batch.shape.radius
            + FLATTENING_WEIGHT * flattening
            + CONTRAST_WEIGHT * self.batch.contrast
            + HIGHLIGHT_WEIGHT * self.material.specular.truncate().max_element();
        error * self.pixels <= TOLERANCE && !self.batch.translucent
    }
}
