//! What a mesh looks like from far away: the last level of detail, drawn as one lit point.
//!
//! The mesh is rasterised from all round. Each view gives the area it covers and the mean of its
//! normals, and how far it is from the lit disc that will stand for it.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec3A, Vec4};
use orrery_geometry::mesh::Vertex;

/// Views along each side of each face of a cube.
const VIEWS: usize = 4;
const PIXELS: usize = 40;

pub struct Silhouette {
    /// For each view, the mean visible normal and the area covered.
    views: Box<[Vec4; 6 * VIEWS * VIEWS]>,
    /// The middle of what is seen, over all views.
    pub centre: Vec3,
    /// How far, in the model's units, its outline and shading stray from a ball's.
    pub error: f32,
}

/// A covered pixel: its offset across the view in radii, and the normal there.
type Texel = (Vec3, Vec3);

impl Silhouette {
    pub(super) fn new(vertices: &[Vertex], indices: &[u32], centre: Vec3, radius: f32) -> Self {
        let radius = radius.max(1e-30);
        let towards = |view: usize| {
            let face = view / (VIEWS * VIEWS);
            let cell = |index: usize| (2 * (index % VIEWS) + 1) as f32 / VIEWS as f32 - 1.0;
            let mut direction = Vec3::ZERO;
            direction[face % 3] = if face < 3 { 1.0 } else { -1.0 };
            direction[(face + 1) % 3] = cell(view);
            direction[(face + 2) % 3] = cell(view / VIEWS);
            direction.normalize()
        };
        let pictures: Vec<Vec<Texel>> = (0..6 * VIEWS * VIEWS)
            .map(|view| rasterise(vertices, indices, centre, radius, towards(view)))
            .collect();
        // A view sees only the two thirds of an offset that lie across it.
        let count = pictures.iter().map(Vec::len).sum::<usize>().max(1) as f32;
        let middle = 1.5 * pictures.iter().flatten().map(|texel| texel.0).sum::<Vec3>() / count;
        let mut views = Box::new([Vec4::ZERO; 6 * VIEWS * VIEWS]);
        let mut error = 0f32;
        let pixel = (2.0 / PIXELS as f32).powi(2);
        for (view, picture) in pictures
            .iter()
            .enumerate()
            .filter(|(_, picture)| !picture.is_empty())
        {
            let towards = towards(view);
            let area = picture.len() as f32 * pixel;
            let disc = (area / PI).sqrt();
            let mut stray = 0.0;
            for &(offset, normal) in picture {
                let across = (offset - middle.reject_from_normalized(towards)) / disc;
                let inside = 1.0 - across.length_squared();
                // A pixel outside the disc is wrong twice: here, and where the disc has one too many.
                stray += if inside < 0.0 {
                    2.0
                } else {
                    0.5 * normal.distance(across + towards * inside.sqrt())
                };
            }
            error = error.max(stray * pixel / (TAU * disc));
            views[view] = (picture.iter().map(|texel| texel.1).sum::<Vec3>()
                / picture.len() as f32)
                .extend(area * radius * radius);
        }
        let hidden_side = pictures.iter().any(Vec::is_empty);
        Self {
            views,
            centre: centre + middle * radius,
            error: radius * if hidden_side { 1.0 } else { error },
        }
    }

    /// The mean normal (xyz) and the area (w) seen from `towards`, in the model's frame.
    #[inline]
    pub fn seen_from(&self, towards: Vec3A) -> Vec4 {
        let axis = towards.abs().max_position();
        let parts = towards.to_array();
        let scale = VIEWS as f32 / 2.0 / parts[axis].abs();
        let cell = |other: usize| {
            ((parts[(axis + other) % 3] * scale + VIEWS as f32 / 2.0) as usize).min(VIEWS - 1)
        };
        self.views
            [((axis + if parts[axis] < 0.0 { 3 } else { 0 }) * VIEWS + cell(2)) * VIEWS + cell(1)]
    }
}

fn rasterise(
    vertices: &[Vertex],
    indices: &[u32],
    centre: Vec3,
    radius: f32,
    towards: Vec3,
) -> Vec<Texel> {
    let right = towards.any_orthonormal_vector();
    let up = towards.cross(right);
    let half = PIXELS as f32 / 2.0;
    let mut nearest = [(f32::MIN, Vec3::ZERO); PIXELS * PIXELS];
    for triangle in indices.as_chunks::<3>().0 {
        let corners = triangle.map(|index| vertices[index as usize]);
        let offsets = corners.map(|corner| (corner.position - centre) / radius);
        let [a, b, c] = offsets
            .map(|offset| Vec2::new(offset.dot(right), offset.dot(up)) * half + (half - 0.5));
        let area = (b - a).perp_dot(c - a);
        if area <= 0.0 {
            continue;
        }
        let low = (a.min(b).min(c) + 1.0).as_uvec2();
        let high = (a.max(b).max(c) + 1.0)
            .as_uvec2()
            .min(glam::UVec2::splat(PIXELS as u32));
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let at = Vec2::new(x as f32, y as f32);
            let weights = Vec3::new(
                (b - at).perp_dot(c - at),
                (c - at).perp_dot(a - at),
                (a - at).perp_dot(b - at),
            ) / area;
            let depth = weights.dot(offsets.map(|offset| offset.dot(towards)).into());
            let slot = &mut nearest[y as usize * PIXELS + x as usize];
            if weights.min_element() >= 0.0 && depth > slot.0 {
                *slot = (
                    depth,
                    (0..3)
                        .map(|corner| corners[corner].normal * weights[corner])
                        .sum(),
                );
            }
        }
    }
    let along = |index: usize| (index as f32 + 0.5) / half - 1.0;
    let covered = nearest
        .iter()
        .enumerate()
        .filter(|(_, pixel)| pixel.0 > f32::MIN);
    covered
        .map(|(index, pixel)| {
            (
                right * along(index % PIXELS) + up * along(index / PIXELS),
                pixel.1.normalize_or_zero(),
            )
        })
        .collect()
}
