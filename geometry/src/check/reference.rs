//! The right model, prepared for finding what lies at a place on it.

use glam::{Vec2, Vec3};

use super::revolution::Revolution;
use super::surface::{Surface, sample_indices};
use crate::mesh::{Bvh, Vertex};

/// A vertex is the reference's within this fraction of a typical edge, or of the size if that is less.
const MATCH_FRACTION_OF_EDGE: f32 = 0.02;
const MATCH_FRACTION_OF_SIZE: f32 = 4e-3;
/// The same for a model that is written with few decimals.
const MAX_FRACTION_OF_EDGE: f32 = 0.2;
const MAX_FRACTION_OF_SIZE: f32 = 0.01;
/// Faces whose cosine is below this meet at an edge of the shape, not of its tessellation.
const CREASE_COSINE: f32 = 0.15;
const SAMPLE: usize = 2000;

pub(super) struct Reference<'a> {
    pub surface: &'a Surface<'a>,
    /// Its corners are indices of vertices.
    pub bvh: Bvh<'a>,
    /// How near a vertex must be to one of the reference's to be the same.
    pub tolerance: f32,
}

impl<'a> Reference<'a> {
    /// `positions` are those of the surface's vertices. There must be a face.
    /// The tolerance allows for the decimals with which `model` was written.
    pub fn new(surface: &'a Surface, positions: &'a [Vec3], model: &Surface) -> Self {
        let widest = (MAX_FRACTION_OF_EDGE * surface.typical_edge)
            .min(MAX_FRACTION_OF_SIZE * surface.size());
        let triangles = surface.faces.iter().map(|face| face.vertices).collect();
        Self {
            surface,
            bvh: Bvh::new(positions, triangles),
            tolerance: match_tolerance(surface).max(rounding_error(model).min(widest)),
        }
    }

    fn corners(&self, vertices: [u32; 3]) -> [Vertex; 3] {
        vertices.map(|vertex| self.surface.vertices[vertex as usize])
    }

    pub fn has_vertex_at(&self, point: Vec3) -> bool {
        let is_near = |corner: &Vertex| corner.position.abs_diff_eq(point, self.tolerance);
        let closest = self.bvh.closest_within(point, self.tolerance);
        closest.is_some_and(|closest| self.corners(closest.corners).iter().any(is_near))
    }

    /// The nearest triangle. A small radius is tried first, since it prunes far more of a fan's long triangles.
    pub fn nearest(&self, point: Vec3) -> Option<Counterpart> {
        let radii = [self.tolerance, self.surface.size()];
        radii
            .into_iter()
            .find_map(|radius| self.counterpart(point, radius))
    }

    /// The nearest triangle within `distance` of `point`.
    pub fn counterpart(&self, point: Vec3, distance: f32) -> Option<Counterpart> {
        let closest = self.bvh.closest_within(point, distance)?;
        Some(Counterpart {
            corners: self.corners(closest.corners),
            barycentric: closest.barycentric,
            normal: self.bvh.normal(&closest),
        })
    }
}

/// A point on one of the reference's triangles.
pub(super) struct Counterpart {
    pub corners: [Vertex; 3],
    pub barycentric: [f32; 3],
    pub normal: Vec3,
}

impl Counterpart {
    pub fn uv(&self) -> Vec2 {
        let weighted = self.corners.iter().zip(self.barycentric);
        weighted.map(|(corner, weight)| corner.uv * weight).sum()
    }
}

fn match_tolerance(surface: &Surface) -> f32 {
    let tolerance = (MATCH_FRACTION_OF_EDGE * surface.typical_edge)
        .min(MATCH_FRACTION_OF_SIZE * surface.size());
    tolerance.max(f32::MIN_POSITIVE)
}

/// How far its points may be from their true places, if they have only two or three decimals; else 0.
fn rounding_error(model: &Surface) -> f32 {
    const HALF_A_DIAGONAL: f32 = 0.87;
    let is_multiple_of = |unit: &f32| {
        let mut scaled =
            sample_indices(model.points.len(), SAMPLE).map(|point| model.points[point] / *unit);
        scaled.all(|point| point.abs_diff_eq(point.round(), 0.01))
    };
    [0.01, 0.001]
        .into_iter()
        .find(is_multiple_of)
        .map_or(0.0, |unit| HALF_A_DIAGONAL * unit)
}

pub(super) fn revolution(surface: &Surface) -> Option<Revolution> {
    Revolution::of(&surface.points, match_tolerance(surface) / 4.0)
}

/// About how far the smooth shape may lie from the triangles that stand for it.
///
/// An arc that turns by an angle θ over a chord c rises about c θ / 8 above it, and a cell curves in two directions.
pub(super) fn chord_error(surface: &Surface) -> f32 {
    let errors = sample_indices(surface.faces.len(), SAMPLE).flat_map(|index| {
        let face = &surface.faces[index];
        let [a, b, c] = surface.corners(face).map(|corner| corner.position);
        let chord = a.distance(b).max(b.distance(c)).max(c.distance(a));
        let cosines = surface
            .neighbours(index)
            .map(|other| surface.faces[other].normal.dot(face.normal).abs());
        cosines
            .filter(|&cosine| cosine > CREASE_COSINE)
            .map(move |cosine| chord * cosine.min(1.0).acos() / 8.0)
    });
    let sagitta = revolution(surface).map_or(0.0, |revolution| revolution.sagitta());
    errors.fold(sagitta, f32::max)
}
