//! A sphere of slices and stacks.

use std::f64::consts::PI;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::grid::{around, fraction, grid, vertex};

/// Centred, with poles on the Y axis and an equirectangular texture whose seam faces +Z.
#[derive(Clone, Debug, PartialEq)]
pub struct Sphere {
    pub radius: f64,
    pub slices: usize,
    pub stacks: usize,
}

impl Sphere {
    pub fn new(radius: Number, slices: Number, stacks: Number) -> Result<Self, Diagnostic> {
        Ok(Self {
            radius: radius.length("RADIUS")?,
            slices: slices.at_least("SLICES", 3)?,
            stacks: stacks.at_least("STACKS", 2)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        // The cells at each pole have one triangle, not two.
        2.0 * self.slices as f64 * (self.stacks as f64 - 1.0)
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        grid(self.slices, self.stacks, |i, j| {
            let s = fraction(i, self.slices);
            let t = fraction(j, self.stacks);
            // The latitude is π (t - 1/2), and the longitude 2π s.
            let (sin, cos) = (PI * (t - 0.5)).sin_cos();
            let normal = around(s) * cos + DVec3::Y * sin;
            vertex(normal * self.radius, normal, s, t)
        })
    }
}
