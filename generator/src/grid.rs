//! The grid of triangles that most shapes are made of.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::{Faces, Mesh, Vertex};
use rayon::prelude::*;

pub fn vertex(position: DVec3, normal: DVec3, s: f64, t: f64) -> Vertex {
    // Rounding errors such as sin(pi) = 1e-16 are set to zero, since they would only lengthen files.
    let tidy = |vector: DVec3| {
        let noise = DVec3::splat(1e-14 * vector.abs().max_element());
        DVec3::select(vector.abs().cmplt(noise), DVec3::ZERO, vector)
    };
    Vertex::new(
        tidy(position).as_vec3(),
        tidy(normal).as_vec3(),
        DVec2::new(s, t).as_vec2(),
    )
}

pub fn fraction(step: usize, steps: usize) -> f64 {
    step as f64 / steps as f64
}

/// The horizontal direction `turns` from +Z towards +X. Whole turns give
/// the same bits, so a seam has no crack.
pub fn around(turns: f64) -> DVec3 {
    let (sin, cos) = (TAU * turns.fract()).sin_cos();
    DVec3::new(sin, 0.0, cos)
}

/// Cells seen from outside with i to the right and j up, each cut from (i + 1, j) to (i, j + 1).
pub fn full_grid(
    columns: usize,
    rows: usize,
    at: impl Fn(usize, usize) -> Vertex + Sync,
) -> Result<Mesh, Diagnostic> {
    limits::check_triangles(2.0 * columns as f64 * rows as f64)?;
    let stride = columns + 1;
    let vertices = (0..stride * (rows + 1))
        .into_par_iter()
        .with_min_len(4096)
        .map(|index| at(index % stride, index / stride));
    let mut corners = Vec::with_capacity(6 * columns * rows);
    for low in (0..rows).flat_map(|j| j * stride..j * stride + columns) {
        let [a, b, c, d] = [0, 1, stride + 1, stride].map(|offset| (low + offset) as u32);
        corners.extend([a, b, d, b, c, d]);
    }
    Ok(Mesh::new(vertices.collect(), corners, Faces::TRIANGLES))
}

/// Like [`full_grid`], without degenerate triangles, as at a pole.
pub fn grid(
    columns: usize,
    rows: usize,
    at: impl Fn(usize, usize) -> Vertex + Sync,
) -> Result<Mesh, Diagnostic> {
    let mut mesh = full_grid(columns, rows, at)?;
    let mut kept = 0;
    for first in (0..mesh.corners.len()).step_by(3) {
        let [a, b, c] =
            [0, 1, 2].map(|corner| mesh.vertices[mesh.corners[first + corner] as usize].position);
        if a != b && b != c && c != a {
            mesh.corners.copy_within(first..first + 3, kept);
            kept += 3;
        }
    }
    mesh.corners.truncate(kept);
    Ok(mesh)
}

/// A disc at `height` that faces up or down (`facing` is 1 or -1), showing the texture's inscribed circle.
pub fn disc(radius: f64, height: f64, slices: usize, facing: f64) -> Result<Mesh, Diagnostic> {
    grid(slices, 1, |i, j| {
        let out = if (j == 0) == (facing > 0.0) {
            around(fraction(i, slices))
        } else {
            DVec3::ZERO
        };
        vertex(
            out * radius + DVec3::Y * height,
            DVec3::Y * facing,
            0.5 + out.x / 2.0,
            0.5 - facing * out.z / 2.0,
        )
    })
}

/// One mesh from several.
pub fn joined(
    parts: impl IntoIterator<Item = Result<Mesh, Diagnostic>>,
) -> Result<Mesh, Diagnostic> {
    let mut whole = Mesh::default();
    for part in parts {
        let part = part?;
        let triangles = whole.triangle_count() + part.triangle_count();
        if triangles > limits::TRIANGLES as usize {
            limits::check_triangles(triangles as f64)?;
        }
        whole.append(part);
    }
    Ok(whole)
}
