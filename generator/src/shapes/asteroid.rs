//! Fractal asteroids on a subdivided octahedron.
//!
//! The vertices form a square grid, which is also the texture (octahedral mapping): the inner diamond
//! is the upper half, and the four corners fold down to meet at the south pole.

use glam::{DVec3, I64Vec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::{Faces, Mesh};

use rayon::prelude::*;

use super::Number;
use super::terrain::{Terrain, signed_random};
use crate::grid::{fraction, vertex};

/// Random values are keyed by lattice points at this level, so that they do not depend on the level asked for.
const KEY_LEVEL: u32 = 16;
/// No point sinks below this fraction of the radius.
const MIN_HEIGHT: f64 = 0.15;
/// The default roughness.
pub const ROUGHNESS: f64 = 0.5;
/// How far the six first corners may move, in radii, at full roughness.
const CORNER_OFFSET: f64 = 0.5;
/// How far a midpoint may move, in lengths of its edge, at full roughness.
const MIDPOINT_OFFSET: f64 = 0.2;

/// How an asteroid's surface is displaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relief {
    /// Fractional Brownian motion (octaves of noise), with craters.
    Fbm,
    /// Midpoint displacement, which is more jagged (Fournier, Fussell and Carpenter, 1982).
    Midpoint,
}

impl Relief {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fbm => "fbm",
            Self::Midpoint => "midpoint",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Asteroid {
    pub radius: f64,
    pub level: u32,
    pub seed: u64,
    pub method: Relief,
    pub roughness: f64,
}

/// A grid point's unit direction, its height in radii, and the level at which it appeared.
#[derive(Clone, Copy, Default)]
struct Point {
    direction: DVec3,
    height: f64,
    age: u8,
}

impl Asteroid {
    pub fn new(
        radius: Number,
        level: Number,
        seed: Number,
        method: Relief,
        roughness: Number,
    ) -> Result<Self, Diagnostic> {
        let is_fraction = |value: f64| (0.0..=1.0).contains(&value);
        Ok(Self {
            radius: radius.length("RADIUS")?,
            level: level.at_least("LEVEL", 0)? as u32,
            seed: seed.at_least("--seed", 0)? as u64,
            method,
            roughness: roughness.check("--roughness", "from 0 to 1", is_fraction)?,
        })
    }

    pub fn triangles(&self) -> f64 {
        8.0 * 4f64.powf(f64::from(self.level))
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        limits::check_triangles(self.triangles())?;
        let half = 1usize << self.level;
        let side = (2usize << self.level) + 1;
        let points = self.split_octahedron();
        let terrain = Terrain::new(self.seed, self.level.max(1), self.roughness);
        let vertices = points.par_iter().enumerate().map(|(index, point)| {
            let height = if self.method == Relief::Fbm {
                terrain.height(point.direction)
            } else {
                point.height
            };
            let position = point.direction * (self.radius * height.max(MIN_HEIGHT));
            vertex(
                position,
                DVec3::ZERO,
                fraction(index % side, side - 1),
                fraction(index / side, side - 1),
            )
        });
        let mut corners = Vec::with_capacity(24 * half * half);
        for (i, j) in (0..side - 1).flat_map(|j| (0..side - 1).map(move |i| (i, j))) {
            let [a, b, c, d] = [0, 1, side + 1, side].map(|offset| (j * side + i + offset) as u32);
            // Diagonals run along the octahedron's equator.
            corners.extend(if (i < half) == (j < half) {
                [a, b, d, b, c, d]
            } else {
                [a, b, c, a, c, d]
            });
        }
        let mut mesh = Mesh::new(vertices.collect(), corners, Faces::TRIANGLES);
        mesh.ages = points.iter().map(|point| point.age).collect();
        mesh.smooth_normals();
        Ok(mesh)
    }

    fn split_octahedron(&self) -> Vec<Point> {
        let half = 1i64 << self.level;
        let index = |i: i64, j: i64| ((j + half) * (2 * half + 1) + i + half) as usize;
        let mut points = vec![Point::default(); index(half, half) + 1];
        for age in 0..=self.level {
            let step = half >> age;
            let steps = || (-half..=half).step_by(step as usize);
            for (i, j) in steps().flat_map(|j| steps().map(move |i| (i, j))) {
                let lattice = on_octahedron(i, j, half);
                let offset =
                    self.roughness * signed_random(self.seed, lattice << (KEY_LEVEL - self.level));
                let di = i & step;
                let dj = (j & step) * if (i > 0) == (j > 0) { -1 } else { 1 };
                if age == 0 {
                    points[index(i, j)] = Point {
                        direction: lattice.as_dvec3().normalize(),
                        height: 1.0 + CORNER_OFFSET * offset,
                        age: 0,
                    };
                } else if (di, dj) != (0, 0) {
                    let a = points[index(i - di, j - dj)];
                    let b = points[index(i + di, j + dj)];
                    let length = (a.direction * a.height).distance(b.direction * b.height);
                    let height = (a.height + b.height) / 2.0 + MIDPOINT_OFFSET * offset * length;
                    points[index(i, j)] = Point {
                        direction: (a.direction + b.direction).normalize(),
                        height,
                        age: age as u8,
                    };
                }
            }
        }
        points
    }
}

/// The point with |x| + |y| + |z| = `half` for a grid point. Both sides of a seam give the same one.
fn on_octahedron(i: i64, j: i64, half: i64) -> I64Vec3 {
    let y = half - i.abs() - j.abs();
    if y >= 0 {
        I64Vec3::new(i, y, -j)
    } else {
        I64Vec3::new(
            (half - j.abs()) * i.signum(),
            y,
            (i.abs() - half) * j.signum(),
        )
    }
}
