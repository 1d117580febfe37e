//! The limit on the number of keyframes in one export.

use orrery_geometry::input::Diagnostic;

use crate::report::{Error, ErrorKind};
use crate::scene::limits;

/// Even the simplest path needs one keyframe for this many samples, which gives an early estimate of their number.
const SAMPLES_PER_KEY: f64 = 8.0;

pub fn check_keys(count: f64) -> Result<(), Error> {
    if count <= limits::EXPORTED_KEYS as f64 {
        return Ok(());
    }
    let message = format!(
        "the motion needs more keys than the limit of {}",
        limits::EXPORTED_KEYS
    );
    let error = Diagnostic::error(message).hint("export a shorter --time, or fewer moving groups");
    Err(Error::new(ErrorKind::LimitExceeded, error))
}

/// Fails if so many first samples would give too many keys.
pub fn check_samples(count: f64) -> Result<(), Error> {
    check_keys(count / SAMPLES_PER_KEY)
}
