//! A torus.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::grid::{around, fraction, grid, vertex};

/// Lying round the Y axis. Slices go round the axis, stacks round the tube from its inner side.
#[derive(Clone, Debug, PartialEq)]
pub struct Torus {
    pub centre_radius: f64,
    pub tube_radius: f64,
    pub slices: usize,
    pub stacks: usize,
}

impl Torus {
    pub fn new(
        centre_radius: Number,
        tube_radius: Number,
        slices: Number,
        stacks: Number,
    ) -> Result<Self, Diagnostic> {
        let centre_radius = centre_radius.length("CENTRE_RADIUS")?;
        let tube_radius = tube_radius.length("TUBE_RADIUS")?;
        if centre_radius < tube_radius {
            return Err(Diagnostic::error(format!(
                "CENTRE_RADIUS ({centre_radius}) is smaller than TUBE_RADIUS ({tube_radius})"
            ))
            .hint(
                "the first radius runs from the axis to the middle of the tube; the second is the tube's own",
            ));
        }
        Ok(Self {
            centre_radius,
            tube_radius,
            slices: slices.at_least("SLICES", 3)?,
            stacks: stacks.at_least("STACKS", 3)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        2.0 * self.slices as f64 * self.stacks as f64
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        grid(self.slices, self.stacks, |i, j| {
            let s = fraction(i, self.slices);
            let t = fraction(j, self.stacks);
            let out = around(s);
            let tube = -around(t);
            let normal = out * tube.z + DVec3::Y * tube.x;
            vertex(
                out * self.centre_radius + normal * self.tube_radius,
                normal,
                s,
                t,
            )
        })
    }
}
