//! Bicubic Bézier patches.

use std::path::PathBuf;

use glam::DVec3;
use orrery_geometry::curve::Cubic;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::input::Source;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;
use rayon::prelude::*;

use super::grid::{full_grid, joined, share, vertex};
use crate::patch_file;
use crate::recipe::{Arguments, Inputs};

/// The patches of a file, each as LEVEL by LEVEL cells with one picture across it.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub file: PathBuf,
    level: usize,
}

impl Patch {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        if arguments.next_is_number() {
            let level = arguments.count("LEVEL", 1)?;
            return Ok(Self {
                file: arguments.file("FILE")?,
                level,
            });
        }
        Ok(Self {
            file: arguments.file("FILE")?,
            level: arguments.count("LEVEL", 1)?,
        })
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

/// The curves along v of the position and of its derivative in u, at `u`.
fn column(rows: &[Cubic; 4], u: f64) -> [Cubic; 2] {
    let jets = rows.map(|row| row.jet(u));
    [0, 1].map(|order| Cubic(jets.map(|jet| jet[order])))
}

/// The position, and the normal unless the patch collapses there.
fn surface([positions, along_u]: &[Cubic; 2], v: f64) -> (DVec3, Option<DVec3>) {
    let [position, dv, _] = positions.jet(v);
    let [du, ..] = along_u.jet(v);
    let normal = du.cross(dv);
    (
        position,
        (normal.length() > 1e-10 * (du.length_squared() + dv.length_squared()))
            .then(|| normal.normalize()),
    )
}

fn tessellate(rows: &[Cubic; 4], level: usize) -> Result<Mesh, Diagnostic> {
    let columns: Vec<[Cubic; 2]> = (0..=level).map(|i| column(rows, share(i, level))).collect();
    full_grid(level, level, |i, j| {
        let u = share(i, level);
        let v = share(j, level);
        let (position, normal) = surface(&columns[i], v);
        // Where an edge collapses to a point, the normal is its limit from inside the patch.
        let inside =
            |step: f64| surface(&column(rows, u + (0.5 - u) * step), v + (0.5 - v) * step).1;
        let normal = normal
            .or_else(|| inside(1e-6))
            .or_else(|| inside(1e-2))
            .unwrap_or(DVec3::Y);
        vertex(position, normal, 1.0 - u, 1.0 - v)
    })
}
