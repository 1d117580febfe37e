//! A mesh as the checks see it: its proper triangles over welded points, each with its neighbours.

use glam::Vec3;
use rayon::prelude::*;

use crate::mesh::{Bounds, Faces, NONE, Vertex, WeldedMesh, weld_points};

/// Points this near, as a fraction of a typical edge, are one. Sums of float angles leave such cracks.
const WELD_FRACTION_OF_EDGE: f32 = 1e-3;
/// The least and the greatest tolerance, as fractions of the model's size.
const WELD_FRACTIONS_OF_SIZE: [f32; 2] = [1e-6, 1e-4];

/// The bulk of a model is the sphere round its median that holds this fraction of its corners.
const BULK_FRACTION: f32 = 0.95;
/// A vertex is far if it lies this many of the bulk's radii away.
const FAR_RADII: f32 = 1000.0;
const BULK_SAMPLE: usize = 2000;

/// Unit vectors whose cosine is above this point the same way.
pub(super) const PARALLEL_COSINE: f32 = 0.999;
/// Neighbours whose normals have a cosine below this lie back to back.
pub(super) const FOLD_COSINE: f32 = -0.999;

/// A triangle with three different points.
#[derive(Clone, Copy)]
pub(super) struct Face {
    /// Its index among all the mesh's triangles.
    pub number: u32,
    pub vertices: [u32; 3],
    pub points: [u32; 3],
    /// The unit normal by its winding; zero if it is too thin to have one.
    pub normal: Vec3,
    pub area: f64,
    /// Whether it is also written the other way round.
    pub is_two_sided: bool,
}

pub(super) struct Surface<'a> {
    pub vertices: &'a [Vertex],
    pub points: Vec<Vec3>,
    pub faces: Vec<Face>,
    /// For half-edge 3 × face + corner, the other half-edge of its edge, or `NONE` unless there is just one.
    pub twins: Vec<u32>,
    /// The half-edges that have an edge to themselves.
    pub border: Vec<u32>,
    pub bounds: Bounds,
    pub area: f64,
    pub typical_edge: f32,
    /// How many triangles the mesh has, with those that are not among `faces`.
    pub triangle_count: usize,
    pub non_finite: Vec<u32>,
    /// The triangles that join a far vertex to the rest, each with its far corner. They are not among `faces`.
    pub spikes: Vec<(u32, usize)>,
    pub degenerate: Vec<u32>,
    /// The area of the `degenerate` triangles, which is not zero if they are merely thin.
    pub degenerate_area: f64,
    pub doubled: Vec<u32>,
}

