//! A flat rectangle.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::grid::{fraction, grid, vertex};

/// Centred in the XZ plane, facing +Y, with one texture across it.
#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    pub width: f64,
    pub depth: f64,
    pub divisions: usize,
}

impl Plane {
    pub fn new(width: Number, depth: Number, divisions: Number) -> Result<Self, Diagnostic> {
        Ok(Self {
            width: width.length("LENGTH")?,
            depth: depth.length("LENGTH")?,
            divisions: divisions.at_least("DIVISIONS", 1)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        2.0 * (self.divisions as f64).powi(2)
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        let steps = self.divisions;
        grid(steps, steps, |i, j| {
            let x = fraction(steps - i, steps);
            let z = fraction(j, steps);
            vertex(
                DVec3::new((x - 0.5) * self.width, 0.0, (z - 0.5) * self.depth),
                DVec3::Y,
                x,
                1.0 - z,
            )
        })
    }
}
