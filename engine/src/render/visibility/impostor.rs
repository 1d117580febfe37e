//! The last level of detail: a body as one point, lit like a ball of the same area.

use std::f32::consts::PI;

use glam::{Vec3A, Vec4};

use super::frustum::Frustum;
use super::placed::Placed;
use crate::assets::LodChain;
use crate::render::Frame;
use crate::render::prepare::{Batch, ItemMaterial};
use crate::scene::Map;

/// No shape strays further from its disc than this share of its radius, to the eye.
const WORST_ERROR: f32 = 0.417;
/// Nothing with a larger radius, in pixels, is one.
pub const LARGEST: f32 = 6.0;

/// A body whose disc changes more as it turns, as a share of its radius, would be seen not to twinkle.
const MOST_TURNING_ERROR: f32 = 0.1;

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

/// An impostor that has no colours yet, since it may turn out to be hidden.
#[derive(Clone, Copy)]
pub struct Speck {
    pub centre: [f32; 3],
    /// In pixels.
    pub radius: f32,
    pub item: u32,
}

/// Some of a frame's bodies that are drawn as points.
#[derive(Default)]
pub struct Points {
    pub specks: Vec<Speck>,
    pub others: Vec<Impostor>,
}

impl Points {
    pub fn count(&self) -> usize {
        self.specks.len() + self.others.len()
    }

    pub fn are_opaque(&self) -> bool {
        self.others.iter().all(|other| other.diffuse[3] == 1.0)
    }

    /// The centre of each, and its radius in pixels.
    pub fn discs(&self) -> impl Iterator<Item = (Vec3A, f32)> {
        let specks = self
            .specks
            .iter()
            .map(|speck| (speck.centre.into(), speck.radius));
        specks.chain(
            self.others
                .iter()
                .map(|other| (other.centre.into(), other.radius)),
        )
    }

    #[inline]
    pub fn impostor(&self, frame: &Frame, number: usize) -> Impostor {
        let Some(&Speck {
            centre,
            radius,
            item,
        }) = self.specks.get(number)
        else {
            return self.others[number - self.specks.len()];
        };
        let scene = frame.scene;
        let batch = &scene.batches[scene.items[item as usize].batch as usize];
        Impostor::round(
            centre,
            radius,
            batch,
            &frame.material(item),
            frame.is_modern(),
        )
    }

    pub fn impostors(&self, frame: &Frame) -> impl Iterator<Item = Impostor> {
        (0..self.count()).map(|number| self.impostor(frame, number))
    }
}

/// What decides whether a batch's bodies may be drawn with no regard to how they are turned.
#[derive(Clone, Copy)]
pub struct Roundness {
    /// Of a sphere round the model's origin.
    pub bounding_radius: f32,
    pub disc_radius: f32,
    /// Below this bounding radius in pixels, it is a plain disc.
    pub largest: f32,
}

impl Roundness {
    pub fn of(batch: &Batch, has_highlights: bool, tolerance: f32) -> Self {
        let bounding_radius =
            batch.shape.centre().length() + batch.shape.radius * (1.0 + batch.atmosphere_height);
        let Some(lods) = batch.shape.lods().filter(|_| !batch.state.is_translucent) else {
            return Self {
                bounding_radius,
                disc_radius: 0.0,
                largest: 0.0,
            };
        };

        let (disc_radius, spread) = lods.disc;
        let turning_error = (spread + lods.silhouette.centre.length()) / bounding_radius;
        let shading_error = lods.silhouette.error / batch.shape.radius
            + CONTRAST_WEIGHT * batch.contrast
            + if has_highlights {
                HIGHLIGHT_WEIGHT
            } else {
                0.0
            };
        let largest = tolerance / shading_error.min(WORST_ERROR).hypot(turning_error);
        let is_round = turning_error < MOST_TURNING_ERROR;
        Self {
            bounding_radius,
            disc_radius,
            largest: if is_round { largest.min(LARGEST) } else { 0.0 },
        }
    }
}

impl Impostor {
    #[inline]
    fn round(
        centre: [f32; 3],
        radius: f32,
        batch: &Batch,
        material: &ItemMaterial,
        is_modern: bool,
    ) -> Self {
        // Classic shading interpolates light between vertices, which dims a coarse mesh.
        let lods = batch.shape.lods().filter(|_| !is_modern);
        let gain = Vec3A::splat(lods.map_or(1.0, |lods| lods.brightness)).extend(1.0);
        let emissive = if batch.map(Map::Night).is_some() {
            Vec4::ZERO
        } else {
            material.emissive
        };
        Self {
            centre,
            radius,
            diffuse: (material.diffuse * batch.tint * gain).into(),
            base: ((material.ambient + emissive) * batch.tint)
                .truncate()
                .into(),
            facing: [0.0; 3],
            specular: (material.specular * batch.tint.with_w(1.0)).into(),
        }
    }
}

/// A body that is small on screen.
pub struct Candidate<'a> {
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
        if is_modern && material.glows() || !self.passes_for_a_ball(volume, frustum.tolerance) {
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

        Some(Impostor {
            facing: facing.into(),
            ..Impostor::round(
                centre.into(),
                radius * frustum.magnification(-centre.dot(frustum.backwards)),
                batch,
                material,
                is_modern,
            )
        })
    }

    /// `volume` is the factor by which its matrix scales volumes.
    #[inline]
    fn passes_for_a_ball(&self, volume: f32, tolerance: f32) -> bool {
        if WORST_ERROR * self.pixels <= tolerance {
            return true;
        }

        let flattening = 1.0 - volume.abs() / self.placed.stretch.powi(3);
        let error = self.lods.silhouette.error / self.batch.shape.radius
            + FLATTENING_WEIGHT * flattening
            + CONTRAST_WEIGHT * self.batch.contrast
            + HIGHLIGHT_WEIGHT * self.material.specular.truncate().max_element();
        error * self.pixels <= tolerance && !self.batch.state.is_translucent
    }
}
