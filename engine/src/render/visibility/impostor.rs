//! Point impostors, the last level of detail: a model is one point, lit like a sphere of the same
//! projected area.

use std::f32::consts::PI;

use glam::Vec3A;

use super::frustum::Frustum;
use super::placed::Placed;
use crate::assets::LodChain;
use crate::render::prepare::{Batch, ItemMaterial, PaletteIndex};

/// The error of an impostor is taken to be at most this fraction of its radius. So at a tolerance of
/// 0.5 pixels, any mesh under 1.2 pixels in radius is drawn as a disc.
const WORST_ERROR: f32 = 0.417;
/// The largest radius of an impostor, in pixels.
pub const LARGEST: f32 = 6.0;

/// A model's rotation is ignored only if it changes the silhouette by less than this fraction of the
/// radius. A flat side also changes its brightness as it turns, so one with such a side is held to less.
const MAX_ROTATION_ERROR: f32 = 0.3;
const MAX_ROTATION_ERROR_IF_FLAT: f32 = 0.1;

// The error, in radii, that each way of differing from a plain sphere adds.
pub const FLATTENING_WEIGHT: f32 = 0.5;
const CONTRAST_WEIGHT: f32 = 2.0;
const HIGHLIGHT_WEIGHT: f32 = 0.2;

/// The mean visible normal has a length of 2/3 on a sphere, and 1 on a flat face. From this length on,
/// a model is increasingly lit as flat.
const LEAST_FLAT: f32 = 0.75;
/// From this length on, the model shows a flat side.
const FLAT_SIDE: f32 = 0.9;

/// What stands for 1 in [`Impostor::facing`].
const FACING_STEPS: f32 = 127.0;

#[derive(Clone, Copy, Debug)]
pub struct Impostor {
    pub centre: [f32; 3],
    /// In pixels.
    pub radius: f32,
    pub palette_index: PaletteIndex,
    /// [`Self::flat_normal`], in fixed point.
    pub facing: [i8; 4],
}

impl Impostor {
    /// The mean normal, scaled by the flatness: 0 for a sphere, and 1 for a plane.
    pub fn flat_normal(&self) -> Vec3A {
        let [x, y, z, _] = self.facing.map(f32::from);
        Vec3A::new(x, y, z) / FACING_STEPS
    }
}

/// The impostors that one culling task has found.
#[derive(Default)]
pub struct Points {
    pub impostors: Vec<Impostor>,
    pub has_translucent: bool,
}

impl Points {
    pub fn clear(&mut self) {
        self.impostors.clear();
        self.has_translucent = false;
    }
}

/// How well one disc stands for a batch's models, whichever way they are turned.
#[derive(Clone, Copy, Default)]
pub struct Roundness {
    /// The radius of a bounding sphere that is centred on the model's origin.
    pub bounding_radius: f32,
    /// That of the shape's own bounding sphere. The errors are fractions of it.
    pub radius: f32,
    pub disc_radius: f32,
    /// How far its shading is from a plain sphere's, and its silhouette's centre from its origin.
    pub shading_error: f32,
    /// How much the size of its silhouette changes as it turns.
    pub rotation_error: f32,
    /// The error is taken to be at most this.
    pub worst_error: f32,
    /// With a greater rotation error, its stretch's included, a model needs its matrix. It is 0 if all do.
    pub max_rotation_error: f32,
    pub may_glow: bool,
}

impl Roundness {
    pub fn of(batch: &Batch) -> Self {
        let shape = &batch.shape;
        let bounding_radius =
            shape.centre().length() + shape.radius * (1.0 + batch.atmosphere_height);
        let Some(lods) = shape.lods().filter(|_| !batch.has_translucent_impostors()) else {
            return Self {
                bounding_radius,
                ..Self::default()
            };
        };

        let (disc_radius, spread) = lods.disc;
        let silhouette = &lods.silhouette;
        let highlight_error = if batch.has_highlights {
            HIGHLIGHT_WEIGHT
        } else {
            0.0
        };
        let offset = silhouette.centre.length() / shape.radius;
        let shading_error =
            silhouette.error / shape.radius + CONTRAST_WEIGHT * batch.contrast + highlight_error;
        let has_flat_side = silhouette.greatest_flatness > FLAT_SIDE;
        Self {
            bounding_radius,
            radius: shape.radius,
            disc_radius,
            shading_error: shading_error.hypot(offset),
            rotation_error: spread / shape.radius,
            // The disc is drawn at the origin, so a model that lies far from that must be smaller.
            worst_error: WORST_ERROR.max(2.0 * offset),
            max_rotation_error: if has_flat_side {
                MAX_ROTATION_ERROR_IF_FLAT
            } else {
                MAX_ROTATION_ERROR
            },
            may_glow: batch.may_glow,
        }
    }
}

/// A model that is small on screen.
pub struct Candidate<'a> {
    pub placed: &'a Placed,
    pub batch: &'a Batch,
    pub lods: &'a LodChain,
    /// The radius of its bounds on screen.
    pub pixels: f32,
}

impl Candidate<'_> {
    #[inline]
    pub fn impostor(&self, frustum: &Frustum, palette_index: PaletteIndex) -> Impostor {
        let Self { placed, lods, .. } = *self;
        let cofactors = placed.cofactors();
        let handedness = placed.handedness();
        let centre = placed.point(lods.silhouette.centre);
        let towards_eye = if frustum.perspective {
            -centre.normalize()
        } else {
            frustum.backwards
        };
        // Its length is the factor by which areas that face the eye are stretched.
        let local_view = cofactors.transpose() * towards_eye * handedness;
        let outline = lods.silhouette.seen_from(local_view);
        let radius = (outline.area * local_view.length() / PI).sqrt();

        let mean_normal = Vec3A::from(outline.mean_normal);
        let flatness = (mean_normal.length() - LEAST_FLAT) / (1.0 - LEAST_FLAT);
        let mut facing = Vec3A::ZERO;
        if flatness > 0.0 {
            facing = (cofactors * mean_normal).normalize_or_zero() * flatness * handedness;
        }

        // Truncation keeps its length within 1.
        let facing = (facing * FACING_STEPS).extend(0.0).as_i8vec4();
        Impostor {
            centre: centre.into(),
            radius: radius * frustum.magnification(-centre.dot(frustum.backwards)),
            palette_index,
            facing: facing.into(),
        }
    }

    /// Whether an impostor's error would be within the `tolerance`, in pixels.
    #[inline]
    pub fn resembles_a_sphere(&self, material: impl Fn() -> ItemMaterial, tolerance: f32) -> bool {
        if WORST_ERROR * self.pixels <= tolerance {
            return true;
        }

        // Looking a material up misses the cache.
        let specular = if self.batch.has_highlights {
            material().specular.truncate().max_element()
        } else {
            0.0
        };
        let volume = self.placed.axes.determinant();
        let flattening = 1.0 - volume.abs() / self.placed.stretch.powi(3);
        let error = self.lods.silhouette.error / self.batch.shape.radius
            + FLATTENING_WEIGHT * flattening
            + CONTRAST_WEIGHT * self.batch.contrast
            + HIGHLIGHT_WEIGHT * specular;
        error * self.pixels <= tolerance && !self.batch.state.is_translucent
    }
}
