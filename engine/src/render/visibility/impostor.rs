//! Point impostors, the last level of detail: a model is one point, lit like a sphere of the same
//! projected area.

use std::f32::consts::PI;

use glam::{Vec3A, Vec4};

use super::frustum::Frustum;
use super::placed::Placed;
use crate::assets::LodChain;
use crate::render::Frame;
use crate::render::prepare::{Batch, ItemMaterial};
use crate::scene::Map;

/// The error of an impostor is taken to be at most this fraction of its radius. So at a tolerance of
/// 0.5 pixels, any mesh under 1.2 pixels in radius is drawn as a disc.
const WORST_ERROR: f32 = 0.417;
/// The largest radius of an impostor, in pixels.
pub const LARGEST: f32 = 6.0;

/// A model's rotation is ignored only if it changes the silhouette by less than this fraction of the
/// radius.
const MOST_ROTATION_ERROR: f32 = 0.1;

// The error, in radii, that each way of differing from a plain sphere adds.
const FLATTENING_WEIGHT: f32 = 0.5;
const CONTRAST_WEIGHT: f32 = 2.0;
const HIGHLIGHT_WEIGHT: f32 = 0.2;

/// The mean visible normal has a length of 2/3 on a sphere, and 1 on a flat face. From this length on,
/// a model is increasingly lit as flat.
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
    /// The mean normal, scaled by the flatness: 0 for a sphere, and 1 for a plane.
    pub facing: [f32; 3],
    /// With the shininess last.
    pub specular: [f32; 4],
}

/// An impostor of a round model. Its colours are looked up later, since it may turn out to be hidden.
#[derive(Clone, Copy)]
pub struct RoundImpostor {
    pub centre: [f32; 3],
    /// In pixels.
    pub radius: f32,
    pub item: u32,
}

/// The impostors that one culling task has found.
#[derive(Default)]
pub struct Points {
    pub round: Vec<RoundImpostor>,
    pub others: Vec<Impostor>,
}

impl Points {
    pub fn count(&self) -> usize {
        self.round.len() + self.others.len()
    }

    pub fn are_opaque(&self) -> bool {
        self.others.iter().all(|other| other.diffuse[3] == 1.0)
    }

    /// The centre of each, and its radius in pixels.
    pub fn discs(&self) -> impl Iterator<Item = (Vec3A, f32)> {
        let round = self
            .round
            .iter()
            .map(|tiny| (tiny.centre.into(), tiny.radius));
        round.chain(
            self.others
                .iter()
                .map(|other| (other.centre.into(), other.radius)),
        )
    }

    #[inline]
    pub fn impostor(&self, frame: &Frame, number: usize) -> Impostor {
        let Some(&RoundImpostor {
            centre,
            radius,
            item,
        }) = self.round.get(number)
        else {
            return self.others[number - self.round.len()];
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

/// Decides whether a batch's models can be impostors regardless of their rotation.
#[derive(Clone, Copy)]
pub struct Roundness {
    /// The radius of a bounding sphere that is centred on the model's origin.
    pub bounding_radius: f32,
    pub disc_radius: f32,
    /// A model is a `RoundImpostor` while its bounding radius in pixels is below this.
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
        let rotation_error = (spread + lods.silhouette.centre.length()) / bounding_radius;
        let shading_error = lods.silhouette.error / batch.shape.radius
            + CONTRAST_WEIGHT * batch.contrast
            + if has_highlights {
                HIGHLIGHT_WEIGHT
            } else {
                0.0
            };
        let largest = tolerance / shading_error.min(WORST_ERROR).hypot(rotation_error);
        let is_round = rotation_error < MOST_ROTATION_ERROR;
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

/// A model that is small on screen.
pub struct Candidate<'a> {
    pub placed: &'a Placed,
    pub batch: &'a Batch,
    pub lods: &'a LodChain,
    pub material: &'a ItemMaterial,
    /// The radius of its bounds on screen.
    pub pixels: f32,
}

impl Candidate<'_> {
    /// Its impostor, if the error is within the tolerance.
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
        if is_modern && material.glows() || !self.resembles_a_sphere(volume, frustum.tolerance) {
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

    /// `volume` is the determinant of the model matrix.
    #[inline]
    fn resembles_a_sphere(&self, volume: f32, tolerance: f32) -> bool {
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
