//! Levels of detail (LODs) for any mesh, each with the error that decides when it may be shown.
//!
//! meshoptimizer makes them by edge collapse with quadric error metrics (Garland and Heckbert, 1997).

use glam::{Vec2, Vec3};
use meshopt::{SimplifyOptions, VertexDataAdapter};
use orrery_geometry::formats::gather;
use orrery_geometry::mesh::{Faces, Mesh, Vertex};

use super::silhouette::Silhouette;
use super::triangles::{Extra, TriangleMesh, compact};

/// The length of the longest chain, including the full mesh.
pub const MOST_LODS: usize = 32;
/// Above this many triangles each level keeps a third of them; below it, seven tenths.
const LARGE_MESH: usize = 100_000;
/// Below this many triangles, all levels are made from one mesh, so that their errors do not accumulate.
const SMALL_MESH: usize = 2000;
/// A mesh of more triangles gets no levels: making them would take minutes and many gigabytes.
const MAX_TRIANGLES: usize = 20_000_000;
const MIN_TRIANGLES: usize = 8;
/// The silhouette is taken from the first level with fewer triangles, which is fine enough for it.
const SILHOUETTE_TRIANGLES: usize = 1500;
/// The chain ends at a level that keeps more than this fraction of the previous level's triangles.
const MAX_KEPT_FRACTION: f64 = 0.9;
/// A greater correction of brightness would show when levels change.
const MAX_GAIN: f32 = 1.25;
/// Normals that are equal once rounded to this many steps do not make a seam.
const NORMAL_STEPS: f32 = 256.0;
/// The weights of the normal, the texture coordinates and the colour in the error metric. Position has weight 1.
const ATTRIBUTE_WEIGHTS: [f32; 8] = [0.2, 0.2, 0.2, 8.0, 8.0, 1.0, 1.0, 1.0];
/// A mesh with no vertex colours uses only this many of the weights.
const PLAIN_ATTRIBUTES: usize = 5;

#[derive(Clone)]
pub struct Lod {
    pub vertices: Vec<Vertex>,
    pub extras: Vec<Extra>,
    pub indices: Vec<u32>,
    /// The geometric error, in the model's units.
    pub error: f32,
    /// A factor on brightness. It restores the light that Gouraud shading loses on larger triangles.
    pub gain: f32,
}

pub struct LodChain {
    /// The full mesh's triangles, in the order that suits the vertex cache.
    pub ordered: Vec<u32>,
    /// From finest to coarsest.
    pub levels: Vec<Lod>,
    pub silhouette: Silhouette,
    /// As [`Silhouette::mean_radius`] gives it.
    pub disc: (f32, f32),
    /// The mean length of the full mesh's interpolated normals: 1 for flat faces, less on coarse curves.
    pub brightness: f32,
}

impl Lod {
    fn triangle_count(&self) -> usize {
        self.indices.len() / 3
    }
}

struct Measures {
    /// The signed volume: the sum of a . (b x c) / 6 over the triangles, relative to the mesh's centre.
    volume: f64,
    area: f64,
    brightness: f32,
}

fn measure(vertices: &[Vertex], indices: &[u32], centre: Vec3) -> Measures {
    let mut volume = 0.0;
    let mut area = 0.0;
    let mut light = 0.0;
    for triangle in indices.as_chunks::<3>().0 {
        let corners = triangle.map(|index| vertices[index as usize]);
        let [a, b, c] = corners.map(|corner| (corner.position - centre).as_dvec3());
        let [l, m, n] = corners.map(|corner| corner.normal.normalize_or_zero());
        let triangle_area = (b - a).cross(c - a).length() / 2.0;
        volume += a.dot(b.cross(c)) / 6.0;
        area += triangle_area;
        // Integrates the length of the interpolated normal by sampling it at the edges' midpoints.
        light +=
            triangle_area * f64::from((l + m).length() + (m + n).length() + (n + l).length()) / 6.0;
    }
    Measures {
        volume,
        area,
        brightness: if light > 0.0 {
            (light / area) as f32
        } else {
            1.0
        },
    }
}

impl LodChain {
    /// The coarsest level whose error is at most `allowed`; 0 is the full mesh.
    #[inline]
    pub fn level_within(&self, allowed: f32) -> u8 {
        // The processor predicts a linear search's branches, but must wait for each step of a binary one.
        let is_fine_enough = |level: &&Lod| level.error <= allowed;
        self.levels.iter().take_while(is_fine_enough).count() as u8
    }

