//! A flat ring, as round Saturn.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::grid::{around, fraction, grid, joined, vertex};

/// In the XZ plane and seen from both sides. The texture's left edge is the inner rim, its right the outer.
#[derive(Clone, Debug, PartialEq)]
pub struct Ring {
    pub inner: f64,
    pub outer: f64,
    pub slices: usize,
}

impl Ring {
    pub fn new(inner: Number, outer: Number, slices: Number) -> Result<Self, Diagnostic> {
        let inner = inner.check("INNER", "0 or more", |value| value >= 0.0)?;
        Ok(Self {
            inner,
            outer: outer.check("OUTER", "above INNER", |value| value > inner)?,
            slices: slices.at_least("SLICES", 3)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        let to_a_side = if self.inner == 0.0 { 1.0 } else { 2.0 };
        2.0 * to_a_side * self.slices as f64
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        limits::check_triangles(self.triangles())?;
        joined([1.0, -1.0].map(|facing: f64| {
            grid(self.slices, 1, |i, j| {
                let (radius, s) = if (j == 0) == (facing > 0.0) {
                    (self.outer, 1.0)
                } else {
                    (self.inner, 0.0)
                };
                let t = fraction(i, self.slices);
                vertex(around(t) * radius, DVec3::Y * facing, s, t)
            })
        }))
    }
}
