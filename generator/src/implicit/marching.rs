//! Marching cubes (Lorensen and Cline, 1987). Slabs of the grid run in parallel, and each holds two
//! layers of values at a time.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{Affine3A, DVec3, Vec2, Vec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::{Faces, Mesh, Vertex};
use rayon::prelude::*;

use super::cases::CASES;

/// Layers of cells in a slab.
const SLAB: usize = 32;
/// Vertices stay this fraction of the grid's size away from its points, so that welding merges no two.
const CLEARANCE: f32 = 4e-6;
/// Sign bits in a word.
const WORD: usize = 64;

pub(crate) struct Grid {
    /// Points along each axis; at least 2.
    pub size: [usize; 3],
    /// From grid coordinates to model space.
    pub to_space: Affine3A,
}

/// The points with one z.
struct Layer {
    values: Vec<f32>,
    /// A bit for each point that is inside. Each row ends with a spare word.
    signs: Vec<u64>,
    /// For each axis, the vertex on the edge that leaves each point; stale where there is none.
    crossings: [Vec<u32>; 3],
}

struct Slab<'a> {
    grid: &'a Grid,
    vertices: Vec<Vertex>,
    corners: Vec<u32>,
    /// Where the vertices of the top layer start. The next slab begins with the same ones.
    top: usize,
}

/// The surface round the points with negative values, with area-weighted normals.
///
/// `sampler` makes, for each slab, a function that fills the row of values at a y and a z.
pub(crate) fn march<Sampler>(
    grid: &Grid,
    sampler: impl Fn() -> Sampler + Sync,
) -> Result<Mesh, Diagnostic>
where
    Sampler: FnMut(usize, usize, &mut [f32]),
{
    let cells = grid.size[2] - 1;
    let triangles = AtomicUsize::new(0);
    let slabs = (0..cells.div_ceil(SLAB)).into_par_iter().map(|index| {
        let layers = index * SLAB..cells.min((index + 1) * SLAB);
        Slab::march(grid, layers, sampler(), &triangles)
    });
    let slabs: Vec<Slab> = slabs.collect::<Result<_, _>>()?;
    limits::check_triangles(triangles.into_inner() as f64)?;

    let mut mesh = joined(slabs);
    mesh.vertices.par_iter_mut().for_each(|vertex| {
        vertex.normal = vertex.normal.as_dvec3().normalize_or(DVec3::Y).as_vec3();
    });
    Ok(mesh)
}

fn joined(slabs: Vec<Slab>) -> Mesh {
    let mut vertices: Vec<Vertex> =
        Vec::with_capacity(slabs.iter().map(|slab| slab.vertices.len()).sum());
    let mut corners = Vec::with_capacity(slabs.iter().map(|slab| slab.corners.len()).sum());
    let mut first = 0;
    for slab in slabs {
        let (shared, own) = slab.vertices.split_at(vertices.len() - first);
        for (known, again) in vertices[first..].iter_mut().zip(shared) {
            known.normal += again.normal;
        }
        vertices.extend_from_slice(own);
        corners.extend(slab.corners.iter().map(|corner| corner + first as u32));
        first += slab.top;
    }
    Mesh::new(vertices, corners, Faces::TRIANGLES)
}

/// Calls `visit` with each index below `end` whose bit is set; `word` gives the bits.
fn for_each_bit(end: usize, word: impl Fn(usize) -> u64, mut visit: impl FnMut(usize)) {
    for index in 0..end.div_ceil(WORD) {
        let mut bits = word(index);
        while bits != 0 {
            let bit = index * WORD + bits.trailing_zeros() as usize;
            if bit < end {
                visit(bit);
            }
            bits &= bits - 1;
        }
    }
}

/// The signs of the points one further along the row.
fn shifted(row: &[u64], word: usize) -> u64 {
    row[word] >> 1 | row[word + 1] << (WORD - 1)
}

impl Grid {
    fn words(&self) -> usize {
        self.size[0].div_ceil(WORD) + 1
    }
}

impl Layer {
    fn new(grid: &Grid) -> Self {
        let points = grid.size[0] * grid.size[1];
        Self {
            values: vec![0.0; points],
            signs: vec![0; grid.words() * grid.size[1]],
            crossings: std::array::from_fn(|_| vec![0; points]),
        }
    }

    fn sample(
        &mut self,
        grid: &Grid,
        z: usize,
        sampler: &mut impl FnMut(usize, usize, &mut [f32]),
    ) {
        let rows = self
            .values
            .chunks_mut(grid.size[0])
            .zip(self.signs.chunks_mut(grid.words()));
        for (y, (values, signs)) in rows.enumerate() {
            sampler(y, z, values);
            for (word, values) in signs.iter_mut().zip(values.chunks(WORD)) {
                // Most words are of one sign, and counting is much faster than packing.
                let is_inside = |&value: &f32| u32::from(value < 0.0);
                let pack = |bits, value| bits << 1 | u64::from(is_inside(value));
                *word = match values.iter().map(is_inside).sum::<u32>() as usize {
                    0 => 0,
                    WORD => u64::MAX,
                    _ => values.iter().rfold(0, pack),
                };
            }
        }
    }
}

