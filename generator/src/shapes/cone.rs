//! A cone with a base.

use std::fmt;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use crate::grid::{around, disc, grid, joined, share, vertex};
use crate::recipe::Arguments;

/// Standing on y = 0, with its apex on +Y.
#[derive(Clone, Debug, PartialEq)]
pub struct Cone {
    radius: f64,
    height: f64,
    slices: usize,
    stacks: usize,
}

impl Cone {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let radius = arguments.length("RADIUS")?;
        let height = arguments.length("HEIGHT")?;
        Ok(Self {
            radius,
            height,
            slices: arguments.count("SLICES", 3)?,
            stacks: arguments.count("STACKS", 1)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        // The base makes up for the triangles that the cells at the apex lack.
        2.0 * self.slices as f64 * self.stacks as f64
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
            // The apex has no one normal; each slice takes the one along its middle.
            let facing = around(if j == stacks {
                s + 0.5 / slices as f64
            } else {
                s
            });
            let position = around(s) * (radius * (1.0 - t)) + DVec3::Y * (height * t);
            vertex(
                position,
                (facing * height + DVec3::Y * radius).normalize(),
                s,
                t,
            )
        })?;
        joined([Ok(side), disc(radius, 0.0, slices, -1.0)])
    }
}

impl fmt::Display for Cone {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            radius,
            height,
            slices,
            stacks,
        } = self;
        write!(out, "cone {radius} {height} {slices} {stacks}")
    }
}
