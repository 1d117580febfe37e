//! Ctrl+C as an ordinary error, so that temporary files are removed on the way out.

use std::sync::atomic::{AtomicBool, Ordering};

use orrery_geometry::input::Diagnostic;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on the first interrupt fails [`check_interrupt`]; a second ends the program at once.
#[cfg(feature = "cli")]
pub fn catch_interrupts() {
    let handler = || {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            orrery_geometry::output::abandon_writing_and_exit();
        }
    };
    // This fails under `nohup`, whose choice to ignore hangups must stand.
    if let Err(cause) = ctrlc::try_set_handler(handler) {
        log::info!("signals are left as they are: {cause}");
    }
}

pub fn check_interrupt() -> Result<(), Diagnostic> {
    if INTERRUPTED.load(Ordering::Relaxed) {
        Err(Diagnostic::error("interrupted"))
    } else {
        Ok(())
    }
}
