//! A sphere of slices and stacks.

use std::f64::consts::PI;
use std::fmt;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use crate::grid::{around, grid, share, vertex};
use crate::recipe::Arguments;

/// Centred, with poles on the Y axis and an equirectangular picture whose seam faces +Z.
#[derive(Clone, Debug, PartialEq)]
pub struct Sphere {
    radius: f64,
    slices: usize,
    stacks: usize,
}

impl Sphere {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        Ok(Self {
            radius: arguments.length("RADIUS")?,
            slices: arguments.count("SLICES", 3)?,
            stacks: arguments.count("STACKS", 2)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        // The cells at each pole have one triangle, not two.
        2.0 * self.slices as f64 * (self.stacks as f64 - 1.0)
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        grid(self.slices, self.stacks, |i, j| {
            let s = share(i, self.slices);
            let t = share(j, self.stacks);
            let (sin, cos) = (PI * (t - 0.5)).sin_cos();
            let normal = around(s) * cos + DVec3::Y * sin;
            vertex(normal * self.radius, normal, s, t)
        })
    }
}

impl fmt::Display for Sphere {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            radius,
            slices,
            stacks,
        } = self;
        write!(out, "sphere {radius} {slices} {stacks}")
    }
}
