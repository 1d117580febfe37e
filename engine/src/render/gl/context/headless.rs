//! The context for drawing images.

use orrery_geometry::input::Diagnostic;

use super::{Gl, advice, platform};

/// A context for drawing images, which needs no window.
pub fn headless() -> Result<Gl, Diagnostic> {
    platform::open().map_err(|cause| {
        Diagnostic::error(format!("cannot start OpenGL 3.3: {cause}")).hint(advice::ADVICE)
    })
}
