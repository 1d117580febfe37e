//! Sets up what the libraries write to standard error. Only a program may choose this for its process.

use std::io::Write;
use std::panic;

use crate::render::gl::is_catching_panics;

pub fn set_up() {
    show_log();
    hide_caught_panics();
}

/// winit panics over a missing system library, which the engine reports as a plain error.
fn hide_caught_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !is_catching_panics() {
            report(info);
        }
    }));
}

/// Shows the engine's warnings, and whatever else `RUST_LOG` asks for.
fn show_log() {
    let filter = env_logger::Env::default().default_filter_or("orrery_engine=warn");
    env_logger::Builder::from_env(filter)
        .format(|out, record| match record.level() {
            log::Level::Warn => writeln!(out, "warning: {}", record.args()),
            level => writeln!(out, "[{level:<5} {}] {}", record.target(), record.args()),
        })
        .init();
}
