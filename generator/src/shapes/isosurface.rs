//! The surface on which a formula is zero.

use glam::{Affine3A, DVec3, Vec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::{Mesh, Vertex};
use rayon::prelude::*;

use super::Number;
use crate::arithmetic::Formula;
use crate::implicit::{Grid, march};

const MAX_CELLS: u32 = 1024;
const LONGEST_FORMULA: usize = 4096;
/// Gradients are taken over this fraction of a cell.
const GRADIENT_STEP: f64 = 0.001;
const TETRAHEDRON: [DVec3; 4] = [
    DVec3::ONE,
    DVec3::new(1.0, -1.0, -1.0),
    DVec3::new(-1.0, 1.0, -1.0),
    DVec3::new(-1.0, -1.0, 1.0),
];
/// A gradient is used only if its cosine with the mesh's normal is above this. Otherwise it is at a crease.
const MIN_NORMAL_COSINE: f32 = 0.8;
/// Vertices whose gradients are worked out together.
const BATCH: usize = 512;

#[derive(Clone, Debug, PartialEq)]
pub struct Isosurface {
    pub formula: String,
    pub size: f64,
    pub cells: usize,
}

impl Isosurface {
    pub fn new(formula: String, size: Number, cells: Number) -> Result<Self, Diagnostic> {
        if formula.len() > LONGEST_FORMULA {
            return Err(Diagnostic::error(format!(
                "the formula passes the limit of {LONGEST_FORMULA} characters"
            )));
        }
        Formula::compile(&formula)?;
        Ok(Self {
            formula,
            size: size.length("SIZE")?,
            cells: cells.one_to("CELLS", MAX_CELLS)?,
        })
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        let formula = &Formula::compile(&self.formula)?;
        let cell = self.size / self.cells as f64;
        let steps: &Vec<f64> = &(0..=self.cells)
            .map(|step| step as f64 * cell - self.size / 2.0)
            .collect();
        let grid = Grid {
            size: [steps.len(); 3],
            to_space: Affine3A::from_translation(Vec3::splat(steps[0] as f32))
                * Affine3A::from_scale(Vec3::splat(cell as f32)),
        };

        let of_rows = &formula.along(steps);
        let mut mesh = march(&grid, || {
            let mut calculator = of_rows.calculator();
            let mut values = vec![0.0; steps.len()];
            move |y: usize, z: usize, row: &mut [f32]| {
                calculator.evaluate([steps, &[steps[y]], &[steps[z]]], &mut values);
                for (slot, &value) in row.iter_mut().zip(&values) {
                    *slot = value as f32;
                }
            }
        })?;
        if mesh.corners.is_empty() {
            return Err(Diagnostic::error("the formula does not change sign inside the cube")
                .hint("it must be negative inside the solid and positive outside; try another SIZE, or more CELLS"));
        }

        let batches = mesh.vertices.par_chunks_mut(BATCH);
        batches.for_each(|vertices| set_gradient_normals(formula, vertices, cell * GRADIENT_STEP));
        Ok(mesh)
    }
}

/// Sets each normal to ∇f / |∇f|, with ∇f from finite differences at the corners of a tetrahedron.
fn set_gradient_normals(formula: &Formula, vertices: &mut [Vertex], step: f64) {
    let mut calculator = formula.calculator();
    let mut values_at = |offset: DVec3| {
        let along = |axis: usize| -> Vec<f64> {
            vertices
                .iter()
                .map(|vertex| f64::from(vertex.position[axis]) + offset[axis])
                .collect()
        };
        let mut values = vec![0.0; vertices.len()];
        calculator.evaluate([&along(0), &along(1), &along(2)], &mut values);
        values
    };
    let values = TETRAHEDRON.map(|corner| values_at(corner * step));

    for (index, vertex) in vertices.iter_mut().enumerate() {
        let gradient: DVec3 = TETRAHEDRON
            .iter()
            .zip(&values)
            .map(|(corner, values)| corner * values[index])
            .sum();
        let normal = gradient.normalize_or_zero().as_vec3();
        if normal.dot(vertex.normal) > MIN_NORMAL_COSINE {
            vertex.normal = normal;
        }
    }
}