impl<'a> Slab<'a> {
    fn march(
        grid: &'a Grid,
        layers: Range<usize>,
        mut sampler: impl FnMut(usize, usize, &mut [f32]),
        triangles: &AtomicUsize,
    ) -> Result<Self, Diagnostic> {
        let mut slab = Self {
            grid,
            vertices: Vec::new(),
            corners: Vec::new(),
            top: 0,
        };
        let mut below = Layer::new(grid);
        let mut above = Layer::new(grid);
        below.sample(grid, layers.start, &mut sampler);
        slab.cross_within(&mut below, layers.start);

        for z in layers {
            above.sample(grid, z + 1, &mut sampler);
            slab.cross_between(&mut below, &above, z);
            slab.top = slab.vertices.len();
            slab.cross_within(&mut above, z + 1);

            let added = slab.triangulate([&below, &above]);
            let so_far = triangles.fetch_add(added, Ordering::Relaxed) + added;
            if so_far as u64 > limits::TRIANGLES {
                limits::check_triangles(so_far as f64)?;
            }
            std::mem::swap(&mut below, &mut above);
        }
        Ok(slab)
    }

    /// Adds the vertex on the edge from `point` along `axis`, where the linear interpolation of
    /// the values at its ends is zero: t = from / (from - to).
    fn cross(&mut self, point: [usize; 3], axis: usize, from: f32, to: f32) -> u32 {
        let size = Vec3::from(self.grid.size.map(|count| (count - 1) as f32));
        let clearance = (CLEARANCE * size.max_element()).min(0.25);
        let t = from / (from - to);
        let mut at = Vec3::from(point.map(|number| number as f32));
        at[axis] += if t.is_nan() {
            0.5
        } else {
            t.clamp(clearance, 1.0 - clearance)
        };

        let uv = Vec2::new(at.x / size.x, 1.0 - at.z / size.z);
        let position = self.grid.to_space.transform_point3(at);
        self.vertices.push(Vertex::new(position, Vec3::ZERO, uv));
        self.vertices.len() as u32 - 1
    }

    fn cross_within(&mut self, layer: &mut Layer, z: usize) {
        let [width, height, _] = self.grid.size;
        let Layer {
            values,
            signs,
            crossings,
        } = layer;
        for y in 0..height {
            let row = &signs[y * self.grid.words()..];
            let words = self.grid.words();
            let mut cross = |x: usize, axis: usize, stride: usize| {
                let at = y * width + x;
                crossings[axis][at] = self.cross([x, y, z], axis, values[at], values[at + stride]);
            };
            let along_x = |word: usize| row[word] ^ shifted(row, word);
            let along_y = |word: usize| row[word] ^ row[word + words];
            for_each_bit(width - 1, along_x, |x| cross(x, 0, 1));
            if y + 1 < height {
                for_each_bit(width, along_y, |x| cross(x, 1, width));
            }
        }
    }

    fn cross_between(&mut self, below: &mut Layer, above: &Layer, z: usize) {
        let [width, height, _] = self.grid.size;
        for y in 0..height {
            let row = y * self.grid.words();
            let differing = |word: usize| below.signs[row + word] ^ above.signs[row + word];
            for_each_bit(width, differing, |x| {
                let at = y * width + x;
                below.crossings[2][at] =
                    self.cross([x, y, z], 2, below.values[at], above.values[at]);
            });
        }
    }

    /// Adds the triangles of the cells between two layers, and says how many they are.
    fn triangulate(&mut self, layers: [&Layer; 2]) -> usize {
        let [width, height, _] = self.grid.size;
        let first = self.corners.len();
        let cases = &*CASES;
        for y in 0..height - 1 {
            let rows = [0, 1, 2, 3]
                .map(|row| &layers[row >> 1].signs[(y + (row & 1)) * self.grid.words()..]);
            let mixed = |word: usize| {
                let differences = rows
                    .map(|row| (row[word] ^ rows[0][word]) | (shifted(row, word) ^ rows[0][word]));
                differences.into_iter().fold(0, |all, bits| all | bits)
            };
            for_each_bit(width - 1, mixed, |x| {
                let point = |corner: usize| (y + (corner >> 1 & 1)) * width + x + (corner & 1);
                let sign = |corner: usize| {
                    usize::from(layers[corner >> 2].values[point(corner)] < 0.0) << corner
                };
                let edges = cases[(0..8).map(sign).sum::<usize>()].iter();
                self.corners.extend(
                    edges.map(|edge| {
                        layers[edge.corner >> 2].crossings[edge.axis][point(edge.corner)]
                    }),
                );
            });
        }

        let is_mirrored = self.grid.to_space.matrix3.determinant() < 0.0;
        let (triangles, _) = self.corners[first..].as_chunks_mut::<3>();
        for triangle in triangles.iter_mut() {
            if is_mirrored {
                triangle.swap(1, 2);
            }
            let [a, b, c] = triangle.map(|corner| self.vertices[corner as usize].position);
            let area = (b - a).cross(c - a);
            for corner in *triangle {
                self.vertices[corner as usize].normal += area;
            }
        }
        triangles.len()
    }
}