impl<'a> Surface<'a> {
    pub fn new(vertices: &'a [Vertex], corners: &[u32]) -> Self {
        let triangles = corners.as_chunks::<3>().0;
        let position = |vertex: u32| vertices[vertex as usize].position;
        let is_finite = |triangle: &[u32; 3]| triangle.iter().all(|&at| position(at).is_finite());

        let spikes = spikes(vertices, triangles);
        let is_spike = |number: u32| {
            spikes
                .binary_search_by_key(&number, |spike| spike.0)
                .is_ok()
        };

        // Vertices that no triangle uses would spoil the bounds, so they are moved onto one that is used.
        let mut finite = triangles
            .iter()
            .zip(0..)
            .filter(|&(triangle, number)| is_finite(triangle) && !is_spike(number))
            .map(|(triangle, _)| triangle)
            .peekable();
        let filler = finite.peek().map_or(Vec3::ZERO, |first| position(first[0]));
        let mut positions = vec![filler; vertices.len()];
        let mut edge_sum = 0.0;
        for &[a, b, c] in finite {
            for vertex in [a, b, c] {
                positions[vertex as usize] = position(vertex);
            }
            edge_sum += f64::from((position(a) - position(b)).abs().max_element());
        }
        let bounds = Bounds::around(positions.iter().copied());
        let typical_edge = (edge_sum / triangles.len().max(1) as f64) as f32;
        let size = bounds.size().max_element().clamp(1e-24, 1e30);
        let [least, greatest] = WELD_FRACTIONS_OF_SIZE.map(|fraction| fraction * size);
        let tolerance = (WELD_FRACTION_OF_EDGE * typical_edge).clamp(least, greatest);
        let (points, point_of) = weld_points(positions, bounds.min, tolerance);

        let measure = |(number, triangle): (usize, &[u32; 3])| {
            let [a, b, c] = triangle.map(|vertex| position(vertex).as_dvec3());
            let cross = (b - a).cross(c - a);
            let twice_area = cross.length();
            let span = (b - a).abs().max((c - a).abs()).max_element();
            let is_thick = twice_area > f64::from(tolerance) * span;
            Face {
                number: number as u32,
                vertices: *triangle,
                points: triangle.map(|vertex| point_of[vertex as usize]),
                normal: if is_thick {
                    (cross / twice_area).as_vec3()
                } else {
                    Vec3::ZERO
                },
                area: twice_area / 2.0,
                is_two_sided: false,
            }
        };
        let mut faces: Vec<Face> = triangles.par_iter().enumerate().map(measure).collect();
        let mut non_finite = Vec::new();
        let mut degenerate = Vec::new();
        let mut degenerate_area = 0.0;
        faces.retain(|face| {
            if !face.area.is_finite() {
                non_finite.push(face.number);
                return false;
            }
            if is_spike(face.number) {
                return false;
            }
            let [a, b, c] = face.points;
            let is_proper = a != b && b != c && c != a;
            if !is_proper || face.normal == Vec3::ZERO {
                degenerate.push(face.number);
                degenerate_area += face.area;
            }
            is_proper
        });

        let mut surface = Self {
            vertices,
            points,
            faces,
            twins: Vec::new(),
            border: Vec::new(),
            bounds,
            area: 0.0,
            typical_edge,
            triangle_count: triangles.len(),
            non_finite,
            spikes,
            degenerate,
            degenerate_area,
            doubled: Vec::new(),
        };
        let copies = surface.link();
        if !copies.is_empty() {
            surface.drop_copies(&copies);
            surface.link();
        }
        surface.area = surface.faces.iter().map(|face| face.area).sum();
        surface
    }

    /// Finds the twins and the border. Returns each set of faces that have the same three points.
    fn link(&mut self) -> Vec<Vec<usize>> {
        let welded = WeldedMesh {
            positions: std::mem::take(&mut self.points),
            origins: self.faces.iter().flat_map(|face| face.points).collect(),
            faces: Faces::TRIANGLES,
            sources: Vec::new(),
        };
        let opposite = |&half_edge: &usize| welded.origins[welded.faces.previous(half_edge)];
        let mut copies = Vec::new();
        self.twins = vec![NONE; welded.origins.len()];
        self.border.clear();

        welded.for_each_edge(|half_edges| match *half_edges {
            [alone] => self.border.push(alone as u32),
            [a, b] if opposite(&a) != opposite(&b) => {
                self.twins[a] = b as u32;
                self.twins[b] = a as u32;
            }
            _ => {
                let (from, to) = welded.ends(half_edges[0]);
                let mut sorted = half_edges.to_vec();
                sorted.sort_by_key(opposite);
                // A set is met at each of its three edges, and taken at that between its lowest points.
                let sets = sorted.chunk_by(|a, b| opposite(a) == opposite(b));
                let sets = sets.filter(|set| set.len() > 1 && opposite(&set[0]) > from.max(to));
                copies.extend(sets.map(|set| set.iter().map(|half_edge| half_edge / 3).collect()));
            }
        });
        self.points = welded.positions;
        copies
    }

    /// Keeps one face of each set: the first that agrees with its normals, or else the first.
    fn drop_copies(&mut self, copies: &[Vec<usize>]) {
        for set in copies {
            let agrees = |&face: &usize| self.agreement(&self.faces[face]) > 0.0;
            let kept = set.iter().copied().find(agrees).unwrap_or(set[0]);
            for &copy in set.iter().filter(|&&face| face != kept) {
                let Face { number, normal, .. } = self.faces[copy];
                let kept = &mut self.faces[kept];
                kept.is_two_sided |= kept.normal.dot(normal) < 0.0;
                self.doubled.push(number);
            }
        }
        self.doubled.sort_unstable();
        self.faces
            .retain(|face| self.doubled.binary_search(&face.number).is_err());
    }

    pub fn corners(&self, face: &Face) -> [Vertex; 3] {
        face.vertices.map(|vertex| self.vertices[vertex as usize])
    }

    pub fn centroid(&self, face: &Face) -> Vec3 {
        let [a, b, c] = face.points.map(|point| self.points[point as usize]);
        (a + b + c) / 3.0
    }

