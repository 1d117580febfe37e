//! Bicubic Bézier patches: P(u, v) = Σ Σ Bᵢ(u) Bⱼ(v) Pᵢⱼ, with the normal ∂P/∂u × ∂P/∂v.

use std::path::PathBuf;

use glam::DVec3;
use orrery_geometry::curve::CubicBezier;
use orrery_geometry::input::{Diagnostic, Source};
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;
use rayon::prelude::*;

use super::Number;
use crate::grid::{fraction, full_grid, joined, vertex};
use crate::inputs::Inputs;
use crate::patch_file;

/// Below this sine, the two tangents are parallel and give no normal.
const DEGENERATE_SINE: f64 = 1e-10;
/// Fractions of the way to a patch's centre at which a missing normal is looked for.
const STEPS_INSIDE: [f64; 2] = [1e-6, 1e-2];

/// The patches of a file, each as LEVEL by LEVEL cells with one texture across it.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub file: PathBuf,
    pub level: usize,
}

impl Patch {
    pub fn new(file: PathBuf, level: Number) -> Result<Self, Diagnostic> {
        let level = level.at_least("LEVEL", 1)?;
        Ok(Self { file, level })
    }

    pub fn mesh(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Mesh, Diagnostic> {
        let (path, bytes) = inputs.read(&self.file, limits::FILE_BYTES)?;
        let patches = patch_file::read(&Source::decode(path, bytes), warnings)?;
        limits::check_triangles(2.0 * patches.len() as f64 * (self.level as f64).powi(2))?;
        joined(
            patches
                .par_iter()
                .map(|rows| tessellate(rows, self.level))
                .collect::<Vec<_>>(),
        )
    }
}

/// The isoparametric curves of P and of ∂P/∂u at one u.
struct Column {
    positions: CubicBezier,
    along_u: CubicBezier,
}

impl Column {
    fn new(rows: &[CubicBezier; 4], u: f64) -> Self {
        let jets = rows.map(|row| row.jet(u));
        Self {
            positions: CubicBezier(jets.map(|[position, ..]| position)),
            along_u: CubicBezier(jets.map(|[_, velocity, _]| velocity)),
        }
    }

    /// The position, and the normal unless the patch collapses there.
    fn at(&self, v: f64) -> (DVec3, Option<DVec3>) {
        let [position, dv, _] = self.positions.jet(v);
        let [du, ..] = self.along_u.jet(v);
        let normal = du.cross(dv);
        let has_area =
            normal.length() > DEGENERATE_SINE * (du.length_squared() + dv.length_squared());
        (position, has_area.then(|| normal.normalize()))
    }
}

fn tessellate(rows: &[CubicBezier; 4], level: usize) -> Result<Mesh, Diagnostic> {
    let columns: Vec<Column> = (0..=level)
        .map(|i| Column::new(rows, fraction(i, level)))
        .collect();
    full_grid(level, level, |i, j| {
        let u = fraction(i, level);
        let v = fraction(j, level);
        let (position, normal) = columns[i].at(v);
        // Where an edge collapses to a point, the normal is its limit from inside the patch.
        let inside = |step: f64| {
            Column::new(rows, u + (0.5 - u) * step)
                .at(v + (0.5 - v) * step)
                .1
        };
        let normal = normal
            .or_else(|| STEPS_INSIDE.into_iter().find_map(inside))
            .unwrap_or(DVec3::Y);
        vertex(position, normal, 1.0 - u, 1.0 - v)
    })
}
