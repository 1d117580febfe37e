//! A box.

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;

use super::Number;
use crate::grid::{fraction, grid, joined, vertex};

/// Centred, with flat normals and one texture on each face.
#[derive(Clone, Debug, PartialEq)]
pub struct Cuboid {
    pub size: DVec3,
    pub divisions: usize,
}

impl Cuboid {
    pub fn new(size: [Number; 3], divisions: Number) -> Result<Self, Diagnostic> {
        let [x, y, z] = size.map(|side| side.length("LENGTH"));
        Ok(Self {
            size: DVec3::new(x?, y?, z?),
            divisions: divisions.at_least("DIVISIONS", 1)?,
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
            at[leftwards] = fraction(steps - i, steps);
            at[upwards] = fraction(j, steps);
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
