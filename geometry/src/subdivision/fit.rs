//! Fitting a cage whose Loop limit surface lies on a mesh.
//!
//! The mesh is simplified to a first cage. Then, in rounds, points of each surface are paired with their
//! nearest on the other, and the cage moves to where the squared distances are least.

use glam::Vec3;
use rayon::prelude::*;

use super::stencils::{Stencil, limit_stencils};
use super::{Scheme, connected, deepest_level};
use crate::input::Diagnostic;
use crate::mesh::simplify::simplify;
use crate::mesh::{Bounds, Faces, HalfEdgeMesh, Mesh, NearestPoints, Vertex};

const ROUNDS: usize = 24;
/// Of conjugate gradients, in each round.
const SOLVER_STEPS: usize = 16;
/// How much sliding along the surface counts beside leaving it, in the first round and in the last.
const GRIP: [f32; 2] = [0.5, 0.02];
/// The limit surface is sampled at the deepest of these levels that gives at most so many triangles.
const DEEPEST_LEVEL: u32 = 3;
const MOST_TRIANGLES: usize = 100_000;
/// Of the mesh's triangles, in each round.
const MOST_SAMPLES: usize = 20_000;

/// A cage, and how near its limit surface lies to the mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// Triangles with smooth normals and no texture coordinates.
    pub cage: Mesh,
    /// The root mean square of the distances from each surface to the other, by area, in the mesh's units.
    pub error: f32,
    /// The greatest of those distances.
    pub worst: f32,
}

/// A point of the limit surface, and where it should be.
struct Pair {
    stencil: Stencil,
    goal: Vec3,
    normal: Vec3,
    area: f32,
}

/// The two surfaces.
struct Problem<'a> {
    mesh: NearestPoints<'a>,
    /// Middles of the mesh's triangles, with their areas.
    samples: Vec<(Vec3, f32)>,
    limit_triangles: Vec<[u32; 3]>,
    stencils: Vec<Stencil>,
}

/// A cage of at most `faces` triangles, of the same genus as `mesh` and with the same rims.
///
/// Fails if `mesh` is no consistently wound surface, or its topology needs more triangles.
pub fn fit(mesh: &Mesh, faces: usize) -> Result<Fit, Diagnostic> {
    let (mut target, _) = connected(mesh, Scheme::Loop)?;
    // At unit size, no product leaves single precision.
    let bounds = Bounds::around(target.positions.iter().copied());
    let size = bounds.size().max_element();
    for position in &mut target.positions {
        *position = (*position - bounds.centre()) / size;
    }

    let (positions, triangles) = simplify(&target, faces);
    if triangles.len() > faces {
        let message =
            format!("the mesh's pieces, handles and rims do not fit in {faces} triangles");
        let hint = format!("ask for at least {}", triangles.len());
        return Err(Diagnostic::error(message).hint(hint));
    }
    let (first_cage, _) = HalfEdgeMesh::separated(&mesh_of(&positions, triangles))?;
    let problem = Problem::new(&target, &first_cage);

    let mut cage = first_cage.positions.clone();
    for round in 0..ROUNDS {
        let grip = GRIP[0] * (GRIP[1] / GRIP[0]).powf(round as f32 / (ROUNDS - 1) as f32);
        let pairs = problem.pairs(&cage);
        solve(&pairs, grip, &mut cage);
    }

    let (error, worst) = errors(&problem.pairs(&cage), &cage);
    for position in &mut cage {
        *position = *position * size + bounds.centre();
    }
    let mut cage = mesh_of(&cage, first_cage.fans());
    cage.smooth_normals();
    Ok(Fit {
        cage,
        error: error * size,
        worst: worst * size,
    })
}

fn mesh_of(positions: &[Vec3], triangles: Vec<[u32; 3]>) -> Mesh {
    let vertices = positions.iter().copied().map(Vertex::at).collect();
    Mesh::new(vertices, triangles.into_flattened(), Faces::TRIANGLES)
}

fn middle_and_area(positions: &[Vec3], triangle: [u32; 3]) -> (Vec3, f32) {
    let [a, b, c] = triangle.map(|corner| positions[corner as usize]);
    ((a + b + c) / 3.0, (b - a).cross(c - a).length() / 2.0)
}