    /// The mean cosine between a face and the normals at its corners; 0 if it has none.
    pub fn agreement(&self, face: &Face) -> f32 {
        let [a, b, c] = self
            .corners(face)
            .map(|corner| corner.normal.normalize_or_zero());
        (a + b + c).dot(face.normal) / 3.0
    }

    /// The points at which a half-edge starts and ends.
    pub fn ends(&self, half_edge: u32) -> [u32; 2] {
        let points = self.faces[half_edge as usize / 3].points;
        let corner = half_edge as usize % 3;
        [points[corner], points[(corner + 1) % 3]]
    }

    /// The faces that share an edge with face `index`.
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let twins = self.twins[3 * index..3 * index + 3].iter();
        twins
            .filter(|&&twin| twin != NONE)
            .map(|&twin| twin as usize / 3)
    }

    /// The indices of the faces that pass a test.
    pub fn select(&self, test: impl Fn(usize, &Face) -> bool + Sync) -> Vec<usize> {
        let indices = (0..self.faces.len()).into_par_iter();
        indices
            .filter(|&index| test(index, &self.faces[index]))
            .collect()
    }

    /// The numbers of these faces among all the mesh's triangles.
    pub fn numbers(&self, faces: impl IntoIterator<Item = usize>) -> Vec<u32> {
        faces
            .into_iter()
            .map(|face| self.faces[face].number)
            .collect()
    }

    pub fn area_of(&self, faces: &[usize]) -> f64 {
        faces.iter().map(|&face| self.faces[face].area).sum()
    }

    /// The longest side of the bounds.
    pub fn size(&self) -> f32 {
        self.bounds.size().max_element()
    }

    /// Whether some face lies back to back with another.
    pub fn has_two_sides(&self) -> bool {
        self.faces.par_iter().enumerate().any(|(index, face)| {
            let is_folded = |other: usize| self.faces[other].normal.dot(face.normal) < FOLD_COSINE;
            face.is_two_sided || self.neighbours(index).any(is_folded)
        })
    }

    pub fn has_normals(&self) -> bool {
        let mut normals = self.vertices.iter().map(|vertex| vertex.normal);
        normals.any(|normal| normal != Vec3::ZERO)
    }

    pub fn has_uvs(&self) -> bool {
        self.vertices.array_windows().any(|[a, b]| a.uv != b.uv)
    }
}

/// The triangles with both far and near corners, each with its first far corner.
/// One far vertex would set the model's size, and so weld all the others together.
fn spikes(vertices: &[Vertex], triangles: &[[u32; 3]]) -> Vec<(u32, usize)> {
    let position = |vertex: u32| vertices[vertex as usize].position;
    let sample = sample_indices(triangles.len(), BULK_SAMPLE)
        .flat_map(|index| triangles[index].map(position));
    let sample: Vec<Vec3> = sample.filter(|point| point.is_finite()).collect();
    if sample.is_empty() {
        return Vec::new();
    }
    let percentile = |fraction: f32, value: &dyn Fn(&Vec3) -> f32| {
        let mut values: Vec<f32> = sample.iter().map(value).collect();
        let rank = (fraction * values.len() as f32) as usize;
        *values.select_nth_unstable_by(rank, f32::total_cmp).1
    };
    let median = Vec3::from_array([0, 1, 2].map(|axis| percentile(0.5, &|point| point[axis])));
    let radius = percentile(BULK_FRACTION, &|point| point.distance(median));

    let spike = |(number, triangle): (usize, &[u32; 3])| {
        let points = triangle.map(position);
        let is_far = points.map(|point| point.distance(median) > FAR_RADII * radius);
        let corner = is_far.iter().position(|&is_far| is_far)?;
        let is_spike =
            radius > 0.0 && is_far.contains(&false) && points.iter().all(|point| point.is_finite());
        is_spike.then_some((number as u32, corner))
    };
    triangles.par_iter().enumerate().filter_map(spike).collect()
}

/// At most `most` indices below `count`, or all of them. This is a golden-ratio low-discrepancy
/// sequence: a fixed stride could sample the same column in every row of a grid.
pub(super) fn sample_indices(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    const GOLDEN_FRACTION: f64 = 0.618_033_988_749_895;
    (0..count.min(most)).map(move |step| match count <= most {
        true => step,
        false => ((step as f64 * GOLDEN_FRACTION).fract() * count as f64) as usize,
    })
}
