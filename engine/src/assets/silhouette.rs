//! What a mesh looks like from far away, for drawing it as one lit point.
//!
//! The mesh is rasterised from all round. Each view gives the area that it covers and the mean of
//! its normals, and how far it is from the lit disc that will stand for it.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec2, Vec3, Vec3A};
use orrery_geometry::mesh::Vertex;

/// Views along each side of each face of a cube.
const CELLS: usize = 4;
const VIEWS: usize = 6 * CELLS * CELLS;
/// Along each side of a view.
const PIXELS: usize = 40;
/// In square radii.
const PIXEL_AREA: f32 = 4.0 / (PIXELS * PIXELS) as f32;

pub struct Silhouette {
    outlines: Box<[Outline; VIEWS]>,
    /// The middle of what is seen, over all views.
    pub centre: Vec3,
    /// How far, in the model's units, its outline and shading stray from a ball's.
    pub error: f32,
}

/// The mesh as seen from one direction.
#[derive(Clone, Copy, Default)]
pub struct Outline {
    pub mean_normal: Vec3,
    pub area: f32,
}

/// A covered pixel.
struct Sample {
    /// Across the view, in radii.
    offset: Vec3,
    normal: Vec3,
}

impl Silhouette {
    pub(super) fn new(vertices: &[Vertex], indices: &[u32], centre: Vec3, radius: f32) -> Self {
        let radius = radius.max(f32::MIN_POSITIVE);
        let pictures: Vec<Vec<Sample>> = (0..VIEWS)
            .map(|view| rasterise(vertices, indices, centre, radius, direction(view)))
            .collect();

        // A view sees only the two thirds of an offset that lie across it.
        let count = pictures.iter().map(Vec::len).sum::<usize>().max(1) as f32;
        let offsets = pictures.iter().flatten().map(|sample| sample.offset);
        let middle = 1.5 * offsets.sum::<Vec3>() / count;

        let mut outlines = Box::new([Outline::default(); VIEWS]);
        let mut error = 0f32;
        let mut vanishes = false;
        for (view, picture) in pictures.iter().enumerate() {
            if picture.is_empty() {
                vanishes = true;
                continue;
            }
            error = error.max(difference_from_ball(picture, direction(view), middle));
            outlines[view] = Outline {
                mean_normal: picture.iter().map(|sample| sample.normal).sum::<Vec3>()
                    / picture.len() as f32,
                area: picture.len() as f32 * PIXEL_AREA * radius * radius,
            };
        }
        Self {
            outlines,
            centre: centre + middle * radius,
            error: if vanishes { radius } else { error * radius },
        }
    }

    /// The mean radius of the discs of its views, and the furthest that one is from that.
    pub fn mean_radius(&self) -> (f32, f32) {
        let radii = self
            .outlines
            .iter()
            .map(|outline| (outline.area / PI).sqrt());
        let mean = radii.clone().sum::<f32>() / VIEWS as f32;
        (
            mean,
            radii
                .map(|radius| (radius - mean).abs())
                .fold(0.0, f32::max),
        )
    }

    /// The nearest view to the one from `towards`, in the model's frame.
    #[inline]
    pub fn seen_from(&self, towards: Vec3A) -> Outline {
        let axis = towards.abs().max_position();
        let parts = towards.to_array();
        let face = if parts[axis] < 0.0 { axis + 3 } else { axis };

        let half = CELLS as f32 / 2.0;
        let scale = half / parts[axis].abs();
        let cell =
            |turn: usize| ((parts[(axis + turn) % 3] * scale + half) as usize).min(CELLS - 1);
        self.outlines[(face * CELLS + cell(2)) * CELLS + cell(1)]
    }
}

/// The unit direction from which `view` looks.
fn direction(view: usize) -> Vec3 {
    let face = view / (CELLS * CELLS);
    let middle_of_cell = |index: usize| (2 * (index % CELLS) + 1) as f32 / CELLS as f32 - 1.0;

    let mut direction = Vec3::ZERO;
    direction[face % 3] = if face < 3 { 1.0 } else { -1.0 };
    direction[(face + 1) % 3] = middle_of_cell(view);
    direction[(face + 2) % 3] = middle_of_cell(view / CELLS);
    direction.normalize()
}

/// The wrongly shaded area against a ball of the same area, spread along its rim, in radii.
fn difference_from_ball(picture: &[Sample], towards: Vec3, middle: Vec3) -> f32 {
    let disc_radius = (picture.len() as f32 * PIXEL_AREA / PI).sqrt();
    let disc_centre = middle.reject_from_normalized(towards);
    let wrongness = |sample: &Sample| {
        let across = (sample.offset - disc_centre) / disc_radius;
        let height_squared = 1.0 - across.length_squared();
        if height_squared < 0.0 {
            // A pixel outside the disc is wrong twice: here, and where the disc has one too many.
            return 2.0;
        }
        sample
            .normal
            .distance(across + towards * height_squared.sqrt())
            / 2.0
    };
    picture.iter().map(wrongness).sum::<f32>() * PIXEL_AREA / (TAU * disc_radius)
}

fn rasterise(
    vertices: &[Vertex],
    indices: &[u32],
    centre: Vec3,
    radius: f32,
    towards: Vec3,
) -> Vec<Sample> {
    let right = towards.any_orthonormal_vector();
    let up = towards.cross(right);
    let half = PIXELS as f32 / 2.0;
    let mut heights = [f32::MIN; PIXELS * PIXELS];
    let mut normals = [Vec3::ZERO; PIXELS * PIXELS];

    for triangle in indices.as_chunks::<3>().0 {
        let corners = triangle.map(|index| vertices[index as usize]);
        let offsets = corners.map(|corner| (corner.position - centre) / radius);
        let [a, b, c] = offsets
            .map(|offset| Vec2::new(offset.dot(right), offset.dot(up)) * half + (half - 0.5));
        let area = (b - a).perp_dot(c - a);
        if area <= 0.0 {
            continue;
        }

        let corner_heights = Vec3::from(offsets.map(|offset| offset.dot(towards)));
        let low = (a.min(b).min(c) + 1.0).as_uvec2();
        let high = (a.max(b).max(c) + 1.0)
            .as_uvec2()
            .min(UVec2::splat(PIXELS as u32));
        for y in low.y..high.y {
            for x in low.x..high.x {
                let [a, b, c] = [a, b, c].map(|corner| corner - Vec2::new(x as f32, y as f32));
                let weights = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
                let height = weights.dot(corner_heights);
                let pixel = y as usize * PIXELS + x as usize;
                if weights.min_element() >= 0.0 && height > heights[pixel] {
                    heights[pixel] = height;
                    normals[pixel] = (0..3)
                        .map(|corner| corners[corner].normal * weights[corner])
                        .sum();
                }
            }
        }
    }

    let along = |index: usize| (index as f32 + 0.5) / half - 1.0;
    let covered = (0..heights.len()).filter(|&pixel| heights[pixel] > f32::MIN);
    let sample = |pixel: usize| Sample {
        offset: right * along(pixel % PIXELS) + up * along(pixel / PIXELS),
        normal: normals[pixel].normalize_or_zero(),
    };
    covered.map(sample).collect()
}
