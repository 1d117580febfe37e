//! A flat ring, as round Saturn.

use std::fmt;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;

use crate::grid::{around, grid, joined, share, vertex};
use crate::recipe::Arguments;

/// In the XZ plane and seen from both sides. The picture's left edge is the inner rim, its right the outer.
#[derive(Clone, Debug, PartialEq)]
pub struct Ring {
    inner: f64,
    outer: f64,
    slices: usize,
}

impl Ring {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let inner = arguments.number("INNER", "0 or more", |value| value >= 0.0)?;
        let outer = arguments.number("OUTER", "above INNER", |value| value > inner)?;
        Ok(Self {
            inner,
            outer,
            slices: arguments.count("SLICES", 3)?,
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
                let t = share(i, self.slices);
                vertex(around(t) * radius, DVec3::Y * facing, s, t)
            })
        }))
    }
}

impl fmt::Display for Ring {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            inner,
            outer,
            slices,
        } = self;
        write!(out, "ring {inner} {outer} {slices}")
    }
}
