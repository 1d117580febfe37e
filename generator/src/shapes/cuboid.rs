//! A box.

use std::fmt;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;

use crate::grid::{grid, joined, share, vertex};
use crate::recipe::Arguments;

/// Centred, with flat normals and one picture on each face.
#[derive(Clone, Debug, PartialEq)]
pub struct Cuboid {
    size: DVec3,
    divisions: usize,
}

impl Cuboid {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let three_sides = arguments.remaining() >= 3;
        let mut side = || arguments.length("LENGTH");
        let size = if three_sides {
            DVec3::new(side()?, side()?, side()?)
        } else {
            DVec3::splat(side()?)
        };
        Ok(Self {
            size,
            divisions: arguments.optional_count("DIVISIONS")?,
        })
    }

    pub fn triangles(&self) -> f64 {
        12.0 * (self.divisions as f64).powi(2)
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        limits::check_triangles(self.triangles())?;
        joined((0..6).map(|face| self.face(face / 2, face % 2 == 0)))
    }

    /// Each cell's diagonal joins the corner where both free coordinates are low to where both are high.
    fn face(&self, axis: usize, high: bool) -> Result<Mesh, Diagnostic> {
        let steps = self.divisions;
        let next = (axis + 1) % 3;
        let last = (axis + 2) % 3;
        let (leftwards, upwards) = if high { (last, next) } else { (next, last) };
        grid(steps, steps, |i, j| {
            let mut at = DVec3::splat(f64::from(u8::from(high)));
            at[leftwards] = share(steps - i, steps);
            at[upwards] = share(j, steps);
            let (s, t) = match (axis, high) {
                (0, true) => (1.0 - at.z, at.y),
                (0, false) => (at.z, at.y),
                (1, _) => (at.x, at.z),
                (_, true) => (at.x, at.y),
                (_, false) => (1.0 - at.x, at.y),
            };
            vertex(
                (at - 0.5) * self.size,
                DVec3::AXES[axis] * if high { 1.0 } else { -1.0 },
                s,
                t,
            )
        })
    }
}

impl fmt::Display for Cuboid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { size, divisions } = self;
        write!(out, "box {} {} {} {divisions}", size.x, size.y, size.z)
    }
}
