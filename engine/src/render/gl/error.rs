//! How OpenGL's failures are reported.

use orrery_geometry::input::Diagnostic;

pub type Outcome<T = ()> = Result<T, Diagnostic>;

pub fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("OpenGL failed: {cause}"))
}
