//! What a mesh looks like from far away, for drawing it as a point impostor.
//!
//! The mesh is rasterised orthographically from 96 directions. Each view gives the area that it covers,
//! the mean of its normals, and how much it differs from the shaded disc that will replace it.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec2, Vec3, Vec3A};
use orrery_geometry::mesh::Vertex;

/// The view directions lie on a cube map with this many cells along each side of a face.
const CELLS: usize = 4;
const VIEWS: usize = 6 * CELLS * CELLS;
/// The width and height of a view.
const PIXELS: usize = 40;
/// The area of a pixel, for a mesh of radius 1.
const PIXEL_AREA: f32 = 4.0 / (PIXELS * PIXELS) as f32;

pub struct Silhouette {
    outlines: Box<[Outline; VIEWS]>,
    /// The centroid of the covered pixels, over all views.
    pub centre: Vec3,
    /// How much its outline and shading differ from a sphere's, as a length in the model's units.
    pub error: f32,
    /// The greatest length of any view's mean normal: 2/3 for a sphere, and 1 for a flat face.
    pub greatest_flatness: f32,
}

/// The mesh as seen from one direction.
#[derive(Clone, Copy, Default)]
pub struct Outline {
    pub mean_normal: Vec3,
    pub area: f32,
}

/// A covered pixel.
struct Sample {
    /// From the centre, in the image plane, in bounding radii.
    offset: Vec3,
    normal: Vec3,
}

impl Silhouette {
    pub(super) fn new(vertices: &[Vertex], indices: &[u32], centre: Vec3, radius: f32) -> Self {
        let radius = radius.max(f32::MIN_POSITIVE);
        let views: Vec<Vec<Sample>> = (0..VIEWS)
            .map(|view| rasterise(vertices, indices, centre, radius, direction(view)))
            .collect();

        // Projection onto a random plane keeps two thirds of an offset on average.
        let count = views.iter().map(Vec::len).sum::<usize>().max(1) as f32;
        let offsets = views.iter().flatten().map(|sample| sample.offset);
        let centroid = 1.5 * offsets.sum::<Vec3>() / count;

        let mut outlines = Box::new([Outline::default(); VIEWS]);
        let mut error = 0f32;
        let mut vanishes = false;
        for (view, samples) in views.iter().enumerate() {
            if samples.is_empty() {
                vanishes = true;
                continue;
            }
            error = error.max(difference_from_sphere(samples, direction(view), centroid));
            outlines[view] = Outline {
                mean_normal: samples.iter().map(|sample| sample.normal).sum::<Vec3>()
                    / samples.len() as f32,
                area: samples.len() as f32 * PIXEL_AREA * radius * radius,
            };
        }
        let flatness = outlines.iter().map(|outline| outline.mean_normal.length());
        Self {
            greatest_flatness: flatness.fold(0.0, f32::max),
            outlines,
            centre: centre + centroid * radius,
            error: if vanishes { radius } else { error * radius },
        }
    }

    /// The mean radius of the discs with the same areas as its views, and the largest deviation from that mean.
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

    /// Looks up the view nearest to the direction `towards`, in model space, as in a cube map.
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
    let cell_centre = |index: usize| (2 * (index % CELLS) + 1) as f32 / CELLS as f32 - 1.0;

    let mut direction = Vec3::ZERO;
    direction[face % 3] = if face < 3 { 1.0 } else { -1.0 };
    direction[(face + 1) % 3] = cell_centre(view);
    direction[(face + 2) % 3] = cell_centre(view / CELLS);
    direction.normalize()
}

/// Compares a view with a sphere of the same projected area. Returns the wrongly shaded area divided by
/// the disc's circumference, in bounding radii.
fn difference_from_sphere(samples: &[Sample], towards: Vec3, centroid: Vec3) -> f32 {
    let disc_radius = (samples.len() as f32 * PIXEL_AREA / PI).sqrt();
    let disc_centre = centroid.reject_from_normalized(towards);
    let pixel_error = |sample: &Sample| {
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
    samples.iter().map(pixel_error).sum::<f32>() * PIXEL_AREA / (TAU * disc_radius)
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
    let mut z_buffer = [f32::MIN; PIXELS * PIXELS];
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

        let corner_z = Vec3::from(offsets.map(|offset| offset.dot(towards)));
        let low = (a.min(b).min(c) + 1.0).as_uvec2();
        let high = (a.max(b).max(c) + 1.0)
            .as_uvec2()
            .min(UVec2::splat(PIXELS as u32));
        for y in low.y..high.y {
            for x in low.x..high.x {
                let [a, b, c] = [a, b, c].map(|corner| corner - Vec2::new(x as f32, y as f32));
                let barycentric = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
                let z = barycentric.dot(corner_z);
                let pixel = y as usize * PIXELS + x as usize;
                if barycentric.min_element() >= 0.0 && z > z_buffer[pixel] {
                    z_buffer[pixel] = z;
                    normals[pixel] = (0..3)
                        .map(|corner| corners[corner].normal * barycentric[corner])
                        .sum();
                }
            }
        }
    }

    let along = |index: usize| (index as f32 + 0.5) / half - 1.0;
    let covered = (0..z_buffer.len()).filter(|&pixel| z_buffer[pixel] > f32::MIN);
    let sample = |pixel: usize| Sample {
        offset: right * along(pixel % PIXELS) + up * along(pixel / PIXELS),
        normal: normals[pixel].normalize_or_zero(),
    };
    covered.map(sample).collect()
}
