//! Sizes past which input is refused before any work is done.

use crate::input::Diagnostic;

/// Most triangles in one model.
pub const TRIANGLES: u64 = 100_000_000;
/// Largest model file.
pub const MODEL_BYTES: u64 = 16 << 30;
/// Largest scene, patch, SWP, material or image file.
pub const FILE_BYTES: u64 = 1 << 30;

/// Most primitives that a glTF file places, counting each instance.
pub const PRIMITIVES: u64 = 10_000_000;
/// Most joints in a skin that is animated.
pub const JOINTS: u64 = 4096;
/// Most joints that move one vertex. Further ones are left out, with a note.
pub const INFLUENCES: usize = 32;
/// Most morph targets of a mesh that is animated.
pub const MORPH_TARGETS: u64 = 1024;
/// Most vertices in all the morph targets of a model that is animated.
pub const MORPH_OFFSETS: u64 = 6_000_000;
/// Most keys in all the clips of one model. Each weight and each tangent counts as one.
pub const KEYS: u64 = 20_000_000;

/// Refuses a `count` of `what` that passes its `limit`.
pub(crate) fn check_count(count: u64, limit: u64, what: &str) -> Result<(), Diagnostic> {
    if count <= limit {
        return Ok(());
    }
    Err(Diagnostic::error(format!(
        "{count} {what} pass the limit of {limit}"
    )))
}

/// Refuses a model of `count` triangles if it passes the limit or cannot fit in memory.
pub fn check_triangles(count: f64) -> Result<(), Diagnostic> {
    if count > TRIANGLES as f64 || count.is_nan() {
        let count = if count < 1e18 {
            format!("{count:.0}")
        } else {
            "countless".into()
        };
        return Err(Diagnostic::error(format!(
            "{count} triangles pass the limit of {TRIANGLES} in one model"
        ))
        .hint("use fewer divisions or a lower level"));
    }
    const BYTES_PER_TRIANGLE: usize = 48;
    check_memory(count as usize * BYTES_PER_TRIANGLE, "the model")
}

/// Turns an allocation that would abort the program into an error.
#[doc(hidden)]
pub fn check_memory(bytes: usize, what: &str) -> Result<(), Diagnostic> {
    let mut trial = Vec::<u8>::new();
    let fits = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&trial);
    if fits {
        Ok(())
    } else {
        Err(Diagnostic::error(format!(
            "not enough memory for {what} ({} MB)",
            bytes >> 20
        )))
    }
}
