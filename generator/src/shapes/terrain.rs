//! An asteroid's height in each direction: fractional Brownian motion (fBm) and craters.
//!
//! The constants were chosen by eye. Stored scenes name their rocks by seed, so none may change.

use fastnoise_lite::{FastNoiseLite, NoiseType};
use glam::{DVec3, I64Vec3};
use orrery_geometry::random::Random;

/// How strongly a rock is drawn out along its long axis.
const ELONGATION: f64 = 0.9;
/// The first octave's frequency, in cycles per radius. The last then has about four edges per cycle.
const BASE_FREQUENCY: f64 = 0.4;
const BASE_AMPLITUDE: f64 = 0.36;
/// The ratio of each octave's amplitude to the one before. The frequency doubles (lacunarity 2).
const PERSISTENCE: f64 = 0.4;
/// Moves each octave to a part of the noise of its own.
const OCTAVE_OFFSET: f64 = 7.3;

/// Coarser meshes cannot show a crater.
const FIRST_CRATER_OCTAVE: u32 = 3;
/// Cells of the crater lattice per cycle of its octave.
const CRATER_FREQUENCY: f64 = 0.4;
// These four are in cells.
const MEAN_CRATER_RADIUS: f64 = 0.2;
const CRATER_RADIUS_SPREAD: f64 = 0.28;
const SMALLEST_CRATER: f64 = 0.12;
const CRATER_JITTER: f64 = 0.3;
// These four are in radii of the crater.
const BOWL_DEPTH: f64 = 0.5;
const BOWL_RISE: f64 = 0.62;
const RIM_HEIGHT: f64 = 0.12;
const RIM_WIDTH: f64 = 0.45;
const RIM_END: f64 = 1.0 + RIM_WIDTH;

pub struct Terrain {
    noise: FastNoiseLite,
    seed: u64,
    octaves: u32,
    roughness: f64,
    long_axis: DVec3,
}

impl Terrain {
    pub fn new(seed: u64, octaves: u32, roughness: f64) -> Self {
        let mut noise = FastNoiseLite::with_seed(seed as i32);
        noise.set_noise_type(Some(NoiseType::OpenSimplex2));
        noise.set_frequency(Some(1.0));
        let long_axis = random_vector(seed, I64Vec3::ZERO).normalize_or(DVec3::X);
        Self {
            noise,
            seed,
            octaves,
            roughness,
            long_axis,
        }
    }

    /// The height in radii along a unit `direction`:
    /// exp(roughness · Σ amplitude · noise(frequency · direction)).
    pub fn height(&self, direction: DVec3) -> f64 {
        // A squared cosine averages a third over the sphere.
        let mut relief = ELONGATION * (direction.dot(self.long_axis).powi(2) - 1.0 / 3.0);

        for octave in 0..self.octaves {
            let frequency = BASE_FREQUENCY * f64::from(1 << octave);
            let amplitude = BASE_AMPLITUDE * PERSISTENCE.powi(octave as i32);
            let at = (direction * frequency + OCTAVE_OFFSET * f64::from(octave + 1)).as_vec3();
            relief += amplitude * f64::from(self.noise.get_noise_3d(at.x, at.y, at.z));

            if octave >= FIRST_CRATER_OCTAVE {
                let cells = CRATER_FREQUENCY * frequency;
                relief += self.craters(direction * cells, octave) / cells;
            }
        }
        (self.roughness * relief).exp()
    }

    /// The sum over the eight nearest cells of the unit lattice, each with at most one crater.
    fn craters(&self, at: DVec3, octave: u32) -> f64 {
        let seed = self.seed ^ (u64::from(octave) << 40);
        let low = (at - 0.5).floor().as_i64vec3();
        let cells =
            (0..8).map(|corner| low + I64Vec3::new(corner & 1, corner >> 1 & 1, corner >> 2));
        cells.map(|cell| crater(seed, cell, at)).sum()
    }
}

/// A bowl with a raised rim.
fn crater(seed: u64, cell: I64Vec3, at: DVec3) -> f64 {
    let radius = MEAN_CRATER_RADIUS + CRATER_RADIUS_SPREAD * signed_random(!seed, cell);
    if radius < SMALLEST_CRATER {
        return 0.0;
    }

    let centre = cell.as_dvec3() + 0.5 + CRATER_JITTER * random_vector(seed, cell);
    let distance = at.distance(centre) / radius;
    match distance {
        ..1.0 => radius * (BOWL_RISE * distance * distance - BOWL_DEPTH),
        ..RIM_END => radius * RIM_HEIGHT * ((RIM_END - distance) / RIM_WIDTH).powi(2),
        _ => 0.0,
    }
}

/// A value from -1 to 1 that depends only on its arguments.
pub fn signed_random(seed: u64, key: I64Vec3) -> f64 {
    const BITS: u32 = 21;
    let [x, y, z] = key.to_array().map(|part| part as u64 & ((1 << BITS) - 1));
    Random::new(seed, (x << (2 * BITS)) | (y << BITS) | z).between(-1.0, 1.0)
}

fn random_vector(seed: u64, key: I64Vec3) -> DVec3 {
    [1u64, 2, 3]
        .map(|axis| signed_random(seed ^ (axis << 56), key))
        .into()
}
