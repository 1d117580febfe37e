//! Sizes past which a scene is refused. docs/limits.md lists them for users.

use orrery_geometry::input::Diagnostic;

use crate::report::{Error, ErrorKind};

/// Elements inside each other, in one file.
pub const NESTING: usize = 10_000;
/// Elements in one file.
pub const ELEMENTS_IN_FILE: usize = 40_000_000;
/// Attributes on one element.
pub const ATTRIBUTES: usize = 1000;
/// Entities declared in one file.
pub const ENTITIES: usize = 1000;
/// The text that all references to entities in one file expand to.
pub const ENTITY_BYTES: usize = 16 << 20;
/// Elements read in all, counting each repetition.
pub const EXPANDED_ELEMENTS: usize = 100_000_000;
/// Includes, uses and repeats inside each other.
pub const EXPANSION_DEPTH: usize = 200;
/// Includes carried out, counting each repetition.
pub const INCLUDES: usize = 200_000;
/// Rounds of nested repeats multiplied together, and uses carried out.
pub const REPETITIONS: usize = 10_000_000;
/// Of one table. Its rows count as repetitions.
pub const TABLE_COLUMNS: usize = 16_384;
pub const TABLE_CELLS: usize = 200_000_000;
pub const GROUPS: usize = 8_000_000;
pub const TRANSFORMS: usize = 20_000_000;
pub const PLACED_MODELS: usize = 4_000_000;
/// Distinct models, and distinct textures.
pub const DISTINCT_ASSETS: usize = 100_000;
/// Triangles in all distinct models together.
pub const DISTINCT_TRIANGLES: u64 = 200_000_000;
/// Control points and keys on all paths together.
pub const PATH_POINTS: usize = 2_000_000;
pub const LIGHTS: usize = 32;
pub const CAMERAS: usize = 10_000;
/// The names that cameras, shots and emitters refer to.
pub const REFERENCES: usize = 100_000;
pub const EMITTERS: usize = 10_000;
pub const CAPTIONS: usize = 10_000;
pub const STARS: usize = 1_000_000;
/// In all emitters together.
pub const PARTICLES: usize = 1_000_000;
/// Characters in an attribute after its parameters are filled in.
pub const VALUE_LENGTH: usize = 4096;
pub const TEXTURE_PIXELS: u64 = 1 << 28;
/// Width or height of a window or an image.
pub const IMAGE_SIDE: u32 = 32_768;
pub const FRAMES: f64 = 1_000_000.0;

/// A time before or after 0; past it, double precision cannot tell frames apart.
pub const SECONDS: f64 = 1e15;

/// Samples per pixel.
pub const SAMPLES: u32 = 64;

/// Groups in a scene that is exported, and keys in its motion.
pub const EXPORTED_GROUPS: usize = 500_000;
pub const EXPORTED_KEYS: usize = 10_000_000;

/// Fails if a scene would have `count` of `what`, and that is more than `limit`.
pub fn check(count: usize, limit: usize, what: &str) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    let error = Diagnostic::error(format!("the scene passes the limit of {limit} {what}"));
    Err(Error::new(ErrorKind::LimitExceeded, error))
}