/// The root mean square distance, and the greatest.
fn errors(pairs: &[Pair], cage: &[Vec3]) -> (f32, f32) {
    let mut squares = 0.0;
    let mut area = 0.0;
    let mut worst = 0f32;
    for pair in pairs {
        let distance = pair.stencil.apply(cage).distance(pair.goal);
        squares += f64::from(pair.area * distance * distance);
        area += f64::from(pair.area);
        worst = worst.max(distance);
    }
    ((squares / area.max(f64::MIN_POSITIVE)).sqrt() as f32, worst)
}

impl<'a> Problem<'a> {
    fn new(target: &'a HalfEdgeMesh, cage: &HalfEdgeMesh) -> Self {
        let triangles = target.fans();
        let stride = triangles.len().div_ceil(MOST_SAMPLES);
        let samples = triangles.iter().step_by(stride).map(|&triangle| {
            let (middle, area) = middle_and_area(&target.positions, triangle);
            (middle, area * stride as f32)
        });

        let level = deepest_level(cage, DEEPEST_LEVEL, MOST_TRIANGLES);
        let (limit, stencils) = limit_stencils(cage, level);
        Self {
            samples: samples.collect(),
            mesh: NearestPoints::new(&target.positions, triangles),
            limit_triangles: limit.fans(),
            stencils,
        }
    }

    fn pairs(&self, cage: &[Vec3]) -> Vec<Pair> {
        let stencils = self.stencils.par_iter();
        let points: Vec<Vec3> = stencils.map(|stencil| stencil.apply(cage)).collect();
        let mut areas = vec![0.0; points.len()];
        for &triangle in &self.limit_triangles {
            let (_, area) = middle_and_area(&points, triangle);
            for corner in triangle {
                areas[corner as usize] += area / 3.0;
            }
        }
        let limit_samples = (&self.stencils, &points, &areas).into_par_iter();
        let to_mesh = limit_samples.map(|(stencil, &point, &area)| {
            let foot = self.mesh.foot(point);
            Pair {
                stencil: stencil.clone(),
                goal: foot.position,
                normal: self.mesh.normal(&foot),
                area,
            }
        });

        // Without the way back, the surface could shrink onto a part of the mesh at no cost.
        let limit = NearestPoints::new(&points, self.limit_triangles.clone());
        let from_mesh = self.samples.par_iter().map(|&(goal, area)| {
            let foot = limit.foot(goal);
            let corners = foot.corners.map(|corner| &self.stencils[corner as usize]);
            Pair {
                stencil: Stencil::blend(corners.into_iter().zip(foot.weights)),
                goal,
                normal: limit.normal(&foot),
                area,
            }
        });
        to_mesh.chain(from_mesh).collect()
    }
}

/// Moves `cage` towards the least squares of the pairs, by conjugate gradients on the normal equations.
fn solve(pairs: &[Pair], grip: f32, cage: &mut [Vec3]) {
    let count = cage.len();
    // What a miss at each pair comes to at each vertex of the cage.
    let pulls = |miss: &(dyn Fn(&Pair) -> Vec3 + Sync)| {
        let misses: Vec<Vec3> = pairs.par_iter().map(miss).collect();
        let mut sums = vec![Vec3::ZERO; count];
        for (pair, miss) in pairs.iter().zip(misses) {
            let pull = (pair.normal * pair.normal.dot(miss) + miss * grip) * pair.area;
            for &(vertex, weight) in &pair.stencil.0 {
                sums[vertex as usize] += pull * weight;
            }
        }
        sums
    };
    let dot = |a: &[Vec3], b: &[Vec3]| {
        let products = a.iter().zip(b).map(|(a, b)| a.as_dvec3().dot(b.as_dvec3()));
        products.sum::<f64>()
    };

    let mut residual = pulls(&|pair| pair.goal - pair.stencil.apply(cage));
    let mut direction = residual.clone();
    let mut left = dot(&residual, &residual);
    for _ in 0..SOLVER_STEPS {
        let response = pulls(&|pair| pair.stencil.apply(&direction));
        let length = (left / dot(&direction, &response)) as f32;
        if !length.is_normal() {
            return;
        }
        for vertex in 0..count {
            cage[vertex] += direction[vertex] * length;
            residual[vertex] -= response[vertex] * length;
        }

        let before = std::mem::replace(&mut left, dot(&residual, &residual));
        for (direction, residual) in direction.iter_mut().zip(&residual) {
            *direction = residual + *direction * (left / before) as f32;
        }
    }
}
