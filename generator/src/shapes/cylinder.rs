//! A cylinder with both caps.

use std::fmt;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use crate::grid::{around, disc, grid, joined, share, vertex};
use crate::recipe::Arguments;

/// Standing on y = 0, like the cone.
#[derive(Clone, Debug, PartialEq)]
pub struct Cylinder {
    radius: f64,
    height: f64,
    slices: usize,
    stacks: usize,
}

impl Cylinder {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let radius = arguments.length("RADIUS")?;
        let height = arguments.length("HEIGHT")?;
        Ok(Self {
            radius,
            height,
            slices: arguments.count("SLICES", 3)?,
            stacks: arguments.optional_count("STACKS")?,
        })
    }

    pub fn triangles(&self) -> f64 {
        2.0 * self.slices as f64 * (self.stacks as f64 + 1.0)
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        let Self {
            radius,
            height,
            slices,
            stacks,
        } = *self;
        let side = grid(slices, stacks, |i, j| {
            let s = share(i, slices);
            let t = share(j, stacks);
            vertex(
                around(s) * radius + DVec3::Y * (height * t),
                around(s),
                s,
                t,
            )
        })?;
        joined([
            Ok(side),
            disc(radius, 0.0, slices, -1.0),
            disc(radius, height, slices, 1.0),
        ])
    }
}

impl fmt::Display for Cylinder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            radius,
            height,
            slices,
            stacks,
        } = self;
        write!(out, "cylinder {radius} {height} {slices} {stacks}")
    }
}
