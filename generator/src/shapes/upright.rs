//! Cones and cylinders, with their caps.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::grid::{around, disc, fraction, grid, joined, vertex};

/// The size of a cone or a cylinder that stands on y = 0, round the Y axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Upright {
    pub radius: f64,
    pub height: f64,
    pub slices: usize,
    pub stacks: usize,
}

impl Upright {
    pub fn new(
        radius: Number,
        height: Number,
        slices: Number,
        stacks: Number,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            radius: radius.length("RADIUS")?,
            height: height.length("HEIGHT")?,
            slices: slices.at_least("SLICES", 3)?,
            stacks: stacks.at_least("STACKS", 1)?,
        })
    }

    pub fn cone_triangles(&self) -> f64 {
        // The base makes up for the triangles that the cells at the apex lack.
        2.0 * self.slices as f64 * self.stacks as f64
    }

    pub fn cylinder_triangles(&self) -> f64 {
        2.0 * self.slices as f64 * (self.stacks as f64 + 1.0)
    }

    pub fn cone(&self) -> Result<Mesh, Diagnostic> {
        let side = grid(self.slices, self.stacks, |i, j| {
            let s = fraction(i, self.slices);
            let t = fraction(j, self.stacks);
            // The apex has no single normal, so each slice uses the normal along its centre line.
            let offset = if j == self.stacks { 0.5 } else { 0.0 };
            let outward = around(s + offset / self.slices as f64);
            let normal = outward * self.height + DVec3::Y * self.radius;
            let position = around(s) * (self.radius * (1.0 - t)) + DVec3::Y * (self.height * t);
            vertex(position, normal.normalize(), s, t)
        })?;
        joined([Ok(side), disc(self.radius, 0.0, self.slices, -1.0)])
    }

    pub fn cylinder(&self) -> Result<Mesh, Diagnostic> {
        let side = grid(self.slices, self.stacks, |i, j| {
            let s = fraction(i, self.slices);
            let t = fraction(j, self.stacks);
            let position = around(s) * self.radius + DVec3::Y * (self.height * t);
            vertex(position, around(s), s, t)
        })?;
        let base = disc(self.radius, 0.0, self.slices, -1.0);
        let top = disc(self.radius, self.height, self.slices, 1.0);
        joined([Ok(side), base, top])
    }
}