    pub(super) fn new(shape: &TriangleMesh) -> Self {
        let full = measure(&shape.vertices, &shape.indices, shape.centre());
        let reorder = || meshopt::optimize_vertex_cache(&shape.indices, shape.vertices.len());
        let (mut levels, ordered) = rayon::join(|| super::sides::levels(shape, simplify), reorder);

        for level in &mut levels {
            let own = measure(&level.vertices, &level.indices, shape.centre());
            level.gain = (full.brightness / own.brightness).clamp(1.0 / MAX_GAIN, MAX_GAIN);
            if !shape.adjoins && own.area > 0.0 {
                let shrinkage = ((full.volume - own.volume) / own.area) as f32;
                inflate(level, shrinkage.clamp(-level.error, level.error));
            }
        }

        let small = levels
            .iter()
            .find(|level| level.triangle_count() < SILHOUETTE_TRIANGLES);
        let (vertices, indices) = match small.or(levels.last()) {
            Some(level) if shape.triangles().len() > SILHOUETTE_TRIANGLES => {
                (&level.vertices, &level.indices)
            }
            _ => (&shape.vertices, &shape.indices),
        };
        let silhouette = Silhouette::new(vertices, indices, shape.centre(), shape.radius);
        Self {
            ordered,
            levels,
            disc: silhouette.mean_radius(),
            silhouette,
            brightness: full.brightness,
        }
    }
}

/// The full mesh, as input for the simplifier.
fn finest(shape: &TriangleMesh) -> Lod {
    let mesh = if shape.extras.is_empty() {
        welded(shape)
    } else {
        Mesh::new(
            shape.vertices.clone(),
            shape.indices.clone(),
            Faces::TRIANGLES,
        )
    };
    Lod {
        vertices: mesh.vertices,
        extras: shape.extras.clone(),
        indices: mesh.corners,
        error: 0.0,
        gain: 1.0,
    }
}

/// Welds vertices across invisible seams, since the simplifier would try to preserve those.
fn welded(shape: &TriangleMesh) -> Mesh {
    Mesh::from_corners(shape.indices.len(), |corner| {
        let vertex = shape.vertices[shape.indices[corner] as usize];
        let normal = (vertex.normal.normalize_or_zero() * NORMAL_STEPS).round() / NORMAL_STEPS;
        let uv = if shape.textured {
            vertex.uv
        } else {
            Vec2::ZERO
        };
        Vertex::new(vertex.position + 0.0, normal, uv)
    })
}

fn simplify(shape: &TriangleMesh) -> Vec<Lod> {
    if shape.triangles().len() > MAX_TRIANGLES {
        return Vec::new();
    }

    let mut options = SimplifyOptions::ErrorAbsolute;
    options.set(
        SimplifyOptions::Permissive,
        !shape.textured && !shape.has_colours,
    );
    options.set(SimplifyOptions::LockBorder, shape.adjoins);
    let mut base = finest(shape);
    let mut levels = Vec::<Lod>::new();
    let mut count = base.triangle_count();
    while count > MIN_TRIANGLES && levels.len() + 1 < MOST_LODS {
        let target = if count > LARGE_MESH {
            count / 3
        } else {
            count * 7 / 10
        };
        let Some(mut level) = reduce(&base, target.max(MIN_TRIANGLES), options, shape.radius)
        else {
            break;
        };
        if level.triangle_count() as f64 > MAX_KEPT_FRACTION * count as f64 {
            break;
        }

        level.error = level
            .error
            .max(levels.last().map_or(0.0, |finer| finer.error));
        if count > SMALL_MESH {
            base = level.clone();
        }
        count = level.triangle_count();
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
    let attribute_count = if base.extras.is_empty() {
        PLAIN_ATTRIBUTES
    } else {
        ATTRIBUTE_WEIGHTS.len()
    };
    let mut attributes = Vec::with_capacity(attribute_count * base.vertices.len());
    for (index, Vertex { normal, uv, .. }) in base.vertices.iter().enumerate() {
        attributes.extend([normal.x, normal.y, normal.z, uv.x, uv.y]);
        if let Some(extra) = base.extras.get(index) {
            attributes.extend(extra.colour.truncate().to_array());
        }
    }
    let unlocked = vec![false; base.vertices.len()];
    let mut error = 0.0;
    let mut indices = meshopt::simplify_with_attributes_and_locks(
        &base.indices,
        &positions,
        &attributes,
        &ATTRIBUTE_WEIGHTS[..attribute_count],
        attribute_count * size_of::<f32>(),
        &unlocked,
        3 * triangles,
        radius,
        options,
        Some(&mut error),
    );
    meshopt::optimize_vertex_cache_in_place(&mut indices, base.vertices.len());
    let used = compact(&mut indices);
    (!indices.is_empty()).then(|| Lod {
        vertices: gather(&base.vertices, &used),
        extras: gather(&base.extras, &used),
        indices,
        error: error.hypot(base.error),
        gain: 1.0,
    })
}

/// Simplification shrinks a rounded mesh. Moving the vertices along their normals by
/// (lost volume) / area restores its volume.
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
