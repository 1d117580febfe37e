//! Levels of detail for any mesh, each with the error that decides when it may be shown.

use glam::{Vec2, Vec3};
use meshopt::{SimplifyOptions, VertexDataAdapter};
use orrery_geometry::mesh::{Faces, Mesh, Vertex};

use super::Shape;
use super::shape::compact;
use super::silhouette::Silhouette;

/// Counting the full mesh.
pub const MOST_LODS: usize = 32;
/// Above this many triangles, levels are far apart.
const LARGE: usize = 100_000;
/// From here down each level is made from the same mesh, so that errors do not pile up.
const SMALL: usize = 2000;
/// A mesh of more triangles gets no levels: making them would take minutes and many gigabytes.
const LARGEST: usize = 20_000_000;
const FEWEST_TRIANGLES: usize = 8;
/// How much a change of normal, and of texture coordinates, counts against a change of position.
const WEIGHTS: [f32; 5] = [0.2, 0.2, 0.2, 8.0, 8.0];

pub struct Lod {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// In the model's units.
    pub error: f32,
    /// Makes up for the light lost by interpolating it across larger triangles.
    pub gain: f32,
}

pub struct LodChain {
    /// The full mesh's triangles, in the order that suits the vertex cache.
    pub ordered: Vec<u32>,
    /// Ever coarser.
    pub levels: Vec<Lod>,
    pub silhouette: Silhouette,
    /// The mean length of the full mesh's interpolated normals: 1 for flat faces, less on coarse curves.
    pub brightness: f32,
}

/// The signed volume about `centre`, the area, and the brightness.
fn measure(vertices: &[Vertex], indices: &[u32], centre: Vec3) -> (f64, f64, f32) {
    let mut volume = 0.0;
    let mut area = 0.0;
    let mut light = 0.0;
    for triangle in indices.as_chunks::<3>().0 {
        let corners = triangle.map(|index| vertices[index as usize]);
        let [a, b, c] = corners.map(|corner| (corner.position - centre).as_dvec3());
        let [l, m, n] = corners.map(|corner| corner.normal.normalize_or_zero());
        let size = (b - a).cross(c - a).length() / 2.0;
        volume += a.dot(b.cross(c)) / 6.0;
        area += size;
        light += size * f64::from((l + m).length() + (m + n).length() + (n + l).length()) / 6.0;
    }
    (
        volume,
        area,
        if light > 0.0 {
            (light / area) as f32
        } else {
            1.0
        },
    )
}

impl LodChain {
    /// The coarsest level whose error is at most `allowed`; 0 is the full mesh.
    #[inline]
    pub fn level_within(&self, allowed: f32) -> u8 {
        self.levels.partition_point(|level| level.error <= allowed) as u8
    }

    pub(super) fn new(shape: &Shape) -> Self {
        let (volume, _, brightness) = measure(&shape.vertices, &shape.indices, shape.centre());
        let reorder = || meshopt::optimize_vertex_cache(&shape.indices, shape.vertices.len());
        let (mut levels, ordered) = rayon::join(
            || {
                if shape.indices.len() / 3 <= LARGEST {
                    simplify(shape)
                } else {
                    Vec::new()
                }
            },
            reorder,
        );
        for level in &mut levels {
            let (level_volume, area, level_brightness) =
                measure(&level.vertices, &level.indices, shape.centre());
            level.gain = (brightness / level_brightness).clamp(0.8, 1.25);
            if !shape.adjoins && area > 0.0 {
                inflate(
                    level,
                    (((volume - level_volume) / area) as f32).clamp(-level.error, level.error),
                );
            }
        }
        let light = levels
            .iter()
            .find(|level| level.indices.len() < 3 * 1500)
            .or(levels.last())
            .filter(|_| shape.indices.len() > 3 * 1500);
        let (vertices, indices) = light.map_or((&shape.vertices, &shape.indices), |level| {
            (&level.vertices, &level.indices)
        });
        let silhouette = Silhouette::new(vertices, indices, shape.centre(), shape.radius);
        Self {
            ordered,
            levels,
            silhouette,
            brightness,
        }
    }
}

fn simplify(shape: &Shape) -> Vec<Lod> {
    // Seams that cannot be seen would only hold the simplifier back.
    let welded = Mesh::from_corners(shape.indices.len(), |corner| {
        let vertex = shape.vertices[shape.indices[corner] as usize];
        let normal = (vertex.normal.normalize_or_zero() * 256.0).round() / 256.0;
        Vertex::new(
            vertex.position + 0.0,
            normal,
            if shape.textured {
                vertex.uv
            } else {
                Vec2::ZERO
            },
        )
    });
    let mut options = SimplifyOptions::ErrorAbsolute;
    options.set(SimplifyOptions::Permissive, !shape.textured);
    options.set(SimplifyOptions::LockBorder, shape.adjoins);
    let mut base = Lod {
        vertices: welded.vertices,
        indices: welded.corners,
        error: 0.0,
        gain: 1.0,
    };
    let mut levels = Vec::<Lod>::new();
    let mut count = base.indices.len() / 3;
    while count > FEWEST_TRIANGLES && levels.len() + 1 < MOST_LODS {
        let target = if count > LARGE {
            count / 3
        } else {
            count * 7 / 10
        }
        .max(FEWEST_TRIANGLES);
        let Some(mut level) = reduce(&base, target, options, shape.radius)
            .filter(|level| 10 * level.indices.len() <= 27 * count)
        else {
            break;
        };
        level.error = level
            .error
            .max(levels.last().map_or(0.0, |finer| finer.error));
        if count > SMALL {
            base = Lod {
                vertices: level.vertices.clone(),
                indices: level.indices.clone(),
                ..level
            };
        }
        count = level.indices.len() / 3;
        log::debug!(
            "level of {count} triangles, off by {} radii",
            level.error / shape.radius
        );
        levels.push(level);
    }
    levels
}

fn reduce(base: &Lod, triangles: usize, options: SimplifyOptions, radius: f32) -> Option<Lod> {
    let positions = VertexDataAdapter::new(
        meshopt::typed_to_bytes(&base.vertices),
        size_of::<Vertex>(),
        0,
    )
    .ok()?;
    let attributes: Vec<[f32; 5]> = base
        .vertices
        .iter()
        .map(|Vertex { normal, uv, .. }| [normal.x, normal.y, normal.z, uv.x, uv.y])
        .collect();
    let unlocked = vec![false; base.vertices.len()];
    let mut error = 0.0;
    let mut indices = meshopt::simplify_with_attributes_and_locks(
        &base.indices,
        &positions,
        attributes.as_flattened(),
        &WEIGHTS,
        size_of::<[f32; 5]>(),
        &unlocked,
        3 * triangles,
        radius,
        options,
        Some(&mut error),
    );
    meshopt::optimize_vertex_cache_in_place(&mut indices, base.vertices.len());
    let vertices = compact(&base.vertices, &mut indices);
    (!indices.is_empty()).then(|| Lod {
        vertices,
        indices,
        error: error.hypot(base.error),
        gain: 1.0,
    })
}

/// Simplifying cuts corners, so a rounded mesh shrinks. Pushing its surface out restores its outline.
fn inflate(level: &mut Lod, distance: f32) {
    let mut smooth = Mesh::new(
        level.vertices.clone(),
        level.indices.clone(),
        Faces::TRIANGLES,
    );
    smooth.smooth_normals();
    for (vertex, smooth) in level.vertices.iter_mut().zip(smooth.vertices) {
        vertex.position += smooth.normal * distance;
    }
}
