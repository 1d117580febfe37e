//! Fitting a cage whose Loop limit surface lies on a mesh.
//!
//! The mesh is simplified to a first cage. Each round then pairs points of either surface with their
//! closest points on the other, as in iterative closest point (ICP). The cage moves to minimise
//! Σ area · ((n · r)² + λ |r|²) over the pairs, where r is a pair's residual and n its normal.

use glam::Vec3;
use rayon::prelude::*;

use super::stencils::{Stencil, limit_stencils};
use super::{Scheme, connected, deepest_level};
use crate::input::Diagnostic;
use crate::mesh::simplify::simplify;
use crate::mesh::{Bounds, Bvh, Faces, HalfEdgeMesh, Mesh, Vertex};

const ROUNDS: usize = 24;
/// Iterations of conjugate gradients in each round.
const SOLVER_STEPS: usize = 16;
/// λ, the weight of point-to-point beside point-to-plane distance, in the first and the last round.
const LAMBDA: [f32; 2] = [0.5, 0.02];
/// The limit surface is sampled at the deepest of these levels that gives at most so many triangles.
const MAX_LEVEL: u32 = 3;
const MAX_TRIANGLES: usize = 100_000;
/// At most this many of the mesh's triangles are sampled in each round.
const MAX_SAMPLES: usize = 20_000;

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
struct Correspondence {
    stencil: Stencil,
    target: Vec3,
    normal: Vec3,
    area: f32,
}

/// The two surfaces.
struct Problem<'a> {
    mesh: Bvh<'a>,
    /// Centroids of the mesh's triangles, with their areas.
    samples: Vec<(Vec3, f32)>,
    limit_triangles: Vec<[u32; 3]>,
    stencils: Vec<Stencil>,
}

