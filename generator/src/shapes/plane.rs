//! A flat rectangle.

use std::fmt;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use crate::grid::{grid, share, vertex};
use crate::recipe::Arguments;

/// Centred in the XZ plane, facing +Y, with one picture across it.
#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    width: f64,
    depth: f64,
    divisions: usize,
}

impl Plane {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let count = arguments.remaining();
        let width = arguments.length("LENGTH")?;
        let depth = if count == 3 {
            arguments.length("LENGTH")?
        } else {
            width
        };
        Ok(Self {
            width,
            depth,
            divisions: arguments.optional_count("DIVISIONS")?,
        })
    }

    pub fn triangles(&self) -> f64 {
        2.0 * (self.divisions as f64).powi(2)
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        let steps = self.divisions;
        grid(steps, steps, |i, j| {
            let x = share(steps - i, steps);
            let z = share(j, steps);
            vertex(
                DVec3::new((x - 0.5) * self.width, 0.0, (z - 0.5) * self.depth),
                DVec3::Y,
                x,
                1.0 - z,
            )
        })
    }
}

impl fmt::Display for Plane {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            width,
            depth,
            divisions,
        } = self;
        write!(out, "plane {width} {depth} {divisions}")
    }
}
