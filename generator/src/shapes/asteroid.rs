//! Fractal rocks on a split octahedron.
//!
//! The vertices form a square grid, which is also the texture: the inner diamond is the upper half,
//! and the four corners fold down to meet at the south pole.

use fastnoise_lite::{FastNoiseLite, NoiseType};
use glam::{DVec3, I64Vec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::{Faces, Mesh};
use orrery_geometry::random::Random;
use rayon::prelude::*;

use super::grid::{share, vertex};
use crate::recipe::Arguments;

/// Random values are keyed by lattice points at this level, so that they do not depend on the level asked for.
const KEY_LEVEL: u32 = 16;
/// No point sinks below this share of the radius.
const FLOOR: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Fbm,
    Midpoint,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Asteroid {
    radius: f64,
    pub level: u32,
    seed: u64,
    method: Method,
    roughness: f64,
}

/// A grid point's unit direction, its share of the radius, and the level at which it appeared.
#[derive(Clone, Copy, Default)]
struct Point {
    direction: DVec3,
    height: f64,
    age: u8,
}

impl Asteroid {
    pub fn read(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let method = |value: &mut Arguments| {
            value.choice(
                "--method",
                &[("fbm", Method::Fbm), ("midpoint", Method::Midpoint)],
            )
        };
        let roughness = |value: &mut Arguments| {
            value.number("--roughness", "from 0 to 1", |value| {
                (0.0..=1.0).contains(&value)
            })
        };
        Ok(Self {
            radius: arguments.length("RADIUS")?,
            level: arguments.count("LEVEL", 0)? as u32,
            seed: arguments
                .option("seed", |value| value.count("--seed", 0))?
                .unwrap_or(1) as u64,
            method: arguments.option("method", method)?.unwrap_or(Method::Fbm),
            roughness: arguments.option("roughness", roughness)?.unwrap_or(0.5),
        })
    }

    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        limits::check_triangles(8.0 * 4f64.powf(f64::from(self.level)))?;
        let half = 1usize << self.level;
        let side = (2usize << self.level) + 1;
        let points = self.split_octahedron();
        let terrain = Terrain::new(self);
        let vertices = points.par_iter().enumerate().map(|(index, point)| {
            let height = if self.method == Method::Fbm {
                terrain.height(point.direction)
            } else {
                point.height
            };
            let position = point.direction * (self.radius * height.max(FLOOR));
            vertex(
                position,
                DVec3::ZERO,
                share(index % side, side - 1),
                share(index / side, side - 1),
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
                        height: 1.0 + 0.5 * offset,
                        age: 0,
                    };
                } else if (di, dj) != (0, 0) {
                    let a = points[index(i - di, j - dj)];
                    let b = points[index(i + di, j + dj)];
                    let length = (a.direction * a.height).distance(b.direction * b.height);
                    let height = (a.height + b.height) / 2.0 + 0.2 * offset * length;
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

/// A value from -1 to 1 that depends only on its arguments.
fn signed_random(seed: u64, key: I64Vec3) -> f64 {
    let packed = key
        .to_array()
        .into_iter()
        .fold(0, |packed, part| packed << 21 | part as u64 & 0x1f_ffff);
    Random::new(seed, packed).between(-1.0, 1.0)
}

/// Octaves of gradient noise and of craters, as many as the mesh can show.
struct Terrain {
    noise: FastNoiseLite,
    seed: u64,
    octaves: u32,
    roughness: f64,
    long_axis: DVec3,
}

impl Terrain {
    fn new(asteroid: &Asteroid) -> Self {
        let mut noise = FastNoiseLite::with_seed(asteroid.seed as i32);
        noise.set_noise_type(Some(NoiseType::OpenSimplex2));
        noise.set_frequency(Some(1.0));
        let long_axis = random_vector(asteroid.seed, I64Vec3::ZERO).normalize_or(DVec3::X);
        Self {
            noise,
            seed: asteroid.seed,
            octaves: asteroid.level.max(1),
            roughness: asteroid.roughness,
            long_axis,
        }
    }

    fn height(&self, direction: DVec3) -> f64 {
        let mut relief = 0.9 * (direction.dot(self.long_axis).powi(2) - 1.0 / 3.0);
        for octave in 0..self.octaves {
            // The finest octave still has about four edges to a wave.
            let frequency = 0.4 * f64::from(1 << octave);
            let at = (direction * frequency + 7.3 * f64::from(octave + 1)).as_vec3();
            relief += 0.36
                * 0.4f64.powi(octave as i32)
                * f64::from(self.noise.get_noise_3d(at.x, at.y, at.z));
            if octave >= 3 {
                relief += self.craters(direction * (0.4 * frequency), octave) / (0.4 * frequency);
            }
        }
        (self.roughness * relief).exp()
    }

    /// Bowls with raised rims, at most one to a cell of the unit lattice.
    fn craters(&self, at: DVec3, octave: u32) -> f64 {
        let seed = self.seed ^ u64::from(octave) << 40;
        let low = (at - 0.5).floor().as_i64vec3();
        let cells =
            (0..8).map(|corner| low + I64Vec3::new(corner & 1, corner >> 1 & 1, corner >> 2));
        let crater = |cell: I64Vec3| {
            let radius = 0.2 + 0.28 * signed_random(!seed, cell);
            let reach =
                at.distance(cell.as_dvec3() + 0.5 + 0.3 * random_vector(seed, cell)) / radius;
            match reach {
                _ if radius < 0.12 => 0.0,
                ..1.0 => radius * (0.62 * reach * reach - 0.5),
                ..1.45 => radius * 0.12 * ((1.45 - reach) / 0.45).powi(2),
                _ => 0.0,
            }
        };
        cells.map(crater).sum()
    }
}

fn random_vector(seed: u64, key: I64Vec3) -> DVec3 {
    [1u64, 2, 3]
        .map(|axis| signed_random(seed ^ axis << 56, key))
        .into()
}