/// A cage of at most `faces` triangles, of the same genus as `mesh` and with the same boundary loops.
///
/// Fails if the topology of `mesh` needs more triangles.
pub fn fit(mesh: &Mesh, faces: usize) -> Result<Fit, Diagnostic> {
    let (mut target, _) = connected(mesh, Scheme::Loop)?;
    // At unit size, no product overflows single precision.
    let bounds = Bounds::around(target.positions.iter().copied());
    let size = bounds.size().max_element();
    for position in &mut target.positions {
        *position = (*position - bounds.centre()) / size;
    }

    let (positions, triangles) = simplify(&target, faces);
    if triangles.len() > faces {
        let message = format!(
            "the mesh's components, handles and boundaries do not fit in {faces} triangles"
        );
        let hint = format!("ask for at least {}", triangles.len());
        return Err(Diagnostic::error(message).hint(hint));
    }
    let (first_cage, _) = HalfEdgeMesh::separated(&mesh_of(&positions, triangles))?;
    let problem = Problem::new(&target, &first_cage);

    let mut cage = first_cage.positions.clone();
    for round in 0..ROUNDS {
        let lambda = LAMBDA[0] * (LAMBDA[1] / LAMBDA[0]).powf(round as f32 / (ROUNDS - 1) as f32);
        let pairs = problem.pairs(&cage);
        solve(&pairs, lambda, &mut cage);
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

fn centroid_and_area(positions: &[Vec3], triangle: [u32; 3]) -> (Vec3, f32) {
    let [a, b, c] = triangle.map(|corner| positions[corner as usize]);
    ((a + b + c) / 3.0, (b - a).cross(c - a).length() / 2.0)
}

/// The root mean square distance, and the greatest.
fn errors(pairs: &[Correspondence], cage: &[Vec3]) -> (f32, f32) {
    let mut squares = 0.0;
    let mut area = 0.0;
    let mut worst = 0f32;
    for pair in pairs {
        let distance = pair.stencil.apply(cage).distance(pair.target);
        squares += f64::from(pair.area * distance * distance);
        area += f64::from(pair.area);
        worst = worst.max(distance);
    }
    ((squares / area.max(f64::MIN_POSITIVE)).sqrt() as f32, worst)
}

impl<'a> Problem<'a> {
    fn new(target: &'a HalfEdgeMesh, cage: &HalfEdgeMesh) -> Self {
        let triangles = target.fans();
        let stride = triangles.len().div_ceil(MAX_SAMPLES);
        let samples = triangles.iter().step_by(stride).map(|&triangle| {
            let (centroid, area) = centroid_and_area(&target.positions, triangle);
            (centroid, area * stride as f32)
        });

        let level = deepest_level(cage, MAX_LEVEL, MAX_TRIANGLES);
        let (limit, stencils) = limit_stencils(cage, level);
        Self {
            samples: samples.collect(),
            mesh: Bvh::new(&target.positions, triangles),
            limit_triangles: limit.fans(),
            stencils,
        }
    }

    fn pairs(&self, cage: &[Vec3]) -> Vec<Correspondence> {
        let stencils = self.stencils.par_iter();
        let points: Vec<Vec3> = stencils.map(|stencil| stencil.apply(cage)).collect();
        let mut areas = vec![0.0; points.len()];
        for &triangle in &self.limit_triangles {
            let (_, area) = centroid_and_area(&points, triangle);
            for corner in triangle {
                areas[corner as usize] += area / 3.0;
            }
        }
        let limit_samples = (&self.stencils, &points, &areas).into_par_iter();
        let to_mesh = limit_samples.map(|(stencil, &point, &area)| {
            let closest = self.mesh.closest_point(point);
            Correspondence {
                stencil: stencil.clone(),
                target: closest.position,
                normal: self.mesh.normal(&closest),
                area,
            }
        });

        // Without pairs in this direction too, the surface could shrink onto a part of the mesh at no cost.
        let limit = Bvh::new(&points, self.limit_triangles.clone());
        let from_mesh = self.samples.par_iter().map(|&(target, area)| {
            let closest = limit.closest_point(target);
            let corners = closest
                .corners
                .map(|corner| &self.stencils[corner as usize]);
            Correspondence {
                stencil: Stencil::blend(corners.into_iter().zip(closest.barycentric)),
                target,
                normal: limit.normal(&closest),
                area,
            }
        });
        to_mesh.chain(from_mesh).collect()
    }
}

/// Moves `cage` towards the least-squares solution, by conjugate gradients on the normal equations
/// Sᵀ W S x = Sᵀ W b.
fn solve(pairs: &[Correspondence], lambda: f32, cage: &mut [Vec3]) {
    let count = cage.len();
    // Computes Sᵀ W r: the stencils S carry each pair's weighted offset back to the cage's vertices.
    let transposed = |offset: &(dyn Fn(&Correspondence) -> Vec3 + Sync)| {
        let offsets: Vec<Vec3> = pairs.par_iter().map(offset).collect();
        let mut sums = vec![Vec3::ZERO; count];
        for (pair, offset) in pairs.iter().zip(offsets) {
            let weighted = (pair.normal * pair.normal.dot(offset) + offset * lambda) * pair.area;
            for &(vertex, weight) in &pair.stencil.0 {
                sums[vertex as usize] += weighted * weight;
            }
        }
        sums
    };
    let dot = |a: &[Vec3], b: &[Vec3]| {
        let products = a.iter().zip(b).map(|(a, b)| a.as_dvec3().dot(b.as_dvec3()));
        products.sum::<f64>()
    };

    let mut residual = transposed(&|pair| pair.target - pair.stencil.apply(cage));
    let mut direction = residual.clone();
    let mut r_dot_r = dot(&residual, &residual);
    for _ in 0..SOLVER_STEPS {
        let a_direction = transposed(&|pair| pair.stencil.apply(&direction));
        let alpha = (r_dot_r / dot(&direction, &a_direction)) as f32;
        if !alpha.is_normal() {
            return;
        }
        for vertex in 0..count {
            cage[vertex] += direction[vertex] * alpha;
            residual[vertex] -= a_direction[vertex] * alpha;
        }

        let before = std::mem::replace(&mut r_dot_r, dot(&residual, &residual));
        for (direction, residual) in direction.iter_mut().zip(&residual) {
            *direction = residual + *direction * (r_dot_r / before) as f32;
        }
    }
}
