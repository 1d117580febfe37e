//! Sets up what the libraries write to standard error. Only a program may choose this for its process.

use std::io::Write;

/// Shows the engine's warnings, and whatever else `RUST_LOG` asks for.
pub fn show_log() {
    let filter = env_logger::Env::default().default_filter_or("orrery_engine=warn");
    env_logger::Builder::from_env(filter)
        .format(|out, record| match record.level() {
            log::Level::Warn => writeln!(out, "warning: {}", record.args()),
            level => writeln!(out, "[{level:<5} {}] {}", record.target(), record.args()),
        })
        .init();
}
